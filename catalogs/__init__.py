"""The bundled catalogs of vessels, terminals and equipment."""

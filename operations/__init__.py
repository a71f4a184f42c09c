"""The bundled rule library."""

"""List, import and cluster catalogs."""

from lmo_dsl.inputs.cataloguing.clusters import cluster_catalog
from lmo_dsl.inputs.cataloguing.importing import import_catalogs
from lmo_dsl.inputs.cataloguing.listing import list_catalog, list_catalogs

__all__ = ["cluster_catalog", "import_catalogs", "list_catalog", "list_catalogs"]

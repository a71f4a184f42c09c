"""How often a site can be reached, and how long a job waits (after Konuk et al. 2023)."""

from lmo_dsl.studies.access.results import Access, SiteRanking
from lmo_dsl.studies.access.study import access, rank_sites

__all__ = ["Access", "SiteRanking", "access", "rank_sites"]

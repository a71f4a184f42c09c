"""Flowcharts in the tables of DTOceanPlus (Correia da Fonseca et al. 2021, Table 7) as drafts."""

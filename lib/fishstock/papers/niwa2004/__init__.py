"""Niwa (2004)."""

from fishstock.papers.publication import Publication

PUBLICATION = Publication(
    key="niwa2004",
    topic="school_size",
    title="Pelagic stock from the sizes of schools",
    authors="Niwa (2004)",
    tasks=("schools",),
    data="raw/niwa2004/thickness_counts.csv",
    settings={
        "by": "cruise",
        "season_name": "2",
        "measure": "thickness",
        "class_width": 2,
        "schools_per_km2": 15.2133075,
        "area_km2": 26904,
    },
    seconds=15,
)

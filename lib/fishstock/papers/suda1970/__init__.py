"""Suda (1970)."""

from fishstock.papers.publication import Publication

PUBLICATION = Publication(
    key="suda1970",
    topic="sustainable_yield",
    title="Sustainable yield from life history and recruitment",
    authors="Suda (1970)",
    tasks=("sustainable_yield", "stock_recruit"),
    kind="ages",
    data="examples/bigeye_ages.csv",
    settings={"natural_mortality": 0.361, "first_capture_age": 4, "alpha": 44.883, "beta": 0.0136},
    alternatives=(("stock_recruit", "alpha", "beta"), ("recruitment", "alpha", "beta"), ("steepness", "alpha", "beta")),
    seconds=7,
)

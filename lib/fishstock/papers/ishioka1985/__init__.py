"""Ishioka & Kishida (1985)."""

from fishstock.papers.publication import Publication

PUBLICATION = Publication(
    key="ishioka1985",
    topic="catch_equation",
    title="Cohort analysis and the catch equation",
    authors="Ishioka & Kishida (1985)",
    tasks=("cohort", "vpa"),
    kind="cohort",
    data="raw/ishioka1982/catch_effort.csv",
    settings={"natural_mortality": 0.02, "initial_stock": 8000},
    alternatives=(("initial_stock", "terminal_f", "survival"),),
    seconds=2,
)

"""Hirayama, Yamada, Kikuchi & Yamada (1989)."""

from fishstock.papers.publication import Publication

PUBLICATION = Publication(
    key="hirayama1989",
    topic="catchability",
    title="Depletion with daily catchability",
    authors="Hirayama, Yamada, Kikuchi & Yamada (1989)",
    tasks=("daily_catchability",),
    data="raw/hirayama1989/abalone_1985.csv",
    settings={"columns": {"condition": "criterion_25"}},
)

"""Ishioka & Inoko (1982)."""

from fishstock.papers.publication import Publication

PUBLICATION = Publication(
    key="ishioka1982",
    topic="depletion",
    title="Initial stock from one season's catch and effort",
    authors="Ishioka & Inoko (1982)",
    tasks=("depletion", "removal"),
    kind="season",
    data="raw/ishioka1982/catch_effort.csv",
    settings={
        "natural_mortality": 0.005,
        "start": "1975-10-02",
        "end": "1975-10-15",
        "exclude": ["1975-10-03", "1975-10-04", "1975-10-12"],
    },
)

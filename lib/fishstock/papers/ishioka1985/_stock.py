"""A whole table's analysis. It is made as the table is read, so that a fit that fails is refused like bad input."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from fishstock.methods.assessment import Assessment, Run, percentile_limits
from fishstock.methods.vpa import NoSolution
from fishstock.papers.ishioka1985._indices import read_indices
from fishstock.papers.ishioka1985._tables import Tables, read_tables
from fishstock.reading.errors import InputError
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Log
from fishstock.reading.table import Table


@dataclass(frozen=True)
class TableInput:
    """A stock's labelled tables, their analysis, and its reruns.

    `peels` has each peel's run, or why it failed, by its last year. `what_if` has the reruns that could be made, by
    their names, and `limits` the lower and upper SSB by year.
    """

    tables: Tables
    assessment: Assessment
    run: Run
    peels: dict[int, Run | str]
    what_if: dict[str, Run]
    limits: np.ndarray | None
    log: Log

    @property
    def age_labels(self) -> list[str]:
        """The ages, with a plus group marked."""
        *younger, oldest = map(str, self.tables.ages)
        return [*younger, oldest + "+" * self.tables.table.plus_group]

    @property
    def measure(self) -> str:
        """The result key of the best measure of the stock that the data allow."""
        table = self.tables.table
        return "numbers" if np.isnan(table.weight).any() else "biomass" if np.isnan(table.maturity).any() else "ssb"

    @property
    def measure_name(self) -> str:
        """That measure in words."""
        return {"numbers": "stock in numbers", "biomass": "biomass", "ssb": "spawning biomass"}[self.measure]

    @property
    def unit(self) -> str:
        """Its unit, which is never rescaled."""
        return self.tables.unit + f" × {self.tables.weight_unit or 'weight units'}" * (self.measure != "numbers")

    def size(self, run: Run) -> np.ndarray:
        """That measure in each year of a run."""
        return {"numbers": run.history.numbers.sum(1), "biomass": run.history.biomass, "ssb": run.ssb}[self.measure]

    @property
    def kinds(self) -> set[str]:
        """The notebook's sections that these data allow."""
        solved = np.isfinite(self.run.history.numbers).any()
        peeled = any(isinstance(run, Run) for run in self.peels.values())
        holds = {"table": True, "history": solved, "indices": self.run.tuned, "peels": peeled}
        return {kind for kind, is_so in holds.items() if is_so}


def _assessment(catches: Table, tables: Tables, settings: Settings) -> Assessment:
    ages, terminal_f, indices = tables.ages, settings["terminal_f"], read_indices(catches, tables)
    for name in ("initial_stock", "survival"):
        if settings[name] is not None:
            raise InputError(
                f"{name}: it suits one cohort, and {catches.records.name} is a whole table. Use `terminal_f`, "
                "or `indices`."
            )
    if isinstance(terminal_f, list) and len(terminal_f) != ages.size:
        raise InputError(
            f"terminal_f: it has {len(terminal_f)} values, for the {ages.size} ages {ages[0]} to {ages[-1]}. Give "
            "one for each, or one for the oldest."
        )
    young, old = settings["mean_f_ages"] or ages[[0, -1]]
    if not {young, old} <= set(ages.tolist()):
        raise InputError(f"mean_f_ages: the table has ages {ages[0]} to {ages[-1]}. Choose two of those.")
    if not indices and (settings["tuning"] == "all" or settings["ridge"] or settings["index_variance"] == "separate"):
        raise InputError(
            "`tuning`, `ridge` and `index_variance` apply to indices. Give those with `indices`, or leave these out."
        )
    if settings["tuning"] == "all" and terminal_f:
        catches.log.notes.append("Every age's F is estimated, so `terminal_f` had no effect.")
    return Assessment(
        tables.table,
        terminal_f,
        settings["terminal_years"],
        indices,
        all_ages=settings["tuning"] == "all",
        separate=settings["index_variance"] == "separate",
        ridge=settings["ridge"],
        mean_f_ages=(int(young - ages[0]), int(old - ages[0] + 1)),
        before_spawning=(settings["f_before_spawning"], settings["m_before_spawning"]),
    )


def _first_run(assessment: Assessment, file: str) -> Run:
    try:
        return assessment.run()
    except NoSolution as error:
        cure = "Give `terminal_f`, such as -p terminal_f 0.5" + ", which then sets only the pattern by age" * bool(
            assessment.indices
        )
        if "earlier years" in str(error) or "no mean F" in str(error):
            cure = "Change `terminal_years`, or give `terminal_f` for every age"
        if "indices" in str(error):
            cure = "Add indices, or set `tuning` to terminal"
        raise InputError(f"{file}: the last year's F cannot be settled, since {error}. {cure}.") from None


def _what_if(assessment: Assessment, run: Run) -> dict[str, Run]:
    table, last = assessment.table, run.history.fishing[-1]
    tried = {}
    for word, factor in (("half", 0.5), ("double", 2.0)):
        tried[f"{word}_m"] = replace(assessment, table=replace(table, natural=factor * table.natural))
        if not assessment.indices:
            tried[f"{word}_f"] = replace(assessment, terminal_f=list(factor * last))
    runs = {}
    for name, other in tried.items():
        with suppress(NoSolution):
            runs[name] = other.run()
    return runs


def analyse(catches: Table, settings: Settings) -> TableInput:
    """Validate a whole table and analyse it, with a progress bar if that takes long."""
    from tqdm import tqdm

    tables = read_tables(catches, settings)
    assessment = _assessment(catches, tables, settings)
    if settings["peels"] > tables.years.size - 2:
        raise InputError(f"peels: the table has {tables.years.size} years. Choose at most {tables.years.size - 2}.")
    run = _first_run(assessment, catches.records.name)
    peels: dict[int, Run | str] = {}
    for years in tqdm(range(1, settings["peels"] + 1), "Peeling", unit="year", delay=2, leave=False):
        try:
            peels[int(tables.years[-1]) - years] = assessment.peel(run, years)
        except NoSolution as error:
            peels[int(tables.years[-1]) - years] = str(error)
    limits, draws = None, settings["bootstrap"]
    if run.tuned and draws and np.isfinite(run.ssb[-1]):
        resampled = assessment.resampled_ssb(run, draws, settings["seed"])
        progress = tqdm(resampled, "Resampling", draws, unit="draw", delay=2, leave=False)
        limits = percentile_limits(np.array(list(progress)), settings["confidence"])
    return TableInput(tables, assessment, run, peels, _what_if(assessment, run), limits, catches.log)

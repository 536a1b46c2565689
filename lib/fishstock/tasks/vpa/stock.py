"""A whole table, validated, and its VPA. Each run is made when it is first asked for."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from fishstock.methods.assessment import Assessment, Run
from fishstock.methods.tuning import Index
from fishstock.methods.vpa import NoRecentF, NoSolution, TooFewIndexValues
from fishstock.reading.errors import Cure, InputError
from fishstock.reading.records import Log
from fishstock.tasks.common.sensitivity import at_half_and_double
from fishstock.tasks.common.units import biomass_unit, fish_unit
from fishstock.tasks.vpa.options import Options
from fishstock.tasks.vpa.tables import Tables


def _runs(assessments: Mapping[str, Assessment]) -> dict[str, Run]:
    """Those that have a solution."""
    runs = {}
    for name, assessment in assessments.items():
        with suppress(NoSolution):
            runs[name] = assessment.run()
    return runs


@dataclass(frozen=True)
class AssessedTable:
    """A stock's labelled tables, and the choices for their analysis."""

    tables: Tables
    assessment: Assessment
    log: Log
    options: Options

    @cached_property
    def run(self) -> Run:
        """The estimate. A last year's F that cannot be settled is refused like bad input."""
        try:
            return self.assessment.run()
        except NoRecentF as error:
            years = len(self.tables.years) - 1
            cures = [
                Cure(
                    {"terminal_years": years},
                    f"To take the mean over {'more' if years > self.options.terminal_years else 'fewer'} years",
                )
            ]
            raise self._refusal(error, "Change `terminal_years`, or give `terminal_f` for every age", cures) from None
        except TooFewIndexValues as error:
            cures = [Cure({"tuning": "terminal"}, "To estimate only the level of F")]
            raise self._refusal(error, "Add indices, or set `tuning` to terminal", cures) from None
        except NoSolution as error:
            cures = (
                [Cure({"tuning": "all"}, "To estimate it at every age from the indices")]
                if self.assessment.indices
                else []
            )
            cures.append(Cure({"terminal_f": 0.5}, "With your own F at the oldest age in place of 0.5"))
            raise self._refusal(error, "Give `terminal_f`", cures) from None

    def _refusal(self, error: NoSolution, advice: str, cures: list[Cure]) -> InputError:
        return InputError(
            f"{self.log.file}: the last year's F cannot be settled, since {error}. {advice}.", cures=cures
        )

    @cached_property
    def peels(self) -> dict[int, Run | str]:
        """Each peel's run, or why it failed, by its last year."""
        from tqdm import tqdm

        peels: dict[int, Run | str] = {}
        for years in tqdm(range(1, self.options.peels + 1), "Peeling", unit="year", delay=2, leave=False):
            try:
                peels[int(self.tables.years[-1]) - years] = self.assessment.peel(self.run, years)
            except NoSolution as error:
                peels[int(self.tables.years[-1]) - years] = str(error)
        return peels

    @cached_property
    def what_if(self) -> dict[str, Run]:
        """The runs under other assumptions that could be made, by their names."""
        usual, table = self.assessment, self.assessment.table
        tried = at_half_and_double(
            "m", lambda factor: replace(usual, table=replace(table, natural=factor * table.natural))
        )
        return _runs(tried) | self.rival_runs

    @cached_property
    def rival_runs(self) -> dict[str, Run]:
        """Those of them that a warning may rest on."""
        usual, years = self.assessment, self.tables.years.size
        if not usual.indices:
            last_f = self.run.history.fishing[-1]
            return _runs(at_half_and_double("f", lambda factor: replace(usual, terminal_f=list(factor * last_f))))
        tried = {"other_tuning": replace(usual, all_ages=not usual.all_ages)}
        if any(index.rows[-1] == years for index in usual.indices):
            tried["no_late_survey"] = replace(usual, indices=[index.before(years) for index in usual.indices])
        return _runs(tried)

    @property
    def surveys(self) -> dict[str, list[Index]]:
        """The indices by their fleet if there are several fleets, and else singly."""
        indices, found = self.assessment.indices, defaultdict(list)
        by_fleet = len({index.fleet or index.name for index in indices}) > 1
        for index in indices:
            found[(by_fleet and index.fleet) or index.name].append(index)
        return found

    @cached_property
    def jackknife(self) -> dict[str, Run]:
        """The runs without each survey in turn, if they were asked for."""
        usual, surveys = self.assessment, self.surveys if self.options.jackknife else {}
        others = {name: [one for other, own in surveys.items() if other != name for one in own] for name in surveys}
        return _runs({name: replace(usual, indices=indices) for name, indices in others.items()})

    @cached_property
    def refits(self) -> np.ndarray | None:
        """The last year's F at each age in each bootstrap refit, if the run is tuned and has an estimate."""
        from tqdm import tqdm

        draws = self.options.bootstrap
        if not (self.run.tuned and draws and np.isfinite(self.run.ssb[-1])):
            return None
        refits = self.assessment.refits(self.run, draws, self.options.seed)
        return np.array(list(tqdm(refits, "Resampling", draws, unit="draw", delay=2, leave=False)))

    @cached_property
    def limits(self) -> np.ndarray | None:
        """The lower and upper spawning biomass by year."""
        if self.refits is None:
            return None
        return self.assessment.ssb_limits(self.run, self.refits, self.options.confidence)

    def as_columns(self) -> dict[str, Any]:
        """The catches that the estimator is given."""
        by_age = {f"catch at age {age}": catch for age, catch in zip(self.age_labels, self.tables.table.catch.T)}
        return {"year": list(map(str, self.tables.years)), **by_age}

    @property
    def catch(self) -> np.ndarray:
        """Each year's catch in weight, or in numbers if there are no weights."""
        weight = 1 if self.measure == "numbers" else self.tables.yield_weight
        return (self.tables.table.catch * weight).sum(1)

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
        if self.measure == "numbers":
            return fish_unit(self.tables.unit)
        return self.options.biomass_unit or biomass_unit(self.tables.unit, self.tables.weight_unit)

    def size(self, run: Run) -> np.ndarray:
        """That measure in each year of a run."""
        return {"numbers": run.history.numbers.sum(1), "biomass": run.history.biomass, "ssb": run.ssb}[self.measure]

    @property
    def kinds(self) -> set[str]:
        """The notebook's sections that these data allow."""
        solved = np.isfinite(self.run.history.numbers).any()
        peeled = any(isinstance(run, Run) for run in self.peels.values())
        holds = {
            "table": True,
            "history": solved,
            "indices": self.run.tuned,
            "peels": peeled,
            "advice": self.options.advice,
        }
        return {kind for kind, is_so in holds.items() if is_so}

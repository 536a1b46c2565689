"""A stock with all that follows from its VPA: the reference points, and any catch advice."""

from functools import cached_property
from typing import TYPE_CHECKING

from fishstock.methods.assessment import Assessment
from fishstock.reading.errors import InputError
from fishstock.reading.table import Table
from fishstock.tasks.common.units import biomass_unit, kilograms
from fishstock.tasks.vpa.belief import check_cells
from fishstock.tasks.vpa.indices import read_indices
from fishstock.tasks.vpa.options import Options
from fishstock.tasks.vpa.stock import AssessedTable
from fishstock.tasks.vpa.tables import Tables, read_tables

if TYPE_CHECKING:
    from fishstock.tasks.vpa.advice import Advice
    from fishstock.tasks.vpa.msy import Reference


class TableInput(AssessedTable):
    """Each further part is made when it is first asked for, and its module is loaded only then."""

    @cached_property
    def advice(self) -> "Advice | None":
        """The projection and the catch advice, if they were asked for."""
        from fishstock.tasks.vpa.advice import advise

        return advise(self) if self.options.advice else None

    @cached_property
    def references(self) -> list["Reference"]:
        """The equilibrium MSY on the chosen curve, and on those that fit about as well."""
        from fishstock.tasks.vpa.msy import references

        return references(self)


def _assessment(catches: Table, tables: Tables, options: Options) -> Assessment:
    ages, terminal_f, indices = tables.ages, options.terminal_f, read_indices(catches, tables, options)
    if isinstance(terminal_f, list) and len(terminal_f) != ages.size:
        raise InputError(
            f"terminal_f: it has {len(terminal_f)} values, for the {ages.size} ages {ages[0]} to {ages[-1]}. Give "
            "one for each, or one for the oldest."
        )
    young, old = options.mean_f_ages or ages[[0, -1]]
    if not {young, old} <= set(ages.tolist()):
        raise InputError(f"mean_f_ages: the table has ages {ages[0]} to {ages[-1]}. Choose two of those.")
    if not indices and (options.tuning == "all" or options.ridge or options.index_variance == "separate"):
        raise InputError(
            "`tuning`, `ridge` and `index_variance` apply to indices. Give those with `indices`, or leave these out."
        )
    if options.tuning == "all" and terminal_f:
        catches.log.notes.append("Every age's F is estimated, so `terminal_f` had no effect.")
    return Assessment(
        tables.table,
        terminal_f,
        options.terminal_years,
        indices,
        all_ages=options.tuning == "all",
        separate=options.index_variance == "separate",
        ridge=options.ridge,
        mean_f_ages=(int(young - ages[0]), int(old - ages[0] + 1)),
        before_spawning=tables.before_spawning,
    )


def prepare(catches: Table, options: Options) -> TableInput:
    """Validate a whole table and all that goes with it."""
    tables = read_tables(catches, options)
    check_cells(catches.log, tables)
    assessment = _assessment(catches, tables, options)
    if options.peels > tables.years.size - 2:
        raise InputError(f"peels: the table has {tables.years.size} years. Choose at most {tables.years.size - 2}.")
    data = TableInput(tables, assessment, catches.log, options)
    stated = biomass_unit(tables.unit, tables.weight_unit)
    if kilograms(stated) and kilograms(options.biomass_unit or stated) not in (None, kilograms(stated)):
        raise InputError(
            f"biomass_unit: the files' own units give {stated}, not {options.biomass_unit}. It names a unit and "
            "converts nothing, so leave it out, or correct the headers."
        )
    if options.jackknife and len(data.surveys) < 2:
        raise InputError(
            "jackknife: it leaves out each index in turn, and so needs two or more. Give them with `indices`."
        )
    if options.advice and data.measure != "ssb":
        raise InputError("advice: it needs the spawning biomass. Give `weight` and `maturity`.")
    return data


def verify(data: TableInput, in_full: bool) -> None:
    """Make the first run or, `in_full`, all of them, so that any refusal comes before a report is begun."""
    for part in ("run", "peels", "limits", "advice") if in_full else ("run",):
        getattr(data, part)

"""The five notebooks: what each reads and takes. The command line, the notebooks and the docs all use this."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fishstock.reading.columns import TIME_COLUMNS, Form
from fishstock.reading.dates import ORDERS
from fishstock.reading.errors import InputError, listing, quoted, suggestion
from fishstock.reading.inputs import Settings, catchability, cohort, depletion, schools, stock
from fishstock.reading.locations import ROOT
from fishstock.reading.parameters import (
    Parameter,
    choice,
    clean,
    flag,
    items,
    mapping,
    number,
    number_range,
    text,
)
from fishstock.reading.sheet import Log, Sheet, read_sheet
from fishstock.reading.table import Table

_POSITIVE, _SHARE = number(0, 1e30, inclusive=False), number(0, 1, inclusive=False)

COMMON = {
    "data": Parameter("a CSV, TSV or xlsx file", text, absent="the paper's data and settings"),
    "output_dir": Parameter("the folder for results", text, absent="nothing is written for your own data"),
    "columns": Parameter("our name to your header, as catch=Landings,effort=Boats", mapping, absent="usual names"),
    "sheet": Parameter("a worksheet's name, or its number from 1", text, absent="the one with such data"),
    "encoding": Parameter("a text file's encoding, such as cp932", text, absent="detected"),
    "decimal": Parameter("the decimal mark, . or ,", choice(".", ","), absent="detected"),
    "by": Parameter("the header of a column that names each row's season", text, absent="one season"),
    "season_name": Parameter("which value of `by` to analyse", text, absent="fishstock run does all"),
    "confidence": Parameter("the level of every interval, as a share", _SHARE, 0.95),
    "seed": Parameter("the seed of any simulation", number(0, 2**32, whole=True), 0, keeps_paper=True),
}
_DATED = {
    "date_order": Parameter("the order in dates such as 02/10/24: dmy, mdy or ymd", choice(*ORDERS), absent="detected"),
    "default_year": Parameter(
        "the year of dates that have none", number(1000, 9999, whole=True), absent="such dates are refused"
    ),
}


@dataclass(frozen=True)
class Paper:
    """One source and its notebook. `forms` run from the most particular layout to the least."""

    key: str
    topic: str
    title: str
    authors: str
    forms: tuple[Form, ...]
    own_parameters: Mapping[str, Parameter]
    prepare: Callable[[Table, Settings], Any]
    example_options: str
    check: Callable[[Settings], None] = lambda settings: None
    second_file: Form | None = None

    @property
    def notebook(self) -> Path:
        """The committed notebook."""
        return ROOT / "notebooks" / f"{self.key}_{self.topic}.ipynb"

    @property
    def layouts(self) -> tuple[Form, ...]:
        """The forms of all its files."""
        return (*self.forms, self.second_file) if self.second_file else self.forms

    @property
    def parameters(self) -> dict[str, Parameter]:
        """Its own parameters and the common ones."""
        return {**self.own_parameters, **COMMON}

    def settings(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Validated parameters, each alone and all together."""
        settings = clean(given, self.parameters)
        self.check(settings)
        return settings

    def sheet(self, path: Path, settings: Settings) -> Sheet:
        """A file's data rows."""
        elsewhere = self.second_file.names if self.second_file else ()
        columns = {name: header for name, header in (settings["columns"] or {}).items() if name not in elsewhere}
        return read_sheet(path, self.forms, {**settings, "columns": columns})

    def inputs(self, sheet: Sheet, settings: Settings) -> tuple[Any, Log]:
        """One season's validated input for the methods, and the account of how it was read."""
        table = Table(sheet)
        return self.prepare(table, settings), table.log

    def load(self, path: Path, settings: Settings) -> tuple[Any, Log]:
        """The same, from a file: all of it, or the season that `by` and `season_name` pick out."""
        seasons, wanted = self.sheet(path, settings).seasons(), settings["season_name"] or ""
        if wanted and not settings["by"]:
            raise InputError("season_name: also set `by`, the column that holds it.")
        if wanted not in seasons:
            raise InputError(f"season_name: {path.name} has {listing(map(quoted, seasons))}. Set it to one of them.")
        return self.inputs(seasons[wanted], settings)


_DAILY = (*TIME_COLUMNS, "condition")
_ALL = (
    Paper(
        "ishioka1982",
        "depletion",
        "Initial stock from one season's catch and effort",
        "Ishioka & Inoko (1982)",
        (Form("catch and effort", ("catch", "effort"), TIME_COLUMNS),),
        {
            "natural_mortality": Parameter("M per day with dates, else per period", number(0), absent="0"),
            "natural_mortality_range": Parameter("a low and a high M to try, as 0,0.01", number_range, absent="none"),
            "start": Parameter("the first date or period to use", text, absent="the first row"),
            "end": Parameter("the last date or period to use", text, absent="the last row"),
            "timing": Parameter("when a period's CPUE applies: mid, or start as in FSA", choice("mid", "start"), "mid"),
            "exclude": Parameter("dates or periods that Method 2 omits, with commas", items, absent="none"),
            "survival": Parameter("the share alive at the end, for Method 3", _SHARE, absent="last CPUE over first"),
            "catch_unit": Parameter(
                "what the catch is: number or weight", choice("number", "weight"), absent="detected"
            ),
            **_DATED,
        },
        depletion.prepare,
        "",
    ),
    Paper(
        "ishioka1985",
        "catch_equation",
        "Cohort analysis and the catch equation",
        "Ishioka & Kishida (1985)",
        (
            Form(
                "catch by age or period", ("catch",), ("age", "period", "year", "date", "natural_mortality", "duration")
            ),
        ),
        {
            "natural_mortality": Parameter(
                "M per period, or per unit of `duration`", number(0), absent="the column, or 0"
            ),
            "initial_stock": Parameter(
                "the first stock, in catch units, to run forward", _POSITIVE, absent="give one of three"
            ),
            "terminal_f": Parameter(
                "the last period's F, to run backward",
                number(0, 100, inclusive=False),
                absent="give one of three",
            ),
            "survival": Parameter("the final stock over the first", _SHARE, absent="give one of three"),
        },
        cohort.prepare,
        "-p natural_mortality 0.2 -p terminal_f 0.5",
        cohort.check,
    ),
    Paper(
        "hirayama1989",
        "catchability",
        "Depletion with daily catchability",
        "Hirayama, Yamada, Kikuchi & Yamada (1989)",
        (
            Form("per diver", ("diver", "catch", "total_hours", "hours"), (*TIME_COLUMNS, "number")),
            Form(
                "questionnaire",
                ("catch", "sampled_hours", "sampled_fishers", "fishers"),
                (*_DAILY, "all_fishers"),
            ),
            Form("daily", ("catch", "effort"), (*_DAILY, "fishers", "all_fishers")),
            Form("without hours", ("catch", "all_fishers", "fishers"), TIME_COLUMNS),
        ),
        {
            "exponent": Parameter(
                "nu, the power of the condition A in the catchability",
                number(-10, 10),
                absent="the best R over 0, 0.1, ..., 1",
            ),
            "bag_threshold": Parameter(
                "a diver's daily catch from which all hours count as on the target",
                _POSITIVE,
                absent="no limit",
            ),
            **_DATED,
        },
        catchability.prepare,
        "-p bag_threshold 50",
    ),
    Paper(
        "suda1970",
        "sustainable_yield",
        "Sustainable yield from life history and recruitment",
        "Suda (1970)",
        (stock.AGES,),
        {
            "natural_mortality": Parameter("M per year", number(0, 20), absent="the column"),
            "first_capture_age": Parameter(
                "the age in years, whole or not, when fishing starts", number(0), absent="the first age"
            ),
            "plus_group": Parameter("whether the last age holds all older fish", flag, False),
            "spawning": Parameter(
                "which spawners count: the year's average, or start", choice("average", "start"), "average"
            ),
            "f_before_spawning": Parameter("with start, the share of F that comes first", number(0, 1), 0.0),
            "m_before_spawning": Parameter("with start, the share of M that comes first", number(0, 1), 0.0),
            "spr_percent": Parameter(
                "the per cent of unfished spawning for `f_spr`", number(0, 100, inclusive=False), 40.0
            ),
            "recruitment": Parameter(
                "the curve: ricker, beverton_holt, parabolic or constant",
                choice("ricker", "beverton_holt", "parabolic", "constant"),
                "ricker",
            ),
            "alpha": Parameter("recruits per spawner at low stock; if constant, recruits", _POSITIVE, absent="fitted"),
            "beta": Parameter("density dependence, per unit of spawners", _POSITIVE, absent="fitted"),
            "stock_recruit": Parameter(
                "a file of spawners and recruits", text, absent="alpha and beta, or per recruit only"
            ),
            "stock_recruit_sheet": Parameter("its worksheet", text, absent="the one with such data"),
        },
        stock.prepare,
        "-p natural_mortality 0.25 -p stock_recruit suda1970_recruits.csv",
        stock.check,
        stock.PAIRS,
    ),
    Paper(
        "niwa2004",
        "school_size",
        "Pelagic stock from the sizes of schools",
        "Niwa (2004)",
        (Form("classes", ("lower", "upper", "count")), Form("single schools", ("size",))),
        {
            "measure": Parameter(
                "what was measured: size, or thickness in metres", choice("size", "thickness"), "size"
            ),
            "class_width": Parameter(
                "the regression's class width, in size units", _POSITIVE, absent="about a sixth of the mean"
            ),
            "schools_per_km2": Parameter("phi, the schools per square km", _POSITIVE, absent="an index only"),
            "area_km2": Parameter("the area surveyed, in square km", _POSITIVE, absent="no total"),
            "lattice_steps": Parameter(
                "the length of the paper's simulations; the source has 2097152",
                number(8192, whole=True),
                absent="40 / p^2",
                keeps_paper=True,
            ),
        },
        schools.prepare,
        "-p schools_per_km2 2 -p area_km2 500",
        schools.check,
    ),
)
PAPERS = {paper.key: paper for paper in _ALL}


def find_paper(key: str) -> Paper:
    """The paper with this key."""
    if key not in PAPERS:
        raise InputError(f"There is no paper {quoted(key)}. {suggestion(key, PAPERS)}")
    return PAPERS[key]

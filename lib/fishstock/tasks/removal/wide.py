"""Removal samples with a column for each pass. Each row, and each series of passes in it, is one sample."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from difflib import SequenceMatcher

from fishstock.reading.ages import bare_step, is_plus_group
from fishstock.reading.cells import Worksheet
from fishstock.reading.errors import Caution, Cure, InputError, MissingColumn, counted, listing, quoted
from fishstock.reading.extraction import records_under, season_columns
from fishstock.reading.header_words import NONE, label_at, locate_all, spelt, split_header, unit_of
from fishstock.reading.headers import Header, header_rows, only_sheet
from fishstock.reading.numbers import is_missing, is_number, parse_number
from fishstock.reading.readings import Reading
from fishstock.reading.records import Doubt, Records
from fishstock.reading.rows import Row
from fishstock.reading.sources import Source
from fishstock.reading.totals import ends_with_sum
from fishstock.reading.units import NOT_A_COUNT
from fishstock.tasks.common.labels import headed, is_measurement
from fishstock.tasks.common.vocabulary import Form, is_headed
from fishstock.tasks.removal.forms import WIDE
from fishstock.tasks.removal.options import Options

Runs = list[tuple[str, list[int]]]
"""Each series of passes: its name, and its columns in order."""

_PASS_WORD = re.compile(r"\b(pass|p|run|r|removal|set|sweep|shock|catch|c|n|haul|sample|第|回|回目|パス)\b")
_NOT_PASSES = re.compile(
    r"\b(age|a|x|v|y|year|yr|len|length|size|weight|wt|temp|depth|width|boat|trap|net|site|station|rep|index|"
    r"time|sec|secs|seconds|volts?|unnamed|column|var|species|sp|criterion|effort|年齢|歳|月|年)\b"
)
_NUMBERED = re.compile(r"(\D*?)(\d\d?)(?:st|nd|rd|th)?(\D*)")
# Beside such a word, the number is the pass even if the header has another, as in "age 0 run 2".
_SURELY_NUMBERED = re.compile(r"(.*\b(?:pass|run|removal|sweep)) ?(\d\d?)\b(.*)")
_FORM = Form(WIDE.title, ())


def _numbered(cell: str) -> tuple[str, int, str] | None:
    """A header's other words, its number and its brackets: ("pass", 2, "trout") for 'Pass 2 (trout)'."""
    name, brackets = split_header(cell)
    text = " ".join(str(bare_step(word)) if word.isalpha() else word for word in name.split())
    parts = _SURELY_NUMBERED.fullmatch(text)
    if not parts and not is_number(cell) and not is_plus_group(cell):
        parts = _NUMBERED.fullmatch(text)
    if not parts:
        return None
    return " ".join(f"{parts[1]} {parts[3]}".split()), int(parts[2]), brackets.casefold()


def _runs(cells: list[str]) -> Runs:
    """The runs of headers that count 1, 2, 3, each with its name. Brackets tell apart runs of the same name."""
    numbered = {at: found for at, cell in enumerate(cells) if (found := _numbered(cell))}
    repeats = Counter((words, number) for words, number, _ in numbered.values())
    repeated = {words for (words, _), count in repeats.items() if count > 1}
    runs: dict[tuple[str, int], dict[int, int]] = {}
    seen: Counter[tuple[str, int]] = Counter()
    for at, (words, number, brackets) in numbered.items():
        name = f"{words} {brackets}".strip() if words in repeated else words
        runs.setdefault((name, seen[name, number]), {})[number] = at
        seen[name, number] += 1
    return [
        (name, [run[number] for number in sorted(run)])
        for (name, copy), run in runs.items()
        if (sorted(run) == list(range(1, len(run) + 1)) and len(run) > 1) or copy
    ]


def _catch_runs(cells: list[str]) -> Runs:
    """The runs that can hold catches. Counts come before times and weights, and the word pass before other words."""
    runs = [(name, run) for name, run in _runs(cells) if not _NOT_PASSES.search(re.sub(r"\bage ?\d", "", name))]
    runs = [(name, run) for name, run in runs if not NOT_A_COUNT.search(name)] or runs
    return [(name, run) for name, run in runs if not name or _PASS_WORD.search(name)] or runs


def _bare_run(cells: list[str]) -> list[int]:
    """Neighbouring columns headed 1, 2, 3 and nothing else, as a pivot table heads them."""
    if "1" not in cells:
        return []
    run = [cells.index("1")]
    while cells[run[-1] + 1 : run[-1] + 2] == [str(len(run) + 1)]:
        run.append(run[-1] + 1)
    is_all = sum(is_number(cell) or bool(re.fullmatch(r"\d+\+", cell)) for cell in cells) == len(run)
    return run if len(run) > 1 and is_all else []


def _stated_runs(cells: list[str], stated: str) -> Runs:
    """The runs in text such as 'coho1+coho2|cutt1+cutt2'. None, unless the row has all those headers."""
    found = [locate_all(cells, part, "+") for part in stated.split("|")]
    if not all(len(run) > 1 and all(one and cells[one[0]] for one in run) for run in found):
        return []
    known = {run[0]: name for name, run in _runs(cells)}
    runs = [[one[0] for one in run] for run in found]
    names = [known.get(run[0], cells[run[0]]) for run in runs]
    return [
        (name if names.count(name) == 1 else f"series {n}", run) for n, (name, run) in enumerate(zip(names, runs), 1)
    ]


def _possible_headers(source: Source) -> Iterator[Iterator[Header]]:
    """For each worksheet, the rows that are nearly as wide as those below them, as a title is not."""

    def width(row: list) -> int:
        return sum(cell != "" for cell in row)

    def rows_of(grid: Worksheet) -> Iterator[Header]:
        for index, names, depth in header_rows(grid):
            # A spanning header says nothing more of a column that is known by its own.
            cells = [
                parts[len(parts) > 1 and is_headed(parts[1], "area", "stock", "place", "species")] for parts in names
            ]
            if 2 * width(cells) > max(map(width, grid.top[index + 1 : index + 6]), default=0) or _runs(cells):
                yield Header(grid, index, cells, _FORM, {}, depth)

    return map(rows_of, source.worksheets)


def _find(source: Source, runs_in: Callable[[list[str]], Runs]) -> tuple[Header, Runs] | None:
    """The first row that has runs of passes, matched to their columns."""
    found = []
    for rows in _possible_headers(source):
        for header in rows:
            if runs := runs_in(header.cells):
                header.matches.update({f"#{at}": [at] for _, run in runs for at in run})
                found.append((header, runs))
                break
    if not found:
        return None
    best = only_sheet([header for header, _ in found], source.name)
    return next(one for one in found if one[0] is best)


def _find_stated(source: Source, stated: str) -> tuple[Header, Runs]:
    if found := _find(source, lambda cells: _stated_runs(cells, stated)):
        return found
    raise InputError(f"{source.name}: no row has the headers {quoted(stated)}. Correct `columns`.")


def _falls(header: Header, runs: Runs) -> bool:
    """Whether columns that merely count 1, 2, 3 hold whole numbers that mostly fall, as removals do."""
    firsts, lasts = (
        [parse_number(cell, ".") or 0.0 for _, run in runs for cell in header.column(run[end])] for end in (0, -1)
    )
    return all(value == int(value) for value in firsts + lasts) and sum(firsts) > 1.2 * sum(lasts)


def _as_passes(header: Header, run: list[int], likely: bool = True) -> Cure:
    names = listing(quoted(header.cells[at]) for at in run)
    if len({header.cells[at] for at in run} & {cell for at, cell in enumerate(header.cells) if at not in run}):
        names = f"columns {listing(at + 1 for at in run)}"
    return Cure({"columns": {"pass": spelt(header.cells, run)}}, f"If {names} are the passes", "removal", likely)


def _loose_run(cells: list[str]) -> Runs:
    """Headers that count 1, 2, 3 however they are spelt, or that are just those numbers."""
    if run := _bare_run(cells):
        return [("", run)]
    numbered = {found[1]: at for at, cell in enumerate(cells) if (found := _numbered(cell)) and "pas" in found[0]}
    is_run = sorted(numbered) == list(range(1, len(numbered) + 1)) and len(numbered) > 1
    return [("", [numbered[number] for number in sorted(numbered)])] if is_run else []


def named_passes(source: Source, options: Options) -> tuple[Header, Runs] | None:
    """The header row and its runs of passes: those stated, or those that headers and values agree on."""
    if stated := (options.columns or {}).get("pass"):
        return _find_stated(source, stated)
    found = _find(source, _catch_runs)
    if options.layout == "wide":
        return found or _find(source, _loose_run)
    return found if found and (says_pass(found[1]) or _falls(*found)) else None


def _possible_passes(source: Source) -> tuple[Header, Runs] | None:
    return _find(source, _catch_runs) or _find(source, _loose_run)


def no_passes(source: Source) -> MissingColumn:
    """The refusal of a sheet whose headers do not show its passes, with the columns that could be them."""
    cures = []
    if found := _possible_passes(source):
        header, runs = found
        cures = [_as_passes(header, run, _falls(header, [(name, run)])) for name, run in runs]
    return MissingColumn(
        f"{source.name}: no headers number the passes, as pass1, pass2 and pass3 would.",
        "Name those columns with `columns`.",
        cures,
    )


def says_pass(runs: Runs) -> bool:
    """Whether the headers themselves say that these are passes."""
    return any(not name or _PASS_WORD.search(name) for name, _ in runs)


def _labels(header: Header, taken: set[int]) -> list[int]:
    """A sample is named by columns that are known to name things, and by any before its passes that measure nothing."""
    first = min(header.used)
    taken = taken | header.used | {at for _, run in _runs(header.cells) for at in run}
    free = [at for at in range(len(header.cells)) if at not in taken]
    known = headed(header, free, "stock", "species", "place", "date", "year")
    return [
        at for at in free if at in known or (at < first and not is_measurement(header.cells[at], header.top_of(at)))
    ]


def _further_passes(header: Header, runs: Runs) -> list[Doubt]:
    """An unused column with the next number in its header, or one that follows the last pass, may be a pass."""
    doubts = []
    for name, run in runs:
        for at, cell in enumerate(header.cells):
            found = _numbered(cell)
            is_next = bool(found and found[1] == len(run) + 1 and not _NOT_PASSES.search(found[0]))
            looks_alike = at == run[-1] + 1 and SequenceMatcher(None, cell, header.cells[run[-1]]).ratio() >= 0.75
            is_own = len(runs) == 1 or at == run[-1] + 1 or (found and found[0] == name)
            is_other_run = any(at in other and other[0] != run[0] for _, other in _runs(header.cells))
            if at in header.used or is_other_run or not (is_own and (is_next or looks_alike)):
                continue
            if any(map(is_number, header.top_of(at))):
                longer = "|".join(spelt(header.cells, [*own, at] if own is run else own) for _, own in runs)
                cure = Cure({"columns": {"pass": longer}}, f"If {quoted(cell)} is a pass")
                warning = f"The column {quoted(cell)} was not used. If it is pass {len(run) + 1}, name it in `columns`."
                doubts.append(Doubt(Caution(warning, "removal.unused_pass"), [cure]))
    return doubts


def propose(source: Source, options: Options) -> Reading:
    """The reading of passes that are named as such, or that are headed 1, 2, 3 and whose catches fall."""
    found = named_passes(source, options)
    if not found:
        found = _possible_passes(source)
        if not (found and _bare_run(found[0].cells) and _falls(*found)):
            raise no_passes(source)
    return reading_of_passes(source, options, *found)


def reading_of_passes(source: Source, options: Options, header: Header, runs: Runs) -> Reading:
    """The columns of the passes, of their efforts and of the area, and those that name the samples."""
    cells, given = header.cells, options.columns or {}
    if twice := [name for name, count in Counter(name for name, _ in runs).items() if count > 1]:
        raise InputError(
            f"{source.name}, row {header.row + 1}: the headers of the passes appear twice. Choose one set with "
            "`columns`, or add the species to each header, as in 'Pass 1 (trout)'.",
            cures=[_as_passes(header, run) for name, run in runs if name in twice],
        )
    columns = {"pass": "|".join(spelt(cells, run) for _, run in runs)}
    efforts = [run for name, run in _runs(cells) if "effort" in name and len(run) == len(runs[0][1])]
    if efforts:
        columns["effort"] = spelt(cells, efforts[0])
    stated_by = season_columns(header, source.name, options.by)
    areas = [at for at, cell in enumerate(cells) if is_headed(cell, "area") and at not in stated_by]
    if areas and any(map(is_number, header.top_of(areas[0]))):
        columns["area"] = spelt(cells, areas[:1])
    columns |= given
    taken = {at for name in ("area", "effort") for found in locate_all(cells, columns.get(name), "+") for at in found}
    labels = _labels(header, taken) if options.by is None else stated_by
    doubts = _further_passes(header, runs)
    return Reading("wide", columns, [spelt(cells, [at]) for at in labels], (), doubts, header)


def _stated_columns(source: Source, header: Header, options: Options, name: str, count: int) -> list[int]:
    wanted = (options.columns or {}).get(name, NONE)
    found = [] if wanted == NONE else locate_all(header.cells, wanted, "+")
    if not all(found) or len(found) not in (0, count):
        raise InputError(
            f"{source.name}, row {header.row + 1}: `columns` must name {counted(count, 'header')} for the {name}, from "
            f"{header.shown}, and not {quoted(wanted)}."
        )
    return [one[0] for one in found]


def _without_sum(records: Records, keys: list[str]) -> list[Row]:
    """The rows, less a last one that sums the others and has no name of its own."""
    rows = [row for row in records.rows if any(re.search(r"\w", str(cell)) for cell in row.raw)]
    if len(rows) < len(records.rows):
        kept = {row.number for row in rows}
        records.log.left_out += [
            (row.number, "no name and no values") for row in records.rows if row.number not in kept
        ]
    if len(rows) < 3:
        return rows
    for key in keys:
        values = [parse_number(row.cells[key], records.decimal or ".") or 0.0 for row in rows]
        if not ends_with_sum(values) or (key == keys[0] and sum(map(bool, values[:-1])) < 2):
            return rows
    last = rows[-1]
    if any(label.casefold() not in ("", "all") for label in last.labels):
        records.log.add_warning(
            f"Row {last.number} equals the sum of those above. If it is a total, label it Total.",
            "read.unlabelled_total",
        )
        return rows
    records.log.left_out.append((last.number, "the sum of the rows above"))
    return rows[:-1]


def _as_rows(
    row: Row, season: str, labels: tuple[str, ...], header: Header, run: list[int], efforts: list[int]
) -> Iterator[Row]:
    """One row for each pass that was made. Passes that were not made are missing from the end."""
    catches = [row.cells[f"#{at}"] for at in run]
    made = max((number for number, cell in enumerate(catches, 1) if not is_missing(cell)), default=0)
    for index in range(made or 1):
        cells = {"period": index + 1.0, "catch": catches[index] if made else 0.0, "area": row.cells.get("area", "")}
        headers = {"catch": header.cells[run[index]]}
        if not made:
            cells["blank"] = ""
        if efforts:
            cells["effort"] = label_at(row.raw, efforts[index]) if made else 1.0
            headers["effort"] = header.cells[efforts[index]]
        yield Row(row.number, cells, season, row.fault, row.raw, labels, headers)


def apply(source: Source, options: Options) -> Records:
    """One row for each pass of each sample. The column `period` then holds the pass."""
    header, runs = _find_stated(source, (options.columns or {})["pass"])
    keys = list(header.matches)
    efforts = _stated_columns(source, header, options, "effort", max(len(run) for _, run in runs))
    if area := _stated_columns(source, header, options, "area", 1):
        header.matches["area"] = area
    records = records_under(source, header, replace(options, by=None), season_columns(header, source.name, options.by))
    kinds = [(" ".join(_PASS_WORD.sub("", name).split()) or name,) if len(runs) > 1 else () for name, _ in runs]
    repeats = Counter(row.season for row in records.rows)
    rows: list[Row] = []
    for row in _without_sum(records, keys):
        name = [label for label in row.labels if label]
        if repeats[row.season] > 1 or not name:
            name.append(f"row {row.number}")
        for kind, (_, run) in zip(kinds, runs):
            rows += _as_rows(row, " / ".join([*name, *kind]), (*row.labels, *kind), header, run, efforts)
    if not rows:
        raise InputError(f"{records.name}: there are no samples below the header in row {header.row + 1}. Add them.")
    log = records.log
    passes = [header.cells[at] for _, run in runs for at in run]
    described = {"period": "the order of the columns", "catch": listing(map(quoted, passes), 12)}
    if efforts:
        described["effort"] = listing(quoted(header.cells[at]) for at in efforts)
        log.ignored_columns = [cell for cell in log.ignored_columns if header.cells.index(cell) not in efforts]
    log.columns = described | {name: log.columns[name] for name in ("area", "seasons") if name in log.columns}
    log.derived = tuple(described)
    units = {"catch": unit_of(passes[0]), "effort": "", "area": records.units.get("area", "")}
    if len(set(filter(None, map(unit_of, passes)))) > 1 or not (all(map(unit_of, passes)) or "(" in passes[0]):
        units["catch"] = ""  # those words name the series or the pass
    label_headers = [*records.label_headers, "series"] if len(runs) > 1 else records.label_headers
    return replace(records, rows=rows, units=units, label_headers=label_headers, brief=True)

"""Tell a fishing season from a sheet of removal samples, and bring each kind of sheet to one row a pass."""

import re
from collections import Counter
from dataclasses import replace

from fishstock.papers.vocabulary import Form
from fishstock.reading import dates
from fishstock.reading._sources import Source
from fishstock.reading.errors import InputError, MissingColumn, listing, quoted
from fishstock.reading.forms import TIME_COLUMNS
from fishstock.reading.headers import (
    Header,
    find_header,
    header_rows,
    locate_all,
    means,
    only_sheet,
    split_header,
    unit_of,
)
from fishstock.reading.numbers import is_missing, is_number, parse_number
from fishstock.reading.parameters import Settings
from fishstock.reading.records import Records, read_records, records_under
from fishstock.reading.rows import Row, label_at
from fishstock.reading.table import bare_step, is_plus_group

SEASONS = (
    Form("catch and effort", ("catch", "effort"), TIME_COLUMNS),
    Form("catch rate and effort", ("cpue", "effort"), TIME_COLUMNS),
    Form("catch and catch rate", ("catch", "cpue"), TIME_COLUMNS),
)
A_ROW_A_PASS = Form("removal samples, a row a pass", ("pass", "catch"), ("effort", "area"))
A_ROW_A_FISH = Form("removal samples, a row a fish", ("pass",), ("effort", "area"))
A_COLUMN_A_PASS = Form("removal samples, a column a pass", ("pass",), ("area",))
FORMS = (*SEASONS, A_ROW_A_PASS, A_ROW_A_FISH, A_COLUMN_A_PASS)

_PASS_WORD = re.compile(r"\b(pass|p|run|r|removal|set|sweep|shock|catch|c|n|haul|sample|第|回|回目|パス)\b")
_NOT_PASSES = re.compile(
    r"\b(age|a|x|v|y|year|yr|len|length|size|weight|wt|temp|depth|width|boat|trap|net|site|station|rep|index|"
    r"time|sec|secs|seconds|volts?|unnamed|column|var|species|sp|criterion|年齢|歳|月|年)\b"
)
_MEASURE = re.compile(r"width|depth|temp|seconds|volt|conduct|水温|水深|川幅")
_NUMBERED = re.compile(r"(\D*?)(\d\d?)(?:st|nd|rd|th)?(\D*)")
# Beside such a word, the number is the pass even if the header has another, as in "age 0 run 2".
_SURELY_NUMBERED = re.compile(r"(.*\b(?:pass|run|removal|sweep)) ?(\d\d?)\b(.*)")
MOST_PASSES = 30


def _means(header: str, *names: str) -> bool:
    return any(means(header, name, A_ROW_A_PASS, surely=True) for name in names)


def _pass_number(cell: object) -> int | None:
    number = parse_number(bare_step(cell), ".")
    return int(number) if number and number == int(number) and number <= MOST_PASSES else None


def _series(cells: list[str]) -> dict[str, list[int]]:
    """The runs of headers that count 1, 2, 3, by their other words: coho for coho1 to coho3."""
    found: dict[str, dict[int, int]] = {}
    for index, cell in enumerate(cells):
        words = [str(bare_step(word)) if word.isalpha() else word for word in split_header(cell)[0].split()]
        parts = _SURELY_NUMBERED.fullmatch(text := " ".join(words))
        if parts or (not is_number(cell) and not is_plus_group(cell) and (parts := _NUMBERED.fullmatch(text))):
            found.setdefault(" ".join(f"{parts[1]} {parts[3]}".split()), {})[int(parts[2])] = index
    in_order = {
        name: run for name, run in found.items() if sorted(run) == list(range(1, len(run) + 1)) and len(run) > 1
    }
    return {name: [run[number] for number in sorted(run)] for name, run in in_order.items()}


def _catch_series(cells: list[str], named: str | None) -> tuple[dict[str, list[int]], bool]:
    """The series that hold catches, and whether their headers say so or only count."""
    if named and len(found := locate_all(cells, named, "+")) > 1 and all(found):
        return {"": [one[0] for one in found]}, True
    series = {
        name: run
        for name, run in _series(cells).items()
        if not (_NOT_PASSES.search(re.sub(r"\bage ?\d", "", name)) or "effort" in name)
    }
    certain = {name: run for name, run in series.items() if not name or _PASS_WORD.search(name)}
    return certain or series, bool(certain)


def _wide_header(source: Source, settings: Settings) -> tuple[Header, dict[str, list[int]], bool] | None:
    given, found = settings["columns"] or {}, []
    for grid in source.worksheets:
        for index, names, depth in header_rows(grid):
            cells = [parts[0] for parts in names]
            series, certain = _catch_series(cells, given.get("pass"))
            if series:
                matches = {cells[at]: [at] for run in series.values() for at in run}
                area = locate_all(cells, given.get("area"), "+") or [
                    [at for at, c in enumerate(cells) if _means(c, "area")]
                ]
                below = [label_at(row, area[0][0]) for row in grid.top[index + 1 :]] if area[0] else []
                is_numeric = any(map(is_number, below)) and area[0][:1] not in locate_all(cells, settings["by"], ",")
                matches |= {"area": area[0][:1]} if is_numeric else {}
                form = Form(A_COLUMN_A_PASS.title, ())
                found.append((Header(grid, index, cells, form, matches, depth), series, certain))
                break
    if not found:
        return None
    best = only_sheet([header for header, *_ in found], source.name)
    return next(one for one in found if one[0] is best)


def _wide_labels(header: Header, series: dict[str, list[int]]) -> list[int]:
    """A sample is named by columns that are known to name things, and by any before its passes that measure nothing."""
    first, used = min(map(min, series.values())), {found[0] for found in header.matches.values()}
    used |= {at for run in _series(header.cells).values() for at in run}

    def is_label(at: int, cell: str) -> bool:
        has_fractions = any(re.fullmatch(r"\d*\.\d+", label_at(row, at)) for row in header.grid.top[header.row + 1 :])
        measures = has_fractions or _means(cell, "effort", "catch", "length") or _MEASURE.search(cell.lower())
        return _means(cell, "stock", "species", "place", "date", "year") or (at < first and not measures)

    return [at for at, cell in enumerate(header.cells) if at not in used and is_label(at, cell)]


def _a_column_a_pass(source: Source, settings: Settings, header: Header, series: dict[str, list[int]]) -> Records:
    """Each row, and each series in it, is a sample. Passes that were not made are missing from its end."""
    records = records_under(source, header, settings, _wide_labels(header, series))
    efforts = next((run for name, run in _series(header.cells).items() if "effort" in name), [])
    repeats, rows = Counter(row.season for row in records.rows), []
    for row in records.rows:
        if not any(re.search(r"\w", str(cell)) for cell in row.raw):
            records.log.left_out.append((row.number, "a row with no name and no values"))
            continue
        own = [label for label in row.labels if label] + [f"row {row.number}"] * (
            repeats[row.season] > 1 or not any(row.labels)
        )
        for name, run in series.items():
            kind = [" ".join(_PASS_WORD.sub("", name).split()) or name] * (len(series) > 1)
            catches = [row.cells[header.cells[at]] for at in run]
            made = max((number for number, cell in enumerate(catches, 1) if not is_missing(cell)), default=0)
            for number, at in enumerate(run[: made or 1]):
                cells = {
                    "period": float(number + 1),
                    "catch": catches[number] if made else 0.0,
                    "area": row.cells.get("area", ""),
                }
                headers = {"catch": header.cells[at]}
                if len(efforts) == len(run):
                    cells["effort"], headers["effort"] = (
                        label_at(row.raw, efforts[number]) if made else 1.0,
                        header.cells[efforts[number]],
                    )
                rows.append(
                    replace(
                        row, cells=cells, season=" / ".join(own + kind), labels=(*row.labels, *kind), headers=headers
                    )
                )
    if not rows:
        raise InputError(f"{records.name}: there are no samples below the header in row {header.row + 1}. Add them.")
    log, passes = records.log, [header.cells[at] for run in series.values() for at in run]
    log.columns = {"period": "the order of the columns", "catch": ", ".join(passes)} | {
        name: log.columns[name] for name in ("area", "seasons") if name in log.columns
    }
    if "effort" in rows[0].cells:
        log.columns["effort"] = ", ".join(header.cells[at] for at in efforts)
        log.ignored_columns = [cell for cell in log.ignored_columns if header.cells.index(cell) not in efforts]
    units = {"catch": unit_of(passes[0]), "effort": "", "area": records.units.get("area", "")}
    label_headers = [*records.label_headers, *["series"] * (len(series) > 1)]
    return replace(records, rows=rows, units=units, label_headers=label_headers, brief=True)


def _falls(header: Header, series: dict[str, list[int]]) -> bool:
    """Whether columns that merely count 1, 2, 3 hold whole numbers that mostly fall, as removals do."""
    firsts, lasts = (
        [parse_number(label_at(row, run[end]), ".") or 0.0 for run in series.values() for row in header.body]
        for end in (0, -1)
    )
    return all(value == int(value) for value in firsts + lasts) and sum(firsts) > 1.2 * sum(lasts)


def _pass_header(source: Source, settings: Settings) -> Header | None:
    """The header of a sheet with a column of pass numbers. A column headed run may hold other things."""
    given = dict(settings["columns"] or {})
    if _means(given.get("period", ""), "pass"):
        given["pass"] = given.pop("period")
    if given.keys() - set(A_ROW_A_PASS.names):
        return None
    try:
        header = find_header(source.worksheets, source.name, [A_ROW_A_PASS, A_ROW_A_FISH], given, settings["by"])
    except MissingColumn:
        return None
    cells = [label_at(row, header.matches["pass"][0]) for row in header.body[:200] if any(row)]
    is_numbered = 2 * sum(_pass_number(cell) is not None for cell in cells) > len(cells)
    if "area" in header.matches and not any(is_number(label_at(row, header.matches["area"][0])) for row in header.body):
        del header.matches["area"]  # it names a place
    return header if is_numbered else None


def _passes_repeat(records: Records) -> bool:
    return len({(row.season, _pass_number(row.cells["pass"])) for row in records.rows}) < len(records.rows)


def _into_samples(records: Records, any_text: bool) -> Records:
    """Split by the columns that name samples. Among passes, any column of words may be one."""

    def is_label(at: int) -> bool:
        values = {label_at(row.raw, at) for row in records.rows}
        is_named = _means(records.headers[at], "stock", "species", "place", "year")
        # One sample's passes may fall on several days, so a date or a remark must be the same on all of them.
        whole = {(label_at(row.raw, at), _pass_number(row.cells["pass"])) for row in records.rows}
        from_the_first = all((value, 1) in whole for value in values) and len(whole) > len(values)
        is_dated = _means(records.headers[at], "date")
        return len(values) > 1 and (
            is_named or (from_the_first and (is_dated or (any_text and not any(map(is_number, values)))))
        )

    return records.split_by([at for at in records.unused() if is_label(at)])


def _a_row_a_pass(records: Records, are_fish: bool) -> Records:
    """Count the fish, and give a species that was not caught on one of its site's passes a catch of 0 there."""
    species = [at for at, header in enumerate(records.label_headers) if _means(header, "species")]
    sites: dict[tuple[str, ...], dict[int, Row]] = {}
    samples: dict[str, list[Row]] = {}
    for row in records.rows:
        if (number := _pass_number(row.cells["pass"])) is None and not row.fault:
            where = f"{records.name}, row {row.number}, column {quoted(records.log.columns['pass'])}"
            raise InputError(f"{where}: {quoted(row.cells['pass'])} is not a pass. Number the passes 1, 2, 3.")
        site = tuple(label for at, label in enumerate(row.labels) if at not in species)
        sites.setdefault(site, {}).setdefault(number or 1, row)
        samples.setdefault(row.season, []).append(row)
    rows, filled = [], 0
    for own in samples.values():
        made = sites[tuple(label for at, label in enumerate(own[0].labels) if at not in species)]
        for number in range(1, max(made) + 1) if are_fish else sorted(made):
            found = [row for row in own if (_pass_number(row.cells["pass"]) or 1) == number]
            if are_fish and len({row.cells.get("effort") for row in found}) > 1:
                raise InputError(
                    f"{records.name}, row {found[-1].number}: the fish of one pass differ in effort. Correct it."
                )
            if are_fish or not found:
                filled += not found
                model = (
                    found[0] if found else replace(made.get(number, own[0]), season=own[0].season, labels=own[0].labels)
                )
                found = [replace(model, cells=model.cells | {"catch": float(len(found))})]
            rows += [replace(row, cells=row.cells | {"period": float(number)}) for row in found]
    log = records.log.copy()
    log.columns = {"period" if name == "pass" else name: header for name, header in log.columns.items()}
    if are_fish:
        log.columns["catch"] = "the number of rows"
        log.notes.append("Each row was taken as one fish, and counted. A last pass that caught nothing cannot be seen.")
    log.notes += [f"A pass with no row for a sample was taken as a catch of 0, in {filled} places."] * bool(filled)
    return replace(records, rows=rows, log=log, units={"catch": ""} | records.units)


def _is_a_season(records: Records, split: Records) -> bool:
    """Whether passes with their effort fall on three dates or more, so that the calendar is their clock."""
    first = records.rows[0].raw
    for at in records.unused():
        if _means(records.headers[at], "date") or (
            dates.looks_like_date(label_at(first, at)) and not is_number(label_at(first, at))
        ):
            days = Counter(season for season, _ in {(row.season, label_at(row.raw, at)) for row in records.rows})
            return min(days.values()) >= 3 and set(split.label_headers) <= {*records.label_headers, records.headers[at]}
    return False


def _fish(source: Source, settings: Settings, header: Header) -> Records:
    """A sheet with repeated passes and no count is one of single fish, if nothing else in it could be the count."""
    matches = {name: found for name, found in header.matches.items() if name != "catch"}
    records = _into_samples(records_under(source, replace(header, form=A_ROW_A_FISH, matches=matches), settings), False)
    counts = [header.cells[at] for at in records.unused() if is_number(label_at(records.rows[0].raw, at))]
    if counts and not any(_means(cell, "length", "weight") for cell in header.cells):
        raise InputError(
            f"{source.name}, row {header.row + 1}: each row could be one fish, or have its count in "
            f'{listing(map(quoted, counts), 4)}. For a count, set -p columns "catch=HEADER". '
            "For one row per fish, head one column length."
        )
    return replace(_a_row_a_pass(records, True), brief=True)


def _long_samples(source: Source, settings: Settings, header: Header) -> Records | None:
    """The samples in a sheet with a column of pass numbers. None if it is a fishing season after all."""
    records, given = records_under(source, header, settings), settings["columns"] or {}
    has_effort, catch = "effort" in header.matches, records.log.columns.get("catch")
    if not catch or ("catch" not in given and _means(catch, "weight") and not _means(catch, "catch")):
        if _passes_repeat(_into_samples(records, False)):
            return _fish(source, settings, header)
        if not catch:
            return None
    split = _into_samples(records, not has_effort) if _passes_repeat(records) else records
    if has_effort and not given.keys() & {"pass", "period"} and _is_a_season(records, split):
        return None
    return replace(_a_row_a_pass(split, False), brief=not (has_effort and settings["by"]))


def read(source: Source, settings: Settings) -> Records:
    """Whichever of `FORMS` the file has. In removal samples the column `period` then holds the pass."""
    wide = _wide_header(source, settings)
    if wide and wide[2]:
        return _a_column_a_pass(source, settings, *wide[:2])
    header = _pass_header(source, settings)
    if header and (samples := _long_samples(source, settings, header)):
        return samples
    try:
        records = read_records(
            source,
            [A_ROW_A_PASS] if header and "catch" not in header.matches and "effort" not in header.matches else SEASONS,
            settings,
        )
    except MissingColumn as error:
        if wide and _falls(*wide[:2]):
            return _a_column_a_pass(source, settings, *wide[:2])
        if "no column for effort" in error.finding:
            cure = "If the rows are passes of equal effort, number them in a column headed pass."
            raise MissingColumn(error.finding, f"{error.args[1]} {cure}") from None
        raise
    if header and "date" in records.log.columns and _passes_repeat(records_under(source, header, settings)):
        records.log.warnings.append(
            "The passes start again on each date, and were summed by day as one season. If each date is a sample of "
            f"its own, use --by {quoted(records.log.columns['date'])}."
        )
    return records

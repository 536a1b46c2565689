"""Removal samples with a column of pass numbers: a row for each pass, or a row for each fish."""

import re
from dataclasses import replace
from itertools import pairwise

from fishstock.reading.copies import copy_warnings
from fishstock.reading.errors import Caution, Cure, InputError, MissingColumn, counted, listing, quoted
from fishstock.reading.extraction import records_under, season_columns, unnamed_row
from fishstock.reading.header_words import NONE, label_at, means, spelt, split_header, unit_of
from fishstock.reading.headers import Header, find_header, likeliest_header, missing_column
from fishstock.reading.numbers import is_missing, is_number
from fishstock.reading.readings import Reading, reading_of
from fishstock.reading.records import Doubt, Records
from fishstock.reading.rows import Row
from fishstock.reading.sources import Source
from fishstock.reading.totals import is_total
from fishstock.reading.units import means_weight
from fishstock.reading.views import Condition
from fishstock.tasks.common.labels import MEASURE
from fishstock.tasks.common.vocabulary import is_headed
from fishstock.tasks.removal.forms import FISH, MOST_PASSES, PASSES, pass_number
from fishstock.tasks.removal.labels import NO_FISH, Sheet, pooled_columns, sample_columns
from fishstock.tasks.removal.options import Options

_FORMS = {"passes": PASSES, "fish": FISH}
_COUNT = re.compile(r"freq|qty|quantity|count|total|abund|\b(n|no|num|number)\b|nfish|尾数|個体数")
_OF_EACH_FISH = re.compile(r"length|weight|mass|\b(len|wt|mm|cm|g|age|id|tag|pit|code|year|month|day)\b|体重")
_EMPTY = ("0", "nil", "none", "nothing", "なし")


def _other_rows(header: Header, at: int) -> dict[str, str]:
    """The `where` that keeps only the rows in which a column names a pass. Nothing, if all of them do."""
    labels = dict.fromkeys(
        cell for cell in header.column(at) if cell and cell != header.cells[at] and not is_total(cell)
    )
    others = tuple(cell for cell in labels if not pass_number(cell))
    if not others or any(map(is_number, others)):
        return {}
    if len(others) > 3:
        return {"where": str(Condition(header.cells[at], tuple(filter(pass_number, labels))))}
    return {"where": str(Condition(header.cells[at], others, excludes=True))}


def _pass_columns(source: Source, options: Options) -> list[Cure]:
    """Each column whose values count 1, 2, 3 like passes, offered as the pass."""
    header = likeliest_header(source.worksheets, source.name, [PASSES], {}, None)
    cures = []
    for at, cell in enumerate(header.cells):
        if (
            not cell
            or [at] == header.matches.get("catch")
            or is_number(cell)
            or is_headed(cell, "age", "place", "stock", "month")
        ):
            continue
        labels = [label for label in header.column(at) if label]
        numbers = {pass_number(label) for label in set(labels)}
        passes = sorted(filter(None, numbers))
        is_clean = all(pass_number(label) or not is_number(label) for label in set(labels))
        if is_clean and 1 < len(passes) <= 6 and passes == list(range(1, len(passes) + 1)):
            has_clue = bool(
                re.search(r"pass|run|round|sweep|shock|remov|回", f"{cell} {' '.join(set(labels))}".lower())
            )
            # Other things are numbered too, but seldom from 1 again and again.
            has_clue |= bool(re.search(r"\b(no|nr|num|number)\b|#", cell.lower())) and len(labels) >= 2 * len(passes)
            parameters = {"columns": {"pass": spelt(header.cells, [at])}, **_other_rows(header, at)}
            cures.append(Cure(parameters, f"If {quoted(cell)} holds the pass", "removal", has_clue))
    return cures


def _only_first_passes(source: Source) -> str:
    """A sentence on a column that would be the pass, but holds nothing above 1."""
    header = likeliest_header(source.worksheets, source.name, [PASSES], {}, None)
    for at, cell in enumerate(header.cells):
        if "pass" in cell.lower() and set(map(pass_number, header.top_of(at))) == {1}:
            return f" If {quoted(cell)} is the pass, every row is a first pass, and one pass gives no estimate."
    return ""


def _header(source: Source, options: Options) -> Header:
    given = dict(options.columns or {})
    if is_headed(given.get("period", ""), "pass"):
        given["pass"] = given.pop("period")
    if given.keys() - set(PASSES.names):
        raise MissingColumn(f"{source.name}: removal samples have no {listing(given.keys() - set(PASSES.names))}.", "")
    forms = [form for name, form in _FORMS.items() if options.layout in (None, name)]
    try:
        header = find_header(source.worksheets, source.name, forms, given, options.by)
    except MissingColumn as error:
        cures = error.cures if "pass" in given else _pass_columns(source, options)
        matched = error.matched + 2 if any(cure.likely for cure in cures) else error.matched
        advice = error.args[1] if cures else f"{error.args[1]}{_only_first_passes(source)}"
        raise MissingColumn(error.finding, advice, cures, matched) from None
    if (
        "area" in header.matches
        and "area" not in given
        and not any(map(is_number, header.column(header.matches["area"][0])))
    ):
        del header.matches["area"]  # it names a place
    _check_passes(source, header, "pass" in given or bool(options.layout))
    return header


def _check_passes(source: Source, header: Header, is_stated: bool) -> None:
    """A column headed run may hold other things, such as habitats. Only the user's word makes it the pass then."""
    at = header.matches["pass"][0]
    cells = [(number, cell) for number, cell in enumerate(header.column(at), header.row + 2) if cell]
    strays = [(number, cell) for number, cell in cells if not pass_number(cell)]
    if len(strays) == len(cells) and not (is_stated and cells):
        raise MissingColumn(
            f"{source.name}: the column {quoted(header.cells[at])} holds no passes.", "Number them 1, 2, 3."
        )
    numbers = [(number, cell) for number, cell in strays if is_number(cell)]
    if 2 * len(strays) >= len(cells) or (numbers and "effort" in header.matches):
        raise _not_a_pass(source.name, header, *(numbers or strays)[0])


def _not_a_pass(name: str, header: Header, number: int, cell: object) -> InputError:
    at = header.matches["pass"][0]
    others = _other_rows(header, at)
    return InputError(
        f"{name}, row {number}, column {quoted(header.cells[at])}: {quoted(cell)} is not a pass. Number the passes "
        f"from 1 (up to {MOST_PASSES}), or leave out the other rows with `where`.",
        cures=[Cure(others, "To use only the rows that name a pass")] if others else [],
    )


def _is_serial(sheet: Sheet, labels: list[int], at: int) -> bool:
    """Whether a column numbers the rows: within each pass, or through the whole sheet."""
    if not all(cell.isdecimal() for cell in sheet.columns[at]):
        return False
    for groups in (sheet.groups(labels, at), [sheet.columns[at]]):
        steps = [later - earlier for group in groups for earlier, later in pairwise(sorted(map(int, group)))]
        if len(steps) >= 4 and 0 not in steps and (steps.count(1) >= 0.8 * len(steps) or len(steps) >= 30):
            return True
    return False


def _are_fish(sheet: Sheet, options: Options) -> bool:
    """Whether passes repeat and no column holds a count. Body weights and serial numbers are not counts."""
    header = sheet.header
    if options.layout or "catch" in (options.columns or {}):
        return header.form is FISH
    labels = _labels(sheet, options, True)
    if not sheet.repeats(labels):
        return False
    if "catch" not in header.matches:
        return True
    at = header.matches["catch"][0]
    if is_headed(header.cells[at], "catch"):
        return (
            sheet.repeats(_labels(sheet, options, False))
            and len(sheet.passes) > 12
            and _is_serial(sheet, labels, at)
            and any(is_headed(cell, "length") for cell in header.cells)
        )
    is_weight = means(header.cells[at], "weight", PASSES, surely=True) or means_weight(header.cells[at])
    return is_weight or (sheet.repeats(_labels(sheet, options, False)) and _is_serial(sheet, labels, at))


def _labels(sheet: Sheet, options: Options, are_fish: bool) -> list[int]:
    if options.by is not None:
        return season_columns(sheet.header, "the file", options.by)
    return sample_columns(sheet, are_fish) if sheet.repeats([]) else []


def _count_doubts(source: Source, sheet: Sheet, labels: list[int]) -> list[Doubt]:
    """If an unused column could hold each row's count, the rows may not be single fish."""
    header, doubts = sheet.header, []
    sizes = [cell for cell in header.cells if is_headed(cell, "length", "weight") or unit_of(cell) in ("mm", "cm", "g")]
    as_fish = Cure({"layout": "fish"}, "If each row is one fish")
    for at, cell in enumerate(header.cells):
        words, values = split_header(cell)[0], [value for value in sheet.columns[at] if not is_missing(value)]
        if not cell or at in {*header.used, *labels} or not values or not all(map(str.isdecimal, values)):
            continue
        if cell in sizes or MEASURE.search(words) or _is_serial(sheet, labels, at):
            continue
        says_count = bool(_COUNT.search(words)) and not _OF_EACH_FISH.search(words) and set(values) != {"1"}
        varies = any(len(set(group)) > 1 for group in sheet.groups(labels, at))
        cure = Cure({"columns": {"catch": spelt(header.cells, [at])}}, f"If {quoted(cell)} is the number of fish")
        question = (
            f"each row could be one fish, or have its number of fish in {quoted(cell)}. Say which, with `columns` or "
            "`layout`."
        )
        if varies and (says_count or not sizes):
            raise InputError(f"{source.name}, row {header.row + 1}: {question}", cures=[cure, as_fish])
        if (varies or says_count) and not _OF_EACH_FISH.search(words):
            doubts.append(
                Doubt(
                    Caution(f"Each row was counted as one fish, but {question}", "removal.maybe_counts"),
                    [cure, as_fish],
                )
            )
    return doubts


def propose(source: Source, options: Options) -> Reading:
    """The pass, the catch if the rows are not single fish, and the columns that name the samples."""
    header = _header(source, options)
    season_columns(header, source.name, options.by)
    sheet = Sheet.under(header)
    are_fish = _are_fish(sheet, options)
    if are_fish:
        header.matches.pop("catch", None)
    elif "catch" not in header.matches:
        raise missing_column(replace(header, form=PASSES), f"{source.name}, row {header.row + 1}")
    labels = _labels(sheet, options, are_fish)
    is_one_sample = len(set(sheet.keys(labels))) == 1 or options.by is not None
    if is_one_sample and {"effort", "area"} <= header.matches.keys() and not are_fish:
        areas = set(zip(sheet.keys(labels), sheet.columns[header.matches["area"][0]]))
        if sum(bool(area) for _, area in areas) > len(set(sheet.keys(labels))):
            raise InputError(
                f"{source.name}: a sample needs one area, but its passes have several. Correct them, or leave the "
                "area out.",
                cures=[Cure({"columns": {"area": NONE}}, "To do without the density")],
            )
    doubts = []
    if are_fish and not options.layout:
        doubts += _count_doubts(source, sheet, labels)
    reading = reading_of("fish" if are_fish else "passes", header, source, options, labels)
    for at in pooled_columns(sheet, labels) if are_fish and options.by is None else ():
        name = quoted(header.cells[at])
        warning = f"The column {name} has several values, which were pooled. If it names the samples, add it to `by`."
        doubts.append(
            Doubt(
                Caution(warning, "read.pooled"),
                [Cure({"by": [*reading.by, spelt(header.cells, [at])]}, f"If {name} names the samples")],
            )
        )
    return replace(
        reading, columns={name: text for name, text in reading.columns.items() if name != "period"}, doubts=doubts
    )


def _marks_empty_pass(records: Records, row: Row, alone: bool) -> bool:
    """Whether a row says that its pass caught nothing. A length of 0 or 'none' says so only in the pass's one row."""
    if any(isinstance(cell, str) and NO_FISH.fullmatch(cell) for cell in row.raw):
        return True
    lengths = [at for at, cell in enumerate(records.headers) if is_headed(cell, "length")] if alone else []
    return any(label_at(row.raw, at).casefold() in _EMPTY for at in lengths)


def _counted_fish(records: Records, rows: list[Row]) -> Row:
    """The rows of one pass of one sample, as one row with their count."""
    if len({row.cells.get("effort") for row in rows}) > 1:
        raise InputError(
            f"{records.name}, row {rows[-1].number}: the fish of one pass differ in effort. Correct it.",
            row=rows[-1].number,
        )
    fish = [row for row in rows if not _marks_empty_pass(records, row, len(rows) == 1)]
    if len(fish) < len(rows):
        records.log.notes.append("A row that says that no fish were caught was taken as a pass with a catch of 0.")
    elif (
        len(rows) == 1 and (unused := records.unused()) and all(is_missing(label_at(rows[0].raw, at)) for at in unused)
    ):
        records.log.add_warning(
            f"Row {rows[0].number} has no measurement, and was counted as one fish. If it marks a pass that caught "
            "nothing, write 'no fish' in it.",
            "removal.unmeasured_fish",
        )
    faulty = next((row for row in rows if row.fault), rows[0])
    return replace(faulty, cells=faulty.cells | {"catch": float(len(fish))})


def apply(source: Source, options: Options) -> Records:
    """One row for each pass of each sample, with the pass in the column `period`.

    A species that was not caught on one of its site's passes gets a catch of 0 there.
    """
    are_fish = options.layout == "fish"
    header = find_header(
        source.worksheets, source.name, [FISH if are_fish else PASSES], options.columns or {}, options.by
    )
    records = records_under(source, header, replace(options, by=None), season_columns(header, source.name, options.by))
    places = [at for at, cell in enumerate(records.label_headers) if not is_headed(cell, "species")]
    sites: dict[tuple[str, ...], dict[int, Row]] = {}
    samples: dict[tuple[str, ...], dict[int, list[Row]]] = {}
    for row in records.rows:
        if (number := pass_number(row.cells["pass"])) is None and not row.fault:
            raise _not_a_pass(records.name, header, row.number, row.cells["pass"])
        sites.setdefault(tuple(row.labels[at] for at in places), {}).setdefault(number or 1, row)
        # A row that only says 'no fish' shows that its site had that pass, and is no species of its own.
        if any(NO_FISH.fullmatch(label) for label in row.labels) or (
            not all(row.labels) and _marks_empty_pass(records, row, False)
        ):
            continue
        if not all(row.labels) and not row.fault:
            raise unnamed_row(records.name, row, records.label_headers)
        samples.setdefault(row.labels, {}).setdefault(number or 1, []).append(row)
    if not samples:
        raise InputError(f"{records.name}: no row has a fish. Add the catches.")
    if are_fish:
        records.log.warnings += copy_warnings(records.rows)
    rows, filled = [], 0
    for labels, own in samples.items():
        made = sites[tuple(labels[at] for at in places)]
        first = next(iter(own.values()))[0]
        for number in range(1, max(made) + 1) if are_fish else sorted(made):
            if number not in own:
                filled += 1
                model = made.get(number, first)
                found = [replace(model, season=first.season, labels=labels, cells=model.cells | _no_catch(header))]
            else:
                found = [_counted_fish(records, own[number])] if are_fish else own[number]
            for row in found:
                row.cells["period"] = float(number)
            rows += found
    _describe(records, are_fish, filled)
    has_own_report = "effort" in header.matches and not are_fish and options.stated.by
    return replace(records, rows=rows, units={"catch": ""} | records.units, brief=not has_own_report)


def _no_catch(header: Header) -> dict[str, float]:
    return dict.fromkeys(["catch", *(name for name in header.matches if name.startswith("catch+"))], 0.0)


def _describe(records: Records, are_fish: bool, filled: int) -> None:
    log = records.log
    log.columns = {"period" if name == "pass" else name: header for name, header in log.columns.items()}
    if are_fish:
        log.columns["catch"] = "the number of rows"
        log.derived = ("catch",)
        log.notes.append(
            "Each row was counted as one fish. A last pass that caught nothing needs a row that says 'no fish'."
        )
    if filled:
        log.notes.append(f"A pass with no row for a sample was taken as a catch of 0, in {counted(filled, 'place')}.")

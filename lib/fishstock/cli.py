"""The `fishstock` command. Exit status: 0 done, 1 a check or a notebook failed, 2 bad input, 130 interrupted."""

import argparse
import gc
import io
import os
import signal
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fishstock import __version__
from fishstock._compat.routes import find_route, routes_for
from fishstock.papers import PUBLICATIONS
from fishstock.reading.errors import InputError
from fishstock.running.route import Route

if TYPE_CHECKING:
    from fishstock.running.run import Notebooks


def _at_least_one(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("must be a whole number of at least 1")
    return int(text)


@contextmanager
def _without_slow_validator() -> Iterator[None]:
    """Recent jsonschema builds a grammar of URLs on import, which takes seconds. Notebooks have no use for it."""
    hidden = "rfc3987_syntax" not in sys.modules
    if hidden:
        sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        if hidden:
            del sys.modules["rfc3987_syntax"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="fishstock",
        description="Estimate the size of a fish stock, and the catch that it can sustain.",
        epilog="To begin, run: fishstock list. To see how your own file would be read, run: fishstock preview FILE",
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    task_help = "the job to do, such as depletion or vpa, or a paper's key. `fishstock list` shows them all"
    listing = command("list", "show what each task is for, or one task's columns and parameters")
    listing.add_argument("key", nargs="?", metavar="TASK")

    preview = command("preview", "show how a file can be read, and the command for each reading. Nothing is written")
    preview.add_argument("file", type=Path, metavar="FILE")
    preview.add_argument("--task", metavar="TASK", help="show only the readings for this task")
    preview.add_argument(
        "--out", type=Path, default=Path("out"), metavar="DIR", help="the folder to name in the commands"
    )

    run = command("run", "analyse your own data, and write a report")
    run.add_argument("key", metavar="TASK", help=task_help)
    run.add_argument(
        "files", nargs="*", type=Path, metavar="FILE", help="the data, unless the settings file names them"
    )
    run.add_argument("--out", type=Path, metavar="DIR", help="the folder for the results")
    run.add_argument(
        "--summary-only", action="store_true", help="write only summary.csv and settings.yaml, which is quicker"
    )
    run.add_argument("--verbose", action="store_true", help="print the notes too. They are always in the report")
    for one in (preview, run):
        one.add_argument("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set a parameter")
        one.add_argument(
            "-f", type=Path, metavar="SETTINGS", help="take parameters from a YAML file. A FILE or -p overrides it"
        )
        one.add_argument(
            "--by", action="append", metavar="COLUMN", help="analyse each value of this column apart; may be repeated"
        )

    example = command("example", "copy example data for a task, and print the command that analyses them")
    example.add_argument("key", metavar="TASK", help=task_help)
    example.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="default: this folder")

    reproduce = command("reproduce", "rerun the papers, and compare the results with the published values")
    reproduce.add_argument("keys", nargs="*", metavar="KEY", help="default: all five papers")
    reproduce.add_argument("--out", type=Path, metavar="DIR", help="default: the checkout, or ./fishstock-papers")
    for one in (run, reproduce):
        one.add_argument(
            "--jobs",
            type=_at_least_one,
            metavar="N",
            help="run at most N notebooks at once (default: one for each core)",
        )

    student = command("student-copy", "write the course and the papers, with their data and without their solutions")
    student.add_argument("--out", type=Path, required=True, metavar="DIR")

    practice = command("practice", "simulate data for each student, with an answer key")
    practice.add_argument("task", nargs="?", metavar="TASK", help=f"{task_help} (default: depletion)")
    practice.add_argument("--paper", "--task", dest="paper", metavar="TASK", help="the same, as an option")
    practice.add_argument("--students", type=int, required=True, metavar="N")
    practice.add_argument(
        "--seed", type=int, help="choose one and keep it private, since it reproduces the key (default: 0)"
    )
    practice.add_argument(
        "--faults",
        action="store_true",
        help="hide one fault in each student's data, and write a task sheet and a marking guide",
    )
    practice.add_argument("--out", type=Path, required=True, metavar="DIR")

    mark = command("mark", "mark a class's answer forms against the key from `practice --faults`")
    mark.add_argument("folder", type=Path, metavar="FOLDER", help="the folder with the forms that were handed in")
    mark.add_argument("--key", type=Path, required=True, metavar="FILE", help="the class's answer_key.csv")
    mark.add_argument("--out", type=Path, default=Path("marks.csv"), metavar="FILE", help="(default: marks.csv)")
    return parser


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    """The pairs after -p are taken out first, since argparse would take a value such as -1,0 for an option."""
    rest, pairs, words = [], [], iter(arguments)
    for word in words:
        is_pair = word == "-p" and arguments[0] in ("run", "preview")
        pair = list(islice(words, 2)) if is_pair else []
        if len(pair) == 2 and not pair[1].startswith("--") and pair[1] not in ("-p", "-f"):
            pairs.append(pair)
        else:
            rest += [word, *pair]
    parser = _parser()
    options, extra = parser.parse_known_args(rest)
    # With optional positionals, argparse gives up on files that follow an option.
    if options.command == "run" and not any(word.startswith("-") for word in extra):
        options.files += map(Path, extra)
    elif extra:
        parser.error(f"unrecognized arguments: {' '.join(extra)}")
    options.p = pairs + getattr(options, "p", [])
    return options


def _typed(options: argparse.Namespace, routes: Iterable[Route]) -> dict[str, Any]:
    """The parameters on the command line."""
    given: dict[str, Any] = dict(options.p)
    for name in {name for route in routes for name, parameter in route.parameters.items() if parameter.repeats}:
        if len(values := [value for own, value in options.p if own == name]) > 1:
            given[name] = values
    if options.by:
        given["by"] = options.by if options.by[1:] else options.by[0]
    return given


def notebooks_for(route: Route, out: Path, jobs: int | None) -> "Notebooks | None":
    """What executes a task's notebook, if it has one. Jupyter is loaded only once the input has been accepted."""

    def execute(*arguments: Any) -> Any:
        from fishstock.compendium.rerun import execute_for

        return execute_for(route, out, jobs, *arguments)

    return execute if route.family in PUBLICATIONS else None


def example(route: Route, out: Path) -> str:
    """Copy a task's example, with its notebook if it has one."""
    from fishstock.compendium.notebooks import notebooks_of, portable
    from fishstock.running.help import copy_example

    return copy_example(route, out, {path.name: portable(path) for path in notebooks_of(route.name)})


def _run(options: argparse.Namespace) -> int:
    from fishstock.running import settings_file
    from fishstock.running.commands import Command
    from fishstock.running.run import run

    route = find_route(options.key)
    data, in_file = settings_file.read(route, options.f) if options.f else ([], {})
    out = options.out or in_file.get("output_dir")
    in_file.pop("output_dir", None)
    if not (options.files or data):
        raise InputError(f"Name the data file, as in: fishstock run {route.name} FILE --out out")
    if not out:
        raise InputError("Name a folder for the results, as in: --out out")
    command = Command(options.files, out, options.summary_only, options.f, in_file) if options.f else None
    typed = _typed(options, [route])
    saved = settings_file.saved_in(options.f, in_file) if options.f else None
    notebooks = notebooks_for(route, Path(out), options.jobs)
    how = (options.summary_only, options.jobs, command, notebooks, saved and saved.without(typed), options.verbose)
    return run(route, options.files or data, Path(out), in_file | typed, *how)


def _preview(options: argparse.Namespace) -> int:
    from fishstock.running import settings_file
    from fishstock.running.commands import Command
    from fishstock.running.preview import readings

    if options.f and not options.task:
        raise InputError("A settings file belongs to one task. Name it with --task.")
    in_file = settings_file.read(find_route(options.task), options.f)[1] if options.f else {}
    command = Command([options.file], options.out, False, options.f, in_file)
    print(readings(options.file, routes_for(options.task), in_file | _typed(options, routes_for(None)), command))
    return 0


def _dispatch(options: argparse.Namespace) -> int:
    # Each command imports only what it needs, so that bad input is refused at once.
    if options.command == "run":
        return _run(options)
    if options.command == "preview":
        return _preview(options)
    if options.command == "reproduce":
        keys = dict.fromkeys(find_route(name).family for name in options.keys or PUBLICATIONS)
        if unknown := keys.keys() - PUBLICATIONS.keys():
            raise InputError(f"{min(unknown)} comes from no paper. Choose from: {', '.join(PUBLICATIONS)}.")
        from fishstock.compendium.reproduce import reproduce

        return reproduce([PUBLICATIONS[key] for key in keys], options.out, options.jobs)
    if options.command == "example":
        print(example(find_route(options.key), options.out))
    elif options.command == "list":
        from fishstock.running.help import describe, overview

        print(describe(find_route(options.key)) if options.key else overview())
    elif options.command == "practice":
        from fishstock.running.practice import write_practice

        route = find_route(options.task or options.paper or "depletion")
        print(write_practice(options.students, options.seed or 0, options.out, route, options.faults))
        if options.seed is None:
            print("Warning: with the default seed, any student can make your key. Choose a --seed.", file=sys.stderr)
    elif options.command == "mark":
        from fishstock.running.marking import mark_class

        done, problems = mark_class(options.folder, options.key, options.out)
        print(done, *problems, sep="\n")
        return 1 if problems else 0
    else:
        from fishstock.compendium.course import write_student_copy

        print(write_student_copy(options.out))
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    options = _parse(sys.argv[1:] if arguments is None else list(arguments))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Western console cannot show Japanese headers
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)  # thousands of samples make many objects and no garbage
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _without_slow_validator():
            return _dispatch(options)
    except InputError as error:
        print(f"fishstock: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # the output went to a program such as `head`, which has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except OSError as error:
        print(
            f"fishstock: {error}. Check that the folder can be written to, and close any open result.",
            file=sys.stderr,
        )
        return 2
    except MemoryError:
        print("fishstock: there is too little memory. Lower `simulations`, `bootstrap` or --jobs.", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("\nfishstock: interrupted. Earlier results are as they were.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
        gc.set_threshold(*thresholds)

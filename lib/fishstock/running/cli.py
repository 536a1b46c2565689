"""The `fishstock` command. Exit status: 0 done, 1 a check or a notebook failed, 2 bad input, 130 interrupted."""

import argparse
import io
import signal
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from fishstock import __version__
from fishstock.papers import PAPERS, find_paper
from fishstock.reading.errors import InputError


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
        prog="fishstock", description="Classic fish stock assessments as executable papers."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)

    listing = command("list", "show the papers, or one paper's columns and parameters")
    listing.add_argument("key", nargs="?", metavar="KEY")

    reproduce = command("reproduce", "rerun the papers and check them against the print")
    reproduce.add_argument("keys", nargs="*", metavar="KEY", help="default: all")
    reproduce.add_argument("--out", type=Path, metavar="DIR", help="default: the checkout, or ./fishstock-papers")

    run = command("run", "run a notebook on your own data")
    run.add_argument("key", metavar="KEY")
    run.add_argument("files", nargs="+", type=Path, metavar="FILE")
    run.add_argument("--out", type=Path, required=True, metavar="DIR")
    run.add_argument("-p", nargs=2, action="append", default=[], metavar=("NAME", "VALUE"), help="set a parameter")
    run.add_argument(
        "--by", action="append", metavar="COLUMN", help="analyse each value of this column as a season; may be repeated"
    )
    run.add_argument("--summary-only", action="store_true", help="write only summary.csv, without notebooks")

    for one in (run, reproduce):
        one.add_argument(
            "--jobs", type=_at_least_one, metavar="N", help="at most N kernels at once (default: one a core)"
        )

    example = command("example", "copy a notebook and its example inputs")
    example.add_argument("key", metavar="KEY")
    example.add_argument("--out", type=Path, default=Path(), metavar="DIR", help="default: this folder")

    student = command("student-copy", "write the notebooks without their solutions")
    student.add_argument("--out", type=Path, required=True, metavar="DIR")

    practice = command("practice", "simulate data for each student, with an answer key")
    practice.add_argument("--paper", metavar="KEY", help="default: the first in `fishstock list`")
    practice.add_argument("--students", type=int, required=True, metavar="N")
    practice.add_argument("--seed", type=int, default=0, help="keep it private: it reproduces the key (default: 0)")
    practice.add_argument("--out", type=Path, required=True, metavar="DIR")
    return parser


def _dispatch(options: argparse.Namespace) -> int:
    # Each command imports only what it needs, so that bad input is refused at once.
    if options.command == "run":
        from fishstock.running.rerun import rerun

        given = dict(options.p) | ({"by": options.by} if options.by else {})
        return rerun(find_paper(options.key), options.files, options.out, given, options.summary_only, options.jobs)
    if options.command == "reproduce":
        papers = [find_paper(key) for key in dict.fromkeys(options.keys or PAPERS)]
        from fishstock.running.reproduce import reproduce

        return reproduce(papers, options.out, options.jobs)
    if options.command in ("list", "example"):
        from fishstock.running import manual

        if options.command == "example":
            print(manual.copy_example(find_paper(options.key), options.out))
        else:
            print(manual.describe(find_paper(options.key)) if options.key else manual.overview())
        return 0
    from fishstock.running import course

    if options.command == "practice":
        print(course.write_practice(options.students, options.seed, options.out, options.paper))
    else:
        print(course.write_student_copy(options.out))
    return 0


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command, and return its exit status."""
    options = _parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a Western console cannot show Japanese headers
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _without_slow_validator():
            return _dispatch(options)
    except InputError as error:
        print(f"fishstock: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(
            f"fishstock: {error}. Check that the folder can be written to, and close any open result.",
            file=sys.stderr,
        )
        return 2
    except KeyboardInterrupt:
        print("\nfishstock: interrupted. Earlier results are as they were.", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)

"""`python -m fishstock` is the `fishstock` command."""

from fishstock.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

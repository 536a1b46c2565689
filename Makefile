PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: reproduce course test lab site bench coverage

reproduce: $(READY)
	$(BIN)/fishstock reproduce

course: $(READY)
	$(BIN)/python tools/run_lessons.py

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

lab: $(READY)
	$(BIN)/jupyter lab notebooks

site: $(READY)
	$(BIN)/python tools/build_site.py

bench: $(READY)
	$(BIN)/python -m compileall -qq lib
	$(BIN)/python tools/benchmark.py

coverage: $(READY)
	$(BIN)/python tools/coverage_study.py

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("fishstock needs Python 3.11 or later: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --no-deps --no-compile --requirement requirements.txt
	@# Quicker than pip, which compiles on one core and includes the packages' own tests.
	-$(BIN)/python -W ignore -m compileall -qq -j 0 -x 'site-packages/.*/(tests|third_party)/' .venv/lib lib
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	touch $@

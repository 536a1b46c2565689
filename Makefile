PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: reproduce course test lowest lab site bench coverage

reproduce: $(READY)
	$(BIN)/fishstock reproduce

course: $(READY)
	$(BIN)/python tools/run_lessons.py

test: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile

# The tests again, with each direct dependency at the lowest version that pyproject.toml allows.
lowest: $(READY)
	$(PYTHON) -m venv --clear build/lowest
	build/lowest/bin/pip install --quiet uv
	build/lowest/bin/uv pip install --quiet --python build/lowest --resolution lowest-direct --editable .
	build/lowest/bin/pip install --quiet hypothesis pytest-xdist
	build/lowest/bin/pytest --numprocesses auto --maxprocesses 4 tests/methods tests/reading tests/tasks tests/running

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

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/pip install --constraint constraints.txt

.PHONY: install quickstart test test-libraries cluster-test cluster-load lint docs

install: $(VENV)/.installed

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --quiet --editable '.[copt,dev,docs,localmip,ortools]'
	touch $(VENV)/.package $@

# Without the tools for tests and docs.
$(VENV)/.package: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) --editable '.[localmip,ortools]'
	touch $@

quickstart: $(VENV)/.package
	$(BIN)/ae4bv run quickstart $(ARGS)

# The tests start hundreds of processes, and each would compile the package where Python keeps no bytecode.
test: install
	$(BIN)/python -m compileall -q ae4bv_bench
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

# What a new user gets today: the skinny package and the modelling libraries, with nothing pinned.
test-libraries:
	$(PYTHON) -m venv --clear build/libraries
	build/libraries/bin/pip install --quiet ./skinny cvxpy linopy pulp pyomo pypsa \
		hypothesis playwright psutil pytest pytest-xdist sqlalchemy
	build/libraries/bin/pytest --numprocesses 2 tests/test_drop_in.py tests/test_modelling.py \
		tests/test_start.py tests/test_write_back.py $(ARGS)

# A head, two workers and MLflow's servers, each in namespaces of its own. See docs/cluster.md.
cluster-test: SCRIPT = faults
cluster-load: SCRIPT = load
cluster-test cluster-load: install
	$(INSTALL) --quiet --editable '.[server]'
	$(BIN)/python -m compileall -q ae4bv_bench
	$(BIN)/python tests/cluster/$(SCRIPT).py $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo

docs: install
	$(BIN)/typer ae4bv_bench.cli.main utils docs --name ae4bv --title "Command reference" --output docs/commands.md
	$(BIN)/ae4bv leaderboard suites/results/standard.json --page docs/leaderboard.md >/dev/null
	$(BIN)/mkdocs build --strict

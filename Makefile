PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: install quickstart test lint docs

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[copt,dev,docs]'
	touch $@

quickstart: install
	$(BIN)/ae4bv run quickstart $(ARGS)

test: install
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: install
	$(BIN)/typer ae4bv_bench.cli.main utils docs --name ae4bv --title "Command reference" --output docs/commands.md
	$(BIN)/ae4bv leaderboard suites/results/standard.json --page docs/leaderboard.md >/dev/null
	$(BIN)/mkdocs build --strict

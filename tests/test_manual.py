"""The manual's commands run. Those that need a cluster, a download or hours are at least parsed."""

import json
import re
import shlex

import numpy as np
import pytest
import typer
from experiment_support import stored
from manual_support import blocks, run_page
from support import ROOT, ae4bv, family_of

from ae4bv_bench import load_model, write_mip
from ae4bv_bench.cli.main import app
from ae4bv_bench.report.kept_leaderboard import read_leaderboard
from ae4bv_bench.report.leaderboard_tables import figure


@pytest.fixture
def folder(tmp_path):
    family = family_of("unit-commitment", generators=3, hours=30)
    for seed, name in enumerate(("days/day1", "days/day2", "days/day3", "today")):
        write_mip(
            family.build(family.draw(np.random.default_rng(seed), 0.1)), tmp_path / f"{name}.mps"
        )
    return tmp_path


def test_the_page_on_series(folder):
    assert "MIP gap %" in run_page("docs/series.md", folder)
    entries = load_model(folder / "answers").history.days
    assert [entry.name for entry in entries] == ["day1", "day3"]
    assert len(stored(folder / "rolling", "series")) == 3
    # Beside the search, the solver goes first and proves such easy days.
    alone = ["--option", "shift=24", "--option", "patience=3"]
    ae4bv("series", "days", "--out", "alone", *alone, cwd=folder)
    routes = [json.loads(day)["route"] for day in stored(folder / "alone", "series").values()]
    assert ["carried" in route for route in routes] == [False, True, True]


@pytest.mark.parametrize(
    ("page", "language", "printed"),
    [
        ("docs/answers.md", "sh", "reduced cost on[0,0]"),
        ("docs/solvers.md", "sh", "solver     scip"),
        ("docs/workers.md", "sh", "status     optimal"),
        ("docs/workers.md", "python", "optimal"),
        ("README.md", "python", "optimal"),
    ],
)
def test_a_page_that_solves_one_day(folder, page, language, printed):
    assert printed in run_page(page, folder, [language])


def test_every_command_in_the_manual_is_one_that_exists():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    scripts = (text.replace("\\\n", " ") for page in pages for text in blocks(page, "sh"))
    lines = [found for text in scripts for found in re.findall(r"\bae4bv (.*?)(?:;|$)", text, re.M)]
    assert len(lines) > 20
    for line in lines:
        command, words = typer.main.get_command(app), shlex.split(line, comments=True)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        command.make_context(command.name, words)


def test_the_readmes_table_is_from_the_leaderboard_and_has_our_worst_series():
    board = read_leaderboard(ROOT / "suites/results/standard.json")
    standings = {standing.method: standing for standing in board.standings}

    def row(series):
        return [figure(standings[name].cells[series].gap) for name in ("plain", "knn-search")]

    table = re.search(r"\| Series \|.*?\n\n", (ROOT / "README.md").read_text(), re.DOTALL)[0]
    shown = [line.strip("| ").split(" | ")[1:] for line in table.strip().splitlines()[2:]]
    assert [cells for cells in shown if cells not in map(row, board.series)] == []
    assert row(standings["knn-search"].worst) in shown


def test_the_manuals_neighbourhood_takes_steps(tmp_path):
    (tmp_path / "own.py").write_text(blocks("docs/extending.md", "python")[1])
    write_mip(
        family_of("lot-sizing", items=4, weeks=8).build({"seed": 0, "perturbation": 0}),
        tmp_path / "a.mps",
    )
    arguments = ("--plugin", tmp_path / "own.py", "--method", "rens", "--option", "patience=99")
    arguments += ("--option", "neighbourhoods=[default, window]")
    done = ae4bv("solve", tmp_path / "a.mps", *arguments, "--solver", "highs", "--json")
    assert "window" in json.loads(done.stdout)["route"]

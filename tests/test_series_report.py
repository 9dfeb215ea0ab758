"""A series is compared fairly, hides no figure, and stays on this machine."""

import csv
import io
import os
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pandas as pd
import pytest
from experiment_support import mlflow_runs
from support import ae4bv, unprovable

from ae4bv_bench import Answer, write_mip
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.report.results import Results, Solve, instance_rows, read_results
from ae4bv_bench.report.timing_page import timing_page
from ae4bv_bench.solvers.base import BoundPoint, Status

POOR = """
from dataclasses import dataclass
import numpy as np
from ae4bv_bench import Method, register_method

@register_method
@dataclass(frozen=True)
class Poor(Method):
    name, starts_cold = "poor", True

    def run(self, search):
        search.complete_integers(np.zeros(search.mip.integer.sum()))
"""


class Refusing(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.send_error(403)

    do_POST = do_GET  # noqa: N815

    def log_message(self, *_):
        return


@pytest.fixture(scope="module")
def compared(tmp_path_factory):
    """Four days with a poor method, while the environment names a tracking server."""
    folder = tmp_path_factory.mktemp("compared")
    (folder / "poor.py").write_text(POOR)
    for number in range(4):
        write_mip(unprovable(number, 0.05), folder / f"days/day{number}.mps")
    command = ["series", folder / "days", "--out", folder / "out", "--solver", "highs"]
    command += ["--time-limit", 0.4, "--compare-every", 2, "--plugin", folder / "poor.py"]
    with HTTPServer(("127.0.0.1", 0), Refusing) as server, pytest.MonkeyPatch.context() as patch:
        server.requests = []
        threading.Thread(target=server.serve_forever).start()
        try:
            for name in ("MLFLOW_TRACKING_URI", "MLFLOW_REGISTRY_URI"):
                patch.setenv(name, f"http://127.0.0.1:{server.server_port}")
            done = ae4bv(*command, "--method", "poor")
            unasked = list(server.requests)
            ae4bv(*command, "--method", "poor", "--share")
        finally:
            server.shutdown()
    out = folder / "out"
    return SimpleNamespace(
        out=out, results=read_results(out / "results.parquet"), told=done.stderr,
        unasked=unasked, asked=server.requests,
    )  # fmt: skip


def test_a_series_goes_to_a_server_only_when_asked_to(compared):
    assert compared.asked and not compared.unasked


def test_the_best_answer_is_delivered_whoever_found_it(compared):
    day = compared.results.solves.query("instance == 'day3'").set_index("method").objective
    assert read_solution(compared.out / "day3.sol").objective == day.min() < day["poor"]
    assert "which did better than poor" in compared.told
    assert (
        "Learning did not help on the 2 compared days" in (compared.out / "report.html").read_text()
    )


def test_methods_are_compared_on_the_same_days_only(compared):
    own = compared.results.solves.query("method == 'poor'").gap_percent
    assert own.isna().tolist() == [True, False, True, False]
    summary = compared.results.summary.set_index("method")
    assert summary.instances.tolist() == [2, 2, 2]
    assert summary.mean_gap_percent["poor"] == pytest.approx(own.mean()) and own.mean() > 100


def test_mlflow_ranks_by_the_answers_where_the_limit_ends_the_runs(compared):
    assert "MLFLOW_TRACKING_URI" not in os.environ
    timings = {
        run.data.params["method"]: run.data
        for run in mlflow_runs(compared.out, "days")[1]
        if run.data.tags["kind"] == "timing"
    }
    assert timings["poor"].metrics["rank"] == 3 and "speedup" not in timings["rens"].metrics
    assert timings["poor"].tags["speedup"].startswith("≥ ")
    assert timings["poor"].metrics["speedup_is_lower_bound"] == 1


def test_an_export_keeps_the_sign_of_a_bound(compared):
    tables = {section.id: section for section in timing_page([compared.results]).sections}
    rows = list(csv.DictReader(io.StringIO(tables["comparison"].csv_export().text)))
    assert [row["speedup_relation"] for row in rows] == ["≥", "", ""]
    days = pd.read_csv(io.StringIO(tables["days"].csv_export().text))
    assert days.instance.tolist() == ["day0", "day1", "day2", "day3"]
    assert days.plain_objective.notna().tolist() == [False, True, False, True]


def test_a_distant_bound_is_shown_and_a_lone_answer_has_no_loss():
    answer = Answer(Status.TIME_LIMIT, "auto", "highs", 2.0, 1000.0, 600.0)
    answer.course = [BoundPoint(1, 4000, 100), BoundPoint(2, 1000, 600)]
    record = answer.as_dict() | {"maximize": False, "node": "here", "history": 0}
    rows = instance_rows("series", "day", None, [Solve("auto", record, {}, 2, 1)])
    findings = {
        "name": "shop",
        "kind": "series",
        "experiment": {"selection": {"gap_budget_percent": 0.01}},
    }
    scenario = {"label": "series", "networks": [], "tuning": None, "model": None, "schedule": None}
    scenario |= {"spent_seconds": 0.0, "no_help": []}
    results = Results.of(rows, findings | {"scenarios": [scenario]})
    (row,) = results.summary.to_dict("records")
    assert row["mean_mip_gap_percent"] == 40 and pd.isna(row["mean_gap_percent"])
    (chart,) = (own for own in timing_page([results]).sections if own.id == "bounds")
    assert [trace["y"] for trace in chart.traces] == [[4000, 1000], [100, 600]]

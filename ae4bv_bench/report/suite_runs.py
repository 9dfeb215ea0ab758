"""A suite's results as MLflow runs: one a method, and one for each of its series."""

from collections.abc import Iterator

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.report.leaderboard import Leaderboard, SeriesResult
from ae4bv_bench.report.mlflow_runs import flat, predictor_runs
from ae4bv_bench.report.results import Results
from ae4bv_bench.runtime.mlflow_sync import RunSpec
from ae4bv_bench.runtime.workdir import Workdir


def suite_runs(workdir: Workdir, results: Results) -> Iterator[RunSpec]:
    findings, board = results.findings, Leaderboard.of(results)
    yield RunSpec(
        findings["study"]["key"],
        findings["name"],
        "suite",
        flat(findings["experiment"]),
        {"timed_solves": len(results.solves), "total_seconds": float(results.solves.seconds.sum())},
        artifacts={path.name: path.read_bytes for path in (workdir.report, workdir.results)},
    )
    offline = {(own["series"], own["method"]): own for own in findings.get("offline", [])}
    for own in offline.values():
        if own["predictor"]:
            yield from predictor_runs(workdir, own["predictor"], own["series"], {})
    models = {(m["series"], m["method"]): workdir.model(m["key"]) for m in findings["models"]}
    for standing in board.standings:
        method, cells = standing.method, standing.cells
        overall = {"rank": standing.rank, "score": standing.score, "series_run": len(cells)}
        overall["worst_ratio"] = max((cell.ratio for cell in cells.values()), default=None)
        gaps = {f"gap_percent.{series}": cell.gap for series, cell in cells.items()}
        tags = {"worst_series": standing.worst or "", "not_run": ", ".join(standing.not_run)}
        yield RunSpec(
            digest(method), method, "leaderboard", {"method": method}, overall | gaps, tags=tags
        )
        for series, cell in cells.items():
            model, own = models.get((series, method)), offline.get((series, method), {})
            files = {"model.ae4bv": model.read_bytes} if model and model.exists() else {}
            yield RunSpec(
                digest(method, series),
                f"{method} · {series}",
                "timing",
                {"method": method, "series": series},
                _metrics(cell) | ({"offline_seconds": own["seconds"]} if own else {}),
                links={"leaderboard": digest(method)}
                | ({"predictor": own["predictor"]["key"]} if own.get("predictor") else {}),
                artifacts=files,
                register_as=f"{findings['name']}-{series}-{method}" if files else None,
                seconds=cell.seconds * cell.tests,
            )


def _metrics(cell: SeriesResult) -> dict[str, float]:
    return {
        "mean_gap_percent": cell.gap, "gap_ratio": cell.ratio, "primal_integral": cell.integral,
        "seconds_to_1_percent": cell.to_1_percent.seconds,
        "seconds_to_0_1_percent": cell.to_0_1_percent.seconds,
        "tests": cell.tests, "tests_within_1_percent": cell.to_1_percent.reached,
        "tests_within_0_1_percent": cell.to_0_1_percent.reached,
        "mean_seconds": cell.seconds, "learning_seconds": cell.learning_seconds,
        "wins": cell.wins, "ties": cell.ties, "losses": cell.losses,
        "gap_difference_low": cell.difference[0], "gap_difference_high": cell.difference[1],
    }  # fmt: skip

"""A run's results as MLflow runs: one parent, and a child for each thing made or measured."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from math import inf
from operator import itemgetter
from typing import Any

import pandas as pd

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.methods.base import TUNED
from ae4bv_bench.predictors.network import load_network
from ae4bv_bench.report.results import Results
from ae4bv_bench.report.summary import GROUP
from ae4bv_bench.report.table import no_formula, speedup_text
from ae4bv_bench.report.verdict import ranks
from ae4bv_bench.runtime.mlflow_sync import RunSpec
from ae4bv_bench.runtime.workdir import Workdir
from ae4bv_bench.training.trials import ranked

_DECIMALS = 6


def timing_runs(workdir: Workdir, results: Results, finished: bool) -> Iterator[RunSpec]:
    findings = results.findings
    files = {path.name: path.read_bytes for path in (workdir.report, workdir.results) if finished}
    yield RunSpec(
        findings["study"]["key"],
        findings["name"],
        "experiment",
        params=flat(findings["experiment"]),
        metrics={"timed_solves": len(results.solves), "failures": results.failures}
        if finished
        else {},
        curves=_series_curves(results) if findings.get("kind") == "series" else {},
        artifacts=files,
    )
    for scenario in findings["scenarios"]:
        yield from _learning_runs(workdir, findings, scenario, finished)
    scenarios = {scenario["label"]: scenario for scenario in findings["scenarios"]}
    budget = findings["experiment"]["selection"]["gap_budget_percent"]
    for (label, _), cell in results.summary.groupby(GROUP[:2], sort=False):
        for row in cell.assign(rank=ranks(cell, budget)).to_dict("records"):
            yield _timing_run(results, row, scenarios[label])


def _series_curves(results: Results) -> dict[str, dict[int, float]]:
    own = results.solves.dropna(subset="learning_seconds")
    names = ("objective", "seconds_to_answer", "learning_seconds", "history")
    return {name: dict(enumerate(own[name].dropna().astype(float).tolist())) for name in names}


def _learning_runs(
    workdir: Workdir, findings: dict[str, Any], scenario: dict[str, Any], finished: bool
) -> Iterator[RunSpec]:
    label, links = scenario["label"], {}
    where = {"perturbation": label}
    if collection := scenario["collection"]:
        links["data"] = collection["key"]
        yield RunSpec(
            collection["key"], f"data · {label}", "data", where, _numbers(collection),
            seconds=collection["solver_seconds"],
        )  # fmt: skip
    network_keys: dict[str, str] = {}
    for network in scenario["networks"]:
        settings, path = network["settings"], workdir.network(network["key"])
        network_keys |= {network["name"]: network["key"]} if network["in_model"] else {}
        shape = f"d={settings['latent']} N={network['history_size']}"
        shape += "" if settings["skip"] else " no skips"
        yield RunSpec(
            network["key"],
            f"network {network['name']} · {shape} · {label}",
            "network",
            where | settings,
            _numbers(network),
            {"loss": dict(enumerate(load_network(path).losses))},
            links,
            {"weights.npz": path.read_bytes},
            seconds=network["seconds"],
        )
    if tuning := scenario["tuning"]:
        network_keys[TUNED] = tuning["winner"]["key"]
        yield from _trial_runs("trial", tuning["trials"], where, links)
    for predictor in scenario.get("predictors", []):
        network_keys[predictor["name"]] = predictor["key"]
        yield from predictor_runs(workdir, predictor, label, links)
    for start, trials in groupby(scenario.get("solver_trials") or [], itemgetter("start")):
        # The solver's own defaults score 0.
        yield from _trial_runs("solver trial", [*trials], where | {"start": start or "none"}, {}, 0)
    if model := scenario["model"]:
        files = {"model.ae4bv": workdir.model(model["key"]).read_bytes}
        files |= {
            f"{_cuts_name(c)}.mps".replace("/", " "): workdir.cuts(c["key"]).read_bytes
            for c in scenario["cuts"]
        }
        files |= {workdir.report.name: workdir.report.read_bytes} if finished else {}
        yield RunSpec(
            model["key"],
            f"model · {label}",
            "model",
            where | flat(model["options"]),
            {f"validation_{k}": v for k, v in _numbers(model["expectation"] or {}).items()},
            links=links | {f"network_{name}": key for name, key in network_keys.items()},
            artifacts=files,
            register_as=None if findings["experiment"].get("model") else findings["name"],
        )
    for cuts in scenario["cuts"]:
        yield RunSpec(
            cuts["key"],
            f"{_cuts_name(cuts)} · {label}",
            "cuts",
            where | cuts["options"],
            _numbers(cuts),
            links={"model": model["key"], "network": network_keys.get(cuts["network"], "")},
            artifacts={"cuts.mps": workdir.cuts(cuts["key"]).read_bytes},
            tags={"holds_for": cuts.get("instance") or "every instance"},
        )


def _trial_runs(
    title: str,
    trials: Sequence[dict[str, Any]],
    where: dict[str, str],
    links: dict[str, str],
    score_to_beat: float = inf,
) -> Iterator[RunSpec]:
    ranks = {trial["key"]: rank for rank, trial in enumerate(ranked(trials), 1)}
    for number, trial in enumerate(trials, 1):
        rank = ranks.get(trial["key"])
        has_won = rank == 1 and trial["score"] < score_to_beat
        yield RunSpec(
            trial["key"],
            f"{title} {number} · {where['perturbation']}" + " · winner" * has_won,
            "trial",
            where | trial["config"],
            _numbers(trial) | {"rank": rank},
            {name: dict(points) for name, points in trial.get("curves", {}).items()},
            links,
            tags={"winner": str(has_won).lower()},
            seconds=trial.get("spent_seconds", 0),
        )


def _cuts_name(cuts: dict[str, Any]) -> str:
    only = f" for {cuts['instance']} only" if cuts.get("instance") else ""
    return f"cuts {cuts['method']}{only}"


def predictor_runs(
    workdir: Workdir, predictor: dict[str, Any], label: str, links: dict[str, str]
) -> Iterator[RunSpec]:
    name, scores = predictor["name"], predictor["brier_scores"]
    where = {"predictor": name, "perturbation": label}
    yield from _trial_runs(f"{name} trial", predictor["trials"], where, links)
    tuning_seconds = sum(trial.get("spent_seconds", 0) for trial in predictor["trials"])
    metrics = {"brier_score" + f"_of_{own}" * (own != name): score for own, score in scores.items()}
    yield RunSpec(
        predictor["key"], f"predictor {name} · {label}", "predictor",
        where | predictor["settings"], _numbers(predictor) | metrics,
        {"loss": dict(enumerate(predictor["losses"]))}, links,
        {"weights.npz": workdir.network(predictor["key"]).read_bytes},
        seconds=predictor["seconds"] - tuning_seconds,
    )  # fmt: skip


def _timing_run(results: Results, row: dict[str, Any], scenario: dict[str, Any]) -> RunSpec:
    where = {name: row[name] for name in GROUP}
    solves = results.solves
    own = solves[(solves[GROUP] == list(where.values())).all(axis=1)]
    table = own.drop(columns=[name for name in own.columns if name.startswith("course_")])
    cuts = {cuts["method"]: cuts["key"] for cuts in scenario["cuts"]}
    terms = {name: own[name].iloc[0] for name in ("options", "time_limit", "threads")}
    return RunSpec(
        digest(where),
        f"{row['method']} · {row['solver']} · {row['perturbation']}",
        "timing",
        where | terms,
        _numbers(row),
        links={
            "cuts": cuts.get(row["method"], ""),
            "model": (scenario["model"] or {}).get("key", ""),
        },
        artifacts={"instances.csv": lambda: _csv(table)},
        tags={
            "status": ", ".join(f"{n} {status}" for status, n in own.status.value_counts().items()),
            **{name: speedup_text(row, name) for name in ("speedup", "sooner")},
        },
        seconds=float(own.seconds.sum()),
    )


def _numbers(values: Mapping[str, Any]) -> dict[str, float]:
    """Without rounding errors, as MLflow's table would cut 6.3e-15 to what looks like 6.3."""
    numbers = {name: value for name, value in values.items() if type(value) in (int, float, bool)}
    return {name: round(value, _DECIMALS) for name, value in numbers.items()}


def flat(settings: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    dotted: dict[str, Any] = {}
    for key, value in settings.items():
        if isinstance(value, dict):
            dotted |= flat(value, f"{prefix}{key}.")
        elif value is not None:
            dotted[f"{prefix}{key}"] = value
    return dotted


def _csv(solves: pd.DataFrame) -> bytes:
    # With both characters as the line's end, a name that holds either of them is quoted.
    return str(solves.map(no_formula).to_csv(index=False, lineterminator="\r\n")).encode()

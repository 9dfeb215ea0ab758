"""Figures of what was learned: network quality, tuning, the latent space and a schedule."""

from collections.abc import Iterator
from typing import Any

import pandas as pd

from ae4bv_bench.report.figure import PALETTE, SMALLEST_GAP, Figure, Trace, axes, drawn_gap, text

Scenarios = list[dict[str, Any]]


def quality_curves(networks: pd.DataFrame) -> Iterator[Figure]:
    paper = networks[networks.name == "paper"].sort_values("history_size")
    if paper.history_size.nunique() < 2:
        return
    labels = list(networks.perturbation.unique())
    for measure, title in (("hl_percent", "HL"), ("ppo_percent", "PPO")):
        traces = [
            {
                "x": own.history_size.tolist(),
                "y": own[measure].tolist(),
                "name": text(f"{label}, {'with' if skip == 'yes' else 'without'} skips"),
                "mode": "lines+markers",
                "line": {
                    "color": _nth(labels.index(label)),
                    "dash": "solid" if skip == "yes" else "dash",
                },
                "meta": {"perturbation": label},
            }
            for (label, skip), own in paper.groupby(["perturbation", "skip"], sort=False)
        ]
        caption = "The paper's network on the test optima, with and without skip connections."
        layout = axes("History (optima)", f"{title} (%)")
        yield Figure(title.lower(), f"{title} by history size", caption, traces, layout)


def tuning_trials(scenarios: Scenarios) -> Figure:
    traces = []
    for scenario in scenarios:
        if tuning := scenario["tuning"]:
            scored = [trial for trial in tuning["trials"] if "score" in trial]
            complete = [t for t in scored if t["instances"] == tuning["winner"]["instances"]]
            groups = [
                (
                    "stopped early",
                    [t for t in scored if t not in complete],
                    "markers",
                    "circle-open",
                    8,
                ),
                ("complete", complete, "markers", "circle", 9),
                ("front", _front(complete), "lines", "circle", 1),
                ("winner", [tuning["winner"]], "markers", "star", 18),
            ]
            for name, trials, mode, symbol, size in groups:
                shade = PALETTE[1] if name == "winner" else PALETTE[0]
                traces.append(
                    {
                        "x": [drawn_gap(trial["mean_gap_percent"]) for trial in trials],
                        "y": [trial["mean_seconds"] for trial in trials],
                        "text": [
                            "<br>".join(text(f"{k}: {v}") for k, v in t["config"].items())
                            for t in trials
                        ],
                        "name": name,
                        "mode": mode,
                        "line": {"color": shade, "shape": "hv", "width": 1},
                        "marker": {"color": shade, "symbol": symbol, "size": size},
                        "meta": _view(scenario),
                    }
                )
    caption = (
        "Each trial on the validation instances that it reached. The winner is the fastest "
        "complete trial within the loss budget or, for a search, the soonest to a good answer. "
        f"Losses below {SMALLEST_GAP:g}% are drawn there."
    )
    return Figure(
        "tuning", "Tuning trials", caption, traces, axes("Mean loss (%)", "Mean time (s)", "xy")
    )


def _front(trials: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The trials that no other beats in both time and gap."""
    front: list[dict[str, Any]] = []
    for trial in sorted(
        trials, key=lambda t: (drawn_gap(t["mean_gap_percent"]), t["mean_seconds"])
    ):
        if not front or trial["mean_seconds"] < front[-1]["mean_seconds"]:
            front.append(trial)
    return front


def latent_space(scenarios: Scenarios) -> Figure:
    traces = []
    for scenario in scenarios:
        if latent := scenario["model"] and scenario["model"]["latent"]:
            x, y = zip(*latent["points"], strict=True)
            scale = {"colorscale": "Viridis", "colorbar": {"title": {"text": "Binaries at 1"}}}
            marker = {"color": latent["ones"], "size": 6, "opacity": 0.8} | scale
            meta = _view(scenario) | {"view": f"{scenario['label']} · network {latent['network']}"}
            traces.append(
                {
                    "x": x,
                    "y": y,
                    "mode": "markers",
                    "marker": marker,
                    "showlegend": False,
                    "meta": meta,
                }
            )
    caption = "The code of each past optimum, along the codes' two principal axes."
    layout = axes("First axis (latent units)", "Second axis (latent units)")
    return Figure("latent", "The latent space", caption, traces, layout)


def gantt_chart(scenarios: Scenarios) -> Figure:
    traces: list[Trace] = []
    for scenario in scenarios:
        schedule = scenario["schedule"]
        if not schedule or not schedule["bars"]:
            continue
        view = f"{scenario['label']} · {schedule['instance']} by {schedule['method']}"
        groups = pd.DataFrame(schedule["bars"]).groupby("operation", sort=False)
        for number, (operation, own) in enumerate(groups):
            traces.append(
                {
                    "type": "bar",
                    "orientation": "h",
                    "y": own.unit.map(text).tolist(),
                    "base": own.start.round(3).tolist(),
                    "x": (own.finish - own.start).round(3).tolist(),
                    "text": own.batch.map("{:.0f}".format).tolist(),
                    "insidetextanchor": "middle",
                    "name": text(operation),
                    "marker": {"color": _nth(number), "line": {"color": "white", "width": 1}},
                    "meta": _view(scenario) | {"view": view},
                }
            )
    layout = axes("Time (h)", "Unit", barmode="overlay")
    layout["yaxis"] |= {"autorange": "reversed", "type": "category"}
    return Figure(
        "schedule", "A schedule", "Each bar is a batch, labelled with its size.", traces, layout
    )


def _view(scenario: dict[str, Any]) -> dict[str, str]:
    return {"perturbation": scenario["label"], "view": scenario["label"]}


def _nth(number: int) -> str:
    return PALETTE[number % len(PALETTE)]

"""How the time and memory of learning from files grow with the history and the binaries."""

import multiprocessing
import tempfile
from dataclasses import replace
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np

from ae4bv_bench.api import solve
from ae4bv_bench.bench.measurements.memory import peak_megabytes
from ae4bv_bench.daily.own_files import read_instances
from ae4bv_bench.history.model_file import save_model
from ae4bv_bench.mip.builder import MipBuilder
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.writers import mps_text
from ae4bv_bench.predictors.autoencoder_training import train_network
from ae4bv_bench.predictors.network_settings import NetworkSettings
from ae4bv_bench.predictors.tree import TreeVote
from ae4bv_bench.predictors.updating import assemble_model
from ae4bv_bench.training.collected import gather

_CHOICES = 5
# `fit` caps its training steps. A fixed number of epochs shows how the work itself grows.
_NETWORK = NetworkSettings(latent=6, epochs=10)
_SOLVE_SECONDS = 5


def measure_scaling(instances: int, binaries: int) -> dict[str, Any]:
    """In a fresh process, so that its peak memory is this size's own."""
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (instances, binaries))


def _measure(instances: int, binaries: int) -> dict[str, Any]:
    base = _cheapest_of_each_group(binaries)
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        for seed in range(instances):
            _write_solved(_perturbed(base, seed), folder / str(seed))
        marks = [perf_counter()]
        history = gather(read_instances(folder, folder))
        marks.append(perf_counter())
        network = train_network(history.vectors, _NETWORK)
        marks.append(perf_counter())
        model = assemble_model(history, {"tight": network}, TreeVote())
        save_model(model, folder)
        marks.append(perf_counter())
    figures = {"instances": instances, "binaries": binaries}
    steps = dict(zip(("read s", "10 epochs s", "model s"), np.diff(marks).round(1), strict=True))
    memory = {"peak MB": round(peak_megabytes())}
    new = _perturbed(base, instances)
    plain = solve(new, solver="highs")
    cut = solve(new, model, "ae4bv", "highs", time_limit=_SOLVE_SECONDS, options={"starts": 0})
    added = (cut.size.nonzeros or 0) - base.matrix.nnz if cut.size else 0
    solves = {"plain s": round(plain.seconds, 3), "with cuts s": round(cut.seconds, 3)}
    return figures | steps | memory | {"cut nonzeros": added} | solves | {"fell back": cut.fallback}


def _cheapest_of_each_group(binaries: int) -> Mip:
    """A family whose optima are known without solving, so that any size can be had."""
    builder, random = MipBuilder("groups"), np.random.default_rng(0)
    for group in range(binaries // _CHOICES):
        options = [builder.binary(f"x{group}_{k}", random.uniform(1, 2)) for k in range(_CHOICES)]
        builder.row(f"one{group}", [(column, 1.0) for column in options], 1, 1)
    return builder.build()


def _perturbed(base: Mip, seed: int) -> Mip:
    factors = np.random.default_rng([1, seed]).uniform(0.9, 1.1, len(base.objective))
    return replace(base, objective=(base.objective * factors).round(5))


def _write_solved(mip: Mip, stem: Path) -> None:
    costs = mip.objective.reshape(-1, _CHOICES)
    chosen = _CHOICES * np.arange(len(costs)) + costs.argmin(axis=1)
    stem.with_suffix(".mps").write_text(mps_text(mip))
    stem.with_suffix(".sol").write_text("".join(f"{mip.column_names[j]} 1\n" for j in chosen))

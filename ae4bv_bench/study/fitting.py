"""`fit`: from a user's files to a validated model, within a time budget."""

import tempfile
from dataclasses import replace
from math import ceil
from pathlib import Path
from time import monotonic

from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.cuts import agreement
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model, assemble_model
from ae4bv_bench.learning.network import Network
from ae4bv_bench.learning.network_settings import PAPER_NETWORK, NetworkSettings
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.solvers import get_solver, usable_solver
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.study.own_files import OwnFiles, solutions_alone
from ae4bv_bench.study.progress import progress, say
from ae4bv_bench.study.selection import CONTENDERS, Selection
from ae4bv_bench.study.validation import LocalEvaluator
from ae4bv_bench.tracking.workdir import Workdir

NETWORKS = {PAPER: PAPER_NETWORK, "d3": NetworkSettings(latent=3), "d6": NetworkSettings(latent=6)}
_LEAST_TO_VALIDATE = 8
_MOST_VALIDATION = 100
_PLAIN_INSTANCES = 10
_TRAINING_STEPS, _MOST_EPOCHS = 4000, 500
_TRAINING_SHARE_OF_TIME = 0.3
# The rest of the budget is for the last solve to end and for the model to be written.
_USABLE_SHARE_OF_TIME = 0.9


def fit(
    solutions: Path | str | None = None,
    instances: Path | str | None = None,
    *,
    solver: str | None = None,
    time_budget: float = 600,
    gap_budget_percent: float = 0.01,
    time_limit: float = 600,
    seed: int = 0,
    workdir: Path | str | None = None,
    address: str | None = None,
) -> Model:
    """Learn from folders whose files pair by name.

    Instances without a proved solution are solved on Ray first, within `time_limit` each and
    outside `time_budget`. With a `workdir`, those solves are kept for the next call.
    """
    deadline = monotonic() + _USABLE_SHARE_OF_TIME * time_budget
    if instances is None:
        if solutions is None:
            raise InputError("give a folder of solutions, of instances, or both")
        history = solutions_alone(Path(solutions))
        _describe(history)
        return assemble_model(history, train_networks(history, seed, deadline - monotonic()))
    if solver:
        get_solver(solver)
    files, limits = OwnFiles(), Limits(time_limit, seed=seed)
    files.read(Path(instances), None if solutions is None else Path(solutions), seed)
    solver = solver or _default_solver(files)
    if files.unsolved:
        paused = monotonic()
        with tempfile.TemporaryDirectory() as scratch:
            files.solve_rest(Workdir(workdir or scratch), solver, limits, address)
        deadline += monotonic() - paused
    whole = files.collector.history()
    _describe(whole)
    count = len(files.solved)
    held_out = min(count // 4, _MOST_VALIDATION) if count >= _LEAST_TO_VALIDATE else 0
    history = files.collector.history(count - held_out)
    networks = train_networks(history, seed, _TRAINING_SHARE_OF_TIME * (deadline - monotonic()))
    model = assemble_model(history, networks)
    if not held_out:
        return model
    seconds = max(deadline - monotonic(), 0.25 * time_budget)
    say(f"Timing methods with {solver} on {held_out} held-out instances, for up to {seconds:.0f} s")
    evaluate = LocalEvaluator(files.solved[-held_out:], model, solver, limits)
    selection = Selection(
        model, evaluate, held_out, gap_budget_percent, time_limit, _PLAIN_INSTANCES, seconds
    )
    tuned = selection.tuned_model(CONTENDERS, {})
    # The held-out optima have served, and now join the history.
    return replace(
        assemble_model(whole, networks),
        options=tuned.options,
        expectation=tuned.expectation,
        learning_seconds=tuned.learning_seconds,
    )


def verdict(model: Model) -> str:
    """What to expect of the model, in words."""
    if model.expectation:
        return str(model.expectation)
    if model.history.space is None:
        reason = "Without instances nothing can be timed; add --instances"
    else:
        reason = f"Validation needs {_LEAST_TO_VALIDATE} solved instances or more; add some"
    return f"Speed-up and gap are unknown. {reason} to learn what to expect."


def train_networks(history: History, seed: int, seconds: float) -> dict[str, Network]:
    """A fixed number of steps, so that training takes no longer for a longer history."""
    from ae4bv_bench.learning.training import train_network

    networks = {}
    with progress("train", len(NETWORKS)) as advance:
        for name, settings in NETWORKS.items():
            batches = ceil(len(history.vectors) / settings.batch_size)
            epochs = min(ceil(_TRAINING_STEPS / batches), _MOST_EPOCHS)
            sized = settings.model_copy(update={"epochs": epochs})
            networks[name] = train_network(
                history.vectors, sized, seed, seconds=seconds / len(NETWORKS)
            )
            advance()
    return networks


def _default_solver(files: OwnFiles) -> str:
    solver = usable_solver((files.solved + files.unsolved)[0].load())
    if solver.note:
        say(solver.note)
    return solver.name


def _describe(history: History) -> None:
    count, bits = history.vectors.shape
    free = bits - int(agreement(history.vectors).fixed.sum())
    distinct = len({vector.tobytes() for vector in history.vectors})
    say(f"{count} optima, {distinct} of them distinct; {free} of {bits} binaries vary.")
    if history.space:
        say(f"{len(history.space.varying)} numbers vary among the instances.")
    if not free:
        say("With one distinct optimum there are no cuts to learn: the methods just reuse it.")

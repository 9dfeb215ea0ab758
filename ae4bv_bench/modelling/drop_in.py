"""What the solvers for Pyomo, PuLP and CVXPY share: a series, its settings and its log."""

import tempfile
import threading
from collections.abc import Iterator, Mapping, Sequence, Set
from contextlib import contextmanager
from inspect import signature
from pathlib import Path
from typing import Any, TextIO

from ae4bv_bench import api
from ae4bv_bench.adapters.base import Adapted
from ae4bv_bench.daily.series import Series
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers import get_solver, usable_solver
from ae4bv_bench.solvers.base import PROOF_GAP, Params, is_proved
from ae4bv_bench.solvers.parameters import split_limits

DEFAULT_MODEL_FILE = "model.ae4bv"
# The arguments of `Series.solve`. To a drop-in, `options` are the solver's own parameters.
SETTINGS = {
    "learn",
    "name",
    "deadline",
    "compare_every",
    "method_options",
    *signature(api.solve).parameters,
}
SETTINGS -= {"instance", "model", "options"}
_FOR_TRAINING = ("time_limit", "gap", "threads", "seed", "params")
_ECHO_SECONDS = 0.1


class DropIn:
    """`settings` are arguments of `Series.solve`. One that is None counts as not given."""

    def __init__(self, model_file: Path | str, **settings: Any) -> None:
        self._settings = _given(settings)
        if unknown := sorted(settings.keys() - SETTINGS):
            raise InputError(unknown_name("argument", unknown[0], SETTINGS))
        shared = {name: own for name, own in self._settings.items() if name in _FOR_TRAINING}
        self.series = Series(model_file, **shared)
        # Of the last solve, and whether that met the gap that was asked for.
        self.answer: Answer | None = None
        self.is_converged = False

    def run(
        self, adapted: Adapted, params: Params, echo: Sequence[TextIO], **settings: Any
    ) -> Answer:
        """`params` are the solver's own. The log and the notes go to the streams in `echo`."""
        mip, settings = adapted.mip, self._settings | _given(settings)
        settings["duals"] = settings.get("duals") or mip.is_linear
        settings["options"] = settings.pop("method_options", None)
        params = {**settings.get("params", {}), **params}
        absolute_gap = settings.pop("absolute_gap", 0.0)
        if params or absolute_gap:
            fitted_with = model.solver if (model := self.series.model) else None
            solver = get_solver(settings.get("solver") or usable_solver(mip, fitted_with).name)
            limits, params = split_limits(solver, params, least=0)
            params |= {solver.absolute_gap_param: absolute_gap} if absolute_gap else {}
            settings |= limits  # A limit holds for the whole solve, not for each sub-MIP.
        settings["params"] = params
        settings["threads"] = settings.get("threads") or None  # To a solver, 0 leaves the choice.
        self.answer = None
        with _echoed(settings.pop("log", None), echo) as log:
            answer = self.answer = self.series.solve(adapted, log=log, **settings)
        for stream in echo:
            stream.writelines(f"{note}\n" for note in answer.notes)
        # The allowance for a stable plan comes on top of the gap of the best one.
        allowed = (settings.get("stable_percent") or 0) / 100
        gap = (max(settings.get("gap", 0), PROOF_GAP) + allowed) / max(1 - allowed, PROOF_GAP)
        self.is_converged = is_proved(answer.objective, answer.bound, gap) or (
            answer.objective is not None
            and answer.bound is not None
            and abs(answer.objective - answer.bound) <= absolute_gap
        )
        return answer


def take_settings(arguments: dict[str, Any], names: Set[str] = SETTINGS) -> dict[str, Any]:
    """Takes those of `Series.solve` out of a library's arguments."""
    return {name: arguments.pop(name) for name in arguments.keys() & names}


def parameter_pairs(options: Sequence[Any] | Mapping[str, Any]) -> dict[str, Any]:
    """The libraries give options as `name=value`, `name value` or pairs."""
    if isinstance(options, Mapping):
        return dict(options)
    try:
        return dict(
            own.replace("=", " ", 1).split(maxsplit=1) if isinstance(own, str) else own
            for own in options
        )
    except (TypeError, ValueError):
        raise InputError(f"options: expected 'name=value' or pairs, not {options!r}") from None


def _given(settings: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in settings.items() if value is not None}


@contextmanager
def _echoed(log: Path | str | None, streams: Sequence[TextIO]) -> Iterator[Path | str | None]:
    """Yields the file for the log. Workers write to it, so it is followed as it grows."""
    if not streams:
        yield log
        return
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(log or Path(scratch, "solver.log"))
        path.parent.mkdir(parents=True, exist_ok=True)
        with path.open("a+", encoding="utf-8", errors="replace") as file:
            done = threading.Event()

            def follow() -> None:
                is_last = False
                while not is_last:
                    is_last, text = done.wait(_ECHO_SECONDS), file.read()
                    for stream in streams:
                        print(text, end="", file=stream, flush=True)

            (follower := threading.Thread(target=follow, daemon=True)).start()
            try:
                yield path
            finally:
                done.set()
                follower.join()

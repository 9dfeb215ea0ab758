"""Solve or tighten one instance. Imports neither torch, Ray nor MLflow."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from pathlib import Path
from typing import cast

from ae4bv_bench.errors import InputError
from ae4bv_bench.learning.fingerprint import OtherFamilyError
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.model_file import load_model
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.base import Method, Tightening
from ae4bv_bench.methods.registry import check_options, make_method
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.methods.search import Search
from ae4bv_bench.mip.files import read_mip
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers import DefaultSolver, get_solver
from ae4bv_bench.solvers.base import PROOF_GAP, Limits

_TIGHTEN_STARTS = 40
_TIGHTEN_SECONDS = 60


class OutsideHistoryWarning(UserWarning):
    """The instance is unlike the past ones, so the cuts may lose much."""


def solve(
    instance: Mip | Path | str,
    model: Model | Path | str | None = None,
    method: str | None = None,
    solver: str | None = None,
    *,
    time_limit: float = inf,
    threads: int = 1,
    gap: float = PROOF_GAP,
    seed: int = 0,
    prove: bool = False,
    options: Options | None = None,
) -> Answer:
    """By default the method is `auto` with a model and `plain` without.

    The default solver is Gurobi where its licence accepts the problem, and otherwise SCIP.
    With `prove`, the answer starts a solve of the original problem.
    """
    if not (time_limit >= 0 and gap >= 0 and threads >= 1 and 0 <= seed < 2**31):
        raise InputError(
            "time limit, gap and seed cannot be negative, and threads must be 1 or more"
        )
    loaded = None if model is None else _model(model)
    chosen = _method(method or ("auto" if loaded else "plain"), loaded, options)
    mip, back_end = _mip(instance), get_solver(solver) if solver else DefaultSolver()
    with _same_family(instance, model):
        answer = run_method(
            mip, chosen, loaded, back_end, Limits(time_limit, gap, threads, seed), prove
        )
    if isinstance(back_end, DefaultSolver) and back_end.note:
        answer.notes.insert(0, back_end.note)
    return answer


def tighten(
    instance: Mip | Path | str,
    model: Model | Path | str,
    method: str | None = None,
    *,
    options: Options | None = None,
) -> Mip:
    """The instance with binaries fixed and cuts added, for any solver.

    By default the method is `ae4bv-local`, or `ae4bv` for a model from solutions alone. Past
    optima are replayed first and the best stays feasible, as nothing here can fall back. Only
    `trust-region` and `ae4bv-paper` may cut it off.
    """
    loaded, mip = _model(model), _mip(instance)
    name = method or ("ae4bv-local" if loaded.history.space else "ae4bv")
    if not isinstance(make_method(name), Tightening):
        raise InputError(f"the method {name} adds no cuts; choose one such as ae4bv or knn-fix")
    starts = max(loaded.options.get(name, {}).get("starts", 0), _TIGHTEN_STARTS)
    chosen = cast(Tightening, _method(name, loaded, {"starts": starts} | (options or {})))
    with _same_family(instance, model):
        search = Search(mip, loaded, get_solver("highs"), Limits(_TIGHTEN_SECONDS))
    restriction = chosen.prepare(search)
    doubt = search.case.outside
    if chosen.starts and search.point is None:
        doubt = "no past optimum that was tried is feasible for it"
    if doubt:
        message = (
            f"{mip.name} lies outside what the history covers, so the cuts may lose much: {doubt}"
        )
        warnings.warn(message, OutsideHistoryWarning, stacklevel=2)
    return restriction.apply(mip, search.case.columns)


def _mip(instance: Mip | Path | str) -> Mip:
    return instance if isinstance(instance, Mip) else read_mip(instance)


def _model(model: Model | Path | str) -> Model:
    return model if isinstance(model, Model) else load_model(model)


def _method(name: str, model: Model | None, options: Options | None) -> Method:
    if options:
        check_options(name, options)
    return make_method(name, model, options)


@contextmanager
def _same_family(instance: Mip | Path | str, model: Model | Path | str | None) -> Iterator[None]:
    try:
        yield
    except OtherFamilyError as error:
        source = instance.name if isinstance(instance, Mip) else instance
        which = "the model" if isinstance(model, Model) else f"the model {model}"
        raise InputError(f"{source}: is of another family than {which}: {error}") from None

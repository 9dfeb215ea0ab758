"""Solve or tighten one instance. Imports neither torch, Ray nor MLflow."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from math import inf
from pathlib import Path
from typing import Any, cast

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.cores import usable_cores
from ae4bv_bench._plumbing.interrupts import Interrupted
from ae4bv_bench.adapters import adapt
from ae4bv_bench.adapters.base import Adapted
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.family_check import SHIFTING_LABELS, has_shifting_labels
from ae4bv_bench.history.fingerprint import OtherFamilyError
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.history.model_file import load_model
from ae4bv_bench.methods.auto import Auto, with_route_options
from ae4bv_bench.methods.base import Method, Tightening
from ae4bv_bench.methods.likeness import check_family, why_unlike
from ae4bv_bench.methods.registry import check_options, make_method, options_for
from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.methods.searches import Ae4bvSearch, KnnSearch
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.mip.spelling import respelled
from ae4bv_bench.search.answer import Answer, changes_of
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.incumbent import OnAnswer
from ae4bv_bench.search.members import LocalWorkers, WorkerGroup
from ae4bv_bench.search.rolling import last_plan
from ae4bv_bench.solvers import DefaultSolver, check_params, get_solver, usable_solver
from ae4bv_bench.solvers.base import PROOF_GAP, Limits, Params
from ae4bv_bench.solvers.parameters import split_limits

_TIGHTEN_STARTS = 40
_TIGHTEN_SECONDS = 60


class OutsideHistoryWarning(UserWarning):
    """The instance is unlike the past ones, so the cuts may lose much."""


def solve(
    instance: Mip | Path | str | Any,
    model: Model | Path | str | None = None,
    method: str | None = None,
    solver: str | None = None,
    *,
    time_limit: float = inf,
    threads: int | None = None,
    gap: float = PROOF_GAP,
    seed: int = 0,
    prove: bool = False,
    options: Options | None = None,
    params: Params | None = None,
    on_answer: OnAnswer | None = None,
    duals: bool = False,
    workers: int | WorkerGroup | None = None,
    log: Path | str | None = None,
    start: Mapping[str, float] | Path | str | None = None,
    warmstart: bool = False,
    stable_percent: float | None = None,
    gap_budget_percent: float | None = None,
) -> Answer:
    """Solve one instance, with or without what a model has learned.

    Args:
        instance: An MPS or LP file, a `Mip`, or a model of Pyomo, PuLP, linopy, gurobipy,
            PySCIPOpt or highspy, into which the answer is also written.
        model: A model from `fit`, or its file.
        method: By default `auto` with a model, and `plain` without.
        solver: `gurobi`, `scip`, `highs` or `copt`. By default the one that the model was
            fitted with, or else Gurobi. SCIP stands in where its licence refuses the problem.
        time_limit: Seconds for all steps together.
        threads: The cores to use. By default `workers`, or else all that this process may use.
        gap: The relative gap at which the solver stops.
        seed: For the solver and the search.
        prove: Go on from the answer to a proof for the original problem.
        options: The method's options, on top of the model's. `auto` hands them to its routes.
        params: The solver's own parameters, on top of those that the model was fitted with.
        on_answer: Called with the seconds so far and the objective, for each better answer.
        duals: Also give the duals and reduced costs of the LP with the integers fixed.
        workers: How many processes a search runs side by side, or what `ray_workers` gives. By
            default one for each thread, but at most two for Gurobi and COPT.
        log: A file to which the solver's own log is added. Sub-MIPs are left out of it.
        start: Values by name, or a solution file, to begin from. They may be partial or infeasible.
        warmstart: Begin from the values that a live model holds, where `start` gives none.
        stable_percent: Among the plans within this much of the best one found, give the one that
            changes the fewest integers of the previous plan. That is the start, or else the last
            answer in the history.
        gap_budget_percent: Stop once the model's past days say that more time is unlikely to gain
            this much. `Series` adds those days to a model.

    Raises:
        Interrupted: On Ctrl-C. It is a `KeyboardInterrupt` whose `answer` is the best so far.
    """
    group = LocalWorkers(workers) if isinstance(workers, int) else workers
    given = [cores for cores in (threads, group.size if group else None) if cores is not None]
    if not (time_limit >= 0 and gap >= 0 and min(given, default=1) >= 1 and 0 <= seed < 2**31):
        raise InputError(
            "time limit, gap and seed cannot be negative, and threads and workers must be 1 or more"
        )
    for name, percent in {
        "a stable plan": stable_percent,
        "a gap budget": gap_budget_percent,
    }.items():
        if percent is not None and not 0 <= percent < inf:
            raise InputError(f"the percentage for {name} must be a number of 0 or more")
    if prove and gap_budget_percent is not None:
        raise InputError("a gap budget stops before the proof; ask for only one of the two")
    loaded = None if model is None else _model(model)
    chosen, loaded, notes = _configured(method or ("auto" if loaded else "plain"), loaded, options)
    adapted = adapt(instance)
    mip = adapted.mip
    if loaded and needs_no_names(chosen, loaded) and why_unlike(mip, loaded):
        loaded = loaded.without_names()
    back_end = (
        get_solver(solver) if solver else usable_solver(mip, loaded.solver if loaded else None)
    )
    kept = loaded.options.get("params", {}).get(back_end.name, {}) if loaded else {}
    params = {**kept, **(params or {})}
    # Whoever limits the solver's threads means the whole solve. Less than one is no limit.
    asked = given or [split_limits(back_end, params)[0].get("threads", 0)]
    cores = max(*asked, 0) or usable_cores()
    group = group or LocalWorkers.for_cores(cores, mip, back_end)
    limits = Limits(
        time_limit, gap, cores, seed, params,
        log=_log_file(log) if log else None, workers=group.size,
    )  # fmt: skip
    check_params(back_end.name, limits.params)
    held = np.array(adapted.held or [None] * len(mip.column_names), float)
    first = _start(mip, start, held if warmstart else np.nan * held)
    previous = _previous_plan(mip, first, loaded, options)
    space = loaded and loaded.history.space
    if space and has_shifting_labels(mip.column_names, space.layout.column_names):
        notes.append(f"warning: {adapted.source}: {SHIFTING_LABELS}")

    def handed_back(answer: Answer) -> Answer:
        if isinstance(back_end, DefaultSolver) and back_end.note:
            answer.notes.insert(0, back_end.note)
        answer.notes += notes
        answer.experience = replace(answer.experience, previous=previous, allowance=stable_percent)
        answer.changes = changes_of(mip, answer)
        adapted.write_back(None if answer.values is None else [*answer.values.values()], answer)
        return answer

    try:
        with _same_family(adapted, loaded, model):
            answer = run_method(
                mip,
                chosen,
                loaded,
                back_end,
                limits,
                prove,
                on_answer,
                first,
                duals=duals,
                workers=group,
                held=held,
                previous=previous,
                stable_percent=stable_percent,
                explains=True,
                gap_budget_percent=gap_budget_percent,
            )
    except Interrupted as interrupt:
        if interrupt.answer:
            handed_back(interrupt.answer)
        raise
    return handed_back(answer)


def tighten(
    instance: Mip | Path | str | Any,
    model: Model | Path | str,
    method: str | None = None,
    *,
    options: Options | None = None,
) -> Mip:
    """The instance with binaries fixed and cuts added, for any solver.

    Past optima are replayed first and the best stays feasible, as nothing here can fall back.
    Only `trust-region` and `ae4bv-paper` may cut it off.

    Args:
        instance: As for `solve`.
        model: A model from `fit`, or its file.
        method: By default `ae4bv-local`, or `ae4bv` for a model from solutions alone.
        options: The method's options, on top of the model's.
    """
    loaded, adapted = _model(model), adapt(instance)
    mip = adapted.mip
    name = method or ("ae4bv-local" if loaded.history.space else "ae4bv")
    if not isinstance(make_method(name), Tightening):
        raise InputError(f"the method {name} adds no cuts; choose one such as ae4bv or knn-fix")
    starts = max(loaded.options.get(name, {}).get("starts", 0), _TIGHTEN_STARTS)
    chosen = cast(Tightening, _method(name, loaded, {"starts": starts} | (options or {})))
    with _same_family(adapted, loaded, model):
        solver = get_solver("scip" if mip.special else "highs")
        search = Search(mip, loaded, solver, Limits(_TIGHTEN_SECONDS))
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


def needs_no_names(method: Method | type[Method], model: Model) -> bool:
    """Whether the model holds a predictor for it, which reads any instance."""
    kind = method.trained_predictor()
    return kind is not None and kind.name in model.predictors


def _start(mip: Mip, start: Mapping[str, float] | Path | str | None, held: Floats) -> Floats | None:
    """Names that today's instance lacks are passed over, as variables may come and go."""
    given = (
        start if start is None or isinstance(start, Mapping) else read_solution(start, mip).values
    )
    pairs = respelled(given or {}, mip.column_names).items()
    known = {mip.column_index[name]: value for name, value in pairs if name in mip.column_index}
    if given and not known:
        raise InputError(
            f"the start names none of the instance's variables, such as '{mip.column_names[0]}'; "
            f"its first is '{next(iter(given))}'"
        )
    point = held.copy()
    try:
        point[list(known)] = list(known.values())
    except (TypeError, ValueError) as error:
        raise InputError(f"the start has a value that is no number: {error}") from None
    point[np.isinf(point)] = np.nan
    return None if np.isnan(point).all() else point


def _previous_plan(
    mip: Mip, start: Floats | None, model: Model | None, options: Options | None
) -> Floats | None:
    if start is None and model:
        given = (options or {}, *model.options.values())
        shift, period = (
            next((own[name] for own in given if name in own), getattr(KnnSearch, name))
            for name in ("shift", "period")
        )
        start = last_plan(model.history, model.history.aligned(mip), shift, period)
    return None if start is None or np.isnan(start[mip.integer]).all() else start.round()


def _log_file(log: Path | str) -> Path:
    path = Path(log).absolute()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.open("a").close()
    except OSError as error:
        raise InputError(f"{log}: cannot be written: {error.strerror}") from None
    return path


def _model(model: Model | Path | str) -> Model:
    return model if isinstance(model, Model) else load_model(model)


def _configured(
    name: str, model: Model | None, options: Options | None
) -> tuple[Method, Model | None, list[str]]:
    """The method, the model with the options of `auto`'s routes in it, and notes on those."""
    if not (name == Auto.name and model and options):
        return _method(name, model, options), model, []
    method = _method(name, model, options_for(name, options))
    model, unused = with_route_options(model, options)
    check_options(Ae4bvSearch.name, {option: options[option] for option in unused})
    notes = [
        f"The option {option} is the search's, which auto does not run here." for option in unused
    ]
    return method, model, notes


def _method(name: str, model: Model | None, options: Options | None) -> Method:
    if options:
        check_options(name, options)
    return make_method(name, model, options)


@contextmanager
def _same_family(
    adapted: Adapted, loaded: Model | None, model: Model | Path | str | None
) -> Iterator[None]:
    try:
        if loaded:
            check_family(loaded.history.aligned(adapted.mip), loaded.history)
        yield
    except OtherFamilyError as error:
        which = "the model" if isinstance(model, Model) else f"the model {model}"
        raise InputError(f"{adapted.source}: is of another family than {which}: {error}") from None

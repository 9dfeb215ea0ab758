"""Run one method on one instance, from the loaded instance to the checked answer."""

from dataclasses import replace

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.deadline import DeadlineReached, enforced, seconds_left
from ae4bv_bench._plumbing.interrupts import Interrupted, signal_of
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.methods.stable import SHARE_FOR_BEST, stabilise
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.search.answer import Answer, StopReason
from ae4bv_bench.search.conflict import Conflict
from ae4bv_bench.search.gap_budget import GapBudget
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.incumbent import OnAnswer
from ae4bv_bench.search.members import WorkerGroup
from ae4bv_bench.search.start import begin_from, keep_if_feasible
from ae4bv_bench.solvers.base import Limits, Solver, Status
from ae4bv_bench.solvers.relaxation import relax
from ae4bv_bench.solvers.unbounded import can_hide_a_ray, has_ray

_LEAST_LP_SECONDS = 10
_RAY_SHARE = 0.25
# A conflict may take this many times the seconds of the verdict, counted as at least one.
_CONFLICT_FACTOR = 30
# Kept back from a deadline, for the solver to stop and for the answer to be written.
_CLOSING_SECONDS, _CLOSING_SECONDS_A_COLUMN = 0.1, 2e-6


def run_method(
    mip: Mip,
    method: Method,
    model: Model | None,
    solver: Solver,
    limits: Limits,
    prove: bool = False,
    on_answer: OnAnswer | None = None,
    start: Floats | None = None,
    teach: bool = False,
    duals: bool = False,
    workers: WorkerGroup | None = None,
    keeps_sample: bool = False,
    held: Floats | None = None,
    previous: Floats | None = None,
    stable_percent: float | None = None,
    explains: bool = False,
    gap_budget_percent: float | None = None,
) -> Answer:
    """With `teach`, the answer's experience is complete.

    `start` is where the method begins, with NaN for what is not known. `held` is a plan that the
    answer will overwrite, and so must not be worse than. `stable_percent` keeps near
    `previous`. With `explains`, an infeasible problem gets its conflict.

    Ctrl-C raises `Interrupted`, with the best answer so far.
    """
    left = seconds_left() - _CLOSING_SECONDS - _CLOSING_SECONDS_A_COLUMN * len(mip.column_names)
    limits = replace(limits, time_limit=min(limits.time_limit, max(left, 0.0)))
    search = Search(mip, model, solver, limits, on_answer)
    search.is_proving, search.workers = prove, workers or search.workers
    if keeps_sample:
        search.keep_trail()
    fallback, priced, conflict = False, None, None
    if previous is not None and stable_percent is not None:
        search.limits = replace(limits, time_limit=SHARE_FOR_BEST * limits.time_limit)
    budget, curve = GapBudget(search, method.name, gap_budget_percent), None
    try:
        with enforced():
            try:
                if start is not None:
                    begin_from(search, start)
                with budget.enforced():
                    fallback = _run(search, method)
                curve = budget.curve()
            finally:
                if held is not None and keep_if_feasible(search, held):
                    search.notes.append(
                        "Nothing better was found than the plan that the model held."
                    )
            search.limits = limits
            if previous is not None and stable_percent is not None:
                stabilise(search, previous, stable_percent)
            priced = search.price() if duals else None
            if explains and search.status is Status.INFEASIBLE:
                seconds = min(search.remaining, _CONFLICT_FACTOR * max(search.seconds, 1))
                conflict = Conflict(mip, search.solver, replace(limits, time_limit=seconds))
                conflict.reduce()
    except DeadlineReached:
        search.limits = replace(limits, time_limit=0.0)
        if duals and search.point is not None:
            search.notes.append("warning: the deadline left no time for the prices.")
    except KeyboardInterrupt as interrupt:
        answer = search.answer(method.name)
        answer.interrupted, answer.stop_reason = True, StopReason.INTERRUPT
        raise Interrupted(answer, signal_of(interrupt)) from None
    answer = search.answer(method.name)
    answer.fallback = fallback
    budget.describe(answer, curve)
    if conflict:
        answer.conflict, answer.conflict_is_minimal = conflict.names, conflict.is_minimal
        answer.notes.append(conflict.text())
    if priced:
        answer.duals, answer.reduced_costs = priced.by_name(mip)
    if teach and search.point is not None and search.relaxation is None:
        search.relaxation = relax(mip, max(limits.time_limit, _LEAST_LP_SECONDS))  # Off the clock.
        answer.experience = replace(answer.experience, observation=search.lesson())
    answer.experience = replace(answer.experience, sample=search.sample())
    if (relaxation := search.relaxation) and relaxation.is_bound:
        answer.relaxed_bound = relaxation.objective
    return answer


def _run(search: Search, method: Method) -> bool:
    """Returns whether the original problem had to stand in for the method."""
    model, prove = search.model, search.is_proving
    is_learned = not isinstance(method, Plain | PlainTuned | Peer)
    if is_learned and can_hide_a_ray(search.mip) and _has_ray(search):
        search.notes.append("The problem may be unbounded, so it was solved as it stands.")
        search.solve_original()
        return True
    chosen = model.options.get(Proof.name) if model and prove and method.name == "auto" else None
    (Proof(**chosen) if chosen else method).run(search)
    unfinished = search.original is None and search.remaining > 0 and not search.is_settled
    fallback = unfinished and search.point is None and (method.falls_back or _has_ray(search))
    if fallback:
        search.notes.append(f"{method.name} found no answer, so the original problem was solved.")
    if fallback or (unfinished and prove):
        search.solve_original()
    return fallback


def _has_ray(search: Search) -> bool:
    return has_ray(search.mip, search.solver, _RAY_SHARE * search.remaining)

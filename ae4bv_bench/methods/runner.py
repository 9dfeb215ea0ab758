"""Run one method on one instance, from the loaded instance to the checked answer."""

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.proof import Proof
from ae4bv_bench.methods.search import OnAnswer, Search
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Solver
from ae4bv_bench.solvers.relaxation import relax

_LEAST_LP_SECONDS = 10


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
) -> Answer:
    """`start` has known values of the integers. With `teach`, the answer's lesson is complete."""
    search = Search(mip, model, solver, limits, on_answer)
    search.is_proving = prove
    if start is not None:
        search.complete_integers(start)
    chosen = model.options.get(Proof.name) if model and prove and method.name == "auto" else None
    (Proof(**chosen) if chosen else method).run(search)
    unfinished = search.original is None and search.remaining > 0 and not search.is_settled
    fallback = unfinished and search.point is None and method.falls_back
    if fallback:
        search.notes.append(f"{method.name} found no answer, so the original problem was solved.")
    if fallback or (unfinished and prove):
        search.solve_original()
    answer = search.answer(method.name)
    answer.fallback = fallback
    if teach and search.point is not None and search.relaxation is None:
        search.relaxation = relax(mip, max(limits.time_limit, _LEAST_LP_SECONDS))  # Off the clock.
        answer.lesson = search.lesson()
    answer.relaxed_bound = search.relaxation.objective if search.relaxation else None
    return answer

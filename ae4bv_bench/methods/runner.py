"""Run one method on one instance, from the loaded instance to the checked answer."""

from ae4bv_bench.learning.model import Model
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.search import Search
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Limits, Solver


def run_method(
    mip: Mip,
    method: Method,
    model: Model | None,
    solver: Solver,
    limits: Limits,
    prove: bool = False,
) -> Answer:
    search = Search(mip, model, solver, limits)
    method.run(search)
    unfinished = search.original is None and search.remaining > 0
    fallback = unfinished and search.point is None and method.falls_back
    if fallback:
        search.notes.append(f"{method.name} found no answer, so the original problem was solved.")
    if fallback or (unfinished and prove):
        search.solve_original()
    answer = search.answer(method.name)
    answer.fallback = fallback
    return answer

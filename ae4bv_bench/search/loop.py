"""The search from start to end. It is handed all that methods differ in."""

from contextlib import closing

from ae4bv_bench._plumbing.meanwhile import meanwhile
from ae4bv_bench.search.dispatch import Dispatcher
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.portfolio import Portfolio
from ae4bv_bench.search.solver_member import SolverMember
from ae4bv_bench.search.strategy import Strategy
from ae4bv_bench.search.time_share import NO_HELP, SOLVER, TimeShare


def iterate(search: Search, strategy: Strategy) -> None:
    """Give out turns until the time is up, a bound settles it, or the stopping rule says so."""
    settings, limit = strategy.settings, search.limits.time_limit
    search.settings = settings
    day = settings.usual_horizon if search.is_open_ended else limit
    past = strategy.model.schedule if strategy.model else {}
    share = TimeShare(past, day, search.step_seconds, lambda: search.seconds, settings)
    search.turns = share.turns
    portfolio = Portfolio(search, strategy, share)
    if not strategy.has_solver_beside:
        _take_turns(search, strategy, portfolio, None)
        if portfolio.is_exhausted and search.has_work and not search.is_proving:
            search.solve_original()
        return
    with closing(SolverMember(search, share)) as solver:
        if share.favours_solver:
            search.notes.append(
                f"{NO_HELP}: the search has added little, so the solver goes first."
            )
        solver.begin(search.step_seconds if share.favours_solver or not strategy.model else 0)
        _take_turns(search, strategy, portfolio, solver)
        solver.finish()


def _take_turns(
    search: Search, strategy: Strategy, portfolio: Portfolio, solver: SolverMember | None
) -> None:
    def is_over() -> bool:
        return bool(solver and solver.collect()) or search.seconds > search.closes_at

    with closing(
        Dispatcher(search, search.workers.size - (solver.cores if solver else 0))
    ) as steps:
        while not is_over() and search.has_work and not strategy.stop(portfolio.stall):
            if portfolio.is_exhausted:
                return
            if steps.is_full:
                steps.attend()
                continue
            name = portfolio.next_member(*[SOLVER] * bool(solver and solver.wants_turns))
            if solver and name == SOLVER:
                solver.turn(search.step_seconds)
            else:
                with meanwhile(is_over):
                    portfolio.turn(name, steps)

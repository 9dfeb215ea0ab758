"""BALANS on SCIP, with its default operators and bandit. Runs in the peer's environment."""

from typing import Any

from alns.stop import MaxRuntime
from balans.base_instance import _Instance
from balans.solver import Balans
from balans.solver_scip import _SCIP
from balans.utils import set_solve_deadline, set_solve_start_time

from ae4bv_bench.peers.exchange import PROBLEM, Exchange

# Its default configuration has these inner limits for a run of a minute. We keep their shares.
_INNER_LIMITS = {
    "timelimit_first_solution": 10,
    "timelimit_crossover_random_feasible": 6,
    "timelimit_alns_iteration": 12,
    "timelimit_local_branching_iteration": 15,
}
_DEFAULT_SECONDS, _DEFAULT_SEED = 60, 1283


def main() -> None:
    exchange = Exchange()
    initial_solve, solve_and_undo = _Instance.initial_solve, _SCIP.solve_and_undo

    def after_reading(instance: Any, **arguments: Any) -> Any:
        exchange.start_clock()
        set_solve_start_time()
        set_solve_deadline(exchange.time_limit)
        return initial_solve(instance, **arguments)

    def telling(mip: Any, *arguments: Any, **named: Any) -> Any:
        """BALANS has no callback for its incumbents."""
        values, objective = solve_and_undo(mip, *arguments, **named)
        if values:
            exchange.answer((column.name, values[column.getIndex()]) for column in mip.variables)
        if not exchange.remaining:  # Its own clock would begin only at its first solution.
            raise TimeoutError
        return values, objective

    _Instance.initial_solve, _SCIP.solve_and_undo = after_reading, telling
    scale = exchange.time_limit / _DEFAULT_SECONDS
    balans = Balans(
        stop=MaxRuntime(exchange.time_limit),
        seed=_DEFAULT_SEED + exchange.seed,
        n_mip_jobs=exchange.threads,
        **{name: scale * seconds for name, seconds in _INNER_LIMITS.items()},
    )
    try:
        balans.solve(PROBLEM)
    except TimeoutError:
        pass
    finally:
        exchange.stop_clock()


if __name__ == "__main__":
    main()

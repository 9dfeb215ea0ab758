"""`fit`: from a user's files to a validated model, through the stages and within a time budget."""

from collections.abc import Sequence
from pathlib import Path

from ae4bv_bench.daily.fit_order import USABLE_SHARE_OF_TIME, FitOrder
from ae4bv_bench.daily.fit_plan import LEAST_TO_VALIDATE
from ae4bv_bench.daily.own_files import read_folder, solutions_alone
from ae4bv_bench.errors import InputError
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.runtime.workspace import Budget
from ae4bv_bench.solvers import check_params, get_solver
from ae4bv_bench.solvers.base import PROOF_GAP, Limits, Params
from ae4bv_bench.training.predictors import predictor_class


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
    threads: int = 1,
    gap: float = PROOF_GAP,
    prove: bool = False,
    params: Params | None = None,
    name: str = "fit",
    predictors: Sequence[str] = (),
) -> Model:
    """Learn from folders whose files pair by name, holding the latest instances out to validate.

    Args:
        solutions: A folder of solution files. Instances without one are solved.
        instances: A folder of MPS or LP files. Without it, nothing can be timed.
        solver: `gurobi`, `scip`, `highs` or `copt`. By default Gurobi if licensed, else SCIP.
        time_budget: Seconds for all of it. Below 120, it runs in this process and not on Ray.
        gap_budget_percent: The mean loss that `auto` may have.
        time_limit: The most seconds for any one solve.
        seed: For the solver and the networks.
        workdir: Keeps every step for the next call, with MLflow's runs and `report.html`.
        address: A Ray cluster; by default an embedded Ray.
        threads: For each solve.
        gap: The relative gap at which a solve stops.
        prove: Also tune the solver, and choose the quickest route to a proof.
        params: The solver's own parameters, for every solve. The model keeps them.
        name: Of the MLflow experiment and the registered model.
        predictors: Those to tune and train as well, such as `ae4bv-graph`. That one is the
            default where the instances share no variable names.
    """
    if instances is None and solutions is None:
        raise InputError("give a folder of solutions, of instances, or both")
    if not (time_budget > 0 and time_limit > 0 and threads >= 1 and gap >= 0):
        raise InputError(
            "time budget, time limit and threads must be positive, and gap not negative"
        )
    budget = Budget(USABLE_SHARE_OF_TIME * time_budget)
    limits = Limits(time_limit, gap, threads, seed, dict(params or {}))
    if solver:
        get_solver(solver)
        check_params(solver, limits.params)
    alone = solutions_alone(Path(solutions or "")) if instances is None else None
    kinds = [predictor_class(name) for name in dict.fromkeys(predictors)]
    if kinds and instances is None:
        raise InputError("a predictor learns from instances; add a folder of them")
    past, unlike = (
        ([], None)
        if instances is None
        else read_folder(Path(instances), Path(solutions) if solutions else None)
    )
    order = FitOrder(
        solver, time_budget, limits, kinds, workdir, address, name, gap_budget_percent, prove
    )
    return order.run(budget, alone or past, bool(unlike))


def verdict(model: Model) -> str:
    """What to expect of the model, in words."""
    if model.expectation:
        return str(model.expectation)
    if model.history.space is None and not model.history.is_nameless:
        reason = "Without instances nothing can be timed; add --instances"
    else:
        reason = f"Validation needs {LEAST_TO_VALIDATE} solved instances or more; add some"
    text = f"Speed-up and gap are unknown. {reason} to learn what to expect."
    if model.options.get(Auto.name, {}).get("inside") == Plain.name:
        text += " Until then auto is the solver alone, and --method ae4bv-search runs the search."
    return text

"""Importing this registers `SolverFactory("ae4bv")` in both of Pyomo's factories."""

import re
import shlex
from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import pyomo.environ as pyo
from pyomo.common.collections import ComponentMap
from pyomo.contrib.solver.common import util
from pyomo.contrib.solver.common.base import Availability, LegacySolverWrapper, SolverBase
from pyomo.contrib.solver.common.config import BranchAndBoundConfig
from pyomo.contrib.solver.common.factory import SolverFactory
from pyomo.contrib.solver.common.results import Results, SolutionStatus, TerminationCondition
from pyomo.contrib.solver.common.solution_loader import SolutionLoader

from ae4bv_bench import __version__
from ae4bv_bench.adapters import adapt
from ae4bv_bench.adapters.base import Adapted
from ae4bv_bench.modelling.drop_in import (
    DEFAULT_MODEL_FILE,
    SETTINGS,
    DropIn,
    parameter_pairs,
    take_settings,
)
from ae4bv_bench.search.answer import Answer
from ae4bv_bench.solvers.base import Status

_ENDS = {
    Status.TIME_LIMIT: TerminationCondition.maxTimeLimit,
    Status.INFEASIBLE: TerminationCondition.provenInfeasible,
    Status.UNBOUNDED: TerminationCondition.unbounded,
    Status.INFEASIBLE_OR_UNBOUNDED: TerminationCondition.infeasibleOrUnbounded,
    Status.FAILED: TerminationCondition.error,
}
# Pyomo's configuration has these under the same names.
_OURS = SETTINGS - {"time_limit", "threads"}


class AE4BV(DropIn, SolverBase):
    """It takes Pyomo's usual arguments, and those of `Series.solve`."""

    CONFIG = BranchAndBoundConfig()

    def __init__(self, model_file: Path | str = DEFAULT_MODEL_FILE, **more: Any) -> None:
        DropIn.__init__(self, model_file, **take_settings(more, _OURS))
        SolverBase.__init__(self, **more)

    def available(self) -> Any:
        return Availability.FullLicense

    def version(self) -> tuple[int, ...]:
        return tuple(map(int, re.findall(r"\d+", __version__)[:3]))

    def solve(self, model: Any, **more: Any) -> Any:
        settings = take_settings(more, _OURS)
        config = self.config(value=more, preserve_implicit=True)
        results = self._results(model, config, settings, config.load_solutions)
        if config.raise_exception_on_nonoptimal_result and not self.is_converged:
            raise util.NoOptimalSolutionError
        if config.load_solutions and results.solution_status is SolutionStatus.noSolution:
            raise util.NoFeasibleSolutionError
        return results

    def _results(self, model: Any, config: Any, settings: dict[str, Any], loads: bool) -> Any:
        began, adapted, results = datetime.now(UTC), adapt(model), Results()
        suffixes = model.component_objects(pyo.Suffix, active=True)
        is_priced = any(s.local_name in ("dual", "rc") and s.import_enabled() for s in suffixes)
        given = {"time_limit": config.time_limit, "threads": config.threads, "gap": config.rel_gap}
        given |= {"absolute_gap": config.abs_gap, "duals": is_priced or None}

        def write_back(values: list[float] | None, answer: Answer) -> None:
            if loads:  # Pyomo's solvers make no suffix that the user has not declared.
                unpriced = replace(answer, duals=None, reduced_costs=None)
                adapted.write_back(values, unpriced)
                if values and answer.duals is not None:
                    _Loader(model, adapted, answer).load_import_suffixes()

        written = replace(adapted, write_back=write_back)
        answer = self.run(written, config.solver_options.value(), config.tee, **given | settings)
        end = _ENDS.get(answer.status, TerminationCondition.iterationLimit)
        results.termination_condition = end
        if answer.values is not None:
            results.solution_status = SolutionStatus.feasible
        if self.is_converged:
            results.termination_condition = TerminationCondition.convergenceCriteriaSatisfied
            results.solution_status = SolutionStatus.optimal
        results.incumbent_objective, results.objective_bound = answer.objective, answer.bound
        results.solver_name, results.solver_version = self.name, self.version()
        results.solver_config, results.solution_loader = config, _Loader(model, adapted, answer)
        results.timing_info.start_timestamp = began
        results.timing_info.wall_time = (datetime.now(UTC) - began).total_seconds()
        return results


class LegacyAE4BV(LegacySolverWrapper, AE4BV):
    """As with Pyomo's older solvers, a solve without an answer says so in its results."""

    def __init__(self, solver_io: str | None = None, **more: Any) -> None:
        super().__init__(**more)

    def set_options(self, options: Any) -> None:
        """The factory repeats `solver=NAME` here, as text."""
        if not isinstance(options, str):
            super().set_options(options)
        elif options != f"solver={self._settings.get('solver')}":
            self.options.update(parameter_pairs(shlex.split(options)))

    def warm_start_capable(self) -> bool:
        return True

    def solve(
        self,
        model: Any,
        *,
        tee: bool = False,
        load_solutions: bool = True,
        timelimit: float | None = None,
        options: dict[str, Any] | None = None,
        logfile: str | None = None,
        suffixes: Sequence[str] = (),
        **more: Any,
    ) -> Any:
        settings = {"log": logfile} | take_settings(more, _OURS)
        for unused in ("keepfiles", "solver_io", "solnfile", "report_timing", "io_options"):
            more.pop(unused, None)  # There are no files to keep or to name.
        for name in suffixes:
            if model.component(name) is None:
                model.add_component(name, pyo.Suffix(direction=pyo.Suffix.IMPORT))
        # For this solve alone.
        own = self.config.solver_options.value() | more.pop("solver_options", {}) | (options or {})
        own |= parameter_pairs(shlex.split(more.pop("options_string", "")))
        more |= {"tee": tee or self.config.tee, "solver_options": own}
        more |= {} if timelimit is None else {"time_limit": timelimit}
        config = self.config(value=more, preserve_implicit=True)
        results = self._results(model, config, settings, load_solutions)
        legacy, solution = self._map_results(model, results)
        legacy.solver.name, legacy.solver.time = self.name, results.timing_info.wall_time
        if load_solutions or results.incumbent_objective is None:
            return legacy
        return self._solution_handler(False, model, results, legacy, solution)


class _Loader(SolutionLoader):
    def __init__(self, model: Any, adapted: Adapted, answer: Answer) -> None:
        self._pyomo_model, self._adapted, self._answer = model, adapted, answer

    def get_number_of_solutions(self) -> int:
        return int(self._answer.values is not None)

    def get_vars(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._answer.values is None:
            raise util.NoSolutionError
        return _chosen(self._adapted.variables, self._answer.values, vars_to_load)

    def get_duals(self, cons_to_load: Sequence[Any] | None = None) -> Any:
        if self._answer.duals is None:
            raise util.NoDualsError
        return dict(_chosen(self._adapted.rows, self._answer.duals, cons_to_load))

    def get_reduced_costs(self, vars_to_load: Sequence[Any] | None = None) -> Any:
        if self._answer.reduced_costs is None:
            raise util.NoReducedCostsError
        return _chosen(self._adapted.variables, self._answer.reduced_costs, vars_to_load)


def _chosen(owners: Sequence[Any], numbers: dict[str, float], wanted: Sequence[Any] | None) -> Any:
    every = ComponentMap(zip(owners, numbers.values(), strict=True))
    return every if wanted is None else ComponentMap((o, every[o]) for o in wanted if o in every)


SolverFactory.register("ae4bv", doc="Learns from each solve of a series")(AE4BV, LegacyAE4BV)

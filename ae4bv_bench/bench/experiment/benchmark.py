"""The stage `benchmark`: every method on every test instance, under equal terms."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ae4bv_bench._plumbing.plugins import code_key
from ae4bv_bench.bench.experiment.settings import SolverEntry
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.runtime.keys import solve_key
from ae4bv_bench.runtime.tasks import SolveTask
from ae4bv_bench.runtime.workspace import Workspace
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.training.select import Selected
from ae4bv_bench.training.settings import MethodEntry
from ae4bv_bench.training.timing import WITHOUT_MODEL


@dataclass(frozen=True)
class Timed:
    solver: str
    label: str
    task: SolveTask


def benchmark(
    workspace: Workspace,
    selected: Selected,
    tests: Sequence[Instance],
    solvers: Sequence[tuple[SolverEntry, Limits]],
    methods: Sequence[MethodEntry],
) -> list[Timed]:
    planned = []
    for solver, limits in solvers:
        groups = list(_groups(tests, solver, limits, methods, selected))
        # A comparison that an earlier release finished mixes nothing, and so stays whole.
        if not all(workspace.solving.older.has_timed(t.task.key) for own in groups for t in own):
            groups = [
                [
                    replace(timed, task=workspace.solving.timed(timed.task, solver.name))
                    for timed in own
                ]
                for own in groups
            ]
        workspace.solving.run(
            f"benchmark {solver.name} {workspace.label}",
            solver.name,
            (_interleaved(group, turn) for turn, group in enumerate(groups)),
            {selected.key: selected.model},
        )
        planned += [timed for group in groups for timed in group]
    workspace.solving.release_cores()
    return planned


def entries_at(
    methods: Sequence[MethodEntry], solver: SolverEntry, index: int
) -> list[MethodEntry]:
    """The methods that this solver runs on the test instance with this index."""
    return [
        entry
        for entry in methods
        if (solver.methods is None or entry.label in solver.methods)
        and all(most is None or index < most for most in (solver.instances, entry.instances))
    ]


def _groups(
    tests: Sequence[Instance],
    solver: SolverEntry,
    common: Limits,
    methods: Sequence[MethodEntry],
    selected: Selected,
) -> Iterator[list[Timed]]:
    for index, instance in enumerate(tests):
        group = []
        for entry in entries_at(methods, solver, index):
            method = make_method(entry.name, selected.model, entry.options)
            limits = replace(common, time_limit=entry.time_limit or common.time_limit)
            model_key = None if method.name in WITHOUT_MODEL else selected.key
            purpose = ("benchmark", entry.prove, code_key(method))
            key = solve_key(purpose, instance, solver.name, method, limits, model_key)
            # The first instance's whole solution feeds the report's schedule.
            task = SolveTask(key, instance, method, limits, model_key, entry.prove, index == 0)
            group.append(Timed(solver.name, entry.label, task))
        yield group


def _interleaved(group: list[Timed], turn: int) -> list[SolveTask]:
    """Each instance begins with another method, so that none always meets a cold cache."""
    tasks = list({timed.task.key: timed.task for timed in group}.values())
    at = turn % len(tasks) if tasks else 0
    return tasks[at:] + tasks[:at]

"""The stage `samples`: solver actors make and solve instances, and each becomes a file."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from pathlib import Path

from ae4bv_bench._plumbing.atomic import write_atomically
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import Ae4bvError
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.mixing import Mixed, mixed_instance
from ae4bv_bench.families.narrowing import Narrowed, narrowed_instance
from ae4bv_bench.history.table import RECENT_DAYS, History
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.predictors.sample import read_sample, sample_bytes
from ae4bv_bench.runtime.keys import solve_key
from ae4bv_bench.runtime.progress import progress
from ae4bv_bench.runtime.tasks import Record, SolveTask, best_answer
from ae4bv_bench.runtime.workspace import Budget, Conditions, Workspace
from ae4bv_bench.training.enrich import Relax, searcher

_KIND = "samples"
# The most of the budget that goes to the held-out instances, and to the real ones.
_HELD_OUT_SHARE, _REAL_SHARE = 0.15, 0.4
# A small instance gets this share of the time that a whole one does.
_SMALL_SHARE = 0.3
_LEAST_SECONDS = 0.3


@dataclass(frozen=True, eq=False)
class Material:
    """What a model is trained on: past days, and perhaps a way to draw more."""

    days: Sequence[Instance]
    held_out: Sequence[Instance]
    is_named: bool
    # Gives further instances of the days' family, by number.
    draw: Callable[[int], Instance] | None = None
    are_draws_smaller: bool = False
    # If it is given, the solver alone gets this long for a draw.
    draw_seconds: float | None = None
    # Where there are solutions alone, and no instances.
    history: History | None = None


@dataclass(frozen=True, eq=False)
class Samples:
    key: str
    train: list[Path]
    held_out: list[Path]
    origins: dict[str, str]
    # The real instances with their best answers, and made ones that can join a history.
    answered: list[Instance]
    answered_held_out: list[Instance]
    made: list[Instance]
    seconds: float


def make_samples(
    workspace: Workspace,
    material: Material,
    conditions: Conditions,
    most: int,
    seconds_each: float,
    budget: Budget,
) -> Samples:
    """Until there are `most`, or the budget is spent. A finished stage spends nothing again."""
    making, days, held_out = (
        _Making(workspace, material, conditions),
        material.days,
        material.held_out,
    )
    whole, small = seconds_each, max(_SMALL_SHARE * seconds_each, _LEAST_SECONDS)
    plan = digest(
        [[day.key for day in part] for part in (days, held_out)], making.model_key, most, whole,
        material.draw and material.draw(0).key, conditions.solver, conditions.limits.as_key(),
        material.draw_seconds,
    )  # fmt: skip

    def solved(
        role: str,
        wanted: Iterable[tuple[Instance, float]],
        total: int,
        share: float,
        plain_seconds: float | None = None,
    ) -> list[SolveTask]:
        tasks = (making.task(*each, plain_seconds) for each in wanted)
        return making.solve(
            f"{role} {workspace.label}", digest(plan, role), tasks, total, budget.share(share)
        )

    tests = solved(
        "held-out samples", ((d, whole) for d in held_out), len(held_out), _HELD_OUT_SHARE
    )
    if material.is_named:
        known = _with_values(days)[::-1]
        stage, tasks = (
            f"real samples {workspace.label}",
            (making.as_it_is(day, whole) for day in known),
        )
        share = budget.share(_REAL_SHARE)
        real = making.solve(stage, digest(plan, "known"), tasks, len(known), share)
        answered = list(days)
    else:
        fresh = [] if material.draw else days
        real = solved("real samples", ((day, whole) for day in fresh), len(fresh), _REAL_SHARE)
        answered = [making.answered(task) for task in real] if fresh else list(days)
    wanted = islice(_made(material, answered, workspace.seed + 1), most)
    timed = ((instance, small if is_small else whole) for instance, is_small in wanted)
    made = solved("made samples", timed, most, 1, material.draw and material.draw_seconds)
    if not real + made:
        raise Ae4bvError(
            f"{workspace.label}: no instance got an answer to train on; give it more time"
        )
    workspace.solving.release_cores()
    joining = [t for t in made if material.is_named and not isinstance(t.instance.source, Narrowed)]
    return Samples(
        digest(plan, [task.key for task in (*tests, *real, *made)]),
        [workspace.workdir.sample(task.key) for task in real + made],
        [workspace.workdir.sample(task.key) for task in tests],
        origins_of([task.instance for task in made], days),
        answered,
        [making.answered(task) for task in tests],
        [making.answered(task) for task in joining[: RECENT_DAYS - len(days) - len(held_out)]],
        making.seconds,
    )


def origins_of(made: Iterable[Instance], days: Iterable[Instance]) -> dict[str, str]:
    names = {id(day.source): day.name for day in days}
    return {
        instance.name: names[id(instance.source.base)]
        for instance in made
        if isinstance(instance.source, Mixed | Narrowed)
    }


def _with_values(days: Iterable[Instance]) -> list[Instance]:
    return [day for day in days if day.optimum and day.optimum.values is not None]


def _made(material: Material, days: list[Instance], seed: int) -> Iterator[tuple[Instance, bool]]:
    """Each instance, and whether it is a small one."""
    known = _with_values(days)
    mixes = material.is_named and len(days) > 1
    for index in count() if material.draw or known or mixes else ():
        if material.draw:
            instance, is_small = material.draw(index), material.are_draws_smaller
        elif mixes and (index % 2 == 0 or not known):
            instance, is_small = mixed_instance(days, index, seed), False
        else:
            instance, is_small = narrowed_instance(known, index // (1 + mixes), seed), True
        yield replace(instance, name=f"sample-{index:05d}"), is_small


class _Making:
    """A `Chain`, which every worker follows at once. Samples go to files, and not to the store."""

    def __init__(self, workspace: Workspace, material: Material, conditions: Conditions) -> None:
        self._workspace, self._conditions, self.seconds = workspace, conditions, 0.0
        self._searcher = searcher(material.days) if material.is_named else None
        self.model_key = self._searcher[1][0] if self._searcher else None
        self._due: Iterator[SolveTask] = iter(())
        self._on_solved: Callable[[], None] = lambda: None

    def task(self, instance: Instance, seconds: float, plain_seconds: float | None) -> SolveTask:
        method: Method = Rens()
        model_key = None
        if plain_seconds:
            method, seconds = Plain(), plain_seconds
        elif self._searcher and not isinstance(instance.source, Narrowed):
            method, model_key = self._searcher[0], self.model_key
        limits = replace(self._conditions.limits, time_limit=seconds)
        purpose = ("sample", instance.name)
        key = solve_key(purpose, instance, self._conditions.solver, method, limits, model_key)
        return SolveTask(key, instance, method, limits, model_key, teach=True, keeps_sample=True)

    def as_it_is(self, day: Instance, seconds: float) -> SolveTask:
        """A search would only recall a day of the history, so its answer just gets its LP."""
        limits, known = replace(self._conditions.limits, time_limit=seconds), day.optimum
        start, purpose = known.values if known else None, ("sample", known and known.objective)
        key = solve_key(purpose, day, self._conditions.solver, Relax(), limits, None)
        return SolveTask(key, day, Relax(), limits, teach=True, start=start, keeps_sample=True)

    def solve(
        self, stage: str, plan: str, tasks: Iterator[SolveTask], total: int, budget: Budget
    ) -> list[SolveTask]:
        """Returns the tasks that gave a sample."""
        store = self._workspace.store
        if store.has(_KIND, plan):
            taken = list(islice(tasks, store.get(_KIND, plan)))
        else:
            taken = self._solve_within(stage, tasks, total, budget) if total else []
            store.put(_KIND, plan, len(taken))
        self.seconds += sum(store.get("solve", task.key)["seconds"] for task in taken)
        return [task for task in taken if self._workspace.workdir.sample(task.key).exists()]

    def answered(self, task: SolveTask) -> Instance:
        record, instance = self._workspace.store.get("solve", task.key), task.instance
        if instance.optimum and not _beats(record, instance.optimum.objective):
            return instance
        return replace(instance, optimum=best_answer(record))

    def groups(self) -> Iterator[Sequence[SolveTask]]:
        return ([task] for task in self._due)

    def receive(self, task: SolveTask, record: Record) -> Record:
        path, known = self._workspace.workdir.sample(task.key), task.instance.optimum
        if content := record.pop("sample", None):
            write_atomically(path, content)
            if known and known.values is not None and not _beats(record, known.objective):
                write_atomically(
                    path, sample_bytes(replace(read_sample(path), answer=known.values))
                )
        self._on_solved()
        return record

    def _solve_within(
        self, stage: str, tasks: Iterator[SolveTask], total: int, budget: Budget
    ) -> list[SolveTask]:
        solving, taken = self._workspace.solving, list[SolveTask]()
        workers = solving.workers(self._conditions.solver, self._conditions.limits.threads)

        def due() -> Iterator[SolveTask]:
            resumed = 0.0  # What an earlier run solved counts against the budget too.
            for task in tasks:
                if record := solving.record(task.key):
                    resumed += record["seconds"] / workers
                    advance()
                elif taken and budget.left <= resumed:
                    return
                taken.append(task)
                yield task

        with progress(stage, total, store=self._workspace.store, budget=budget.left) as advance:
            self._due, self._on_solved = due(), advance
            models = dict([self._searcher[1]]) if self._searcher else None
            solving.run_chains(self._conditions.solver, [self] * workers, models)
        return taken


def _beats(record: Record, objective: float) -> bool:
    return bool((record["objective"] - objective) * (1 if record["maximize"] else -1) > 0)

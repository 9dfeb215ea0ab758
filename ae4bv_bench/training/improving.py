"""Search on from unproved answers: those tried least come first, and then the widest gaps."""

from collections.abc import Callable, Iterator, Sequence

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.history.model import Model
from ae4bv_bench.methods.searches import Ae4bvSearch
from ae4bv_bench.runtime.workspace import Budget
from ae4bv_bench.training.answers import Answers
from ae4bv_bench.training.collected import is_proved
from ae4bv_bench.training.enrich import LEAST_SECONDS, searcher, seconds_each

_TRIES = "improve tries"
# The unproved instances as they are now, and the model to search with, under its key.
Open = Callable[[], tuple[Sequence[Instance], tuple[str, Model]]]


def improve_weakest(
    answers: Answers,
    look: Open,
    first_seconds: float,
    least_seconds: float,
    budget: Budget,
    advance: Callable[[], None] = lambda: None,
) -> Iterator[Instance]:
    """One try on each worker at a time. An instance's next try gets twice as long as its last."""
    store = answers.workspace.store

    def tries(instance: Instance) -> int:
        return int(store.get(_TRIES, instance.key) or 0)

    while budget.left >= least_seconds and (unproved := look())[0]:
        instances, model = unproved
        wave = sorted(instances, key=lambda own: (tries(own), -_gap(own)))[: answers.workers]
        tried = tries(wave[0])
        seconds = min(first_seconds * 2 ** min(tried, 30), budget.left, answers.limits.time_limit)
        for instance in answers.solve(advance, wave, Ae4bvSearch(), seconds, model, tried):
            store.put(_TRIES, instance.key, tries(instance) + 1)
            yield instance


def improve_each_once(
    answers: Answers, instances: Sequence[Instance], budget: Budget, known: Sequence[Instance] = ()
) -> list[Instance]:
    """As many as the budget allows, now that the history is whole."""
    due = {instance.key: instance for instance in instances if not is_proved(instance)}
    if not due or not budget.left:
        return list(instances)
    seconds = max(seconds_each(answers, len(due), budget, budget.left), LEAST_SECONDS)
    model, count = searcher([*known, *instances])[1], max(round(budget.left / seconds), 1)
    with answers.progress("improve", min(len(due), count * answers.workers), budget) as advance:
        for instance in improve_weakest(
            answers, lambda: (list(due.values()), model), seconds, seconds / 2, budget, advance
        ):
            del due[instance.key]
    return list(map(answers.known, instances))


def _gap(instance: Instance) -> float:
    gap = instance.optimum.gap_percent if instance.optimum else None
    return float("inf") if gap is None else gap

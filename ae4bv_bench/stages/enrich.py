"""What `fit` does for a history within its budget: answer, relax, improve and add instances."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ae4bv_bench.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.mixing import mixed_instances
from ae4bv_bench.learning.casebook import MOST_LESSONS
from ae4bv_bench.learning.guide import train_guide
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.search import Search
from ae4bv_bench.stages.answers import Answers
from ae4bv_bench.stages.collect import binaries_of, gather, has_optimum, is_proved, optima_key
from ae4bv_bench.stages.site import Budget
from ae4bv_bench.validation.race import rounded_down

_LEAST_SECONDS = 0.5
# A cold start may find nothing, so the first instances get this many times their share.
_COLD_START = 3
_MOST_MADE_EACH = 4


@dataclass(frozen=True)
class _Relax(Method):
    """Does nothing, so that the task only checks its start and adds the LP relaxation."""

    name = "relax"
    falls_back = False

    def run(self, search: Search) -> None:
        search.relax()


def answer_all(
    answers: Answers, instances: Sequence[Instance], budget: Budget, known: Sequence[Instance] = ()
) -> list[Instance]:
    """In waves: by the solver alone while it proves them, then by a search on the answers so far.

    `known` are earlier instances to learn from. Nothing later than a wave is used for it.
    """
    done = [answers.known(instance) for instance in instances]
    if not all(map(has_optimum, done)):
        workers = answers.site.solving.workers(answers.solver, answers.limits.threads)
    for is_retry in (False, True):  # Those that a cold start failed get another try.
        missing = [at for at, instance in enumerate(done) if not has_optimum(instance)]
        is_easy = not is_retry
        while missing and (budget.left or not (is_retry or any(map(has_optimum, done)))):
            past = list(filter(has_optimum, [*known, *(done if is_retry else done[: missing[0]])]))
            wave = missing[: max(workers * (len(past) // (2 * workers)), workers)]
            share = (
                budget.left * workers / max(len(missing), workers) * (1 if past else _COLD_START)
            )
            seconds = min(max(share, _LEAST_SECONDS), answers.limits.time_limit)
            is_easy = is_easy and all(map(is_proved, past))
            method, model = (Plain(), None) if is_easy or not past else _searcher(past)
            solved = answers.solve("collect", [done[at] for at in wave], method, seconds, model)
            for at, instance in zip(wave, solved, strict=True):
                done[at] = instance
            missing = missing[len(wave) :]
    return done


def relax_all(answers: Answers, instances: Sequence[Instance], budget: Budget) -> list[Instance]:
    """The latest first, as many as the budget allows."""
    done = list(instances)
    wanted = [at for at, i in enumerate(done) if i.optimum and i.optimum.relaxed is None]
    wanted = [at for at in reversed(wanted) if at >= len(done) - MOST_LESSONS]
    size = 8
    while wanted and budget.left:
        wave, wanted, size = wanted[:size], wanted[size:], min(2 * size, 64)
        seconds = min(answers.limits.time_limit, max(rounded_down(budget.seconds), 1))
        solved = answers.solve("relax", [done[at] for at in wave], _Relax(), seconds)
        for at, instance in zip(wave, solved, strict=True):
            done[at] = instance
    return done


def improve_weakest(
    answers: Answers, instances: Sequence[Instance], budget: Budget, known: Sequence[Instance] = ()
) -> list[Instance]:
    """The search goes on from the answers with the widest gaps, now that the history is whole."""
    done = list(instances)
    weak = [at for at, instance in enumerate(done) if not is_proved(instance)]
    if not weak or not budget.left:
        return done
    weak.sort(key=lambda at: -_gap(done[at]))
    workers = answers.site.solving.workers(answers.solver, answers.limits.threads)
    share = budget.left * workers / max(len(weak), workers)
    seconds = min(max(share, min(budget.left, 5), _LEAST_SECONDS), answers.limits.time_limit)
    weak = weak[: max(int(budget.left / seconds), 1) * workers]
    method, model = _searcher([*known, *done])
    solved = answers.solve("improve", [done[at] for at in weak], method, seconds, model)
    for at, instance in zip(weak, solved, strict=True):
        done[at] = instance
    return done


def make_more(
    answers: Answers, past: Sequence[Instance], room: int, budget: Budget
) -> list[Instance]:
    """Mixtures of past instances, solved by the search. None where the answers repeat anyway."""
    distinct = len({binaries_of(instance).tobytes() for instance in past})
    count = min(room, _MOST_MADE_EACH * len(past)) if 2 * distinct > len(past) else 0
    planned = [answers.known(i) for i in mixed_instances(past, max(count, 0), answers.limits.seed)]
    made = list(filter(has_optimum, planned))
    fresh = [instance for instance in planned if not answers.solves_of(instance)]
    if not fresh or budget.left < 4 * _LEAST_SECONDS:
        return made
    workers = answers.site.solving.workers(answers.solver, answers.limits.threads)
    method, model = _searcher(past)
    method = replace(method, patience=10)
    seconds = min(
        max(budget.left * workers / len(fresh), min(budget.left / 4, 5)), answers.limits.time_limit
    )
    while fresh and (rounds := int(budget.left / seconds)):
        wave, fresh = fresh[: rounds * workers], fresh[rounds * workers :]
        made += filter(has_optimum, answers.solve("make instances", wave, method, seconds, model))
    return made


def _gap(instance: Instance) -> float:
    gap = instance.optimum and instance.optimum.gap_percent
    return float("inf") if gap is None else gap


def _searcher(past: Sequence[Instance]) -> tuple[Ae4bvSearch, tuple[str, Model]]:
    past = past[-MOST_LESSONS:]
    history = gather(past).history()
    model = Model(history, {}, spread_rows(history.vectors), guide=train_guide(history.recent))
    return Ae4bvSearch(), (digest("searcher", optima_key(past)), model)

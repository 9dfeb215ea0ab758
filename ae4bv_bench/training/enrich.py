"""What a budget buys for a history: answer, relax and add instances."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.mixing import mixed_instances
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import RECENT_DAYS
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.methods.searches import Ae4bvSearch
from ae4bv_bench.predictors.denoiser import Denoiser
from ae4bv_bench.predictors.updating import with_history
from ae4bv_bench.runtime.workspace import Budget, rounded_down
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.training.answers import Answers
from ae4bv_bench.training.collected import (
    answers_repeat,
    gather,
    has_optimum,
    is_proved,
    optima_key,
)

LEAST_SECONDS, _USEFUL_SECONDS = 0.5, 5
# A cold start may find nothing, so the first instances get this many times their share.
_COLD_START = 3
_MOST_MADE_EACH = 4


@dataclass(frozen=True)
class Relax(Method):
    """Does nothing, so that the task only checks its start and adds the LP relaxation."""

    name = "relax"
    falls_back = False

    def run(self, search: Search) -> None:
        search.relax()


def answer_all(answers: Answers, instances: Sequence[Instance], budget: Budget) -> list[Instance]:
    """In waves: by the solver alone while it proves them, then by a search on earlier answers.

    Those that a cold start failed get a second try, with all the answers there are.
    """
    done = [answers.known(instance) for instance in instances]
    for is_retry in (False, True):
        missing = [at for at, instance in enumerate(done) if not has_optimum(instance)]
        if not missing or not (budget.left or len(missing) == len(done) and not is_retry):
            break
        workers = answers.workers
        with answers.progress(
            "collect again" if is_retry else "collect", len(missing), budget
        ) as advance:
            while missing and (budget.left or not any(map(has_optimum, done))):
                past = list(filter(has_optimum, done if is_retry else done[: missing[0]]))
                wave = missing[: workers * max(len(past) // (2 * workers), 1)]
                share = budget.left * workers / max(len(missing), workers)
                share = max(share * (1 if past else _COLD_START), LEAST_SECONDS)
                is_easy = not past or (not is_retry and all(map(is_proved, past)))
                method, model = (Plain(), None) if is_easy else searcher(past)
                _solve_at(answers, advance, done, wave, method, share, model)
                missing = missing[len(wave) :]
    return done


def relax_all(answers: Answers, instances: Sequence[Instance], budget: Budget) -> list[Instance]:
    """The latest first, as many as the budget allows."""
    done, size = list(instances), 8
    wanted = [at for at, i in enumerate(done) if i.optimum and i.optimum.relaxed is None]
    wanted = [at for at in reversed(wanted) if at >= len(done) - RECENT_DAYS and budget.left]
    with answers.progress("relax", len(wanted), budget) as advance:
        while wanted and budget.left:
            wave, wanted, size = wanted[:size], wanted[size:], min(2 * size, 64)
            _solve_at(answers, advance, done, wave, Relax(), max(rounded_down(budget.seconds), 1))
    return done


def make_more(
    answers: Answers, past: Sequence[Instance], room: int, budget: Budget
) -> list[Instance]:
    """Mixtures of past instances, solved by the search. None where the answers repeat anyway."""
    count = 0 if answers_repeat(past) else min(room, _MOST_MADE_EACH * len(past))
    made = [answers.known(i) for i in mixed_instances(past, max(count, 0), answers.limits.seed)]
    fresh = [at for at, instance in enumerate(made) if not answers.solves_of(instance)]
    if fresh and budget.left >= 4 * LEAST_SECONDS:
        method, model = searcher(past)
        method = replace(method, patience=10)
        # Building the searcher can use up the budget.
        seconds = max(seconds_each(answers, len(fresh), budget, budget.left / 4), LEAST_SECONDS)
        with answers.progress("make instances", len(fresh), budget) as advance:
            while fresh and (size := int(budget.left / seconds) * answers.workers):
                _solve_at(answers, advance, made, fresh[:size], method, seconds, model)
                fresh = fresh[size:]
    return list(filter(has_optimum, made))


def seconds_each(answers: Answers, count: int, budget: Budget, at_most: float) -> float:
    """Seconds for each of so many solves. Fewer useful ones beat many that are too short."""
    share = budget.left * answers.workers / max(count, answers.workers)
    return min(max(share, min(_USEFUL_SECONDS, at_most)), answers.limits.time_limit)


def _solve_at(
    answers: Answers,
    advance: Callable[[], None],
    instances: list[Instance],
    places: Sequence[int],
    method: Method,
    seconds: float,
    model: tuple[str, Model] | None = None,
) -> None:
    seconds = min(seconds, answers.limits.time_limit)
    solved = answers.solve(advance, [instances[at] for at in places], method, seconds, model)
    for at, instance in zip(places, solved, strict=True):
        instances[at] = instance


def searcher(past: Sequence[Instance]) -> tuple[Ae4bvSearch, tuple[str, Model]]:
    past = past[-RECENT_DAYS:]
    return Ae4bvSearch(), (digest("searcher", optima_key(past)), search_model(past))


def search_model(past: Sequence[Instance]) -> Model:
    """All that the search needs of a model."""
    return with_history(Model(), gather(past), Denoiser())

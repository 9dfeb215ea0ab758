"""The route for instances outside the history, where validation had few such instances."""

from collections.abc import Sequence
from itertools import starmap

from ae4bv_bench.history.model import Options
from ae4bv_bench.methods.auto import LOSSLESS
from ae4bv_bench.training.objectives import TimeWithinLoss
from ae4bv_bench.training.outcome import Evaluate
from ae4bv_bench.training.race import Candidate, Race

# A handful of instances cannot show that a bold route is safe, so only cautious ones are tried.
_CAUTIOUS: dict[str, Options] = {"fix-constant": {"starts": 40}, "ae4bv-search": {"patience": 10}}
# Where the lossless route is this quick, no loss is worth it.
_QUICK_SECONDS = 0.5


def outside_route(
    evaluate: Evaluate, indices: Sequence[int], limit: float, budget_percent: float
) -> tuple[str, Options] | None:
    """The first cautious method that is faster than the lossless one, and never loses to it."""
    race = Race(evaluate, lossless := Candidate.of(LOSSLESS, {}))
    race.run(lossless, indices, limit)
    lossless.outcomes = {i: o for i, o in lossless.outcomes.items() if o.objective is not None}
    if 2 * len(lossless.outcomes) <= len(indices) or lossless.seconds < _QUICK_SECONDS:
        return None
    objective = TimeWithinLoss(budget_percent, lambda candidate: max(candidate.gaps))
    for candidate in starmap(Candidate.of, _CAUTIOUS.items()):
        race.run_all([candidate], list(lossless.outcomes), limit)
        if race.winner([candidate], objective) is candidate:
            return candidate.name, candidate.options
    return None

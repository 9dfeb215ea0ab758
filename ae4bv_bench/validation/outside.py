"""The route for instances outside the history, where validation had few such instances."""

from collections.abc import Sequence

import numpy as np

from ae4bv_bench.learning.model import Options
from ae4bv_bench.methods.auto import LOSSLESS
from ae4bv_bench.methods.registry import make_method
from ae4bv_bench.validation.contest import best_of
from ae4bv_bench.validation.outcome import Evaluate
from ae4bv_bench.validation.race import WORTHWHILE_SPEEDUP
from ae4bv_bench.validation.scoring import against

# A handful of instances cannot show that a bold route is safe, so only cautious ones are tried.
_CAUTIOUS: dict[str, Options] = {"fix-constant": {"starts": 40}, "ae4bv-search": {"patience": 10}}
# Where the lossless route is this quick, no loss is worth it.
_QUICK_SECONDS = 0.5


def outside_route(
    evaluate: Evaluate, indices: Sequence[int], limit: float, budget_percent: float
) -> tuple[str, Options] | None:
    """The first cautious method that is faster than the lossless one, and never loses to it."""
    lossless = evaluate(make_method(LOSSLESS), indices, limit)
    answered = [(i, o) for i, o in zip(indices, lossless, strict=True) if o.objective is not None]
    seconds = np.mean([outcome.seconds for _, outcome in answered] or [0])
    if 2 * len(answered) <= len(indices) or seconds < _QUICK_SECONDS:
        return None
    for name, options in _CAUTIOUS.items():
        outcomes = evaluate(make_method(name, options=options), [i for i, _ in answered], limit)
        gaps = [
            against(own, best_of([own, safe])).gap_percent
            for own, (_, safe) in zip(outcomes, answered, strict=True)
        ]
        is_faster = WORTHWHILE_SPEEDUP * np.mean([own.seconds for own in outcomes]) <= seconds
        if is_faster and max(gaps) <= budget_percent:
            return name, options
    return None

"""Numbers so far from a series' past that they are more likely a mistake than news."""

import numpy as np

from ae4bv_bench.history.fingerprint import HUGE, is_among
from ae4bv_bench.history.parameters import ParameterSpace
from ae4bv_bench.mip.problem import Mip

# Each kind of number, by the range of a layout's sections that holds it.
_KINDS = {"costs": (0, 1), "bounds": (1, 3), "right-hand sides": (3, 5), "coefficients": (5, 6)}
# A wrong unit moves most numbers of a kind by more than this, and a slip moves one by that.
_ALL_FACTOR, _ONE_FACTOR = 20, 100
_MOST, _FEW = 0.8, 10
# A number is steady if it stayed within this factor on at least so many days.
_STEADY_FACTOR, _STEADY_DAYS = 4, 3


def likely_typo(space: ParameterSpace, mip: Mip) -> str | None:
    """What looks wrong, in words that are the same each time that it does."""
    reference = space.reference
    fingerprint, keys = space.layout.fingerprint(mip, reference), reference.keys
    today, least = np.abs(fingerprint.at(keys)), np.abs(reference.values)
    most, is_tracked = least.copy(), is_among(space.tracked, keys)
    past, places = (
        np.abs(space.values[:, is_tracked]),
        np.searchsorted(keys, space.tracked[is_tracked]),
    )
    least[places], most[places] = past.min(axis=0), past.max(axis=0)
    # Zero and infinity have no size to compare.
    sized = (np.minimum(today, most) > 1e-9) & (np.maximum(today, most) < HUGE / 2)
    differences = reference.differences(fingerprint)
    changed = sized & reference.has(differences)
    steady = ~reference.has(space.varying)
    steady[places] = True
    steady &= (most <= _STEADY_FACTOR * least) & (len(past) >= _STEADY_DAYS)
    edges = [*np.searchsorted(keys, space.layout.starts), len(keys)]
    for kind, (first, end) in _KINDS.items():
        own = slice(edges[first], edges[end])
        if not (moved := changed[own]).any():
            continue
        now, low, high = today[own][moved], least[own][moved], most[own][moved]
        enough = max(_MOST * len(now), min(3, int(sized[own].sum())))
        if np.sum(now > _ALL_FACTOR * high) >= enough:
            return f"its {kind} are over {_ALL_FACTOR} times as large as on any past day"
        if np.sum(now < low / _ALL_FACTOR) >= enough:
            return f"its {kind} are under 1/{_ALL_FACTOR} of those of any past day"
        usual = np.where(steady[own][moved], high, most[own][most[own] < HUGE / 2].max())
        if np.any(now > _ONE_FACTOR * usual):
            return f"one of its {kind} is over {_ONE_FACTOR} times as large as on any past day"
    surprises = np.sum(~is_among(differences, space.varying))
    if len(past) > 1 and surprises > max((len(keys) - len(space.varying)) / 2, _FEW):
        return "most of the numbers that never varied in the history differ"
    return None

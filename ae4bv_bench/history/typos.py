"""Numbers so far from a series' past that they are more likely a mistake than news."""

import numpy as np

from ae4bv_bench.history.fingerprint import HUGE
from ae4bv_bench.history.parameters import ParameterSpace
from ae4bv_bench.mip.problem import Mip

# Each kind of number, by the sections of a layout that hold it.
_KINDS = {"costs": [0], "bounds": [1, 2], "right-hand sides": [3, 4], "coefficients": [5]}
# A wrong unit moves most numbers of a kind by more than this, and a slip moves one by that.
_ALL_FACTOR, _ONE_FACTOR = 20, 100
_MOST, _FEW = 0.8, 10
# A number is steady if it stayed within this factor on at least so many days.
_STEADY_FACTOR, _STEADY_DAYS = 4, 3


def likely_typo(space: ParameterSpace, mip: Mip) -> str | None:
    """What looks wrong, in words that are the same each time that it does."""
    fingerprint, keys = space.layout.fingerprint(mip, space.reference), space.reference.keys
    today, least = np.abs(fingerprint.at(keys)), np.abs(space.reference.values)
    most, is_tracked = least.copy(), np.isin(space.tracked, keys)
    past, places = (
        np.abs(space.values[:, is_tracked]),
        np.searchsorted(keys, space.tracked[is_tracked]),
    )
    least[places], most[places] = past.min(axis=0), past.max(axis=0)
    # Zero and infinity have no size to compare.
    sized = (np.minimum(today, most) > 1e-9) & (np.maximum(today, most) < HUGE / 2)
    differences = space.reference.differences(fingerprint)
    changed = sized & np.isin(keys, differences)
    steady = (most <= _STEADY_FACTOR * least) & (len(past) >= _STEADY_DAYS)
    steady &= ~np.isin(keys, np.setdiff1d(space.varying, space.tracked))
    sections = np.searchsorted(space.layout.starts, keys, "right") - 1
    for kind, own_sections in _KINDS.items():
        own = np.isin(sections, own_sections)
        moved = own & changed
        if not moved.any():
            continue
        enough = max(_MOST * int(moved.sum()), min(3, int(np.sum(own & sized))))
        if np.sum(moved & (today > _ALL_FACTOR * most)) >= enough:
            return f"its {kind} are over {_ALL_FACTOR} times as large as on any past day"
        if np.sum(moved & (today < least / _ALL_FACTOR)) >= enough:
            return f"its {kind} are under 1/{_ALL_FACTOR} of those of any past day"
        usual = np.where(steady, most, most[own & (most < HUGE / 2)].max())
        if np.any(moved & (today > _ONE_FACTOR * usual)):
            return f"one of its {kind} is over {_ONE_FACTOR} times as large as on any past day"
    surprises = len(np.setdiff1d(differences, space.varying))
    if len(past) > 1 and surprises > max((len(keys) - len(space.varying)) / 2, _FEW):
        return "most of the numbers that never varied in the history differ"
    return None

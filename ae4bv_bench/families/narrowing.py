"""Small instances from a real one: a part of it around its best answer, with other costs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.families.instances import Instance, Source
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.reduction import Reducer
from ae4bv_bench.mip.structure import Structure

_FREE_SHARES = (0.15, 0.7)
# With the same costs, the answer would only be the known one again.
_COST_SPREAD = 0.15
_SEED_SHARE, _STEPS = 0.02, 3


@dataclass(frozen=True, eq=False)
class Narrowed:
    """`base` with most integers fixed at `values`. The free ones lie near each other."""

    base: Source
    values: Floats
    seed: int

    def load(self) -> Mip:
        mip, random, count = self.base.load(), np.random.default_rng(self.seed), len(self.values)
        factors = random.uniform(1 - _COST_SPREAD, 1 + _COST_SPREAD, len(mip.objective))
        mip = replace(mip, objective=mip.objective * factors)
        nearness = Structure(mip).spread(1.0 * (random.random(count) < _SEED_SHARE), _STEPS)
        order = np.argsort(np.log(nearness + 1e-6) + random.gumbel(size=count))
        fixed = order[: int(count * (1 - random.uniform(*_FREE_SHARES)))]
        narrow = mip.fixed(np.flatnonzero(mip.integer)[fixed], self.values[fixed].round())
        part = Reducer(mip).part(narrow.lower, narrow.upper)
        return part.mip if part and part.mip.integer.any() else mip


def narrowed_instance(past: Sequence[Instance], index: int, seed: int) -> Instance:
    """Each of the past instances must have an answer with the values of all integers."""
    day = past[index % len(past)]
    if day.optimum is None or day.optimum.values is None:
        raise ValueError(f"{day.origin} has no answer")
    own = int(np.random.default_rng([seed, index]).integers(2**31))
    key = digest("narrowed", day.key, day.optimum.values.tobytes(), own)
    return Instance(f"narrowed-{index:04d}", key, Narrowed(day.source, day.optimum.values, own))

"""Make some related choices anew, such as the start times of jobs that compete for a machine."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, highest, whole_groups


class Choices(Neighbourhood):
    """A choice is a row that sets exactly one of its binaries. All of its options are freed."""

    name = "choices"
    needs_incumbent = True

    def suits(self, snapshot: Snapshot) -> bool:
        return bool(np.mean(snapshot.structure.choices[snapshot.movable] >= 0) >= 0.5)

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings = snapshot.settings
        rows = snapshot.structure.choices
        inside, labels = rows >= 0, np.unique(rows, return_inverse=True)[1]
        taken = inside * snapshot.centre
        doubts = np.bincount(labels, inside * snapshot.uncertainty) + 1e-12
        first = np.argmax(np.log(doubts) + random.gumbel(size=len(doubts)))
        nearness = (
            snapshot.structure.spread(taken * (labels == first), settings.spreading_steps) + 1e-9
        )
        weights = doubts * (np.bincount(labels, taken * nearness) + 1e-9)
        scores = np.log(weights) + settings.noise * random.gumbel(size=len(weights))
        chosen = inside & whole_groups(labels, inside & snapshot.movable, scores, size)
        # The other variables that these choices touch, in the same proportion.
        touched = snapshot.structure.spread(1.0 * chosen, 1)
        share = chosen.sum() / inside.sum()
        others = highest(np.where(inside, -1, touched), np.sqrt(share) * np.sum(~inside))
        return snapshot.around(chosen | others)

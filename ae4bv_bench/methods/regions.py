"""The kinds of region in which a search looks for a better answer. Each is a box of integers."""

from collections.abc import Callable
from math import ceil

import numpy as np

from ae4bv_bench.arrays import Flags, Floats
from ae4bv_bench.methods.beliefs import Belief
from ae4bv_bench.mip.structure import Structure

# The least and the most that each integer variable may be. NaN leaves a side open.
Box = tuple[Floats, Floats]
SHARPENED = "sharpened"
_WIDER = 8


def hull(*points: Floats) -> Box:
    stacked = np.vstack(points)
    return np.floor(stacked.min(axis=0) + 1e-6), np.ceil(stacked.max(axis=0) - 1e-6)


def freed(box: Box, chosen: Flags) -> Box:
    return np.where(chosen, np.nan, box[0]), np.where(chosen, np.nan, box[1])


class Regions:
    """Boxes around `centre`, which is the best answer or, until there is one, the best guess.

    A region's size is about the number of variables that it frees.
    """

    def __init__(self, belief: Belief, structure: Structure, movable: Flags, seed: int) -> None:
        self._belief, self._structure, self._movable = belief, structure, movable
        self._random = np.random.default_rng(seed)
        self._sharpened: list[Floats] = []
        self.kinds: dict[str, Callable[[float], Box]] = {
            "doubtful": self._doubtful,
            "blocks": self._blocks,
            "local": self._local,
            "cheap": self._cheap,
            SHARPENED: self._wide,
        }
        self.recentre(None)
        if len(self._answers):
            self.kinds["crossed"] = self._crossed

    def recentre(self, best: Floats | None) -> None:
        expected, self._answers = self._belief.expected(best), self._belief.answers(best)
        self._centre = expected.round() if best is None else best
        # How likely the centre is to be wrong about each variable.
        # A history can mislead, so what today's prices say always counts a little.
        doubt = np.abs(expected - self._centre) + self._belief.cheapness / 2
        if self._sharpened:
            doubt += np.abs(np.array(self._sharpened[-3:]) - self._centre).mean(axis=0)
        doubt = np.clip(doubt, 1e-6, 1) * self._movable
        # A variable cannot change alone, so its doubt rubs off on those that share its rows.
        self._doubt = (doubt + self._structure.spread(doubt, steps=3)) * self._movable + 1e-12

    def first(self, size: float) -> Box:
        """The relaxation's rounding box, so that it stays feasible, and the least sure others."""
        box = hull(self._belief.relaxed, self._centre)
        return freed(box, _highest(self._doubt, size) & (box[0] == box[1]))

    def _doubtful(self, size: float) -> Box:
        return self._around(_highest(np.log(self._doubt) + self._noise(0.5), size))

    def _cheap(self, size: float) -> Box:
        """Where the relaxation disagrees, and where a move costs least."""
        belief = self._belief
        disagrees = np.abs(belief.relaxed - self._centre) > 1e-6
        score = 3 * disagrees - 2 * np.log(np.abs(belief.prices) + 0.02) + self._noise(0.7)
        return self._around(_highest(np.where(self._movable, score, -np.inf), size))

    def _blocks(self, size: float) -> Box:
        """Whole blocks, the doubtful ones more often."""
        blocks = self._structure.blocks
        mass = np.bincount(blocks, self._doubt)
        order = np.argsort(-np.log(mass + 0.02) - self._random.gumbel(size=len(mass)))
        count = np.searchsorted(np.cumsum(np.bincount(blocks, self._movable)[order]), size) + 1
        return self._around(np.isin(blocks, order[: max(count, 2)]))

    def _local(self, size: float) -> Box:
        """The doubtful variables near a few doubtful ones, such as one evening's."""
        seeds = _highest(np.log(self._doubt) + self._noise(1), 1 + size // 100)
        nearness = self._structure.spread(seeds.astype(float), steps=6) + 1e-12
        return self._around(_highest(np.log(nearness * self._doubt) + self._noise(0.3), size))

    def _crossed(self, size: float) -> Box:
        """All that past answers do otherwise, which holds together where single changes do not."""
        count, box = len(self._answers), hull(self._centre)
        order = np.argsort(np.arange(1, count + 1) * self._random.random(count))
        for answer in self._answers[order]:
            box = hull(*box, answer)
            if np.sum(~(box[0] == box[1]) & self._movable) >= size:
                break
        return hull(*box, self._belief.relaxed) if self._random.random() < 0.5 else box

    def _wide(self, size: float) -> Box:
        """Too wide to solve: its relaxation gets cuts, and `rounding` then gives the region."""
        count = _WIDER * size
        return self._around(_highest(np.log(self._doubt) + self._noise(0.3), count))

    def rounding(self, sharpened: Floats, best: Floats | None, size: float) -> Box:
        self._sharpened.append(sharpened)
        self.recentre(best)
        box = hull(sharpened) if best is None else hull(sharpened, best)
        return freed(box, _highest(self._doubt * (box[0] == box[1]), size / 2))

    def _around(self, chosen: Flags) -> Box:
        return freed(hull(self._centre), chosen)

    def _noise(self, scale: float) -> Floats:
        return scale * self._random.gumbel(size=len(self._doubt))


def _highest(scores: Floats, count: float) -> Flags:
    chosen = np.zeros(len(scores), bool)
    chosen[np.argsort(-scores, kind="stable")[: max(ceil(count), 0)]] = True
    return chosen

"""What a neighbourhood may know of the search."""

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.mip.structure import Structure
from ae4bv_bench.predictors.prediction import Prediction
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip, away_from
from ae4bv_bench.search.settings import USUAL, SearchSettings

_CUT_POINTS = 3


class Snapshot:
    """Every array has an entry per integer variable.

    Attributes:
        mip: The whole problem.
        prediction: Has the LP relaxation as `relaxed`, and its ranked reduced costs as `prices`.
        movable: Whether today's bounds leave the variable a choice.
        incumbent: The best answer so far, or None. `point` has its continuous variables too.
        nearly_best: The latest answer that is nearly as good, or else the incumbent.
        expected: The predictor's value for the best answer; for a binary, its chance to be 1.
        centre: The incumbent or, until there is one, the best guess.
        uncertainty: How likely the centre is to be wrong about the variable.
        past_answers: A row for each, the most promising first.
        settings: The search's tuned numbers.
    """

    def __init__(
        self,
        mip: Mip,
        prediction: Prediction,
        structure: Structure,
        movable: Flags,
        settings: SearchSettings = USUAL,
    ) -> None:
        self.mip, self.prediction, self.structure = mip, prediction, structure
        self.movable, self.settings = movable, settings
        self._cut_points: list[Floats] = []
        self.recentre(None)

    @property
    def start(self) -> Floats:
        """The centre, with a value for each continuous variable too."""
        if self.point is not None:
            return self.point
        mip, relaxation = self.mip, self.prediction.question.relaxation
        start: Floats = relaxation.point.copy() if relaxation else np.clip(0, mip.lower, mip.upper)
        start[mip.integer] = self.centre
        return start

    def doubts(self, random: np.random.Generator) -> Floats:
        """Scores whose highest are a draw of the variables, the uncertain ones more often."""
        scores: Floats = np.log(self.uncertainty) + self.noise(random, self.settings.noise)
        return scores

    def around(self, chosen: Flags) -> SubMip:
        """Free these variables, and fix the others at the centre."""
        return SubMip.hull(self.centre).freeing(chosen)

    def away_from(self, point: Floats) -> Floats:
        """Weights whose sum grows by one with each step that a variable takes off its bound.

        They are zero where the point is NaN or lies between its bounds.
        """
        return away_from(self.mip, point)

    def noise(self, random: np.random.Generator, scale: float) -> Floats:
        """Added to log-weights, it turns taking the highest into drawing without replacement."""
        return scale * random.gumbel(size=len(self.centre))

    def recentre(self, point: Floats | None) -> None:
        """`point` is the incumbent, with all of its variables."""
        prediction, self.point = self.prediction, point
        incumbent = self.incumbent = self.nearly_best = prediction.question.integers(point)
        expected = self.expected = prediction.expected(point)
        self.past_answers = prediction.past_answers(point)
        self.centre = expected.round() if incumbent is None else incumbent
        # A history can mislead, so what today's prices say always counts a little.
        own = np.abs(expected - self.centre) + prediction.question.cheapness / 2
        if self._cut_points:
            own += np.abs(np.array(self._cut_points) - self.centre).mean(axis=0)
        own = np.clip(own, 1e-6, 1) * self.movable
        # A variable cannot change alone, so its uncertainty rubs off on those in its rows.
        shared = self.structure.spread(own, self.settings.spreading_steps)
        self.uncertainty = (own + shared) * self.movable + 1e-12

    def add_cut_point(self, point: Floats) -> None:
        """A relaxation with cuts says more than the plain one, so it informs all later steps."""
        self._cut_points = [*self._cut_points, point][-_CUT_POINTS:]
        self.recentre(self.point)

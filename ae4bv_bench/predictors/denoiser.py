"""What the denoising autoencoder makes of today's LP relaxation."""

from collections.abc import Sequence

import numpy as np

from ae4bv_bench.arrays import Floats
from ae4bv_bench.learning.casebook import Casebook
from ae4bv_bench.learning.guide import Guide
from ae4bv_bench.predictors.lp import LpPrediction
from ae4bv_bench.predictors.neighbours import NeighbourPrediction


class DenoiserPrediction(NeighbourPrediction):
    """Decodes the relaxation's latent point, moved halfway to that of the incumbent."""

    def __init__(
        self, relaxed: Floats, prices: Floats, book: Casebook, guide: Guide, names: Sequence[str]
    ) -> None:
        super().__init__(relaxed, prices, book, book.places(names))
        places = np.array([guide.index.get(name, -1) for name in names], int)
        self._guide, self._known, self._places = guide, places >= 0, places[places >= 0]

    def expected(self, incumbent: Floats | None) -> Floats:
        guide, centre = self._guide, self._guide.denoiser.centre
        point = self.relaxed if incumbent is None else (self.relaxed + incumbent) / 2
        code = guide.denoiser.encode(self._spread(point, centre))
        decoded = guide.decode(
            code, self._spread(self.relaxed, centre), self._spread(self.prices, 0 * centre)
        )
        expected = LpPrediction.expected(self, incumbent)
        expected[self._known] = decoded[self._places]
        return expected

    def _spread(self, values: Floats, otherwise: Floats) -> Floats:
        spread = otherwise.copy()
        spread[self._places] = values[self._known]
        return spread

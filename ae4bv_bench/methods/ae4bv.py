"""`ae4bv`: tight cuts from all past optima. It needs no parameters."""

from dataclasses import dataclass, replace

import numpy as np

from ae4bv_bench._plumbing.arrays import Indices
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import SMALL, Tightening, grid, tight_networks, with_start
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.cuts import Region, Split, agreement, tight_cuts
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.search.case import Case


@dataclass(frozen=True)
class Ae4bv(Tightening):
    """Replays past optima, then solves within the autoencoder's tight cuts."""

    name = "ae4bv"
    cut_network = SMALL

    starts: int = 40
    # By default the model's network with the smallest latent size.
    network: str | None = None
    split: Split = "decoded"
    region: Region = "box"
    # Off, only the fixed binaries remain: the ablation of the decoder.
    rows: bool = True

    def support(self, case: Case) -> Indices:
        """The past optima that the cuts are fitted around."""
        return np.arange(len(case.vectors))

    def restriction(self, case: Case, start: int | None) -> Restriction:
        support = with_start(self.support(case), start)
        if not self.rows or not decoders_of(case.model):
            return agreement(case.vectors[support])
        decoder = case.decoder(self.network or tight_networks(case.model)[0])
        return tight_cuts(
            replace(decoder, codes=decoder.codes[support]),
            case.vectors[support],
            self.split,
            self.region,
            keep=None if start is None else 0,
        )

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(starts=(40, 80), network=tight_networks(model), split=("decoded", "zero"))

"""`ae4bv-paper`: the cuts as the paper prints them, or as the authors' script builds them."""

from dataclasses import dataclass
from math import inf
from typing import Literal

from ae4bv_bench.methods.base import PAPER, Tightening
from ae4bv_bench.mip.restriction import Restriction
from ae4bv_bench.predictors.cuts import printed_cuts, script_cuts
from ae4bv_bench.search.case import Case


@dataclass(frozen=True)
class Ae4bvPaper(Tightening):
    """Solves within the autoencoder's cuts as the paper gives them."""

    name = "ae4bv-paper"
    cut_network = PAPER

    network: str = PAPER
    variant: Literal["printed", "nonnegative", "script"] = "printed"

    def restriction(self, case: Case, start: int | None) -> Restriction:
        decoder = case.decoder(self.network)
        if self.variant == "script":
            return script_cuts(decoder)
        return printed_cuts(decoder, latent_lower=0.0 if self.variant == "nonnegative" else -inf)

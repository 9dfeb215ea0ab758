"""`ae4bv-paper`: the cuts exactly as the paper prints them."""

from dataclasses import dataclass
from typing import Literal

from ae4bv_bench.learning.cuts import printed_cuts, script_cuts
from ae4bv_bench.methods.base import PAPER, Tightening
from ae4bv_bench.methods.case import Case
from ae4bv_bench.mip.restriction import Restriction


@dataclass(frozen=True)
class Ae4bvPaper(Tightening):
    name = "ae4bv-paper"

    network: str = PAPER
    variant: Literal["printed", "script"] = "printed"

    def restriction(self, case: Case, start: int | None) -> Restriction:
        cuts = printed_cuts if self.variant == "printed" else script_cuts
        return cuts(case.decoder(self.network))

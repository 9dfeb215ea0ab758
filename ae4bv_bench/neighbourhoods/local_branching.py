"""Local branching: any few changes among many variables."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.neighbourhoods.base import Neighbourhood
from ae4bv_bench.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.neighbourhoods.sub_mip import Row, SubMip, highest

_WIDER, _NOISE = 2, 0.5
_LEAST_CHANGES, _SIZE_A_CHANGE = 4, 30


class LocalBranching(Neighbourhood):
    name = "local-branching"
    needs_incumbent, grows_to_whole = True, False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        scores = np.log(snapshot.uncertainty) + snapshot.noise(random, _NOISE)
        away, changes = snapshot.away_from(snapshot.centre), _LEAST_CHANGES + size // _SIZE_A_CHANGE
        near = Row(away, upper=float(away @ snapshot.centre) + changes)
        return replace(snapshot.around(highest(scores, _WIDER * size)), rows=(near,))

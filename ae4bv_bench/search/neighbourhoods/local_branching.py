"""Local branching: any few changes among many variables."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import Row, SubMip, highest


class LocalBranching(Neighbourhood):
    name = "local-branching"
    needs_incumbent, grows_to_whole = True, False

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        settings, away = snapshot.settings, snapshot.away_from(snapshot.centre)
        more = size // settings.local_branching_size_a_change
        near = Row(
            away,
            upper=float(away @ snapshot.centre) + settings.local_branching_least_changes + more,
        )
        return replace(snapshot.around(highest(snapshot.doubts(random), size)), rows=(near,))

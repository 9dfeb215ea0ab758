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
        settings = snapshot.settings
        scores = np.log(snapshot.uncertainty) + snapshot.noise(
            random, settings.local_branching_noise
        )
        away, changes = (
            snapshot.away_from(snapshot.centre),
            settings.local_branching_least_changes + size // settings.local_branching_size_a_change,
        )
        near = Row(away, upper=float(away @ snapshot.centre) + changes)
        return replace(
            snapshot.around(highest(scores, settings.local_branching_wider * size)), rows=(near,)
        )

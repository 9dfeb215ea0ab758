"""Repair a past answer that is infeasible today: the feasible point that is nearest to it."""

from dataclasses import replace

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip


class Repair(Neighbourhood):
    name = "repair"
    seeks_first_answer, grows_to_whole = True, False

    def suits(self, snapshot: Snapshot) -> bool:
        return len(snapshot.past_answers) > 0

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        answers = snapshot.past_answers
        answer = answers[(random.geometric(0.5) - 1) % len(answers)]
        return replace(SubMip.whole(len(answer)), objective=snapshot.away_from(answer))

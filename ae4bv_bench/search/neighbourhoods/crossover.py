"""Crossover: free all that some past answers do otherwise. Those changes hold together."""

import numpy as np

from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.neighbourhoods.snapshot import Snapshot
from ae4bv_bench.search.neighbourhoods.sub_mip import SubMip


class Crossover(Neighbourhood):
    name = "crossed"
    grows_to_whole = False

    def suits(self, snapshot: Snapshot) -> bool:
        return len(snapshot.past_answers) > 0

    def propose(self, snapshot: Snapshot, size: float, random: np.random.Generator) -> SubMip:
        answers, box = snapshot.past_answers, SubMip.hull(snapshot.centre)
        order = np.argsort(np.arange(1, len(answers) + 1) * random.random(len(answers)))
        for answer in answers[order]:
            box = box.holding(answer)
            if np.sum(~box.fixed & snapshot.movable) >= size:
                break
        return box.holding(snapshot.prediction.relaxed) if random.random() < 0.5 else box

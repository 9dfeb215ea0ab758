"""One tuning trial of the search: train its network, then run it on validation instances."""

from dataclasses import asdict, dataclass
from math import log
from typing import Any

import numpy as np

from ae4bv_bench.families.instances import Instance
from ae4bv_bench.learning.guide import GuideSettings, train_guide
from ae4bv_bench.learning.history import History
from ae4bv_bench.learning.model import Model, Options
from ae4bv_bench.learning.spread import spread_rows
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.solvers.base import Limits
from ae4bv_bench.validation.outcome import Outcome
from ae4bv_bench.validation.solving_trial import Candidate, SolvingTrial

SEARCH = Ae4bvSearch.name
_SCHEDULE = ("step", "first")


def search_space() -> dict[str, Any]:
    from optuna.distributions import FloatDistribution, IntDistribution

    return {
        "latent": IntDistribution(2, 32, log=True),
        "layers": IntDistribution(1, 2),
        "width": IntDistribution(8, 32, log=True),
        "shrinkage": FloatDistribution(0.1, 10, log=True),
        "step": FloatDistribution(0.02, 0.2, log=True),
        "first": IntDistribution(10, 500, log=True),
    }


def usual_config() -> dict[str, Any]:
    return asdict(GuideSettings()) | {name: getattr(Ae4bvSearch, name) for name in _SCHEDULE}


def guide_settings(config: dict[str, Any]) -> GuideSettings:
    return GuideSettings(**{name: config[name] for name in asdict(GuideSettings())})


def search_options(config: dict[str, Any]) -> Options:
    return {name: config[name] for name in _SCHEDULE}


@dataclass(frozen=True, eq=False)
class SearchTrial(SolvingTrial):
    history: History
    validation: list[Instance]
    solver: str
    limits: Limits
    rungs: list[int]

    def trained(self, config: dict[str, Any]) -> Candidate:
        guide = train_guide(self.history.recent, guide_settings(config))
        model = Model(self.history, {}, spread_rows(self.history.vectors), guide=guide)
        method = Ae4bvSearch(**search_options(config))
        return Candidate(model, method, guide.seconds if guide else 0)

    def scored(self, outcomes: list[Outcome], mean_seconds: float) -> dict[str, Any]:
        limit = self.limits.time_limit
        return {
            "score": log(np.mean([outcome.regret(limit) for outcome in outcomes]) + 1e-6),
            "primal_integral": float(np.mean([outcome.integral(limit) for outcome in outcomes])),
        }

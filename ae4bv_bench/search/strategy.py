"""What a search is made of."""

from collections.abc import Sequence
from dataclasses import dataclass

from ae4bv_bench.history.model import Model
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.search.neighbourhoods.base import Neighbourhood
from ae4bv_bench.search.rolling import LAST_NUMBER
from ae4bv_bench.search.settings import USUAL, SearchSettings
from ae4bv_bench.search.stopping import StoppingRule


@dataclass(frozen=True)
class Strategy:
    # It asks the first of these that the model holds.
    predictors: Sequence[type[Predictor]]
    # Those that are not yet tried take their turns in this order.
    neighbourhoods: Sequence[type[Neighbourhood]]
    stop: StoppingRule
    has_solver_beside: bool = True
    # What it may know of the series.
    model: Model | None = None
    settings: SearchSettings = USUAL
    # Whether ruin and recreate is among its openings and its neighbourhoods.
    recreates: bool = False
    # How a rolling horizon has moved the last answer.
    shift: int = 0
    period: str = LAST_NUMBER

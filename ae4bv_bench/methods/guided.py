"""The search with a trained predictor. Each such predictor is a method of its own name."""

from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from typing import TypeVar

from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.methods.registry import register_method
from ae4bv_bench.methods.search import Search
from ae4bv_bench.predictors.base import Predictor

PredictorT = TypeVar("PredictorT", bound=type[Predictor])


@dataclass(frozen=True)
class Guided(Ae4bvSearch):
    recreate: bool = field(default=True, kw_only=True)

    def run(self, search: Search) -> None:
        if not self.predictors[0].held_by(search.model):
            search.notes.append(not_trained(self.name, Ae4bvSearch.name))
            Ae4bvSearch.run(replace(self, recreate=False), search)
        else:
            super().run(search)


def register_predictor(kind: PredictorT) -> PredictorT:
    """Add a predictor, and a search that it guides under its `name`. Works as a class decorator."""
    if not getattr(kind, "name", "") or "/" in kind.name:
        raise InputError(f"the predictor {kind.__name__} needs a `name`, without a slash")
    if not is_dataclass(kind) or any(own.default is MISSING for own in fields(kind)):
        raise InputError(f"the predictor {kind.name} must be a dataclass, with a default a field")
    settings = [setting.name for setting in fields(kind)]
    for name in set(kind.space) - set(settings):
        raise InputError(f"the space of {kind.name}: {unknown_name('setting', name, settings)}")
    own = {"name": kind.name, "predictors": (kind, *Guided.predictors)}
    register_method(type(kind.__name__, (Guided,), own | {"__module__": kind.__module__}))
    return kind


def not_trained(name: str, stand_in: str) -> str:
    return (
        f"The model holds no trained {name}, so {stand_in} stood in. "
        f"`ae4bv fit --predictor {name}` trains one."
    )

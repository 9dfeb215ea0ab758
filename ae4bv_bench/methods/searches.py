"""The anytime search as methods. They differ only in the predictors that guide it."""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass, field, fields, is_dataclass, replace
from typing import Any, ClassVar, TypeVar

from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.history.day import names_where
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import LATER, SMALL, Method, grid
from ae4bv_bench.methods.likeness import has_choices
from ae4bv_bench.methods.registry import register_method
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.decoder import CutDecoder
from ae4bv_bench.predictors.denoiser import Denoiser
from ae4bv_bench.predictors.lp import Lp
from ae4bv_bench.predictors.neighbours import Neighbours
from ae4bv_bench.predictors.tree import TreeVote
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.loop import iterate
from ae4bv_bench.search.neighbourhoods import chosen_neighbourhoods
from ae4bv_bench.search.rolling import LAST_NUMBER, earlier_names
from ae4bv_bench.search.settings import USUAL
from ae4bv_bench.search.stopping import never, no_improvement
from ae4bv_bench.search.strategy import Strategy


@dataclass(frozen=True)
class Rens(Method):
    """The search without a history."""

    name = "rens"
    predictors: ClassVar[Sequence[type[Predictor]]] = (Lp,)
    uses_history, starts_cold = False, True

    # Search without the solver beside it, and stop after so many steps in a row without a gain.
    patience: int = 0
    step: float = USUAL.step
    first: int = int(USUAL.first)
    # Begin with ruin and recreate before the LP is solved, and keep it among the neighbourhoods.
    recreate: bool = field(default=False, kw_only=True)
    # Their names. `default` stands for the usual ones, and a name after a minus is left out.
    neighbourhoods: list[str] = field(default_factory=list, kw_only=True, metadata=LATER)
    # Changes to `SearchSettings`, by name.
    settings: dict[str, Any] = field(default_factory=dict, kw_only=True, metadata=LATER)

    def __post_init__(self) -> None:
        USUAL.changed(self.settings)
        chosen_neighbourhoods(self.neighbourhoods, with_outside=False)

    def run(self, search: Search) -> None:
        _run(self, search)

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        return grid(patience=(3, 10))


@dataclass(frozen=True)
class KnnSearch(Rens):
    """The search, guided by the nearest past answers."""

    name, uses_history = "knn-search", True
    predictors: ClassVar[Sequence[type[Predictor]]] = (Neighbours, Lp)

    # A rolling horizon: today's period t was period t + shift in the last answer.
    shift: int = 0
    # Where the period stands in a name: this expression's group. By default the last number.
    period: str = LAST_NUMBER


# What a series runs until `fit` or training has chosen another.
DEFAULT_SEARCH = KnnSearch.name


class Ae4bvSearch(KnnSearch):
    """The search, guided by a small network, or by neighbours until that can be trained."""

    name, predictors = "ae4bv-search", (Denoiser, *KnnSearch.predictors)


class TreeSearch(KnnSearch):
    """The search, guided by a decision tree."""

    name, predictors = "tree-search", (TreeVote, *KnnSearch.predictors)


class DecoderSearch(KnnSearch):
    """The search, guided by the cuts' autoencoder."""

    name, predictors, cut_network = "decoder-search", (CutDecoder, *KnnSearch.predictors), SMALL


@dataclass(frozen=True)
class Guided(Ae4bvSearch):
    """With a trained predictor. Each such predictor is a method of its own name."""

    recreate: bool = field(default=True, kw_only=True)


def _run(method: Rens, search: Search) -> None:
    if not has_choices(search.mip):
        search.solve_original()
        return
    if (trained := method.trained_predictor()) and not trained.held_by(search.model):
        search.notes.append(not_trained(method.name))
        method = replace(method, recreate=False)
    settings = replace(USUAL, step=method.step, first=method.first).changed(method.settings)
    has_solver = not (method.patience or search.is_proving)
    usual = settings.unlimited_patience if has_solver else settings.proof_patience
    stop = no_improvement(method.patience or usual, settings.most_guesses)
    strategy = Strategy(
        method.predictors,
        # The outside members use up their turns, where the others are wanted to end soon.
        chosen_neighbourhoods(method.neighbourhoods, with_outside=has_solver),
        never if has_solver and not search.is_open_ended else stop,
        has_solver, search.model if method.uses_history else None, settings, method.recreate,
    )  # fmt: skip
    if isinstance(method, KnnSearch):
        if method.shift:  # A mistake must show even on a day that needs no carrying over.
            earlier_names(names_where(search.mip, search.mip.integer), method.shift, method.period)
        strategy = replace(strategy, shift=method.shift, period=method.period)
    iterate(search, strategy)


PredictorT = TypeVar("PredictorT", bound=type[Predictor])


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
    own["__doc__"] = f"The search, guided by the trained predictor {kind.name}."
    register_method(type(kind.__name__, (Guided,), own | {"__module__": kind.__module__}))
    return kind


def not_trained(name: str, stand_in: str = "the usual search") -> str:
    return (
        f"The model holds no trained {name}, so {stand_in} stood in. "
        f"`ae4bv fit --predictor {name}` trains one."
    )

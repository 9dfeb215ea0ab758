"""A model file that learns from every answer. Imports neither Ray nor MLflow."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from filelock import FileLock

from ae4bv_bench import api
from ae4bv_bench.atomic import check_writable
from ae4bv_bench.learning.casebook import Entry, Lesson, price_ranks
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.model_file import load_model, model_path, save_model
from ae4bv_bench.learning.schedule import updated
from ae4bv_bench.learning.tree import grow_tree
from ae4bv_bench.learning.updating import first_model, with_answer
from ae4bv_bench.methods.ae4bv import Ae4bv
from ae4bv_bench.methods.ae4bv_paper import Ae4bvPaper
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.methods.plain_tuned import PlainTuned
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.methods.rens import Rens
from ae4bv_bench.methods.tree import TreePrediction
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.modelling import adapt
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.solvers.relaxation import relax

_LEAST_LP_SECONDS = 10
_CUT_NETWORK_SECONDS = 5


class Series:
    """Solves one instance after another, and learns from each.

    Args:
        path: The model file. It is made by the first answer, and several processes may share it.
        **defaults: Arguments of `solve` for every instance, such as `solver` and `time_limit`.
    """

    def __init__(self, path: Path | str, **defaults: Any) -> None:
        self.path, self._defaults = model_path(path), defaults
        self._loaded: tuple[tuple[int, int, int], Model] | None = None

    @property
    def model(self) -> Model | None:
        """As the file has it now, or None before the first answer."""
        if not self.path.exists():
            return None
        version = self._version()
        if self._loaded is None or self._loaded[0] != version:
            self._loaded = (version, load_model(self.path))
        return self._loaded[1]

    def solve(self, problem: Any, *, learn: bool = True, **settings: Any) -> Answer:
        """Solve as `ae4bv_bench.solve` does, then add the answer to the model.

        Args:
            problem: A file, a `Mip`, or a model of a modelling library.
            learn: Whether to add the answer.
            **settings: Arguments of `solve`. Without a history, a method that needs one gives way
                to `ae4bv-search`.
        """
        settings, adapted, model = self._defaults | settings, adapt(problem), self.model
        wanted = settings.pop("method", None) or "auto"
        method, kind = wanted, method_class(wanted)
        if learn:
            check_writable(self.path)
        if model is None and wanted != "plain" and not issubclass(kind, Rens | PlainTuned):
            method, settings["options"] = Ae4bvSearch.name, None
        if model and wanted == "ae4bv-paper" and PAPER not in model.decoders:
            method, settings["options"] = Ae4bvSearch.name, None
        answer = api.solve(adapted, model, method, **settings)
        if method != wanted:
            answer.method, answer.route = wanted, [method, *answer.route]
        if learn:
            self.learn(adapted.mip, answer, wanted)
        return answer

    def learn(self, mip: Mip, answer: Answer, method: str | None = None) -> None:
        """Add an answer to the file, whole or not at all.

        Args:
            mip: The instance.
            answer: What `solve` gave for it.
            method: The method that will use the model. One with cuts gets its network retrained.
        """
        if answer.lesson is None or not mip.integer.any():
            return
        lesson = _with_relaxation(mip, answer.lesson, answer)
        gap = 0.0 if answer.status is Status.OPTIMAL else answer.open_gap_percent
        entry = Entry(mip.key, answer.objective, gap)
        self.path.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.path.with_name(f".{self.path.name}.lock")):
            if (before := self.model) is None:
                routes = dict.fromkeys(("inside", "outside"), Ae4bvSearch.name)
                model = replace(first_model(mip, lesson, entry), options={"auto": routes})
            else:
                model = with_answer(before, mip, lesson, entry)
            if model is not before:
                model = replace(model, schedule=updated(model.schedule, answer.steps))
                model = _with_tree(_with_cut_network(model, method or answer.method), method)
                save_model(model, self.path)
                self._loaded = (self._version(), model)

    def _version(self) -> tuple[int, int, int]:
        state = self.path.stat()
        return state.st_ino, state.st_mtime_ns, state.st_size


def _with_relaxation(mip: Mip, lesson: Lesson, answer: Answer) -> Lesson:
    found = relax(mip, max(answer.seconds, _LEAST_LP_SECONDS)) if lesson.relaxed is None else None
    if found is None:
        return lesson
    answer.relaxed_bound, integer = found.objective, mip.integer
    return replace(
        lesson, relaxed=found.point[integer], prices=price_ranks(found.reduced_costs[integer])
    )


def _with_tree(model: Model, method: str | None) -> Model:
    space = model.history.space
    if method != TreePrediction.name or model.tree or space is None:
        return model
    return replace(model, tree=grow_tree(space.features, model.history.vectors))


def _with_cut_network(model: Model, method: str) -> Model:
    """Trained anew whenever the history has doubled, in a model that `fit` did not make."""
    kind, count = method_class(method), len(model.history.vectors)
    is_due = count >= 4 and count.bit_count() == 1 and model.expectation is None
    if not (is_due and issubclass(kind, Ae4bv | Ae4bvPaper) and find_spec("torch")):
        return model
    from ae4bv_bench.learning.network_settings import PAPER_NETWORK, NetworkSettings
    from ae4bv_bench.learning.training import train_network

    name, settings = (
        (PAPER, PAPER_NETWORK) if kind is Ae4bvPaper else ("d3", NetworkSettings(latent=3))
    )
    network = train_network(model.history.vectors, settings, seconds=_CUT_NETWORK_SECONDS)
    return replace(model, decoders=model.decoders | {name: network.decoder(model.history.vectors)})

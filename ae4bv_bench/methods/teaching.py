"""What one answer changes in the model of a series."""

from dataclasses import replace
from datetime import UTC, datetime
from importlib.util import find_spec

from ae4bv_bench.arrays import Flags
from ae4bv_bench.learning import ledger
from ae4bv_bench.learning.casebook import Entry, Lesson, price_ranks
from ae4bv_bench.learning.masking import Masking
from ae4bv_bench.learning.model import Model
from ae4bv_bench.learning.network import Decoder
from ae4bv_bench.learning.schedule import updated
from ae4bv_bench.learning.tree import grow_tree
from ae4bv_bench.learning.typos import likely_typo
from ae4bv_bench.learning.updating import first_model, with_answer
from ae4bv_bench.methods.ae4bv_search import Ae4bvSearch
from ae4bv_bench.methods.answer import Answer
from ae4bv_bench.methods.auto import Auto, everywhere
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.methods.likeness import MOSTLY_NEW, why_unlike
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.solvers.relaxation import relax
from ae4bv_bench.workers.pool import in_worker

_LEAST_LP_SECONDS = 10
_CUT_NETWORK_SECONDS = 5


def taught(model: Model | None, mip: Mip, lesson: Lesson, answer: Answer, method: str) -> Model:
    gap = 0.0 if answer.status is Status.OPTIMAL else answer.open_gap_percent
    entry = Entry(
        mip.key, answer.objective, gap, name=mip.name, learned=datetime.now(UTC).isoformat()
    )
    if model is None:
        after = replace(first_model(mip, lesson, entry), options=everywhere(Ae4bvSearch.name))
    elif model.history.is_nameless:
        today = Masking(mip).used_share(lesson.values)
        after = replace(model, used_share=(today + (model.used_share or today)) / 2)
    else:
        history, unlike = model.history, why_unlike(mip, model)
        if unlike not in (None, MOSTLY_NEW):
            return model
        mip = history.aligned(mip)
        entry = replace(
            entry, doubt=unlike or (history.space and likely_typo(history.space, mip)) or ""
        )
        if entry.doubt and not ledger.is_lasting(history, entry):
            answer.notes.append(
                f"warning: {mip.name} may hold a mistake, as {entry.doubt}. It was solved, but not "
                f"learned from. The same on {ledger.DAYS_TO_BELIEVE} days counts as real change."
            )
            return ledger.with_set_aside(model, entry)
        if not entry.doubt:  # Then it is the corrected version of a doubtful one with its name.
            aside = tuple(known for known in history.set_aside if known.name != entry.name)
            if aside != history.set_aside:
                model = replace(model, history=replace(history, set_aside=aside))
        if (after := with_answer(model, mip, lesson, replace(entry, doubt=""))) is model:
            return model
        after = _with_predictor_updated(after, method)
    after = replace(after, schedule=updated(after.schedule, answer.steps))
    if answer.credit:
        after = replace(
            after, sharing=after.sharing.with_solver(answer.solver).after(answer.credit)
        )
    kind = method_class(method)
    after = _with_cut_network(after, kind.cut_network) if kind.cut_network else after
    return _with_tree(after) if kind.needs_tree else after


def after_no_answer(model: Model, mip: Mip, answer: Answer) -> Model:
    """A search that ran out of time without an answer still tells how to share the next day."""
    if why_unlike(mip, model):
        return model
    return replace(model, sharing=model.sharing.with_solver(answer.solver).after_no_answer())


def with_relaxation(mip: Mip, lesson: Lesson, answer: Answer) -> Lesson:
    found = relax(mip, max(answer.seconds, _LEAST_LP_SECONDS)) if lesson.relaxed is None else None
    if found is None:
        return lesson
    answer.relaxed_bound, integer = found.objective, mip.integer
    return replace(
        lesson, relaxed=found.point[integer], prices=price_ranks(found.reduced_costs[integer])
    )


def _with_predictor_updated(model: Model, method: str) -> Model:
    route = (
        model.options.get(Auto.name, {}).get("inside", method) if method == Auto.name else method
    )
    kind = method_class(route.partition("/")[0]).trained_predictor()
    if not (kind and (held := kind.held_by(model))):
        return model
    fitted = replace(model.predictors[kind.name], weights=held[0].update(held[1], model.history))
    return replace(model, predictors=model.predictors | {kind.name: fitted})


def _with_tree(model: Model) -> Model:
    space = model.history.space
    if model.tree or space is None:
        return model
    return replace(model, tree=grow_tree(space.features, model.history.vectors))


def _with_cut_network(model: Model, name: str) -> Model:
    """Trained anew whenever the history has doubled, in a model that `fit` did not make."""
    count = len(model.history.vectors)
    is_due = count >= 4 and (count.bit_count() == 1 or not model.decoders) and not model.expectation
    if not (is_due and find_spec("torch")):
        return model
    decoder = in_worker(_trained_decoder, model.history.vectors, name)
    return replace(model, decoders=model.decoders | {name: decoder})


def _trained_decoder(vectors: Flags, name: str) -> Decoder:
    from ae4bv_bench.learning.network_settings import PAPER_NETWORK, SMALL_NETWORK
    from ae4bv_bench.learning.training import train_network

    settings = PAPER_NETWORK if name == PAPER else SMALL_NETWORK
    return train_network(vectors, settings, seconds=_CUT_NETWORK_SECONDS).decoder(vectors)

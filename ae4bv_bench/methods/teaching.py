"""What one answer changes in the model of a series."""

from dataclasses import replace
from datetime import UTC, datetime
from importlib.util import find_spec

from ae4bv_bench._plumbing.arrays import Flags
from ae4bv_bench.history.day import Day, Observation
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.typos import likely_typo
from ae4bv_bench.methods.auto import Auto, everywhere
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.methods.likeness import why_unlike
from ae4bv_bench.methods.registry import method_class
from ae4bv_bench.methods.searches import DEFAULT_SEARCH
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors import ledger
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.decoder import decoders_of, with_decoders
from ae4bv_bench.predictors.masking import Masking
from ae4bv_bench.predictors.network import Decoder
from ae4bv_bench.predictors.updating import with_answer
from ae4bv_bench.search.answer import Answer, StopReason
from ae4bv_bench.search.gap_budget import with_day
from ae4bv_bench.search.time_share import updated
from ae4bv_bench.solvers.base import Status
from ae4bv_bench.workers.pool import in_worker

_CUT_NETWORK_SECONDS = 5


def taught(
    model: Model | None, mip: Mip, observation: Observation, answer: Answer, method: str
) -> Model:
    gap = 0.0 if answer.status is Status.OPTIMAL else answer.mip_gap_percent
    day = Day(mip.key, answer.objective, gap, name=mip.name, learned=datetime.now(UTC).isoformat())
    routes = model.options.get(Auto.name, {}) if model and method == Auto.name else {}
    kind = method_class(routes.get("inside", method).partition("/")[0])
    wanted = [own() for own in kind.predictors if not own.is_trained]
    if model is None:
        after = with_answer(
            Model(options=everywhere(DEFAULT_SEARCH)), mip, observation, day, *wanted
        )
    elif model.history.is_nameless:
        today = Masking(mip).used_share(observation.values)
        after = replace(model, used_share=(today + (model.used_share or today)) / 2)
    else:
        history, unlike = model.history, why_unlike(mip, model)
        mip = history.aligned(mip)
        doubt = (
            unlike.partition(":")[0]
            if unlike
            else history.space and likely_typo(history.space, mip)
        )
        day = replace(day, doubt=doubt or "")
        if day.doubt and not ledger.is_lasting(history, day, mip.column_names):
            mistake = "may have the wrong model file" if unlike else "may hold a mistake"
            answer.notes.append(
                f"warning: {mip.name} {mistake}, as {day.doubt}. It was solved, but not "
                f"learned from. The same on {ledger.DAYS_TO_BELIEVE} days counts as real change."
            )
            return ledger.with_set_aside(model, day, mip.column_names)
        if not day.doubt:  # Then it is the corrected version of a doubtful one with its name.
            aside = tuple(known for known in history.set_aside if known.name != day.name)
            if aside != history.set_aside:
                model = replace(model, history=replace(history, set_aside=aside))
        after = with_answer(model, mip, observation, replace(day, doubt=""), *wanted)
        if after is model:
            return model
        after = _with_predictor_updated(after, kind.trained_predictor())
    after = _with_turns(after, answer)
    if not (model and model.history.row_of(mip.key) is not None):  # It would flatter the curves.
        was_stopped = answer.stop_reason is StopReason.GAP_BUDGET
        after = replace(after, curves=with_day(after.curves, answer.experience.curve, was_stopped))
    return _with_cut_network(after, kind.cut_network) if kind.cut_network else after


def after_no_answer(model: Model, mip: Mip, answer: Answer) -> Model:
    """A search that ran out of time without an answer still tells how to share the next day."""
    return model if why_unlike(mip, model) else _with_turns(model, answer)


def _with_turns(model: Model, answer: Answer) -> Model:
    experience = answer.experience
    return replace(model, schedule=updated(model.schedule, experience.turns, experience.settings))


def _with_predictor_updated(model: Model, kind: type[Predictor] | None) -> Model:
    if not (kind and (held := kind.held_by(model))):
        return model
    fitted = replace(model.predictors[kind.name], weights=held[0].update(held[1], model.history))
    return model.with_predictors({kind.name: fitted})


def _with_cut_network(model: Model, name: str) -> Model:
    """Trained anew whenever the history has doubled, in a model that `fit` did not make."""
    count = len(model.history)
    is_due = (
        count >= 4 and (count.bit_count() == 1 or not decoders_of(model)) and not model.expectation
    )
    if not (is_due and find_spec("torch")):
        return model
    decoder = in_worker(_trained_decoder, model.history.vectors, name)
    return with_decoders(model, {name: decoder})


def _trained_decoder(vectors: Flags, name: str) -> Decoder:
    from ae4bv_bench.predictors.autoencoder_training import train_network
    from ae4bv_bench.predictors.network_settings import PAPER_NETWORK, SMALL_NETWORK

    settings = PAPER_NETWORK if name == PAPER else SMALL_NETWORK
    return train_network(vectors, settings, seconds=_CUT_NETWORK_SECONDS).decoder(vectors)

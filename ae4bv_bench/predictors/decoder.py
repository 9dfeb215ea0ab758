"""The decoder of the paper's autoencoder, which makes the cuts. A model may hold several."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy.special import expit

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench.history.fitted import Fitted, Weights, names_in, packed_names
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.table import NO_DAYS, History, places_in
from ae4bv_bench.predictors.base import Predictor
from ae4bv_bench.predictors.lp import beside_lp
from ae4bv_bench.predictors.network import Decoder
from ae4bv_bench.predictors.question import Question


@dataclass(frozen=True)
class CutDecoder(Predictor):
    """As a guide for the search, it decodes the codes of the nearest past answers."""

    name, is_trained, needs_lp = "decoder", False, False

    voters: int = 10

    def update(self, weights: Weights, history: History) -> Weights:
        """A model holds no encoder, so a new answer's code is sought from that of a near one."""
        if not weights:  # It begins as a trained network.
            return weights
        old, names, vectors = _decoder(weights), names_in(weights["names"]), history.vectors
        places = places_in(names, history.binary_names)
        coded = np.unpackbits(weights["coded"], axis=1, count=len(names))[:, places[places >= 0]]
        before, after = (np.packbits(bits, axis=1) for bits in (coded, vectors[:, places >= 0]))
        # A new binary's logit is constant.
        bias = np.where(places < 0, 2.0 * vectors[-1] - 1, np.append(old.bias, 0)[places])
        decoder = Decoder(np.pad(old.weights, ((0, 1), (0, 0)))[places], bias, old.codes)
        known = {bits.tobytes(): code for bits, code in zip(before, old.codes, strict=True)}
        for bits, vector in zip(after, vectors, strict=True):
            if bits.tobytes() not in known:
                start = old.codes[np.bitwise_count(before ^ bits).sum(axis=1).argmin()]
                known[bits.tobytes()] = _best_code(decoder, vector, start)
        codes = np.array([known[bits.tobytes()] for bits in after])
        return _weights(replace(decoder, codes=codes), history)

    def predict(self, weights: Weights, question: Question, incumbent: Floats | None) -> Floats:
        decoder, history, past = _decoder(weights), question.history or NO_DAYS, question.past
        codes = decoder.codes[history.first_recent :]
        near = codes[past.nearest(question.integers(incumbent))[: self.voters]] if past else codes
        chances = expit(near @ decoder.weights.T + decoder.bias).mean(axis=0)
        return beside_lp(question, history.binary_names, chances)

    @classmethod
    def held_by(cls, model: Model | None) -> tuple[Self, Weights] | None:
        """Of several networks, the one with the shortest code."""
        held = list(_held(model).values()) if model else []
        return (cls(), min(held, key=lambda own: own["codes"].shape[1])) if held else None


def decoders_of(model: Model) -> dict[str, Decoder]:
    """By the names of their networks."""
    return {network: _decoder(weights) for network, weights in _held(model).items()}


def with_decoders(model: Model, decoders: Mapping[str, Decoder]) -> Model:
    """Each has a code for every day of the model's history."""
    return model.with_predictors(
        {
            f"{CutDecoder.slot()}/{network}": Fitted({}, _weights(decoder, model.history))
            for network, decoder in decoders.items()
        }
    )


def _held(model: Model) -> dict[str, Weights]:
    prefix, held = f"{CutDecoder.slot()}/", model.predictors.items()
    return {slot.removeprefix(prefix): own.weights for slot, own in held if slot.startswith(prefix)}


def _decoder(weights: Weights) -> Decoder:
    return Decoder(weights["weights"], weights["bias"], weights["codes"])


def _weights(decoder: Decoder, history: History) -> Weights:
    """With the answers that the codes are of, by which `update` finds them again."""
    coded = np.packbits(history.vectors, axis=1)
    return vars(decoder) | {"names": packed_names(history.binary_names), "coded": coded}


def _best_code(decoder: Decoder, vector: Flags, start: Floats) -> Floats:
    """The likeliest code near `start`. Each step minimises a bound on the logistic loss."""
    weights, code = decoder.weights, start
    pull = 1 / (decoder.codes.var(axis=0) + 1e-6)
    inverse = np.linalg.inv(weights.T @ weights / 4 + np.diag(pull))
    for _ in range(30):
        slope = weights.T @ (expit(weights @ code + decoder.bias) - vector) + pull * (code - start)
        code = code - inverse @ slope
    return code

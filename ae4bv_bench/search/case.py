"""What a model knows, seen from one instance."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain, islice, zip_longest

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Indices
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.history.day import names_where
from ae4bv_bench.history.fingerprint import OtherFamilyError
from ae4bv_bench.history.model import Model
from ae4bv_bench.history.parameters import ParameterSpace, Position
from ae4bv_bench.history.table import History, places_in
from ae4bv_bench.mip.problem import Mip
from ae4bv_bench.predictors.decoder import decoders_of
from ae4bv_bench.predictors.network import Decoder


class Case:
    """`columns` are the instance's binaries that the model knows; `vectors` their past values."""

    def __init__(self, mip: Mip, model: Model) -> None:
        self.mip, self.model = mip, model
        history = model.history
        self._position = _located(mip, history, history.space) if history.space else None
        known = places_in(mip.column_names, history.binary_names)
        self._bits = mip.binary[known] & (known >= 0) & history.settled
        unlisted = mip.binary & history.unlisted_are_zero
        unlisted[known[self._bits]] = False
        self._zeros = int(unlisted.sum())
        self.columns: Indices = np.concatenate([known[self._bits], np.flatnonzero(unlisted)])
        if not len(self.columns) and not (history.space and mip.integer.any()):
            raise OtherFamilyError("none of the variables that the model knows is binary in it")

    @cached_property
    def vectors(self) -> Flags:
        vectors = self.model.history.vectors
        if self._bits.all() and not self._zeros:
            return vectors
        return np.pad(vectors[:, self._bits], ((0, 0), (0, self._zeros)))

    def decoder(self, network: str) -> Decoder:
        if network not in (decoders := decoders_of(self.model)):
            raise InputError(unknown_name("network", network, decoders))
        whole = decoders[network]
        weights = np.pad(whole.weights[self._bits], ((0, self._zeros), (0, 0)))
        bias = np.pad(whole.bias[self._bits], (0, self._zeros), constant_values=-1)
        return Decoder(weights, bias, whole.codes)

    @property
    def space(self) -> ParameterSpace:
        if self.model.history.space is None:
            raise _needs_instances()
        return self.model.history.space

    @property
    def position(self) -> Position:
        if self._position is None:
            raise _needs_instances()
        return self._position

    @property
    def outside(self) -> str | None:
        """Why the history does not cover this instance, where that is so and can be told."""
        return self._position.outside if self._position else None

    def nearest(self, count: int) -> Indices:
        return self.position.nearest[:count]

    def promising(self, count: int, near: bool = True, spread: bool = True) -> list[int]:
        """Distinct past optima to try: by turns a near one and one of the spread."""
        sources = [self.model.spread] if spread else []
        if near and (self._position or not spread):
            sources.insert(0, self.position.nearest)
        return list(islice(self._distinct(chain.from_iterable(zip_longest(*sources))), count))

    def _distinct(self, rows: Iterator[int | None]) -> Iterator[int]:
        seen: set[bytes] = set()
        for row in rows:
            if row is not None and (key := self.vectors[row].tobytes()) not in seen:
                seen.add(key)
                yield int(row)


def _located(mip: Mip, history: History, space: ParameterSpace) -> Position:
    """A day that lacked most of today's variables comes last, however near its numbers are."""
    position = space.locate(mip)
    places = history.places(names_where(mip, mip.integer))
    lacking = np.isnan(history.values[:, places[places >= 0]])
    is_foreign = 2 * lacking.sum(axis=1) > lacking.shape[1]
    order = np.argsort(is_foreign[position.nearest], kind="stable")
    return replace(position, nearest=position.nearest[order])


def _needs_instances() -> InputError:
    return InputError(
        "this method needs the instances' parameters, but the model was fitted on solutions "
        "alone; fit it with --instances, or choose ae4bv, replay or fix-constant"
    )

"""A family made from one model file, by perturbing some of its numbers."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Indices
from ae4bv_bench.families.base import Parameters, perturb
from ae4bv_bench.mip.problem import Mip

Part = Literal["objective", "rhs", "bounds", "matrix"]


@dataclass(frozen=True, eq=False)
class PerturbedFile:
    """`parts` gives, for each part to vary, the patterns of the names that it covers.

    `objective` and `bounds` match variables; `rhs` and `matrix` match constraints.
    The bounds of integer variables never vary.
    """

    base: Mip
    parts: dict[Part, list[str]]

    @cached_property
    def _places(self) -> dict[Part, Indices]:
        mip = self.base
        places: dict[Part, Indices] = {}
        for part, patterns in self.parts.items():
            names = mip.column_names if part in ("objective", "bounds") else mip.row_names
            chosen = _matching(names, patterns)
            if part == "objective":
                chosen &= mip.objective != 0
            elif part == "bounds":
                chosen &= ~mip.integer & (_scalable(mip.lower) | _scalable(mip.upper))
            elif part == "rhs":
                chosen &= _scalable(mip.row_lower) | _scalable(mip.row_upper)
            else:
                chosen = np.repeat(chosen, np.diff(mip.matrix.indptr))
            places[part] = np.flatnonzero(chosen)
        return places

    @property
    def parts_without_numbers(self) -> list[Part]:
        return [part for part, places in self._places.items() if not len(places)]

    @cached_property
    def nominal(self) -> Parameters:
        """Each parameter is the factor on one number, or on both sides of a bound or row."""
        return {f"{part}_{k}": 1.0 for part, places in self._places.items() for k in places}

    def draw(self, random: np.random.Generator, perturbation: float) -> Parameters:
        return perturb(self.nominal, random, perturbation)

    def build(self, parameters: Parameters) -> Mip:
        def scaled(part: Part, values: np.ndarray) -> np.ndarray:
            places = self._places.get(part, np.empty(0, int))
            result = values.copy()
            result[places] *= [parameters[f"{part}_{k}"] for k in places]
            return result

        mip = self.base
        matrix = mip.matrix.copy()
        matrix.data = scaled("matrix", matrix.data)
        return replace(
            mip,
            objective=scaled("objective", mip.objective),
            matrix=matrix,
            row_lower=scaled("rhs", mip.row_lower),
            row_upper=scaled("rhs", mip.row_upper),
            lower=scaled("bounds", mip.lower),
            upper=scaled("bounds", mip.upper),
        )


def _matching(names: tuple[str, ...], patterns: list[str]) -> Flags:
    """Only `*` is special in a pattern, because names are full of brackets."""
    wanted = re.compile("|".join(re.escape(p).replace(r"\*", ".*") for p in patterns))
    return np.array([bool(wanted.fullmatch(name)) for name in names], bool)


def _scalable(values: np.ndarray) -> Flags:
    scalable: Flags = np.isfinite(values) & (values != 0)
    return scalable

"""What the generated families share: a series of one structure, or a new draw each time."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Literal, Self

import numpy as np
from pydantic import NonNegativeInt

from ae4bv_bench._plumbing.arrays import Floats, Indices
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.settings import Settings
from ae4bv_bench.families.base import Parameters
from ae4bv_bench.mip.problem import Mip

# Gives the day's version of an array of usual values.
Vary = Callable[[Floats | Indices], Floats]


class Generated(Settings):
    """Its fields are its keys in an experiment. An instance's parameters are its seeds."""

    mode: Literal["series", "distribution"] = "series"
    # The seed of the structure that a series keeps.
    structure: NonNegativeInt = 0

    @abstractmethod
    def formulate(self, random: np.random.Generator, vary: Vary) -> Mip:
        """The structure and the usual values come from `random`."""

    def draw(self, random: np.random.Generator, perturbation: float) -> Parameters:
        return {"seed": float(random.integers(2**31)), "perturbation": perturbation}

    def build(self, parameters: Parameters) -> Mip:
        daily, spread = np.random.default_rng(int(parameters["seed"])), parameters["perturbation"]
        if self.mode == "distribution":
            return self.formulate(daily, lambda usual: usual.astype(float))
        return self.formulate(
            np.random.default_rng(self.structure),
            lambda usual: usual * daily.uniform(1 - spread, 1 + spread, usual.shape),
        )

    def create(self) -> tuple[Self, str]:
        return self, digest(self.model_dump())

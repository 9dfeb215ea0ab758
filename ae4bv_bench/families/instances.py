"""An instance as a light description that any machine can turn into its MIP."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol

import numpy as np

from ae4bv_bench._plumbing.arrays import Flags, Floats
from ae4bv_bench._plumbing.textfile import read_bytes
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.base import Family, Parameters
from ae4bv_bench.mip.files import parse_mip
from ae4bv_bench.mip.numbers import checked_numbers
from ae4bv_bench.mip.problem import Mip

SPLITS = ("train", "validation", "test")


class Source(Protocol):
    def load(self) -> Mip: ...


@dataclass(frozen=True)
class Drawn:
    """Depends on the seed, the split and the index alone: each has its own random stream."""

    family: Family
    perturbation: float
    seed: int
    split: str
    index: int

    def load(self) -> Mip:
        random = np.random.default_rng([self.seed, SPLITS.index(self.split), self.index])
        # A family with `on_day` changes its shape as the days pass.
        family = self.family.on_day(self.index) if hasattr(self.family, "on_day") else self.family
        mip: Mip = family.build(family.draw(random, self.perturbation))
        return mip


@dataclass(frozen=True)
class Listed:
    family: Family
    parameters: Parameters

    def load(self) -> Mip:
        return self.family.build(self.parameters)


@dataclass(frozen=True)
class FromFile:
    path: Path
    content: bytes | None = None
    # Kept by a driver that needs the instance several times.
    parsed: Mip | None = field(default=None, compare=False, repr=False)

    def load(self) -> Mip:
        return self.parsed or parse_mip(self.content or read_bytes(self.path), self.path)

    def __reduce__(self) -> tuple[type, tuple[Path, bytes]]:
        """A worker may not see the file, so its content is what gets sent."""
        return FromFile, (self.path, self.content or read_bytes(self.path))


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best known objective, with the values of the instance's binaries if they are known.

    The later arrays have an entry per integer variable; `Observation` explains them.
    """

    objective: float
    binaries: Flags | None
    proved: bool = True
    # Against a valid bound, where one is known.
    gap_percent: float | None = 0.0
    values: Floats | None = None
    shares: Floats | None = None
    relaxed: Floats | None = None
    prices: Floats | None = None


@dataclass(frozen=True, eq=False)
class Instance:
    """`key` changes whenever the MIP does."""

    name: str
    key: str
    source: Source
    optimum: Optimum | None = None

    def load(self) -> Mip:
        try:
            mip = replace(self.source.load(), name=self.name)
        except (InputError, MemoryError):
            raise
        except Exception as error:  # A family can be a user's code.
            cause = f"{type(error).__name__}: {error}"
            raise InputError(f"instance {self.name}: its family cannot build it: {cause}") from None
        return checked_numbers(mip, self.origin)

    @property
    def origin(self) -> str:
        return (
            str(self.source.path) if isinstance(self.source, FromFile) else f"instance {self.name}"
        )


@dataclass(frozen=True)
class Splits:
    train: list[Instance]
    validation: list[Instance]
    test: list[Instance]

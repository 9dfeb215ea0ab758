"""The settings of the stages of training. docs/experiments.md explains each key."""

from typing import Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ae4bv_bench._plumbing.settings import Settings, later_setting
from ae4bv_bench.errors import InputError
from ae4bv_bench.search.settings import USUAL


class MethodEntry(Settings):
    name: str
    variant: str | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    prove: bool = False
    instances: PositiveInt | None = None
    time_limit: PositiveFloat | None = later_setting()

    @property
    def label(self) -> str:
        return f"{self.name}/{self.variant}" if self.variant else self.name

    @model_validator(mode="after")
    def _check_variant(self) -> Self:
        """`variant` is a label, and `ae4bv-paper` has an option of that name too."""
        runs = self.options.get("variant", "printed")
        is_option = self.variant in ("printed", "nonnegative", "script")
        if self.name == "ae4bv-paper" and is_option and self.variant != runs:
            raise ValueError(
                f"the label '{self.variant}' would stand for the {runs} cuts; "
                f"add options: {{variant: {self.variant}}}, with a network that is `rectified`"
            )
        return self


class QualitySettings(Settings):
    """Further copies of the paper's network, trained only to measure HL and PPO."""

    history_sizes: list[PositiveInt] = Field(default_factory=list)
    skip: list[bool] = Field(default_factory=lambda: [True])


class SelectionSettings(Settings):
    gap_budget_percent: NonNegativeFloat = 0.01
    plain_instances: PositiveInt = 4
    # A wall-clock budget for each history. Without one, every race runs to its end.
    seconds: PositiveFloat | None = later_setting()


class TuneSettings(Settings):
    method: Literal["ae4bv", "ae4bv-local", "ae4bv-search"] = "ae4bv"
    trials: PositiveInt = 30
    blocks: tuple[PositiveInt, PositiveInt] = (1, 6)
    width: tuple[PositiveInt, PositiveInt] = (16, 256)
    latent: tuple[PositiveInt, PositiveInt] = (3, 30)
    learning_rate: tuple[PositiveFloat, PositiveFloat] = (1e-4, 1e-1)
    epochs: tuple[PositiveInt, PositiveInt] = (100, 2000)
    starts: list[NonNegativeInt] = Field(default_factory=lambda: [0, 10, 40], min_length=1)
    cutoff_seconds: PositiveFloat = 5
    ray_train: bool = False
    # For `ae4bv-search`: further `SearchSettings` to tune, each with its range.
    search: dict[str, tuple[float, float]] | None = later_setting()

    @model_validator(mode="after")
    def _check_ranges(self) -> Self:
        if self.search and self.method != "ae4bv-search":
            raise ValueError("search: these are tuned only with the method ae4bv-search")
        for name, ends in (self.search or {}).items():
            try:
                [USUAL.changed({name: end}) for end in ends]
            except InputError as error:
                raise ValueError(str(error)) from None
        for name, value in (*self, *(self.search or {}).items()):
            if isinstance(value, tuple) and value[0] > value[1]:
                raise ValueError(f"{name}: the range must be [lowest, highest]")
        return self


class SolverTuneSettings(Settings):
    trials: PositiveInt = 30
    seconds: PositiveFloat = 1200

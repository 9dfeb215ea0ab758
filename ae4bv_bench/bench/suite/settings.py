"""A suite's settings. docs/suite.md explains each key."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ae4bv_bench._plumbing.plugins import load_plugin
from ae4bv_bench._plumbing.settings import Settings, later_setting, read_yaml, validate
from ae4bv_bench.bench.experiment.family_settings import ExistingPath
from ae4bv_bench.bench.experiment.loading import changed, find_yaml
from ae4bv_bench.bench.experiment.settings import (
    JUST_A_NAME,
    FolderName,
    LimitSettings,
    Share,
    SolverName,
)
from ae4bv_bench.errors import InputError
from ae4bv_bench.methods.registry import check_options, method_class
from ae4bv_bench.report.leaderboard import BASELINE
from ae4bv_bench.runtime.settings import PoolSettings
from ae4bv_bench.solvers.base import Limits

# Changes whenever the same settings would be run or scored differently.
PROTOCOL = 1
Seed = Annotated[int, Field(ge=0, lt=2**31)]


class Download(Settings):
    repository: str = Field(pattern=r"^[^-]")
    commit: str = Field(pattern=r"^[0-9a-f]{40}$")
    # A path in the repository, in which `*` stands for any characters.
    files: str
    sha256: str = Field(pattern=r"^[0-9a-f]{64}$")


class Source(Settings):
    credit: str
    downloads: list[Download] = Field(min_length=1)


class SeriesEntry(Settings):
    folder: Path | None = None
    # As in an experiment. It is checked once its files are known to be there.
    family: dict[str, Any] | str | None = None
    count: PositiveInt = 50
    perturbation: Share = 0.2
    # The folder of the data directory without which it is left out.
    source: FolderName | None = None
    # Keys of the family that differ for the instances on which predictors are trained.
    smaller: dict[str, Any] | None = None
    # If it is given, the solver alone gets this long for each of those instances.
    draw_seconds: PositiveFloat | None = None

    @model_validator(mode="after")
    def _check_origin(self) -> Self:
        if (self.folder is None) == (self.family is None):
            raise ValueError("give either a `folder` or a `family`")
        if self.smaller and not (
            isinstance(self.family, dict) and self.family.get("mode") == "distribution"
        ):
            raise ValueError("`smaller` needs a family with `mode: distribution`")
        return self


class Entrant(Settings):
    name: str
    variant: str | None = None
    options: dict[str, Any] = Field(default_factory=dict)
    seed: Seed | None = None
    gap_budget_percent: NonNegativeFloat | None = None

    @property
    def label(self) -> str:
        return f"{self.name}/{self.variant}" if self.variant else self.name


class Days(Settings):
    take: Literal["first", "last"] = "last"
    warm_up: NonNegativeInt = 10
    test: PositiveInt = 20


class Offline(Settings):
    """What is done for each series before its first timed solve."""

    # The instances before the warm-up, of which the last quarter is held out.
    days: int = Field(default=20, ge=4)
    # On the clock, for the samples and one predictor.
    seconds: PositiveFloat = 1800
    samples: PositiveInt = 3000
    trials: NonNegativeInt = 6
    # Numbers of samples. The predictor is trained on each, for a learning curve.
    curve: list[PositiveInt] = Field(default_factory=list)


class SuiteLimits(LimitSettings):
    time_limit: float = Field(default=10, gt=0)


class Suite(Settings):
    format: Literal[1] = 1
    name: FolderName
    series: dict[FolderName, SeriesEntry] = Field(min_length=1)
    instances: Days = Days()
    limits: SuiteLimits = SuiteLimits()
    offline: Offline | None = later_setting()
    solver: SolverName = "highs"
    params: dict[str, Any] = Field(default_factory=dict)
    seed: Seed = 0
    methods: list[Annotated[Entrant, JUST_A_NAME]] = Field(default_factory=list)
    references: list[ExistingPath] = Field(default_factory=list)
    sources: dict[FolderName, Source] = Field(default_factory=dict)
    plugins: list[ExistingPath] = Field(default_factory=list)
    cluster: PoolSettings = PoolSettings()
    # Where relative paths are sought: beside the suite's file, and beside those that it extends.
    homes: list[Path] = Field(default_factory=list, exclude=True)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        if len({entrant.label for entrant in self.methods}) < len(self.methods):
            raise ValueError("methods: an entry is repeated (a method's `variant` sets it apart)")
        if self.solver == "auto":
            raise ValueError("solver: a suite needs one solver for all series; name it")
        return self

    @property
    def entrants(self) -> list[Entrant]:
        """The solver alone always runs, as everything is compared with it."""
        has_baseline = any(entrant.label == BASELINE for entrant in self.methods)
        return self.methods if has_baseline else [Entrant(name=BASELINE), *self.methods]

    def limits_of(self, entrant: Entrant) -> Limits:
        seed, limits = self.seed if entrant.seed is None else entrant.seed, self.limits
        return Limits(limits.time_limit, limits.gap, limits.threads, seed, self.params)

    @property
    def terms(self) -> dict[str, Any]:
        """Solves are comparable only where these are equal."""
        shared = {"instances", "limits", "solver", "params", "seed", "offline"}
        return {"protocol": PROTOCOL} | self.model_dump(mode="json", include=shared)


def load_suite(suite: Path | str, changes: Mapping[str, Any] | None = None) -> Suite:
    """Read and check a suite.

    Args:
        suite: A YAML file, or a bundled name such as `smoke` or `standard`.
        changes: Dotted keys, such as `limits.time_limit`, and values. They win over the file.
    """
    path = find_yaml(str(suite), "suite")
    content, homes = _with_ancestors(path, [])
    content = changed({"name": path.stem} | content, changes or {})
    if isinstance(series := content.get("series"), dict):
        content["series"] = {name: entry for name, entry in series.items() if entry is not None}
    loaded = validate(Suite, content | {"homes": homes}, str(path), context=homes)
    for plugin in loaded.plugins:
        load_plugin(plugin)
    try:
        for entrant in loaded.methods:
            check_options(entrant.name, entrant.options)
            if method_class(entrant.name).trained_predictor() and not loaded.offline:
                raise InputError(
                    f"{entrant.name} must be trained; use the suite `learned`, or add `offline`"
                )
    except InputError as error:
        raise InputError(f"{path}: methods: {error}") from None
    return loaded


def _with_ancestors(path: Path, descendants: list[Path]) -> tuple[dict[str, Any], list[Path]]:
    """A file's sections add to those of the suite that it `extends`, and so do its references."""
    if path.resolve() in descendants:
        raise InputError(f"{path}: extends itself")
    content, home = read_yaml(path), path.resolve().parent
    if isinstance(references := content.get("references"), list):
        content["references"] = [home / str(name) for name in references]
    if (name := content.pop("extends", None)) is None:
        return content, [home]
    try:
        parent = home / str(name) if (home / str(name)).is_file() else find_yaml(str(name), "suite")
    except InputError as error:
        raise InputError(f"{path}: extends: {error}") from None
    merged, homes = _with_ancestors(parent, [*descendants, path.resolve()])
    merged.pop("name", None)
    for key, value in content.items():
        inherited = merged.get(key)
        if isinstance(value, dict) and isinstance(inherited, dict):
            value = inherited | value
        elif key == "references" and isinstance(value, list) and isinstance(inherited, list):
            value = inherited + value
        merged[key] = value
    return merged, [home, *homes]

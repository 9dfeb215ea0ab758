"""An experiment's settings. docs/experiments.md explains each key."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    model_validator,
)

from ae4bv_bench._plumbing.settings import Settings, later_setting
from ae4bv_bench.bench.experiment.family_settings import BatchSettings, ExistingPath, FamilySettings
from ae4bv_bench.errors import unknown_name
from ae4bv_bench.methods.base import PAPER
from ae4bv_bench.predictors.network_settings import PAPER_NETWORK, NetworkSettings
from ae4bv_bench.runtime.settings import PoolSettings, TrainingSettings
from ae4bv_bench.solvers import SOLVERS
from ae4bv_bench.solvers.base import PROOF_GAP, Limits
from ae4bv_bench.training.settings import (
    MethodEntry,
    QualitySettings,
    SelectionSettings,
    SolverTuneSettings,
    TuneSettings,
)

# Stands for Gurobi where its licence accepts the model, and for SCIP otherwise.
AUTO_SOLVER = "auto"


def _known_solver(name: str) -> str:
    if name != AUTO_SOLVER and name not in SOLVERS:
        raise ValueError(unknown_name("solver", name, [*SOLVERS, AUTO_SOLVER]))
    return name


def _folder_name(name: str) -> str:
    if not re.fullmatch(r"(?!\.)[^/\\:\x00-\x1f]{1,100}", name):
        raise ValueError("it names a folder, so: no slash, colon or leading dot")
    return name


FolderName = Annotated[str, AfterValidator(_folder_name)]
SolverName = Annotated[str, AfterValidator(_known_solver)]
Share = Annotated[float, Field(gt=0, lt=1)]
JUST_A_NAME = BeforeValidator(lambda given: {"name": given} if isinstance(given, str) else given)


class InstanceSettings(Settings):
    """A count left out means all that a table or folder has; for drawn instances, 200 and 20."""

    train: PositiveInt | None = None
    validation: NonNegativeInt = 0
    test: NonNegativeInt | None = None
    history_table: ExistingPath | None = None
    test_table: ExistingPath | None = None
    test_perturbation: Share | None = None


class CollectSettings(Settings):
    solver: SolverName = AUTO_SOLVER
    time_limit: PositiveFloat = 600
    threads: PositiveInt = 1
    # Whether an answer without a proof enters the history. By default it does.
    unproved: bool | None = later_setting()
    # A wall-clock budget for each history, in which the search answers what is not proved.
    seconds: PositiveFloat | None = later_setting()

    @model_validator(mode="after")
    def _check_budget(self) -> Self:
        if self.seconds and self.unproved is False:
            raise ValueError("`seconds` leaves answers unproved, which `unproved: false` discards")
        return self


class LimitSettings(Settings):
    time_limit: PositiveFloat = 300
    gap: NonNegativeFloat = PROOF_GAP
    threads: PositiveInt = 1


class SolverEntry(Settings):
    name: SolverName
    time_limit: PositiveFloat | None = None
    gap: NonNegativeFloat | None = None
    instances: PositiveInt | None = None
    methods: list[str] | None = None
    params: dict[str, Any] | None = later_setting()


class Experiment(Settings):
    format: Literal[1] = 1
    name: FolderName
    seed: int = Field(default=0, ge=0, lt=2**31)
    family: FamilySettings = BatchSettings()
    perturbations: list[Share] = Field(default_factory=lambda: [0.05], min_length=1)
    instances: InstanceSettings = InstanceSettings()
    collect: CollectSettings = CollectSettings()
    networks: dict[str, NetworkSettings] = Field(
        default_factory=lambda: {PAPER: PAPER_NETWORK, "tight": NetworkSettings(latent=4)}
    )
    quality: QualitySettings = QualitySettings()
    training: TrainingSettings = TrainingSettings()
    tune: TuneSettings | None = None
    tune_solver: SolverTuneSettings | None = later_setting()
    selection: SelectionSettings = SelectionSettings()
    model: ExistingPath | None = None
    limits: LimitSettings = LimitSettings()
    # The solvers' own parameters. A solver's entry may add to them.
    params: dict[str, Any] | None = later_setting()
    solvers: list[Annotated[SolverEntry, JUST_A_NAME]] = Field(
        default_factory=lambda: [SolverEntry(name=AUTO_SOLVER)], min_length=1
    )
    methods: list[Annotated[MethodEntry, JUST_A_NAME]] = Field(
        default_factory=lambda: [MethodEntry(name=name) for name in ("plain", "ae4bv")]
    )
    cluster: PoolSettings = PoolSettings()
    # A URI or folder that keeps a copy of the work directory, from which any driver resumes.
    backup: str | None = Field(default=None, min_length=1)
    plugins: list[ExistingPath] = Field(default_factory=list)
    # By solver, how long `plain` usually takes. Only `--dry-run` uses it.
    typical_seconds: dict[str, PositiveFloat] = Field(default_factory=dict)
    # Dotted keys and values that apply when `auto` turns out to be SCIP.
    without_gurobi: dict[str, Any] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        labels = [entry.label for entry in self.methods]
        for kind, names in (
            ("methods", labels),
            ("solvers", [solver.name for solver in self.solvers]),
            ("perturbations", self.perturbations),
        ):
            if len(set(names)) < len(names):
                raise ValueError(
                    f"{kind}: an entry is repeated (a method's `variant` sets it apart)"
                )
        for label in (label for solver in self.solvers for label in solver.methods or []):
            if label not in labels:
                raise ValueError(f"solvers: {unknown_name('method', label, labels)}")
        for solver in self.cluster.seats:
            _known_solver(solver)
        if self.tune and self.instances.validation < 2:
            raise ValueError("tune needs instances.validation of 2 or more")
        if self.tune_solver and self.instances.validation < 2:
            raise ValueError("tune_solver needs instances.validation of 2 or more")
        if self.quality.history_sizes and PAPER not in self.networks:
            raise ValueError(f"quality needs a network named '{PAPER}'")
        if self.model and self.instances.test == 0:
            raise ValueError("with a given model there is nothing to do without test instances")
        tables = self.instances.history_table or self.instances.test_table
        if tables and self.family.kind not in ("batch", "unit-commitment", "python"):
            raise ValueError(f"a family of kind {self.family.kind} takes no instance tables")
        has_one_history = (
            self.model or self.instances.history_table or self.family.kind in ("folder", "grid")
        )
        if has_one_history and len(self.perturbations) > 1:
            raise ValueError("a given model, table or folder is one history; list one perturbation")
        return self

    def limits_of(self, solver: SolverEntry) -> Limits:
        common = self.limits
        return Limits(
            solver.time_limit or common.time_limit,
            common.gap if solver.gap is None else solver.gap,
            common.threads,
            self.seed,
            (self.params or {}) | (solver.params or {}),
        )

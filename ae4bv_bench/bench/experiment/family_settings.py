"""The `family` section of an experiment: where its instances come from."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PositiveFloat,
    PositiveInt,
    ValidationInfo,
)

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.plugins import data_keys, load_plugin
from ae4bv_bench._plumbing.settings import Settings, later_switch
from ae4bv_bench._plumbing.textfile import read_bytes
from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.families.auction import Auction
from ae4bv_bench.families.base import Family
from ae4bv_bench.families.batch import BatchFamily, Varied
from ae4bv_bench.families.batch_formulation import Formulation
from ae4bv_bench.families.grid import grid_days
from ae4bv_bench.families.grid_data import read_fleet, read_profiles
from ae4bv_bench.families.independent_set import IndependentSet
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.families.job_shop import JobShop
from ae4bv_bench.families.lot_sizing import LotSizing
from ae4bv_bench.families.perturbed_file import Part, PerturbedFile
from ae4bv_bench.families.plant import read_plant
from ae4bv_bench.families.roster import Roster
from ae4bv_bench.families.routing import Routing
from ae4bv_bench.families.set_cover import SetCover
from ae4bv_bench.families.unit_commitment import UnitCommitment
from ae4bv_bench.mip.files import read_mip


def _find(path: Path, info: ValidationInfo) -> Path:
    """A relative path is sought beside the experiment's file, then in the current folder."""
    for folder in [*(info.context or []), Path.cwd()]:
        if (candidate := Path(folder, path.expanduser())).exists():
            return candidate.resolve()
    raise ValueError(f"{path} does not exist")


ExistingPath = Annotated[Path, AfterValidator(_find)]
# A family, and a key that changes whenever its instances would.
KeyedFamily = tuple[Family, str]


class BatchSettings(Settings):
    kind: Literal["batch"] = "batch"
    plant: ExistingPath | None = None
    events: int | None = Field(default=None, ge=2)
    horizon: PositiveFloat | None = None
    formulation: Formulation = "released"
    vary: Varied = "times"
    compact: bool = True
    verbatim: bool = later_switch()

    def create(self) -> KeyedFamily:
        plant = read_plant(self.plant, self.events, self.horizon)
        choices = (self.formulation, self.vary, self.compact)
        key = digest(plant.model_dump_json(), choices, *(["verbatim"] if self.verbatim else []))
        return BatchFamily(plant, *choices, self.verbatim), key


class UnitCommitmentSettings(Settings):
    kind: Literal["unit-commitment"]
    generators: PositiveInt = UnitCommitment.generators
    hours: PositiveInt = UnitCommitment.hours

    def create(self) -> KeyedFamily:
        return UnitCommitment(self.generators, self.hours), digest(self.model_dump())


class FileSettings(Settings):
    kind: Literal["file"]
    path: ExistingPath
    # By default the costs, as other costs leave every instance feasible.
    perturb: dict[Part, list[str]] = Field(default={"objective": ["*"]}, min_length=1)

    def create(self) -> KeyedFamily:
        family = PerturbedFile(read_mip(self.path), self.perturb)
        for part in family.parts_without_numbers:
            raise InputError(f"{self.path}: no nonzero {part} matches {self.perturb[part]}")
        return family, digest(read_bytes(self.path), list(self.perturb.items()))


class PythonSettings(Settings):
    kind: Literal["python"]
    path: ExistingPath
    name: str
    arguments: dict[str, Any] = Field(default_factory=dict)

    def create(self) -> KeyedFamily:
        classes = {k: v for k, v in vars(load_plugin(self.path)).items() if isinstance(v, type)}
        if self.name not in classes:
            raise InputError(f"{self.path}: {unknown_name('class', self.name, classes)}")
        try:
            family = classes[self.name](**self.arguments)
        except Exception as error:
            raise InputError(f"{self.path}: {self.name} cannot be created: {error}") from None
        described = (self.name, repr(self.arguments), *data_keys(family))
        return family, digest(read_bytes(self.path), *described)


class FolderSettings(Settings):
    kind: Literal["folder"]
    path: ExistingPath
    # By default the test instances are the last files of `path` by name.
    test_path: ExistingPath | None = None


class GridSettings(Settings):
    kind: Literal["grid"]
    # A PGLib-UC JSON file, and a folder with RTS-GMLC's DAY_AHEAD_*.csv files.
    fleet: ExistingPath
    profiles: ExistingPath
    first_day: date | None = None
    hours: PositiveInt = 24
    carry_over: bool = True

    def instances(self, count: int) -> Iterator[Instance]:
        """The days in order, named by their dates."""
        fleet, profiles = read_fleet(self.fleet), read_profiles(self.profiles)
        first = self.first_day or profiles.first_day
        for day in grid_days(fleet, profiles, first, count, self.hours, self.carry_over):
            yield Instance(str(day.profiles.first_day), day.load().numbers_key, day)


GeneratedSettings = SetCover | Auction | IndependentSet | JobShop | LotSizing | Roster | Routing
GENERATED = {kind.model_fields["kind"].default: kind for kind in get_args(GeneratedSettings)}
KINDS = ("batch", "unit-commitment", "grid", "file", "python", "folder", *GENERATED)


def _with_kind(given: Any) -> Any:
    given = {"kind": given} if isinstance(given, str) else given
    if not isinstance(given, dict):
        return given
    if given.get("kind", "batch") not in KINDS:
        raise ValueError(unknown_name("kind", str(given["kind"]), KINDS))
    return {"kind": "batch"} | given


FamilySettings = Annotated[
    BatchSettings
    | UnitCommitmentSettings
    | GridSettings
    | FileSettings
    | PythonSettings
    | FolderSettings
    | GeneratedSettings,
    Field(discriminator="kind"),
    BeforeValidator(_with_kind),
]

"""The instances of a suite's series, in time order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.settings import Settings, validate
from ae4bv_bench._plumbing.textfile import read_bytes
from ae4bv_bench.bench.experiment.family_settings import (
    FamilySettings,
    FolderSettings,
    GridSettings,
)
from ae4bv_bench.bench.experiment.splits import drawn_instance, drawn_instances
from ae4bv_bench.bench.suite.settings import Days, SeriesEntry
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.folder import find_solutions
from ae4bv_bench.families.instances import FromFile, Instance
from ae4bv_bench.history.fingerprint import Layout, OtherFamilyError
from ae4bv_bench.mip.files import MODEL_KINDS, find_files, natural_order
from ae4bv_bench.training.samples import Material


@dataclass(frozen=True, eq=False)
class SeriesDays:
    """No instance carries its optimum, as these go to the methods."""

    name: str
    warm_up: list[Instance]
    tests: list[Instance]
    # Solution files that lie beside the tests, by name. They serve as references.
    solutions: dict[str, Path]
    # For the offline work. It holds only instances from before the warm-up.
    material: Material | None = None

    @property
    def key(self) -> str:
        return digest(self.name, [day.key for day in self.warm_up], [day.key for day in self.tests])


class _Origin(Settings):
    family: FamilySettings


def series_days(
    name: str, entry: SeriesEntry, days: Days, homes: Sequence[Path], offline_days: int = 0
) -> SeriesDays:
    """A series that is too short has fewer warm-up days."""
    given = entry.family or {"kind": "folder", "path": entry.folder}
    family = validate(_Origin, {"family": given}, f"series {name}", context=homes).family
    most = offline_days + days.warm_up + days.test
    solutions: dict[str, Path] = {}
    taken = slice(most) if days.take == "first" else slice(-most, None)
    if isinstance(family, FolderSettings):
        files, solutions = _files([family.path, *filter(None, [family.test_path])])
        instances = [Instance(n, digest(read_bytes(p)), FromFile(p)) for n, p in files[taken]]
    elif isinstance(family, GridSettings):
        instances = list(family.instances(range(entry.count)[taken].stop))[taken]
    else:
        drawn = drawn_instances(family.create(), "test", entry.count, entry.perturbation, seed=0)
        instances = [replace(day, name=f"day-{at:02d}") for at, day in enumerate(drawn, 1)][taken]
    if len(instances) < days.test + offline_days:
        raise InputError(
            f"series {name}: has {len(instances)} instances, but instances.test is {days.test}"
            + f" and offline.days is {offline_days}" * bool(offline_days)
        )
    tests, earlier = instances[-days.test :], instances[:offline_days]
    solutions = {day.name: solutions[day.name] for day in tests if day.name in solutions}
    if entry.smaller and isinstance(given, dict):
        family = validate(_Origin, {"family": given | entry.smaller}, f"series {name}").family
    material = _material(family, entry, earlier) if earlier else None
    return SeriesDays(name, instances[offline_days : -days.test], tests, solutions, material)


def _material(family: FamilySettings, entry: SeriesEntry, days: list[Instance]) -> Material:
    kept = len(days) - len(days) // 4
    if isinstance(family, FolderSettings | GridSettings):
        return Material(days[:kept], days[kept:], _share_names(days[0], days[-1]))
    keyed = family.create()
    return Material(
        days[:kept], days[kept:], getattr(family, "mode", "series") == "series",
        lambda index: drawn_instance(keyed, "train", index, entry.perturbation, seed=0),
        bool(entry.smaller), entry.draw_seconds,
    )  # fmt: skip


def _share_names(first: Instance, last: Instance) -> bool:
    layout = Layout.of(first.load())
    try:
        layout.check(layout.aligned(last.load()))
    except OtherFamilyError:
        return False
    return True


def _files(folders: list[Path]) -> tuple[list[tuple[str, Path]], dict[str, Path]]:
    """A folder without instances of its own stands for its subfolders."""
    if not find_files(folders[0], MODEL_KINDS):
        folders += sorted(path for path in folders[0].glob("[!.]*") if path.is_dir())
    files: dict[str, Path] = {}
    solutions: dict[str, Path] = {}
    for folder in folders:
        for name, path in find_files(folder, MODEL_KINDS).items():
            if files.setdefault(name, path) != path:
                raise InputError(f"{path}: has the same name as {files[name]}; keep one")
        solutions |= find_solutions(folder)
    if not files:
        raise InputError(f"{folders[0]}: holds no .mps or .lp files")
    return sorted(files.items(), key=lambda item: natural_order(item[0])), solutions

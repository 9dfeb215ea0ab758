"""An experiment's training, validation and test instances."""

from pathlib import Path

import numpy as np

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.bench.experiment.family_settings import FolderSettings, GridSettings, KeyedFamily
from ae4bv_bench.bench.experiment.settings import Experiment, InstanceSettings
from ae4bv_bench.errors import InputError
from ae4bv_bench.families.folder import folder_instances, with_optima
from ae4bv_bench.families.instances import Drawn, Instance, Listed, Optimum, Splits
from ae4bv_bench.families.parameter_table import read_table

_DRAWN_TRAIN, _DRAWN_TEST = 200, 20


def make_splits(experiment: Experiment, perturbation: float) -> Splits:
    counts = experiment.instances
    if isinstance(experiment.family, FolderSettings):
        return _disjoint(_folder_splits(experiment.family, counts, learns=not experiment.model))
    if isinstance(experiment.family, GridSettings):
        first, second = counts.train or _DRAWN_TRAIN, counts.validation
        tests = _DRAWN_TEST if counts.test is None else counts.test
        days = list(experiment.family.instances(first + second + tests))
        return Splits(days[:first], days[first : first + second], days[first + second :])
    keyed = experiment.family.create()

    def drawn(split: str, count: int, level: float) -> list[Instance]:
        return drawn_instances(keyed, split, count, level, experiment.seed)

    train: list[Instance] = []
    validation: list[Instance] = []
    if counts.history_table and not experiment.model:
        past = table_instances(counts.history_table, keyed)
        train, validation = _divide(past, counts, counts.history_table)
    elif not experiment.model:
        train = drawn("train", counts.train or _DRAWN_TRAIN, perturbation)
        validation = drawn("validation", counts.validation, perturbation)
    if counts.test_table:
        test = _first(table_instances(counts.test_table, keyed), counts.test, counts.test_table)
    else:
        count = _DRAWN_TEST if counts.test is None else counts.test
        test = drawn("test", count, counts.test_perturbation or perturbation)
    return _disjoint(Splits(train, validation, test))


def first_instance(experiment: Experiment) -> Instance:
    """Spares a folder the parsing of every file, which reading its optima takes."""
    if isinstance(experiment.family, FolderSettings):
        return folder_instances(experiment.family.path, most=1)[0]
    if isinstance(experiment.family, GridSettings):
        return next(experiment.family.instances(1))
    splits = make_splits(experiment, experiment.perturbations[0])
    return (splits.train or splits.test)[0]


def drawn_instances(
    keyed: KeyedFamily, split: str, count: int, perturbation: float, seed: int
) -> list[Instance]:
    return [drawn_instance(keyed, split, index, perturbation, seed) for index in range(count)]


def drawn_instance(
    keyed: KeyedFamily, split: str, index: int, perturbation: float, seed: int
) -> Instance:
    family, family_key = keyed
    return Instance(
        f"{split}-{index:05d}",
        digest(family_key, perturbation, seed, split, index),
        Drawn(family, perturbation, seed, split, index),
    )


def table_instances(path: Path, keyed: KeyedFamily, optima: bool = True) -> list[Instance]:
    family, family_key = keyed
    names = list(family.draw(np.random.default_rng(0), 0.01))
    rows = read_table(path, names, optima)
    bits = int(family.build(rows[0].parameters).binary.sum())
    for row in rows:
        if row.binaries is not None and len(row.binaries) != bits:
            raise InputError(
                f"{path}: id {row.name} has {len(row.binaries)} binaries, but the family has {bits}"
            )
        if row.binaries is not None and row.objective is None:
            raise InputError(f"{path}: id {row.name} has binaries but no objective")
    return [
        Instance(
            row.name,
            digest(family_key, row.parameters),
            Listed(family, row.parameters),
            None if row.objective is None else Optimum(row.objective, row.binaries),
        )
        for row in rows
    ]


def _folder_splits(folder: FolderSettings, counts: InstanceSettings, learns: bool) -> Splits:
    past = folder_instances(folder.path)
    if folder.test_path:
        test = _first(folder_instances(folder.test_path), counts.test, folder.test_path)
    else:
        kept = max(len(past) - (len(past) // 5 if counts.test is None else counts.test), 0)
        past, test = past[:kept], past[kept:]
    train, validation = _divide(past, counts, folder.path)
    if learns:
        train, validation = with_optima(train, folder.path), with_optima(validation, folder.path)
    return Splits(train, validation, with_optima(test, folder.test_path or folder.path))


def _divide(
    past: list[Instance], counts: InstanceSettings, source: Path
) -> tuple[list[Instance], list[Instance]]:
    """Validation takes the end, so that a larger `train` only adds instances."""
    kept = len(past) - counts.validation
    if kept < 1:
        raise InputError(f"{source}: has too few instances to leave one for training")
    return _first(past[:kept], counts.train, source), past[kept:]


def _first(instances: list[Instance], count: int | None, source: Path) -> list[Instance]:
    if count is not None and count > len(instances):
        raise InputError(f"{source}: has {len(instances)} instances to offer, not {count}")
    return instances[:count]


def _disjoint(splits: Splits) -> Splits:
    seen: dict[str, Instance] = {}
    for part in (splits.train, splits.validation, splits.test):
        for instance in part:
            if twin := seen.get(instance.key):
                raise InputError(
                    f"{instance.origin} is the same as {twin.origin}; "
                    "training, validation and test instances must differ"
                )
        seen |= {instance.key: instance for instance in part}
    return splits

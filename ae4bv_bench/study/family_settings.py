"""The released path of `experiment.family_settings`."""

from ae4bv_bench.experiment.family_settings import KINDS as KINDS
from ae4bv_bench.experiment.family_settings import BatchSettings as BatchSettings
from ae4bv_bench.experiment.family_settings import ExistingPath as ExistingPath
from ae4bv_bench.experiment.family_settings import FamilySettings as FamilySettings
from ae4bv_bench.experiment.family_settings import FileSettings as FileSettings
from ae4bv_bench.experiment.family_settings import FolderSettings as FolderSettings
from ae4bv_bench.experiment.family_settings import KeyedFamily as KeyedFamily
from ae4bv_bench.experiment.family_settings import PythonSettings as PythonSettings
from ae4bv_bench.experiment.family_settings import UnitCommitmentSettings as UnitCommitmentSettings

"""The released path of `experiment.settings`."""

from ae4bv_bench.experiment.settings import AUTO_SOLVER as AUTO_SOLVER
from ae4bv_bench.experiment.settings import CollectSettings as CollectSettings
from ae4bv_bench.experiment.settings import Experiment as Experiment
from ae4bv_bench.experiment.settings import InstanceSettings as InstanceSettings
from ae4bv_bench.experiment.settings import LimitSettings as LimitSettings
from ae4bv_bench.experiment.settings import MethodEntry as MethodEntry
from ae4bv_bench.experiment.settings import QualitySettings as QualitySettings
from ae4bv_bench.experiment.settings import SelectionSettings as SelectionSettings
from ae4bv_bench.experiment.settings import Share as Share
from ae4bv_bench.experiment.settings import SolverEntry as SolverEntry
from ae4bv_bench.experiment.settings import SolverName as SolverName
from ae4bv_bench.experiment.settings import TuneSettings as TuneSettings

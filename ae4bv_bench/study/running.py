"""The released path of `pipeline.run`."""

from ae4bv_bench.pipeline.run import STAGES as STAGES
from ae4bv_bench.pipeline.run import run_experiment as run_experiment
from ae4bv_bench.pipeline.run import workdir_of as workdir_of

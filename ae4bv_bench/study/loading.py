"""The released path of `experiment.loading`."""

from ae4bv_bench.experiment.loading import load_experiment as load_experiment
from ae4bv_bench.experiment.loading import with_changes as with_changes

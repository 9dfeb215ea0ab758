"""The released path of `experiment.splits`."""

from ae4bv_bench.experiment.splits import drawn_instances as drawn_instances
from ae4bv_bench.experiment.splits import first_instance as first_instance
from ae4bv_bench.experiment.splits import make_splits as make_splits
from ae4bv_bench.experiment.splits import table_instances as table_instances

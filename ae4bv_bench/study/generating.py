"""The released path of `pipeline.generating`."""

from ae4bv_bench.pipeline.generating import write_instances as write_instances

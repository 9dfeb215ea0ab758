"""The released path of `pipeline.publishing`."""

from ae4bv_bench.pipeline.publishing import publish as publish

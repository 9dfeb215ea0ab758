"""The released path of `pipeline.fit`."""

from ae4bv_bench.pipeline.fit import NETWORKS as NETWORKS
from ae4bv_bench.pipeline.fit import fit as fit
from ae4bv_bench.pipeline.fit import train_networks as train_networks
from ae4bv_bench.pipeline.fit import verdict as verdict

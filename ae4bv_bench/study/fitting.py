"""The released path of `pipeline.fit`."""

from ae4bv_bench.pipeline.fit import fit as fit
from ae4bv_bench.pipeline.fit import verdict as verdict
from ae4bv_bench.pipeline.fit_stages import NETWORKS as NETWORKS
from ae4bv_bench.pipeline.fit_stages import train_networks as train_networks

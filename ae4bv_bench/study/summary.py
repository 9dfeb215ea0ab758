"""The released path of `results.summary`."""

from ae4bv_bench.results.summary import GAP_LEVELS as GAP_LEVELS
from ae4bv_bench.results.summary import GROUP as GROUP
from ae4bv_bench.results.summary import summarise as summarise

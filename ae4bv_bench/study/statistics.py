"""The released path of `results.statistics`."""

from ae4bv_bench.mip.course import Course as Course
from ae4bv_bench.mip.course import primal_integral as primal_integral
from ae4bv_bench.mip.course import seconds_to_reach as seconds_to_reach
from ae4bv_bench.results.statistics import shifted_geometric_mean as shifted_geometric_mean
from ae4bv_bench.validation.confidence import ratio_interval as ratio_interval

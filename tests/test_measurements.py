"""The benchmark commands at a small size. Their counts are checked, never their timings."""

from support import ae4bv

from ae4bv_bench.measurements.scaling import measure_scaling


def test_no_result_is_lost_with_a_node():
    lines = ae4bv("measure", "survival", "--count", 400).stdout.splitlines()
    assert {"results received: 400", "results stored: 400", "proved optimal: 400"} <= set(lines)


def test_scaling_learns_cuts_from_its_files():
    assert measure_scaling(instances=30, binaries=100)["cut nonzeros"] > 0

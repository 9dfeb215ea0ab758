"""The benchmark commands at a small size. Their counts are checked, never their timings."""

from support import ae4bv


def figures(*arguments):
    return dict(line.rsplit(": ", 1) for line in ae4bv("measure", *arguments).stdout.splitlines())


def test_no_result_is_lost_with_a_node():
    found = figures("survival", "--count", 400)
    assert found["results received"] == found["results stored"] == found["proved optimal"] == "400"


def test_scaling_learns_at_three_sizes():
    output = ae4bv("measure", "scaling", "--instances", 5, "--binaries", 20, "--factor", 2).stdout
    sizes = [line.split()[:2] for line in output.splitlines()[1:]]
    assert sizes == [["5", "20"], ["10", "20"], ["5", "40"]]

"""COPT beside other libraries in one process."""

import os
from dataclasses import replace

import pytest
from support import ae4bv, family_of

from ae4bv_bench import write_mip


def test_it_survives_the_processor_type_that_gurobi_leaves_behind(tmp_path):
    pytest.importorskip("coptpy")
    mip = family_of("set-cover", rows=20, columns=30, density=0.2).build(
        {"seed": 0, "perturbation": 0}
    )
    write_mip(replace(mip, integer=mip.integer & False), path := tmp_path / "lp.mps")
    barrier = ("--solver", "copt", "--param", "LpMethod=2", "--param", "Presolve=0")
    done = ae4bv("solve", path, *barrier, env=os.environ | {"MKL_DEBUG_CPU_TYPE": "6"})
    assert "optimal" in done.stdout and "warning" not in done.stdout + done.stderr

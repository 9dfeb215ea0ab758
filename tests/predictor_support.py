"""Small independent sets, each drawn anew, and samples of them."""

from dataclasses import replace

from support import family_of

from ae4bv_bench.methods.runner import run_method
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.predictors.sample import sample_bytes
from ae4bv_bench.solvers import get_solver
from ae4bv_bench.solvers.base import Limits


def drawn(seed, nodes=16):
    """No two share a name."""
    mip = family_of("independent-set", mode="distribution", nodes=nodes).build(
        {"seed": seed, "perturbation": 0}
    )
    names = tuple(f"{name}_{seed}" for name in mip.column_names)
    return replace(mip, name=f"day{seed}", column_names=names)


def sample_of(mip):
    return run_method(
        mip, Rens(), None, get_solver("highs"), Limits(), teach=True, keeps_sample=True
    ).experience.sample


def write_samples(folder, mips):
    paths = [folder / f"{mip.name}.npz" for mip in mips]
    for path, mip in zip(paths, mips, strict=True):
        path.write_bytes(sample_bytes(sample_of(mip)))
    return paths

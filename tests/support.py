"""Small families and helpers that many tests share."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from plugins.split import Split
from warm_command import CAN_RUN_WARM, run_warm

from ae4bv_bench import MipBuilder, load_experiment, save_model, solve, write_mip
from ae4bv_bench.families.base import perturb
from ae4bv_bench.mip.solution_file import write_solution

ROOT = Path(__file__).parent.parent
SHARED = ROOT.parent / "shared" / "data"
AE4BV = [sys.executable, "-m", "ae4bv_bench"]
NEEDS_COPT = pytest.mark.skipif(not find_spec("coptpy"), reason="the copt extra is not installed")
IS_PULP_4 = not version("pulp").startswith("3")
SOLVERS = ["gurobi", "scip", "highs", pytest.param("copt", marks=NEEDS_COPT)]


class Knapsacks:
    """Items in two sacks, with a continuous column, a constant and awkward names."""

    def __init__(self, items=24, general_integer=False):
        self.items, self.general_integer = items, general_integer
        self.values, *self.weights = np.random.default_rng(1).uniform(10, 50, (3, items))

    def draw(self, random, perturbation):
        return perturb({f"value_{i}": v for i, v in enumerate(self.values)}, random, perturbation)

    def build(self, parameters):
        mip = MipBuilder("knapsacks", maximize=True)
        mip.offset = 7.0
        take = [mip.binary(f"take[{i},a]", parameters[f"value_{i}"]) for i in range(self.items)]
        extra = mip.column("extra", -2, 6, cost=-0.6, integer=self.general_integer)
        for k, weights in enumerate(self.weights):
            terms = [*zip(take, weights, strict=True), (extra, -1.0)]
            mip.row(f"sack[{k}]", terms, upper=0.45 * weights.sum())
        return mip.build()

    def instance(self, seed, perturbation=0.15):
        return self.build(self.draw(np.random.default_rng(seed), perturbation))


def write_history(family, folder, count, perturbation=0.15):
    folder.mkdir(exist_ok=True)
    for seed in range(count):
        mip = family.instance(seed, perturbation)
        answer = solve(mip, solver="highs")
        write_mip(mip, folder / f"day{seed:02d}.mps")
        write_solution(folder / f"day{seed:02d}.sol", answer.values, answer.objective, "optimal")


def random_mip(seed):
    """Feasible and bounded, with every kind of bound, row and variable."""
    random = np.random.default_rng(seed)
    mip = MipBuilder("random", maximize=bool(seed % 2))
    mip.offset = float(random.integers(-5, 6))
    kinds = [(0, 1, True), (1, 1, True), (-3, 4, True), (0, np.inf, True), (-np.inf, np.inf, False)]
    kinds += [(-np.inf, -1, False), (-2.5, 3, False), (0, np.inf, False), (0, 1, True)]
    inside = np.array([1, 1, 2, 3, -1.5, -2, 0.5, 1, 0])
    for j, (lower, upper, integer) in enumerate(kinds):
        column = mip.column(f"x[{j},k]", lower, upper, random.normal(), integer)
        mip.row(f"box{j}", [(column, 1.0)], -9, 9)
    for i, (below, above) in enumerate([(np.inf, 1), (1, np.inf), (0, 0), (0.5, 2)]):
        weights = random.normal(size=len(kinds)).round(2)
        level = float(weights @ inside)
        mip.row(f"row({i})", enumerate(weights), level - below, level + above)
    return mip.build()


def unprovable(day=0, perturbation=0):
    return Split().build(Split().draw(np.random.default_rng(day), perturbation))


def assert_same_mip(left, right):
    assert set(left.column_names) == set(right.column_names)
    order = [right.column_index[name] for name in left.column_names]
    assert (left.maximize, left.offset) == (right.maximize, right.offset)
    for name in ("objective", "lower", "upper", "integer"):
        np.testing.assert_allclose(getattr(left, name), getattr(right, name)[order])
    np.testing.assert_allclose(left.matrix.toarray(), right.matrix.toarray()[:, order])
    np.testing.assert_allclose([left.row_lower, left.row_upper], [right.row_lower, right.row_upper])


def ae4bv(*arguments, status=0, cwd=None, env=None, under=()):
    """Run the command, and check how it ends. With `env`, it starts afresh, `under` another one."""
    words = [*map(str, arguments)]
    if env is None and CAN_RUN_WARM:
        done = run_warm(words, 600, cwd)
    else:
        done = subprocess.run(
            [*under, *AE4BV, *words], capture_output=True, text=True, timeout=600, cwd=cwd, env=env
        )
    assert done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr, done.stderr
    return done


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
    return result


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def has_namespaces(*tools):
    return all(map(shutil.which, ("unshare", *tools))) and not (
        subprocess.run(["unshare", "-rnm", "true"], capture_output=True).returncode
    )


def needs_namespaces(*tools):
    if not has_namespaces(*tools):
        pytest.skip(f"needs Linux namespaces and {', '.join(('unshare', *tools))}")


def family_of(kind, **settings):
    """A built-in family, as an experiment names it."""
    return load_experiment("quickstart", {"family": {"kind": kind, **settings}}).family.create()[0]


def holds(mip, point):
    """A check of our own, for problems of ordinary numbers."""
    point = np.array(list(point.values()) if isinstance(point, dict) else point, float)
    levels = np.append(point, mip.matrix @ point)
    lower, upper = np.append(mip.lower, mip.row_lower), np.append(mip.upper, mip.row_upper)
    is_whole = np.abs(point - point.round())[mip.integer] <= 1e-6
    return bool(is_whole.all() and np.all((lower - 2e-6 <= levels) & (levels <= upper + 2e-6)))


def values_in(path):
    """A solution file of ours, read as a user's script would."""
    lines = (line for line in Path(path).read_text().splitlines() if not line.startswith("#"))
    return {name: float(value) for name, value in (line.rsplit(None, 1) for line in lines)}


def objective_in(path, mip):
    values = values_in(path)
    return mip.value(np.array([values[name] for name in mip.column_names]))


def same_models(*models):
    with tempfile.TemporaryDirectory() as folder:
        return len({save_model(model, folder).read_bytes() for model in models}) == 1


def solve_by(back_end, mip, **settings):
    """A solve on one core by a solver of the test's own."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("ae4bv_bench.api.get_solver", lambda name: back_end)
        return solve(mip, solver="own", threads=1, **settings)

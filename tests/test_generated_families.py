"""Each family's optimum, against enumeration of the problem as the field states it."""

from itertools import cycle, permutations, product

import numpy as np
import pytest
from experiment_support import write_experiment
from scipy.optimize import linprog
from support import ae4bv, family_of

from ae4bv_bench import load_experiment, read_mip, run_experiment, solve

TINY = {
    "set-cover": {"rows": 12, "columns": 9, "density": 0.3},
    "auction": {"items": 6, "bids": 11},
    "independent-set": {"nodes": 8, "density": 0.6},
    "job-shop": {"jobs": 3, "machines": 3},
    "lot-sizing": {"items": 2, "weeks": 3},
    "roster": {"people": 1, "weeks": 1},
    "routing": {"customers": 5},
}
MODES = ["series", "distribution"]


def drawn(kind, mode, seed, **sizes):
    family = family_of(kind, mode=mode, **TINY[kind] | sizes)
    return family.build(family.draw(np.random.default_rng(seed), 0.2))


def members(mip, row):
    return {mip.column_names[column] for column in mip.matrix[[row]].indices}


def subsets(names):
    return ({n for n, bit in zip(names, bits, strict=True) if bit} for bits in bit_strings(names))


def bit_strings(names):
    return product((0, 1), repeat=len(names))


def worth(mip, names):
    return sum(mip.objective[mip.column_index[name]] for name in names)


def cheapest_cover(mip):
    rows = [members(mip, row) for row in range(len(mip.row_names))]
    assert all(rows) and (mip.matrix.sum(axis=0) >= 2).all()
    return min(worth(mip, s) for s in subsets(mip.column_names) if all(s & row for row in rows))


def best_allocation(mip):
    rivals = [members(mip, row) for row in range(len(mip.row_names))]
    sold = (s for s in subsets(mip.column_names) if all(len(s & bids) <= 1 for bids in rivals))
    return max(worth(mip, bids) for bids in sold)


def best_nodes(mip):
    def value(nodes):
        ends = (name[5:-1] for name in mip.row_names)
        inner = [edge for edge in ends if {f"take[{n}]" for n in edge.split(",")} <= nodes]
        is_allowed = all(f"remove[{edge}]" in mip.column_index for edge in inner)
        return worth(mip, nodes) - len(inner) if is_allowed else 0

    return max(map(value, subsets([name for name in mip.column_names if "take" in name])))


def least_makespan(mip):
    """The longest path, for every order of the jobs on every machine."""
    jobs, machines = TINY["job-shop"].values()
    duration, arcs = {}, []
    for row, name in enumerate(mip.row_names):
        if name.startswith("route"):
            this = name.replace("route", "start")
            duration[this] = mip.row_lower[row]
            arcs.append((this, *members(mip, row) - {this}))

    def makespan(orders):
        queues = [[f"start[{j},{m}]" for j in order] for m, order in enumerate(orders)]
        every = arcs + [arc for queue in queues for arc in zip(queue, queue[1:], strict=False)]
        start = dict.fromkeys([*duration, "makespan"], 0)
        for _ in range(len(start) + 1):
            before = dict(start)
            for first, second in every:
                start[second] = max(start[second], start[first] + duration[first])
        return start["makespan"] if start == before else np.inf

    return min(map(makespan, product(permutations(range(jobs)), repeat=machines)))


def cheapest_plan(mip):
    """For each set of set-ups, a transport problem from production weeks to demand weeks."""
    items, weeks = (range(count) for count in TINY["lot-sizing"].values())
    row, slots = mip.row_names.index, list(product(items, weeks))
    demand = [mip.row_lower[row(f"balance[{i},{t}]")] for i, t in slots]
    times = [mip.matrix[row("machine[0]"), mip.column_index[f"setup[{i},0]"]] for i in items]

    def cost(open_slots):
        flows = [(i, t, due) for i, t in open_slots for due in weeks if due >= t]
        prices = [worth(mip, [f"stock[{i},0]"]) * (due - t) for i, t, due in flows]
        served = [[(i, due) == slot for i, _, due in flows] + [0] * len(weeks) for slot in slots]
        load = [[t == w for _, t, _ in flows] + [-(o == w) for o in weeks] for w in weeks]
        set_up = [sum(times[i] for i, t in open_slots if t == week) for week in weeks]
        room = mip.row_upper[row("machine[0]")] - np.array(set_up)
        plan = linprog(prices + [30] * len(weeks), load, room, served, demand)
        fixed = worth(mip, [f"setup[{i},{t}]" for i, t in open_slots])
        return plan.fun + fixed if plan.success else np.inf

    return min(map(cost, subsets(slots)))


def best_week(mip):
    """For one person. Shift 3 is a day off."""

    def is_allowed(week):
        days = "".join("-" if shift == 3 else "w" for shift in week)
        is_rested = all(b >= a or a == 3 for a, b in zip(week, week[1:], strict=False))
        is_even = not any(run in days for run in ("w" * 6, "-w-", "w-w"))
        return is_rested and is_even and 1900 <= sum((480, 480, 600, 0)[s] for s in week) <= 2200

    def cost(week):
        cover = mip.row_lower[-21:].reshape(7, 3) - np.eye(4)[list(week), :3]
        wishes = worth(mip, [f"works[0,{d},{s}]" for d, s in enumerate(week) if s < 3])
        return mip.offset + wishes + np.maximum(100 * cover, -cover).sum()

    return min(map(cost, filter(is_allowed, product(range(4), repeat=7))))


def least_distance(mip):
    """For every order of the customers, and every way to cut it into tours."""
    at, customers = mip.column_index, range(1, 1 + TINY["routing"]["customers"])

    def length(order, cuts):
        total, here, time, load = 0, 0, 0, 0
        for there, is_new in zip(order, (0, *cuts), strict=True):
            if is_new:
                total, here, time, load = total + worth(mip, [f"drives[{here},0]"]), 0, 0, 0
            way, arrival = worth(mip, [f"drives[{here},{there}]"]), at[f"arrival[{there}]"]
            time = max(time + way + 10 if here else 0, mip.lower[arrival])
            total, here, load = total + way, there, load + mip.lower[at[f"load[{there}]"]]
            if time > mip.upper[arrival] + 1e-9 or load > 200:
                return np.inf
        return total + worth(mip, [f"drives[{here},0]"])

    return min(
        length(*plan) for plan in product(permutations(customers), bit_strings(customers[1:]))
    )


ORACLES = dict(
    zip(
        TINY,
        (
            cheapest_cover,
            best_allocation,
            best_nodes,
            least_makespan,
            cheapest_plan,
            best_week,
            least_distance,
        ),
        strict=True,
    )
)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("kind", TINY)
def test_the_optimum_is_that_of_enumeration(kind, mode):
    for seed in range(3):
        mip = drawn(kind, mode, seed)
        assert solve(mip, solver="highs", gap=0).objective == pytest.approx(ORACLES[kind](mip))


@pytest.mark.parametrize("kind", TINY)
def test_a_series_keeps_its_structure_and_a_distribution_does_not(kind):
    def shape(mip):
        kept = {"lot-sizing": mip.row_upper[-1:], "roster": mip.objective != 0}
        kept["routing"] = mip.objective
        return mip.column_names, mip.matrix.indices.tolist(), list(kept.get(kind, ()))

    sizes = {"people": 20} if kind == "roster" else {}  # One person's cover rounds to nothing.
    first, second = (drawn(kind, "series", seed, **sizes) for seed in (1, 2))
    assert shape(first) == shape(second) and first.key != second.key
    assert first.key == drawn(kind, "series", 1, **sizes).key
    assert shape(drawn(kind, "distribution", 1)) != shape(drawn(kind, "distribution", 2))


@pytest.mark.parametrize("kind", TINY)
def test_generate_writes_a_family(kind, tmp_path):
    mode = MODES[list(TINY).index(kind) % 2]
    changes = [f"--set={key}={value}" for key, value in (TINY[kind] | {"mode": mode}).items()]
    ae4bv("generate", kind, "--count", 2, "--out", tmp_path, *changes)
    first, second = map(read_mip, sorted(tmp_path.glob("*.mps")))
    assert first.key != second.key
    assert solve(first, solver="highs", gap=0).objective == pytest.approx(ORACLES[kind](first))


@pytest.mark.usefixtures("one_ray")
class TestExperiments:
    @pytest.mark.parametrize(("kind", "mode"), list(zip(TINY, cycle(MODES[::-1]))))
    def test_an_experiment_runs_on_a_family(self, kind, mode, tmp_path):
        methods = ["plain", "rens", *["knn-search"] * (mode == "series")]
        path = write_experiment(
            tmp_path,
            family={"kind": kind, "mode": mode, **TINY[kind]},
            instances={"train": 4, "test": 2},
            methods=methods,
        )
        solves = run_experiment(load_experiment(path), tmp_path / "run").solves
        assert sorted(solves.method) == sorted(2 * methods)
        assert (solves.gap_percent < 0.02).all()

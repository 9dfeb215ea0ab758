"""A roster whose staff and needs change from day to day, and infeasible problems."""

from dataclasses import replace
from math import inf

import numpy as np

from ae4bv_bench import MipBuilder, solve


def roster(day, staff=range(12), prefix="work"):
    """Its rows have only running numbers, as most libraries give them."""
    random, mip = np.random.default_rng(day), MipBuilder("roster")
    shifts = [(weekday, kind) for weekday in range(7) for kind in "ELN"]
    work = {
        (person, *shift): mip.binary(
            f"{prefix}[p{person},{shift[0]},{shift[1]}]", cost=100 + float(random.integers(4))
        )
        for person in staff
        for shift in shifts
    }

    def row(columns, **sides):
        mip.row(f"_C{len(mip.rows) + 1}", [(work[key], 1) for key in columns], **sides)

    for person in staff:
        row([(person, *shift) for shift in shifts], upper=5 + person % 2)
        for weekday in range(7):
            row([(person, weekday, kind) for kind in "ELN"], upper=1)
    for shift in shifts:
        row([(person, *shift) for person in staff], lower=2 + int(random.random() < 0.3))
    return mip.build()


def infeasible(seed):
    """Half of these have a feasible relaxation."""
    random = np.random.default_rng(seed)
    while True:
        mip, width = MipBuilder("infeasible"), int(random.integers(3, 10))
        for at in range(width):
            mip.column(f"x{at}", 0, random.integers(1, 6), random.normal(), random.random() < 0.7)
        point = random.random(width)
        for at in range(random.integers(3, 12)):
            columns = random.choice(width, random.integers(1, 4), replace=False)
            weights = random.choice([-3, -2, -1, 1, 2, 4], len(columns))
            value = round(weights @ point[columns] + (seed % 2) * random.normal(), 2)
            sides = [(value - 0.3, value + 0.3), (value - 0.01, inf), (-inf, value + 0.01)]
            terms = zip(columns.tolist(), weights.tolist(), strict=True)
            mip.row(f"r{at}", terms, *sides[random.integers(3)])
        if is_infeasible(built := mip.build()):
            return built


def is_infeasible(mip):
    """By SciPy, so that the product does not judge itself."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    found = milp(
        0 * mip.objective, integrality=mip.integer, bounds=Bounds(mip.lower, mip.upper),
        constraints=LinearConstraint(mip.matrix, mip.row_lower, mip.row_upper),
        options={"presolve": False, "time_limit": 5},
    )  # fmt: skip
    return found.status == 2 if found.status in (0, 2) else None


def only(mip, members):
    rows, columns = (np.isin(names, members) for names in (mip.row_names, mip.column_names))
    return replace(
        mip,
        row_lower=np.where(rows, mip.row_lower, -inf),
        row_upper=np.where(rows, mip.row_upper, inf),
        lower=np.where(columns, mip.lower, -inf),
        upper=np.where(columns, mip.upper, inf),
    )


def check_conflict(mip, solver):
    answer = solve(mip, solver=solver, time_limit=5)
    assert answer.status == "infeasible" and is_infeasible(only(mip, answer.conflict))
    for member in answer.conflict if answer.conflict_is_minimal else ():
        rest = [name for name in answer.conflict if name != member]
        assert is_infeasible(only(mip, rest)) is False, member
    return answer

"""Missing and infinite numbers are refused by name, and what is left out of a file is told."""

from math import inf, nan

import linopy
import pyomo.environ as pyo
import pytest
from support import SOLVERS, ae4bv

from ae4bv_bench import InputError, InputWarning, MipBuilder, read_mip, solve
from ae4bv_bench.families.grid_data import read_profiles

USUAL = {"cost": 2, "weight": 3, "side": 6, "least": 1}
PLACES = {
    "cost": "the cost of variable 'make'",
    "weight": "the coefficient of 'make' in constraint 'need'",
    "side": "the lower side of constraint 'need'",
    "least": "the lower bound of variable 'make'",
}
LP = (
    "Minimize\n {cost} make\nSubject To\n need: {weight} make >= {side}\n"
    "Bounds\n {least} <= make\nEnd\n"
)
MPS = (
    "NAME\nROWS\n N obj\n G need\nCOLUMNS\n make obj {cost} need {weight}\nRHS\n R need {side}\n"
    "BOUNDS\n LO B make {least}\nENDATA\n"
)


def in_form(form, folder, cost, weight, side, least):
    numbers = {"cost": cost, "weight": weight, "side": side, "least": least}
    if form in ("lp", "mps"):
        (folder / f"m.{form}").write_text((LP if form == "lp" else MPS).format(**numbers))
        return folder / f"m.{form}"
    if form == "mip":
        mip = MipBuilder("m")
        mip.row("need", [(mip.column("make", least, cost=cost), weight)], lower=side)
        return mip.build()
    m = pyo.ConcreteModel()
    m.data = pyo.Param(list(numbers), initialize=numbers, mutable=True, within=pyo.Any)
    m.make = pyo.Var(bounds=(m.data["least"], None))
    m.need = pyo.Constraint(expr=m.data["weight"] * m.make >= m.data["side"])
    m.cost = pyo.Objective(expr=m.data["cost"] * m.make)
    return m


@pytest.mark.parametrize("form", ["lp", "mps", "mip", "pyomo"])
@pytest.mark.parametrize("part", PLACES)
@pytest.mark.parametrize(("value", "cause"), [(nan, "is not a number"), (inf, "is infinite")])
def test_a_number_that_cannot_be_is_named(tmp_path, form, part, value, cause):
    assert solve(in_form(form, tmp_path, **USUAL), solver="highs").objective == 4
    is_pyomos_own = (form, part) == ("pyomo", "least")
    words = "Var 'make' .* non-finite lower" if is_pyomos_own else f"{PLACES[part]} {cause}"
    with pytest.raises(InputError, match=words):
        solve(in_form(form, tmp_path, **USUAL | {part: value}))


@pytest.mark.parametrize("missing", [nan, None])
def test_a_missing_forecast_on_the_left_side_is_named(tmp_path, missing):
    m = in_form("pyomo", tmp_path, **USUAL)
    m.wind = pyo.Var(initialize=missing)
    m.wind.fixed = True
    m.balance = pyo.Constraint(expr=m.make + m.wind == 6)
    with pytest.raises(InputError, match="'balance'"):
        solve(m)


def test_a_missing_side_in_linopy_is_named():
    model = linopy.Model()
    make = model.add_variables(0, name="make")
    model.add_constraints(make >= 1, name="need").update(rhs=nan)
    model.add_objective(1 * make)
    with pytest.raises(InputError, match="'need' is not a number"):
        solve(model)


@pytest.mark.parametrize("solver", SOLVERS)
def test_an_infinite_limit_is_no_limit(tmp_path, solver):
    m = in_form("pyomo", tmp_path, **USUAL)
    m.limit = pyo.Param(initialize=inf, mutable=True)
    m.capped = pyo.Constraint(expr=m.make - m.limit <= 0)
    m.floored = pyo.Constraint(expr=m.make + m.limit >= 50)
    assert solve(m, solver=solver).objective == pytest.approx(4)


@pytest.mark.parametrize(("form", "rest"), [("mps", "RHS\n R need 9\nold"), ("lp", "make >= 9")])
def test_lines_after_the_end_are_left_out_with_a_warning(tmp_path, form, rest):
    path = in_form(form, tmp_path, **USUAL)
    path.write_text(path.read_text() + rest)
    with pytest.warns(InputWarning, match=f"m.{form}: line .*lines follow E"):
        assert read_mip(path).row_lower.tolist() == [6]
    assert ae4bv("solve", path).stderr.startswith(f"warning: {path}: line ")


def load_table(folder, heads, cells, last=""):
    rows = [f"2020,1,1,{hour},{cells(hour)}" for hour in range(1, 25)]
    text = "\n".join([f"Year,Month,Day,Period,{heads}", *rows, last])
    (folder / "DAY_AHEAD_Load.csv").write_text(text)
    return folder


@pytest.mark.parametrize("head", ["Total", "Grand total (MW)", "System"])
def test_a_column_of_sums_is_left_out(tmp_path, head):
    load_table(tmp_path, f"north,south,{head}", lambda h: f"{h},50,{h + 50}", "Total,,,,1,2,3")
    with pytest.warns(InputWarning, match="is the total of the others"):
        assert read_profiles(tmp_path).demand.tolist() == list(range(51, 75))


def test_other_totals_in_a_load_table(tmp_path):
    assert read_profiles(load_table(tmp_path, "Total", str)).demand[3] == 4
    with pytest.raises(InputError, match="'Total' looks like a total, but is not the sum"):
        read_profiles(load_table(tmp_path, "north,Total", lambda h: f"{h},500"))
    with pytest.raises(InputError, match="line 26: the Year must be a whole number, and is 'Mean'"):
        read_profiles(load_table(tmp_path, "north", str, "Mean,,,,12"))

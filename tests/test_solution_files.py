import shutil
import subprocess
from dataclasses import replace

import gurobipy
import highspy
import pyscipopt
import pytest
from support import NEEDS_COPT, Knapsacks

from ae4bv_bench import InputError, MipBuilder, load_solution, read_mip, solve, write_mip
from ae4bv_bench.mip.solution_file import read_solution


def by_gurobi(source, target):
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(source, env) as model:
        model.optimize()
        model.write(target)


def by_scip(source, target):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(source)
    model.optimize()
    model.writeBestSol(target)


def by_highs(style):
    def write(source, target):
        highs = highspy.Highs()
        highs.silent()
        highs.readModel(source)
        highs.run()
        highs.writeSolution(target, style)

    return write


def by_copt(source, target):
    import coptpy

    model = coptpy.Envr().createModel()
    model.read(source)
    model.solve()
    model.write(target)


def by_cbc(*options):
    def write(source, target):
        if not shutil.which("cbc"):
            pytest.skip("cbc is not installed")
        subprocess.run(["cbc", source, "solve", *options, "solu", target], check=True)

    return write


@pytest.mark.parametrize(
    "write",
    [
        *(by_gurobi, by_scip, by_highs(0), by_highs(1), by_highs(4)),
        *(by_cbc(), by_cbc("printingOptions", "all"), pytest.param(by_copt, marks=NEEDS_COPT)),
    ],
)
def test_solutions_as_the_solvers_write_them(tmp_path, write):
    mip = Knapsacks().instance(0)
    mip = replace(mip, objective=-mip.objective, maximize=False)
    write_mip(mip, tmp_path / "m.mps")
    write(str(tmp_path / "m.mps"), str(tmp_path / "m.sol"))
    assert load_solution(mip, tmp_path / "m.sol") == pytest.approx(solve(mip).objective, rel=1e-4)
    assert not read_solution(tmp_path / "m.sol").unproved


@pytest.fixture
def small():
    builder = MipBuilder("small")
    columns = [builder.binary("a[1,2]", 1), builder.binary("b", 10), builder.column("c", cost=2)]
    builder.row("enough", [(column, 1) for column in columns], lower=2.5)
    return builder.build()


@pytest.mark.parametrize(
    "text",
    [
        "a[1,2] 0.9999999\nb -0\nc 1.5\n",
        "# a remark\n\na[1,2]\t1\r\nb\t1e-10\r\nc\t1.5",
        "Plan of Monday\nname;value\na[1,2];1\n;\nc;1,5\n",
        'name,value\n"a[1,2]",1\nc,1.5\n',
        "=obj= 4\na[1,2] 1\nc 1.5\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_solutions_as_people_save_them(tmp_path, small, text, encoding):
    (tmp_path / "s.SOL").write_bytes(text.encode(encoding))
    assert load_solution(small, tmp_path / "s.SOL") == pytest.approx(1 + 2 * 1.5)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a[1,2] 1\nb 0\nc 1\n", "infeasible.*constraint 'enough'"),
        ("a[1,2] 0.5\nb 1\nc 1\n", "integer variable"),
        ("a[1,2] 1\n", "2 variables are not listed, so is it truncated"),
        ("a[1,2] 1\nb", "line 2.*truncated"),
        ("z 1\n", "names other variables"),
        ("c 3\nc 4\n", "listed twice"),
        ("c 2,500\n", "decimal or a thousands comma"),
        ("a[1,2] 1\nc nan\n", "line 2"),
        ("# Objective value = 9\nc 3\n", "states the objective 9"),
        ("solution status: infeasible\nno solution available\n", "holds no solution"),
        ("# Primal solution values\nFeasible\n# Columns 3\nc 3\n", "truncated"),
    ],
)
def test_bad_solutions_are_refused(tmp_path, small, text, cause):
    (tmp_path / "s.sol").write_text(text)
    with pytest.raises(InputError, match=f"s.sol: .*{cause}"):
        load_solution(small, tmp_path / "s.sol")


@pytest.mark.parametrize(
    "text",
    [
        "solution status: time limit reached\nc 3 \t(obj:2)\n",
        "Stopped on time - objective value 6\n 2 c 3 2\n",
        "# Status feasible\nc 3\n",
    ],
)
def test_an_unproved_solution_is_marked(tmp_path, text):
    (tmp_path / "s.sol").write_text(text)
    assert read_solution(tmp_path / "s.sol").unproved


def test_a_solution_that_names_other_variables_is_refused(tmp_path):
    (tmp_path / "s.sol").write_text("# Objective value = 3\nMake[task0,e0] 1\n")
    with pytest.raises(InputError, match=r"s.sol: names other variables.*Make\[task0,e0\]"):
        load_solution(Knapsacks().instance(0), tmp_path / "s.sol")


def test_the_authors_solution_names_other_variables_than_their_instance(shared):
    folder = shared / "batch-5pct/originals"
    with pytest.raises(InputError, match=r"1000.sol: names other variables.*Make\[task0,e0\]"):
        load_solution(read_mip(folder / "1000.lp"), folder / "1000.sol")

import gzip
from dataclasses import replace

import gurobipy
import highspy
import numpy as np
import pyscipopt
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_same_mip, family_of, random_mip

from ae4bv_bench import InputError, load_experiment, read_mip, solve, write_mip
from ae4bv_bench._plumbing.textfile import decode

LP = "Maximize\n obj: 2 x + 3 y\nSubject To\n c1: x + y <= 4\n{rows}Bounds\n y <= 3\n{more}End\n"
MPS = (
    "NAME t\nROWS\n N obj\n L c1\nCOLUMNS\n x obj 1 c1 1\n y c1 1\n{columns}RHS\n RHS c1 4\n"
    "BOUNDS\n UP B x 3\n{more}ENDATA\n"
)


def read_text_as(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    return read_mip(tmp_path / name)


def optimum(mip):
    return pytest.approx(solve(mip, solver="highs", gap=0).objective, abs=1e-5)


def through(library, source, target):
    """Read a file with a solver, write it back, and return the optimum that the solver finds."""
    if library == "gurobi":
        with (
            gurobipy.Env(params={"OutputFlag": 0}) as env,
            gurobipy.read(str(source), env) as model,
        ):
            model.write(str(target))
            model.Params.MIPGap = 0
            model.optimize()
            return model.ObjVal
    if library == "copt":
        model = pytest.importorskip("coptpy").Envr().createModel()
        model.read(str(source))
        model.write(str(target))
        model.solve()
        return model.objval
    if library == "scip":
        model = pyscipopt.Model()
        model.hideOutput()
        model.readProblem(str(source))
        model.writeProblem(str(target), verbose=False)
        model.optimize()
        return model.getObjVal()
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(source))
    highs.writeModel(str(target))
    highs.setOptionValue("mip_rel_gap", 0.0)
    highs.run()
    return highs.getObjectiveValue()


@given(seed=st.integers(0, 10**6))
def test_what_is_written_reads_back(tmp_path_factory, seed):
    folder, mip = tmp_path_factory.getbasetemp(), random_mip(seed)
    write_mip(mip, folder / "m.mps.gz")
    write_mip(mip, folder / "m.lp")
    assert_same_mip(mip, read_mip(folder / "m.mps.gz"))
    assert solve(folder / "m.lp", solver="highs", gap=0).objective == optimum(mip)


@pytest.mark.parametrize("library", ["gurobi", "scip", "highs", "copt"])
@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize("seed", [0, 1, 2])
def test_solvers_read_our_files_and_we_read_theirs(tmp_path, library, ending, seed):
    mip = random_mip(seed)
    if library != "gurobi" and ending == "lp":  # They take brackets for quadratic terms.
        mip = replace(mip, column_names=tuple(f"x{j}" for j in range(len(mip.lower))))
    write_mip(mip, tmp_path / f"ours.{ending}")
    assert through(library, tmp_path / f"ours.{ending}", tmp_path / f"theirs.{ending}") == optimum(
        mip
    )
    theirs = read_mip(tmp_path / f"theirs.{ending}")
    assert solve(theirs, solver="highs", gap=0).objective == optimum(mip)
    assert "Constant" not in theirs.column_names


@pytest.mark.parametrize("ending", ["mps", "lp"])
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: f"Plan für März\n{text}".encode("cp1252"),
        lambda text: gzip.compress(text.encode("utf-16")),
    ],
)
def test_files_as_people_save_them(tmp_path, ending, save):
    write_mip(random_mip(1), tmp_path / f"clean.{ending}")
    text = (tmp_path / f"clean.{ending}").read_text()
    path = tmp_path / f"Planung März.{ending.upper()}"
    path.write_bytes(save(text))
    assert_same_mip(read_text_as(tmp_path, f"clean.{ending}", text), read_mip(path))


@pytest.mark.parametrize(
    ("row", "sides"),
    [
        ("c2: x + 2 <= 5", (-np.inf, 3)),
        ("c2: -1 + x - 2 >= 5", (8, np.inf)),
        ("c2: -1 <= x + 1 <= 5", (-2, 4)),
        ("5 >= x", (-np.inf, 5)),
        ("c2: x\n =< 1e30", (-np.inf, np.inf)),
        ("2: 0.5x + .5 x = -2", (-2, -2)),
    ],
)
def test_constants_on_the_left_and_ranges(tmp_path, row, sides):
    mip = read_text_as(tmp_path, "m.lp", LP.format(rows=f" {row}\n", more=""))
    assert (mip.row_lower[1], mip.row_upper[1]) == sides
    assert mip.matrix.toarray()[1].tolist() == [1, 0]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("m.lp", LP.format(rows="", more="SOS\n s1: S2:: x:1 y:1\n"), "equal weights"),
        ("m.lp", LP.format(rows=" i: x = 1 -> y <= 2\n", more=""), "'x' is not binary"),
        ("m.lp", LP.format(rows=" q: x + [ y ^ 2 ] <= 2\n", more=""), "quadratic"),
        ("m.lp", LP.format(rows=" q: [ x * y ] <= 2\n", more=""), "quadratic"),
        ("m.lp", "Minimize\n x + [ x^2 ] / 2\nSubject To\n x >= 1\nEnd", "quadratic"),
        (
            "m.lp",
            LP.format(rows="", more="General Constraints\n g: x = MAX ( y , 1 )\n"),
            "general",
        ),
        ("m.lp", LP.format(rows=" c2: x <= 2 y\n", more=""), "line 5: expected the constraint"),
        ("m.lp", LP.format(rows=" c2: x <= y\n", more=""), "expected a number"),
        ("m.lp", LP.format(rows=" c2: 1,5 x <= 2\n", more=""), "decimal point"),
        ("m.lp", "/* plan */\nmax: 2 x + 3 y;\nc1: x + y <= 4;\nint x;\n", "lp_solve"),
        (
            "m.lp",
            "Maximize multi-objectives\n a: x\nSubject To\n x <= 1\nEnd",
            "multiple objectives",
        ),
        ("m.mps", MPS.format(columns=" S1 S 'MARKER' 'SOSORG'\n", more=""), "SOS"),
        ("m.mps", MPS.format(columns="", more="INDICATORS\n IF c1 x 1\n"), "indicator"),
        ("m.mps", MPS.format(columns="", more="QUADOBJ\n x x 1\n"), "quadratic"),
        ("m.mps", MPS.format(columns="", more="QCMATRIX c1\n x x 1\n"), "quadratic"),
        ("m.mps", MPS.format(columns="", more="BRANCH\n x 1\n"), "unknown section"),
        ("m.mps", MPS.format(columns=" z c9 1\n", more=""), "line 8: row 'c9' is not declared"),
        ("m.mps", MPS.format(columns=" y c1 2\n", more=""), "two entries"),
        ("m.mps", MPS.format(columns=" z c1 1,5\n", more=""), "decimal point"),
        ("m.mps", MPS.format(columns=" z c1 nan\n", more=""), "not a number"),
        ("m.mps", MPS.format(columns="", more=" UP B z 3\n"), "'z' is not declared"),
        ("m.mps", "", "is empty"),
        ("m.txt", "text", "must end in .mps or .lp"),
    ],
)
def test_what_is_not_supported_is_refused_by_name(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_text_as(tmp_path, name, text)


@given(share=st.floats(0, 0.99), ending=st.sampled_from(["mps", "lp", "mps.gz"]))
def test_a_truncated_file_is_always_refused(tmp_path_factory, share, ending):
    path = tmp_path_factory.getbasetemp() / f"cut.{ending}"
    write_mip(random_mip(0), path)
    content = path.read_bytes()
    path.write_bytes(content[: int(share * len(content))])
    with pytest.raises(InputError, match=f"cut.{ending}"):
        read_mip(path)


def test_a_variable_may_be_named_like_a_keyword(tmp_path):
    text = LP.format(rows=" c2: x + bin <= 9\n", more="Generals\n bin\n x\n")
    mip = read_text_as(tmp_path, "m.lp", text)
    assert (mip.integer.tolist(), mip.binary.any()) == ([True, False, True], False)
    with pytest.raises(InputError, match="'bin', which is a keyword"):
        write_mip(mip, tmp_path / "out.lp")


def test_the_conventions_of_mps(tmp_path):
    columns = " M 'MARKER' 'INTORG'\n b c1 1\n n c1 1\n M 'MARKER' 'INTEND'\n"
    text = "*SENSE:Maximize\n" + MPS.format(columns=columns, more=" LO B n 2\n UP B y -1\n")
    with pytest.raises(InputError, match="'y' has a negative upper bound.*`MI B y`.*`LO B y 0`"):
        read_text_as(tmp_path, "m.mps", text)
    assert (
        solve(read_text_as(tmp_path, "m.mps", text.replace(" UP B y", " LO B y 0\n UP B y"))).status
        == "infeasible"
    )
    text = text.replace(" UP B y", " MI B y\n UP B y")
    mip = read_text_as(tmp_path, "m.mps", text)
    assert mip.maximize
    assert mip.lower.tolist() == [0, -np.inf, 0, 2]
    assert mip.upper.tolist() == [3, -1, 1, np.inf]
    assert mip.binary.tolist() == [False, False, True, False]


def test_an_unknown_code_page_is_not_guessed(tmp_path):
    (tmp_path / "e.yaml").write_bytes("a: 1\nname: Завод".encode("cp1251"))
    with pytest.raises(InputError, match="line 2: unknown encoding"):
        load_experiment(tmp_path / "e.yaml")
    (tmp_path / "e.lp").write_bytes("März".encode() + b"\n\xff")
    with pytest.raises(InputError, match="line 1: unknown encoding"):
        read_mip(tmp_path / "e.lp")


def test_limits_on_size(tmp_path):
    with (tmp_path / "huge.mps").open("wb") as file:
        file.truncate(600 * 2**20)
    with pytest.raises(InputError, match="larger than the limit of 512 MB"):
        read_mip(tmp_path / "huge.mps")
    with pytest.raises(InputError, match="unpacks to more than the limit of 1 MB"):
        decode(gzip.compress(b" " * 2**21), "bomb.mps.gz", limit=2**20)


def test_the_full_plant_as_gurobi_writes_it_and_binaries_declared_as_integers(tmp_path):
    family = family_of("batch", verbatim=True)
    ours = family.build(family.nominal)
    write_mip(ours, tmp_path / "ours.mps")
    with gurobipy.Env(params={"OutputFlag": 0}) as env:
        gurobipy.read(str(tmp_path / "ours.mps"), env).write(str(tmp_path / "theirs.lp"))
    theirs = read_mip(tmp_path / "theirs.lp")
    assert (*theirs.matrix.shape, theirs.matrix.nnz) == (*ours.matrix.shape, ours.matrix.nnz)
    assert theirs.binary.sum() == 216
    marked = " M 'MARKER' 'INTORG'\n z c1 1\n w c1 1\n M 'MARKER' 'INTEND'\n"
    text = MPS.format(columns=marked, more=" UP B z 1\n UP B w 2\n")
    (tmp_path / "i.mps.gz").write_bytes(gzip.compress(text.encode()))
    assert read_mip(tmp_path / "i.mps.gz").binary.tolist() == [False, False, True, False]


def test_the_authors_file_and_a_competition_file(shared):
    theirs = read_mip(shared / "batch-5pct/originals/1000.lp")
    assert (*theirs.matrix.shape, theirs.matrix.nnz, theirs.binary.sum()) == (
        3431,
        3834,
        13588,
        216,
    )
    assert read_mip(shared / "mipcc23-rhs2/test/rhs_s2_i41.mps.gz").binary.sum() == 500

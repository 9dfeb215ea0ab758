"""Files as real writers emit them, and those on which solvers disagree."""

import bz2
import io
import lzma
import os
import shutil
import subprocess
import zipfile

import gurobipy
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import Knapsacks, ae4bv, assert_same_mip, random_mip

from ae4bv_bench import InputError, read_mip, solve, write_mip
from ae4bv_bench._plumbing.textfile import decode
from ae4bv_bench.families.folder import find_solutions, folder_instances, read_answer
from ae4bv_bench.mip.lp_reader import parse_lp
from ae4bv_bench.mip.mps_reader import parse_mps
from ae4bv_bench.mip.solution_file import read_solution
from ae4bv_bench.mip.writers import lp_text, mps_text

# Both take p and r, for 11.
LP = """Maximize
 obj: 7 p + 5 q + 4 r
Subject To
 load: 3 p + 3 q + 2 r <= 5
Binaries
 p q r
End
"""
MPS = """NAME          van
OBJSENSE
    MAX
ROWS
 N  gain
 L  load
COLUMNS
    p         gain                 7   load                 3
    q         gain                 5   load                 3
    r         gain                 4   load                 2
RHS
    rhs       load                 5
BOUNDS
 BV bnd       p
 BV bnd       q
 BV bnd       r
ENDATA
"""
SPACED = MPS.replace("load  ", "max kg").replace("L  load", "L  max kg")
SENSE = "OBJSENSE\n    MAX\n"


def write(folder, name, content):
    (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder / name


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.mps", MPS.replace("rhs  ", "*RHS*")),
        ("m.mps", MPS.replace("RHS\n", "RHS\n    * load limit\n")),
        ("m.mps", MPS.replace("OBJSENSE", "OBJSENS").replace("MAX", "MAXIMISE")),
        ("m.mps", SENSE + MPS.replace(SENSE, "")),
        ("m.mps", MPS.replace(SENSE, "").replace("ENDATA", SENSE + "ENDATA")),
        ("m.mps", MPS + "Written on Friday.\n"),
        ("m.mps", MPS.replace("L  load", "L  load $ kg").replace("   5\nB", "   5 $ a b\nB")),
        ("m.mps", MPS.replace("    7 ", "0.7D1 ")),
        ("m.mps", SPACED.replace(" p  ", " p 1").replace(" p\n", " p 1\n")),
        ("m.mps", MPS.replace("    q   ", "    RHS ").replace(" q\n", " RHS\n")),
        ("m.lp", LP.replace("Binaries\n p q r", "General\n p\n Binary q r")),
        ("m.lp", LP.replace(" q r\n", "\nq\nr\n").replace("q", "gen")),
        ("m.lp", LP.replace("p", "x[a[0],1]")),
        ("m.lp", LP.replace("Binaries", " load: q + r <= 1\nBinaries")),
        ("m.lp", LP.replace("3 p + 3 q + 2 r", "3p+3q+3r-r")),
        ("m.lp", LP + "Checked by the night shift.\n"),
        (
            "m.lp",
            LP.replace("Binaries\n p q r\n", "").replace("Subject", "Binaries\n p q r\nSubject"),
        ),
    ],
)
def test_each_is_read_with_the_right_optimum(tmp_path, name, text):
    assert solve(write(tmp_path, name, text), solver="highs").objective == pytest.approx(11)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        (
            "m.lp",
            LP.replace(" p q r", " q r").replace("p", "van-a"),
            "line 2: 'van-a' may be one name",
        ),
        (
            "m.lp",
            LP.replace(" q r\n", "\nq\nr\n").replace("q", "General"),
            "line 7: 'General' may be",
        ),
        ("m.lp", LP.replace(" p q r", " p q General r"), "line 6: 'General' may be"),
        ("m.lp", LP.replace("4 r", "4 r + inf"), "named inf"),
        ("m.lp", LP.replace("Maximize", "Maximze"), "lacks Minimize or Maximize"),
        ("m.lp", LP + "Bounds\n p <= 0\nEnd\n", "follows End"),
        ("m.mps", MPS.replace("OBJSENSE", "SENSE"), "line 3: 'MAX' may be a title or the sense"),
        ("m.mps", MPS + "QUADOBJ\n p p 1\n", "QUADOBJ follows ENDATA"),
    ],
)
def test_an_ambiguity_is_refused_by_its_line(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=f"{name}: .*{cause}"):
        read_mip(write(tmp_path, name, text))


def test_no_objective_is_a_zero_one(tmp_path):
    text = LP[LP.index("Subject") :].replace("<=", "=")
    answer = solve(write(tmp_path, "m.lp", text))
    assert (answer.objective, answer.values["r"]) == (0, 1)


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("inside.mps", content)
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("ending", "pack"), [("bz2", bz2.compress), ("xz", lzma.compress), ("zip", zipped)]
)
def test_other_packings_have_the_limits_of_gzip(tmp_path, ending, pack):
    assert solve(write(tmp_path, f"m.mps.{ending}", pack(MPS.encode()))).objective == 11
    with pytest.raises(InputError, match="truncated or damaged"):
        read_mip(write(tmp_path, f"m.mps.{ending}", pack(MPS.encode())[:-30]))
    with pytest.raises(InputError, match="more than the limit of 1 MB"):
        decode(pack(b" " * 2**21), "bomb", limit=2**20)


def test_double_endings_pair_by_name(tmp_path):
    for name in ("day10.mps.mps.gz", "day2.lp", "day2.lp.sol", "day10.sol", "settings.json"):
        write(tmp_path, name, "{}")
    assert (
        [i.name for i in folder_instances(tmp_path)]
        == list(find_solutions(tmp_path))
        == ["day2", "day10"]
    )


CPLEX = """<?xml version="1.0"?><CPLEXSolution><header objectiveValue="11" solutionStatusValue="{}"
solutionStatusString="{}"/><variables><variable name="p" index="0" value="1"/>
<variable name="q" value="-0"/><variable name="r" value="1"/></variables></CPLEXSolution>"""
HIGHS = """Columns
    Index Status   Lower   Upper   Primal   Dual  Type     Name
        0              0       1        1         Integer  p
        1              0       1        0         Integer  q
        2              0       1        1         Integer  r
Rows

Model status: {}
"""


@pytest.mark.parametrize(
    ("text", "proved"),
    [
        (CPLEX.format(101, "integer optimal solution"), True),
        (CPLEX.format(107, "time limit exceeded"), False),
        (HIGHS.format("Optimal"), True),
        (HIGHS.format("Time limit reached"), False),
        ("Feasible solution - objective 0.0\n0 p 1.0 7.0\n1 r 1.0 4.0\n", False),
    ],
)
def test_solutions_with_their_status(tmp_path, text, proved):
    answer = read_answer(write(tmp_path, "m.sol", text), read_mip(write(tmp_path, "m.lp", LP)))
    assert (answer.objective, answer.proved) == (11, proved)


@pytest.mark.parametrize("flag", ["--output", "--write"])
def test_what_glpk_writes(tmp_path, flag):
    if not shutil.which("glpsol"):
        pytest.skip("no glpsol on PATH")
    path = write(tmp_path, "m.lp", text := LP.replace("p", "a_name_longer_than_a_column"))
    subprocess.run(
        ["glpsol", "--lp", path, flag, tmp_path / "m.sol"], check=True, capture_output=True
    )
    assert read_answer(tmp_path / "m.sol", read_mip(path)).values.tolist() == [1, 0, 1]
    with pytest.raises(InputError, match="is a maximum, but its instance has the other sense"):
        read_answer(
            tmp_path / "m.sol", read_mip(write(tmp_path, "m.lp", text.replace("Max", "Min")))
        )


def test_what_gurobi_writes_as_json(tmp_path):
    path = write(tmp_path, "m.lp", LP)
    with gurobipy.Env(params={"OutputFlag": 0}) as env, gurobipy.read(str(path), env) as live:
        live.optimize()
        live.write(str(tmp_path / "m.json"))
    answer = read_answer(find_solutions(tmp_path)["m"], read_mip(path))
    assert (answer.objective, answer.proved) == (11, True)


def test_names_with_spaces_in_a_solution_are_not_a_title(tmp_path):
    path = write(tmp_path, "m.sol", "Plan for 2030\nvan north 1\nvan south 0\neast 1\nwest 2.5\n")
    assert read_solution(path).values == {"van north": 1, "van south": 0, "east": 1, "west": 2.5}


def test_a_totals_row_and_a_name_that_the_locale_lacks(tmp_path):
    head, numbers = ",".join(["id", *(f"time_{k}" for k in range(16))]), ",2" * 16
    arguments = ("generate", "batch", "--out", tmp_path, "--parameters", tmp_path / "t.csv")
    write(tmp_path, "t.csv", f"{head}\na{numbers}\nGrand Total{numbers}\n")
    assert (
        "line 3: the id 'Grand Total' marks a row of totals" in ae4bv(*arguments, status=2).stderr
    )
    write(tmp_path, "t.csv", f"{head}\nmärz{numbers}\n")
    plain = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    assert "PYTHONUTF8=1" in ae4bv(*arguments, env=plain, status=2).stderr


WORDS = [
    "",
    "-",
    "+",
    "1e30",
    "x",
    "RHS",
    "*",
    "<=",
    "End",
    "\n",
    ":",
    "3",
    "inf",
    "1_0",
    "BV",
    "nan",
]


@given(seed=st.integers(0, 10**6), data=st.data())
@pytest.mark.parametrize(("writer", "parse"), [(mps_text, parse_mps), (lp_text, parse_lp)])
def test_reading_in_bulk_gives_what_reading_word_by_word_does(writer, parse, seed, data):
    def outcome(text, bulk):
        try:
            return parse(text, "m", "m", bulk)
        except InputError as error:
            return str(error)

    words = writer(Knapsacks(5).instance(seed) if seed % 2 else random_mip(seed)).split(" ")
    for _ in range(10):
        changed = list(words)
        for at in data.draw(st.lists(st.integers(0, len(words) - 1), max_size=2)):
            changed[at] = data.draw(st.sampled_from(WORDS + words))
        fast, careful = (outcome(" ".join(changed), bulk) for bulk in (True, False))
        if isinstance(careful, str):
            assert fast == careful
        else:
            assert fast.column_names == careful.column_names and fast.row_names == careful.row_names
            assert_same_mip(fast, careful)


def test_measuring_the_readers(tmp_path):
    write_mip(Knapsacks().instance(0), tmp_path / "m.mps")
    rows = ae4bv("measure", "reading", tmp_path / "m.mps", "--factor", 3).stdout.splitlines()[1:]
    assert [row.split()[:2] for row in rows] == [
        ["mps", "50"],
        ["lp", "50"],
        ["mps", "150"],
        ["lp", "150"],
    ]

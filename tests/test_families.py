import csv
import re
from collections import Counter
from dataclasses import replace
from functools import partial
from types import SimpleNamespace

import numpy as np
import pytest
from support import Knapsacks, ae4bv, assert_same_mip, family_of

from ae4bv_bench import InputError, read_mip, solve, write_mip
from ae4bv_bench.families.authors import import_authors
from ae4bv_bench.families.batch import BatchFamily
from ae4bv_bench.families.instances import Drawn
from ae4bv_bench.families.parameter_table import read_table
from ae4bv_bench.families.perturbed_file import PerturbedFile
from ae4bv_bench.families.plant import PAPER_PLANT, read_plant
from ae4bv_bench.solvers.completion import Completer

SMALL = read_plant(events=4, horizon=14)


def test_a_tables_binaries_reproduce_all_its_objectives(tables):
    folder, plant = tables
    family = family_of("batch", **plant)
    rows = read_table(folder / "test.csv", list(family.nominal))
    assert len(rows) == len((folder / "test.csv").read_text().splitlines()) - 1
    for row in rows:
        mip = family.build(row.parameters)
        point = Completer(mip, np.flatnonzero(mip.binary)).complete(row.binaries)
        assert mip.value(point) == pytest.approx(row.objective, rel=1e-6) and row.objective > 0


@pytest.mark.parametrize("formulation", ["released", "printed"])
def test_the_compact_sequencing_is_equivalent(formulation):
    family = BatchFamily(SMALL, formulation)
    compact, pairwise = (replace(family, compact=c).build(family.nominal) for c in (True, False))
    verbatim = replace(family, verbatim=True).build(family.nominal)
    assert len(compact.row_names) < len(pairwise.row_names) < len(verbatim.row_names)
    optimum = solve(compact).objective
    for larger in (pairwise, verbatim):
        assert optimum == pytest.approx(solve(larger).objective, rel=2e-4)


def authors_name(plant, name):
    """Their LP files number the columns, table by table."""
    kind, k, n = re.fullmatch(r"(\w+)\[(\d+),(\d+)\]", name).groups()
    first = {"make": 0, "use": 144, "batch": 216, "sold": 1368, "stock": 1449}
    first |= {"start": 1530, "finish": 2682}
    place = int(k)
    if kind in ("batch", "start", "finish"):
        place = 8 * place + list(plant.units).index(plant.tasks[place].unit)
    return f"C{first[kind] + 9 * place + int(n)}"


def counted_rows(mip, rename=str):
    """Each row with its terms by name and its first coefficient positive."""
    rows = Counter()
    for row, sides in enumerate(zip(mip.row_lower, mip.row_upper, strict=True)):
        span = slice(*mip.matrix.indptr[row : row + 2])
        names = [rename(mip.column_names[column]) for column in mip.matrix.indices[span]]
        terms = sorted(zip(names, mip.matrix.data[span], strict=True))
        sign = np.sign(terms[0][1])
        terms = [(name, round(sign * value, 7)) for name, value in terms]
        rows[*terms, *sorted(sign * side for side in sides)] += 1
    return rows


def test_the_verbatim_model_has_the_sizes_of_the_papers_first_table():
    family = family_of("batch", verbatim=True)
    mip = family.build(family.nominal)
    assert (*mip.matrix.shape, mip.matrix.nnz, mip.binary.sum()) == (3431, 3834, 13588, 216)


def test_the_verbatim_model_is_the_authors_file(shared):
    family = family_of("batch", verbatim=True)
    first = read_table(shared / "batch-5pct/test.csv", list(family.nominal))[0]
    ours = family.build(first.parameters)
    theirs = read_mip(shared / f"batch-5pct/originals/{first.name}.lp")
    assert ours.matrix.shape == theirs.matrix.shape == (3431, 3834)
    rename = partial(authors_name, family.plant)
    assert counted_rows(ours, rename) == counted_rows(theirs)
    used = [j for j, name in enumerate(ours.column_names) if not name.startswith("unused")]
    twins = [theirs.column_index[rename(ours.column_names[j])] for j in used]
    for part in ("objective", "lower", "upper", "integer"):
        np.testing.assert_array_equal(getattr(ours, part)[used], getattr(theirs, part)[twins])


def test_the_printed_formulation_is_bounded_and_conserves_material():
    plant = read_plant(events=5, horizon=22)
    family = BatchFamily(plant, "printed")
    answer = solve(family.build(family.nominal))
    assert answer.status == "optimal" and answer.objective > 0
    value = answer.values
    for s, (name, state) in enumerate(plant.states.items()):
        held = state.initial
        for n in range(plant.events):
            for i, task in enumerate(plant.tasks):
                held -= task.recipe.consumes.get(name, 0) * value[f"batch[{i},{n}]"]
                held += task.recipe.produces.get(name, 0) * value.get(f"batch[{i},{n - 1}]", 0)
            held -= value[f"sold[{s},{n}]"]
            assert held >= -1e-5 and held == pytest.approx(value[f"stock[{s},{n}]"], abs=1e-5)


@pytest.mark.parametrize(("vary", "count"), [("times", 16), ("times-and-prices", 34)])
def test_both_kinds_of_perturbation(vary, count):
    family = BatchFamily(SMALL, vary=vary)
    drawn = family.draw(np.random.default_rng(0), 0.2)
    factors = {drawn[name] / value for name, value in family.nominal.items()}
    assert len(factors) == count and min(factors) >= 0.8 and max(factors) <= 1.2
    same_prices = np.array_equal(
        family.build(drawn).objective, family.build(family.nominal).objective
    )
    assert same_prices == (vary == "times")


def test_an_instance_depends_on_seed_split_and_index_alone():
    def numbers(seed, split, index):
        return Drawn(BatchFamily(SMALL), 0.1, seed, split, index).load().matrix.data.tobytes()

    places = [
        (0, "train", 0),
        (0, "train", 1),
        (0, "validation", 0),
        (0, "test", 0),
        (1, "train", 0),
    ]
    assert len({numbers(*place) for place in places + places}) == len(places)


def test_unit_commitment_meets_its_demand():
    family = family_of("unit-commitment", generators=4, hours=6)
    drawn = family.draw(np.random.default_rng(0), 0.1)
    value = solve(family.build(drawn)).values
    for t in range(6):
        assert sum(value[f"power[{g},{t}]"] for g in range(4)) == pytest.approx(
            drawn[f"demand_{t}"]
        )


def test_a_file_is_perturbed_only_where_asked():
    base = Knapsacks().instance(0)
    family = PerturbedFile(base, {"rhs": ["sack[1]"], "objective": ["take[1*"]})
    mip = family.build(family.draw(np.random.default_rng(0), 0.1))
    assert (mip.row_upper != base.row_upper).tolist() == [False, True]
    assert np.flatnonzero(mip.objective != base.objective).tolist() == [1, *range(10, 20)]
    assert_same_mip(replace(mip, objective=base.objective, row_upper=base.row_upper), base)


def test_a_mistake_in_a_plant_is_named(tmp_path):
    (tmp_path / "p.yaml").write_text(PAPER_PLANT.read_text().replace("{hot_a: 1}", "{hot_b: 1}"))
    with pytest.raises(InputError, match="p.yaml: recipe heating.*did you mean 'hot_a'"):
        read_plant(tmp_path / "p.yaml")


@pytest.mark.parametrize(
    "text",
    [
        "id,a,b\nx,1.5,4.056\n",
        "Times, by day\n\n ID ; A ; B ;\r\n;;\r\nx;1,5;4,056;\r\n",
        'sep=,\nb,note,a,id\n"4,056",,"1,5",x\n',
        "id\ta\tb\nx\t1.5E0\t4.056",
    ],
)
def test_tables_as_people_save_them(tmp_path, text):
    (tmp_path / "t.csv").write_bytes(text.encode("utf-16"))
    (row,) = read_table(tmp_path / "t.csv", ["a", "b"])
    assert (row.name, row.parameters) == ("x", {"a": 1.5, "b": 4.056})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,a\nx,1\n", "lacks the columns b"),
        ("id,a,b\nx,1\n", "line 2: has 2 cells"),
        ("id,a,b\nx,1,5,2,5\n", "line 2: has 5 cells"),
        ("id,a,b\nx,1,inf\n", "line 2: column b"),
        ("id;a;b\nx;1;4,056\n", "decimal or a thousands comma"),
        ("id,a,b\n../x,1,2\n", "cannot be a file's name"),
        ("id,a,b\nx,1,2\nX,1,3\n", "used twice"),
        ("id,a,b,binaries\nx,1,2,1.01E+215\n", "hold it as text"),
    ],
)
def test_bad_tables_are_refused(tmp_path, text, cause):
    (tmp_path / "t.csv").write_text(text)
    with pytest.raises(InputError, match=f"t.csv: .*{cause}"):
        read_table(tmp_path / "t.csv", ["a", "b"])


def test_generate_writes_a_file_for_each_row(tmp_path):
    family = family_of("batch")
    drawn = family.draw(np.random.default_rng(0), 0.05)
    with (tmp_path / "t.csv").open("w") as file:
        csv.writer(file).writerows([["id", *drawn], ["007", *drawn.values()]])
    ae4bv("generate", "batch", "--parameters", tmp_path / "t.csv", "--out", tmp_path / "out")
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["007.mps"]
    assert_same_mip(read_mip(tmp_path / "out/007.mps"), family.build(drawn))


def generated_optimum(folder):
    """A table's row, and its solution in the layout of the authors' files."""
    random, family = np.random.default_rng(0), family_of("batch")
    bits = random.random(216) < 0.3
    names = [f"Make[task{i},e{n}]" for i in range(16) for n in range(9)]
    names += [f"Utilization[unit{j},e{n}]" for j in range(8) for n in range(9)]
    lines = [f"{name} {int(bit)}" for name, bit in zip(names, bits, strict=True)]
    (folder / "1000.sol").write_text("\n".join(["# Objective value = 1234.5", *lines, "B[0] 1\n"]))
    row = SimpleNamespace(parameters=family.draw(random, 0.05), objective=1234.5, binaries=bits)
    return row, folder / "1000.sol"


@pytest.mark.parametrize("source", ["generated", "authors"])
def test_importing_the_authors_repository(source, request, tmp_path):
    names = list(family_of("batch").nominal)
    if source == "generated":
        expected, solution = generated_optimum(tmp_path)
    else:
        theirs = request.getfixturevalue("shared") / "batch-5pct"
        expected = read_table(theirs / "test.csv", names)[0]
        solution = theirs / "originals/1000.sol"
    data = tmp_path / "clone/data"
    for folder in ("Generated", "Train", "Test"):
        (data / f"Data_{folder}_5pt").mkdir(parents=True)
    times = {f"task{i}": [value] for i, value in enumerate(expected.parameters.values())}
    for split, name in (("Train", "0007"), ("Test", "1000")):
        np.savez(data / f"Data_Generated_5pt/{name}.npz", **times)
        (data / f"Data_{split}_5pt/{name}.sol").symlink_to(solution)
    import_authors(tmp_path / "clone", tmp_path / "out")
    (row,) = read_table(tmp_path / "out/test.csv", names)
    assert (row.name, row.parameters) == ("1000", expected.parameters)
    assert row.objective == pytest.approx(expected.objective)
    assert np.array_equal(row.binaries, expected.binaries)
    assert read_table(tmp_path / "out/train.csv", names)[0].name == "7"


def test_generate_writes_perturbed_copies_of_one_file(tmp_path):
    write_mip(Knapsacks().instance(0), tmp_path / "one.lp")
    base = read_mip(tmp_path / "one.lp")

    def copies(out, *more):
        ae4bv(
            "generate",
            "file",
            "--set",
            "path=one.lp",
            "--count",
            3,
            "--out",
            out,
            *more,
            cwd=tmp_path,
        )
        return [read_mip(path) for path in sorted((tmp_path / out).iterdir())]

    costs, sides = copies("a"), copies("b", "--set", "perturb={rhs: ['*']}", "--perturbation", 0.2)
    assert len({mip.key for mip in costs + sides}) == 6
    for mip in costs:
        assert mip.objective == pytest.approx(base.objective, rel=0.05)
        assert mip.row_upper.tolist() == base.row_upper.tolist()
    for mip in sides:
        assert mip.objective.tolist() == base.objective.tolist()
        assert mip.row_upper == pytest.approx(base.row_upper, rel=0.2)


def test_a_file_name_on_the_command_line_may_hold_a_hash(tmp_path):
    write_mip(Knapsacks().instance(0), tmp_path / "plan #1.mps")
    ae4bv("generate", "file", "--set", "path=plan #1.mps", "--out", "copies", cwd=tmp_path)
    assert len(list(tmp_path.glob("copies/*.mps"))) == 10

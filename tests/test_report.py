import csv
import io

import pandas as pd
import pytest
from experiment_support import ODD
from support import ae4bv

from ae4bv_bench.report.additions import additions_table
from ae4bv_bench.report.results import Results, read_results
from ae4bv_bench.report.table import Column, Table
from ae4bv_bench.report.timing_page import timing_page
from ae4bv_bench.report.timing_tables import instances_table


def test_the_report_works_offline_in_a_browser(finished, page):
    problems, requests = [], []
    page.on("console", lambda message: message.type == "error" and problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("dialog", problems.append)
    page.on("request", lambda request: requests.append(request.url))
    page.goto((finished.workdir / "report.html").as_uri())
    page.wait_for_selector("body[data-ready]")

    def boxes():
        return page.eval_on_selector("#times .plot", "plot => plot.data.map(trace => trace.meta)")

    summary = read_results(finished.workdir / "results.parquet").summary
    rivals = summary[(summary.solver == "highs") & (summary.method != "plain")]
    named = page.locator("#lead h2").inner_text().removeprefix("Use ").partition(",")[0]
    shown = [f"{speedup:.1f}×" for speedup in rivals.speedup[rivals.method == named]]
    assert page.locator("#lead strong").all_inner_texts()[:1] == shown
    assert (shown or named == "plain") and page.locator(".verdict:visible").count() == 1
    assert page.locator("#comparison tbody tr:visible").count() == 12
    assert f"faulty/{ODD}" in page.locator("#comparison").inner_text()
    assert f"faulty/{ODD}" in page.locator("#profiles .legend").text_content()
    page.uncheck("input[value=highs]")
    page.uncheck("input[value=plain]")
    assert page.locator("#comparison tbody tr:visible").count() == len(boxes()) == 5
    assert {box["solver"] for box in boxes()} == {"scip"}
    for button, start in [
        ("#comparison [data-export=csv]", b"perturbation,solver"),
        ("#comparison [data-export=tex]", b"\\begin{tabular}"),
        ("#times [data-image=svg]", b"<svg"),
        ("#times [data-image=png]", b"\x89PNG"),
    ]:
        with page.expect_download() as download:
            page.click(button)
        assert download.value.path().read_bytes().startswith(start)
    times = page.locator("#instances th", has_text="Time (s)")
    times.click()
    with page.expect_download() as download:
        page.click("#instances [data-export=csv]")
    exported = pd.read_csv(download.value.path())
    assert set(exported.solver) == {"scip"} and len(exported) == 5 * 2
    assert exported.seconds.round(3).is_monotonic_decreasing and "plain" not in set(exported.method)
    assert "Perturbation" not in page.locator("#instances thead").inner_text()
    assert "Perturbation 20%" in page.locator("#instances .constants").inner_text()
    assert "nearest past optima agree" in page.locator("#methods").inner_text()
    page.set_viewport_size({"width": 400, "height": 800})
    page.reload()
    page.wait_for_selector("body[data-ready]")
    assert page.evaluate("document.documentElement.scrollWidth") == 400
    assert not problems
    assert not [url for url in requests if not url.startswith(("file:", "data:", "blob:"))]


def test_of_very_many_solves_each_methods_slowest_and_lossiest_are_listed(finished):
    few = read_results(finished.workdir / "results.parquet").solves
    many = pd.concat([few[few.status != "failed"]] * 100, ignore_index=True)
    many.loc[len(many) - 1, ["instance", "seconds"]] = "slow", 99.0
    many.loc[len(many) - 2, ["instance", "gap_percent"]] = "lossy", 99.0
    listed = pd.DataFrame(instances_table(many).records)
    assert len(listed) < len(many) and {"slow", "lossy"} <= set(listed.instance)
    assert set(listed.method) == set(many.method)


def test_sections_without_data_are_left_out(finished):
    whole = read_results(finished.workdir / "results.parquet")
    untimed = Results(whole.solves.iloc[:0], whole.findings)
    learning = ["quality", "hl", "ppo", "tuning", "latent"]
    assert [section.id for section in timing_page([untimed]).sections] == learning
    assert [section.id for section in timing_page([whole]).sections][-6:] == ["sizes", *learning]


def test_several_runs_are_compared(finished, tmp_path):
    ae4bv("report", finished.workdir, finished.workdir, "--tables", "tables", cwd=tmp_path)
    assert "tiny (2): 20%" in (tmp_path / "comparison.html").read_text()
    assert len(pd.read_csv(tmp_path / "tables/comparison.csv")) == 24


def table_of(**columns):
    heads = [Column(name, name) for name in columns]
    return Table.of_frame("", "", "", heads, pd.DataFrame(columns))


def test_names_stay_text_in_exports():
    rows = list(csv.reader(io.StringIO(table_of(a=["=1+1", 'x,"y'], b=[-1, 2]).csv_export().text)))
    assert rows == [["a", "b"], ["'=1+1", "-1"], ['x,"y', "2"]]
    odd = table_of(h=[r"[a] 5% & \input{x_1}", "007", "a|<b>"])
    assert r"{[}a{]} 5\% \& \textbackslash{}input\{x\_1\} \\" in odd.latex_export().text
    assert "\n007\n" in odd.plain() and r"a\|&lt;b>" in odd.markdown()


def test_the_network_is_compared_with_neighbours_on_the_instances_that_both_ran():
    integrals = {"knn-search": [2, 4, 8, 16, 99], "ae4bv-search": [1, 2, 2, 16]}
    losses = {"knn-search": [1, 1, 1, 1, 1], "ae4bv-search": [0, 0, 1, 2]}
    solves = pd.DataFrame(
        {"perturbation": "files", "solver": "highs", "method": method, "instance": f"day{day}"}
        | {"integral_at_limit": integral, "gap_at_limit_percent": losses[method][day]}
        for method, own in integrals.items()
        for day, integral in enumerate(own)
    )
    (row,) = additions_table(solves.iloc[::-1]).records
    assert (row["addition"], row["instances"], row["better"], row["worse"]) == ("Network", 4, 2, 1)
    assert row["low"] < 1 < row["ratio"] == pytest.approx(2)


def test_a_carriage_return_stays_in_its_cell():
    text = table_of(day=["one\r=1+1"], objective=[3]).csv_export().text
    assert list(csv.reader(io.StringIO(text, newline=""))) == [
        ["day", "objective"],
        ["one\r=1+1", "3"],
    ]

"""Odd days are solved and leave the history unharmed, and a history can be listed and edited."""

import json
import shutil
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
import pytest
from support import ROOT, Knapsacks, ae4bv, random_mip

from ae4bv_bench import InputError, InputWarning, MipBuilder, Series, fit, solve, write_mip
from ae4bv_bench.daily.series_run import SeriesRun
from ae4bv_bench.mip.dates import with_dates_of
from ae4bv_bench.predictors.decoder import decoders_of


def day(number, scale=1, items=24):
    mip = Knapsacks(items).instance(number)
    return replace(mip, name=f"day{number}", objective=scale * mip.objective)


@pytest.fixture(scope="module")
def six_days(tmp_path_factory):
    series = Series(tmp_path_factory.mktemp("six") / "m.ae4bv", solver="highs", method="plain")
    for number in range(6):
        series.solve(day(number))
    return series.path


@pytest.fixture
def series(six_days, tmp_path):
    return Series(shutil.copy(six_days, tmp_path), solver="highs")


def learned(series):
    history = series.model.history
    return history.vectors.tolist(), history.space.features.tolist(), history.space.isolation


def one_cost_mistyped(mip):
    return replace(mip, objective=mip.objective * np.where(np.arange(25) == 3, 1000, 1))


@pytest.mark.parametrize("method", ["auto", "replay", "plain"])
@pytest.mark.parametrize(
    "odd",
    [
        day(7).fixed(np.arange(24), np.arange(24) < 4),
        replace(day(7), integer=np.zeros(25, bool)),
        replace(day(7), integer=np.arange(25) < 3),
        replace(day(7), maximize=False),
        random_mip(0),
        day(7, items=70),
    ],
    ids=["fixed", "relaxed", "mostly relaxed", "other sense", "other names", "mostly new"],
)
@pytest.mark.filterwarnings("ignore::ae4bv_bench.InputWarning")
def test_an_unlike_day_is_solved_without_the_history(series, odd, method):
    before = learned(series)
    answer = series.solve(odd, method=method)
    assert answer.objective == pytest.approx(solve(odd).objective, rel=2e-4)
    assert answer.method == method and "The history was not used" in answer.notes[0]
    assert learned(series) == before


@pytest.mark.parametrize(
    "typo",
    [
        day(6, 1000),
        day(6, 0.001),
        one_cost_mistyped(day(6)),
        replace(day(6), row_upper=1000 * day(6).row_upper),
    ],
)
def test_a_typo_draws_a_warning_widens_nothing_and_gives_way_to_its_correction(series, typo):
    before = learned(series)
    with pytest.warns(InputWarning, match="day6 may hold a mistake"):
        answer = series.solve(typo)
    assert answer.objective == pytest.approx(solve(typo).objective, rel=2e-4)
    assert learned(series) == before and len(series.model.history.set_aside) == 1
    series.solve(day(6))
    history = series.model.history
    assert (len(history.vectors), history.set_aside) == (7, ())
    assert series.solve(day(20, 5), learn=False).outside_history


@pytest.mark.filterwarnings("ignore::ae4bv_bench.InputWarning")
@pytest.mark.parametrize("change", [{"scale": 1000}, {"items": 70}])
def test_a_change_that_lasts_is_learned_and_the_past_keeps_its_numbers(series, change):
    before = series.model.history.space.values
    counts = []
    for number in range(6, 10):
        series.solve(day(number, **change))
        counts.append(len(series.model.history.vectors))
    assert counts == [6, 6, 7, 8]
    assert series.model.history.space.values[:6, :24] == pytest.approx(before, rel=1e-3)


def test_forgetting_a_day_undoes_it(tmp_path):
    series = Series(tmp_path / "m.ae4bv", solver="highs")
    # Without the solver beside it, the search solves each day's LP, from which its network learns.
    search = {"method": "ae4bv-search", "options": {"patience": 3}}
    for number in range(6):
        series.solve(day(number), **search)
    before = series.model
    series.solve(replace(day(6, 5), row_upper=1.2 * day(6).row_upper), **search)
    assert not series.solve(day(20, 2), learn=False).outside_history
    series.forget("day6")
    after = series.model
    assert after.history.days == before.history.days
    assert after.history.space.varying.tolist() == before.history.space.varying.tolist()
    assert after.history.space.features == pytest.approx(before.history.space.features, abs=1e-3)
    learned_from = (own.predictors["history/denoiser"].weights["centre"] for own in (before, after))
    assert np.array_equal(*learned_from) and series.solve(day(20, 2), learn=False).outside_history


def test_the_command_lists_and_forgets(series):
    with pytest.warns(InputWarning):
        series.solve(day(6, 1000))
    series.solve(day(7), name="day1")
    listed = json.loads(ae4bv("history", series.path, "--json").stdout)["instances"]
    assert [row["instance"] for row in listed] == [f"day{n}" for n in (0, 1, 2, 3, 4, 5, 1, 6)]
    assert listed[0]["objective"] == pytest.approx(solve(day(0)).objective, rel=2e-4)
    assert listed[0]["gap_percent"] == 0 and "costs" in listed[-1]["set_aside"]
    unchanged = series.path.read_bytes()
    for name, cause in (("day1", "give one of '#2', '#7'"), ("day9", "has no instance 'day9'")):
        done = ae4bv("history", series.path, "--forget", "day0", "--forget", name, status=2)
        assert cause in done.stderr and series.path.read_bytes() == unchanged
    gone = ("--forget", "days/day0.mps.gz", "--forget", "#7", "--forget", "day6")
    lines = ae4bv("history", series.path, *gone).stdout.splitlines()
    assert [line.split()[0] for line in lines[1:]] == [f"day{n}" for n in range(1, 6)]
    with pytest.raises(InputError, match="no answer left"):
        series.forget(*(f"#{n}" for n in range(1, 6)))


def test_a_fitted_model_and_old_ones_can_forget(model_file, tmp_path):
    released = ROOT / "tests/released"
    olds = [released / "format-2/fit/own.ae4bv", released / "models-2/answers/model.ae4bv"]
    for path, name in ((model_file, "day03"), (olds[0], "#2"), (olds[1], "#2")):
        series = Series(shutil.copy(path, tmp_path))
        count = len(series.model.history.vectors)
        series.forget(name)
        after = Series(series.path).model
        sizes = {len(decoder.codes) for decoder in decoders_of(after).values()}
        assert (
            sizes == {len(after.history.vectors), len(after.history.space.features)} == {count - 1}
        )
    assert solve(day(50), tmp_path / model_file.name, "ae4bv-local").objective > 0


def test_a_corrected_file_replaces_its_day_in_a_series(tmp_path, monkeypatch):
    monkeypatch.setattr(SeriesRun, "_publish", lambda *_: None)
    settings = {"solver": "highs", "method": "plain"}
    for scales in ((1000,), (1, 1, 3), (1, 1, 1)):
        for number, scale in enumerate(scales):
            write_mip(day(number, scale), tmp_path / f"day{number}.mps")
        list(SeriesRun(tmp_path, tmp_path / "out", settings=settings).solve_new())
    entries = Series(tmp_path / "out").model.history.days
    expected = {f"day{n}": solve(day(n)).objective for n in range(3)}
    assert len(entries) == 3 and {e.name: e.objective for e in entries} == pytest.approx(
        expected, 2e-4
    )


def dated(start, spelling, hours=30):
    mip = MipBuilder("dated")
    stamps = [start + timedelta(hours=hour) for hour in range(hours)]
    spelt = [
        repr(t).replace(" ", "_") if spelling == "repr" else t.strftime(spelling) for t in stamps
    ]
    for hour in reversed(range(hours)):
        on = mip.binary(f"on[g1,{spelt[hour]}]", cost=1 + start.day / 100)
        mip.row(f"need[{spelt[hour]}]", [(on, 1)], lower=hour % 3 == 0)
    return mip.build()


@pytest.mark.parametrize(
    "spelling",
    [
        "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M+01:00", "%Y_%m_%d_%H_%M_%S", "%Y%m%d%H", "%Y%m%dT%H%M",
        "%d.%m.%Y %H:%M", "%m/%d/%Y %H:%M", "%Y-%m-%d,h%H", "repr",
    ],
)  # fmt: skip
def test_names_match_by_their_position_in_time(spelling):
    first = dated(datetime(2030, 1, 9), spelling)
    for start in (datetime(2030, 1, 10), datetime(2030, 12, 31), datetime(2031, 2, 28)):
        renamed = with_dates_of(dated(start, spelling), first.column_names, first.row_names)
        assert (renamed.column_names, renamed.row_names) == (first.column_names, first.row_names)


def test_a_dated_series_learns_and_answers_under_todays_names(tmp_path):
    days = [dated(datetime(2030, 1, 1 + n, n), "%Y-%m-%dT%H:%M", 30 + n % 2) for n in range(4)]
    series = Series(tmp_path / "m.ae4bv", solver="highs", method="fix-constant")
    answers = [series.solve(mip) for mip in days]
    assert answers[-1].route == ["tightened"] and tuple(answers[-1].values) == days[-1].column_names
    assert series.model.history.vectors.shape == (4, 31)
    for n, mip in enumerate(days):
        write_mip(mip, tmp_path / f"days/day{n}.mps")
    assert fit(instances=tmp_path / "days", time_budget=5).history.vectors.shape[1] == 31


def test_auto_hands_the_searchs_options_on(series, model):
    answer = series.solve(day(6), options={"shift": 1, "period": r"\[(\d+),"})
    assert (answer.method, answer.route[:2]) == ("auto", ["knn-search", "carried"])
    replaying = replace(model, options={"auto": {"inside": "replay", "outside": "replay"}})
    assert "option shift is the search's" in solve(day(6), replaying, options={"shift": 1}).notes[0]
    for target in (series, Series(series.path.with_name("new.ae4bv"))):
        with pytest.raises(InputError, match="did you mean 'shift'"):
            target.solve(day(6), options={"shif": 1})

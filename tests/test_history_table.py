"""A history keeps each day's answer, whatever is done to it and whichever variables the day had."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import Knapsacks

from ae4bv_bench import Model, load_model, save_model
from ae4bv_bench.history.day import Day, DayRow, Observation
from ae4bv_bench.history.table import NO_DAYS


def answered(day, number):
    """The days have 4 to 6 items, and a general integer."""
    mip = Knapsacks(4 + day % 3, general_integer=True).instance(day)
    values = np.append(number >> np.arange(4 + day % 3) & 1, number % 7 - 2).astype(float)
    return mip, Observation(values), Day(str(day), 0)


def rows(history):
    named = (zip(history.names, row, strict=True) for row in history.values)
    return [{name: value for name, value in row if not np.isnan(value)} for row in named]


@given(st.lists(st.tuples(st.sampled_from("abdf"), st.integers(0, 63)), max_size=12))
def test_rows_keep_their_answers(tmp_path_factory, steps):
    expected = [(day, day) for day in range(4)]
    history = NO_DAYS.append((answered(*pair) for pair in expected), answered(3, 3)[0])
    # As in a long history, the first answers have no hints.
    history = history.with_rows([], recent=2)
    for day, (step, number) in enumerate(steps, 4):
        row = number % len(expected)
        if step == "a":
            history = history.append([today := answered(day, number)], today[0])
            expected.append((day, number))
        elif step == "b":
            expected[row] = (expected[row][0], number)
            better = DayRow.of(*answered(*expected[row]))
            history = history.with_answer(row, better.day, better)
        elif len(expected) > 1:
            others = np.arange(len(expected)) != row
            history = history.only(others) if step == "d" else history.forgetting([row])
            del expected[row]
    path = save_model(Model.of(history), tmp_path_factory.getbasetemp() / "table.ae4bv")
    answers = [answered(*pair) for pair in expected]
    for own in (history, load_model(path).history):
        assert own.days == tuple(day for _, _, day in answers)
        assert rows(own) == [
            dict(zip(m.column_names, o.values, strict=True)) for m, o, _ in answers
        ]
        assert np.array_equal(own.shares, own.recent.values, equal_nan=True)
        assert "extra" not in own.binary_names and len(own.space.features) == len(expected)


def test_a_day_that_lacked_a_binary_has_its_usual_value():
    days = [answered(2, 63), answered(0, 0), answered(2, 63), answered(1, 0)]
    history = NO_DAYS.append(days, days[-1][0])
    assert history.vectors[:, 4:].tolist() == [[1, 1], [1, 1], [1, 1], [0, 1]]
    assert history.settled.tolist() == [True] * 5 + [False]

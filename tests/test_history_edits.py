"""A history's bits, its full answers and its parameters stay in step, whatever is done to it."""

from dataclasses import replace

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from support import Knapsacks

from ae4bv_bench.learning import history_edits as edits
from ae4bv_bench.learning.casebook import Entry, Lesson
from ae4bv_bench.learning.history import HistoryCollector

DAYS = [Knapsacks(6).instance(day) for day in range(16)]
NAMES = DAYS[0].column_names[:6]


def bits(number):
    return (number >> np.arange(6) & 1).astype(float)


@given(st.lists(st.tuples(st.sampled_from("arbd"), st.integers(0, 63)), max_size=12))
def test_rows_keep_their_answers(steps):
    collector = HistoryCollector()
    for day in range(4):
        collector.add(DAYS[day], bits(day) > 0, "", entry=Entry(str(day), 0))
    history = collector.history()
    # As in a long history, the first answers are kept only as bits.
    history = replace(history, casebook=history.recent.rows(np.arange(4) >= 2))
    expected = [("", 0), ("", 1), ("2", 2), ("3", 3)]
    for day, (step, number) in enumerate(steps, 4):
        row, lesson = number % len(expected), Lesson(bits(number))
        if step in "ar":
            dropped = row if step == "r" else None
            history = edits.appended(history, DAYS[day], lesson, Entry(str(day), 0), dropped)
            expected = [*(e for at, e in enumerate(expected) if at != dropped), (str(day), number)]
        elif step == "b" and (key := expected[row][0]):
            history = edits.with_values(history, history.row_of(key), DAYS[int(key)], lesson)
            expected[row] = (key, number)
        elif step == "d" and row < len(expected) - 1:
            history = edits.without_rows(history, [row])
            del expected[row]
    assert [entry.key for entry in history.entries] == [key for key, _ in expected]
    assert np.array_equal(history.vectors, [bits(number) for _, number in expected])
    full = history.values(np.arange(len(expected)), NAMES, len(expected))
    assert np.array_equal(full, [bits(number) for key, number in expected if key])
    assert len(history.space.features) == len(expected)

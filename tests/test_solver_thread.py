"""A signal may land anywhere in the caller's thread, and must never strand the solver's."""

import sys
from itertools import count
from threading import Event

import numpy as np
import pytest

from ae4bv_bench.solvers.solver_thread import SolverThread


@pytest.mark.parametrize("moment", range(20))
def test_an_interrupt_just_after_an_incumbent_ends_the_solver(moment):
    calls, ended = count(), Event()

    def interrupt(frame, event, argument):
        # Python runs a signal's handler as a function begins, or as a native call returns.
        if event in ("call", "c_return") and next(calls) == moment:
            raise KeyboardInterrupt

    def solve():
        while not thread.must_stop:
            thread.found(lambda: np.zeros(1))
        ended.set()

    thread = SolverThread(lambda point: sys.setprofile(interrupt) or True)
    with pytest.raises(KeyboardInterrupt):
        thread.run(solve, lambda: None)
    assert ended.wait(30)

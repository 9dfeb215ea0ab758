"""A solver's native call in a thread of its own, so that the caller still feels Ctrl-C."""

from collections.abc import Callable
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread

from ae4bv_bench._plumbing.arrays import Floats
from ae4bv_bench._plumbing.deadline import within_deadline
from ae4bv_bench._plumbing.interrupts import SOLVER_THREAD
from ae4bv_bench._plumbing.meanwhile import is_wait_over
from ae4bv_bench.solvers.feed import Feed

# Gets each new incumbent of a solver, and says whether the solve may go on.
Watch = Callable[[Floats], bool]
# Not an Event: an interrupt can leave its lock held, and the solver would wait for that forever.
Receipt = SimpleQueue[None]
_POLL_SECONDS = 0.1
# A solver that has not stopped by then is left to end by itself.
_GRACE_SECONDS = 1.0


class SolverThread:
    """The two threads take turns, so a solve uses no more cores than it would otherwise."""

    def __init__(self, watch: Watch | None = None, feed: Feed | None = None) -> None:
        self._watch, self._feed = watch, feed
        self._messages: SimpleQueue[tuple[Floats, Receipt] | BaseException | None] = SimpleQueue()
        self._is_stopping = False

    @property
    def must_stop(self) -> bool:
        """For the solver's callbacks, which then end the solve."""
        return self._is_stopping or bool(self._feed and self._feed.must_stop)

    def found(self, point: Callable[[], Floats]) -> None:
        """For the solver's callback. Waits until the caller's thread has seen the incumbent."""
        if self._watch and not self.must_stop:
            seen: Receipt = SimpleQueue()
            self._messages.put((point(), seen))
            while not self.must_stop:
                with suppress(Empty):
                    seen.get(timeout=_POLL_SECONDS)
                    return

    def run(
        self,
        solve: Callable[[], object],
        stop: Callable[[], object],
        grace: float | None = _GRACE_SECONDS,
    ) -> None:
        """`stop` asks the solver to end. Without `grace`, an interrupt waits for that."""
        thread = Thread(target=self._work, args=(solve,), name=SOLVER_THREAD)
        try:
            thread.start()
            failure = self._attend(stop)
        except BaseException:
            self._is_stopping = True
            stop()
            with suppress(RuntimeError):  # It has not started.
                thread.join(grace and within_deadline(grace))
            raise
        thread.join()
        if failure:
            raise failure

    def _work(self, solve: Callable[[], object]) -> None:
        try:
            solve()
        except BaseException as error:
            self._messages.put(error)
        else:
            self._messages.put(None)

    def _attend(self, stop: Callable[[], object]) -> BaseException | None:
        while True:
            self._is_stopping |= is_wait_over()
            if self.must_stop:
                stop()
            with suppress(Empty):
                message = self._messages.get(timeout=_POLL_SECONDS)
                if not isinstance(message, tuple):
                    return message
                point, seen = message
                if self._watch and not self._watch(point):
                    self._is_stopping = True
                    stop()
                seen.put(None)

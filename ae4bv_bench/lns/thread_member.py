"""A member in a thread, which lends its time from the solver's callbacks.

It shares our licence and needs no fork, but it pauses only when the solver next calls back.
"""

from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Condition, Thread

from ae4bv_bench.arrays import Floats
from ae4bv_bench.deadline import within_deadline
from ae4bv_bench.interrupts import SOLVER_THREAD
from ae4bv_bench.lns.members import Ended, Message, Work

_POLL_SECONDS = 0.1
# A solver that has not stopped by then is left to end by itself.
_GRACE_SECONDS = 1.0


class ThreadMember:
    """It is its own `Line` too."""

    def __init__(self, work: Work) -> None:
        self.must_stop = self._is_wanted_idle = self._is_idle = False
        self._incumbent: Floats | None = None
        self._messages: SimpleQueue[Message] = SimpleQueue()
        self._turn = Condition()
        self._thread = Thread(target=self._serve, args=(work,), name=SOLVER_THREAD)
        self._thread.start()

    def give(self, incumbent: Floats) -> None:
        self._incumbent = incumbent

    def news(self, seconds: float = 0.0) -> list[Message]:
        messages: list[Message] = []
        with suppress(Empty):
            while True:
                messages.append(self._messages.get(timeout=0 if messages else seconds))
        return messages

    def pause(self) -> None:
        with self._turn:
            self._is_wanted_idle = True
            while not self._is_idle:
                self._turn.wait(_POLL_SECONDS)

    def resume(self) -> None:
        with self._turn:
            self._is_wanted_idle = False
            self._turn.notify_all()

    def close(self) -> None:
        self.must_stop = True
        self.resume()
        self._thread.join(within_deadline(_GRACE_SECONDS))

    def send(self, message: Message) -> None:
        self._messages.put(message)

    def incumbent(self) -> Floats | None:
        return self._incumbent

    def checkpoint(self) -> None:
        with self._turn:
            while self._is_wanted_idle:
                self._is_idle = True
                self._turn.notify_all()
                self._turn.wait()
            self._is_idle = False

    def _serve(self, work: Work) -> None:
        try:
            self.send(Ended(work(self)))
        except BaseException as error:
            self.send(Ended(error=error))
        with self._turn:
            self._is_idle = True
            self._turn.notify_all()

"""Tell the user, and `ae4bv status`, how far a run is."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from math import inf
from time import monotonic

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn

from ae4bv_bench.runtime.store import Store

_SAVE_EVERY_SECONDS = 1
_LOG_EVERY_SECONDS = 30

# Users' names pass through here, so nothing is read as markup.
console = Console(stderr=True, markup=False, highlight=False, emoji=False, soft_wrap=True)


def say(message: str) -> None:
    console.print(message)


def time_left(seconds: float | None) -> str:
    return "time left unknown" if seconds is None else f"{timedelta(seconds=round(seconds))} left"


@contextmanager
def progress(
    stage: str, total: int, done: int = 0, store: Store | None = None, budget: float = inf
) -> Iterator[Callable[[], None]]:
    """Yields the function to call for each finished item. A log gets lines instead of a bar."""
    columns = (TextColumn("{task.description}", markup=False), BarColumn(), MofNCompleteColumn())
    bar = Progress(
        *columns,
        TextColumn("{task.fields[left]}"),
        console=console,
        disable=not console.is_terminal,
        refresh_per_second=2,
    )
    task = bar.add_task(stage, total=total, completed=done, left="")
    began = saved = logged = monotonic()
    before = done

    def show(seconds_left: float | None, log: bool) -> None:
        if store:
            state = {"stage": stage, "done": done, "total": total, "seconds_left": seconds_left}
            store.put("progress", stage, state)
        if log and not console.is_terminal:
            say(
                f"{stage}: {done}/{total}"
                + (f", {time_left(seconds_left)}" if seconds_left else "")
            )

    def advance() -> None:
        nonlocal done, saved, logged
        done += 1
        now = monotonic()
        seconds_left = (now - began) / (done - before) * (total - done)
        seconds_left = min(seconds_left, max(began + budget - now, 0.0))
        bar.update(task, completed=done, left=time_left(seconds_left))
        if done == total or now - saved >= _SAVE_EVERY_SECONDS:
            log = done == total or now - logged >= _LOG_EVERY_SECONDS
            show(seconds_left, log)
            saved, logged = now, now if log else logged

    show(None, log=True)
    with bar:
        yield advance

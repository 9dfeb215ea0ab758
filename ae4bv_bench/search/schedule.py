"""What each neighbourhood has given on a series, so that the helpful ones get more time."""

from collections.abc import Iterable
from typing import NamedTuple

from ae4bv_bench.history.model import Schedule, Yield
from ae4bv_bench.search.settings import USUAL, SearchSettings


class Step(NamedTuple):
    """One sub-MIP of a search: its `step_name`, its relative gain, and the size asked for."""

    region: str
    seconds: float
    gain: float
    size: float

    @property
    def neighbourhood(self) -> str:
        return self.region.partition("/")[0]

    @property
    def style(self) -> str:
        return self.region.partition("/")[2]


def step_name(neighbourhood: str, style: str) -> str:
    return f"{neighbourhood}/{style}" if style else neighbourhood


def style_key(style: str) -> str:
    """A way to solve sub-MIPs has its own entry in a schedule. The usual one has no name."""
    return f"/{style}"


def reward(gain: float) -> float:
    """Early gains are large whatever finds them, so a large one counts little more than a small."""
    return float(min(gain / 1e-3, 10.0) ** 0.25) if gain > 1e-5 else 0.0


def updated(
    schedule: Schedule, steps: Iterable[Step], settings: SearchSettings = USUAL
) -> dict[str, Yield]:
    by_region: dict[str, list[Step]] = {}
    for step in steps:
        for key in (step.neighbourhood, style_key(step.style)):
            by_region.setdefault(key, []).append(step)
    after = dict(schedule)
    for region, own in by_region.items():
        old = schedule.get(region, Yield())
        helpful = [step.size for step in own if reward(step.gain)] or [old.size or own[0].size]
        size = sum(helpful) / len(helpful)
        after[region] = Yield(
            settings.series_memory * old.reward + sum(reward(step.gain) for step in own),
            settings.series_memory * old.seconds + sum(step.seconds for step in own),
            old.size**0.7 * size**0.3 if old.size else size,
        )
    return after

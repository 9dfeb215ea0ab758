"""Which neighbourhood to try next, and how large."""

from collections.abc import Iterable

import numpy as np

from ae4bv_bench.history.model import Schedule, Yield
from ae4bv_bench.search.schedule import reward
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.solvers.base import Status


class Bandit:
    """Thompson sampling with rewards as events in time, starting from the series' past."""

    def __init__(
        self,
        names: Iterable[str],
        past: Schedule,
        variables: int,
        step_seconds: float,
        settings: SearchSettings,
        seed: int,
    ) -> None:
        self._settings, self._random = settings, np.random.default_rng(seed)
        horizon = settings.prior_steps * step_seconds / 2
        untried = Yield(1.0, horizon / 2, min(settings.first_size, variables / 8 + 10))
        self.arms = {n: _prior(past[n], horizon) if n in past else untried for n in names}

    def rate(self, name: str) -> float:
        return self.arms[name].reward / self.arms[name].seconds

    def choose(self, names: Iterable[str]) -> str:
        arms = self.arms
        return max(names, key=lambda n: self._random.gamma(arms[n].reward) / arms[n].seconds)

    def update(self, name: str, gain: float, seconds: float, growth: float) -> None:
        old, settings = self.arms[name], self._settings
        self.arms[name] = Yield(
            settings.memory * old.reward + settings.least_reward + reward(gain),
            settings.memory * old.seconds + seconds,
            max(old.size * growth, settings.least_size),
        )


def growth(
    status: Status, used_share: float, gain: float, has_incumbent: bool, settings: SearchSettings
) -> float:
    """The factor on a neighbourhood's size. It aims at sub-MIPs that the solver just finishes."""
    if status is Status.TIME_LIMIT:
        return 1.0 if not has_incumbent else settings.shrinking[not gain]
    factor = max(used_share, 1e-6) ** -settings.growth_powers[not gain]
    return float(np.clip(factor, settings.least_growths[not gain], settings.most_growth))


def _prior(past: Yield, horizon: float) -> Yield:
    rate = (past.reward + 1) / (past.seconds + horizon / 2)
    return Yield(max(rate * horizon, 0.2), horizon, past.size)

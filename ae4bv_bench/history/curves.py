"""How the answer improved on the last days that were not stopped early."""

from collections.abc import Sequence
from typing import NamedTuple

# When each better answer came, and by how many percent it was worse than the day's last.
Losses = Sequence[Sequence[float]]


class Curve(NamedTuple):
    # The method, the solver, its threads and its gap. Other curves say nothing of a day.
    setting: str
    seconds: float
    # If so, the curve holds for any longer time limit too.
    is_proved: bool
    losses: Losses


class Curves(NamedTuple):
    full_days: Sequence[Curve] = ()
    # Since the last of those.
    stopped_days: int = 0

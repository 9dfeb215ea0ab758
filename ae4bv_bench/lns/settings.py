"""The constants of the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LnsSettings:
    # Weak answers can lock a series into a poor region, so the original problem keeps this share.
    original_share: float = 0.1
    # Without an incumbent, the search gives way to the original problem after this share of the
    # time. It is the larger one where neighbourhoods have helped on this series before.
    guessing_share: float = 0.25
    proven_guessing_share: float = 0.75
    most_guesses: int = 25
    # Without a time limit, so many steps in a row may fail before the original problem is solved.
    unlimited_patience: int = 6
    # A step gets this share of the time since the last gain, on top of its usual time.
    stall_share: float = 0.5
    # In steps' times: what root cuts may take, and then the sub-MIP that they lead to.
    cutting_steps: float = 4
    rounding_steps: float = 1.5

    first_size: float = 100
    least_size: float = 10
    # The series' past weighs as much as this many steps of today's search.
    prior_steps: float = 4
    # Each use of a neighbourhood fades its earlier rewards and seconds by this factor.
    memory: float = 0.9
    # The reward of a step that gains nothing, so that every neighbourhood is tried again.
    least_reward: float = 0.05

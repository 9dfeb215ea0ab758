"""The constants of the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class LnsSettings:
    # Gains within this share of the limit come easily to anyone, and earn no credit.
    early_share: float = 0.25
    # The solver's turns are twice as long once the search has gained nothing for this share of
    # the limit, and they grow on at that rate.
    doubling_stall_share: float = 0.15
    # Gains end such a stall once they add up to this share of the MIP gap.
    stall_ending_share: float = 0.03
    # How long after the limit the solver may take to stop: this share of it, and at most this.
    closing_share: float = 0.04
    most_closing_seconds: float = 1.0
    # The solver gets our answers once it has worked for this share of the limit, or this long.
    own_share: float = 0.08
    own_seconds: float = 5.0
    # With the search's time too, the solver is taken to have made this share of the progress of
    # the most recent share of its own.
    forgone_share: float = 0.5
    recent_share: float = 0.33
    least_turn_seconds: float = 0.025
    # Gains are credited by the time that they took, which counts as at least this share.
    least_credited_share: float = 0.2
    # The share of the MIP gap that is taken to be primal gap, when gains are credited.
    guessed_primal_share: float = 0.25
    # Without an incumbent, the search gives way to the solver after this share of the
    # time. It is the larger one where neighbourhoods have helped on this series before.
    guessing_share: float = 0.25
    proven_guessing_share: float = 0.75
    most_guesses: int = 25
    # After so many fruitless steps, the neighbourhoods not yet tried today come first.
    failures_before_all_try: int = 8
    # Without a time limit, so many steps in a row may fail before the original problem is solved.
    unlimited_patience: int = 6
    # A step gets this share of the time since the last gain, on top of its usual time.
    stall_share: float = 0.5
    # In steps' times: what a scout may take, and then the sub-MIP that it leads to.
    scouting_steps: float = 4
    rounding_steps: float = 1.5
    # A scout is of no use without time to round, so it gets at most this share of what is left.
    most_scouting_share: float = 0.6
    # In steps' times too: what merging the gains of two workers may take.
    merging_steps: float = 0.5
    # A scout comes first unless its gain a second is below this share of the best one.
    least_scouting_rate: float = 0.25
    # A sub-MIP with an objective of its own must close this share of the MIP gap, and stops at
    # this gap in its own objective.
    asked_gain_share: float = 0.02
    other_aim_gap: float = 0.5
    # The factor by which holding the incumbent may widen a guess at the answer.
    most_widening: float = 1.5
    # A fresh try gets this many times as long as recent ones took to find their best answer. One
    # that ends further than this share from the incumbent counts as cut short.
    fresh_margin: float = 1.4
    fresh_miss: float = 0.1
    first_fresh_factor: float = 4
    # Ruin and recreate goes on from an answer that is at most this share worse than the best.
    wandering_share: float = 0.005
    least_fresh_seconds: float = 0.02
    # After these numbers of failures in a row, a fresh try gets half a step's time.
    long_fresh_tries: tuple[int, ...] = (3, 12, 48)
    # A first answer is a head start if the solver needs this share of the limit longer to come
    # within that share of its objective.
    least_head_start_share: float = 0.1
    catching_up_share: float = 0.1

    # A step's gain counts only if it is at least this share of the MIP gap.
    least_gain_share: float = 0.003
    first_size: float = 100
    least_size: float = 10
    # A step is charged at least this share of its time, so that trivial ones cannot look best.
    least_charge: float = 0.05
    # The series' past weighs as much as this many steps of today's search.
    prior_steps: float = 4
    # Each use of a neighbourhood fades its earlier rewards and seconds by this factor.
    memory: float = 0.9
    # The reward of a step that gains nothing, so that every neighbourhood is tried again.
    least_reward: float = 0.05

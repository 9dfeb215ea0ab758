"""The search's tuned numbers, in one object that users and Ray Tune can change."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any

from annotated_types import Ge, Gt, Le, Lt, MinLen

from ae4bv_bench.errors import InputError, unknown_name

Share = Annotated[float, Ge(0), Le(1)]
# A share that is neither nothing nor all.
Fraction = Annotated[float, Gt(0), Lt(1)]
Positive = Annotated[float, Gt(0)]
Weight = Annotated[float, Ge(0)]
Count = Annotated[int, Ge(1)]


@dataclass(frozen=True)
class SearchSettings:
    """The search's option `settings` changes any of these by name.

    The horizon is the time limit up to 10 s. Beyond that it grows with the limit's square root.
    A gain is the share of the MIP gap that a turn closes. A first answer, LP or proof gains 1.
    """

    # --- Sharing the time
    # The solver goes first once it has earned this many times as much as all the others.
    favouring_factor: Positive = 10
    # A member is hoped to have this many times the average pace of all, and the solver that many.
    hope: Positive = 2
    solver_hope: Positive = 2.75
    # The hope counts as much as this share of a turn on each past day.
    doubt: Positive = 0.03
    # A member's past counts as much as one of today's turns. The solver's counts as much as this
    # many, as its gains come in lumps.
    solver_patience: Positive = 8
    # Today's turns fade to 1/e within this share of the limit, and past days by that factor a day.
    memory: Positive = 0.5
    series_memory: Share = 0.9

    # --- A turn's time
    # At first, as a share of the horizon.
    step: Weight = 0.05
    # It is at least this many times what reading the matrix takes, and as long as the LP takes.
    step_over_reading: Weight = 15
    # The horizon without a time limit, or before a proof.
    usual_horizon: Positive = 10
    # A step also gets this share of its own member's time since the last gain of `least_gain`.
    stall_share: Weight = 0.5
    least_gain: Fraction = 0.001
    # The most that an LP, and a scout, may take of the time that is left.
    relaxing_share: Share = 0.4
    most_scouting_share: Fraction = 0.75
    # How long after the limit the solver may take to stop: this share of it, and at most this.
    closing_share: Share = 0.1
    most_closing_seconds: Weight = 0.7
    # A trained predictor rests for this many times as long as it took, so that the search goes on.
    predictor_rest: Weight = 6

    # --- Stopping: how many steps in a row may fail
    unlimited_patience: Count = 6
    proof_patience: Count = 3
    # While there is no answer.
    most_guesses: Count = 25

    # --- Openings
    # In steps' times: completing or repairing a start, and replaying answers that gain nothing.
    start_steps: Weight = 5
    replaying_steps: Weight = 0.33
    replays: Count = 40
    # Fewer make the part too narrow for an unusual day, and it is small even with this many.
    opening_neighbours: Count = 100
    # How many of the least sure variables stay free when the LP is rounded.
    first: Weight = 40

    # --- A neighbourhood's size
    first_size: Positive = 100
    least_size: Positive = 10
    # It changes with this power of the share of its time that is aimed at, over that used.
    aimed_use: Fraction = 0.4
    growth_power: Weight = 0.35
    most_growth: Positive = 2.5
    # The factor by which holding the incumbent may widen a sub-MIP.
    most_widening: Positive = 1.5

    # --- Neighbourhoods
    # The scale of the Gumbel draw that is added to the logarithm of each variable's weight.
    noise: Weight = 0.5
    # Over how many rows a variable's uncertainty spreads.
    spreading_steps: Count = 3
    # A sub-MIP with an objective of its own must gain this much, and stops at that gap in its own.
    asked_gain: Share = 0.02
    other_aim_gap: Weight = 0.5
    # For so many free variables, `local` has one more seed, and `local-branching` one more change.
    local_size_a_seed: Positive = 100
    local_branching_size_a_change: Positive = 60
    local_branching_least_changes: Count = 4
    # The share of the fractional variables that `dive` rounds at once.
    dive_share: Fraction = 0.1
    # The weights of the score of `cheap`.
    cheap_disagreeing: Weight = 3
    cheap_price: Weight = 2
    # The factor by which the sub-MIP of `hubs` is larger than its size.
    hubs_wider: Positive = 10
    hubs_guesses: Count = 6
    # With this share of its time left and no point, `hubs` rounds its open nodes.
    hubs_closing_share: Share = 0.3
    hubs_rounding_up_from: Fraction = 0.3
    # The least and the most variables that `tabu` frees, for each one without a reduced cost.
    tabu_core: tuple[Positive, Positive] = (1.5, 6.0)
    # A move stays tabu for at most so many others.
    tabu_tenure: Count = 10
    # A row's first weight, over the objective's costs for each entry of the matrix.
    tabu_first_weight: Positive = 10
    # The least and the most share by which weights change with one move.
    tabu_swing: tuple[Fraction, Fraction] = (0.05, 0.25)

    # --- Ruin and recreate
    # The least and the most variables that stay free, for each one that is expected to be used.
    recreate_candidates: tuple[Positive, Positive] = (1.5, 4.0)
    # The first tries keep nothing. They grow like this, until one of them gains.
    recreate_first_candidates: tuple[Positive, ...] = (3.5, 7.0)
    recreate_least_free: Weight = 60
    recreate_noise: Weight = 0.3
    # The factor by which a first try may expect more or fewer variables in use than of late.
    recreate_leeway: Annotated[float, Ge(1)] = 1.25
    recreate_widenings: Annotated[tuple[Positive, ...], MinLen(2)] = (1, 1.5, 2.25, 3.4, 5)
    # It goes on from an answer that is at most this share worse than the best.
    wandering_share: Share = 0.005
    # A fresh try gets this many times as long as recent ones took to find their best answer. One
    # that ends further than this share from the incumbent counts as cut short.
    fresh_margin: Positive = 1.4
    fresh_miss: Share = 0.1
    first_fresh_factor: Positive = 4
    least_fresh_seconds: Positive = 0.02
    # After these numbers of failures in a row, a fresh try gets half a step's time.
    long_fresh_tries: tuple[Count, ...] = (3, 12, 48)

    def changed(self, changes: Mapping[str, Any]) -> "SearchSettings":
        """Refuses an unknown name, and a value of the wrong type or range."""
        if not changes:
            return self
        from pydantic import TypeAdapter, ValidationError  # Slow, and the defaults need no check.

        for name in sorted(changes.keys() - vars(self).keys()):
            raise InputError(unknown_name("search setting", name, vars(self)))
        try:
            return TypeAdapter(SearchSettings).validate_python(vars(self) | dict(changes))
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"search setting {problem['loc'][0]}: {problem['msg']}") from None

    __pydantic_config__ = {"allow_inf_nan": False}


USUAL = SearchSettings()

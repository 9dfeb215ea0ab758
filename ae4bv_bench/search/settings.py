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
    """

    # --- Steps and their time
    # What a sub-MIP gets at first, as a share of the horizon.
    step: Weight = 0.05
    # The horizon without a time limit, or before a proof.
    usual_horizon: Positive = 10
    # A step gets this share of the time since the last gain, on top of its usual time.
    stall_share: Weight = 0.5
    # A step's gain counts only if it is at least this share of the MIP gap.
    least_gain_share: Share = 0.003
    # In steps' times: what a scout may take, the sub-MIP that it leads to, and merging the gains
    # of two workers.
    scouting_steps: Positive = 4
    rounding_steps: Positive = 1.5
    merging_steps: Positive = 0.5
    # A scout is of no use without time to round, so it gets at most this share of what is left.
    most_scouting_share: Fraction = 0.6
    # A sub-MIP with an objective of its own must close this share of the MIP gap, and stops at
    # this gap in its own objective.
    asked_gain_share: Share = 0.02
    other_aim_gap: Weight = 0.5
    # The factor by which holding the incumbent may widen a guess at the answer.
    most_widening: Positive = 1.5
    # How often the blocks are freed in which a guess breaks a row.
    repair_rounds: Count = 2
    # A trained predictor rests for this many times as long as it took, so that the search goes on.
    predictor_rest: Weight = 6

    # --- Stopping
    # So many steps in a row may fail without a time limit, and so many before a proof.
    unlimited_patience: Count = 6
    proof_patience: Count = 3
    # Without an incumbent, the search gives way to the solver after this share of the
    # time. It is the larger one where neighbourhoods have helped on this series before.
    guessing_share: Share = 0.25
    proven_guessing_share: Share = 0.75
    most_guesses: Count = 25

    # --- Openings
    # The share of the horizon for completing a start of the user's, and again for repairing it.
    start_share: Share = 0.25
    # Up to this size, replaying an answer and solving the relaxation take next to no time.
    small_nonzeros: Weight = 20_000
    # How many past answers are replayed, after how many infeasible ones that ends, and how many
    # are tried before a favoured solver, within this share of the horizon.
    replays: Count = 40
    replays_to_give_up: Count = 5
    recalled: Count = 5
    recalling_share: Share = 0.01
    # Fewer make the part too narrow for an unusual day, and it is small even with this many.
    opening_neighbours: Count = 100
    # An answer counts as none if it is this share worse than those of all of so many last days.
    far_off: Positive = 0.5
    usual_days: Count = 10
    # The most that the LP may take, of all the time left and of the search's own part of it.
    relaxing_share: Share = 0.4
    relaxing_share_of_spare: Share = 0.75
    # How many of the least sure variables stay free when the LP is rounded.
    first: Weight = 40

    # --- Choosing a neighbourhood, and its size
    first_size: Positive = 100
    least_size: Positive = 10
    # After a time-out, a size shrinks by these factors: with a gain, and without.
    shrinking: tuple[Fraction, Fraction] = (0.9, 0.75)
    # Otherwise it grows with this power of the time that was to spare, with a gain and without.
    growth_powers: tuple[Weight, Weight] = (0.15, 0.35)
    least_growths: tuple[Positive, Positive] = (1.0, 1.1)
    most_growth: Positive = 2.5
    # A step is charged at least this share of its time, so that trivial ones cannot look best.
    least_charge: Fraction = 0.05
    # The series' past weighs as much as this many steps of today's search.
    prior_steps: Positive = 4
    # Earlier rewards and seconds fade by this factor with each use, and by that with each day.
    memory: Share = 0.9
    series_memory: Share = 0.9
    # The reward of a step that gains nothing, so that every neighbourhood is tried again.
    least_reward: Positive = 0.05
    # After so many fruitless steps, the neighbourhoods not yet tried today come first.
    failures_before_all_try: Count = 8
    # A scout comes first unless its gain a second is below this share of the best one.
    least_scouting_rate: Share = 0.25

    # --- Neighbourhoods. `wider` is a factor on the size, and `noise` the scale of a Gumbel draw.
    # How many points with cuts inform the uncertainty, and over how many rows that spreads.
    cut_points: Count = 3
    spreading_steps: Count = 3
    blocks_least_weight: Positive = 0.02
    choices_least_share: Share = 0.5
    choices_wider: Positive = 2
    choices_steps: Count = 3
    choices_noise: Weight = 0.7
    doubtful_noise: Weight = 0.5
    hubs_guesses: Count = 6
    hubs_wider: Positive = 10
    hubs_noise: Weight = 0.1
    # With this share of its time left and no point, the search rounds the hubs of its open nodes.
    hubs_closing_share: Share = 0.3
    hubs_rounding_up_from: Fraction = 0.3
    local_size_a_seed: Positive = 100
    local_steps: Count = 6
    local_noise: Weight = 0.3
    local_branching_wider: Positive = 2
    local_branching_noise: Weight = 0.5
    local_branching_least_changes: Count = 4
    local_branching_size_a_change: Positive = 30
    # Memory grows with the square of their number.
    packing_most_variables: Weight = 20_000
    # As shares of what a variable of the LP's answer is worth: the first and the last temperature,
    # and the reduced cost at which a variable is tried 1/e as often.
    packing_hot: Positive = 0.45
    packing_cold: Positive = 0.1
    packing_tried: Positive = 0.03
    packing_moves_a_temperature: Count = 200
    predicted_noise: Weight = 0.3
    proximity_wider: Positive = 2
    proximity_noise: Weight = 0.5
    # The chance of stopping at each past answer, from the most promising one on.
    repair_stopping: Fraction = 0.5
    # The weights of the score of `cheap`.
    cheap_disagreeing: Weight = 3
    cheap_price: Weight = 2
    cheap_noise: Weight = 0.7
    cheap_least_price: Positive = 0.02
    sharpened_wider: Positive = 8
    sharpened_noise: Weight = 0.3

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
    # In steps' times, how long the LP waits for a gain.
    recreate_stall_steps: Weight = 4.0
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

    # --- The solver's turns within a day
    # The first, as a share of the horizon. A problem that it proves within this counts as easy,
    # and the next day's first turn is then so many times as long.
    first_turn: Share = 0.15
    easy_first_turns: Positive = 3
    least_turn_seconds: Positive = 0.025
    # They are twice as long once the search has gained nothing for this share of the limit, and
    # they grow on at that rate. A stall ends once the gains add up to this share of the MIP gap.
    doubling_stall_share: Positive = 0.15
    stall_ending_share: Share = 0.03
    # The solver gets our answers once it has worked for this share of the limit, or this long.
    own_share: Share = 0.08
    own_seconds: Weight = 5.0
    # How long after the limit the solver may take to stop: this share of it, and at most this.
    closing_share: Share = 0.04
    most_closing_seconds: Weight = 1.0

    # --- Who contributed what
    # Gains within this share of the limit come easily to anyone, and do not count. It is the
    # larger one where the solver goes first, as the search might have found those as well.
    early_share: Share = 0.25
    early_share_of_solver_first: Share = 0.6
    # Gains count by the time that they took, which counts as at least this share.
    least_counted_share: Annotated[float, Gt(0), Le(0.5)] = 0.2
    # The share of the MIP gap that is taken to be primal gap.
    guessed_primal_share: Share = 0.25
    # With the search's time too, the solver is taken to have made this share of the progress of
    # the most recent share of its own.
    forgone_share: Share = 0.5
    recent_share: Share = 0.33
    # A first answer is a head start if the solver needs this share of the limit longer to come
    # within that share of its objective.
    least_head_start_share: Share = 0.1
    catching_up_share: Share = 0.1

    # --- The solver's share from day to day
    least_share: Fraction = 0.1
    # After a day without an answer.
    trial_share: Fraction = 0.2
    even_share: Fraction = 0.5
    # Proofs, and days without a gain, lead up to this share. Only the solver's gains lead on.
    quiet_share: Fraction = 0.75
    # The least that it gets, unless the search has a clear lead.
    unbeaten_share: Fraction = 0.8
    clear_lead: float = 0.15
    # Above this it gets all of the time, but for one in so many days, which checks on the search.
    nearly_all: Fraction = 0.9
    search_check_every: Count = 4
    # With a lead below this, the solver makes better use of the search's time.
    lagging_lead: float = -0.05
    # No contest counts for more. A solver that has just caught up will not go on at that pace.
    least_lead: float = -0.25
    most_lead: float = 1.0
    # So much more progress than that of a solver which went first is as good as a contest won.
    outright_progress: Positive = 4.0
    # In a contest the solver has this share and none of our answers, to show what it does alone.
    contest_share: Fraction = 0.75
    first_contests: tuple[Count, ...] = (1, 2, 4, 8)
    contest_every: Count = 16
    # How far one day moves the share, where somebody gained and where nobody did.
    pace: Share = 0.4
    drift: Share = 0.15
    # Less progress than this says little.
    telling_progress: Positive = 0.05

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

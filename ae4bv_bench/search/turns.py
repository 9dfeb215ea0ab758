"""When the solver works on the original problem: beside the search, or after it."""

from collections.abc import Callable
from dataclasses import replace
from math import inf

from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.portfolio import Portfolio
from ae4bv_bench.search.settings import SearchSettings
from ae4bv_bench.search.time_share import TimeShare, no_help


def horizon(search: Search, settings: SearchSettings) -> float:
    """The seconds of which steps are a share. A long search wants more steps too, not only longer.

    A proof's limit is generous, and says nothing of what its start is worth.
    """
    limit, usual = search.limits.time_limit, settings.usual_horizon
    return float(min(limit, usual if limit == inf or search.is_proving else (usual * limit) ** 0.5))


class SolverAfter:
    """The search has all cores. The solver only does what the search cannot."""

    def __init__(self, search: Search) -> None:
        self.search = search

    def begin(self, recall: Callable[[float], None], first_answer: Callable[[], None]) -> None:
        """Before the search's openings. It may first call these two, which are quick."""

    def between_steps(self, busy: int) -> int:
        """Returns how many workers the search may use."""
        return self.search.workers.size

    def before_lp(self) -> None:
        """The LP may be slow."""

    def rescue(self, has_lp: bool) -> bool:
        """Where the search has no answer or no LP. Returns whether the search is to try again."""
        search, params = self.search, self.search.solver.first_answer_params
        if not (has_lp and params and search.has_work):
            return False
        search.solve_original(params)
        if search.point is None or not search.has_work:
            return False
        search.original = None
        return True

    def finish(self, is_exhausted: bool) -> None:
        search = self.search
        is_left_to_proof = search.is_proving and search.original is None  # With its parameters.
        if is_exhausted and search.has_work and not is_left_to_proof:
            search.solve_original()

    def close(self) -> None:
        """Whatever happened."""


class SolverBeside(SolverAfter):
    """The two take turns, or work side by side, by the series' `TimeShare`."""

    def __init__(self, search: Search, share: TimeShare) -> None:
        settings = share.settings
        if share.favours_solver:
            settings = replace(settings, early_share=settings.early_share_of_solver_first)
        self.search, self._share, self._settings = search, share, settings
        self._portfolio = Portfolio(
            search, share.todays_share, settings, share.is_contest, share.leaves_solver_alone
        )
        self._first_turn = settings.first_turn * horizon(search, settings)

    def begin(self, recall: Callable[[float], None], first_answer: Callable[[], None]) -> None:
        search, share, settings, lend = (
            self.search,
            self._share,
            self._settings,
            self._portfolio.lend,
        )
        is_easy = share.proof_seconds is not None and share.proof_seconds <= self._first_turn
        if is_easy or (share.favours_solver and not share.has_head_starts):
            search.notes.append(no_help(is_easy, share.todays_share))
        if not is_easy:
            if share.favours_solver:
                recall(settings.recalling_share * horizon(search, settings))
            first_answer()
        if search.workers.size > 1:
            self._portfolio.take_turn()
        elif share.favours_solver:
            # It goes first, so that the search must show that it adds.
            turn = share.todays_share * search.remaining
            lend(turn / 2)
            lend(0 if search.point is None else turn / 2)
        elif is_easy or not share.days:
            lend(self._first_turn * (settings.easy_first_turns if is_easy else 1))

    def between_steps(self, busy: int) -> int:
        return self._portfolio.take_turn(busy)

    def before_lp(self) -> None:
        if self.search.point is None and self._share.days:
            self._until_an_answer(self._first_turn / 2)

    def rescue(self, has_lp: bool) -> bool:
        self._until_an_answer(inf)
        return True

    def finish(self, is_exhausted: bool) -> None:
        self._portfolio.lend()
        self._portfolio.wind_down()

    def close(self) -> None:
        self._portfolio.close()

    def _until_an_answer(self, seconds: float) -> None:
        self._portfolio.lend(seconds, until=lambda: self.search.point is not None)

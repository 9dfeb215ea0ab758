"""`replay`: fix the binaries to past optima in turn, solve for the rest, and keep the best."""

from dataclasses import dataclass

from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Method, grid
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class Replay(Method):
    """Tries past optima again, and keeps the best."""

    name = "replay"

    starts: int = 40
    # Off, only the nearest optima are tried.
    spread: bool = True

    def run(self, search: Search) -> None:
        search.replay(search.case.promising(self.starts, spread=self.spread))

    @classmethod
    def candidates(cls, model: Model) -> list[Options]:
        some = grid(
            starts=(10, 20, 40, 60, 120), spread=(True, False)[: 1 + bool(model.history.space)]
        )
        # A rare answer can be worth much, and trying one costs a warm LP.
        return some + grid(starts=[500] * (len(model.spread) > 120), spread=[True])

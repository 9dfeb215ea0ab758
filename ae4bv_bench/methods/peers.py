"""`balans`, `cp-sat` and `miplearn`: other authors' packages, whose answers pass our check."""

from dataclasses import dataclass
from typing import ClassVar

from ae4bv_bench.methods.base import Method
from ae4bv_bench.peers.packages import BALANS, CP_SAT, MIPLEARN, Package
from ae4bv_bench.peers.process import run_peer
from ae4bv_bench.search.guided_run import Search


@dataclass(frozen=True)
class Peer(Method):
    package: ClassVar[Package]
    uses_history, starts_cold, falls_back = False, True, False

    # A file in which a peer that learns keeps its own history.
    memory: str = ""

    def run(self, search: Search) -> None:
        search.route.append(self.name)
        with search.on_another_clock() as set_clock:
            run = run_peer(self.package, search.mip, search.limits, self.memory)
            for seconds, point in run.answers:
                set_clock(seconds)
                search.offer(point)
            set_clock(run.seconds)
        search.learning_seconds = run.learning_seconds
        if run.crash:
            search.notes.append(f"{self.name} ended with an error: {run.crash}")


@dataclass(frozen=True)
class Balans(Peer):
    name, package = BALANS.name, BALANS


@dataclass(frozen=True)
class CpSat(Peer):
    name, package = CP_SAT.name, CP_SAT


@dataclass(frozen=True)
class Miplearn(Peer):
    name, package = MIPLEARN.name, MIPLEARN
    uses_history = True

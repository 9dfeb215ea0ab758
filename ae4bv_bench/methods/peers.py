"""The peers: other authors' packages, whose answers pass our check."""

from abc import abstractmethod
from dataclasses import dataclass
from importlib.metadata import version
from math import inf
from pathlib import Path
from typing import ClassVar

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import SolverUnavailableError
from ae4bv_bench.methods.base import Method
from ae4bv_bench.peers.packages import BALANS, CP_SAT, MIPLEARN, Package
from ae4bv_bench.peers.process import run_peer
from ae4bv_bench.search.guided_run import Search
from ae4bv_bench.search.neighbourhoods.outside import LocalMip, run_outside
from ae4bv_bench.search.outside import local_mip


@dataclass(frozen=True)
class Peer(Method):
    uses_history, starts_cold, falls_back = False, True, False

    # A file in which a peer that learns keeps its own history.
    memory: str = ""

    @classmethod
    @abstractmethod
    def version(cls) -> str:
        """Its timings hold for as long as this does."""


@dataclass(frozen=True)
class LocalMipAlone(Peer):
    """Local-MIP, a local search that needs no LP. It tells only its last answer."""

    name = LocalMip.name

    @classmethod
    def version(cls) -> str:
        return digest(
            Path(local_mip.__file__).read_bytes(),
            LocalMip.is_installed() and version(LocalMip.extra),
        )

    def run(self, search: Search) -> None:
        LocalMip.require()
        if search.mip.special or search.remaining == inf:
            raise SolverUnavailableError(f"{self.name} needs a time limit, and linear rows only.")
        search.route.append(self.name)
        search.offer(run_outside(local_mip.search, search.mip, None, search.limits))


@dataclass(frozen=True)
class PackagedPeer(Peer):
    """One that needs an environment of its own."""

    package: ClassVar[Package]

    @classmethod
    def version(cls) -> str:
        return cls.package.version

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
class Balans(PackagedPeer):
    """BALANS, a large neighbourhood search that a bandit steers."""

    name, package = BALANS.name, BALANS


@dataclass(frozen=True)
class CpSat(PackagedPeer):
    """CP-SAT from OR-Tools, with eight subsolvers."""

    name, package = CP_SAT.name, CP_SAT


@dataclass(frozen=True)
class Miplearn(PackagedPeer):
    """MIPLearn, which fixes what the nearest past optima agree on."""

    name, package = MIPLEARN.name, MIPLEARN
    uses_history = True

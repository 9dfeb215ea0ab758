"""The keys of stored results. A timing's key holds the code that made it, too."""

import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import ae4bv_bench
from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.plugins import code_key
from ae4bv_bench.families.instances import Instance
from ae4bv_bench.methods.auto import Auto
from ae4bv_bench.methods.base import Method, options_of
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.searches import Rens
from ae4bv_bench.search.neighbourhoods import added_neighbourhoods
from ae4bv_bench.search.neighbourhoods.outside import CpSat, LocalMip
from ae4bv_bench.solvers import SOLVERS
from ae4bv_bench.solvers.base import Limits

# The kind of record that says under which key a solve was last timed.
TIMED = "timed"
_PACKAGE = Path(ae4bv_bench.__file__).parent
# No timed solve runs through these.
_UNTIMED_PARTS = {"bench", "cli", "daily", "report"}


def solver_version(solver: str) -> str:
    return f"{SOLVERS[solver]} {version(SOLVERS[solver])}"


@cache
def software_version(solver: str) -> str:
    """Our code, the solver's and the outside members'. HiGHS solves the LPs for every solver."""
    parts = {path.name for path in _PACKAGE.iterdir()} - _UNTIMED_PARTS
    outside = [version(kind.extra) for kind in (LocalMip, CpSat) if kind.is_installed()]
    return digest(_source_key(parts), solver_version(solver), solver_version("highs"), *outside)


def timed_again(solver: str) -> str:
    return f"Timing again what was timed with another version of ae4bv-bench or of {solver}"


def method_version(method: Method, solver: str) -> str:
    if isinstance(method, Peer):
        return method.version()
    return digest(software_version(solver), code_key(method))


@cache
def current_commit() -> str:
    """In a checkout, the commit and whether the code differs from it. Otherwise the release."""
    with suppress(OSError, subprocess.CalledProcessError):
        if (_PACKAGE.parent / ".git").exists():
            is_changed = _git("status", "--porcelain", "--", ".")
            return _git("rev-parse", "--short", "HEAD") + (" with changes" if is_changed else "")
    return f"release {ae4bv_bench.__version__}"


def _git(*arguments: str) -> str:
    command = ["git", "--no-optional-locks", "-C", str(_PACKAGE), *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()


@cache
def training_version() -> str:
    return _source_key({"history", "predictors"})


def _source_key(parts: set[str]) -> str:
    files = (p for p in _PACKAGE.rglob("*.py") if p.relative_to(_PACKAGE).parts[0] in parts)
    return digest(*(path.read_bytes() for path in sorted(files)))


def solve_key(
    purpose: Any, instance: Instance, solver: str, method: Method, limits: Limits, model: str | None
) -> str:
    """Holds all that is asked. `Solving.timed` adds the software to it."""
    added = map(code_key, added_neighbourhoods() if isinstance(method, Rens | Auto) else ())
    asked = (purpose, instance.key, solver, method.name, repr(options_of(method)))
    return digest(*asked, limits.as_key(), model, *added)

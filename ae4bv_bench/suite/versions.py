"""Which code made a result, so that old results are never reported as a changed method's."""

import subprocess
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

import ae4bv_bench
from ae4bv_bench.digest import digest
from ae4bv_bench.methods.base import Method
from ae4bv_bench.methods.peers import Peer
from ae4bv_bench.methods.plain import Plain
from ae4bv_bench.plugins import code_key
from ae4bv_bench.solvers import SOLVERS

_PACKAGE = Path(ae4bv_bench.__file__).parent
_SOLVING_PARTS = ("mip", "solvers", "learning", "predictors", "neighbourhoods", "lns", "methods")


def solver_version(solver: str) -> str:
    return f"{SOLVERS[solver]} {version(SOLVERS[solver])}"


def method_version(method: Method, solver: str) -> str:
    if isinstance(method, Peer):
        return method.package.version
    own = None if type(method) is Plain else _source_key()
    return digest(solver_version(solver), own, code_key(method))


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


def training_version() -> str:
    return _source_key(("learning", "predictors"))


@cache
def _source_key(parts: tuple[str, ...] = _SOLVING_PARTS) -> str:
    files = sorted(path for part in parts for path in (_PACKAGE / part).rglob("*.py"))
    return digest(*(path.read_bytes() for path in files))

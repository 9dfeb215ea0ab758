"""The peers' packages, and the environments that hold them. Their requirements clash with ours."""

import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench._plumbing.folders import cache_folder
from ae4bv_bench._plumbing.redaction import redact
from ae4bv_bench.errors import Ae4bvError

HOME_VARIABLE = "AE4BV_PEERS"


@dataclass(frozen=True)
class Package:
    name: str
    # The module in this folder that runs it.
    driver: str
    # Installed one after another, so that a later one can overrule an earlier one's pin.
    requirements: tuple[str, ...]
    solver: str

    @property
    def folder(self) -> Path:
        return (
            Path(os.environ.get(HOME_VARIABLE) or cache_folder() / "peers").absolute() / self.name
        )

    @property
    def python(self) -> Path:
        return self.folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

    @property
    def is_installed(self) -> bool:
        return self._mark.exists() and self.python.exists()

    @property
    def version(self) -> str:
        driver = Path(__file__).with_name(f"{self.driver}.py").read_bytes()
        return digest(driver, self.requirements, self.is_installed)

    def install(self) -> None:
        self.folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(self.folder.with_suffix(".lock")):
            if self.is_installed:
                return
            if (self.folder / "pyvenv.cfg").exists():  # Half made, or of other versions.
                shutil.rmtree(self.folder)
            self._run(sys.executable, "-m", "venv", self.folder)
            for requirement in self.requirements:
                self._run(self.python, "-m", "pip", "install", "--quiet", requirement)
            self._mark.touch()

    @property
    def _mark(self) -> Path:
        return self.folder / f"installed-{digest(self.requirements)}"

    def _run(self, *command: str | Path) -> None:
        done = subprocess.run(command, capture_output=True, text=True, env=own_environment())
        if done.returncode:
            lines = [line for line in done.stderr.splitlines() if line and "[notice]" not in line]
            cause = redact(lines[-1]) if lines else f"exit status {done.returncode}"
            raise Ae4bvError(f"{self.folder}: {self.name} could not be installed: {cause}")


def own_environment() -> dict[str, str]:
    """Without what would lead the peer's Python to our packages."""
    return {k: v for k, v in os.environ.items() if k not in ("PYTHONPATH", "PYTHONHOME")}


BALANS = Package("balans", "balans", ("balans==2.2.*",), "SCIP")
CP_SAT = Package("cp-sat", "cp_sat", ("ortools==9.15.*",), "CP-SAT")
# MIPLearn asks for gurobipy 12, whose bundled licence has expired.
MIPLEARN = Package("miplearn", "miplearn", ("miplearn==0.4.*", "gurobipy>=13"), "Gurobi")
PACKAGES = {package.name: package for package in (BALANS, CP_SAT, MIPLEARN)}

"""The code lies one folder up in a clone, and beside this file in a source archive."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE, BUNDLED = "ae4bv_bench", ("experiments", "suites", "dashboards")


def version() -> str:
    lines = (_source() / PACKAGE / "__init__.py").read_text().splitlines()
    return next(line for line in lines if line.startswith("__version__")).split('"')[1]


class SharedCode(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        inside = f"{PACKAGE}/" if self.target_name == "wheel" else ""
        places = {PACKAGE: PACKAGE} | {name: inside + name for name in BUNDLED}
        build_data["force_include"] |= {str(_source() / name): to for name, to in places.items()}


def _source() -> Path:
    here = Path(__file__).resolve().parent
    return here if (here / PACKAGE).is_dir() else here.parent

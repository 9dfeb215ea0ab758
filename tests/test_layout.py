"""Imports go one way."""

import ast
import tomllib

from support import ROOT

# A part may import only from those before it. Loose modules, such as `errors`, come first.
ORDER = [
    "workers", "mip", "solvers", "families", "learning", "predictors", "neighbourhoods",
    "lns", "peers", "methods", "modelling", "api", "live", "online",
    "cluster", "tracking", "experiment", "validation", "stages", "results", "report",
    "pipeline", "suite", "measurements", "cli", "study", "__main__", "__init__",
]  # fmt: skip


def test_a_part_imports_only_from_those_before_it():
    package, wrong = ROOT / "ae4bv_bench", []
    for path in package.rglob("*.py"):
        own = path.relative_to(package).parts[0].removesuffix(".py")
        assert own in ORDER or path.parent == package
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("ae4bv_bench"):
                parts = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                rank = ORDER.index(own) if own in ORDER else -1
                wrong += [(path.name, part) for part in parts if part in ORDER[rank + 1 :]]
    assert not wrong


def test_the_skinny_install_asks_for_the_same_versions_and_nothing_heavy():
    full, skinny = (
        set(
            tomllib.loads((ROOT / folder / "pyproject.toml").read_text())["project"]["dependencies"]
        )
        for folder in (".", "skinny")
    )
    assert skinny < full
    assert not [name for name in skinny if name.startswith(("torch", "ray", "mlflow"))]

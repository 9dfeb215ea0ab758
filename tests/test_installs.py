"""The two installs agree."""

import tomllib

from support import ROOT


def test_the_skinny_install_asks_for_the_same_versions_and_nothing_heavy():
    full, skinny = (
        set(
            tomllib.loads((ROOT / folder / "pyproject.toml").read_text())["project"]["dependencies"]
        )
        for folder in (".", "skinny")
    )
    assert skinny < full
    assert not [name for name in skinny if name.startswith(("torch", "ray", "mlflow"))]

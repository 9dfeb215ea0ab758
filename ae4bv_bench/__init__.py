"""Learn from past answers of a MIP to solve the next one sooner, and measure the gain and the loss.

Names load on first use, so that solving never pays for importing torch, Ray or MLflow.
"""

from functools import cache
from typing import Any

from ae4bv_bench._plumbing.missing import needing_full_install

__version__ = "0.2.0"


@needing_full_install()
def __getattr__(name: str) -> Any:
    return _attached()[0](name)


def __dir__() -> Any:
    return _attached()[1]()


@cache
def _attached() -> Any:
    import lazy_loader  # A peer's environment runs this file, and has none of our dependencies.

    return lazy_loader.attach_stub(__name__, __file__)

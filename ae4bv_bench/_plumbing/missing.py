"""The install that only solves lacks the heavy packages. What needs one says how to get it."""

from collections.abc import Iterator
from contextlib import contextmanager

from ae4bv_bench.errors import Ae4bvError

_FULL_INSTALL = (
    "torch", "ray", "mlflow", "optuna", "pandas", "pyarrow", "plotly", "jinja2", "sqlalchemy",
    "psutil",
)  # fmt: skip


class PartMissingError(Ae4bvError, ImportError):
    """A package of the full install is needed."""


@contextmanager
def needing_full_install() -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        package = (error.name or "").partition(".")[0]
        if package not in _FULL_INSTALL:
            raise
        raise PartMissingError(
            f"this needs {package}, which the skinny install leaves out; "
            "replace it with the full package, ae4bv-bench"
        ) from None

"""Models from the libraries that people build them in: one file a library, imported when used."""

from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any

from ae4bv_bench.adapters.base import Adapted
from ae4bv_bench.errors import InputError
from ae4bv_bench.mip.files import read_mip
from ae4bv_bench.mip.numbers import checked_numbers
from ae4bv_bench.mip.problem import Mip

# The library's top package, to our module for it.
_LIBRARIES = {
    "pyomo": "from_pyomo",
    "pulp": "from_pulp",
    "linopy": "from_linopy",
    "gurobipy": "from_gurobi",
    "pyscipopt": "from_scip",
    "highspy": "from_highs",
}
_MODEL_CLASSES = ("Model", "BlockData", "_BlockData", "IBlock", "LpProblem", "Highs")


def library_of(problem: Any) -> str | None:
    kinds = (kind for kind in type(problem).__mro__ if kind.__name__ in _MODEL_CLASSES)
    packages = (kind.__module__.partition(".")[0] for kind in kinds)
    return next((package for package in packages if package in _LIBRARIES), None)


def adapt(problem: Any) -> Adapted:
    if isinstance(problem, Adapted):
        return problem
    if isinstance(problem, Mip):
        return Adapted(checked_numbers(problem, problem.name), problem.name)
    if isinstance(problem, str | Path) or hasattr(problem, "__fspath__"):
        return Adapted(read_mip(problem), str(problem))
    library = library_of(problem)
    if library is None:
        raise InputError(
            f"expected a file, a Mip or a model of {', '.join(_LIBRARIES)}, "
            f"not {type(problem).__name__}"
        )
    try:
        adapted: Adapted = import_module(f"{__name__}.{_LIBRARIES[library]}").adapt(problem)
    except ValueError as error:
        raise InputError(f"the live model: {error}") from None
    if not adapted.mip.column_names:
        raise InputError("the live model: has no variables")
    return replace(adapted, mip=checked_numbers(adapted.mip, adapted.source))

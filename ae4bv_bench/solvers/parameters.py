"""What the back ends share in handling a solver's own parameters."""

from collections.abc import Iterable
from difflib import get_close_matches
from math import inf
from typing import Any

from ae4bv_bench.errors import InputError
from ae4bv_bench.solvers.base import Params, Solver

_TRUTH = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


def unknown_parameter(solver: str, name: str, known: Iterable[str] = ()) -> InputError:
    close = get_close_matches(name, list(known), n=1)
    hint = f"; did you mean '{close[0]}'?" if close else ""
    return InputError(f"{solver} has no parameter '{name}'{hint}")


def bad_value(solver: str, name: str, value: Any, hint: str = "") -> InputError:
    return InputError(f"{solver}'s parameter {name} cannot be {value!r}{hint}")


def typed(
    solver: str, name: str, value: Any, kind: type, least: float = -inf, most: float = inf
) -> Any:
    """The value as the parameter's type. Some solvers would silently round or clamp it."""
    try:
        if kind is str:
            return str(value)
        if kind is bool:
            return _TRUTH[str(value).lower()]
        number = float(value)
        if least <= number <= most and kind(number) == number:
            return kind(number)
    except (KeyError, TypeError, ValueError, OverflowError):
        pass
    wanted = {bool: "true or false", int: "a whole number"}.get(kind, "a number")
    span = f" from {least:g} to {most:g}" if -inf < least <= most < inf else ""
    raise bad_value(solver, name, value, f"; it takes {wanted}{span}")


def split_limits(
    solver: Solver, params: Params, least: float = -inf
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The fields of `Limits` that are among a solver's parameters, and the other parameters."""
    limits, others = {}, {}
    for name, value in params.items():
        if limit := solver.limit_params.get(name.lower()):
            kind = int if limit == "threads" else float
            limits[limit] = typed(solver.name, name, value, kind, least)
        else:
            others[name] = value
    return limits, others

"""Methods by name."""

from dataclasses import fields
from typing import Any, TypeVar

from ae4bv_bench.errors import InputError, unknown_name
from ae4bv_bench.history.model import Model, Options
from ae4bv_bench.methods.base import Method

METHODS: dict[str, type[Method]] = {}

MethodT = TypeVar("MethodT", bound=type[Method])


def register_method(kind: MethodT) -> MethodT:
    """Make a method known by its `name`. Works as a class decorator."""
    METHODS[kind.name] = kind
    return kind


def method_class(name: str) -> type[Method]:
    if name not in METHODS:
        raise InputError(unknown_name("method", name, METHODS))
    return METHODS[name]


def description(name: str) -> str:
    """The first line of its docstring. A dataclass without one gets its signature instead."""
    kind = METHODS.get(name)
    if kind and kind.__doc__ and not kind.__doc__.startswith(f"{kind.__name__}("):
        return kind.__doc__.strip().partition("\n")[0]
    return "A plugin's method."


def option_names(name: str) -> list[str]:
    kind: Any = method_class(name)
    return [field.name for field in fields(kind)]


def options_for(name: str, options: Options | None) -> Options:
    """Those of the options that this method has."""
    return {key: value for key, value in (options or {}).items() if key in option_names(name)}


def make_method(name: str, model: Model | None = None, options: Options | None = None) -> Method:
    """The method with the model's tuned options, and these on top."""
    kind: Any = method_class(name)
    merged = (model.options.get(name, {}) if model else {}) | (options or {})
    known = option_names(name)
    for option in merged:
        if option not in known:
            raise InputError(f"{name}: {unknown_name('option', option, known)}")
    method: Method = kind(**merged)
    return method


def make_route(route: str, model: Model | None) -> Method:
    """A method by name, or `name/role` for the one with the options that the model has for it."""
    return make_method(route.partition("/")[0], model, model.options.get(route) if model else None)


def check_options(name: str, options: Options) -> None:
    """Refuse options of the wrong type or range before any work starts."""
    from pydantic import TypeAdapter, ValidationError  # Slow, and tuned options need no check.

    make_method(name, options=options)
    try:
        checked = TypeAdapter(method_class(name)).validate_python(options)
    except ValidationError as error:
        problem = error.errors()[0]
        raise InputError(f"{name}: option {problem['loc'][0]}: {problem['msg']}") from None
    for option, value in options.items():
        least = 1 if option == "neighbours" else 0
        if getattr(checked, option) != value or (isinstance(value, int | float) and value < least):
            raise InputError(f"{name}: option {option} cannot be {value!r}")

"""Validated YAML: strict models, a bounded reader, and errors that suggest the right key."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from ae4bv_bench._plumbing.textfile import MEGABYTE, read_text
from ae4bv_bench.errors import InputError, unknown_name

MAX_YAML_BYTES = 2 * MEGABYTE
MAX_YAML_DEPTH = 32
MAX_YAML_VALUES = 200_000


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, given: Any) -> Any:
        if isinstance(given, dict):
            for key in given:
                if key not in cls.model_fields:
                    raise ValueError(unknown_name("key", str(key), cls.model_fields))
        return given


def later_switch() -> Any:
    """A flag that dumps leave out while it is off, so that digests from before it still match."""
    return Field(default=False, exclude_if=lambda on: not on)


def later_setting() -> Any:
    """An optional setting that dumps leave out while it is not given, for the same reason."""
    return Field(default=None, exclude_if=lambda value: value is None)


SettingsT = TypeVar("SettingsT", bound=BaseModel)


def validate(kind: type[SettingsT], given: Any, source: str, context: Any = None) -> SettingsT:
    try:
        return kind.model_validate(given, context=context)
    except ValidationError as error:
        problems = []
        for problem in error.errors():
            place = ".".join(map(str, problem["loc"]))
            message = problem["msg"].removeprefix("Value error, ")
            problems.append(f"{place}: {message}" if place else message)
        raise InputError(f"{source}: {'; '.join(problems)}") from None


def read_yaml(path: Path) -> dict[str, Any]:
    content = parse_yaml(read_text(path, MAX_YAML_BYTES), str(path))
    if not isinstance(content, dict):
        raise InputError(f"{path}: expected lines of the form `key: value`")
    return content


def parse_yaml(text: str, source: str) -> Any:
    try:
        _check_size(text, source)
        return yaml.load(text, _UniqueKeyLoader)
    except (yaml.YAMLError, ValueError) as error:
        cause = " ".join(str(error).replace('in "<unicode string>",', "at").split())
        raise InputError(f"{source}: is not valid YAML: {cause}") from None


def parse_assignments(assignments: Iterable[str], flag: str) -> dict[str, Any]:
    """`KEY=VALUE` arguments, whose values are YAML without comments."""
    values = {}
    for assignment in assignments:
        key, equals, value = assignment.partition("=")
        if not equals or not key.strip():
            raise InputError(f"{flag} {assignment}: expected KEY=VALUE")
        is_text = "#" in value and not value.lstrip().startswith(("[", "{", "'", '"'))
        values[key.strip()] = value if is_text else parse_yaml(value, f"{flag} {key}")
    return values


def _check_size(text: str, source: str) -> None:
    """Count on the event stream, before aliases can blow a small file up."""
    count = 0
    anchor_sizes: dict[str | None, int] = {}
    opened: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, yaml.SafeLoader):
        count += 1
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, count))
            anchor_sizes[event.anchor] = MAX_YAML_VALUES  # An alias inside itself never ends.
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, began = opened.pop()
            anchor_sizes[anchor] = count - began
        elif isinstance(event, yaml.AliasEvent):
            count += anchor_sizes.get(event.anchor, 0)
        if len(opened) > MAX_YAML_DEPTH:
            raise InputError(f"{source}: nests deeper than the limit of {MAX_YAML_DEPTH} levels")
        if count > MAX_YAML_VALUES:
            raise InputError(
                f"{source}: expands to more than the limit of {MAX_YAML_VALUES} values"
            )


class _UniqueKeyLoader(yaml.SafeLoader):
    """PyYAML would let a repeated key silently replace the first."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Any, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode):
                if key.value in seen:
                    raise ValueError(
                        f"line {key.start_mark.line + 1} repeats the key '{key.value}'"
                    )
                seen.add(key.value)
        return super().construct_mapping(node, deep)

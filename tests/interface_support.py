"""Lists what a checkout's manual shows: `python tests/interface_support.py > FILE`.

That is its commands, its exported names, and the classes that programs are handed.
"""

import inspect
import json
import re
from importlib import import_module
from pathlib import Path

import typer

import ae4bv_bench
from ae4bv_bench.cli.main import app

# Programs do not import these, so they may move.
HANDED = {"Search": "methods.search", "Case": "methods.case", "Results": "results.table"}


def named(name):
    return getattr(import_module(f"ae4bv_bench.{HANDED.get(name, '')}".rstrip(".")), name)


def arguments(thing):
    """In order, with `=` after one that may be left out."""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing)):
        return ""
    listed = (p for p in inspect.signature(thing).parameters.values() if p.kind != p.VAR_KEYWORD)
    return " ".join(p.name + "=" * (p.default is not p.empty) for p in listed if p.name != "self")


def members(name):
    thing = named(name)
    yield name, arguments(thing)
    if inspect.isclass(thing):
        own = [kind for kind in thing.__mro__ if kind.__module__.startswith("ae4bv_bench")]
        for member in (m for k in own for m in (*vars(k), *inspect.get_annotations(k))):
            is_built = member == "__init__" and name not in HANDED
            if is_built or not member.startswith(("_", "model_")):
                yield f"{name}.{member}", arguments(getattr(thing, member, None))


def described():
    return dict(pair for name in (*dir(ae4bv_bench), *HANDED) for pair in members(name))


def is_shown(path, manual_words):
    """The Python reference shows a class's own fields and methods, and pages name others."""
    name, _, member = path.partition(".")
    own = {*vars(named(name)), *inspect.get_annotations(named(name))}
    return not member or member in own or member in manual_words


def commands(command=None, path="ae4bv"):
    command = command or typer.main.get_command(app)
    yield path, " ".join(flag for parameter in command.params for flag in parameter.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


if __name__ == "__main__":
    pages = (Path(ae4bv_bench.__file__).parents[1] / "docs").rglob("*.md")
    code = re.findall(r"`[^`]+`|\[[\w, ]+\]", " ".join(page.read_text() for page in pages))
    words = set(re.findall(r"\w+", " ".join(code)))
    names = {path: listed for path, listed in described().items() if is_shown(path, words)}
    print(json.dumps({"commands": dict(commands()), "names": names}, indent=1))

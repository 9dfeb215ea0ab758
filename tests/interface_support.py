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
HANDED = {"Search": "search.guided_run", "Case": "search.case", "Results": "report.results"}
# Programs make these themselves.
BUILT = ("Cuts", "Mip", "MipBuilder", "Restriction", "Series", "SubMip", "Tightening")
# The manual has these in another sense than that of a member.
OTHER_WORDS = {"__init__", "credit", "decoders", "guide", "sample", "sharing", "tree"}
DOCS = Path(ae4bv_bench.__file__).parents[1] / "docs"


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


def is_shown(path, reference, manual_words):
    """The reference shows the members that have a docstring, and other pages name some more."""
    name, _, member = path.partition(".")
    if not member:
        return True
    own = vars(named(name)).get(member)
    has_docstring = (inspect.isroutine(own) or isinstance(own, property)) and own.__doc__
    is_listed = has_docstring or f"{member}:" in (inspect.getdoc(named(name)) or "")
    is_built = member == "__init__" and name in BUILT
    is_named = member in manual_words - OTHER_WORDS
    return is_built or is_named or (name in reference and bool(is_listed))


def commands(command=None, path="ae4bv"):
    command = command or typer.main.get_command(app)
    yield path, " ".join(flag for parameter in command.params for flag in parameter.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


if __name__ == "__main__":
    pages = DOCS.rglob("*.md")
    code = re.findall(r"`[^`]+`|\[[\w, ]+\]", " ".join(page.read_text() for page in pages))
    words = set(re.findall(r"\w+", " ".join(code)))
    reference = re.findall(r"\.(\w+)$", (DOCS / "api.md").read_text(), re.MULTILINE)
    shown = described().items()
    names = {path: listed for path, listed in shown if is_shown(path, reference, words)}
    print(json.dumps({"commands": dict(commands()), "names": names}, indent=1))

"""Lists what a checkout promises to keep: `python tests/interface_support.py > FILE`.

That is its commands, its exported names, the classes that plugins are handed, and its old paths.
"""

import inspect
import json
from importlib import import_module

import typer

import ae4bv_bench
from ae4bv_bench.cli.main import app

HANDED = {
    "methods.search": ["Search"],
    "methods.case": ["Case"],
    "mip.reduction": ["Part"],
    "learning.history": ["History"],
    "learning.network": ["Decoder"],
    "learning.parameters": ["ParameterSpace", "Position"],
    "results.table": ["Results"],
    "solvers.base": ["Limits", "SolveResult", "Status"],
    "solvers.relaxation": ["Relaxation"],
}


def arguments(thing):
    """In order, with `=` after one that may be left out."""
    if not (inspect.isfunction(thing) or inspect.ismethod(thing)):
        return ""
    listed = (p for p in inspect.signature(thing).parameters.values() if p.kind != p.VAR_KEYWORD)
    return " ".join(p.name + "=" * (p.default is not p.empty) for p in listed if p.name != "self")


def members(name, thing):
    yield name, arguments(thing)
    if inspect.isclass(thing):
        own = [kind for kind in thing.__mro__ if kind.__module__.startswith("ae4bv_bench")]
        for member in (m for k in own for m in (*vars(k), *inspect.get_annotations(k))):
            if member == "__init__" or not member.startswith(("_", "model_")):
                yield f"{name}.{member}", arguments(getattr(thing, member, None))


def promised_names():
    yield "ae4bv_bench", dir(ae4bv_bench)
    yield from ((f"ae4bv_bench.{module}", names) for module, names in HANDED.items())
    for old in import_module("ae4bv_bench.study").OLD_PATHS:
        module = import_module(f"ae4bv_bench.study.{old}")
        ours = [
            name
            for name, thing in vars(module).items()
            if name[0] != "_"
            and not inspect.ismodule(thing)
            and getattr(thing, "__module__", "ae4bv_bench").startswith("ae4bv_bench")
        ]
        yield module.__name__, ours


def described(module, names):
    home = import_module(module)
    return dict(pair for name in names for pair in members(name, getattr(home, name)))


def commands(command=None, path="ae4bv"):
    command = command or typer.main.get_command(app)
    yield path, " ".join(flag for parameter in command.params for flag in parameter.opts)
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


if __name__ == "__main__":
    listed = {"commands": dict(commands())} | {m: described(m, n) for m, n in promised_names()}
    print(
        "{\n" + ",\n".join(f"{json.dumps(k)}: {json.dumps(v)}" for k, v in listed.items()) + "\n}"
    )

"""Lists a checkout's public names and their parameters: `python interface_support.py > FILE`."""

import ast
import json
from pathlib import Path


def parameters(function):
    return [a.arg for a in function.args.args + function.args.kwonlyargs if a.arg not in SELVES]


SELVES = ("self", "cls")


def public_names(body, prefix=""):
    for node in body:
        if isinstance(node, ast.FunctionDef):
            yield prefix + node.name, parameters(node)
        elif isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
            yield prefix + node.name, []
            yield from public_names(node.body, f"{node.name}.")
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            yield from ((prefix + t.id, []) for t in targets if isinstance(t, ast.Name))


def interface(package):
    for path in sorted(package.rglob("*.py")):
        module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        names = {
            name: " ".join(arguments)
            for name, arguments in public_names(ast.parse(path.read_text()).body)
            if not name.rpartition(".")[2].startswith("_") or name.endswith("__init__")
        }
        if names:
            yield module.removesuffix(".__init__"), names


if __name__ == "__main__":
    lines = (f"{json.dumps(m)}: {json.dumps(names)}" for m, names in interface(Path("ae4bv_bench")))
    print("{\n" + ",\n".join(lines) + "\n}")

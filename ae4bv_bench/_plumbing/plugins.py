"""Import a user's Python file that defines a family or a method, and tell when it changes."""

import ast
import hashlib
import importlib.util
import inspect
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from ae4bv_bench._plumbing.digest import digest
from ae4bv_bench.errors import InputError

# Ray's workers may not have these files, so their code travels with the tasks.
USER_MODULES: list[ModuleType] = []
# By the names of their modules, so that a worker on this machine can load them too.
PLUGIN_FILES: dict[str, Path] = {}
_NOT_USERS = {"ae4bv_bench", *sys.stdlib_module_names}


@cache
def load_plugin(path: Path) -> ModuleType:
    name = f"ae4bv_plugin_{digest(str(path.resolve()))}"
    spec = importlib.util.spec_from_file_location(name, path)
    if spec is None or spec.loader is None:
        raise InputError(f"{path}: is not a Python file")
    folder, before = path.resolve().parent, set(sys.modules)
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    sys.path.append(str(folder))
    try:
        spec.loader.exec_module(module)
    except Exception as error:
        raise InputError(f"{path}: cannot be imported: {type(error).__name__}: {error}") from None
    PLUGIN_FILES[name] = path.resolve()
    for imported in set(sys.modules) - before:
        file = Path(getattr(sys.modules[imported], "__file__", None) or "/")
        if imported == name or (file.is_relative_to(folder) and "site-packages" not in file.parts):
            USER_MODULES.append(sys.modules[imported])
    return module


def code_key(plugged: Any) -> str | None:
    """Changes with a user's class: its whole file, the helpers beside it, and its `data_files`."""
    kind = plugged if isinstance(plugged, type) else type(plugged)
    own = [base for base in kind.__mro__ if base.__module__.partition(".")[0] not in _NOT_USERS]
    if not own:
        return None
    sources: dict[Path, bytes] = {}
    unsaved = []
    for base in own:
        if file := _file_of(base):
            _add_with_helpers(file, file.parent, sources)
        else:  # Such as in a notebook.
            with suppress(OSError, TypeError):
                unsaved.append(inspect.getsource(base))
    return digest(*sources.values(), unsaved, *data_keys(plugged))


def data_keys(plugged: Any) -> list[str]:
    """Of the files and folders in `data_files`, whose paths start from the class's own file."""
    declared = getattr(plugged, "data_files", ())
    if isinstance(declared, property):  # Only an instance can tell.
        return []
    kind = plugged if isinstance(plugged, type) else type(plugged)
    home, keys = _file_of(kind) or Path.cwd() / kind.__name__, []
    for name in [declared] if isinstance(declared, str | Path) else declared:
        path = home.parent / name
        try:
            for file in sorted(filter(Path.is_file, path.rglob("*"))) if path.is_dir() else [path]:
                with file.open("rb") as content:
                    keys.append(hashlib.file_digest(content, "sha256").hexdigest())
        except OSError as error:
            raise InputError(
                f"{path}: is in the data_files of {kind.__name__}, but cannot be read: "
                f"{error.strerror}"
            ) from None
    return keys


def _file_of(kind: type) -> Path | None:
    file = getattr(sys.modules.get(kind.__module__), "__file__", None)
    return Path(file).resolve() if file and Path(file).is_file() else None


def _add_with_helpers(file: Path, folder: Path, sources: dict[Path, bytes]) -> None:
    if file in sources or not file.is_file():
        return
    sources[file] = file.read_bytes()
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(sources[file])):
            if isinstance(node, ast.Import | ast.ImportFrom):
                level, package = getattr(node, "level", 0), getattr(node, "module", None) or ""
                for alias in node.names:
                    place = file.parents[level - 1] if level else folder
                    for part in filter(None, f"{package}.{alias.name}".split(".")):
                        if part in _NOT_USERS:
                            break
                        place /= part
                        for helper in (place.with_name(f"{part}.py"), place / "__init__.py"):
                            _add_with_helpers(helper, folder, sources)

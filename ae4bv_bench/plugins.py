"""Import a user's Python file that defines a family or a method."""

import importlib.util
import sys
from functools import cache
from pathlib import Path
from types import ModuleType

from ae4bv_bench.digest import digest
from ae4bv_bench.errors import InputError

# Ray's workers may not have these files, so their code travels with the tasks.
USER_MODULES: list[ModuleType] = []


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
    for imported in set(sys.modules) - before:
        file = Path(getattr(sys.modules[imported], "__file__", None) or "/")
        if imported == name or (file.is_relative_to(folder) and "site-packages" not in file.parts):
            USER_MODULES.append(sys.modules[imported])
    return module

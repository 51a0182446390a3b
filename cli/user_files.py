"""Running a user's Python file, with the modules beside it."""

import ast
import itertools
import pkgutil
import sys
import types
from pathlib import Path

_folders: dict[Path, set[str]] = {}  # each file's folder, and what its functions import late
_numbers = itertools.count(1)


def run_file(path: Path) -> types.ModuleType:
    """Run a user's file once, as a module whose classes are sent to workers by value."""
    import cloudpickle

    file = path.expanduser().resolve()
    if not file.is_file():
        raise ValueError(f"There is no file {str(path)!r}. Check the path before the colon.")
    name = f"epichoice_user_{path.stem}"
    known = sys.modules.get(name)
    if known and known.__file__ == str(file):
        return known
    tree = ast.parse(file.read_bytes(), str(file))
    _folders.setdefault(file.parent, set()).update(_imported_in_functions(tree))
    _import_from(file.parent)
    module = sys.modules[name] = types.ModuleType(name)
    module.__file__ = str(file)
    exec(compile(tree, module.__file__, "exec"), vars(module))
    cloudpickle.register_pickle_by_value(module)
    return module


def _import_from(folder: Path) -> None:
    """Make `import settings` find this folder's settings.py, and not another file's."""
    others = [other for other in _folders if other != folder and str(other) in sys.path]
    for other in others:
        shared = _modules_in(folder) & _modules_in(other)
        if imported_late := shared & (_folders[folder] | _folders[other]):
            name = min(imported_late)
            raise ValueError(
                f"{folder} and {other} each have a module {name}, and a function imports it. "
                "Move that import to the top of the file, or rename one of the two modules."
            )
        for name, module in list(sys.modules.items()):
            if name.partition(".")[0] in shared and _comes_from(module, other):
                # Whatever imported it keeps it, under a name of its own.
                module.__name__ = f"epichoice_beside_{next(_numbers)}_{name}"
                sys.modules[module.__name__] = sys.modules.pop(name)
    behind = [str(other) for other in others]
    ahead = [place for place in sys.path if place not in behind]
    sys.path[:] = dict.fromkeys([*ahead, str(folder), *behind])


def _modules_in(folder: Path) -> set[str]:
    return {module.name for module in pkgutil.iter_modules([str(folder)])}


def _comes_from(module: types.ModuleType, folder: Path) -> bool:
    return Path(getattr(module, "__file__", None) or "").is_relative_to(folder)


def _imported_in_functions(tree: ast.Module) -> set[str]:
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    names = []
    for node in (node for function in functions for node in ast.walk(function)):
        if isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            names.append(node.module or "")
    return {name.partition(".")[0] for name in names}

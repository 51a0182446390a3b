"""The syntax tree of a function, proved to be the code that Python runs."""

import __future__

import ast
import linecache
import os
import warnings
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from types import CodeType

from .values import Unsupported

Definition = ast.FunctionDef | ast.Lambda

_received: dict[str, str] = {}  # on a worker, which may not have the files


def texts_of(files: Iterable[str]) -> dict[str, str]:
    """The text of those files and notebook cells that have any, to send to a worker."""
    return {file: text for file in files if (text := _received.get(file) or _text(file))}


def receive(texts: Mapping[str, str]) -> None:
    """Take the result of `texts_of` from another process."""
    _received.update(texts)


def _text(file: str) -> str:
    return "".join(linecache.getlines(file))


def definition_of(code: CodeType) -> Definition:
    """The `def` or `lambda` from which `code` was compiled."""
    file = code.co_filename
    # Pickling may have changed the name of a notebook's cell, so each text that came is tried.
    texts = [_text(file), *_received.values()]
    found = next(filter(None, (_find(code, text) for text in texts)), None)
    if not found:
        linecache.checkcache(file)
        found = _find(code, _text(file))
    if not found:
        is_edited = os.path.isfile(file)
        why = "has been edited since it was imported" if is_edited else "has no source to read"
        raise Unsupported(why, (file, code.co_firstlineno, code.co_qualname))
    return found


@lru_cache(maxsize=2048)
def _find(code: CodeType, text: str) -> Definition | None:
    """The definition in `text` that compiles to exactly `code`."""
    module = _parse(text)
    flags = code.co_flags & __future__.annotations.compiler_flag
    for statement in module.body:
        if not _first_line(statement) <= code.co_firstlineno <= (statement.end_lineno or 0):
            continue
        # A notebook compiles each statement alone, which gives other bytecode than a file does.
        if code in _compiled(module, flags) or code in _compiled(statement, flags):
            found = [node for node in ast.walk(statement) if _defines(node, code)]
            return min(found, key=lambda node: len(ast.dump(node)), default=None)  # type: ignore[return-value]
    return None


def _defines(node: ast.AST, code: CodeType) -> bool:
    if not isinstance(node, Definition) or _first_line(node) != code.co_firstlineno:
        return False
    if isinstance(node, ast.FunctionDef):
        return node.name == code.co_name
    if code.co_name != "<lambda>":
        return False
    body = node.body  # several lambdas may share a line
    start, end = (body.lineno, body.col_offset), (body.end_lineno or 0, body.end_col_offset or 0)
    steps = [(line or 0, left or 0) for line, _, left, right in code.co_positions() if right]
    if steps:
        return any(start <= step < end for step in steps)
    # Python 3.12 gives no position for a lambda that only returns a constant.
    _, alone, *_ = codes_in(compile(ast.Expression(node), "", "eval"))
    return _as_constant(alone) == _as_constant(code)


def _as_constant(code: CodeType) -> tuple[object, ...]:
    return code.co_code, code.co_varnames, repr(code.co_consts)  # repr tells 1 from True


def _first_line(node: ast.stmt | ast.Lambda) -> int:
    return min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))


@lru_cache(maxsize=64)
def _parse(text: str) -> ast.Module:
    try:
        return ast.parse(text)
    except (SyntaxError, ValueError):
        return ast.Module([], [])


@lru_cache(maxsize=64)
def _compiled(node: ast.Module | ast.stmt, flags: int) -> list[CodeType]:
    """All the code objects that Python makes of a module or one statement. None is run."""
    module = node if isinstance(node, ast.Module) else ast.Module([node], [])
    try:
        with warnings.catch_warnings(action="ignore"):  # they were given at import
            return list(codes_in(compile(module, "", "exec", flags, dont_inherit=True)))
    except SyntaxError:
        return []


def codes_in(code: CodeType) -> Iterator[CodeType]:
    """A code object, and all those that are defined inside it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from codes_in(constant)

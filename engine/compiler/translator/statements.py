"""Python's statements, and calls of functions, which are written out where they are called."""

import ast
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import lru_cache
from inspect import Parameter, Signature
from types import FunctionType
from typing import Any

from .... import ownership
from . import sequences
from .arithmetic import negation
from .expressions import Expressions, Names
from .outside import Reading
from .source import Definition, definition_of
from .values import MISSING, Record, Routine, Stream, Unreachable, Unsupported, Value, literal
from .writer import Block, Slot

_MOST_ROUNDS = 10_000_000  # of a `while` loop, after which Python takes over and Ctrl-C works


@dataclass
class _Call:
    """The function whose body is being translated."""

    definition: Definition
    result: Slot
    end: Block | None  # what `return` leaves, unless the only one is the last statement
    loops: list[Block]


class Statements(Expressions):
    """Translates statements. One after which nothing can run raises `Unreachable`."""

    calls: list[_Call]

    def inline(self, function: Any, /, *arguments: Value, **named: Value) -> Value:
        """A call of a function from outside the hook."""
        if not isinstance(function, FunctionType):
            raise Unsupported
        # An error in our code, or in a library's, is put down to the user's line that called it.
        path, is_users = self.constant(function), not self.calls or ownership.is_users(function)
        code = self.guard(Reading(f"{path}.__code__"))
        try:
            definition = definition_of(code)
        except Unsupported as error:
            raise (error if is_users else Unsupported()) from None
        count = len(definition.args.defaults)
        defaults: dict[Hashable, Reading] = {
            k: Reading(f"{path}.__defaults__[{k}]") for k in range(count)
        }
        for name in function.__kwdefaults__ or ():
            defaults[name] = Reading(f"{path}.__kwdefaults__[{self.constant(name)}]")
        names = Names(function, (self.out.key, definition), _locals(definition), None, is_users)
        return self._run(definition, names, defaults, arguments, named)

    def closure(self, definition: Definition) -> Routine:
        """A function that is defined inside the hook."""
        outer, given = self.names, definition.args
        if given.defaults or any(given.kw_defaults) or getattr(definition, "decorator_list", []):
            raise Unsupported

        def call(*arguments: Value, **named: Value) -> Value:
            key = self.out.key, definition
            names = Names(outer.function, key, _locals(definition), outer, outer.is_users)
            return self._run(definition, names, {}, arguments, named)

        return Routine(call)

    def _run(
        self,
        definition: Definition,
        names: Names,
        defaults: Mapping[Hashable, Reading],
        arguments: Sequence[Value],
        named: Mapping[str, Value],
    ) -> Value:
        out = self.out
        if sum(call.definition is definition for call in self.calls) > 2:
            raise Unsupported("calls itself")
        try:
            bound = _signature(definition).bind(*arguments, **named)
        except TypeError:
            raise Unsupported("is not given the arguments that it takes") from None
        bound.apply_defaults()
        names.first = arguments[0] if arguments else None
        start, depth = len(out.lines), len(out.blocks)
        with self.within(names), self._call(definition) as call:
            for name, value in bound.arguments.items():
                if isinstance(value, int | str):  # the key of a default
                    value = self.observe(defaults[value])
                self._bind_name(
                    name, Record(value) if isinstance(value, tuple) else value, definition
                )
            body = (
                [ast.Return(definition.body)]
                if isinstance(definition, ast.Lambda)
                else definition.body
            )
            *first, last = body
            if call.end:
                self._suite([*body, _RETURN_NONE])
            self._suite(first)
            if isinstance(last, ast.Return):
                result = self.value(last.value) if last.value else literal(None)
            else:
                self.visit(last)
                result = literal(None)
        slots = [value for value in names.values.values() if isinstance(value, Slot)]
        for name in (name for slot in slots for name in slot.names()):
            out.prepend(start, depth, f"{name} = {MISSING!r}")
        return call.result.get() if call.end else result

    @contextmanager
    def _call(self, definition: Definition) -> Iterator[_Call]:
        with ExitStack() as blocks:
            end = blocks.enter_context(self.out.escape()) if _returns_early(definition) else None
            self.calls.append(_Call(definition, Slot(self.out), end, []))
            blocks.callback(self.calls.pop)
            yield self.calls[-1]

    def _suite(self, statements: Sequence[ast.stmt]) -> None:
        for statement in statements:
            self.visit(statement)

    def _Return(self, node: ast.Return) -> None:
        call = self.calls[-1]
        assert call.end
        call.result.put(self.stored(self.value(node.value), node) if node.value else literal(None))
        raise self.out.leave(call.end)

    def _bind_name(self, name: str, value: Value, node: ast.AST) -> None:
        names, findings = self.names, self.out.findings
        key = names.key, name
        if isinstance(value, Stream):
            raise Unsupported("keeps a generator for later. A list would compile")
        if name in names.values and not isinstance(names.values[name], Slot):
            findings.vary(key)
        if key in findings.variables:
            if not isinstance(slot := names.values.get(name), Slot):
                slot = names.values[name] = Slot(self.out, key)
            slot.put(self.stored(value, node))
        else:
            names.values[name] = value
        names.assigned_in.setdefault(name, []).append(self.out.blocks[-1])

    def assign(self, target: ast.expr, value: Value) -> None:
        """`target = value`."""
        match target:
            case ast.Name(name):
                self._bind_name(name, value, target)
            case ast.Attribute(owner, name):
                self.set_attribute(self.value(owner), self.attribute_name(name), value)
            case ast.Subscript(owner, key):
                self.set_item(self.value(owner), self.value(key), value)
            case ast.Tuple(parts) | ast.List(parts) if not isinstance(value, Stream):
                length = sequences.as_indexed(self.out, value).length
                if length != str(len(parts)):
                    self.out.hand_back_if(f"{length} != {len(parts)}")
                items = [self.item(value, literal(place)) for place in range(len(parts))]
                for part, item in zip(parts, items, strict=True):
                    self.assign(part, item)
            case _:
                raise Unsupported

    def _Assign(self, node: ast.Assign) -> None:
        value = self.value(node.value)
        for target in node.targets:
            self.assign(target, value)

    def _AnnAssign(self, node: ast.AnnAssign) -> None:
        if node.value:
            self.assign(node.target, self.value(node.value))

    def _AugAssign(self, node: ast.AugAssign) -> None:
        def updated(old: Any) -> Value:
            old, other = self.defined(old), self.value(node.value)
            if getattr(old, "cls", None) is not list and not sequences.lists_in(old):
                return self.operate(node, old, other)
            sequences.check_can_change(old)
            if not isinstance(node.op, ast.Add):
                raise Unsupported
            sequences.extend(self.out, old, other)
            return old  # type: ignore[no-any-return]

        match node.target:
            case ast.Attribute(value, attr):
                owner, name = self.value(value), self.attribute_name(attr)
                self.set_attribute(owner, name, updated(self.attribute(owner, name)))
            case ast.Subscript(value, index):
                owner, key = self.value(value), self.value(index)
                self.set_item(owner, key, updated(self.item(owner, key)))
            case target:
                self.assign(target, updated(self.value(target)))

    def _Expr(self, node: ast.Expr) -> None:
        if not isinstance(node.value, ast.Constant):
            self.value(node.value)

    def _Pass(self, node: ast.Pass) -> None:
        pass

    def _Raise(self, node: ast.Raise) -> None:
        raise self.out.hand_back()

    def _Assert(self, node: ast.Assert) -> None:
        if __debug__:
            self.out.hand_back_if(negation(self.condition(node.test)).code)

    def _FunctionDef(self, node: ast.FunctionDef) -> None:
        self._bind_name(node.name, self.closure(node), node)

    def _If(self, node: ast.If) -> None:
        flag = self.condition(node.test).code
        if flag in ("True", "False"):
            self._suite(node.body if flag == "True" else node.orelse)
            return
        with self.out.block(f"if {flag}") as yes:
            self._suite(node.body)
        if node.orelse:
            with self.out.block("else") as no:
                self._suite(node.orelse)
            if not (yes.reaches_end or no.reaches_end):
                raise Unreachable

    @contextmanager
    def _loop(self, node: ast.For | ast.While) -> Iterator[Block]:
        """What `break` leaves."""
        loops = self.calls[-1].loops
        with self.out.escape() as whole_loop:
            loops.append(whole_loop)
            try:
                yield whole_loop
            finally:
                loops.pop()
            self._suite(node.orelse)

    def _For(self, node: ast.For) -> None:
        source = self.value(node.iter)
        with self._loop(node), suppress(sequences.Empty), sequences.each(self.out, source) as item:
            self.assign(node.target, item)
            self._suite(node.body)

    def _While(self, node: ast.While) -> None:
        rounds = self.out.let("0")
        with self._loop(node), self.out.block("while True"):
            self.out.line(f"{rounds} += 1")
            self.out.hand_back_if(f"{rounds} > {_MOST_ROUNDS}")
            self.out.line(f"if not {self.condition(node.test).code}: break")
            self._suite(node.body)

    def _Break(self, node: ast.Break) -> None:
        raise self.out.leave(self.calls[-1].loops[-1])

    def _Continue(self, node: ast.Continue) -> None:
        self.out.line("continue")
        raise Unreachable


_RETURN_NONE = ast.Return(None, lineno=0, col_offset=0)


def _own_nodes(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes of a function, without those of the functions and comprehensions inside it."""
    for child in ast.iter_child_nodes(node):
        yield child
        if not isinstance(child, Definition | ast.GeneratorExp | ast.ListComp):
            yield from _own_nodes(child)


@lru_cache(maxsize=2048)
def _locals(definition: Definition) -> set[str]:
    names = set(_signature(definition).parameters)
    for node in _own_nodes(definition):
        if isinstance(node, ast.Yield | ast.YieldFrom | ast.Global | ast.Nonlocal):
            raise Unsupported(f"has a `{type(node).__name__.lower()}` in it")
        if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.FunctionDef):
            names.add(node.name)
    return names


@lru_cache(maxsize=2048)
def _returns_early(definition: Definition) -> bool:
    last = definition.body[-1] if isinstance(definition, ast.FunctionDef) else None
    return any(isinstance(node, ast.Return) and node is not last for node in _own_nodes(definition))


@lru_cache(maxsize=2048)
def _signature(definition: Definition) -> Signature:
    """Its parameters. A default is its key in `__defaults__` or `__kwdefaults__`."""
    given = definition.args
    if given.kwarg:
        raise Unsupported("takes `**` arguments")
    ordered = [(each, Parameter.POSITIONAL_ONLY) for each in given.posonlyargs]
    ordered += [(each, Parameter.POSITIONAL_OR_KEYWORD) for each in given.args]  # type: ignore[misc]
    found = [
        Parameter(each.arg, kind, default=place if place >= 0 else Parameter.empty)
        for place, (each, kind) in enumerate(ordered, start=len(given.defaults) - len(ordered))
    ]
    found += [Parameter(given.vararg.arg, Parameter.VAR_POSITIONAL)] if given.vararg else []
    found += [
        Parameter(
            each.arg, Parameter.KEYWORD_ONLY, default=each.arg if default else Parameter.empty
        )
        for each, default in zip(given.kwonlyargs, given.kw_defaults, strict=True)
    ]
    return Signature(found)

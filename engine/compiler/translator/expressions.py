"""Python's expressions."""

import ast
import builtins
import inspect
from collections.abc import Callable, Hashable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import partial
from types import FunctionType, MethodType
from typing import Any

from . import arithmetic, sequences
from .arithmetic import negation, truth
from .objects import Objects
from .outside import Reading
from .source import Definition
from .values import (
    Indexed,
    Missing,
    ObjectReference,
    Record,
    Routine,
    Scalar,
    Stream,
    Unreachable,
    Unsupported,
    Value,
    literal,
)
from .writer import Block, Slot

_FUNCTIONS = arithmetic.FUNCTIONS | sequences.FUNCTIONS
_UNARY = {ast.USub: "-{}", ast.UAdd: "+{}"}


@dataclass
class Names:
    """The variables of one call of a function, or of one comprehension."""

    function: FunctionType  # whose globals and closure are in sight
    key: tuple[Hashable, ...]  # the calls that led here
    local: set[str]
    outer: "Names | None" = None
    is_users: bool = True
    first: Value | None = None  # what `super()` is bound to
    values: dict[str, Value | Slot] = field(default_factory=dict)
    assigned_in: dict[str, list[Block]] = field(default_factory=dict)


class Expressions(Objects):
    """Translates expressions. Each method `_Name` takes that node of the syntax tree."""

    names: Names
    assign: Callable[[ast.expr, Value], None]
    closure: Callable[[Definition], Routine]

    def visit(self, node: ast.expr | ast.stmt) -> Any:
        """Translate a node, and keep track of the place in the user's code."""
        before = self.out.place
        if self.names.is_users:
            self.out.place = self.names.function.__code__.co_filename, node.lineno, node
        try:
            if (method := getattr(self, f"_{type(node).__name__}", None)) is None:
                raise Unsupported
            return method(node)
        except Unsupported as error:
            error.place = error.place or self.out.place
            raise
        finally:
            self.out.place = before

    def value(self, node: ast.expr) -> Value:
        """An expression's value."""
        return self.defined(self.visit(node))

    def defined(self, value: Value) -> Value:
        """A value, once it is sure to exist."""
        is_doubtful = isinstance(value, Scalar) and Missing in value.kinds
        return self.out.present(value) if is_doubtful else value  # type: ignore[arg-type]

    def stored(self, value: Value, node: ast.AST) -> Value:
        """A value in a form that a variable can hold."""
        if isinstance(value, Indexed) and value.cls is list:
            return sequences.new_list(self.out, (self.names.key, node, "stored"), value)
        return value

    def condition(self, node: ast.expr) -> Scalar:
        """Whether an expression is true."""
        if not isinstance(node, ast.BoolOp):
            return truth(self.value(node))
        steps = [partial(self.condition, each) for each in node.values]
        return truth(self._in_turn(steps, stop_if=isinstance(node.op, ast.Or)))

    def _in_turn(self, steps: Sequence[Callable[[], Any]], stop_if: bool) -> Value:
        """The first value whose truth is `stop_if`, or else the last: `or` and `and`."""
        first: Value = steps[0]()
        if len(steps) == 1:
            return first
        stops = truth(first) if stop_if else negation(truth(first))
        return self._choose(stops, lambda: first, lambda: self._in_turn(steps[1:], stop_if))

    def _choose(self, flag: Scalar, yes: Callable[[], Value], no: Callable[[], Value]) -> Value:
        if flag.code in ("True", "False"):
            return yes() if flag.code == "True" else no()
        chosen = Slot(self.out)
        with self.out.block(f"if {flag.code}"):
            chosen.put(yes())
        with self.out.block("else"):
            chosen.put(no())
        return chosen.get()

    def _BoolOp(self, node: ast.BoolOp) -> Value:
        steps = [partial(self.value, each) for each in node.values]
        return self._in_turn(steps, stop_if=isinstance(node.op, ast.Or))

    def _IfExp(self, node: ast.IfExp) -> Value:
        yes, no = (
            lambda side=side: self.stored(self.value(side), side)
            for side in (node.body, node.orelse)
        )
        return self._choose(self.condition(node.test), yes, no)

    def _Constant(self, node: ast.Constant) -> Value:
        return literal(node.value)

    def _Name(self, node: ast.Name) -> Value:
        name, names = node.id, self.names
        while name not in names.local and names.outer:
            names = names.outer
        if name in names.local:
            return self._variable(names, name)
        function = names.function
        if name in function.__code__.co_freevars:
            cell = (function.__closure__ or ())[function.__code__.co_freevars.index(name)]
            return self.observe(Reading(f"{self.constant(cell)}.cell_contents"))
        module, key = self.constant(function.__globals__), self.constant(name)
        if name in function.__globals__ or not hasattr(builtins, name):
            return self.observe(Reading(f"{module}[{key}]"))
        self.guard(Reading(f"{key} in {module}"))
        return ObjectReference(self.constant(getattr(builtins, name)), getattr(builtins, name))

    def _variable(self, names: Names, name: str) -> Value:
        if name not in names.values:
            raise Unsupported("may be used before it has a value")
        value = names.values[name]
        is_set = any(block in self.out.blocks for block in names.assigned_in[name])
        if isinstance(value, Slot):
            return value.get(may_be_missing=not is_set)
        if not is_set:
            self.out.findings.vary((names.key, name))
        return value

    def attribute_name(self, name: str) -> str:
        """The name as Python has it, which puts the class before `__private`."""
        if not name.startswith("__") or name.endswith("__"):
            return name
        names = self.names.function.__code__.co_names
        return next((full for full in names if full.endswith(name)), name)

    def _Attribute(self, node: ast.Attribute) -> Value:
        name, owner = self.attribute_name(node.attr), node.value
        if not isinstance(owner, ast.Call) or getattr(owner.func, "id", "") != "super":
            return self.attribute(self.value(owner), name)
        cell = ast.copy_location(ast.Name("__class__"), owner)
        cls, *given = [self.value(each) for each in owner.args or [cell]]
        instance = given[0] if given else self.names.first
        if instance is None or not isinstance(getattr(cls, "sample", None), type):
            raise Unsupported
        return self.attribute(instance, name, after=cls.sample)  # type: ignore[union-attr]

    def _Subscript(self, node: ast.Subscript) -> Value:
        return self.item(self.value(node.value), self.value(node.slice))

    def _BinOp(self, node: ast.BinOp) -> Value:
        return self.operate(node, self.value(node.left), self.value(node.right))

    def operate(self, node: ast.BinOp | ast.AugAssign, left: Value, right: Value) -> Value:
        """`left + right` and the like."""
        if isinstance(left, Record | Indexed) or sequences.lists_in(left):
            return sequences.join(self.out, (self.names.key, node), type(node.op), left, right)
        return arithmetic.binary(self.out, type(node.op), left, right)

    def _UnaryOp(self, node: ast.UnaryOp) -> Value:
        if isinstance(node.op, ast.Not):
            return arithmetic.settled(self.out, negation(self.condition(node.operand)))
        if type(node.op) not in _UNARY:
            raise Unsupported
        return arithmetic.unary(self.out, _UNARY[type(node.op)], self.value(node.operand))

    def _Compare(self, node: ast.Compare) -> Value:
        sides = [self.value(node.left)]

        def step(operator: ast.cmpop, right: ast.expr) -> Scalar:
            if not isinstance(operator, ast.In | ast.NotIn):
                sides.append(self.value(right))
                return arithmetic.compare(self.out, type(operator), *sides[-2:])
            written_out = isinstance(right, ast.Set | ast.List)
            sides.append(Record(self._values(right.elts)) if written_out else self.value(right))  # type: ignore[attr-defined]
            found = self.contains(sides[-1], sides[-2])
            return found if isinstance(operator, ast.In) else negation(found)

        steps = [partial(step, *pair) for pair in zip(node.ops, node.comparators, strict=True)]
        return self._in_turn(steps, stop_if=False)

    def _values(self, nodes: list[ast.expr]) -> tuple[Value, ...]:
        values: list[Value] = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                values.append(self.value(node))
            elif isinstance(spread := self.value(node.value), Record):
                values += spread.items
            else:
                raise Unsupported
        return tuple(values)

    def _Tuple(self, node: ast.Tuple) -> Value:
        return Record(self._values(node.elts))

    def _List(self, node: ast.List) -> Value:
        items = self._values(node.elts)
        if any(isinstance(item, Record) for item in items):
            return Record(items, list)  # a table to read, which cannot be changed
        return sequences.new_list(self.out, (self.names.key, node), Record(items))

    def _ListComp(self, node: ast.ListComp) -> Value:
        return sequences.new_list(self.out, (self.names.key, node), self._GeneratorExp(node))

    def _GeneratorExp(self, node: ast.GeneratorExp | ast.ListComp) -> Stream:
        outer, source = self.names, self.value(node.generators[0].iter)
        targets = (part for loop in node.generators for part in ast.walk(loop.target))
        local = {part.id for part in targets if isinstance(part, ast.Name)}

        @contextmanager
        def each() -> Iterator[Value]:
            inner = Names(outer.function, (*outer.key, node), local, outer, outer.is_users)
            entered = False
            with ExitStack() as loops:
                with self.within(inner):
                    for place, loop in enumerate(node.generators):
                        items = self.value(loop.iter) if place else source
                        self.assign(
                            loop.target, loops.enter_context(sequences.each(self.out, items))
                        )
                        for wanted in loop.ifs:
                            flag = self.condition(wanted).code
                            loops.enter_context(self.out.block(f"if {flag}"))
                            if flag == "False":
                                raise Unreachable
                    item, entered = self.value(node.elt), True
                yield item
            if not entered:
                raise sequences.Empty

        return Stream(each)

    @contextmanager
    def within(self, names: Names) -> Iterator[None]:
        """Look names up in another function."""
        before, self.names = self.names, names
        try:
            yield
        finally:
            self.names = before

    def _Lambda(self, node: ast.Lambda) -> Value:
        return self.closure(node)

    def _Call(self, node: ast.Call) -> Value:
        called = self.routine(self.value(node.func))
        arguments = self._values(node.args)
        if any(keyword.arg is None for keyword in node.keywords):
            raise Unsupported
        named = {str(keyword.arg): self.value(keyword.value) for keyword in node.keywords}
        if called.is_built_in and "key" in named:
            named["key"] = self.routine(named["key"])
        self.out.key = (*self.names.key, node)
        try:
            inspect.signature(called.call).bind(*arguments, **named)
        except TypeError:
            raise Unsupported from None
        return called.call(*arguments, **named)

    def routine(self, value: Value) -> Routine:
        """What calling a value does."""
        if isinstance(value, Routine):
            return value
        if not isinstance(value, ObjectReference):
            raise Unsupported
        sample = value.sample
        if isinstance(sample, FunctionType):
            return Routine(partial(self.inline, sample))
        if isinstance(sample, MethodType):
            return self.unbind(value)
        if isinstance(sample, type) and tuple in sample.__bases__ and hasattr(sample, "_fields"):
            return Routine(partial(_named_tuple, sample))
        if sample is getattr or sample is hasattr:
            return Routine(self.get_attribute if sample is getattr else self.has_attribute)
        if isinstance(sample, Hashable) and sample in _FUNCTIONS:
            return Routine(partial(_FUNCTIONS[sample], self.out), is_built_in=True)
        is_numpy = type(sample).__module__ == "numpy"
        raise Unsupported("is NumPy's. Those in `math` compile") if is_numpy else Unsupported


def _named_tuple(cls: Any, /, *arguments: Value, **named: Value) -> Record:
    try:
        items = cls(*arguments, **named)
    except TypeError:
        raise Unsupported from None
    return Record(tuple(x if isinstance(x, Value) else literal(x) for x in items), cls)

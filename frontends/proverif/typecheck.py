"""Resolves names and checks types, once for each definition, before anything is expanded."""

from __future__ import annotations

from collections.abc import Callable

from ..core import Place, Remark, Symbol
from ..limits import MAX_NATURAL, enforce
from ..scope import Scope, check_distinct, check_nil, rebinding, recursion_error
from ..signature import Signature
from ..syntax import Node
from .entities import Function, Local, Type

COMPARISONS = ("less", "at_most", "greater", "at_least")
BUILTIN_TYPES = ("bitstring", "bool", "nat", "channel", "time", "sid")
BUILTIN_FUNCTIONS = {
    "true": Function([], "bool", "true"),
    "false": Function([], "bool", "false"),
    "is_nat": Function(["nat"], "bool", "is_nat"),
}


class Checker:
    """Records in `resolved` what each occurrence of a name stands for."""

    def __init__(self, signature: Signature, warnings: list[Remark]) -> None:
        self.types: Scope[None] = Scope("type")
        self.names: Scope[Function | Local] = Scope()
        self.events: Scope[Function] = Scope("event")
        self.tables: Scope[Function] = Scope("table")
        self.processes: Scope[Function] = Scope("process")
        self.resolved: dict[Node, Function | Local] = {}
        self.defining: str | None = None
        self.has_predicates = False
        self._signature = signature
        self._warnings = warnings
        for text in BUILTIN_TYPES:
            self.types.declare(Node("NAME", Place("", 0, 0), [], text), None)
        for text, function in BUILTIN_FUNCTIONS.items():
            self.names.declare(Node("NAME", Place("", 0, 0), [], text), function)

    def type(self, node: Node) -> Type:
        if node.kind == "channel_type":
            return "channel"
        self.types.find(node)
        return node.text

    def bind_typed(self, groups: Node) -> list[Local]:
        """Binds `x, y: T, ...`. The caller releases the names."""
        bound = [
            Local(name, self.type(group.kids[1]), group.kind == "lax")
            for group in groups.kids
            for name in group.kids[0].kids
        ]
        check_distinct([local.binder for local in bound])
        for local in bound:
            self.names.bind(local.binder, local)
        return bound

    def expect(self, node: Node, expected: Type, role: str) -> None:
        agree(node, self.term(node), expected, role)

    def term(self, node: Node) -> Type:
        match node.kind, node.kids:
            case "NAME" | "apply", _:
                return self._application(node)
            case "INT", _:
                enforce(int(node.text), MAX_NATURAL, "this number", node.place)
                return "nat"
            case "fail" | "fresh", _:
                return None
            case "tuple", [parts]:
                types = [self.term(part) for part in parts.kids]
                return types[0] if len(types) == 1 else "bitstring"
            case "choice" | "equal" | "differ", [*_, left, right]:
                common = self.term(left)
                self.expect(right, common, "this side, to match the other,")
                return common if node.kind == "choice" else "bool"
            case "not" | "and" | "or", operands:
                for operand in operands:
                    self.expect(operand, "bool", "a condition")
                return "bool"
            case kind, operands if kind in ("plus", "minus", *COMPARISONS):
                if kind not in COMPARISONS:
                    split_offset(node)
                for operand in operands:
                    self.expect(operand, "nat", "an operand of arithmetic")
                return "bool" if kind in COMPARISONS else "nat"
        return self._control(node, self.term)

    def process(self, node: Node) -> Type:
        """Returns None: a process takes the place of a term in the constructs that they share."""
        match node.kind, node.kids:
            case "nil", _:
                pass
            case "INT", _:
                check_nil(node)
            case "call", [name, *arguments, _]:
                self._call(self.processes, name, arguments[0].kids if arguments else [])
            case "par", _:
                for part in node.operands():
                    self.process(part)
            case "bang", [*_, body]:
                self.process(body)
            case "phase" | "sync", [number, *_, rest]:
                if int(number.text) == 0:
                    raise number.error(f"the number of a `{node.kind}` is at least 1")
                self.process(rest)
            case "in", [channel, pattern, _, rest]:
                self.expect(channel, "channel", "the channel")
                mark = self.names.mark()
                self._pattern(pattern, None)
                self.process(rest)
                self.names.release(mark)
            case "out", [channel, message, rest]:
                self.expect(channel, "channel", "the channel")
                self.term(message)
                self.process(rest)
            case _:
                self._control(node, self.process)
        return None

    def _control(self, node: Node, check: Callable[[Node], Type]) -> Type:
        """The constructs that processes and terms share; `check` is for what follows them."""
        mark = self.names.mark()
        match node.kind, node.kids:
            case "new", [name, *_, type_name, _]:
                self.names.bind(name, Local(name, self.type(type_name)))
            case "if", [condition, _, _]:
                self.expect(condition, "bool", "a condition")
            case "let" | "assign", [pattern, value, _]:
                self._pattern(pattern, self.term(value), inferred=True)
            case "insert" | "event", [name, arguments, *_]:
                self._call(self.tables if node.kind == "insert" else self.events, name, arguments.kids)
            case "get", [name, patterns, condition, _, _]:
                self._data_pattern(self.tables, name, patterns.kids)
                if condition.kind != "nil":
                    self.expect(condition, "bool", "a condition")
            case "filter", _:
                raise node.error("`let ... suchthat`, which needs predicates, is not supported")
            case _:
                raise node.error("this cannot be used inside `attacker(...)`")
        then, otherwise = branches(node)
        result = check(then) if then else None
        self.names.release(mark)
        if otherwise is None:
            return result
        other = check(otherwise)
        agree(otherwise, other, result, "this branch, to match the other,")
        return result or other

    def _application(self, node: Node) -> Type:
        name, arguments = node.head()
        if name.text not in self.names and name.text != self.defining and self.has_predicates:
            raise name.error(f"`{name.text}` is not declared, or is a predicate, which is not supported")
        if name.text in self.names and isinstance(local := self.names.find(name), Local):
            if node.kind == "apply":
                raise name.error(f"`{name.text}` is a variable{self.names.origin(name)}, not a function")
            self.resolved[name] = local
            return local.type
        return self._call(self.names, name, arguments).result

    def _function(self, scope: Scope[Function] | Scope[Function | Local], name: Node, arity: int) -> Function:
        if name.text == self.defining and name.text not in scope:
            raise recursion_error(name)
        function = self.resolved[name] = scope.find(name)
        if isinstance(function, Local):
            raise name.error(f"`{name.text}` is a variable{scope.origin(name)}, not a function")
        scope.check_arity(name, len(function.parameters), arity)
        return function

    def _call(
        self, scope: Scope[Function] | Scope[Function | Local], name: Node, args: list[Node]
    ) -> Function:
        function = self._function(scope, name, len(args))
        for index, (arg, expected) in enumerate(zip(args, function.parameters, strict=True), 1):
            self.expect(arg, expected, f"argument {index} of `{name.text}`")
        return function

    def _pattern(self, node: Node, expected: Type, inferred: bool = False) -> None:
        """Binds the pattern's variables, left to right. Unless `inferred`, a variable must state its type."""
        found: Type = "nat"
        match node.kind, node.kids:
            case "variable", [name, *stated]:
                if not stated and not inferred and name.kind == "NAME":
                    raise name.error(
                        f"the variable `{name.text}` needs a type here, as in `{name.text}: bitstring`"
                    )
                found = self.type(stated[0]) if stated else expected
                self.names.bind(name, Local(name, found))
            case "equals", [value]:
                found = self.term(value)
            case "tuple", [parts] if len(parts.kids) == 1:
                self._pattern(parts.kids[0], expected, inferred)
                return
            case "tuple", [parts]:
                for part in parts.kids:
                    self._component(part, None, inferred=False)
                found = "bitstring"
            case "apply", [name, parts]:
                found = self._data_pattern(self.names, name, parts.kids)
            case "INT", _:
                self.term(node)
            case "plus", _:
                self._pattern(split_offset(node)[0], "nat", inferred=True)
            case _:
                raise node.error("`choice` in a pattern is not supported")
        agree(node, found, expected, "this pattern")

    def _data_pattern(
        self, scope: Scope[Function] | Scope[Function | Local], name: Node, parts: list[Node]
    ) -> Type:
        function = self._function(scope, name, len(parts))
        definition = function.definition
        is_data = isinstance(definition, Symbol) and definition in self._signature.projections
        if not is_data and definition != "identity":
            raise name.error(
                f"`{name.text}` is not declared `[data]`{scope.origin(name)}, so it cannot be matched"
            )
        for part, expected in zip(parts, function.parameters, strict=True):
            self._component(part, expected, inferred=True)
        return function.result

    def _component(self, node: Node, expected: Type, inferred: bool) -> None:
        if node.kind == "variable" and len(node.kids) == 1 and node.kids[0].kind == "NAME":
            name = node.kids[0]
            if name.text in self.names:
                self._warnings.append(Remark(name.place, rebinding(name)))
        self._pattern(node, expected, inferred)


def agree(node: Node, found: Type, expected: Type, role: str) -> None:
    if found and expected and found != expected:
        raise node.error(f"{role} must have type `{expected}` but has type `{found}`")


def branches(node: Node) -> tuple[Node | None, Node | None]:
    """What follows a construct that processes and terms share, and its `else` if it can have one."""
    if node.kind == "if":
        return node.kids[1], node.kids[2]
    last = node.kids[-1]
    if last.kind != "branches":
        return last, None
    return (last.kids[0], last.kids[1]) if last.kids else (None, None)


def split_offset(node: Node) -> tuple[Node, int]:
    """`M` and `n` from `M + n`, `n + M` or `M - n`."""
    left, right = node.kids
    if node.kind == "plus" and right.kind != "INT":
        left, right = right, left
    if right.kind != "INT":
        raise node.error("only a literal number can be added or subtracted")
    enforce(int(right.text), MAX_NATURAL, "this number", right.place)
    return left, int(right.text)

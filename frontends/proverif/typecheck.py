"""Resolves names and checks types, once for each definition, before anything is expanded."""

from __future__ import annotations

from collections.abc import Callable

from ...base.places import Place
from ...calculus.core import Remark, Symbol
from ..limits import MAX_NATURAL, enforce
from ..scope import Scope, check_distinct, check_nil, rebinding, recursion_error
from ..signature import Signature
from ..syntax import Node
from .entities import Function, Local, Macro, Type, display

COMPARISONS = ("less", "at_most", "greater", "at_least")
BUILTIN_TYPES = ("bitstring", "bool", "nat", "channel", "time", "sid")
BUILTIN_FUNCTIONS = {
    "true": Function([], "bool", "true"),
    "false": Function([], "bool", "false"),
    "is_nat": Function(["nat"], "bool", "is_nat"),
}


class Checker:
    """Records in `resolved` what each occurrence of a name stands for, and in `type_of` the types of terms,
    patterns and binders. `created` has the type of each name that a `new` makes.
    """

    def __init__(self, signature: Signature, warnings: list[Remark], respects_types: bool) -> None:
        self._respects_types = respects_types
        self.types: Scope[None] = Scope("type")
        self.names: Scope[Function | Local] = Scope()
        self.events: Scope[Function] = Scope("event")
        self.tables: Scope[Function] = Scope("table")
        self.processes: Scope[Function] = Scope("process")
        self.resolved: dict[Node, Function | Local] = {}
        self.type_of: dict[Node, Type] = {}
        self.created: dict[str, Type] = {}
        self.defining: str | None = None
        self.has_predicates = False
        self._phase = 0
        self._earliest: Node | None = None
        self._earliest_in: dict[Node, Node | None] = {}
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

    def check_may_create(self, name: Node, result: Type) -> None:
        if self._respects_types and result == "nat":
            raise name.error("with `set ignoreTypes = false`, no name or constructor has the type `nat`")

    def bind_typed(self, groups: Node) -> list[Local]:
        """Binds `x, y: T, ...`. The caller releases the names."""
        bound = [
            Local(name, self.type(group.kids[1]), group.kind == "lax")
            for group in groups.kids
            for name in group.kids[0].kids
        ]
        check_distinct([local.binder for local in bound])
        self._bind(bound)
        return bound

    def expect(self, node: Node, expected: Type, role: str) -> None:
        agree(node, self.term(node), expected, role)

    def event(self, name: Node, args: list[Node]) -> None:
        self._call(self.events, name, args)

    def term(self, node: Node) -> Type:
        found = self.type_of[node] = self._term(node)
        return found

    def _term(self, node: Node) -> Type:
        match node.kind, node.kids:
            case "NAME" | "apply", _:
                return self._application(node)
            case "INT", _:
                enforce(int(node.text), MAX_NATURAL, "this number", node.place)
                return "nat"
            case "fail", _:
                return None
            case "fresh", [name]:
                return self.created.get(name.text)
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

    def process_macro(self, body: Node) -> Type:
        """Notes the body's earliest phase, which decides where it may be called."""
        self._earliest = None
        self.process(body)
        self._earliest_in[body] = self._earliest
        return None

    def process(self, node: Node) -> Type:
        """Returns None: a process takes the place of a term in the constructs that they share."""
        match node.kind, node.kids:
            case "nil", _:
                pass
            case "INT", _:
                check_nil(node)
            case "call", [name, *arguments, _]:
                macro = self._call(self.processes, name, arguments[0].kids if arguments else []).definition
                assert isinstance(macro, Macro)
                if earliest := self._earliest_in[macro.body]:
                    self._reach_phase(earliest, name, f"`{display(name)}` has `phase {earliest.text}`, which")
            case "par", _:
                for part in node.operands():
                    self.process(part)
            case "bang", [*_, body]:
                self.process(body)
            case "phase" | "sync", [number, *_, rest]:
                if int(number.text) == 0:
                    raise number.error(f"the number of a `{node.kind}` is at least 1")
                outer = self._phase
                if node.kind == "phase":
                    self._reach_phase(number, node, f"`phase {number.text}`")
                    self._phase = int(number.text)
                self.process(rest)
                self._phase = outer
            case "in", [channel, pattern, _, rest]:
                self.expect(channel, "channel", "the channel")
                mark = self.names.mark()
                self._bind(self._pattern(pattern, None))
                self.process(rest)
                self.names.release(mark)
            case "out", [channel, message, rest]:
                self.expect(channel, "channel", "the channel")
                self.term(message)
                self.process(rest)
            case _:
                self._control(node, self.process)
        return None

    def _reach_phase(self, number: Node, at: Node, subject: str) -> None:
        if int(number.text) <= self._phase:
            raise at.error(f"{subject} comes after `phase {self._phase}`, but phases must increase")
        if self._earliest is None or int(number.text) < int(self._earliest.text):
            self._earliest = number

    def _bind(self, bound: list[Local]) -> None:
        for local in bound:
            self.names.bind(local.binder, local)
            self.type_of[local.binder] = local.type

    def _control(self, node: Node, check: Callable[[Node], Type]) -> Type:
        """The constructs that processes and terms share; `check` is for what follows them."""
        mark = self.names.mark()
        match node.kind, node.kids:
            case "new", [name, *_, type_name, _]:
                self._bind([Local(name, self.type(type_name))])
                self.created[name.text] = self.type_of[name]
                self.check_may_create(name, self.type_of[name])
            case "if", [condition, _, _]:
                self.expect(condition, "bool", "a condition")
            case "let" | "assign", [pattern, value, _]:
                self._bind(self._pattern(pattern, self.term(value), inferred=True))
            case "insert" | "event", [name, arguments, *_]:
                self._call(self.tables if node.kind == "insert" else self.events, name, arguments.kids)
            case "get", [name, patterns, condition, _, _]:
                table = self._data_function(self.tables, name, len(patterns.kids))
                self._bind(self._components(patterns.kids, table.parameters, inferred=True))
                if condition.kind != "nil":
                    self.expect(condition, "bool", "a condition")
            case "filter", _:
                raise node.error("`let ... suchthat`, which needs predicates, is not supported")
            case _:
                raise node.error("this cannot be used inside a term of a query or a restriction")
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

    def _pattern(self, node: Node, expected: Type, inferred: bool = False) -> list[Local]:
        """Gives the pattern's variables, still unbound: all of it is read in the scope before it.

        Unless `inferred`, a variable must state its type.
        """
        found: Type = "nat"
        bound: list[Local] = []
        match node.kind, node.kids:
            case "variable", [name, *stated]:
                if not stated and not inferred and name.kind == "NAME":
                    raise name.error(
                        f"the variable `{name.text}` needs a type here, as in `{name.text}: bitstring`"
                    )
                found = self.type(stated[0]) if stated else expected
                bound = [Local(name, found)]
            case "equals", [value]:
                found = self.term(value)
            case "tuple", [parts] if len(parts.kids) == 1:
                bound = self._pattern(parts.kids[0], expected, inferred)
                found = self.type_of[parts.kids[0]]
            case "tuple", [parts]:
                bound = self._components(parts.kids, [None] * len(parts.kids), inferred=False)
                found = "bitstring"
            case "apply", [name, parts]:
                function = self._data_function(self.names, name, len(parts.kids))
                bound = self._components(parts.kids, function.parameters, inferred=True)
                found = function.result
            case "INT", _:
                self.term(node)
            case "plus", _:
                bound = self._pattern(split_offset(node)[0], "nat", inferred=True)
            case _, [_, left, right, *stated]:
                if inner := leaves(left, "choice", whole=True) + leaves(right, "choice", whole=True):
                    raise inner[0].error("`choice` in a pattern cannot be inside another")
                common = self.type(stated[0]) if stated else expected
                bound = self._components([left, right], [common, common], inferred or bool(stated))
                found = self.type_of[left] or self.type_of[right]
                agree(right, self.type_of[right], found, "this side, to match the other,")
        agree(node, found, expected, "this pattern")
        self.type_of[node] = found
        return bound

    def _data_function(
        self, scope: Scope[Function] | Scope[Function | Local], name: Node, arity: int
    ) -> Function:
        function = self._function(scope, name, arity)
        definition = function.definition
        is_data = isinstance(definition, Symbol) and definition in self._signature.projections
        if not is_data and definition != "identity":
            raise name.error(
                f"`{name.text}` is not declared `[data]`{scope.origin(name)}, so it cannot be matched"
            )
        return function

    def _components(self, parts: list[Node], types: list[Type], inferred: bool) -> list[Local]:
        bound: list[Local] = []
        seen: set[str] = set()
        for part, expected in zip(parts, types, strict=True):
            if part.kind == "variable" and part.kids[0].kind == "NAME":
                name = part.kids[0]
                if len(part.kids) == 1 and name.text in self.names:
                    self._warnings.append(Remark(name.place, rebinding(name)))
                elif name.text in seen:
                    text = f"this pattern binds `{display(name)}` twice, and does not compare the two"
                    self._warnings.append(Remark(name.place, text))
                seen.add(name.text)
            bound += self._pattern(part, expected, inferred)
        return bound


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


def leaves(pattern: Node, kind: str, whole: bool = False) -> list[Node]:
    """From left to right, the names that a pattern binds (`variable`), its terms (`equals`), or parts."""
    found, pending = [], [pattern]
    while pending:
        node = pending.pop()
        if node.kind == kind:
            found.append(node if whole else node.kids[0])
        elif node.kind not in ("variable", "equals"):
            pending += reversed(node.kids)
    return found

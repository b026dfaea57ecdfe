"""Compiles ProVerif's terms, conditions and patterns into core terms and silent steps.

`value` may return a term with destructors: whoever uses that term fails where it does. Every other way to
fail is a jump to `failed`. Such a jump must not skip an `insert` or a `get` in a later argument, operand or
part of a pattern, since ProVerif runs those whatever has failed before them.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

from ...calculus import core
from ...calculus.core import Expression, Symbol, Var
from ...calculus.graphs import symbols
from ..signature import Signature
from ..syntax import Node
from .boxes import Boxes
from .builtins import CHOICE, ON_THE_LEFT, VALUE_ON, Builtins
from .emitter import NIL, Agreement, Emitter, Exits
from .entities import Case, Function, Local, Macro, display
from .typecheck import COMPARISONS, Checker, branches, leaves, split_offset

PREFIXES = ("new", "assign", "insert", "event")
_BRANCHING = ("if", "get", "fail", "insert", "event")
_LONGEST_ENUMERATION = 16


class TermCompiler:
    """`events` has a symbol for each event that is to be recorded, by its name."""

    def __init__(self, signature: Signature, builtins: Builtins, boxes: Boxes, checker: Checker) -> None:
        self.signature = signature
        self.builtins = builtins
        self.boxes = boxes
        self.resolved = checker.resolved
        self.types = checker.type_of
        self.events: Mapping[str, Symbol] = {}
        self.out = Emitter(signature)
        # Macros are not recursive, so one value for each binder is enough.
        self.values: dict[Node, Expression] = {}
        self.replaced: dict[Symbol, Expression] = {}
        self.first_choice: Node | None = None
        self.chooses_in_pattern = False
        self.created_in_terms: set[str] = set()
        self.bound_in_terms: set[str] = set()
        self._effects: dict[Node, bool] = {}
        self._settled: dict[Node, Expression] = {}
        self._silent_context: str | None = None

    def plain(self, node: Node, may_choose: bool = False) -> Expression:
        """A term that is only functions and variables, as in a rule."""
        outer, self.out = self.out, Emitter(self.signature)
        term = self.value(node, [])
        if self.out.root is not NIL or not self.out.here or (CHOICE in symbols(term) and not may_choose):
            raise node.error("only functions, names and variables can be used in this term")
        self.out = outer
        return term

    def value(self, node: Node, failed: Exits) -> Expression:
        self.signature.budget.spend(node.place)
        if node in self._settled:
            return self._settled.pop(node)
        match node.kind, node.kids:
            case "NAME" | "apply", _:
                return self._application(node, failed)
            case "INT", _:
                return self.builtins.number(int(node.text), node.place)
            case "fail", _:
                self.out.jump(failed)
                return Var("unreachable")
            case "fresh", _:
                return self.values[node]
            case "tuple", [parts]:
                args = self.arguments(parts.kids, failed)
                if len(args) == 1:
                    return args[0]
                args = [self.boxed(arg, part) for arg, part in zip(args, parts.kids, strict=True)]
                return self.signature.apply(
                    self.signature.tuple_symbol(len(args), node.place), args, node.place
                )
            case "choice", [_, left, right]:
                self.first_choice = self.first_choice or node
                outer, self._silent_context = self._silent_context, "choice"
                sides = [self.deferred(left), self.deferred(right)]
                self._silent_context = outer
                return self.signature.apply(CHOICE, sides, node.place)
            case "plus" | "minus", _:
                base, offset = split_offset(node)
                offset = offset if node.kind == "plus" else -offset
                return self.builtins.add(self.value(base, failed), offset, node.place)
            case kind, _ if kind in PREFIXES:
                if kind == "new":
                    self.created_in_terms.add(node.kids[0].text)
                self.bound_in_terms.update(name.text for name in binders(node))
                self.prefix(node, failed)
                return self.value(node.kids[-1], failed)
            case "if" | "let" | "get", _:
                then, otherwise = branches(node)
                assert then and otherwise
                self.bound_in_terms.update(name.text for name in binders(node))
                no = failed if otherwise.kind == "fail" else []
                self.fork(node, no, failed)
                return (
                    self.value(then, failed)
                    if no is failed
                    else self._join(node, then, no, otherwise, failed)
                )
            case "and" | "or", [first, second]:
                # The result is the second operand as it stands, which need not be a boolean.
                no = []
                self._settle_operands(first, second)
                self.require(first, no, failed)
                if node.kind == "and":
                    return self._join(node, second, no, "false", failed)
                return self._join(node, "true", no, second, failed)
        return self._truth_value(node, failed)

    def boxed(self, term: Expression, node: Node) -> Expression:
        """The value of the node, or of the binder, as it is sent or put in a tuple."""
        return self.boxes.boxed(term, self.types[node], node.place)

    def opened(self, term: Expression, pattern: Node, no: Exits) -> Expression:
        """A message, or a part of a tuple, as the pattern is to get it."""
        if self.boxes.respected and self.types[pattern] is None:
            raise pattern.error("with `set ignoreTypes = false`, this pattern needs a type")
        return self.boxes.opened(self.out, term, self.types[pattern], no, pattern.place)

    def arguments(self, nodes: list[Node], failed: Exits) -> list[Expression]:
        """The values of terms that fail together, but only after the effects of all."""
        last = max([index for index, node in enumerate(nodes) if self._has_effects(node)], default=0)
        return [
            self.deferred(node) if index < last else self.value(node, failed)
            for index, node in enumerate(nodes)
        ]

    def deferred(self, node: Node) -> Expression:
        """A term that fails exactly if this one does. Evaluation goes on from here in either case."""
        failed: Exits = []
        term = self.value(node, failed)
        if not failed:
            return term
        outcome, done = Var("outcome"), Exits()
        self.out.let(outcome, self.builtins.wrap(term, node.place), failed)
        self.out.jump(done)
        self.out.here = failed
        self.out.let(outcome, self.builtins.constant("#failed", node.place, public=False), [])
        self.out.here += done
        return self.builtins.unwrap(outcome, node.place)

    def require(self, node: Node, no: Exits, failed: Exits) -> None:
        """Goes on if the condition is `true`, and jumps to `no` if it has any other value."""
        yes: Exits = []
        self._branch(node, yes, no, failed)
        self.out.here = yes

    def prefix(self, node: Node, failed: Exits) -> None:
        """A step without `else` that may precede a process or a term."""
        match node.kind, node.kids:
            case "new", [name, *_]:
                variable = self.values[name] = Var(display(name))
                self.out.step(core.New(variable, NIL))
            case "assign", [pattern, value, _]:
                self._assign(pattern, value, failed)
            case kind, [name, arguments, *_]:
                args = self._computed(arguments.kids, failed)
                if kind == "insert":
                    self.out.landmark("insert", "reached", node.place)
                    self.out.step(core.Insert(self.signature.apply(self._table(node), args, name.place), NIL))
                elif name.text in self.events:
                    self._check_may_step(node)
                    self.out.landmark("event", "reached", node.place)
                    self.out.step(
                        core.Event(self.signature.apply(self.events[name.text], args, name.place), NIL, NIL)
                    )

    def fork(self, node: Node, no: Exits, failed: Exits) -> None:
        """Goes on into the main branch of `if`, `let` or `get`, and jumps to `no` for its `else`."""
        match node.kind, node.kids:
            case "if", [condition, *_]:
                self.require(condition, no, failed)
            case "let", [pattern, value, _]:
                self._assign(pattern, value, no)
            case "get", [_, patterns, condition, *_]:
                table, row, unsuited = self._table(node), Var("row"), Exits()
                get = core.Get(row, NIL, NIL)
                self._settle_pattern(patterns)
                self.out.landmark("get", "reached", node.place)
                self.out.step(get, "body")
                no.append((get, "otherwise"))
                outer, self._silent_context = self._silent_context, "get"
                self._match_data(table, patterns, row, unsuited)
                self._share_chosen(patterns)
                if condition.kind != "nil":
                    self.require(condition, unsuited, unsuited)
                self._silent_context = outer
                suited, self.out.here = self.out.here, unsuited
                self.out.end(core.Reject())
                self.out.here = suited

    def match(self, pattern: Node, term: Expression, no: Exits) -> None:
        self._settle_pattern(pattern)
        self._match(pattern, term, no)
        self._share_chosen(pattern)

    def _share_chosen(self, pattern: Node) -> None:
        """What one side has bound under `choice` has that side's value on both."""
        choices = leaves(pattern, "choice", whole=True)
        if choices and self._silent_context == "choice":
            raise choices[0].error("`choice` in a pattern inside the terms of a `choice` is not supported")
        if choices and self.out.here:
            self.out.step(Agreement(Var("landmark"), NIL, "pattern", "succeeds", pattern.place))
        for choice in choices:
            for symbol, part in zip(VALUE_ON, choice.kids[1:3], strict=True):
                for name in leaves(part, "variable"):
                    self.values[name] = self.signature.apply(symbol, [self.values[name]], name.place)

    def _assign(self, pattern: Node, value: Node, no: Exits) -> None:
        self.match(pattern, self.deferred(value) if self._has_effects(pattern) else self.value(value, no), no)

    def _match(self, pattern: Node, term: Expression, no: Exits) -> None:
        match pattern.kind, pattern.kids:
            case "variable", [name, *_]:
                self.values[name] = self.out.evaluate(term, no, name.place, display(name))
            case "equals", [value]:
                self.out.test(term, self.value(value, no), no)
            case "INT", _:
                self.out.test(term, self.value(pattern, no), no)
            case "plus", _:
                base, offset = split_offset(pattern)
                self._match(base, self.builtins.add(term, -offset, pattern.place), no)
            case "choice", [_, left, right, *_]:
                self.first_choice, self.chooses_in_pattern = self.first_choice or pattern, True
                on_the_right: Exits = []
                self.out.test(ON_THE_LEFT, ON_THE_LEFT, on_the_right)
                self._match(left, term, no)
                matched, self.out.here = self.out.here, on_the_right
                self._match(right, term, no)
                self.out.here += matched
            case "tuple", [parts] if len(parts.kids) != 1:
                self._match_data(self.signature.tuple_symbol(len(parts.kids), pattern.place), parts, term, no)
            case "apply", [name, parts] if isinstance(symbol := self.definition(name), Symbol):
                self._match_data(symbol, parts, term, no)
            case _, [*_, parts]:
                # Parentheses, or a type converter.
                self._match(parts.kids[0], term, no)

    def bind_process_arguments(self, macro: Macro, args: list[Node], failed: Exits) -> tuple[Expression, ...]:
        if any(self._has_effects(arg) for arg in args[1:]):
            self._settle(args)
        return self._bind_arguments(macro, args, failed)

    def _bind_letfun_arguments(self, macro: Macro, args: list[Node], failed: Exits) -> None:
        """In ProVerif these are nested `let`s, so here a failure does skip the effects of later ones."""
        for parameter, arg in zip(macro.parameters, args, strict=True):
            if arg.text != parameter.binder.text or not self._variable(arg):
                # ProVerif also knows the parameter `x_1` as `x`.
                self.bound_in_terms |= {parameter.binder.text, re.sub(r"_\d+$", "", parameter.binder.text)}
        self._bind_arguments(macro, args, failed)

    def _bind_arguments(self, macro: Macro, args: list[Node], failed: Exits) -> tuple[Expression, ...]:
        """Arguments are evaluated before the body, and only one declared `or fail` may fail."""
        values = [
            self.deferred(arg) if parameter.lax else self._strict_argument(parameter, arg, failed)
            for parameter, arg in zip(macro.parameters, args, strict=True)
        ]
        for parameter, value in zip(macro.parameters, values, strict=True):
            self.values[parameter.binder] = value
        return tuple(values)

    def _strict_argument(self, parameter: Local, arg: Node, failed: Exits) -> Expression:
        value = self.value(arg, failed)
        if self.signature.may_fail(value) and (variable := self._variable(arg)):
            # ProVerif substitutes a variable unchecked, and then simplifies the body as if it could not fail.
            raise arg.error(
                f"passing `{display(variable.binder)}`, which may fail, for `{display(parameter.binder)}` "
                "is not supported; declare that parameter `or fail` too, or bind the value with `let` first"
            )
        return self.out.evaluate(value, failed, arg.place, display(parameter.binder))

    def _variable(self, node: Node) -> Local | None:
        """The variable that this term is, under any parentheses and type converters."""
        if node.kind == "tuple" and len(node.kids[0].kids) == 1:
            return self._variable(node.kids[0].kids[0])
        if node.kind not in ("NAME", "apply"):
            return None
        name, args = node.head()
        definition = self.definition(name)
        if isinstance(definition, Local):
            return definition
        return self._variable(args[0]) if definition == "identity" else None

    def branching_part(self, nodes: list[Node]) -> Node | None:
        """A part of these terms, or of a `letfun` in them, at which ProVerif makes several branches."""
        pending, seen = list(nodes), set()
        while pending:
            node = pending.pop()
            if node not in seen:
                seen.add(node)
                then, otherwise = branches(node) if node.kind == "let" else (None, None)
                if node.kind in _BRANCHING or (otherwise and otherwise.kind != "fail"):
                    return node
                pending += [*node.kids[:2], then] if then else self._parts(node)
        return None

    def _parts(self, node: Node) -> list[Node]:
        entity = self.resolved.get(node)
        macro = entity.definition if isinstance(entity, Function) else None
        return [macro.body] if isinstance(macro, Macro) else node.kids

    def _has_effects(self, node: Node) -> bool:
        """Whether a term or pattern has an `insert`, a `get` or a recorded event, also through a `letfun`."""
        if node not in self._effects:
            found = [self._has_effects(part) for part in self._parts(node)]
            is_recorded = node.kind == "event" and node.kids[0].text in self.events
            self._effects[node] = node.kind in ("insert", "get") or is_recorded or any(found)
        return self._effects[node]

    def _settle(self, nodes: list[Node]) -> None:
        """Evaluates these now, whatever fails. The next `value` of each only picks up its outcome."""
        for node in nodes:
            self._settled[node] = self.deferred(node)

    def _settle_operands(self, first: Node, second: Node) -> None:
        if self._has_effects(second):
            self._settle([first, second])

    def _settle_pattern(self, pattern: Node) -> None:
        if self._has_effects(pattern):
            self._settle(leaves(pattern, "equals"))

    def _computed(self, nodes: list[Node], failed: Exits) -> list[Expression]:
        values = self.arguments(nodes, failed)
        return [
            self.out.evaluate(value, failed, node.place) for value, node in zip(values, nodes, strict=True)
        ]

    def definition(self, name: Node) -> Local | Symbol | Macro | list[Case] | str:
        entity = self.resolved[name]
        return entity if isinstance(entity, Local) else entity.definition

    def _application(self, node: Node, failed: Exits) -> Expression:
        name, args = node.head()
        match definition := self.definition(name):
            case Local(binder):
                return self.values[binder]
            case Symbol() if definition in self.replaced:
                return self.replaced[definition]
            case Symbol():
                term = self.signature.apply(definition, self.arguments(args, failed), node.place)
                return self._extracted(term, node, failed) if definition.kind == "destructor" else term
            case Macro():
                self._bind_letfun_arguments(definition, args, failed)
                return self.value(definition.body, failed)
            case list():
                return self._extracted(self._first_case(node, definition, failed), node, failed)
            case "identity":
                return self.value(args[0], failed)
            case "true" | "false":
                return self.builtins.constant(name.text, node.place)
        return self._truth_value(node, failed)

    def _first_case(self, node: Node, cases: list[Case], failed: Exits) -> Expression:
        name, arguments = node.head()
        out, apply, place = self.out, self.signature.apply, node.place
        if all(len(case.strict) == len(arguments) for case in cases):
            args = self._computed(arguments, failed)
        else:
            args = [self.deferred(arg) for arg in arguments]
        result, done = Var(display(name)), Exits()
        for case in cases:
            self.signature.budget.spend(place, len(args))
            unmatched: Exits = []
            for index in case.failing:
                fails: Exits = []
                out.evaluate(args[index], fails, place)
                out.jump(unmatched)
                out.here = fails
            strict = [args[index] for index in case.strict]
            if case.guard:
                out.let(Var("applies"), apply(case.guard, strict, place), unmatched)
            if case.result:
                outcome = apply(case.result, strict + [args[index] for index in case.passed], place)
                out.let(result, outcome, failed if case.passed else unmatched)
            out.jump(done if case.result else failed)
            out.here = unmatched
        out.jump(failed)
        out.here = done
        return result

    def _truth_value(self, condition: Node, failed: Exits) -> Expression:
        no: Exits = []
        self.require(condition, no, failed)
        return self._join(condition, "true", no, "false", failed)

    def _join(
        self, node: Node, then: Node | str, no: Exits, otherwise: Node | str, failed: Exits
    ) -> Expression:
        """`then` from here and `otherwise` from `no` bind one variable, and share what follows."""
        result, done = Var("result"), Exits()
        for start, arm in ((self.out.here, then), (no, otherwise)):
            self.out.here = start
            term = (
                self.builtins.constant(arm, node.place) if isinstance(arm, str) else self.value(arm, failed)
            )
            self.out.let(result, term, failed)
            self.out.jump(done)
        self.out.here = done
        return result

    def _branch(self, node: Node, yes: Exits, no: Exits, failed: Exits) -> None:
        self.signature.budget.spend(node.place)
        out = self.out
        definition = self.definition(node.head()[0]) if node.kind in ("NAME", "apply") else None
        match node.kind, node.kids:
            case _ if node in self._settled:
                self._is_true(self.value(node, failed), node, yes, no, failed)
            case "tuple", [parts] if len(parts.kids) == 1:
                self._branch(parts.kids[0], yes, no, failed)
            case "not", [operand]:
                self._branch(operand, no, yes, failed)
            case "and" | "or", [first, second]:
                undecided: Exits = []
                self._settle_operands(first, second)
                if node.kind == "and":
                    self._branch(first, undecided, no, failed)
                else:
                    self._branch(first, yes, undecided, failed)
                out.here = undecided
                self._branch(second, yes, no, failed)
            case "equal" | "differ", operands:
                same, different = (yes, no) if node.kind == "equal" else (no, yes)
                self._compare(self.arguments(operands, failed), node, different, failed)
                out.jump(same)
            case kind, _ if kind in COMPARISONS:
                self._order(node, yes, no, failed)
            case _ if isinstance(definition, Macro):
                self._bind_letfun_arguments(definition, node.head()[1], failed)
                self._branch(definition.body, yes, no, failed)
            case _ if definition in ("true", "false"):
                out.jump(yes if definition == "true" else no)
            case _ if definition == "is_nat":
                (number,) = self._computed(node.head()[1], failed)
                self.builtins.require_at_least(
                    out, number, self.builtins.number(0, node.place), no, node.place
                )
                out.jump(yes)
            case _:
                self._is_true(self.value(node, failed), node, yes, no, failed)

    def _is_true(self, term: Expression, node: Node, yes: Exits, no: Exits, failed: Exits) -> None:
        self._compare([term, self.builtins.constant("true", node.place)], node, no, failed)
        self.out.jump(yes)

    def _compare(self, sides: list[Expression], node: Node, different: Exits, failed: Exits) -> None:
        # `If` treats failure as difference, so failure needs its own step only where the two lead apart.
        if different is not failed:
            may_fail = self.signature.may_fail
            sides = [
                self.out.evaluate(side, failed, node.place) if may_fail(side) else side for side in sides
            ]
        self.out.test(sides[0], sides[1], different)

    def _order(self, node: Node, yes: Exits, no: Exits, failed: Exits) -> None:
        """Fails unless both operands are natural numbers."""
        out, builtins, place = self.out, self.builtins, node.place
        operands = self.arguments(node.kids, failed)
        large, small = operands if node.kind in ("greater", "at_least") else reversed(operands)
        gap = int(node.kind in ("greater", "less"))
        top, bottom = builtins.literal(large), builtins.literal(small)
        if top is not None and bottom is None and no is failed and top <= _LONGEST_ENUMERATION:
            # Plain tests leave the model all its reductions.
            for candidate in range(top - gap + 1):
                other: Exits = []
                out.test(small, builtins.number(candidate, place), other)
                out.jump(yes)
                out.here = other
            out.jump(no)
        else:
            large, small = (out.evaluate(operand, failed, place) for operand in (large, small))
            builtins.require_in_order(out, large, builtins.add(small, gap, place), no, failed, place)
            out.jump(yes)

    def _match_data(self, symbol: Symbol, parts: Node, term: Expression, no: Exits) -> None:
        if not parts.kids:
            self.out.test(term, self.signature.apply(symbol, (), parts.place), no)
            return
        if len(parts.kids) > 1:
            term = self.out.evaluate(term, no, parts.place, "tuple")
        for part, projection in zip(parts.kids, self.signature.projections[symbol], strict=True):
            value: Expression = self.signature.apply(projection, [term], part.place)
            if symbol.public:
                value = (self.opened if symbol.kind == "tuple" else self._extracted)(value, part, no)
            self._match(part, value, no)

    def _extracted(self, term: Expression, node: Node, no: Exits) -> Expression:
        return self.boxes.extracted(self.out, term, self.types[node], no, node.place)

    def _check_may_step(self, node: Node) -> None:
        if self._silent_context:
            raise node.error(f"`{node.kind}` inside the terms of a `{self._silent_context}` is not supported")

    def _table(self, node: Node) -> Symbol:
        self._check_may_step(node)
        table = self.definition(node.kids[0])
        assert isinstance(table, Symbol)
        return table


def binders(node: Node) -> list[Node]:
    """The names that a step of a process or a term binds for what follows it."""
    if node.kind == "new":
        return node.kids[:1]
    position = {"let": 0, "assign": 0, "in": 1, "get": 1}.get(node.kind)
    return [] if position is None else leaves(node.kids[position], "variable")

"""Compiles `restriction` into a process that reads the events so far. `core.Event` says how it is run."""

from __future__ import annotations

from typing import NamedTuple

from ...base.errors import InputError
from ...base.places import Place
from ...calculus import core
from ...calculus.core import Expression, Process, Symbol, Var
from ...calculus.graphs import symbols, variables, walk
from ..limits import MAX_ALTERNATIVES, enforce
from ..rewriting import Rewriter
from ..syntax import Node
from .declarations import Declarations
from .emitter import NIL, Emitter, Exits
from .entities import display
from .goals import descendants, inlined
from .matching import match_term
from .sides import Projection
from .typecheck import COMPARISONS, agree

_Values = dict[Var, Expression]


class _Fact(NamedTuple):
    """An `event` has its row and perhaps a time. `equal`, `differ` and `at_least` have two terms."""

    kind: str
    terms: list[Expression]
    place: Place


class _Restriction(NamedTuple):
    """Wherever the premises hold, all the facts of one of the `alternatives` must."""

    premises: list[_Fact]
    alternatives: list[list[_Fact]]


class Restrictions:
    """`events` has a symbol for each event that they mention, by its name. No other is recorded."""

    def __init__(self, declarations: Declarations, nodes: list[Node], are_ordered: bool) -> None:
        self._signature, self._builtins = declarations.signature, declarations.builtins
        self._checker = declarations.checker
        self._terms = declarations.compiler()
        self._all: list[_Restriction] = []
        self._stamp: Symbol | None = None
        self.events: dict[str, Symbol] = {}
        for node in nodes:
            *typed, goals, options = node.kids
            chosen = {option.kids[0].text for option in options.kids}
            mark = self._checker.names.mark()
            for local in self._checker.bind_typed(typed[0]) if typed else []:
                self._terms.values[local.binder] = Var(display(local.binder))
            for goal in goals.kids:
                goal = inlined(goal, self._signature.budget)
                if "noOrderOnConcl" in chosen or not (are_ordered or "conclBeforePremise" in chosen):
                    _check_is_earlier(goal, "noOrderOnConcl" in chosen)
                self._all.append(self._restriction(goal))
            self._checker.names.release(mark)

    @property
    def first_choice(self) -> Node | None:
        return self._terms.first_choice

    def symbols(self) -> list[Symbol]:
        facts = [fact for each in self._all for part in (each.premises, *each.alternatives) for fact in part]
        return symbols(*[term for fact in facts for term in fact.terms])

    def attach(self, process: Process, is_coupled: bool) -> None:
        """To the events of a process that has just been compiled."""
        events = [node for node in walk(process) if isinstance(node, core.Event)]
        checks = core.Par(tuple([self._check(each, is_coupled) for each in self._all])) if events else NIL
        for event in events:
            event.restrictions, event.stamp = checks, self._stamp

    def _restriction(self, goal: Node) -> _Restriction:
        premise, *conclusion = goal.kids if goal.kind == "implies" else [goal]
        premises = [self._fact(node) for node in _operands(premise, "and")]
        if not any(fact.kind == "event" for fact in premises):
            raise premise.error("a restriction needs an event among its premises")
        return _Restriction(premises, self._alternatives(conclusion[0]) if conclusion else [])

    def _alternatives(self, node: Node) -> list[list[_Fact]]:
        if node.kind == "NAME" and node.text in ("true", "false"):
            return [[]] if node.text == "true" else []
        if node.kind not in ("and", "or"):
            return [[self._fact(node)]]
        first, second = (self._alternatives(kid) for kid in node.kids)
        enforce(
            len(first) * len(second), MAX_ALTERNATIVES, "the number of cases of this conclusion", node.place
        )
        return first + second if node.kind == "or" else [one + other for one in first for other in second]

    def _fact(self, node: Node) -> _Fact:
        checker, plain, place = self._checker, self._terms.plain, node.place
        for part in descendants(node):
            if part.kind in ("fresh", "bound_fresh"):
                raise part.error("`new` in a restriction is not supported")
        match node.kind, node.kids:
            case "event", [arguments] if len(arguments.kids) == 1:
                return _Fact("event", [self._row(arguments.kids[0])], place)
            case "at", [event, time] if event.kind == "event":
                checker.expect(time, "time", "what follows `@`")
                self._stamp = self._stamp or self._builtins.stamp(place)
                return _Fact("event", [*self._fact(event).terms, plain(time)], place)
            case "equal" | "differ", operands:
                checker.term(node)
                return _Fact(node.kind, [plain(operand) for operand in operands], place)
            case kind, [left, right] if kind in COMPARISONS:
                is_time = checker.term(left) == "time"
                for operand in (left, right):
                    agree(operand, checker.term(operand), "time" if is_time else "nat", "this operand")
                large, small = (left, right) if kind in ("greater", "at_least") else (right, left)
                least = self._builtins.add(plain(small), int(kind in ("greater", "less")), place)
                return _Fact("at_least", [plain(large), least], place)
            case "apply", [name, arguments] if name.text == "is_nat":
                checker.term(node)
                return _Fact("at_least", [plain(arguments.kids[0]), self._builtins.number(0, place)], place)
        raise node.error(
            f"{_called(node)} in a restriction is not supported; "
            "it may have events, `=`, `<>`, comparisons, `is_nat` and `false`"
        )

    def _row(self, event: Node) -> Expression:
        if event.kind not in ("NAME", "apply"):
            raise event.error("expected an event")
        name, args = event.head()
        self._checker.event(name, args)
        if name.text not in self.events:
            self.events[name.text] = self._signature.symbol(display(name), len(args), public=False)
        terms = [self._terms.plain(arg, may_choose=True) for arg in args]
        return self._signature.apply(self.events[name.text], terms, event.place)

    def _check(self, restriction: _Restriction, is_coupled: bool) -> Process:
        def conclusion(facts: list[_Fact], values: _Values) -> Process:
            out = Emitter(self._signature)
            self._require(out, facts, dict(values), is_coupled)
            out.end(core.Demand(NIL))
            return out.root

        out, values = Emitter(self._signature), _Values()
        self._require(out, restriction.premises, values, is_coupled)
        out.end(
            core.Demand(core.Par(tuple([conclusion(facts, values) for facts in restriction.alternatives])))
        )
        return out.root

    def _require(self, out: Emitter, facts: list[_Fact], values: _Values, is_coupled: bool) -> None:
        """Goes on, with more `values`, in each way in which the facts hold. Each waits for the values it needs."""
        pending, no = list(facts), Exits()
        while pending:
            fact = next((fact for fact in pending if _is_ready(fact, values)), None)
            if fact is None:
                unknown = next(x for x in variables(*pending[0].terms) if x not in values)
                cause = (
                    f"no event gives `{unknown.name}` a value, so this part of a restriction is not supported"
                )
                raise InputError(pending[0].place, cause)
            pending.remove(fact)
            if fact.kind == "event":
                self._recall(out, fact, values, no, is_coupled)
            else:
                self._compare(out, fact, values, no)
        going_on, out.here = out.here, no
        out.end(core.Reject())
        out.here = going_on

    def _recall(self, out: Emitter, fact: _Fact, values: _Values, no: Exits, is_coupled: bool) -> None:
        """Between coupled sides, a row has the event of each, and a variable stands for one message on both."""
        variable, place = Var("event"), fact.place
        out.step(core.Get(variable, NIL, NIL), "body")
        row: Expression = variable
        if self._stamp:
            row, time = self._parts(self._stamp, row, place)
            for pattern in fact.terms[1:]:
                self._match(out, pattern, time, values, no, place)
        sides = self._parts(self._builtins.pair(place), row, place) if is_coupled else [row]
        for side, own in enumerate(sides):
            pattern = Projection(side, self._signature, place).term(fact.terms[0])
            self._match(out, pattern, own, values, no, place)

    def _parts(self, symbol: Symbol, whole: Expression, place: Place) -> list[Expression]:
        return [self._signature.apply(own, [whole], place) for own in self._signature.projections[symbol]]

    def _match(
        self, out: Emitter, pattern: Expression, message: Expression, values: _Values, no: Exits, place: Place
    ) -> None:
        found = match_term(self._signature, out, pattern, message, variables(pattern), no, place)
        for variable, value in found.items():
            if variable in values:
                out.test(values[variable], value, no)
            else:
                values[variable] = value

    def _compare(self, out: Emitter, fact: _Fact, values: _Values, no: Exits) -> None:
        instance = Rewriter(self._signature, [], fact.place).instance
        left, right = fact.terms
        if fact.kind == "equal" and not _is_known(fact.terms, values):
            pattern, known = (right, left) if _is_known([left], values) else (left, right)
            self._match(out, pattern, instance(known, values), values, no, fact.place)
            return
        left, right = instance(left, values), instance(right, values)
        if fact.kind == "equal":
            out.test(left, right, no)
        elif fact.kind == "differ":
            different: Exits = []
            out.test(left, right, different)
            out.jump(no)
            out.here = different
        else:
            self._builtins.require_in_order(out, left, right, no, no, fact.place)


def _is_known(terms: list[Expression], values: _Values) -> bool:
    return all(variable in values for variable in variables(*terms))


def _is_ready(fact: _Fact, values: _Values) -> bool:
    if fact.kind == "equal":
        return any(_is_known([term], values) for term in fact.terms)
    return fact.kind == "event" or _is_known(fact.terms, values)


def _operands(node: Node, kind: str) -> list[Node]:
    return node.operands() if node.kind == kind else [node]


def _called(node: Node) -> str:
    if node.kind in ("apply", "in_phase"):
        return f"`{display(node.kids[0])}(...)`"
    words = {
        "injective": "`inj-event`",
        "table": "`table(...)`",
        "implies": "a nested `==>`",
        "or": "`||` before `==>`",
    }
    return _called(node.kids[0]) if node.kind == "at" else words.get(node.kind, "this")


def _check_is_earlier(goal: Node, is_unordered: bool) -> None:
    """The events of a conclusion are taken to come no later than the last premise. One that asks otherwise is refused."""
    parts = descendants(goal.kids[1]) if goal.kind == "implies" else []
    orders = [part for part in parts if part.kind in COMPARISONS]
    pairs = [part.kids if part.kind in ("less", "at_most") else part.kids[::-1] for part in orders]
    early, late = ({pair[index].text for pair in pairs} for index in (0, 1))
    times = {part.kids[0]: part.kids[1].text for part in parts if part.kind == "at"}
    for event in [part for part in parts if part.kind == "event"]:
        time = times.get(event)
        if time not in early and (is_unordered or time in late):
            raise event.error("a restriction that lets this event come after its premises is not supported")

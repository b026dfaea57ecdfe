"""Reads `restriction`: checks its types, and refuses the forms that are not about earlier events."""

from __future__ import annotations

from ...base.errors import InputError
from ...calculus import core
from ...calculus.core import Expression, Process, Symbol, Var
from ...calculus.graphs import symbols, variables, walk
from ..limits import MAX_ALTERNATIVES, enforce
from ..syntax import Node
from .declarations import Declarations
from .emitter import NIL
from .entities import display
from .goals import descendants, inlined
from .monitors import Fact, Restriction, Rows, monitor
from .typecheck import COMPARISONS, agree


class Restrictions:
    """`events` has a symbol for each event that they mention, by its name. No other is recorded."""

    def __init__(self, declarations: Declarations, nodes: list[Node], are_ordered: bool) -> None:
        self._signature, self._builtins = declarations.signature, declarations.builtins
        self._declarations, self._checker = declarations, declarations.checker
        self._terms = declarations.compiler()
        self._all: list[Restriction] = []
        self._stamp: Symbol | None = None
        self._times: set[Var] = set()
        self.events: dict[str, Symbol] = {}
        for node in nodes:
            *typed, goals, options = node.kids
            chosen = {option.kids[0].text for option in options.kids}
            mark = self._checker.names.mark()
            for local in self._checker.bind_typed(typed[0]) if typed else []:
                variable = self._terms.values[local.binder] = Var(display(local.binder))
                if local.type == "time":
                    self._times.add(variable)
            for goal in goals.kids:
                self._all.append(self._restriction(inlined(goal, self._signature.budget)))
                if "noOrderOnConcl" in chosen or not (are_ordered or "conclBeforePremise" in chosen):
                    for conclusion in self._all[-1].alternatives:
                        _check_is_earlier(self._all[-1].premises, conclusion, "noOrderOnConcl" in chosen)
            self._checker.names.release(mark)

    @property
    def first_choice(self) -> Node | None:
        return self._terms.first_choice

    def symbols(self) -> list[Symbol]:
        return symbols(*[term for each in self._all for fact in each.facts() for term in fact.terms])

    def attach(self, process: Process, is_coupled: bool) -> None:
        """To the events of a process that do not have them yet."""
        events = [node for node in walk(process) if isinstance(node, core.Event) and node.restrictions is NIL]
        rows = Rows(self._stamp, is_coupled)
        monitors = core.Par(tuple([monitor(self._declarations, each, rows) for each in self._all if events]))
        for event in events:
            event.restrictions, event.stamp = monitors, self._stamp

    def _restriction(self, goal: Node) -> Restriction:
        premise, *conclusion = goal.kids if goal.kind == "implies" else [goal]
        premises = [self._fact(node) for node in _operands(premise, "and")]
        if not any(fact.kind == "event" for fact in premises):
            raise premise.error("a restriction needs an event among its premises")
        restriction = Restriction(premises, self._alternatives(conclusion[0]) if conclusion else [])
        timed = {fact.terms[-1] for fact in restriction.facts() if fact.kind == "event"}
        for fact in restriction.facts():
            for variable in variables(*fact.terms):
                if variable in self._times and variable not in timed:
                    raise InputError(fact.place, f"the time `{variable.name}` follows no `@`")
            for symbol in symbols(*fact.terms):
                if symbol.kind == "destructor":
                    raise InputError(
                        fact.place, f"the destructor `{symbol.name}` cannot be used in a restriction"
                    )
        return restriction

    def _alternatives(self, node: Node) -> list[list[Fact]]:
        if node.kind == "NAME" and node.text in ("true", "false"):
            return [[]] if node.text == "true" else []
        if node.kind not in ("and", "or"):
            return [[self._fact(node)]]
        first, second = (self._alternatives(kid) for kid in node.kids)
        enforce(
            len(first) * len(second), MAX_ALTERNATIVES, "the number of cases of this conclusion", node.place
        )
        return first + second if node.kind == "or" else [one + other for one in first for other in second]

    def _fact(self, node: Node) -> Fact:
        checker, plain, place = self._checker, self._terms.plain, node.place
        for part in descendants(node):
            if part.kind in ("fresh", "bound_fresh"):
                raise part.error("`new` in a restriction is not supported")
        match node.kind, node.kids:
            case "event", [arguments] if len(arguments.kids) == 1:
                return Fact("event", [self._row(arguments.kids[0])], place)
            case "at", [event, time] if event.kind == "event":
                checker.expect(time, "time", "what follows `@`")
                self._stamp = self._stamp or self._builtins.stamp(place)
                return Fact("event", [*self._fact(event).terms, plain(time)], place)
            case "equal" | "differ", operands:
                checker.term(node)
                return Fact(node.kind, [plain(operand) for operand in operands], place)
            case kind, [left, right] if kind in COMPARISONS:
                is_time = checker.term(left) == "time"
                for operand in (left, right):
                    agree(operand, checker.term(operand), "time" if is_time else "nat", "this operand")
                large, small = (left, right) if kind in ("greater", "at_least") else (right, left)
                least = self._builtins.add(plain(small), int(kind in ("greater", "less")), place)
                return Fact("at_least", [plain(large), least], place)
            case "apply", [name, arguments] if name.text == "is_nat":
                checker.term(node)
                return Fact("at_least", [plain(arguments.kids[0]), self._builtins.number(0, place)], place)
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


def _check_is_earlier(premises: list[Fact], conclusion: list[Fact], is_unordered: bool) -> None:
    """Its events are taken to come no later than the last premise, so it must not ask otherwise."""
    orders = [fact.terms for fact in conclusion if fact.kind == "at_least"]
    events = [fact for fact in conclusion if fact.kind == "event"]
    early = {fact.terms[-1] for fact in premises if fact.kind == "event"}
    if not is_unordered:
        early |= {fact.terms[-1] for fact in events} - set(variables(*[late for late, _ in orders]))
    for _ in orders:
        early.update(variables(*[small for large, small in orders if early.issuperset(variables(large))]))
    for fact in events:
        if fact.terms[-1] not in early:
            cause = "a restriction that lets this event come after its premises is not supported"
            raise InputError(fact.place, cause)

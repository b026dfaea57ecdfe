"""A restriction as a process that reads the events so far. `core.Event` says how it is run."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ...base.errors import InputError
from ...base.places import Place
from ...calculus import core
from ...calculus.core import Expression, Process, Symbol, Var
from ...calculus.graphs import variables
from .declarations import Declarations
from .emitter import NIL, Emitter, Exits
from .matching import match_term
from .sides import Projection


class Fact(NamedTuple):
    """An `event` has its row and perhaps a time. `equal`, `differ` and `at_least` have two terms."""

    kind: str
    terms: list[Expression]
    place: Place


class Restriction(NamedTuple):
    """Wherever the premises hold, all the facts of one of the `alternatives` must."""

    premises: list[Fact]
    alternatives: list[list[Fact]]

    def facts(self) -> list[Fact]:
        return [fact for part in (self.premises, *self.alternatives) for fact in part]


class Rows(NamedTuple):
    """How events are stored: under a `stamp` with their time, and as pairs if the sides are coupled."""

    stamp: Symbol | None
    is_coupled: bool


def monitor(declarations: Declarations, restriction: Restriction, rows: Rows) -> Process:
    uses = Counter(x for fact in restriction.facts() for term in fact.terms for x in variables(term))
    needed = {variable for variable, count in uses.items() if count > 1 or rows.is_coupled}
    premises = _Conjunction(declarations, rows, needed, {}, is_premise=True)
    premises.require(restriction.premises)
    conclusions = []
    for facts in restriction.alternatives:
        conclusion = _Conjunction(declarations, rows, needed, dict(premises.values), is_premise=False)
        conclusion.require(facts)
        conclusions.append(conclusion.demanding(NIL))
    return premises.demanding(core.Par(tuple(conclusions)))


class _Conjunction:
    """A process that goes on in each way in which some facts hold, with the `values` that are `needed`."""

    def __init__(
        self,
        declarations: Declarations,
        rows: Rows,
        needed: set[Var],
        values: dict[Var, Expression],
        is_premise: bool,
    ) -> None:
        self.values = values
        self._signature, self._builtins = declarations.signature, declarations.builtins
        self._rows = rows
        self._needed = needed
        self._is_premise = is_premise
        self._out = Emitter(self._signature)
        self._no: Exits = []

    def require(self, facts: list[Fact]) -> None:
        """Each waits for the values that it needs."""
        pending = list(facts)
        while pending:
            fact = next(filter(self._is_ready, pending), None)
            if fact is None:
                name = next(x.name for x in variables(*pending[0].terms) if x not in self.values)
                cause = f"no event gives `{name}` a value, so this part of a restriction is not supported"
                raise InputError(pending[0].place, cause)
            pending.remove(fact)
            (self._recall if fact.kind == "event" else self._compare)(fact)

    def demanding(self, demanded: Process) -> Process:
        """Where a fact fails the process just ends. To reject the row would stop those in parallel too."""
        self._out.end(core.Demand(demanded))
        return self._out.root

    def _is_known(self, *terms: Expression) -> bool:
        return all(variable in self.values for variable in variables(*terms))

    def _is_ready(self, fact: Fact) -> bool:
        if fact.kind == "equal":
            return any(map(self._is_known, fact.terms))
        return fact.kind == "event" or self._is_known(*fact.terms)

    def _recall(self, fact: Fact) -> None:
        """A row of coupled sides has the event of each, and a variable is one message on both."""
        variable, place = Var("event"), fact.place
        self._out.step(core.Get(variable, NIL, NIL), "body")
        row: Expression = variable
        if self._rows.stamp:
            row, time = self._parts(self._rows.stamp, row, place)
            for pattern in fact.terms[1:]:
                self._match(pattern, time, place)
        sides = self._parts(self._builtins.pair(place), row, place) if self._rows.is_coupled else [row]
        for side, own in enumerate(sides):
            self._match(Projection(side, self._signature, place).term(fact.terms[0]), own, place)

    def _parts(self, symbol: Symbol, whole: Expression, place: Place) -> list[Expression]:
        return [self._signature.apply(own, [whole], place) for own in self._signature.projections[symbol]]

    def _match(self, pattern: Expression, message: Expression, place: Place) -> None:
        """The premises of coupled sides compare a variable's values by a test that may be left unsolved."""
        out, values = self._out, self.values
        known = {} if self._is_premise and self._rows.is_coupled else dict(values)
        value_of = match_term(self._signature, out, pattern, message, known, self._no, place)
        for variable in [x for x in variables(pattern) if x in self._needed]:
            if variable not in values:
                values[variable] = value_of(variable)
            elif variable not in known:
                out.let(
                    Var("same"), self._builtins.same(values[variable], value_of(variable), place), self._no
                )

    def _compare(self, fact: Fact) -> None:
        out, instance = self._out, self._signature.instance
        left, right = fact.terms
        if not self._is_known(left, right):
            pattern, known = (right, left) if self._is_known(left) else (left, right)
            self._match(pattern, instance(known, self.values, fact.place), fact.place)
            return
        left, right = (instance(term, self.values, fact.place) for term in fact.terms)
        if fact.kind == "equal":
            out.test(left, right, self._no)
        elif fact.kind == "differ":
            different: Exits = []
            out.test(left, right, different)
            out.jump(self._no)
            out.here = different
        else:
            self._builtins.require_in_order(out, left, right, self._no, self._no, fact.place)

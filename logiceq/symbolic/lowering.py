"""From the core calculus to the kernel's processes.

What is left is the calculus of the POR paper with a few more forms. Names are made in advance, a `let`
becomes a test that its term computes, and nested tests with one else branch become one test. A test that can
go only one way leaves only that branch, and many branches that meet again share the code that follows.

For diff-equivalence, each process that waits is put in the session of its address, and each landmark becomes
a process. Landmarks make the branches of the model's tests differ, so fusing and dropping hide nothing.
Coupled sides keep every test as it is: one that makes no difference to a side may make one to the other,
which cannot solve it.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..calculus import core, graphs
from ..calculus.biprocess import Landmark, is_coupled
from ..term.fingerprints import atoms
from ..term.rewriting import Substitution
from ..term.terms import FREE, NAME, Symbol, Term, atom, make, pack
from . import closures as forms
from .arithmetic import is_comparison
from .closures import Closures, form, number
from .decided import outcome
from .junctions import Arrivals, Junctions
from .overt import overt_actions
from .theory import InternedTheory

Values = dict[core.Var, Term]

_ADDRESSED = {
    forms.INPUT,
    forms.OUTPUT,
    forms.PHASE,
    forms.INSERT,
    forms.ROW,
    forms.GET,
    forms.EVENT,
    forms.LANDMARK,
}


@dataclass
class Traits:
    """What the processes turned out to use. `forms` names the rule files that they need beyond Figure 1."""

    forms: set[str] = field(default_factory=set)
    has_else: bool = False
    reads_absence: bool = False  # a `get` has an else branch
    preempts_in_part: bool = False  # a `>>` is inside a parallel composition
    is_coupled: bool = False
    channels: set[Term] = field(default_factory=set)
    covert_channels: set[Term] = field(default_factory=set)  # those that the attacker may not know
    sent: set[Term] = field(default_factory=set)  # the atoms of all messages and rows

    def constructs(self) -> set[str]:
        others = {
            "get else": self.reads_absence,
            "preemption in parallel": self.preempts_in_part,
            "coupling": self.is_coupled,
        }
        return self.forms | {construct for construct, is_used in others.items() if is_used}


class _Join(NamedTuple):
    """The end of one parallel part before a `::`, which hands on the variables that it bound."""

    token: Term
    variables: tuple[core.Var, ...]
    scopes: tuple[int, ...]


class _Then(NamedTuple):
    process: core.Process
    after: _Then | _Join | None
    scopes: tuple[int, ...]


@dataclass(frozen=True)
class _Context:
    """A name is known by its `thread` and its `count` there, so exclusive branches share their names.

    `address` is as in `Step.processes`, and is empty unless the sides run in lockstep.
    """

    thread: int
    count: int = 0
    seed: Term | None = None
    phase: int = 0
    scopes: tuple[int, ...] = ()
    after: _Then | _Join | None = None
    address: str = ""

    def part(self, number: int) -> _Context:
        return replace(self, address=f"{self.address}.{number}") if self.address else self


class Lowering:
    """`names` has what the model calls each name: `n`, or `n/m` if exclusive branches call it differently.

    `tick` is called for each construct, and may raise to stop the work.
    """

    def __init__(
        self,
        theory: InternedTheory,
        query: core.Query,
        lockstep: bool = False,
        tick: Callable[[], None] = lambda: None,
    ) -> None:
        self.traits = Traits(is_coupled=is_coupled(query))
        self.names: dict[Term, str] = {}
        self._lockstep = lockstep
        self._tick = tick
        self._landmarks: dict[core.Var, int] = {}
        self._theory = theory
        self._phases = query.phases
        self._roots: tuple[core.Process, ...] = (query.left, query.right)
        self._overt: set[core.Process] | None = None
        self._closures = Closures()
        self._uses = {
            node: frozenset(free) for node, free in graphs.free_variables(query.left, query.right).items()
        }
        self._done: dict[tuple[core.Process, _Context, frozenset[tuple[core.Var, Term]]], Term] = {}
        self._counter = 0
        self._copies = 0
        self._on_demand = False
        self._nil = self._closures.close(make(forms.NIL), None, ())
        preempting: set[core.Process] = set()
        graph = list(graphs.walk(query.left, query.right))
        self._junctions = Junctions(graph)
        self._arrivals: dict[tuple[core.Process, _Context], Arrivals] = {}
        for node in graph:
            if isinstance(node, core.Preempt) or preempting.intersection(graphs.children(node)):
                preempting.add(node)
                self.traits.preempts_in_part |= isinstance(node, core.Par)
            if isinstance(node, core.Get) and not isinstance(node.otherwise, core.Nil):
                self.traits.reads_absence = True

    def process(self, process: core.Process, copies: int, on_demand: bool = False) -> Term:
        """Each unbounded replication gets `copies` copies, and if `on_demand` any number more."""
        self._copies, self._on_demand = copies, on_demand
        context = _Context(self._fresh())
        main = self._lower(process, {}, replace(context, address="1") if self._lockstep else context)
        clock = self._nil
        for phase in reversed(self._phases):
            self.traits.forms.add("phases")
            clock = self._close(context, forms.PHASE, number(phase), clock)
        return self._joined(forms.PARALLEL, [main, clock], context)

    def _wanted(self, after: _Then | _Join | None) -> frozenset[core.Var]:
        if isinstance(after, _Then):
            return self._uses[after.process] | self._wanted(after.after)
        return frozenset(after.variables if after else ())

    def _fresh(self) -> int:
        self._counter += 1
        return self._counter

    def _close(self, context: _Context, head: Symbol, *args: Term, binder: Term | None = None) -> Term:
        process = self._closures.close(make(head, args), binder, context.scopes)
        if context.address and head in _ADDRESSED:
            return forms.in_session(forms.address(context.address), process)
        return process

    def _lower(self, node: core.Process, values: Values, context: _Context) -> Term:
        wanted = self._uses[node] | self._wanted(context.after) if context.after else self._uses[node]
        values = {x: value for x, value in values.items() if x in wanted}
        key = (node, context, frozenset(values.items()))
        process = self._done.get(key)
        if process is None:
            parameters = self._parameters(node, values, context)
            if parameters:
                process = self._shared(node, values, parameters, context)
            else:
                process = self._construct(node, values, context)
            self._done[key] = process
        return process

    def _parameters(self, node: core.Process, values: Values, context: _Context) -> Values:
        """Empty unless the node has been lowered for too many values already."""
        if not values or node not in self._junctions.nodes:
            return {}
        # Branches that have made different numbers of names still count together.
        key = (node, replace(context, count=0))
        arrivals = self._arrivals.get(key)
        if arrivals is None:
            arrivals = self._arrivals[key] = Arrivals(self._junctions, values)
        varying = arrivals.add(values)
        for x in varying:
            if x not in arrivals.parameters:
                arrivals.parameters[x] = atom(FREE, 4, self._fresh())
        return {x: arrivals.parameters[x] for x in varying}

    def _shared(self, node: core.Process, values: Values, parameters: Values, context: _Context) -> Term:
        """The node is lowered once, as if it had received the parameters, and is then given their values."""
        general = values | parameters
        key = (node, context, frozenset(general.items()))
        if key not in self._done:
            code = self._construct(node, general, context)
            self._done[key] = self._closures.parameterised(code, set(parameters.values()))
        images = {parameter: values[x] for x, parameter in parameters.items()}
        for parameter, value in images.items():
            if parameter in self.traits.sent:
                self.traits.sent.update(atoms(value))
        return Substitution(images).message(self._done[key])

    def _construct(self, node: core.Process, values: Values, context: _Context) -> Term:
        self._tick()
        match node:
            case core.Nil():
                return self._finish(values, context)
            case core.Stop():
                return self._nil
            case core.Reject():
                return self._close(context, forms.REJECT)
            case Landmark(name, then):
                index = number(self._landmarks.setdefault(name, len(self._landmarks)))
                passed = [self._close(context, forms.LANDMARK, index), self._lower(then, values, context)]
                return self._joined(forms.PARALLEL, passed, context)
            case core.New(name, then):
                later = replace(context, count=context.count + 1)
                return self._lower(then, values | {name: self._new(name, context)}, later)
            case core.In(channel, variable, then):
                port, binder = self._theory.term(channel, values), atom(FREE, 4, self._fresh())
                body = self._lower(then, values | {variable: binder}, context)
                return self._close(self._on(node, port, context), forms.INPUT, port, body, binder=binder)
            case core.Out(channel, message, then):
                port, sent = self._theory.term(channel, values), self._message(message, values)
                body = self._lower(then, values, context)
                return self._close(self._on(node, port, context), forms.OUTPUT, port, sent, body)
            case core.If(left, right, then, otherwise):
                sides = self._theory.term(left, values), self._theory.term(right, values)
                passes = self._outcome(*sides)
                if passes is not None:
                    return self._lower(then if passes else otherwise, values, context)
                branches = self._lower(then, values, context), self._lower(otherwise, values, context)
                return self._test(*sides, *branches, context)
            case core.Let(variable, term, then, otherwise):
                value = self._theory.term(term, values)
                if self._outcome(value, value) is False:
                    return self._lower(otherwise, values, context)
                body = self._lower(then, values | {variable: value}, context)
                if not value.fails:
                    return body
                return self._test(value, value, body, self._lower(otherwise, values, context), context)
            case core.Choice(parts):
                return self._joined(forms.CHOICE, [self._lower(p, values, context) for p in parts], context)
            case core.Par(parts):
                return self._parallel(parts, values, context)
            case core.Bang(body, copies):
                return self._replication(body, copies, values, context)
            case core.Sequence(first, then):
                return self._lower(
                    first, values, replace(context, after=_Then(then, context.after, context.scopes))
                )
            case core.Preempt(first, then):
                return self._preemption(first, then, values, context)
            case core.Phase(phase, then):
                if phase < context.phase:
                    return self._nil
                body = self._lower(then, values, replace(context, phase=phase))
                return (
                    body if phase == context.phase else self._close(context, forms.PHASE, number(phase), body)
                )
            case core.Insert(row, then):
                stored = self._message(row, values)
                return self._insertion(stored, self._lower(then, values, context.part(2)), context)
            case core.Get(variable, body, otherwise):
                self.traits.forms.add("tables")
                absent, binder = self._lower(otherwise, values, context), atom(FREE, 4, self._fresh())
                found = self._lower(body, values | {variable: binder}, context)
                return self._close(context, forms.GET, absent, found, binder=binder)
            case core.Event():
                return self._event(node, values, context)
            case core.Demand(then):
                return self._close(context, forms.DEMAND, self._lower(then, values, context))

    def _new(self, variable: core.Var, context: _Context) -> Term:
        name = self._name(context)
        words = self.names.get(name, variable.name).split("/")
        self.names[name] = "/".join(dict.fromkeys([*words, variable.name]))
        return name

    def _name(self, context: _Context) -> Term:
        # Coupled sides have the same addresses, and so get the same names.
        label = f"{context.address if self.traits.is_coupled else context.thread}.{context.count}"
        if context.seed is None:
            return atom(NAME, 1, label)
        return make(Symbol(f"$name{label}.{self._fresh()}"), (context.seed,))

    def _on(self, action: core.Process, channel: Term, context: _Context) -> _Context:
        """Notes the action's channel, and gives the context in which to close the action."""
        self.traits.channels.add(channel)
        if channel.head.public and not channel.args:
            return context
        if self._overt is None:
            self._overt = set() if self.traits.is_coupled else overt_actions(self._roots, self._uses)
        if action in self._overt:
            return replace(context, scopes=(*context.scopes, forms.OVERT))
        self.traits.covert_channels.add(channel)
        return context

    def _message(self, message: core.Expression, values: Values) -> Term:
        value = self._theory.term(message, values)
        self.traits.sent.update(atoms(value))
        return value

    def _outcome(self, left: Term, right: Term) -> bool | None:
        return None if self.traits.is_coupled else outcome(left, right)

    def _test(self, left: Term, right: Term, then: Term, otherwise: Term, context: _Context) -> Term:
        may_simplify = not self.traits.is_coupled
        if may_simplify and then is otherwise:
            return then
        self.traits.has_else |= otherwise is not self._nil
        if may_simplify and forms.may_be_test_with_else(then, otherwise):
            inner = form(then).args
            # A comparison of numbers is a test of its own, since narrowing does not solve it.
            if inner[3] is otherwise and not (is_comparison(left) or is_comparison(inner[0])):
                left, right, then = pack([left, inner[0]]), pack([right, inner[1]]), inner[2]
        return self._close(context, forms.IF, left, right, then, otherwise)

    def _joined(self, head: Symbol, parts: list[Term], context: _Context) -> Term:
        if head is forms.PARALLEL:
            parts = [part for part in parts if part is not self._nil]
        if len(parts) < 2:
            return parts[0] if parts else self._nil
        half = len(parts) // 2
        halves = self._joined(head, parts[:half], context), self._joined(head, parts[half:], context)
        return self._close(context, head, *halves)

    def _thread(self, context: _Context, after: _Join | None = None) -> _Context:
        return replace(context, thread=self._fresh(), count=0, after=after)

    def _finish(self, values: Values, context: _Context) -> Term:
        after = context.after
        if after is None:
            return self._nil
        context = replace(context, scopes=after.scopes)
        if isinstance(after, _Then):
            return self._lower(after.process, values, replace(context, after=after.after))
        return self._close(context, forms.DONE, after.token, pack([values[x] for x in after.variables]))

    def _side_by_side(self, parts: Sequence[core.Process], values: Values, context: _Context) -> list[Term]:
        return [self._lower(p, values, self._thread(context.part(n))) for n, p in enumerate(parts, 1)]

    def _parallel(self, parts: tuple[core.Process, ...], values: Values, context: _Context) -> Term:
        if context.after is None:
            return self._joined(forms.PARALLEL, self._side_by_side(parts, values, context), context)
        self.traits.forms.add("sequence")
        wanted = self._wanted(context.after)
        joins = [_Join(number(self._fresh()), _handed_on(part, wanted), context.scopes) for part in parts]
        threads = [
            self._lower(p, values, self._thread(context, join)) for p, join in zip(parts, joins, strict=True)
        ]
        binders = [atom(FREE, 4, self._fresh()) for _ in joins]
        for join, binder in zip(joins, binders, strict=True):
            values = values | {
                x: forms.item(binder, i, len(join.variables)) for i, x in enumerate(join.variables)
            }
        waiting = self._finish(values, context)
        for join, binder in zip(joins, binders, strict=True):
            waiting = self._close(context, forms.AWAIT, join.token, waiting, binder=binder)
        return self._joined(forms.PARALLEL, [*threads, waiting], context)

    def _preemption(self, first: core.Process, then: core.Process, values: Values, context: _Context) -> Term:
        self.traits.forms.add("sequence")
        scope = self._fresh()
        inside = replace(self._thread(context), scopes=(*context.scopes, scope))
        watch = self._close(context, forms.PREEMPT, number(scope), self._lower(then, values, context))
        return self._joined(forms.PARALLEL, [self._lower(first, values, inside), watch], context)

    def _replication(self, body: core.Process, copies: int | None, values: Values, context: _Context) -> Term:
        count = self._copies if copies is None else copies
        parts = self._side_by_side([body] * count, values, context)
        if copies is None and self._on_demand:
            self.traits.forms.add("replication")
            seed = atom(FREE, 4, self._fresh())
            copy = self._lower(body, values, replace(self._thread(context), seed=seed))
            copier = self._close(context, forms.COPY, copy, binder=seed)
            parts.append(make(forms.BANG, (self._name(self._thread(context)), copier)))
        return self._joined(forms.PARALLEL, parts, context)

    def _insertion(self, row: Term, then: Term, context: _Context) -> Term:
        """Where no process asks whether a row is absent, nothing is lost by adding it at once."""
        self.traits.forms.add("tables")
        stored = self._close(context.part(1), forms.ROW, row)
        added = self._joined(forms.PARALLEL, [stored, then], context)
        if self.traits.reads_absence:
            added = self._close(context, forms.INSERT, added)
        return self._test(row, row, added, self._nil, context) if row.fails else added

    def _event(self, node: core.Event, values: Values, context: _Context) -> Term:
        self.traits.forms.update(["tables", "events"])
        row, time = self._message(node.row, values), atom(FREE, 4, self._fresh())
        stamped = self._theory.applied(node.stamp, (row, time)) if node.stamp else row
        parts = [
            self._close(context.part(1), forms.ROW, stamped),
            self._lower(node.then, values, context.part(2)),
        ]
        restrictions = self._lower(node.restrictions, {}, _Context(0))
        added = self._joined(forms.PARALLEL, parts, context)
        event = self._close(context, forms.EVENT, restrictions, added, binder=time)
        return self._test(row, row, event, self._nil, context) if row.fails else event


def _handed_on(part: core.Process, wanted: frozenset[core.Var]) -> tuple[core.Var, ...]:
    bound = [node.variable for node in graphs.walk(part) if isinstance(node, core.In | core.Let)]
    return tuple(dict.fromkeys(variable for variable in bound if variable in wanted))

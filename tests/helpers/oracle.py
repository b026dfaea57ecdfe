"""A brute-force search for attacks over small recipes, on the replay interpreter and never the kernel.

A recipe that gives a subterm of some frame counts as size 1, so taking messages apart is free and only
what the attacker builds is bounded. An attack that is found is real. That none is found says only that
there is none within the bound.
"""

from collections import deque
from itertools import product

from logiceq.calculus import core
from logiceq.calculus.core import WIRE, App, Var
from logiceq.calculus.graphs import operands
from logiceq.calculus.witness import Step, Test, Witness
from logiceq.replay.machine import Machine, algebra_of
from logiceq.replay.validity import type_faults

SIDES = ("left", "right")
RELATIONS = ("trace_equiv", "trace_incl", "coarse_equiv", "coarse_incl")
OVERHEARING = ("eavesdrop", "passive")


class OverBudget(Exception):
    pass


def find_attack(model, query, semantics="private", *, size=3, names=1, budget=300_000):
    """True if there is an attack whose inputs have at most `size` symbols, False if not, None if unsettled.

    The attacker has `names` names of its own. A unit of `budget` is some ten microseconds of work.
    """
    try:
        return find_witness(model, query, semantics, size=size, names=names, budget=budget) is not None
    except OverBudget:
        return None


def find_witness(model, query, semantics="private", *, size=3, names=1, budget=300_000):
    """A witness, or None. Raises OverBudget. Smaller inputs are tried first."""
    oracle = Oracle(model, query, semantics, names, budget)
    return next(filter(None, map(oracle.search, range(1, size + 1))), None)


def subterms(trees):
    """Of core terms and of the interpreter's messages alike."""
    found, pending = set(), list(trees)
    while pending:
        tree = pending.pop()
        if tree not in found:
            found.add(tree)
            pending += getattr(tree, "args", ())
    return found


def classes(values):
    """For each value, the first position that holds it, or None for a failure."""
    first = {}
    return tuple(value and first.setdefault(value, n) for n, value in enumerate(values))


def separating_test(recipes, ours, theirs):
    n = next(n for n in range(len(recipes)) if ours[n] != theirs[n])
    if ours[n] is None or theirs[n] is None:
        return Test(recipes[n], recipes[n], ours[n] is not None)
    return Test(recipes[n], recipes[min(ours[n], theirs[n])], ours[n] < theirs[n])


class Oracle:
    """A state is a tuple of (side, configuration), all reached by one trace."""

    def __init__(self, model, query, semantics, names, budget):
        assert query.relation in RELATIONS, f"the oracle does not decide {query.relation}"
        self.query, self.semantics, self.budget = query, semantics, budget
        self.theory = model.theory
        self.leaders = SIDES if query.relation.endswith("equiv") else SIDES[:1]
        self.algebra = algebra_of(model.theory)
        self.machines = {side: Machine(self.algebra, getattr(query, side), semantics, None) for side in SIDES}
        public = [symbol for symbol in model.theory.symbols if symbol.public]
        self.functions = [symbol for symbol in public if symbol.arity]
        self.constants = [App(symbol) for symbol in public if not symbol.arity]
        self.names = [Var(f"#{n + 1}") for n in range(names)]
        self.telling = self.telling_constants(model.theory)
        self.tables = {}

    def telling_constants(self, theory):
        """Any other constant is, as a message, no better than a name of the attacker's."""
        nodes = [node for machine in self.machines.values() for node in machine.graph.free]
        fresh = {node.name for node in nodes if isinstance(node, core.New)}
        channels = [node.channel for node in nodes if isinstance(node, core.In | core.Out)]
        fixed = all(c in fresh or (isinstance(c, App) and not c.args) for c in channels)
        terms = [term for rule in theory.rules for term in (rule.left, rule.right)]
        for node in nodes:
            terms += operands(node)[fixed and isinstance(node, core.In | core.Out) :]
        used = {term.symbol for term in subterms(terms) if isinstance(term, App)} | {theory.zero}
        return [constant for constant in self.constants if constant.symbol in used]

    def spend(self, work):
        self.budget -= work
        if self.budget < 0:
            raise OverBudget

    def search(self, size):
        outset = self.closure((side, start) for side in SIDES for start in self.machines[side].outset())
        pending, seen = deque([(outset, (), ())]), set()
        while pending:
            state, trace, tests = pending.popleft()
            for step in self.steps(state, size):
                self.spend(10 * len(state))
                after = self.closure(
                    (side, new) for side, old in state for new in self.machines[side].visible(old, step)
                )
                if frozenset(after) in seen:
                    continue
                seen.add(frozenset(after))
                for part, more in self.split(after, step):
                    present = {side for side, _ in part}
                    if len(present) == 1 and present <= set(self.leaders):
                        return Witness(present.pop(), (*trace, step), tests + more)
                    if witness := self.coarse_witness(part, (*trace, step)):
                        return witness
                    if len(present) == 2:
                        pending.append((part, (*trace, step), tests + more))
        return None

    def closure(self, members):
        found = list(dict.fromkeys(members))
        seen = set(found)
        for side, now in found:
            self.spend(10)
            for after, _ in self.machines[side].silent(now):
                self.spend(10 + len(after.labels))
                if (side, after) not in seen:
                    seen.add((side, after))
                    found.append((side, after))
        return tuple(found)

    def steps(self, state, size):
        frames = self.frames(state)
        offers = set()
        for side, now in state:
            interpreter = self.machines[side].interpreter(now, lambda _: self.semantics in OVERHEARING)
            offers |= {
                (move.kind, frames.index(now.frame), move.channel) for move in interpreter.moves(now.running)
            }
        channels = {self.values(constant, frames): constant for constant in self.constants}
        if not {channel for _, _, channel in offers} <= {values[0] for values in channels}:
            channels = self.probes(frames) | channels
        for values, channel in channels.items():
            kinds = {kind for kind, n, offered in offers if offered and values[n] is offered}
            if "out" in kinds:
                yield Step("out", channel)
            if "talk" in kinds:
                yield Step("eavesdrop", channel)
            if "in" in kinds and self.may_send(channel):
                recipes = self.recipes(frames, size).values()
                yield from (Step("in", channel, recipe) for recipe in recipes if self.is_typed(recipe, WIRE))
        for phase in [phase for phase in self.query.phases if phase > state[0][1].phase][:1]:
            yield Step("phase", phase=phase)

    def may_send(self, channel):
        return self.semantics != "passive" or getattr(channel, "symbol", False) is self.theory.challenge

    def is_typed(self, recipe, expected=None):
        """Any recipe is, unless the model respects types."""
        return not any(type_faults(self.theory, recipe, expected))

    def split(self, state, step):
        """The classes of frames that no test tells apart, each with tests that rule out the others."""
        frames = self.frames(state)
        if len(frames) < 2 or step.action in ("in", "phase") or self.query.relation.startswith("coarse"):
            return [(state, ())]
        recipes, views = self.views(frames)
        groups = {}
        for side, now in state:
            groups.setdefault(views[now.frame], []).append((side, now))
        return [
            (tuple(part), tuple(separating_test(recipes, view, other) for other in groups if other != view))
            for view, part in groups.items()
        ]

    def coarse_witness(self, state, trace):
        """One equality that holds in a run of one side, and in no run of the other."""
        if not state or not self.query.relation.startswith("coarse"):
            return None
        recipes, views = self.views(self.frames(state))
        for leader in self.leaders:
            theirs = {views[now.frame] for side, now in state if side != leader}
            for ours in dict.fromkeys(views[now.frame] for side, now in state if side == leader):
                if ours in theirs:
                    continue
                equal = {}
                for n, first in enumerate(ours):
                    if first is None:
                        continue
                    equal.setdefault(first, []).append(n)
                    self.spend(len(equal[first]))
                    for m in equal[first]:
                        if not any(view[n] is not None and view[n] == view[m] for view in theirs):
                            return Witness(leader, trace, (Test(recipes[n], recipes[m], True),))
        return None

    def frames(self, state):
        return tuple(sorted({now.frame for _, now in state}, key=lambda frame: [m.serial for m in frame]))

    def views(self, frames):
        """The recipes that tests use, and for each frame which of them give equal messages."""
        if frames not in self.tables:
            table = self.probes(frames)
            columns = zip(frames, zip(*table, strict=True), strict=True)
            self.tables[frames] = list(table.values()), {frame: classes(column) for frame, column in columns}
        return self.tables[frames]

    def values(self, atom, frames):
        value = self.algebra.evaluate(atom, lambda name: self.algebra.table.make(name.name))
        return (value,) * len(frames)

    def recipes(self, frames, size):
        """One recipe for each tuple of values, on all the frames, that a recipe of at most `size` gives."""
        if (frames, size) not in self.tables:
            if size == 1:
                self.tables[frames, size] = self.atoms(frames)
            else:
                layers = [self.recipes(frames, n) for n in range(1, size)]
                self.tables[frames, size] = self.applied(layers, size) | layers[-1]
        return self.tables[frames, size]

    def probes(self, frames):
        """The recipes for tests and channels: those of size 1, and one symbol of any arity over them."""
        self.recipes(frames, 1)
        return self.tables[frames, "probes"]

    def atoms(self, frames):
        atoms = {self.values(atom, frames): atom for atom in self.names + self.telling}
        for n, values in enumerate(zip(*frames, strict=True), 1):
            atoms.setdefault(values, Var(f"w{n}"))
        parts = [self.parts(frame) for frame in frames]
        while True:
            table = self.applied([atoms], None) | atoms
            found = {
                values: recipe
                for values, recipe in table.items()
                if values not in atoms and any(value in own for value, own in zip(values, parts, strict=True))
            }
            if not found:
                self.tables[frames, "probes"] = atoms | {v: r for v, r in table.items() if v not in atoms}
                return atoms
            atoms |= found

    def parts(self, frame):
        """The subterms, in every spelling."""
        spellings = [self.algebra.table.spellings(part) for part in subterms(frame)]
        return subterms([*frame, *[arg for ways in spellings for args in ways for arg in args]])

    def applied(self, layers, size):
        """One symbol over the layers' recipes, where `layers[n]` has those of size at most n + 1."""
        table = {}
        for symbol in self.functions:
            for sizes in product(range(1, len(layers) + 1), repeat=symbol.arity):
                if size not in (None, 1 + sum(sizes)):
                    continue
                for args in product(*[layers[n - 1].items() for n in sizes]):
                    self.spend(1 + len(args[0][0]) // 4)
                    rows = zip(*[values for values, _ in args], strict=True)
                    values = tuple([self.algebra.apply(symbol, row) if all(row) else None for row in rows])
                    if any(values) and values not in table:
                        recipe = App(symbol, tuple(recipe for _, recipe in args))
                        if self.is_typed(recipe):
                            table[values] = recipe
        return table

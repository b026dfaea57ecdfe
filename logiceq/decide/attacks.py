"""From a bad state to a short witness that has been replayed."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property

from ..builtins.constructs import PAIR
from ..calculus import core
from ..calculus.witness import Side, Step, Test, Witness
from ..replay.check import Setting, replay
from ..replay.runs import Replay
from ..replay.shortening import without_needless_steps, without_needless_tests
from ..search.lts import Lts, SearchNode
from ..search.paths import Path, bad_along, concrete
from ..symbolic import actions
from ..symbolic.closures import path_of, value_of
from ..symbolic.states import LEFT, RIGHT
from ..term.fingerprints import atoms
from ..term.rewriting import Substitution, renamed
from ..term.terms import FACT, SESSION, Term, fact, make, subterms
from .problem import Problem
from .typed_names import with_numbers

_SHORTENING = 3000  # units of work
_MOST_REPLACEMENTS = 40
_MANY_RUNS = 500  # configurations along one trace of the unreduced LTS
_MOST_CONTINUATIONS = 3


class _TooManyRuns(Exception):
    pass


class Attacks:
    """Works on the problem's unreduced LTS, whichever search found the bad state.

    Where a trace by session has too many runs there, the bad state may be one of the LTS by session.

    `files` may take silent steps eagerly, or be those that the user's own refer to.
    """

    def __init__(self, problem: Problem, files: tuple[str, ...] | None = None) -> None:
        self._problem = problem
        self.lts: Lts = problem.lts(files)
        self._roots = problem.roots(self.lts)
        self._has_shipped_rules = not problem.task.options.rules or problem.task.options.is_automatic
        self._confirmed: dict[SearchNode, tuple[Witness, Replay]] = {}
        task = problem.task
        self._setting = Setting(task.model, task.query, task.semantics, problem.sessions, task.is_diff)

    def trace(self, node: SearchNode) -> list[Term]:
        return concrete(node, self._problem.theory.outset.facts).actions

    def bad_along(self, trace: list[Term], effort: int = 0) -> SearchNode | None:
        """The trace may come from an approximate search, and so name sessions or outputs yet to come."""
        if any(
            support >= _outputs(trace[:i]) for i, action in enumerate(trace) for support in _handles(action)
        ):
            return None
        if self._problem.task.names_processes:
            return bad_along(self.lts, self._roots, trace, effort)
        visible = _without_sessions(trace)
        if visible != trace and self._has_shipped_rules:
            with suppress(_TooManyRuns), _at_most(self.lts, _MANY_RUNS):
                return bad_along(self.lts, self._roots, visible, effort)
            lts = self._by_session
            parted = bad_along(lts, self._problem.roots(lts), trace)
            # A match by session is a match, so there is then no need to try all those runs.
            if parted is None:
                return None
            if confirmed := self._confirmed_by_session(parted):
                return confirmed
        return bad_along(self.lts, self._roots, visible, effort)

    def bad_with_outputs(self, trace: list[Term]) -> SearchNode | None:
        """With an output in place of one of the attacker's names.

        The search takes an input of coupled sides to have two values. A name is the same on both sides, and
        an output may not be.
        """
        tried: dict[tuple[Term, Term], None] = {}
        seen: set[Term] = set()
        for index, action in enumerate(trace):
            names = [part for part in subterms(action) if _is_made_up(part) and part not in seen]
            seen.update(names)
            tried |= {(name, fact(i)): None for name in names for i in range(_outputs(trace[:index]))}
        for name, handle in list(tried)[:_MOST_REPLACEMENTS]:
            if bad := self.bad_along([renamed(action, {name: handle}) for action in trace]):
                return bad
        return None

    def shortened(self, node: SearchNode) -> SearchNode:
        """A bad state at the end of a trace with fewer steps, as far as a modest effort finds one."""
        if self._problem.task.by_session or self._is_costly(node):
            return node
        limit = self.lts.work + _SHORTENING
        trace = self.trace(node)
        index = len(trace) - 2
        while index >= 0 and self.lts.work < limit:
            for shorter in (_without(trace, index, count) for count in (2, 1)):
                found = None if shorter is None else self.bad_along(shorter)
                if found:
                    node, trace = found, self.trace(found)
                    break
            index = min(index, len(trace) - 1) - 1
        return node

    def steps(self, node: SearchNode) -> tuple[Step, ...]:
        return self._witnesses(Path(self.trace(node), {}), "left")[-1].trace

    def replayed(self, node: SearchNode, bad_side: Side) -> tuple[Witness, Replay]:
        witness, outcome = self._confirmed.get(node) or self._replayed(node, bad_side)
        if outcome.outcome != "confirmed" or self._problem.task.names_processes:
            return witness, outcome
        witness, outcome = without_needless_tests(self._setting, witness, outcome)
        if self._is_costly(node):
            return without_needless_steps(self._setting, witness, outcome)
        return witness, outcome

    def _is_costly(self, node: SearchNode) -> bool:
        """Running its trace again and again is left to the replay, which puts off silent steps."""
        return not self._problem.task.names_processes and (
            node in self._confirmed or _runs(node) > _MANY_RUNS
        )

    @cached_property
    def _by_session(self) -> Lts:
        files = [file for file in self._problem.rule_files() if file != "relations/coarse"]
        return self._problem.lts([*files, "relations/named_processes", "relations/sessions"])

    def _confirmed_by_session(self, bad: SearchNode) -> SearchNode | None:
        """A bad state of the LTS by session, where no step is silent, whose witness the replay confirms.

        That LTS tells the sides apart as soon as they offer different actions, so a witness may have to go on
        and take one.
        """
        lts = self._by_session
        lts.engine.forget()
        later = [node for node in lts.successors(bad) if _continues(node, bad)][:_MOST_CONTINUATIONS]
        # After an output, it is more often the frames that differ.
        for node in [bad, *later] if bad.group else [*later, bad]:
            witness, outcome = self._replayed(node, min(lts.bad(bad.state)))
            if outcome.outcome == "confirmed":
                self._confirmed[node] = witness, outcome
                return node
        return None

    def _replayed(self, node: SearchNode, bad_side: Side) -> tuple[Witness, Replay]:
        path = concrete(node, self._problem.theory.outset.facts, LEFT if bad_side == "left" else RIGHT)
        if not self._problem.task.names_processes:
            path = Path(_without_sessions(path.actions), path.tests)
        candidates = self._witnesses(path, self._problem.leader or bad_side)
        for witness in candidates[:-1] if _is_small(node) else []:
            outcome = replay(self._setting, witness)
            if outcome.outcome == "confirmed":
                return witness, outcome
        return candidates[-1], replay(self._setting, candidates[-1])

    def _witnesses(self, path: Path, side: Side) -> list[Witness]:
        """With one test each, and last with all of them."""
        unknowns = {fact(i): core.Var(f"w{i + 1}") for i in range(len(path.actions))}

        def recipe(term: Term) -> core.Expression:
            return self._problem.theory.source(term, unknowns, "#")

        def step(action: Term) -> Step:
            port = action.args[0]
            if action.head is actions.START:
                return Step("phase", phase=value_of(port))
            sessions = tuple(part.support for part in port.args if part.kind == SESSION)
            processes = tuple(filter(None, map(path_of, subterms(port))))
            if action.head is actions.INTERNAL:
                return Step("internal", sessions=sessions, processes=processes)
            channel = recipe(port.args[1] if port.head is PAIR else port)
            if action.head is actions.IN:
                return Step("in", channel, recipe(action.args[1]), sessions=sessions, processes=processes)
            if action.head is actions.OUT:
                return Step("out", channel, sessions=sessions, processes=processes)
            return Step("eavesdrop", channel, sessions=sessions, processes=processes)

        trace = tuple(map(step, path.actions))
        tests = [
            Test(recipe(test.args[0]), recipe(test.args[1]), equal) for test, equal in path.tests.items()
        ]
        together = tests
        if self._problem.task.is_coarse:
            tests = [test for test in tests if test.equal]
            together = self._as_one(tests)
        singles = [[test] for test in reversed(tests)] if 1 < len(tests) <= 4 else []
        theory = self._problem.task.model.theory
        return [with_numbers(Witness(side, trace, tuple(chosen)), theory) for chosen in [*singles, together]]

    def _as_one(self, tests: list[Test]) -> list[Test]:
        """Several equalities as one, by a public symbol of two or more arguments."""
        theory = self._problem.task.model.theory
        defined = {rule.left.symbol for rule in theory.rules} | {theory.xor}
        joiners = [symbol for symbol in theory.symbols if symbol.public and symbol.arity > 1]
        if len(tests) < 2 or not joiners:
            return tests[-1:]
        joiner = min(joiners, key=lambda symbol: (symbol in defined, symbol.name != "pair"))
        left, right = tests[0].left, tests[0].right
        for test in tests[1:]:
            left = core.App(joiner, (left, *[test.left] * (joiner.arity - 1)))
            right = core.App(joiner, (right, *[test.right] * (joiner.arity - 1)))
        return [Test(left, right, True)]


@contextmanager
def _at_most(lts: Lts, work: int) -> Iterator[None]:
    """Raises `_TooManyRuns` at the first step that the LTS takes after so much work."""
    tick, limit = lts.tick, lts.work + work

    def checked() -> None:
        tick()
        if lts.work > limit:
            raise _TooManyRuns

    lts.tick = checked
    try:
        yield
    finally:
        lts.tick = tick


def _continues(node: SearchNode, parent: SearchNode) -> bool:
    """The step to the node is by a process that the step before it has started."""
    steps = sum(1 for _ in _ancestors(parent)) - 1
    ports = node.action.args[0].args if node.action else ()
    return any(part.kind == SESSION and part.support == steps for part in ports)


def _ancestors(node: SearchNode | None) -> Iterator[SearchNode]:
    while node is not None:
        yield node
        node = node.parent


def _runs(node: SearchNode) -> int:
    return sum(len(each.state.configs) for each in _ancestors(node))


def _without_sessions(trace: list[Term]) -> list[Term]:
    """What an attacker who cannot see sessions sees of a trace by session."""
    return [
        make(action.head, (action.args[0].args[1], *action.args[1:]))
        if action.args[0].head is PAIR
        else action
        for action in trace
        if action.head is not actions.INTERNAL
    ]


def _without(trace: list[Term], index: int, count: int) -> list[Term] | None:
    """The trace less some steps, unless it uses their outputs or they start a phase."""
    removed, kept = trace[index : index + count], trace[:index] + trace[index + count :]
    first, gone = _outputs(trace[:index]), _outputs(removed)
    used = {support for action in kept for support in _handles(action)}
    if used & set(range(first, first + gone)) or any(action.head is actions.START for action in removed):
        return None
    renumbering = Substitution({fact(i): fact(i - gone) for i in used if i >= first})
    return [renumbering.recipe(action) for action in kept]


def _is_made_up(term: Term) -> bool:
    return term.head.label.startswith("#") and term.head.label[1:].isdigit()


def _is_small(node: SearchNode) -> bool:
    """Replaying the path several times is cheap."""
    return all(len(each.state.configs) < 50 for each in _ancestors(node))


def _handles(action: Term) -> list[int]:
    return [atom.support for atom in atoms(action) if atom.kind == FACT]


def _outputs(trace: list[Term]) -> int:
    return sum(action.head in (actions.OUT, actions.EAVESDROP) for action in trace)

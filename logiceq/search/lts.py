"""The successors of a state: what the rules say of the generic instance, split by the kernel into cases."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Final

from ..base.errors import Incomplete
from ..datalog.engine import Engine
from ..knowledge.bases import NEVER, KnowledgeBase
from ..knowledge.solutions import ALWAYS, instance, most_general_solutions
from ..reduction.canonical import Constraints
from ..reduction.symmetry import distinct
from ..symbolic.actions import IN, with_recipe
from ..symbolic.arithmetic import Arithmetic, is_comparison
from ..symbolic.case_splits import ENDLESS, member_bases, split
from ..symbolic.coupling import ENTANGLED, Coupling
from ..symbolic.disequations import lasting
from ..symbolic.states import BOTH, LEFT, MEMBER, RIGHT, Config, Mark, State
from ..symbolic.static_equivalence import Class, classes, joining_solutions, saturation_of
from ..symbolic.stuck import defined_parts
from ..symbolic.theory import InternedTheory
from ..term.fingerprints import atoms
from ..term.rewriting import Substitution
from ..term.terms import OPEN, RECIPE_VARIABLE, UNIVERSAL, Term, atom, by_digest, fact, make

GOALS: Final = (
    "initial(+, +, -)",
    "explored(+, -)",
    "can(+, -)",
    "poised(+, -)",
    "follows(+, +, -)",
    "looks(+, -)",
    "accompanies(+, +)",
    "bad(+, -)",
    "remembers(+, +, +, -, -)",
    "redundant(+)",
    "passing(+)",
    "unsure(+, -)",
    "simplified_start(+, +, -)",
    "open_domain(+, +)",
    "dead_fact(+, +)",
    "apart(+, -)",
    "outclassed(+, +)",
    "dropped(+, -)",
)

_MOST_SPLITS: Final = 200  # one inside another, in one step
_MOST_DEEPENINGS: Final = 6  # of those, with new variables, in a theory where that may go on for ever
_MOST_COUPLED_DEEPENINGS: Final = 20  # the same for coupled sides, whose tests are split on one by one
_MOST_STUCK_SPLITS: Final = 12  # of those, with new variables and a symbol that has rules


class _Overrun(Exception):
    pass


class SearchNode:
    """A state, and the last step of a path to it.

    The step refines the parent's variables by `solutions` and then takes `action`. If that is an output,
    `group` is the class that the state comes from, and `sent` all the configurations that made the output.
    `record` stands for the state in the visited table: its own constraints, or those that subsume them.
    """

    def __init__(
        self, state: State, parent: SearchNode | None, solutions: list[Term], action: Term | None
    ) -> None:
        self.state = state
        self.parent = parent
        self.solutions = solutions
        self.action = action
        self.group: Class | None = None
        self.sent: list[Config] = []
        self.record: Constraints | None = None
        self.disequations = state.disequations  # as they were before any was dropped as dead

    def refined(self, solutions: list[Term], state: State) -> SearchNode:
        """The same step, into the state that more solutions leave."""
        node = SearchNode(state, self.parent, self.solutions + solutions, self.action)
        node.group, node.sent = self.group, self.sent
        return node


class Lts:
    """`incompleteness` says why some states may be missing. `tick` is called often, and may raise.

    Without `has_else`, more equalities never stop a process. With `has_silent_steps`, they count as work.
    """

    def __init__(
        self,
        engine: Engine,
        theory: InternedTheory,
        symmetry: bool,
        tick: Callable[[], None],
        is_coupled: bool = False,
    ) -> None:
        self.engine = engine
        self.theory = theory
        self.symmetry = symmetry
        self.is_coupled = is_coupled
        self.tick = tick
        self.incompleteness: str = theory.outset.incompleteness
        self.has_else = True
        self.has_silent_steps = False
        self.is_cautious = True
        self._has_numbers: bool = "numbers" in theory.laws
        self.forgets: bool = not engine.is_empty("dead_fact(+, +)")
        self._opens_domains: bool = not engine.is_empty("open_domain(+, +)")
        deepenings = _MOST_COUPLED_DEEPENINGS if is_coupled else _MOST_DEEPENINGS
        self._most_deepenings: int = _MOST_SPLITS if theory.is_subterm else deepenings
        self.transitions = 0
        self.work = 0
        self._most_work = -1  # none
        self.notes: list[Term] = engine.notes
        self._initial = engine.goal("initial(+, +, -)")
        self._explored = engine.goal("explored(+, -)")
        self._can = engine.goal("can(+, -)")
        self._poised = engine.goal("poised(+, -)")
        self._follows = engine.goal("follows(+, +, -)")
        self._looks = engine.goal("looks(+, -)")
        self._accompanies = engine.goal("accompanies(+, +)")
        self._remembers = engine.goal("remembers(+, +, +, -, -)")
        self._unsure = engine.goal("unsure(+, -)")
        self._simplified_start = engine.goal("simplified_start(+, +, -)")
        self._open_domain = engine.goal("open_domain(+, +)")
        self._dead_fact = engine.goal("dead_fact(+, +)")
        self._apart = engine.goal("apart(+, -)")
        self._outclassed = engine.goal("outclassed(+, +)")
        self._dropped = engine.goal("dropped(+, -)")
        self.bad = engine.goal("bad(+, -)")
        self.redundant = engine.goal("redundant(+)")
        self.passing = engine.goal("passing(+)")

    def initial_configs(self, knowledge: KnowledgeBase, left: Term, right: Term) -> list[Config]:
        configs: list[Config] = []
        for sides, process in [(LEFT, left), (RIGHT, right)]:
            configs += sorted(
                self._initial(Config(sides, knowledge, (), (), -1, MEMBER), process), key=_order
            )
        return [config.knowing(knowledge, MEMBER) for config in configs]

    def roots(self, knowledge: KnowledgeBase, left: Term, right: Term) -> list[SearchNode]:
        start = State(self.initial_configs(knowledge, left, right), [], [])
        configs: list[Config] = []
        for config in start.configs:
            configs += sorted(self._simplified_start(start, config), key=_order) or [config]
        roots: list[SearchNode] = []
        for alike in self._by_looks(configs):
            state = State(self._distinct(alike), [], [])
            self._note_incompleteness(state, alike)
            roots += [SearchNode(part, None, [], None) for part in self._parts(state)]
        return roots

    def drop_followers(self, state: State) -> None:
        dropped = self._dropped(state)
        if dropped:
            gone = set(dropped)
            state.configs = [config for config in state.configs if config not in gone]

    def forget_dead_facts(self, state: State, first: int) -> None:
        """From the first on. One that is forgotten may have been all that kept another alive."""
        while True:
            retired = state.knowledge().retired
            dead = [
                i
                for i in range(first, len(retired))
                if retired[i] == NEVER and self._dead_fact(state, fact(i))
            ]
            if not dead:
                return
            state.forget(dead)

    def _note_incompleteness(self, state: State, configs: list[Config]) -> None:
        """`configs` still has the copies, which may differ in what their last step started."""
        if len(configs) > len(state.configs):
            merged = state
            state = State(configs, merged.disequations, merged.marks)
            state.narrowed = merged.narrowed
        for reason in self._unsure(state):
            self.incompleteness = str(reason)

    def affordable_successors(self, node: SearchNode, most: int) -> list[SearchNode] | None:
        """None if they take more than that much work, which then counts as done."""
        transitions = self.transitions
        self._most_work = self.work + most
        try:
            if self.has_silent_steps:
                self._take_silent_steps(node.state)
            return self.successors(node)
        except _Overrun:
            self.transitions = transitions
            return None
        finally:
            self._most_work = -1

    def _take_silent_steps(self, state: State) -> None:
        """The rules would otherwise take them all in one call, which cannot be cut short."""
        for config in state.configs:
            # The step that needs this configuration meets the same obstacle, and reports it.
            with suppress(Incomplete):
                self._spend(len(self._poised(config)) - 1)

    def _spend(self, work: int) -> None:
        self.work += work
        if 0 <= self._most_work < self.work:
            raise _Overrun

    def successors(self, node: SearchNode) -> list[SearchNode]:
        found: list[SearchNode] = []
        self._expand(node, node.state, [], found)
        return found

    def after(self, node: SearchNode, action: Term) -> list[SearchNode]:
        """The successors by one action, which has its recipe."""
        found: list[SearchNode] = []
        self._take(node, node.state, [], action, found)
        return found

    def _expand(
        self, parent: SearchNode, state: State, solutions: list[Term], found: list[SearchNode]
    ) -> None:
        self.notes.clear()
        actions: list[Term] = sorted(self._explored(state), key=by_digest)
        if self.notes:
            # Some instance offers other actions.
            misses: dict[Term, KnowledgeBase] = {}
            for config in state.configs:
                self.notes.clear()
                self._can(config)
                self._solve_notes(state, config, misses)
            marks = state.marks
            refined, state = self._split(state, solutions, misses)
            for more, other in refined:
                other.marks = [_refined(mark, more) for mark in marks]
                self._expand(parent, other, solutions + more, found)
            state.marks = marks
        for action in actions:
            try:
                self._take(parent, state, solutions, self._chosen(parent, action), found)
            except Incomplete as obstacle:
                self.incompleteness = str(obstacle)

    def _chosen(self, parent: SearchNode, action: Term) -> Term:
        """An input gets a variable that is new on the path, and the same on as many other paths as can be."""
        if action.head is not IN:
            return action
        port = action.args[0]
        earlier = 0
        node: SearchNode | None = parent
        while node is not None:
            taken = node.action
            if taken is not None and taken.head is IN:
                earlier += int(port.open or taken.args[0].digest == port.digest)
            node = node.parent
        support = OPEN if self._open_domain(parent.state, action) else parent.state.support()
        return with_recipe(action, atom(RECIPE_VARIABLE, support, f"{port.digest:x}.{earlier}"))

    def _solve_notes(self, state: State, config: Config, misses: dict[Term, KnowledgeBase]) -> None:
        if not self.notes:
            return
        origin = state.knowledge() if config.lenient else config.knowledge
        for miss in sorted(set(self.notes), key=by_digest) if len(self.notes) > 1 else self.notes:
            if is_comparison(miss.args[0]):
                misses.setdefault(miss.args[0], origin)
                continue
            if self.is_coupled and Coupling(state).is_entangled(miss):
                self.incompleteness = ENTANGLED
            for solution in most_general_solutions(config.knowledge, miss):
                # One that asks nothing of this side's inputs is for the other side to solve.
                if not (self.is_coupled and solution is ALWAYS):
                    misses.setdefault(solution, origin)

    def _with_mirror(self, state: State, config: Config, action: Term) -> Term:
        """For coupled sides, an input whose recipe gives the pair of this side's message and the other's."""
        pair, coupling = self.theory.pair, Coupling(state)
        assert pair is not None
        theirs = coupling.mirrored(coupling.twin(config.knowledge).value(action.args[1]))
        return with_recipe(action, make(pair, (action.args[1], theirs)))

    def _take(
        self, parent: SearchNode, state: State, solutions: list[Term], action: Term, found: list[SearchNode]
    ) -> None:
        self.tick()
        moved: list[Config] = []
        misses: dict[Term, KnowledgeBase] = {}
        left_behind = False
        for config in state.configs:
            self.notes.clear()
            is_paired = self.is_coupled and action.head is IN
            results = self._follows(config, self._with_mirror(state, config, action) if is_paired else action)
            if config.lenient and self.notes and self.has_else:
                results = [result.wavering() for result in results]
            moved += results if len(results) < 2 else sorted(results, key=_order)
            left_behind = left_behind or not results
            self._solve_notes(state, config, misses)
            if self.has_silent_steps:
                self._spend(len(self._poised(config)) - 1)
        self._spend(4 + len(moved))
        state = self._generic(parent, state, solutions, action, misses, found)
        if not moved:
            return
        # The generic output goes before its special cases, since an attack on it is the simpler one.
        special: list[SearchNode] = []
        groups = self._by_looks(moved)
        if moved[0].sent is not None:
            misses = {}
            for config in moved:
                if config.sent is not None and config.sent.has_mirror:
                    self.incompleteness = ENTANGLED
                if not config.lenient:
                    saturation = saturation_of(config)
                    self.incompleteness = self.incompleteness or saturation.incompleteness
                    for solution in saturation.solutions:
                        misses.setdefault(solution, config.knowledge)
            for alike in groups:
                for solution, knowledge in joining_solutions(alike).items():
                    misses.setdefault(solution, knowledge)
            state = self._generic(parent, state, solutions, action, misses, special)
        self._arrive(parent, state, solutions, action, groups, left_behind, found)
        found += special

    def _generic(
        self,
        parent: SearchNode,
        state: State,
        solutions: list[Term],
        action: Term,
        misses: dict[Term, KnowledgeBase],
        found: list[SearchNode],
    ) -> State:
        """Take the step again in each case, and return the state that excludes them."""
        if not misses:
            return state
        refined, generic = self._split(state, solutions, misses)
        for more, other in refined:
            self._take(parent, other, solutions + more, _under(more, action), found)
        return generic

    def _split(
        self, state: State, solutions: list[Term], misses: dict[Term, KnowledgeBase]
    ) -> tuple[list[tuple[list[Term], State]], State]:
        """The refined states that are not too deep inside the step's other splits, and the generic one."""
        result = split(state, misses, self.theory.hides_redexes, self.is_coupled)
        refined = [pair for pair in result.refined if not self._is_too_deep(solutions + pair[0])]
        self.incompleteness = (
            ENDLESS if len(refined) < len(result.refined) else self.incompleteness or result.incompleteness
        )
        return refined, result.generic

    def _is_too_deep(self, solutions: list[Term]) -> bool:
        deepening = [solution for solution in solutions if _deepens(solution)]
        return (
            len(solutions) > _MOST_SPLITS
            or len(deepening) > self._most_deepenings
            or sum([bool(defined_parts(solution)) for solution in deepening]) > _MOST_STUCK_SPLITS
        )

    def _arrive(
        self,
        parent: SearchNode,
        state: State,
        solutions: list[Term],
        action: Term,
        groups: list[list[Config]],
        left_behind: bool,
        found: list[SearchNode],
    ) -> None:
        if (
            self._has_numbers
            and Arithmetic([each.solution for each in state.disequations]).instance() is None
        ):
            return
        for alike in groups:
            for configs, group in self._by_frames(alike):
                later = State(self._distinct(configs), state.disequations, [])
                if self._opens_domains and later.disequations:
                    bases = member_bases(later) if later.support() > state.support() else []
                    later.disequations = lasting(later.disequations, bases, state.support())
                if self.forgets:
                    self.forget_dead_facts(later, state.support())
                later.narrowed = left_behind or len(groups) > 1 or len(configs) < len(alike)
                self.transitions += 1
                for part in self._parts(later):
                    part.marks = [
                        _refined(mark, solutions) for mark in self._remembers(parent.state, action, part)
                    ]
                    node = SearchNode(part, parent, solutions, action)
                    if group is not None:
                        node.group = group
                        node.sent = alike
                    self._note_incompleteness(part, configs if part is later else part.configs)
                    found.append(node)

    def _parts(self, state: State) -> list[State]:
        """One for each suspect that goes on apart, or else the state itself."""
        apart = self._apart(state)
        if not apart:
            return [state]
        parts: list[State] = []
        leaders = set(apart)
        for leader in [config for config in state.configs if config in leaders]:
            other = BOTH - leader.sides
            rivals = [config for config in state.configs if config.sides & other]
            followers = [k.following(other) for k in rivals if not self._outclassed(leader, k)]
            parts.append(State([leader, *followers], state.disequations, []))
            parts[-1].narrowed = state.narrowed or len(followers) < len(rivals)
            self.work += len(followers) // 4
        return parts

    def _by_looks(self, configs: list[Config]) -> list[list[Config]]:
        if configs and not self._looks(configs[0]):
            return [configs]
        groups: dict[frozenset[object], list[Config]] = {}
        for config in configs:
            groups.setdefault(frozenset(self._looks(config)), []).append(config)
        return list(groups.values())

    def _by_frames(self, configs: list[Config]) -> list[tuple[list[Config], Class | None]]:
        if configs[0].lenient:
            return []
        if configs[0].sent is None:
            return [([config.knowing(config.knowledge, config.lenient) for config in configs], None)]
        result: list[tuple[list[Config], Class | None]] = []
        for group in classes([config for config in configs if not config.lenient]):
            lenient: list[Config] = []
            if len(group.members) < len(configs):
                members = set(group.members)
                lenient = [k for k in configs if k not in members and self._accompanies(k, group)]
            result.append((group.configs(lenient), group))
        return result

    def _distinct(self, configs: list[Config]) -> list[Config]:
        return distinct(configs, self.symmetry)


def _deepens(solution: Term) -> bool:
    """The solution brings new variables, for later ones to refine in turn."""
    return any(inner.kind == UNIVERSAL for inner in atoms(solution))


def _refined(mark: Mark, solutions: list[Term]) -> Mark:
    name, value = mark
    return name, _under(solutions, value) if isinstance(value, Term) else value


def _under(solutions: list[Term], recipe: Term) -> Term:
    for solution in solutions:
        if recipe.mask & solution.mask:
            recipe = Substitution(dict(instance(solution))).recipe(recipe)
    return recipe


def _order(config: Config) -> int:
    """The same on both engines, whose answers come in different orders."""
    total = 0 if config.sent is None else config.sent.digest & 0xFFFFFFFFFF
    for process in config.bag:
        total += process.digest >> 20
    return total

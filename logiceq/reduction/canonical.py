"""Canonical forms and subsumption: a state up to renaming and to the order of its facts.

The order is a heuristic and the encoding is exact, so a poor order costs time and never a verdict.
"""

from __future__ import annotations

from array import array
from hashlib import blake2b

from ..knowledge.bases import NEVER, KnowledgeBase
from ..symbolic.arithmetic import is_constraint
from ..symbolic.states import BOTH, Disequation, State
from ..symbolic.stuck import defined_parts
from ..term.fingerprints import atoms, fingerprint
from ..term.terms import CHANNEL, FACT, NAME, RECIPE_VARIABLE, UNIVERSAL, Term, fact, is_pack
from .colours import ColouredVertex, Hypergraph
from .symmetry import Encoding


class Constraints:
    """What limits a state's future, apart from its configurations.

    `domains` has the facts that each variable may use, as bits. Each of the `rules` is a disequation or a
    mark, with the variable and the facts, if any, without which it would rule nothing out.
    """

    def __init__(self, domains: list[int], rules: dict[bytes, list[tuple[int, int]]]) -> None:
        self.domains = domains
        self.rules = rules

    def subsumes(self, other: Constraints) -> bool:
        """Every run that the other constraints allow, these allow too."""
        for i in range(len(self.domains)):
            if other.domains[i] & ~self.domains[i]:
                return False
        for rule, needs in self.rules.items():
            if rule not in other.rules and not any(used & ~other.domains[i] for i, used in needs):
                return False
        return True


def hashed(numbers: list[int]) -> bytes:
    return blake2b(array("q", numbers).tobytes(), digest_size=16).digest()


def live_variables(state: State) -> dict[Term, None]:
    return _Relevance(state).variables


class _Relevance:
    """The variables that still occur, and the facts that they or a later input can use."""

    def __init__(self, state: State) -> None:
        self.variables: dict[Term, None] = {}
        bases: dict[KnowledgeBase, None] = {}
        for config in state.configs:
            bases[config.knowledge] = None
            for process in config.bag:
                self._add(process)
        support = state.support()
        self.facts: list[int] = []
        for i in range(support - 1, -1, -1):
            retired = 0
            for knowledge in bases:
                retired = max(retired, knowledge.retired[i])
            if retired > support or any(i < variable.support < retired for variable in self.variables):
                self.facts.append(i)
                for knowledge in bases:
                    self._add(knowledge.values[i])
        self.facts.reverse()

    def _add(self, term: Term) -> None:
        if term.open:
            for atom in atoms(term):
                if atom.kind == RECIPE_VARIABLE:
                    self.variables[atom] = None


class Canonical:
    """States with one `key` have the same configurations. Making it drops the state's dead disequations.

    With `is_cautious`, it does not take each message to have one recipe, nor one new name to be as good as
    another.
    """

    def __init__(self, state: State, rename: bool, is_cautious: bool = False) -> None:
        self.is_cautious = is_cautious
        self.state = state
        self.rename = rename
        relevance = _Relevance(state)
        self.facts = relevance.facts
        self.numbering: dict[Term, int] = {}
        self.variables: list[Term] = []
        graph = Hypergraph()
        self._number_shared_atoms(graph, sorted(relevance.variables, key=_earliest))
        self.effort: int = graph.effort
        self.key: bytes = self._encode_configs()
        self._numbers = self._live_numbers()
        state.disequations = [disequation for disequation in state.disequations if self._is_live(disequation)]
        self.constraints = Constraints(
            [self._domain(x.support) for x in self.variables], self._encode_rules()
        )

    def _number_shared_atoms(self, graph: Hypergraph, variables: list[Term]) -> None:
        shared = {atom: graph.vertex(atom.kind) for atom in [fact(i) for i in self.facts] + variables}
        facts = [shared[fact(i)] for i in self.facts]
        lone: list[list[ColouredVertex]] = [[] for _ in facts]
        for config in self.state.configs:
            owner = graph.vertex(100 + config.sides)
            names: dict[Term, ColouredVertex] = {}
            for k in range(len(facts)):
                value = config.knowledge.values[self.facts[k]]
                self._draw(graph, [facts[k], owner], value, shared, names)
                if value.kind == NAME:
                    lone[k].append(names[value])
            for process in config.bag:
                self._draw(graph, [owner], process, shared, names)
        # A fact that is everywhere a name used nowhere else is as good as a name of the attacker's own.
        for k in range(0 if self.is_cautious else len(facts)):
            if len(lone[k]) == len(self.state.configs) and all(name.degree == 1 for name in lone[k]):
                del shared[fact(self.facts[k])]
        wanted = list(shared)
        self.facts = []
        for index in graph.order(list(shared.values())):
            atom = wanted[index]
            if atom.kind == CHANNEL and not self.rename:
                continue
            self.numbering[atom] = 1 + len(self.numbering)
            if atom.kind == FACT:
                self.facts.append(atom.support)
            elif atom.kind == RECIPE_VARIABLE:
                self.variables.append(atom)

    def _draw(
        self,
        graph: Hypergraph,
        members: list[ColouredVertex],
        term: Term,
        shared: dict[Term, ColouredVertex],
        names: dict[Term, ColouredVertex],
    ) -> None:
        """An edge over the members and the atoms of the term."""
        fp = fingerprint(term)
        for atom in fp.atoms:
            vertices = names if atom.kind == NAME else shared
            vertex = vertices.get(atom)
            if vertex is None:
                fixed = not self.rename and atom.kind <= CHANNEL
                vertex = graph.vertex(atom.digest if fixed else atom.kind)
                vertices[atom] = vertex
            members.append(vertex)
        graph.connect(fp.low, members)

    def _encode_configs(self) -> bytes:
        encoded: set[bytes] = set()
        header = [self.numbering[fact(i)] for i in self.facts]
        for config in self.state.configs:
            encoding = Encoding(self.numbering, self.rename)
            encoding.numbers += [
                config.sides,
                int(config.exempt and config.sides != BOTH),
                config.lenient,
                len(header),
                *header,
            ]
            for i in self.facts:
                encoding.write(config.knowledge.values[i])
            encoding.write_bag(config.bag)
            encoded.add(hashed(encoding.numbers))
        return blake2b(b"".join(sorted(encoded)), digest_size=16).digest()

    def _live_numbers(self) -> set[Term]:
        """All the variables that are compared, if one is left, since those that are gone still bound it."""
        solutions = [disequation.solution for disequation in self.state.disequations]
        numbers = {x for solution in solutions if is_constraint(solution) for x in atoms(solution)}
        return numbers if any(x in self.numbering for x in numbers) else set()

    def _is_live(self, disequation: Disequation) -> bool:
        """A variable or fact that is gone can be a new name, which no excluded recipe equals.

        A sum or a rule may discard that name, so with those one live variable is enough.
        """
        if is_constraint(disequation.solution):
            return bool(self._numbers)
        is_live, is_whole = False, True
        for atom in atoms(disequation.solution):
            if atom.kind == RECIPE_VARIABLE:
                is_left = atom in self.numbering or atom in self._numbers
                is_live, is_whole = is_live or is_left, is_whole and is_left
            elif atom.kind == FACT and disequation.knowledge is None and atom not in self.numbering:
                return False
        return is_whole or (
            is_live and (disequation.solution.has_sum or bool(defined_parts(disequation.solution)))
        )

    def _domain(self, support: int) -> int:
        bits = 0
        for k in range(len(self.facts)):
            if self.facts[k] < support:
                bits |= 1 << k
        return bits

    def _encode_rules(self) -> dict[bytes, list[tuple[int, int]]]:
        rules: dict[bytes, list[tuple[int, int]]] = {}
        for disequation in self.state.disequations:
            encoding = self._encode(disequation.solution)
            if disequation.knowledge is not None:
                used = [atom.support for atom in atoms(disequation.solution) if atom.kind == FACT]
                for i in self.facts + used:
                    if i < len(disequation.knowledge.values):
                        encoding.numbers.append(self.numbering.get(fact(i), 0))
                        encoding.write(disequation.knowledge.values[i])
            rules[hashed(encoding.numbers)] = self._needs(disequation)
        for name, value in self.state.marks:
            encoded = hashed(self._encode(value).numbers) if isinstance(value, Term) else repr(value).encode()
            rules[name.encode() + b" " + encoded] = []
        return rules

    def _encode(self, recipe: Term) -> Encoding:
        """A universal variable is known by its place and its domain."""
        encoding = Encoding(self.numbering, self.rename)
        fp = fingerprint(recipe)
        encoding.numbers += [fp.high, fp.low]
        for atom in fp.atoms:
            if atom.kind == UNIVERSAL:
                encoding.numbers += [int(i < atom.support) for i in self.facts]
            else:
                encoding.numbers.append(encoding.number(atom))
        return encoding

    def _needs(self, disequation: Disequation) -> list[tuple[int, int]]:
        needs: list[tuple[int, int]] = []
        solution = disequation.solution
        # A retired fact would be another way to the same message.
        one_way = not self.is_cautious and all(self.state.knowledge().retired[i] == NEVER for i in self.facts)
        is_plain = is_pack(solution) and not (solution.has_sum or defined_parts(solution))
        if one_way and is_plain and disequation.knowledge is None:
            for i in range(0, len(solution.args), 2):
                used = 0
                for atom in atoms(solution.args[i + 1]):
                    if atom.kind == FACT and atom in self.numbering:
                        used |= 1 << self.facts.index(atom.support)
                if used and solution.args[i] in self.numbering:
                    needs.append((self.variables.index(solution.args[i]), used))
        return needs


def _earliest(variable: Term) -> tuple[int, int]:
    return variable.support, variable.digest

"""A model's theory in the kernel's terms, checked for convergence, and the way back to the model's terms."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from itertools import islice

from ..base.errors import Incomplete, InputError
from ..calculus import core
from ..calculus.graphs import subterms, symbols, variables
from ..calculus.notation import show
from ..knowledge.deduction_rules import unprompted
from ..knowledge.overlaps import Overlaps, is_overlapped
from ..knowledge.saturation import at_outset, endless_messages
from ..term import builders, convergence, permutations, uses
from ..term.rewriting import apply
from ..term.terms import CHANNEL, FREE, NAME, STORE, Numerals, RewriteRule, Symbol, Term, atom, make, pack

_MOST_COMPLETIONS = 30
_MOST_OVERLAPS = 1000  # of the rules of one destructor with `otherwise`


class Disagreement(InputError):
    """Two rules take one term to these two normal forms."""

    results: tuple[core.Expression, core.Expression]


class InternedTheory:
    """The `renamable` constants become atoms, which canonical forms may rename.

    The rules of the symbols labelled `building` become builders, where they can.

    `laws` names those equations of the theory that are no rewrite rules. Whoever uses its terms must also
    keep the theory, or the store may free its rules.
    """

    def __init__(
        self, model: core.Model, renamable: Collection[core.Symbol] = (), building: Collection[str] = ()
    ) -> None:
        self._model = model
        theory = model.theory
        self._heads: dict[core.Symbol, Symbol] = {}
        self._atoms: dict[core.Symbol, Term] = {}
        self._sources: dict[Symbol, core.Symbol] = {}
        everlasting = model.everlasting.channels if model.everlasting else []
        labels: set[str] = set()
        for index, symbol in enumerate(theory.symbols):
            label = symbol.name if symbol.name not in labels else f"{symbol.name}${index}"
            labels.add(label)
            if symbol in renamable:
                self._atoms[symbol] = atom(CHANNEL if symbol.public else NAME, 0, label)
                head = self._atoms[symbol].head
            else:
                head = self._heads[symbol] = Symbol(label, symbol.public, symbol.kind == "destructor")
                head.is_secret, head.is_everlasting = not symbol.public, symbol in everlasting
                head.is_ordered = symbol in theory.ordered
                head.is_challenge, head.is_premise = symbol is theory.challenge, symbol is theory.premise
                head.permutes = any(symbol is equation.left.symbol for equation in theory.permutations)
            self._sources[head] = symbol
        STORE.hold(self, list(self._heads.values()))
        if theory.xor and theory.zero:
            self._heads[theory.xor].zero = make(self._heads[theory.zero])
        if theory.numbers:
            zero, successor, at_least = (self._heads[symbol] for symbol in theory.numbers)
            at_least.numerals = Numerals(make(zero), successor)
        self.pair = self._heads[theory.pair] if theory.pair else None
        self._install_permutations(theory.permutations)
        try:
            self._install({self._rule(rule): rule for rule in theory.rules})
            self._prepare_attacker(() if theory.xor else building)
        except Incomplete as obstacle:
            last = (theory.permutations or theory.rules)[-1]
            raise self._error(last, f"this theory is not supported: {obstacle}") from None
        laws = {
            "xor": theory.xor,
            "permutative equations": theory.permutations,
            "builders": self.has_builders,
            "numbers": theory.numbers,
        }
        self.laws = [law for law, is_used in laws.items() if is_used]

    def term(self, term: core.Expression, values: Mapping[core.Var, Term]) -> Term:
        """The normal form of a term whose variables have those values."""
        done: dict[core.Expression, Term] = {}

        def convert(part: core.Expression) -> Term:
            if isinstance(part, core.Var):
                return values[part]
            if part not in done:
                done[part] = self._atoms.get(part.symbol) or apply(
                    self._heads[part.symbol], tuple([convert(arg) for arg in part.args])
                )
            return done[part]

        return convert(term)

    def applied(self, symbol: core.Symbol, args: tuple[Term, ...]) -> Term:
        return apply(self._heads[symbol], args)

    def source(self, term: Term, unknowns: dict[Term, core.Var], prefix: str) -> core.Expression:
        """The model's term. Whatever the model has no symbol for is in `unknowns`, or is added to it."""
        symbol = self._sources.get(term.head)
        if symbol is None:
            if term not in unknowns:
                count = sum(known.name.startswith(prefix) for known in unknowns.values())
                unknowns[term] = core.Var(f"{prefix}{count + 1}")
            return unknowns[term]
        args = [self.source(arg, unknowns, prefix) for arg in term.args]
        while len(args) > symbol.arity:
            args[:2] = [core.App(symbol, (args[0], args[1]))]
        return core.App(symbol, tuple(args))

    def _install_permutations(self, declared: list[core.DeclaredPermutation]) -> None:
        if not declared:
            return
        equations = []
        for equation in declared:
            values = {x: atom(FREE, 0, i) for i, x in enumerate(variables(equation.left))}
            equations.append(pack([self.term(equation.left, values), self.term(equation.right, values)]))
        closure = permutations.closure(equations)
        if closure is None:
            count = next(n for n in range(len(declared)) if permutations.closure(equations[: n + 1]) is None)
            cause = "this equation is not supported: it gives a term endless spellings, or too many"
            raise self._error(declared[count], cause)
        permutations.install(closure)

    def _rule(self, rule: core.DeclaredRule) -> RewriteRule:
        values = {x: atom(FREE, 0, f"{x.name}.{i}") for i, x in enumerate(variables(rule.left))}
        for variable in variables(rule.right):
            if variable not in values:
                raise self._error(
                    rule, f"the right side of this rule uses {variable.name}, and the left does not"
                )
        for symbol in symbols(rule.left):
            if symbol is self._model.theory.xor:
                raise self._error(rule, f"a rule that matches on {symbol.name} is not supported")
        return RewriteRule(self.term(rule.left, values), self.term(rule.right, values))

    def _install(self, rules: dict[RewriteRule, core.DeclaredRule]) -> None:
        theory = self._model.theory
        endless = convergence.endless(list(rules))
        if endless:
            raise self._error(rules[endless], "the theory is not convergent: this rule may rewrite for ever")
        critical_pairs = [
            (outer, inner, critical_pair)
            for outer in rules
            for inner in rules
            if rules[inner].left.symbol not in theory.ordered
            for critical_pair in convergence.critical_pairs(outer, inner)
        ]
        for rule in rules:
            rule.left.head.rules.append(rule)
        for outer, inner, (term, one, other) in critical_pairs:
            results = convergence.normal_form(one), convergence.normal_form(other)
            if results[0] is not results[1]:
                raise self._disagreement(rules[outer], rules[inner], [term, *results])
        for rule in rules:
            rule.right = convergence.normal_form(rule.right)
        self.rules = list(rules)
        # Modulo these, a disequation may be narrower than its case, and so let a false bad state through.
        self.has_equations = bool(theory.xor or theory.numbers) or not all(
            rule.left.head.fails for rule in rules
        )
        self.is_subterm = all(map(uses.is_subterm, rules))
        common = [rule for symbol in theory.ordered for rule in self._common_instances(symbol, rules)]
        self._attackers_rules = [*rules, *common]

    def _prepare_attacker(self, building: Collection[str]) -> None:
        rules, heads = self._attackers_rules, list(self._heads.values())
        self.builder_count = builders.install([rule for rule in rules if rule.left.head.label in building])
        self.has_builders = self.builder_count > 0
        is_plain = not (self.has_builders or self._model.theory.permutations)
        overlapped = (
            [] if is_plain else [rule for rule in rules if rule.left.head.public and is_overlapped(rule)]
        )
        # The deduction rules then do not list every recipe in which a symbol that never fails rewrites.
        self.hides_redexes = self.has_builders or not all(rule.left.head.fails for rule in overlapped)
        revealing = uses.register(rules, overlapped)
        overlaps = Overlaps(heads, overlapped)
        self.is_ambiguous = any(head.is_ambiguous for head in heads)
        self.outset = at_outset([*map(unprompted, revealing), *overlaps.unprompted])
        self.outset.incompleteness = self.outset.incompleteness or overlaps.incompleteness

    def builder_for(self, reason: str) -> str | None:
        """The label of the symbol whose rules, as builders, might remove that reason for incompleteness."""
        labels = [rule.left.head.label for rule in self.rules]
        return next((label for label in labels if reason == endless_messages(label)), None)

    def _common_instances(
        self, symbol: core.Symbol, rules: dict[RewriteRule, core.DeclaredRule]
    ) -> list[RewriteRule]:
        own = [rule for rule in rules if rules[rule].left.symbol is symbol]
        found = list(islice(convergence.common_instances(own), _MOST_OVERLAPS + 1))
        if len(found) > _MOST_OVERLAPS:
            cause = f"the rules of {symbol.name} overlap in more than {_MOST_OVERLAPS} ways"
            raise self._error(rules[own[0]], cause)
        return found

    def _disagreement(
        self, one: core.DeclaredRule, other: core.DeclaredRule, terms: list[Term]
    ) -> InputError:
        unknowns: dict[Term, core.Var] = {}
        term, first, second = (self.source(term, unknowns, "x") for term in terms)
        error = self._error(
            one,
            "the theory is not convergent: the rules "
            f"{show(one.left)} -> {show(one.right)} (line {one.place.line}) "
            f"and {show(other.left)} -> {show(other.right)} (line {other.place.line}) "
            f"take {show(term)} to both {show(first)} and {show(second)}",
        )
        disagreement = Disagreement(error.place, error.cause, error.text)
        disagreement.results = first, second
        return disagreement

    def _error(self, rule: core.DeclaredRule | core.DeclaredPermutation, cause: str) -> InputError:
        return InputError(rule.place, cause, self._model.text if rule.place.file == self._model.file else "")


def completed(model: core.Model) -> InternedTheory:
    """The theory, once the equations that its rules imply have been added to them until they converge."""
    rules = model.theory.rules
    written = len(rules)
    while True:
        try:
            return InternedTheory(model)
        except Disagreement as error:
            small, large = sorted(error.results, key=lambda term: _weight(term, model.theory))
            if (
                len(rules) > written + _MOST_COMPLETIONS
                or not isinstance(large, core.App)
                or not _weight(large, model.theory)
            ):
                del rules[written:]
                return InternedTheory(model)
            rules.append(core.DeclaredRule(large, small, error.place))


def _weight(term: core.Expression, theory: core.Theory) -> int:
    """The unit of xor has none, since no rule may rewrite it."""
    return 0 if isinstance(term, core.App) and term.symbol is theory.zero else len(list(subterms(term)))

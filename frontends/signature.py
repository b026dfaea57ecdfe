"""Builds a model's `Theory` and its terms. Equal terms are one object, so identity is equality."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ..base.errors import InputError
from ..base.places import Place
from ..calculus.core import App, DeclaredRule, Expression, Symbol, SymbolKind, Theory, Var
from .limits import MAX_ARITY, MAX_EXPANDED_DEPTH, MAX_TERM_SIZE, Budget, enforce


class Signature:
    def __init__(self, budget: Budget | None = None) -> None:
        self.theory = Theory()
        self.budget = budget or Budget()
        self._uses: dict[str, int] = {}
        self._terms: dict[tuple[Symbol, tuple[Expression, ...]], App] = {}
        self._sizes: dict[Expression, int] = {}
        self._depths: dict[Expression, int] = {}
        self._fallible: set[Expression] = set()
        self._tuples: dict[int, Symbol] = {}
        self.projections: dict[Symbol, list[Symbol]] = {}
        self.literals: set[Symbol] = set()  # such as 0 and `true`

    def symbol(self, name: str, arity: int, kind: SymbolKind = "function", public: bool = True) -> Symbol:
        """A new symbol. If the name is taken it gets a number, so that a printed term is not ambiguous."""
        uses = self._uses[name] = self._uses.get(name, 0) + 1
        symbol = Symbol(name if uses == 1 else f"{name}#{uses}", arity, kind, public)
        self.theory.symbols.append(symbol)
        return symbol

    def constant(self, name: str, place: Place, public: bool = True) -> App:
        return self.apply(self.symbol(name, 0, public=public), (), place)

    def apply(self, symbol: Symbol, args: Sequence[Expression], place: Place) -> App:
        self.budget.spend(place, 1 + len(args) // 4)
        key = (symbol, tuple(args))
        term = self._terms.get(key)
        if term is None:
            term = self._terms[key] = App(*key)
            self._sizes[term] = 1 + sum([self.size(arg) for arg in args])
            self._depths[term] = 1 + max([self._depths.get(arg, 1) for arg in args], default=0)
            enforce(self._sizes[term], MAX_TERM_SIZE, "the size of this term after macro expansion", place)
            enforce(
                self._depths[term], MAX_EXPANDED_DEPTH, "the depth of this term after macro expansion", place
            )
            if symbol.kind == "destructor" or not self._fallible.isdisjoint(args):
                self._fallible.add(term)
        return term

    def size(self, term: Expression) -> int:
        return self._sizes.get(term, 1)

    def may_fail(self, term: Expression) -> bool:
        return term in self._fallible

    def tuple_symbol(self, arity: int, place: Place) -> Symbol:
        if arity not in self._tuples:
            self._tuples[arity] = self.symbol(f"tuple_{{{arity}}}", arity, "tuple")
            self.add_projections(self._tuples[arity], str(arity), place)
        return self._tuples[arity]

    def add_projections(self, symbol: Symbol, label: str, place: Place, name: str = "") -> None:
        """The projections are as public as the symbol. Without a `name`, they go by the `label`."""
        enforce(symbol.arity, MAX_ARITY, "the number of arguments", place)
        parts = [Var(f"x{index + 1}") for index in range(symbol.arity)]
        whole = self.apply(symbol, parts, place)
        self.projections[symbol] = [
            self.destructor(name or f"proj_{{{index},{label}}}", [whole], part, place, symbol.public)
            for index, part in enumerate(parts, 1)
        ]

    def destructor(
        self, name: str, args: Sequence[Expression], result: Expression, place: Place, public: bool
    ) -> Symbol:
        """A new destructor with one rule."""
        symbol = self.symbol(name, len(args), "destructor", public)
        self.add_rule(symbol, args, result, place)
        return symbol

    def add_rule(self, symbol: Symbol, args: Sequence[Expression], result: Expression, place: Place) -> None:
        self.theory.rules.append(DeclaredRule(self.apply(symbol, args, place), result, place))

    def instance(self, term: Expression, bindings: Mapping[Var, Expression], place: Place) -> Expression:
        done: dict[Expression, Expression] = {}

        def image(part: Expression) -> Expression:
            if isinstance(part, Var):
                return bindings.get(part, part)
            if part not in done:
                done[part] = self.apply(part.symbol, [image(arg) for arg in part.args], place)
            return done[part]

        return image(term)

    def is_fixed(self, symbol: Symbol) -> bool:
        """Its meaning is built in, so no rule may rewrite it."""
        return symbol in self.projections or symbol in self.literals or symbol is self.theory.zero

    def declare_xor(self, symbol: Symbol, place: Place) -> None:
        """Makes a binary function the xor, or a constant its unit."""
        theory = self.theory
        if symbol.arity not in (0, 2) or not symbol.public:
            raise InputError(place, "`xor` marks a public function of two arguments, or a public constant")
        if theory.xor if symbol.arity else theory.zero:
            raise InputError(place, "a model has only one xor, with one unit")
        if symbol.arity:
            symbol.kind, theory.xor = "xor", symbol
        else:
            theory.zero = symbol

    def finish(self) -> Theory:
        if self.theory.xor is None:
            self.theory.zero = None
        elif self.theory.zero is None:
            self.theory.zero = self.symbol("zero", 0)
        return self.theory

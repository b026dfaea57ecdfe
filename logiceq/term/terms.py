"""Interned terms. Messages, recipes, actions and processes are all terms, and equal terms are one object."""

from __future__ import annotations

import gc
import sys
from hashlib import blake2b
from typing import Any, Final
from weakref import ref

from ..base.interrupts import INTERRUPTS

# The kinds of term. All but APPLIED are atoms.
APPLIED: Final = 0
NAME: Final = 1  # a secret name, which each configuration may rename on its own
CHANNEL: Final = 2  # a public name that only ever serves as a channel
SESSION: Final = 3  # the processes that one step started
FACT: Final = 4  # in a recipe, the deduction fact that comes after `support` others
RECIPE_VARIABLE: Final = 5  # second-order: a message that the attacker makes from the first `support` facts
UNIVERSAL: Final = 6  # in a solution or a disequation, any such message
SCRATCH: Final = 7  # the same, while an equation is being solved
FREE: Final = 8  # any message at all

EVERY_FACT: Final = 1 << 24  # the support of a variable that may use every fact
OPEN: Final = EVERY_FACT - 1  # the support of one that may use any fact from before the current step

_DIGEST: Final = (1 << 60) - 1
_NO_GAPS: Final[dict[tuple[str, str], int]] = {}


class Symbol:
    """A function symbol, with its share of the theory. `label` must not depend on the run."""

    def __init__(self, label: str, public: bool = False, fails: bool = False) -> None:
        self.label = label
        self.public = public
        self.fails = fails
        self.digest: int = int.from_bytes(blake2b(label.encode(), digest_size=8).digest(), "little") & _DIGEST
        self.terms: dict[tuple[Term, ...], Term] = {}
        self.rules: list[RewriteRule] = []
        self.patterns: list[tuple[RewriteRule, tuple[int, ...]]] = []  # its places in the attacker's rules
        self.contexts: list[Term] = []  # the parts of those rules that it heads, if they look further down
        self.is_ordered = False  # the first of its rules that matches wins
        self.is_secret = False  # a private symbol of the model
        self.is_everlasting = False  # a channel whose messages are kept for a later attacker
        self.exposes: list[int] = []  # the arguments that some rule can reach
        self.is_transparent = False  # the attacker can always take it apart and put it together
        self.zero: Term | None = None  # for xor, the unit
        self.permutes = False  # it has permutative equations; this is set before any of its terms is made
        self.permutations: list[Permutation] = []  # they give every other spelling of its terms
        self.builders: list[Builder] = []  # the rules whose results it starts
        self.uses: list[Use] = []  # as `patterns`, for the rules that those two overlap
        self.is_anchor = False  # it starts the anchor of a builder; of a hole, only a fact may fill it
        self.is_ambiguous = False  # recipes over different facts may build one of its terms
        self.numerals: Numerals | None = None  # for the comparison of numbers
        self.number = ""  # for a variable that is known to be a number, its name in the `gaps`
        self.gaps: dict[tuple[str, str], int] = _NO_GAPS  # how far one such number is above another, at least
        self.is_mirror = False
        self.is_premise = False  # where it fails, a restriction only allows more
        self.is_challenge = False  # a channel on which even a passive attacker sends
        self.code: Term | None = None  # for a process, its first construct
        self.parameters = 0  # for code that branches share, how many of its first arguments they pass
        self.scopes: tuple[int, ...] = ()  # for a process, the pre-emptions that end it


class RewriteRule:
    def __init__(self, left: Term, right: Term) -> None:
        self.left = left
        self.right = right


class Numerals:
    def __init__(self, zero: Term, successor: Symbol) -> None:
        self.zero = zero
        self.successor = successor


class Permutation:
    """The equation `f(left) = f(right)`, which has each variable once on each side."""

    def __init__(self, left: tuple[Term, ...], right: tuple[Term, ...]) -> None:
        self.left = left
        self.right = right


class Builder:
    """A rule that the attacker applies on demand.

    The argument at `anchor`, unless that is -1, is a fact, which settles those that are `fixed`. One that
    `recurs` can use its own results. If it is of use only above a fact, that fact has the result's `stable`
    arguments.
    """

    def __init__(self, rule: RewriteRule, anchor: int, fixed: list[int]) -> None:
        self.rule = rule
        self.anchor = anchor
        self.fixed = fixed
        self.recurs = False
        self.stable: list[int] | None = None


class Use:
    """A recipe around a fact that fits the `pattern`. Each of its other holes comes with a goal."""

    def __init__(self, recipe: Term, goals: list[tuple[Term, Term]], pattern: Term) -> None:
        self.recipe = recipe
        self.goals = goals
        self.pattern = pattern


class Fingerprint:
    """`atoms` lists a term's distinct atoms from left to right. `high` and `low` hash all the rest."""

    def __init__(self, atoms: list[Term], high: int, low: int) -> None:
        self.atoms = atoms
        self.high = high
        self.low = low


class Term:
    """`digest` orders terms the same way in every run, and `shape` is a digest that is blind to atoms.

    Sums, bags and encodings take distinct terms to have distinct digests, so a digest is a 60-bit hash.
    `mask` has a bit for each variable or fact inside, so most substitutions skip most terms.
    """

    def __init__(self, head: Symbol, args: tuple[Term, ...], kind: int = APPLIED, support: int = 0) -> None:
        self.head = head
        self.args = args
        self.kind = kind
        self.support = support
        self.is_variable: bool = kind >= RECIPE_VARIABLE
        self.is_sum: bool = head.zero is not None
        self.open: bool = self.is_variable
        self.has_free: bool = kind == FREE
        self.has_sum: bool = self.is_sum
        self.has_permutation: bool = head.permutes
        self.has_mirror: bool = head.is_mirror
        self.fails: bool = head.fails
        self.mask: int = 0
        self.fingerprint: Fingerprint | None = None  # worked out by `fingerprints`, when first asked for
        self.form: Term | None = None  # likewise, by `symbolic.closures`
        digests = [head.digest]
        shape = head.digest & 0xFFFFFFF
        for arg in args:
            self.open = self.open or arg.open
            self.has_free = self.has_free or arg.has_free
            self.has_sum = self.has_sum or arg.has_sum
            self.has_permutation = self.has_permutation or arg.has_permutation
            self.has_mirror = self.has_mirror or arg.has_mirror
            self.fails = self.fails or arg.fails
            self.mask |= arg.mask
            digests.append(arg.digest)
            shape = (shape * 1_000_003 + arg.shape + (shape >> 13)) & 0xFFFFFFF
        self.digest: int = hash(tuple(digests)) & _DIGEST
        self.shape: int = shape if kind == APPLIED else kind
        if kind >= FACT:
            self.mask = 1 << (self.digest % 59)

    def __repr__(self) -> str:
        return f"{self.head.label}({', '.join(map(repr, self.args))})" if self.args else self.head.label


class Store:
    """Owns every term of the process. All analyses share it, since compiled code reaches a global fastest."""

    def __init__(self) -> None:
        self.applied: list[Term] = []  # in order of creation, so a term comes after its arguments
        self.atoms: dict[tuple[int, int, int | str], Term] = {}
        self.facts: list[Term] = []
        self.own_symbols: dict[str, Symbol] = {}
        self._theories: list[tuple[ref[Any], list[Symbol]]] = []
        self._tables: list[dict[Any, Any]] = []

    def hold(self, theory: object, symbols: list[Symbol]) -> None:
        """The symbols keep their rules for as long as anything refers to the theory."""
        self._theories.append((ref(theory), symbols))

    def table(self) -> dict[Any, Any]:
        """For other things that are interned. It is emptied only when no theory is left."""
        self._tables.append({})
        return self._tables[-1]

    def release(self) -> None:
        """Free the theories that nothing refers to, and their terms. The others are as usable as before."""
        # A form is younger than its process, so it would outlast the process by a sweep.
        for term in self.applied:
            term.form = None
        gc.collect()
        held = self._theories
        self._theories = [entry for entry in held if entry[0]() is not None]
        # A symbol and its rules hold each other past any sweep.
        for theory, symbols in held:
            if theory() is None:
                for head in symbols:
                    head.rules, head.patterns, head.contexts, head.permutations = [], [], [], []
                    head.builders, head.uses, head.numerals = [], [], None
        if not self._theories:
            for table in self._tables:
                table.clear()
        self.sweep()

    def sweep(self) -> None:
        """Forget the terms that nothing else refers to."""
        make(Symbol("unused"))
        unused = self._references_to_last()
        kept: list[Term] = []
        while self.applied:
            if self._references_to_last() > unused:
                kept.append(self.applied.pop())
            else:
                _forget(self.applied.pop())
        kept.reverse()
        self.applied.extend(kept)

    def _references_to_last(self) -> int:
        return sys.getrefcount(self.applied[len(self.applied) - 1])


def _forget(term: Term) -> None:
    del term.head.terms[term.args]


STORE: Final = Store()


def make(head: Symbol, args: tuple[Term, ...] = ()) -> Term:
    """The term as it is written, with no rewriting."""
    INTERRUPTS.check()
    term = head.terms.get(args)
    if term is None:
        term = Term(head, args)
        head.terms[args] = term
        STORE.applied.append(term)
    return term


def atom(kind: int, support: int, tag: int | str) -> Term:
    """`tag` tells apart the atoms of one kind and support."""
    key = (kind, support, tag)
    term = STORE.atoms.get(key)
    if term is None:
        term = Term(Symbol(f"{' ncsexusf'[kind]}{support}.{tag}", public=kind == CHANNEL), (), kind, support)
        STORE.atoms[key] = term
    return term


def fact(index: int) -> Term:
    facts = STORE.facts
    while len(facts) <= index:
        facts.append(atom(FACT, len(facts), 0))
    return facts[index]


def own_symbol(label: str, public: bool = False, fails: bool = False) -> Symbol:
    """A symbol that belongs to the kernel and to no theory. One label always gives the same one."""
    symbol = STORE.own_symbols.get(label)
    if symbol is None:
        symbol = STORE.own_symbols[label] = Symbol(label, public, fails)
    return symbol


_PACK: Final = Symbol("$pack")

#: Over a recipe variable: its message on the other side of a coupled biprocess.
MIRROR: Final = Symbol("$mirror")
MIRROR.is_mirror = True


def pack(items: list[Term]) -> Term:
    """Several terms as one, for the kernel's own use."""
    return make(_PACK, tuple(items))


def is_pack(term: Term) -> bool:
    return term.head is _PACK


def by_digest(term: Term) -> int:
    return term.digest


def subterms(term: Term) -> list[Term]:
    """Each distinct subterm, arguments first."""
    seen: dict[Term, None] = {}
    _collect(term, seen)
    return list(seen)


def _collect(term: Term, seen: dict[Term, None]) -> None:
    if term not in seen:
        for arg in term.args:
            _collect(arg, seen)
        seen[term] = None

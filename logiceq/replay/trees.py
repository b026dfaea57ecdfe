"""Interned trees, for messages and running processes alike, so that equality is identity."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ..calculus.core import App, Expression, Theory, Var


class Inconclusive(Exception):
    """The interpreter cannot answer exactly. The argument says why."""


@dataclass(eq=False, slots=True)
class Tree:
    """In a message, `head` is a symbol, a restricted name (an int) or a name of the attacker's (a str).

    `names` lists the restricted names in order of occurrence, and `invariant_hash` is a hash that is blind to
    them.
    """

    head: Hashable
    args: tuple[Tree, ...]
    names: tuple[int, ...]
    invariant_hash: int
    serial: int


def rank(tree: Tree) -> tuple[int, int]:
    """A total order that depends on names only where nothing else differs."""
    return tree.invariant_hash, tree.serial


class HashConsingTable:
    """Makes each tree once, up to permutative equations and the order under `unordered` heads."""

    def __init__(self, theory: Theory, unordered: Iterable[Hashable] = ()) -> None:
        self._unordered = {theory.xor, *unordered}
        self._permutations: dict[Hashable, list[tuple[App, App]]] = {}
        for equation in theory.permutations:
            ways = [(equation.left, equation.right), (equation.right, equation.left)]
            self._permutations.setdefault(equation.left.symbol, []).extend(ways)
        self._trees: dict[tuple[Hashable, tuple[Tree, ...]], Tree] = {}
        self._spelt: dict[tuple[Hashable, tuple[Tree, ...]], list[tuple[Tree, ...]]] = {}
        self._heads: dict[Hashable, int] = {}
        self._renamed: dict[tuple[Tree, tuple[int, ...]], Tree] = {}

    def make(self, head: Hashable, args: Sequence[Tree] = ()) -> Tree:
        if head in self._unordered:
            args = sorted(args, key=rank)
        elif head in self._permutations:
            args = min(self._spellings(head, tuple(args)), key=lambda spelling: list(map(rank, spelling)))
        key = (head, tuple(args))
        if key not in self._trees:
            names: tuple[int, ...]
            if isinstance(head, int):
                names, invariant_hash = (head,), 0
            else:
                names = tuple(dict.fromkeys([name for arg in args for name in arg.names]))
                invariant_hash = hash(
                    (self._heads.setdefault(head, len(self._heads)), *[a.invariant_hash for a in args])
                )
            self._trees[key] = Tree(head, key[1], names, invariant_hash, len(self._trees))
        return self._trees[key]

    def reorders(self, head: Hashable) -> bool:
        """Whether `make` may give a tree other arguments than it is given."""
        return head in self._unordered or head in self._permutations

    def spellings(self, tree: Tree) -> list[tuple[Tree, ...]]:
        """Every list of arguments that gives `tree` under its head, which is not xor."""
        return self._spellings(tree.head, tree.args)

    def rename(self, tree: Tree, renaming: Mapping[int, int]) -> Tree:
        """`renaming` is one-to-one, so a normal form stays one."""
        images = tuple([renaming[name] for name in tree.names])
        if images == tree.names:
            return tree
        if isinstance(tree.head, int):
            return self.make(images[0])
        if (tree, images) not in self._renamed:
            self._renamed[tree, images] = self.make(tree.head, [self.rename(a, renaming) for a in tree.args])
        return self._renamed[tree, images]

    def _spellings(self, head: Hashable, args: tuple[Tree, ...]) -> list[tuple[Tree, ...]]:
        """Applies the equations at the root, in either direction, until they give nothing new."""
        if head not in self._permutations:
            return [args]
        if (head, args) in self._spelt:
            return self._spelt[head, args]
        found = [args]
        for known in found:
            for one, other in self._permutations[head]:
                for values in self._matches(list(zip(one.args, known, strict=True)), {}):
                    spelling = tuple([self._instance(arg, values) for arg in other.args])
                    if spelling not in found:
                        found.append(spelling)
        self._spelt.update({(head, spelling): found for spelling in found})
        return found

    def _matches(
        self, pairs: list[tuple[Expression, Tree]], values: dict[Var, Tree]
    ) -> Iterator[dict[Var, Tree]]:
        """No variable occurs twice in the patterns."""
        if not pairs:
            yield values
            return
        (pattern, tree), *rest = pairs
        if isinstance(pattern, Var):
            yield from self._matches(rest, values | {pattern: tree})
        elif pattern.symbol is tree.head:
            for args in self.spellings(tree):
                yield from self._matches([*zip(pattern.args, args, strict=True), *rest], values)

    def _instance(self, pattern: Expression, values: dict[Var, Tree]) -> Tree:
        if isinstance(pattern, Var):
            return values[pattern]
        return self.make(pattern.symbol, [self._instance(arg, values) for arg in pattern.args])

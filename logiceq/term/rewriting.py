"""Normal forms and substitution.

A message is always kept in normal form. A destructor that no rule reduces stays in the term and marks it as
failing, so that a later substitution can try again. A recipe is never rewritten.
"""

from __future__ import annotations

from typing import Final

from ..base import memo
from .numbers import is_at_least
from .terms import APPLIED, Symbol, Term, make

_NORMAL: Final[dict[Term, Term]] = memo.table()
_SPELLINGS: Final[dict[Term, list[tuple[Term, ...]]]] = memo.table()


def apply(head: Symbol, args: tuple[Term, ...]) -> Term:
    """The normal form of `head(args)`, whose arguments are in normal form."""
    if head.rules:
        term = make(head, args)
        normal = _NORMAL.get(term)
        if normal is None:
            normal = _rewrite(term)
            _NORMAL[term] = normal
        return normal
    if head.zero is not None and not _any_fails(args):
        return add(head, list(args))
    if head.numerals is not None and is_at_least(args[0], args[1], head.numerals):
        return args[0]
    return _least_spelling(head, args) if head.permutations else make(head, args)


def _least_spelling(head: Symbol, args: tuple[Term, ...]) -> Term:
    term = make(head, args)
    normal = _NORMAL.get(term)
    if normal is None:
        normal = make(head, min(spellings(term), key=_ranks))
        _NORMAL[term] = normal
    return normal


def canonical(term: Term) -> Term:
    """The term in the spelling that stands for all the others, with no rule applied."""
    if not term.has_permutation:
        return term
    args = tuple([canonical(arg) for arg in term.args])
    return _least_spelling(term.head, args) if term.head.permutations else compose(term.head, args)


def spellings(term: Term) -> list[tuple[Term, ...]]:
    """All the arguments with which the term's symbol gives the same message. Its own come first."""
    if not term.head.permutations:
        return [term.args]
    found = _SPELLINGS.get(term)
    if found is None:
        found = [term.args]
        for permutation in term.head.permutations:
            for images in matches(list(zip(permutation.left, term.args, strict=True)), {}):
                instance = Substitution(images)
                args = tuple([instance.message(arg) for arg in permutation.right])
                if args not in found:
                    found.append(args)
        _SPELLINGS[term] = found
    return found


def compose(head: Symbol, args: tuple[Term, ...]) -> Term:
    """The recipe `head(args)`."""
    return make(head, args) if head.zero is None else add(head, list(args))


def renamed(recipe: Term, images: dict[Term, Term]) -> Term:
    """With other leaves. Unlike a substitution, it also replaces names and sessions."""
    if not recipe.args:
        return images.get(recipe, recipe)
    return compose(recipe.head, tuple([renamed(arg, images) for arg in recipe.args]))


def _any_fails(args: tuple[Term, ...]) -> bool:
    return any(arg.fails for arg in args)


def _rewrite(term: Term) -> Term:
    if not _any_fails(term.args):
        for rule in term.head.rules:
            images: dict[Term, Term] = {}
            if match(rule.left, term, images):
                return Substitution(images).message(rule.right)
    return term


def match(pattern: Term, term: Term, images: dict[Term, Term]) -> bool:
    """Extends the images so that they make the pattern the term, in one of the ways that there may be."""
    if pattern.is_variable:
        return images.setdefault(pattern, term) is term
    if not pattern.open or pattern.head is not term.head:
        return pattern is term
    if pattern.has_permutation:
        ways = matches([(pattern, term)], images)
        images.update(ways[0] if ways else {})
        return bool(ways)
    return all(match(pattern.args[i], term.args[i], images) for i in range(len(pattern.args)))


def matches(pairs: list[tuple[Term, Term]], images: dict[Term, Term]) -> list[dict[Term, Term]]:
    """Every extension of the images that makes each pattern its term, modulo the permutative equations."""
    images = dict(images)
    for index in range(len(pairs)):
        pattern, term = pairs[index]
        if pattern.open and pattern.has_permutation and pattern.head is term.head:
            rest = pairs[index + 1 :]
            return [
                way
                for args in spellings(term)
                for way in matches([*zip(pattern.args, args, strict=True), *rest], images)
            ]
        if not match(pattern, term, images):
            return []
    return [images]


def summands(xor: Symbol, term: Term) -> tuple[Term, ...]:
    if term.head is xor:
        return term.args
    return () if term is xor.zero else (term,)


def add(xor: Symbol, terms: list[Term]) -> Term:
    """A sum is a sorted set of two or more terms that are not sums."""
    odd: dict[Term, None] = {}
    for term in terms:
        for summand in summands(xor, term):
            if summand in odd:
                del odd[summand]
            else:
                odd[summand] = None
    if len(odd) > 1:
        return make(xor, tuple(sorted(odd, key=_rank)))
    assert xor.zero is not None
    return next(iter(odd), xor.zero)


def _rank(term: Term) -> tuple[int, int]:
    """By shape first, so that renaming seldom changes the order."""
    return term.shape, term.digest


def _ranks(args: tuple[Term, ...]) -> list[tuple[int, int]]:
    return [_rank(arg) for arg in args]


class Substitution:
    """Replaces variables or facts. It remembers its results, so one object serves messages or recipes."""

    def __init__(self, images: dict[Term, Term]) -> None:
        self.images = images
        self.mask: int = 0
        for variable in images:
            self.mask |= variable.mask

    def message(self, term: Term) -> Term:
        return self._image(term, True)

    def recipe(self, term: Term) -> Term:
        return self._image(term, False)

    def _image(self, term: Term, rewrite: bool) -> Term:
        if not term.mask & self.mask:
            return term
        image = self.images.get(term)
        if image is None:
            if term.kind != APPLIED:
                return term
            args = tuple([self._image(arg, rewrite) for arg in term.args])
            image = apply(term.head, args) if rewrite else compose(term.head, args)
            self.images[term] = image
        return image

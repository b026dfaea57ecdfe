"""Whether rewrite rules end, and agree where they overlap."""

from __future__ import annotations

from collections.abc import Iterator

from .narrowing import variables
from .rewriting import Substitution, apply, canonical, match
from .terms import APPLIED, FREE, RewriteRule, Symbol, Term, atom, make, subterms
from .unification import Unifier, may_unify, resolve

Position = tuple[int, ...]


def positions(term: Term) -> list[tuple[Position, Term]]:
    """The subterms that are not variables, outermost first, each with its place."""
    if term.is_variable:
        return []
    found: list[tuple[Position, Term]] = [((), term)]
    for i in range(len(term.args)):
        found += [((i, *path), inner) for path, inner in positions(term.args[i])]
    return found


def endless(rules: list[RewriteRule]) -> RewriteRule | None:
    """A rule that may rewrite for ever. Rules end if they all shrink, or if none leads back to itself."""
    growing = [rule for rule in rules if not rule.left.head.fails and not _shrinks(rule)]
    if not growing:
        return None
    calls: dict[Symbol, set[Symbol]] = {}
    for rule in rules:
        old = subterms(rule.left)[:-1]
        made = [part for part in subterms(rule.right) if part not in old]
        called = [part.head for part in made if any(_may_apply(other, part, rules) for other in rules)]
        calls.setdefault(rule.left.head, set()).update(called)
    for head in calls:
        reached = set(calls[head])
        for _ in calls:
            reached = reached.union(*[calls.get(other, set()) for other in reached])
        if head in reached:
            return next((rule for rule in growing if rule.left.head in reached), growing[0])
    return None


def _may_apply(rule: RewriteRule, term: Term, rules: list[RewriteRule]) -> bool:
    """To an instance of the term, whatever its parts are rewritten to."""
    if rule.left.head is not term.head:
        return False
    return may_unify(rule.left, make(term.head, tuple([_capped(arg, rules) for arg in term.args])))


def _capped(term: Term, rules: list[RewriteRule]) -> Term:
    if term.is_sum or any(rule.left.head is term.head for rule in rules):
        return atom(FREE, 0, "anything")
    return make(term.head, tuple([_capped(arg, rules) for arg in term.args])) if term.args else term


def _shrinks(rule: RewriteRule) -> bool:
    left, right = leaves(rule.left), leaves(rule.right)
    return len(right) < len(left) and all(right.count(x) <= left.count(x) for x in variables(rule.right))


def leaves(term: Term) -> list[Term]:
    """One item for each symbol and variable."""
    return [term] + [leaf for arg in term.args for leaf in leaves(arg)]


def critical_pairs(outer: RewriteRule, inner: RewriteRule) -> list[tuple[Term, Term, Term]]:
    """Terms that both rules rewrite, with the two results. Call this before the symbols have their rules."""
    renaming = Substitution({old: atom(FREE, 0, f"{old.head.label}'") for old in variables(inner.left)})
    left, right = renaming.message(inner.left), renaming.message(inner.right)
    found: list[tuple[Term, Term, Term]] = []
    for path, part in positions(outer.left):
        if part.head is left.head and (path or inner is not outer or part.has_permutation):
            other = replaced(outer.left, path, right)
            for bindings in Unifier().solve([(part, left)]):
                found.append(
                    (resolve(bindings, outer.left), resolve(bindings, outer.right), resolve(bindings, other))
                )
    return found


def common_instances(rules: list[RewriteRule]) -> Iterator[RewriteRule]:
    """For ordered rules, a further rule for each most general term that several of them match.

    With those, the most general use of each rule shows all that the symbol can do. Without them, it would
    hide the instances that an earlier rule takes over, here or in another frame.
    """
    found = [standardised(rule.left) for rule in rules]
    known = set(found)
    for left in found:
        for rule in rules:
            for bindings in Unifier().solve(list(zip(left.args, rule.left.args, strict=True))):
                both = standardised(make(left.head, tuple([resolve(bindings, arg) for arg in left.args])))
                if both not in known:
                    known.add(both)
                    found.append(both)
                    yield RewriteRule(both, normal_form(both))


def standardised(pattern: Term) -> Term:
    """With variables that are named in order of occurrence."""
    names = {old: atom(FREE, 0, i) for i, old in enumerate(variables(pattern))}
    return canonical(Substitution(names).recipe(pattern))


def replaced(term: Term, path: Position, part: Term) -> Term:
    if not path:
        return part
    args = list(term.args)
    args[path[0]] = replaced(args[path[0]], path[1:], part)
    return make(term.head, tuple(args))


def normal_form(term: Term) -> Term:
    """Unlike `apply`, it does not take the rules' right sides to be normal, and it remembers nothing."""
    if term.kind != APPLIED:
        return term
    args = tuple([normal_form(arg) for arg in term.args])
    if not term.head.rules:
        return apply(term.head, args)
    term = make(term.head, args)
    for rule in [] if any(arg.fails for arg in args) else term.head.rules:
        images: dict[Term, Term] = {}
        if match(rule.left, term, images):
            return normal_form(Substitution(images).recipe(rule.right))
    return term

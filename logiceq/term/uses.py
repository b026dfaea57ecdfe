"""What the rewrite rules can do to a symbol, worked out once and kept on the symbol."""

from __future__ import annotations

from collections.abc import Collection

from .narrowing import variables
from .terms import RewriteRule, Term, subterms


def register(rules: list[RewriteRule], overlapped: Collection[RewriteRule] = ()) -> list[RewriteRule]:
    """Returns the public rules that may give the attacker a secret from nothing.

    The `overlapped` rules get their places from `knowledge.overlaps`.
    """
    public = [rule for rule in rules if rule.left.head.public]
    for rule in public:
        if rule not in overlapped:
            _note_places(rule, rule.left, ())
        for part in subterms(rule.left)[:-1]:
            if not all(arg.is_variable for arg in part.args):
                part.head.contexts.append(part)
    for rule in rules:
        _note_exposure(rule, public)
    return [rule for rule in public if _reveals(rule)]


def is_subterm(rule: RewriteRule) -> bool:
    return not rule.right.open or rule.right in subterms(rule.left)


def _note_places(rule: RewriteRule, pattern: Term, path: tuple[int, ...]) -> None:
    """Tell each symbol where a fact that starts with it can stand, the attacker building what is above."""
    for index, arg in enumerate(pattern.args):
        if not arg.is_variable:
            arg.head.patterns.append((rule, (*path, index)))
            if arg.head.public:
                _note_places(rule, arg, (*path, index))


def _note_exposure(rule: RewriteRule, public: list[RewriteRule]) -> None:
    for part in subterms(rule.left)[:-1]:
        head = part.head
        head.exposes += [
            i for i, arg in enumerate(part.args) if rule.right in subterms(arg) and i not in head.exposes
        ]
        if head.public and part.args and len(variables(part)) == len(part.args):
            projected = {
                other.left.args[0].args.index(other.right)
                for other in public
                if _is_projection(other) and other.left.args[0].head is head
            }
            head.is_transparent = len(projected) == len(part.args)


def _is_projection(rule: RewriteRule) -> bool:
    if rule.left.head.is_ordered:
        return False
    whole = rule.left.args[0] if len(rule.left.args) == 1 else rule.left
    return whole is not rule.left and list(whole.args) == variables(whole) and rule.right in whole.args


def _reveals(rule: RewriteRule) -> bool:
    inside = subterms(rule.left)
    return any(not part.head.public and part not in inside for part in subterms(rule.right))

"""Tests whose outcome is the same for all values of their variables. docs/soundness.md has the argument."""

from __future__ import annotations

from ..base.interrupts import INTERRUPTS
from ..term.terms import Term


def outcome(left: Term, right: Term) -> bool | None:
    """Whether both normal forms compute and are equal. None if that may depend on their variables."""
    if left is right and not left.fails:
        return True
    if any(side.fails and not side.open for side in (left, right)) or _are_apart(left, right):
        return False
    return None


def _are_apart(left: Term, right: Term) -> bool:
    """True only if no instance makes them one message."""
    pending = [(left, right)]
    seen: set[tuple[Term, Term]] = set()
    while pending:
        INTERRUPTS.check()
        one, other = pair = pending.pop()
        if one is other or pair in seen or not (_keeps_its_head(one) and _keeps_its_head(other)):
            continue
        if one.head is not other.head or not (one.open or other.open):
            return True
        seen.add(pair)
        if not one.head.permutes:
            pending.extend(zip(one.args, other.args, strict=True))
    return False


def _keeps_its_head(term: Term) -> bool:
    """In the normal form of each instance."""
    return not term.open or not (term.is_variable or term.is_sum or term.head.rules or term.head.fails)

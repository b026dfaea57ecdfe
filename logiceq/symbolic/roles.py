"""The role of a process: the tree of its actions, without its messages, its channels and its tests.

Roles are hashes. They only narrow a matching, so two that collide cost time and never a verdict.
"""

from __future__ import annotations

from typing import Final

from ..base import memo
from ..term.terms import Symbol, Term
from . import closures as forms

_BITS: Final = (1 << 40) - 1
_OUTCOMES: Final[dict[Symbol, frozenset[int]]] = memo.table()


def role(process: Term) -> int:
    """That of a parallel composition is the sum of those of its parts."""
    outcomes = _outcomes(process)
    return min(outcomes) if len(outcomes) == 1 else hash(tuple(sorted(outcomes))) & _BITS


def _outcomes(process: Term) -> frozenset[int]:
    """The role after each way through the tests at its start."""
    head = process.head
    if head is forms.IN_SESSION or head is forms.BANG:
        return _outcomes(process.args[1])
    found = _OUTCOMES.get(head)
    if found is None:
        first = forms.form(process) if head.code is None else head.code
        parts = [arg for arg in first.args if forms.is_process(arg) or arg.head is forms.IN_SESSION]
        if first.head is forms.IF:
            found = _outcomes(parts[0]) | _outcomes(parts[1])
        elif first.head is forms.PARALLEL or first.head is forms.NIL:
            found = frozenset([sum([role(part) for part in parts]) & _BITS])
        else:
            found = frozenset([hash((first.head.digest, *[role(part) for part in parts])) & _BITS])
        _OUTCOMES[head] = found
    return found

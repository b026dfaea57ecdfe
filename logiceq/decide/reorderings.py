"""Other orders of a trace by session, which may be attacks where the trace itself is not.

Compression starts every session early, and the other side can then answer for one session with another. It
has the least choice if each session starts as late as it can, and ends before the next one does.
"""

from __future__ import annotations

from ..symbolic import actions
from ..term.fingerprints import atoms
from ..term.rewriting import renamed
from ..term.terms import FACT, SESSION, Term, atom, fact


def reorderings(trace: list[Term]) -> list[list[Term]]:
    """Each takes a step only once a step that nothing else needs is about to need it."""
    outputs = [index for index, action in enumerate(trace) if action.head is actions.OUT]
    pasts = _pasts([_causes(trace, index, outputs) for index in range(len(trace))])
    if pasts is None:
        return []
    needed = {cause for past in pasts for cause in past[:-1]}
    ends = [index for index in range(len(trace)) if index not in needed]
    longest_first = sorted(ends, key=lambda end: -len(pasts[end]))
    orders = [
        tuple(dict.fromkeys([step for end in some for step in pasts[end]]))
        for some in (longest_first, ends, ends[::-1])
    ]
    as_found = tuple(range(len(trace)))
    return [_in_order(trace, order, outputs) for order in dict.fromkeys(orders) if order != as_found]


def _causes(trace: list[Term], index: int, outputs: list[int]) -> list[int]:
    """The steps that started its sessions, those whose messages it uses, and the phases."""
    if trace[index].head is actions.START:
        return list(range(index))
    causes = [earlier for earlier in range(index) if trace[earlier].head is actions.START]
    for used in atoms(trace[index]):
        if used.kind == SESSION and used.support:
            causes.append(used.support - 1)
        elif used.kind == FACT:
            causes.append(outputs[used.support])
    return causes


def _pasts(causes: list[list[int]]) -> list[list[int]] | None:
    """For each step, all that must come first, in a possible order, and then the step itself.

    With open domains a step may use its own future, and then there is none.
    """
    pasts: dict[int, list[int]] = {}
    while len(pasts) < len(causes):
        ready = [i for i, own in enumerate(causes) if i not in pasts and all(c in pasts for c in own)]
        if not ready:
            return None
        for index in ready:
            pasts[index] = [*dict.fromkeys([step for cause in causes[index] for step in pasts[cause]]), index]
    return [pasts[index] for index in range(len(causes))]


def _in_order(trace: list[Term], order: tuple[int, ...], outputs: list[int]) -> list[Term]:
    """Handles and sessions are named after their steps, and so are named anew."""
    moved = [index for index in order if index in outputs]
    renaming = {fact(old): fact(moved.index(index)) for old, index in enumerate(outputs)}
    for new, old in enumerate(order, 1):
        renaming |= {atom(SESSION, old + 1, part): atom(SESSION, new, part) for part in (0, 1)}
    return [renamed(trace[index], renaming) for index in order]

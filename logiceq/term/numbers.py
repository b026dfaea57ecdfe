"""Natural numbers: `0` or a variable, under successors. Their comparisons are difference constraints."""

from __future__ import annotations

from typing import Final

from .terms import APPLIED, Numerals, Term, make

#: `(a, b, c)` says that `a >= b + c`. A number is named by its variable, and zero by ZERO.
Bound = tuple[str, str, int]
ZERO: Final = ""


def parse(term: Term, numerals: Numerals) -> tuple[Term | None, int]:
    """What is under the term's successors, with None for zero, and their count.

    The kernel's own numerals, which are the times of events, count too.
    """
    count = 0
    while term.head is numerals.successor:
        term, count = term.args[0], count + 1
    label = term.head.label
    if term.kind == APPLIED and label.startswith("$") and label[1:].isdigit() and len(label) < 10:
        return None, count + int(label[1:])
    return (None if term is numerals.zero else term), count


def numeral(value: int, numerals: Numerals) -> Term:
    term = numerals.zero
    for _ in range(value):
        term = make(numerals.successor, (term,))
    return term


def name_of(base: Term | None) -> str:
    return ZERO if base is None else base.head.number or base.head.label


def is_at_least(left: Term, right: Term, numerals: Numerals) -> bool:
    """Both are sure to be numbers, and in that order. A variable knows the bounds that were found for it."""
    (large, more), (small, less) = parse(left, numerals), parse(right, numerals)
    if large is None and small is None:
        return more >= less
    known = [base.head.gaps for base in (large, small) if base is not None]
    if not known[0] or known[0] is not known[-1]:
        return False
    gap = known[0].get((name_of(large), name_of(small)))
    return gap is not None and gap >= less - more


def closure(bounds: list[Bound]) -> dict[tuple[str, str], int] | None:
    """The greatest `c` with `a >= b + c`, for each pair that has one. None if no numbers meet the bounds."""
    names = list(dict.fromkeys([ZERO, *[name for a, b, _ in bounds for name in (a, b)]]))
    gaps: dict[tuple[str, str], int] = {}
    for a, b, c in [*[(name, other, 0) for name in names for other in (name, ZERO)], *bounds]:
        gaps[a, b] = max(c, gaps.get((a, b), c))
    for middle in names:
        for a in names:
            for b in names if (a, middle) in gaps else []:
                if (middle, b) in gaps:
                    through = gaps[a, middle] + gaps[middle, b]
                    gaps[a, b] = max(through, gaps.get((a, b), through))
        if any(gaps[name, name] > 0 for name in names):
            return None
    return gaps


def solve(bounds: list[Bound], excluded: list[list[Bound]]) -> dict[str, int] | None:
    """Small numbers that meet the bounds, and do not meet all of any list that is `excluded`."""
    gaps = closure(bounds)
    if gaps is None:
        return None
    values = {a: gap for (a, b), gap in gaps.items() if b == ZERO}
    for conjunction in excluded:
        if all(values[a] >= values[b] + c for a, b, c in conjunction):
            for a, b, c in conjunction:
                found = solve([*bounds, (b, a, 1 - c)], excluded)
                if found is not None:
                    return found
            return None
    return values

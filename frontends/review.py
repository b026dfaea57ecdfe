"""Checks on a finished model, in any language: limits on its processes, and likely slips."""

from __future__ import annotations

from ..base.places import Place
from ..calculus import core
from ..calculus.core import Model, Process, Remark
from ..calculus.graphs import alike, children, walk
from .limits import MAX_COPIES, MAX_EXPANDED_DEPTH, MAX_EXPANSION, Budget, enforce


def review(model: Model) -> None:
    budget = Budget()
    for request in model.requests:
        _check_limits(request.processes, request.place, budget)
    for query in model.queries:
        _check_limits((query.left, query.right), query.place, budget)
        if alike(query.left, query.right, MAX_EXPANSION // len(model.queries)):
            model.warnings.append(Remark(query.place, "the two sides of this query are the same process"))
    # A macro that is expanded several times repeats its warnings.
    model.warnings = list(dict.fromkeys(model.warnings))


def _check_limits(roots: tuple[Process, ...], place: Place, budget: Budget) -> None:
    depths: dict[Process, int] = {}
    copies: dict[Process, int] = {}
    for node in walk(*roots):
        budget.spend(place)
        below = children(node)
        depths[node] = 1 + max([depths[child] for child in below], default=0)
        counts = [copies[child] for child in below] or [1]
        if isinstance(node, core.Bang):
            copies[node] = counts[0] * (node.copies or 1)
        else:
            copies[node] = (
                sum(counts) if isinstance(node, core.Par | core.Sequence | core.Preempt) else max(counts)
            )
        enforce(depths[node], MAX_EXPANDED_DEPTH, "the length of a process after macro expansion", place)
        enforce(copies[node], MAX_COPIES, "the number of processes after unfolding `!^n` and macros", place)

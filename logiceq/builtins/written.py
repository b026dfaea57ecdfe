"""Built-in predicates on two processes as they are written, to compare them construct by construct."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Final

from ..calculus import core, graphs
from ..datalog.builtin import Builtin
from .problems import WrittenQuery

_MOST_PARTS: Final = 20_000  # past these, a process seems to have no more parts, which only loses proofs


class Written:
    """A node, and what its free variables stand for: the leader's binder that each is matched with.

    Of a parallel composition, only the parts from `start` on count. Equal ones are one object.
    """

    def __init__(
        self, texts: _Texts, node: core.Process, start: int, meanings: dict[core.Var, Hashable]
    ) -> None:
        self.texts = texts
        self.node = node
        self.start = start
        self.meanings = meanings

    def part(
        self, node: core.Process, bound: core.Var | None = None, meaning: Hashable = None
    ) -> Written | None:
        return self.texts.written(
            node, 0, self.meanings if bound is None else {**self.meanings, bound: meaning}
        )


class _Texts:
    def __init__(self, query: core.Query) -> None:
        self._free = graphs.free_variables(query.left, query.right)
        self._known: dict[Hashable, Written] = {}

    def written(
        self, node: core.Process, start: int, meanings: Mapping[core.Var, Hashable]
    ) -> Written | None:
        """Past any `let` that only gives another name to a variable, as the call of a macro does."""
        while isinstance(node, core.Let) and isinstance(node.term, core.Var) and node.term in meanings:
            meanings = {**meanings, node.variable: meanings[node.term]}
            node = node.then
        if isinstance(node, core.Par) and start == len(node.parts) - 1:
            return self.written(node.parts[start], 0, meanings)
        own = {variable: meanings[variable] for variable in self._free[node] if variable in meanings}
        key = (node, start, tuple(own.items()))
        if key not in self._known and len(self._known) < _MOST_PARTS:
            self._known[key] = Written(self, node, start, own)
        return self._known.get(key)


def written_sides(query: WrittenQuery, side: str) -> tuple[Written, Written] | None:
    texts, left, right = _Texts(query.query), query.query.left, query.query.right
    one, other = (left, right) if side == "left" else (right, left)
    return _both(texts.written(one, 0, {}), texts.written(other, 0, {}))


def _both(one: Written | None, other: Written | None) -> tuple[Written, Written] | None:
    return (one, other) if one and other else None


def written_as(process: Written, construct: str) -> bool:
    node = process.node
    if isinstance(node, core.Bang):
        return construct == "unbounded" and node.copies is None
    return _CONSTRUCTS.get(type(node)) == construct


_CONSTRUCTS: Final = {core.Nil: "nil", core.Stop: "nil", core.Reject: "rejection", core.New: "new"}


def same_prefix(one: Written, other: Written) -> tuple[Written, Written] | None:
    ours, theirs = one.node, other.node
    if isinstance(ours, core.Bang) and isinstance(theirs, core.Bang):
        is_enough = theirs.copies is None or (ours.copies is not None and ours.copies <= theirs.copies)
        return _first_children(one, other) if is_enough else None
    if isinstance(ours, core.Phase) and isinstance(theirs, core.Phase):
        return _first_children(one, other) if ours.number == theirs.number else None
    return (
        _first_children(one, other) if isinstance(ours, core.New | core.In | core.Out | core.Insert) else None
    )


def same_test(one: Written, other: Written) -> tuple[Written, Written, Written, Written] | None:
    first = _first_children(one, other) if isinstance(one.node, core.If | core.Let | core.Get) else None
    if first is None:
        return None
    second = _both(one.part(graphs.children(one.node)[1]), other.part(graphs.children(other.node)[1]))
    return None if second is None else (first[0], first[1], second[0], second[1])


def _first_children(one: Written, other: Written) -> tuple[Written, Written] | None:
    """If both are one construct over the same terms. A binder must not take over a meaning that is in use."""
    bound = graphs.binder(one.node)
    if type(one.node) is not type(other.node) or not _same_operands(one, other):
        return None
    if bound in one.meanings.values() or bound in other.meanings.values():
        return None
    return _both(
        one.part(graphs.children(one.node)[0], bound, bound),
        other.part(graphs.children(other.node)[0], graphs.binder(other.node), bound),
    )


def _same_operands(one: Written, other: Written) -> bool:
    pending = list(zip(graphs.operands(one.node), graphs.operands(other.node), strict=True))
    seen: set[tuple[core.Expression, core.Expression]] = set()
    while pending:
        ours, theirs = pending.pop()
        if isinstance(ours, core.Var) and isinstance(theirs, core.Var):
            if one.meanings.get(ours) is None or one.meanings[ours] is not other.meanings.get(theirs):
                return False
        elif not (
            isinstance(ours, core.App) and isinstance(theirs, core.App) and ours.symbol is theirs.symbol
        ):
            return False
        elif (ours, theirs) not in seen:
            seen.add((ours, theirs))
            pending += zip(ours.args, theirs.args, strict=True)
    return True


def past_new(process: Written) -> Written | None:
    node = process.node
    return process.part(node.then, node.name, "unmatched") if isinstance(node, core.New) else None


def written_beside(process: Written) -> tuple[Written, Written] | None:
    node = process.node
    if not isinstance(node, core.Par) or not node.parts:
        return None
    rest = process.texts.written(node, process.start + 1, process.meanings)
    return _both(process.part(node.parts[process.start]), rest)


def written_copies(process: Written) -> Written | None:
    node = process.node
    return process.part(node.body) if isinstance(node, core.Bang) and node.copies != 0 else None


def may_refuse_row(process: Written) -> bool:
    pending, seen = [process.node], {process.node}
    while pending:
        node = pending.pop()
        if isinstance(node, core.Reject):
            return True
        if isinstance(node, core.New | core.Let | core.If):
            pending += [child for child in graphs.children(node) if child not in seen]
            seen.update(graphs.children(node))
    return False


PREDICATES: Final = [
    Builtin(
        "written_sides(+W, +Side, -P, -R)",
        "function",
        written_sides,
        "P is the process of that Side of W as it is written, and R is the other.",
    ),
    Builtin(
        "written_as(+P, +Construct)",
        "test",
        written_as,
        "The written process P is 'nil', a 'rejection' of a row, a 'new', or an 'unbounded' replication.",
    ),
    Builtin(
        "same_prefix(+P, +R, -P1, -R1)",
        "function",
        same_prefix,
        "Both start with the same new, input, output, insert or phase, or with a replication of which R has "
        "as many copies, and go on as P1 and R1.",
    ),
    Builtin(
        "same_test(+P, +R, -P1, -R1, -P2, -R2)",
        "function",
        same_test,
        "Both start with the same if, let or get, and have these first and second branches.",
    ),
    Builtin(
        "past_new(+R, -R1)",
        "function",
        past_new,
        "R is new n; R1, where n matches no name of the other side.",
    ),
    Builtin("written_beside(+P, -P1, -P2)", "function", written_beside, "P is written P1 | P2."),
    Builtin("written_copies(+P, -Copy)", "function", written_copies, "P is one Copy or more."),
    Builtin(
        "may_refuse_row(+P)",
        "test",
        may_refuse_row,
        "The tests at the start of the written process P may reject the row of a `get`.",
    ),
]

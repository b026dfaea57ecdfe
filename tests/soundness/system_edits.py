"""Small changes to one side of a `System`. Each gives the processes that may stand in the place of a node."""

from .samples import NIL, A, B, Process, atoms, places, replaced
from .systems import OPEN_CHANNELS, bound_by, is_well_formed
from .threads import beside

_SIMILAR = [{A, B}, set(OPEN_CHANNELS), set(atoms("p q")), set(atoms("k m")), set(atoms("1 2"))]


def edited(random, process, weights):
    """The process stays as it is if none of a few edits that are drawn applies to it."""
    for edit in random.choices(list(weights), list(weights.values()), k=5):
        results = [replaced(process, path, new) for path, node in places(process) for new in edit(node)]
        if results := [result for result in results if result != process and is_well_formed(result)]:
            return random.choice(results)
    return process


def other_ending(node):
    """The sides then differ exactly if some run gets there, unless another thread covers for it."""
    if node.kind == "out" and node.terms[0] in OPEN_CHANNELS and node.parts == (NIL,):
        yield node._replace(terms=(node.terms[0], B if node.terms[1] == A else A))


def guarded_ending(node):
    """The same, after a silent step that another thread may enable or stop."""
    if node.kind in ("get", "event") or (node.kind in ("in", "out") and node.terms[0] not in OPEN_CHANNELS):
        yield from [replaced(node, path, new) for path, inner in places(node) for new in other_ending(inner)]


def other_atom(node):
    for n, term in enumerate(node.terms):
        for path, old in places(term):
            for similar in [] if old in bound_by(node) else _SIMILAR:
                for new in sorted(similar - {old}) if old in similar else []:
                    yield node._replace(
                        terms=(*node.terms[:n], replaced(term, path, new), *node.terms[n + 1 :])
                    )


def skipped(node):
    if node.kind not in ("0", "|", "new"):
        yield node.parts[0]


def exchanged(node):
    """Two steps in a row change places. One of them may be a `!`."""
    if len(node.parts) == 1 and node.parts[0].kind not in ("0", "|"):
        inner = node.parts[0]
        if not node.kind == inner.kind == "new":
            yield inner._replace(parts=(node._replace(parts=inner.parts[:1]), *inner.parts[1:]))


def unordered(node):
    """What follows a step no longer waits for it."""
    if node.kind in ("in", "out", "insert", "event") and node.parts != (NIL,):
        yield beside(node._replace(parts=(NIL,)), node.parts[0])


def other_branch(node):
    if node.kind in ("if", "let", "get"):
        then, otherwise = node.parts
        yield from [
            node._replace(parts=parts) for parts in [(then, NIL), (NIL, otherwise), (otherwise, then)]
        ]


def doubled(node):
    if node.kind == "|":
        yield from [Process("|", (), (*node.parts, part)) for part in node.parts]

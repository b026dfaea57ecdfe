"""Other queries whose verdicts are bound to that of a sample."""

from itertools import product

from .printing import biprocess, signature
from .samples import CHANNELS, CONSTANTS, INPUTS, NIL, A, B, Process, grounded, is_closed, nodes, subterms

# The two words have one CRC-32 and one length, so all these have one CRC-32, under any common prefix too.
_COLLIDING = ["".join(words) for words in product(["plumless", "buckeroo"], repeat=5)]
_INCLUSIONS = {"trace_equiv": "trace_incl", "session_equiv": "session_incl", "coarse_equiv": "coarse_incl"}
_WEAKER = {
    ("deepsec", "session_equiv"): "trace_equiv",
    ("deepsec", "session_incl"): "trace_incl",
    ("akiss", "trace_equiv"): "coarse_equiv",
}


def renamed(sample, random):
    names = [*signature(sample), *[variable.head for variable in INPUTS]]
    words = _COLLIDING if random.random() < 0.5 else [f"n{number}" for number in range(1000)]
    return sample._replace(spelling=tuple(zip(names, random.sample(words, len(names)), strict=True)))


def reordered(sample, random):
    def shuffled(process):
        parts = list(map(shuffled, process.parts))
        if process.kind in ("|", "+"):
            random.shuffle(parts)
        return process._replace(parts=tuple(parts))

    return sample._replace(left=shuffled(sample.left), right=shuffled(sample.right))


def swapped(sample):
    return sample._replace(left=sample.right, right=sample.left)


def inclusions(sample):
    """Both, if the language has them."""
    if sample.relation not in _INCLUSIONS or (
        sample.syntax != "deepsec" and sample.relation == "trace_equiv"
    ):
        return []
    inclusion = sample._replace(relation=_INCLUSIONS[sample.relation])
    return [inclusion, swapped(inclusion)]


def weaker(sample):
    relation = _WEAKER.get((sample.syntax, sample.relation))
    return relation and sample._replace(relation=relation)


def by_session(sample):
    if sample.syntax == "deepsec" and sample.relation.startswith("trace") and not _has(sample, "+"):
        return sample._replace(relation=sample.relation.replace("trace", "session"))
    return None


def as_biprocess(sample):
    theory = sample.theory
    if sample.syntax != "deepsec" or not theory.fails or theory.xor or _has(sample, "+"):
        return None
    return biprocess(sample.left, sample.right) and sample._replace(syntax="proverif", relation="diff")


def instance(sample, random):
    """Both sides go on from their n-th input only if it is a certain constant.

    The attacker knows whether it is, so an attack on this is one on the sample. That needs each side to be
    one role, since others would go on beside the one that is stopped.
    """
    inputs = [node for node in nodes(sample.left) if node.kind == "in"]
    if not inputs or any(_has(sample, kind) for kind in ("|", "+", "::", ">>")):
        return None
    rank = random.randrange(len(inputs))
    meant = [part for part in subterms(*sample.intents[rank : rank + 1]) if part in CONSTANTS]
    value = random.choice(meant or CONSTANTS)

    def guarded(process, earlier):
        is_input = process.kind == "in"
        parts = tuple(guarded(part, earlier + is_input) for part in process.parts)
        if is_input and earlier == rank:
            parts = (Process("if", (process.terms[1], value), (parts[0], NIL)),)
        return process._replace(parts=parts)

    return sample._replace(left=guarded(sample.left, 0), right=guarded(sample.right, 0))


def prolonged(sample, random):
    """Each role ends by comparing its inputs with their intents, which brings out a too wide disequation.

    The sides then send different constants, so that the search does not stop where they become the same.
    """
    as_written = dict(zip(INPUTS, sample.intents, strict=False))

    def longer(process, last, intents, bound=()):
        if process == NIL and bound:
            process = Process("out", (CHANNELS[0], last), (NIL,))
            for variable in [variable for variable in bound if variable in intents]:
                process = Process("if", (variable, intents[variable]), (process, NIL))
            # A step apart, or the comparisons would split off a case that the role's own last test loses.
            process = Process("out", (CHANNELS[0], A), (process,))
            return process if is_closed(process, frozenset(bound)) else NIL
        bound += process.terms[1:] * (process.kind == "in")
        return process._replace(parts=tuple(longer(part, last, intents, bound) for part in process.parts))

    last = dict(list(as_written.items())[-1:])
    left, right = random.choices([{}, grounded(as_written), as_written, last], [3, 3, 1, 2], k=2)
    return sample._replace(left=longer(sample.left, A, left), right=longer(sample.right, B, right))


def _has(sample, kind):
    return any(node.kind == kind for node in nodes(sample.left, sample.right))

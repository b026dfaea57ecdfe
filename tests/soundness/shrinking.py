"""Cuts a sample down for as long as it keeps a fault."""

from .samples import NIL, A, Sample, everywhere, is_closed, messages_of, places, replaced, subterms


def shrunk(sample, is_faulty):
    while smaller := next(filter(is_faulty, _smaller(sample)), None):
        sample = smaller
    return sample


def _smaller(sample):
    lefts, rights = dict(_cuts(sample.left)), dict(_cuts(sample.right))
    # The sides are nearly the same, so a cut usually keeps the fault only if it is made on both.
    pairs = [(left, rights[place]) for place, left in lefts.items() if place in rights]
    pairs += [(left, sample.right) for left in lefts.values()] + [(sample.left, r) for r in rights.values()]
    for left, right in pairs:
        if is_closed(left) and is_closed(right):
            yield sample._replace(left=left, right=right)
    for field in ("rules", "later") if isinstance(sample, Sample) else ():
        rules = getattr(sample.theory, field)
        for n in [n for n, rule in enumerate(rules) if rule not in sample.theory.builders]:
            yield sample._replace(theory=sample.theory._replace(**{field: rules[:n] + rules[n + 1 :]}))
    for term in dict.fromkeys(subterms(*messages_of(sample.left, sample.right))):
        for images in [{term: part} for part in (*term.args, A) if term.args]:
            yield sample._replace(
                left=everywhere(sample.left, images), right=everywhere(sample.right, images)
            )


def _cuts(process):
    for path, node in places(process):
        for n, part in enumerate([NIL, *node.parts] if node.parts else []):
            yield (path, n), replaced(process, path, part)

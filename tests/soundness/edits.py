"""Small changes that set the two sides of a query apart. Most are hard for the attacker to notice.

An edit gives None where it does not apply.
"""

from .samples import (
    CHANNELS,
    INPUTS,
    NAUGHT,
    NIL,
    PRIVATE_CHANNELS,
    SALT,
    SECRETS,
    SPARE,
    SUCCESSOR,
    A,
    B,
    Term,
    apply,
    everywhere,
    is_closed,
    messages_of,
    places,
    replaced,
    subterms,
    terms_of,
)
from .theories import HASH


def edited(random, process, weights):
    for edit in random.choices(list(weights), list(weights.values()), k=20):
        result = edit(random, process)
        if result and result != process and is_closed(result):
            return result
    return process


def _one_of(random, choices):
    return random.choice(choices) if choices else None


def _in_one_place(random, process, image):
    """`image` gives what a subterm of a message may become, or None."""
    found = [
        (path, node, n, inner, new)
        for path, node in places(process)
        for n in {"out": [1], "if": [0, 1]}.get(node.kind, [])
        for inner, part in places(node.terms[n])
        if (new := image(part))
    ]
    if not found:
        return None
    path, node, n, inner, new = random.choice(found + found[-2:])
    terms = (*node.terms[:n], replaced(node.terms[n], inner, new), *node.terms[n + 1 :])
    return replaced(process, path, node._replace(terms=terms))


def other_constant(random, process):
    return _in_one_place(random, process, {A: B, B: A}.get)


def other_secret(random, process):
    new = random.choice([SPARE, *SECRETS])
    return _in_one_place(random, process, dict.fromkeys([SALT, *SECRETS], new).get)


def renamed_secret(random, process):
    old = _one_of(random, [part for part in subterms(*terms_of(process)) if part in SECRETS])
    return old and everywhere(process, {old: random.choice([SPARE, *SECRETS])})


def merged_secrets(random, process):
    """Its frames pass the same tests as before, and more."""
    secrets = [secret for secret in SECRETS if secret in subterms(*terms_of(process))]
    return len(secrets) > 1 and everywhere(process, dict([random.sample(secrets, 2)]))


def wrapped_secret(random, process):
    """A name becomes a term that is as hard to guess, wherever the inputs allow."""
    terms = subterms(*terms_of(process))
    old = _one_of(random, [part for part in terms if part in SECRETS])
    wrappers = [apply("g", old), apply("enc", old, SPARE), apply("enc", old, A), apply("f", old, old)]
    wrappers += [apply(HASH, variable, SPARE) for variable in INPUTS if variable in terms]
    return old and everywhere(process, {old: random.choice(wrappers)})


def random_for_real(random, process):
    """A term with a secret in it becomes a new name."""
    parts = [part for part in subterms(*messages_of(process)) if part.args]
    old = _one_of(random, [part for part in parts if {SALT, *SECRETS}.intersection(subterms(part))])
    return old and everywhere(process, {old: SPARE})


def shortcut(random, process):
    return _in_one_place(random, process, lambda part: _one_of(random, subterms(*part.args)))


def off_by_one(random, process):
    def image(part):
        return (
            part.args[0] if part.head == SUCCESSOR else part in (NAUGHT, *INPUTS) and apply(SUCCESSOR, part)
        )

    return _in_one_place(random, process, image)


def mirrored(random, process):
    def image(part):
        return part.head == "pair" and Term(part.head, part.args[::-1])

    return _in_one_place(random, process, image)


def other_channel(random, process):
    place = _one_of(random, [(path, node) for path, node in places(process) if node.kind in ("in", "out")])
    if not place:
        return None
    path, node = place
    channel = random.choice(PRIVATE_CHANNELS if node.terms[0] in PRIVATE_CHANNELS else CHANNELS[:3])
    return replaced(process, path, node._replace(terms=(channel, node.terms[1])))


def cut_short(random, process):
    """Nothing follows a test, or a last action is missing."""
    ends = [path for path, node in places(process) if node.kind == "if" or node.parts == (NIL,)]
    return replaced(process, random.choice(ends), NIL) if ends else None


def exchanged(random, process):
    """Two continuations, of which one may be empty, change places."""
    (path, node), (other_path, other) = random.choices(list(places(process)), k=2)
    if path[: len(other_path)] == other_path or other_path[: len(path)] == path:
        return None
    return replaced(replaced(process, path, other), other_path, node)


def swapped_messages(random, process):
    outputs = [(path, node) for path, node in places(process) if node.kind == "out"]
    if len(outputs) < 2:
        return None
    (path, node), (later_path, later) = sorted(random.sample(outputs, 2))
    process = replaced(process, later_path, later._replace(terms=(later.terms[0], node.terms[1])))
    return replaced(
        process, path, dict(places(process))[path]._replace(terms=(node.terms[0], later.terms[1]))
    )


def other_operator(random, process):
    """A choice or a sequence becomes a parallel composition."""
    place = _one_of(
        random, [(path, node) for path, node in places(process) if node.kind in ("+", "::", ">>")]
    )
    return place and replaced(process, place[0], place[1]._replace(kind="|"))

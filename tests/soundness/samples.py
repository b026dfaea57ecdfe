"""What a random model is made of, and walks over its terms and processes."""

from typing import NamedTuple


class Term(NamedTuple):
    head: str
    args: tuple = ()

    def __str__(self):
        return f"{self.head}({', '.join(map(str, self.args))})" if self.args else self.head


class Process(NamedTuple):
    """`kind` is 0, in, out, if, or one of | + :: >>. An input's terms are its channel and its variable."""

    kind: str
    terms: tuple = ()
    parts: tuple = ()


class Rule(NamedTuple):
    left: Term
    right: Term


class Theory(NamedTuple):
    """With `fails`, the heads of the rules are destructors. `later` are the everlasting attacker's rules.

    `permutations` are equations with no direction. `builders` are among the `rules`.
    """

    rules: tuple = ()
    fails: bool = True
    xor: bool = False
    private: frozenset = frozenset()
    later: tuple = ()
    permutations: tuple = ()
    builders: tuple = ()


class Sample(NamedTuple):
    """`intents[i]` is a message for `INPUTS[i]` under which the comparisons tend to succeed.

    `spelling` has pairs of a name and the word that the model's text uses for it.
    """

    syntax: str
    relation: str
    theory: Theory
    left: Process
    right: Process
    intents: tuple = ()
    spelling: tuple = ()


def atoms(names):
    return tuple(map(Term, names.split()))


CONSTANTS = A, B, OK = atoms("a b ok")
SECRETS = atoms("k m n")
SALT, SPARE = atoms("s t")  # secrets that hide a term, and that stand in for one
CHANNELS = atoms("c d e c4 c5 c6")
LASTING = CHANNELS[2]  # in an everlasting query, the channel whose messages are kept
PRIVATE_CHANNELS = atoms("p q")
INPUTS = atoms("x1 x2 x3")
VARIABLES = atoms("x y z")
ZERO = Term("zero")
NIL = Process("0")
NAUGHT, SUCCESSOR, AT_LEAST = Term("0"), "+1", ">="  # a test of `>=(s, t)` against `ok` is a comparison


def apply(head, *args):
    return Term(head, args)


def raised(term, count):
    return raised(apply(SUCCESSOR, term), count - 1) if count > 0 else term


def plus(*terms):
    """The sum, without the summands that cancel as they are written."""
    odd = {}
    for summand in (summand for term in terms for summand in _summands(term)):
        odd[summand] = not odd.get(summand)
    total = ZERO
    for summand in filter(odd.get, odd):
        total = summand if total == ZERO else apply("plus", total, summand)
    return total


def _summands(term):
    if term.head == "plus":
        return [summand for arg in term.args for summand in _summands(arg)]
    return [] if term == ZERO else [term]


def subterms(*terms):
    """With repetitions, so that a draw from them favours what is frequent."""
    return [part for term in terms for part in (term, *subterms(*term.args))]


def substituted(term, images):
    return images.get(term) or Term(term.head, tuple(substituted(arg, images) for arg in term.args))


def grounded(intents):
    """The intent of each input, with those of earlier inputs put in."""
    ground = {}
    for variable, intent in intents.items():
        ground[variable] = substituted(intent, ground)
    return ground


def nodes(*processes):
    return [node for process in processes for node in (process, *nodes(*process.parts))]


def terms_of(*processes):
    return [term for node in nodes(*processes) for term in node.terms]


def messages_of(*processes):
    """The terms that are sent or compared."""
    first = {"out": 1, "if": 0}
    return [term for node in nodes(*processes) for term in node.terms[first.get(node.kind, 2) :]]


def everywhere(process, images):
    terms = tuple(substituted(term, images) for term in process.terms)
    return Process(process.kind, terms, tuple(everywhere(part, images) for part in process.parts))


def places(tree, path=()):
    """Each subterm of a term, or each subprocess of a process, with the path to it."""
    yield path, tree
    for n, child in enumerate(tree[-1]):
        yield from places(child, (*path, n))


def replaced(tree, path, new):
    """A term or a process, with `new` at the end of the path."""
    if not path:
        return new
    children = list(tree[-1])
    children[path[0]] = replaced(children[path[0]], path[1:], new)
    return type(tree)(*tree[:-1], tuple(children))


def is_closed(process, bound=frozenset()):
    if process.kind == "in":
        channel, variable = process.terms
        used, inside = [channel], bound | {variable}
        if variable in bound:
            return False
    else:
        used, inside = process.terms, bound
    free = set(subterms(*used)).intersection(INPUTS) - bound
    return not free and all(is_closed(part, inside) for part in process.parts)

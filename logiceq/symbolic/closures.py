"""Processes as terms, and multisets of them.

A process is a closure: a symbol that stands for its code, applied to the messages that the code goes on to
use. Two processes that differ only in their messages share the symbol, and substitution, renaming and
interning treat a process as any other term. `form` opens a closure to show its first construct.
"""

from __future__ import annotations

from hashlib import blake2b
from typing import Final

from ..base import memo
from ..term.fingerprints import atoms, fingerprint, occurs
from ..term.rewriting import Substitution, apply
from ..term.terms import FREE, RewriteRule, Symbol, Term, atom, by_digest, is_pack, make, own_symbol, pack

NIL: Final = Symbol("$nil")
IF: Final = Symbol("$if")  # left, right, then, otherwise
PARALLEL: Final = Symbol("$parallel")  # one, other
CHOICE: Final = Symbol("$choice")  # one, other
OUTPUT: Final = Symbol("$output")  # channel, message, then
INPUT: Final = Symbol("$input")  # channel, then
PHASE: Final = Symbol("$phase")  # number, then
INSERT: Final = Symbol("$insert")  # then, with the row
ROW: Final = Symbol("$row")  # row
GET: Final = Symbol("$get")  # otherwise, then
REJECT: Final = Symbol("$reject")
EVENT: Final = Symbol("$event")  # restrictions, then, with the row
DEMAND: Final = Symbol("$demand")  # then
DONE: Final = Symbol("$done")  # join, values
AWAIT: Final = Symbol("$await")  # join, then
PREEMPT: Final = Symbol("$preempt")  # scope, then
COPY: Final = Symbol("$copy")  # then
BANG: Final = Symbol("$bang")  # seed, copy
RECORD: Final = Symbol("$record")  # step, message
LANDMARK: Final = Symbol("$landmark")  # number
IN_SESSION: Final = Symbol("$session")  # session, process

RECEIVED: Final = atom(FREE, 3, "received")  # in the last argument of INPUT, GET, EVENT, AWAIT and COPY
OVERT: Final = 0  # among the scopes of an input or an output: the attacker surely knows its channel
_NEXT_SEED: Final = Symbol("$next")
_SKELETON: Final = Symbol("$skeleton")
_BESIDE_ROW: Final = Symbol("$beside")  # row, process
_AS_ROW: Final = Symbol("$stored")  # row

Bag = tuple[Term, ...]

_SLOTS: Final[list[Term]] = []
_GUARDS_ROW: Final[dict[Symbol, bool]] = memo.table()
_RECEIVED: Final[dict[tuple[Term, Term], Term]] = memo.table()


def number(value: int) -> Term:
    return make(own_symbol(f"${value}"))


def value_of(numeral: Term) -> int:
    return int(numeral.head.label[1:])


def address(path: str) -> Term:
    """The session of a process of a biprocess. It is a constant, so that no symmetry renames it."""
    return make(own_symbol(f"$@{path}"))


def path_of(term: Term) -> str:
    """Empty unless the term is an address."""
    label = term.head.label
    return label[2:] if label.startswith("$@") else ""


def item(packed: Term, index: int, count: int) -> Term:
    """The item of a pack of that many, which may not be known yet."""
    head = own_symbol(f"$item{index}/{count}", fails=True)
    if not head.rules:
        items = [slot(i) for i in range(count)]
        head.rules.append(RewriteRule(make(head, (pack(items),)), items[index]))
    return apply(head, (packed,))


def slot(index: int) -> Term:
    while len(_SLOTS) <= index:
        _SLOTS.append(atom(FREE, 3, len(_SLOTS)))
    return _SLOTS[index]


_AS_ROW.code = make(ROW, (slot(0),))
_BESIDE_ROW.code = make(PARALLEL, (make(_AS_ROW, (slot(0),)), slot(1)))


def is_process(term: Term) -> bool:
    return term.head.code is not None or term.head is BANG


def form(process: Term) -> Term:
    result = process.form
    if result is None:
        code = process.head.code
        if code is not None:
            args = process.args
            result = Substitution({slot(i): args[i] for i in range(len(args))}).message(code)
        elif process.head is IN_SESSION:
            result = form(process.args[1])
        else:
            return process
        process.form = result
    return result


def may_be_test_with_else(process: Term, otherwise: Term) -> bool:
    """It is a test, whose else branch has that code. This is much cheaper than its `form`."""
    code = process.head.code
    return code is not None and code.head is IF and code.args[3].head is otherwise.head


def receive(process: Term, message: Term) -> Term:
    """What a process that binds a variable becomes."""
    key = (process, message)
    result = _RECEIVED.get(key)
    if result is None:
        result = Substitution({RECEIVED: message}).message(form(process).args[-1])
        _RECEIVED[key] = result
    return result


def with_new_variable(part: Term, process: Term) -> Term:
    """A part of the process, in which what it receives cannot be taken for an earlier input."""
    if not occurs(RECEIVED, part):
        return part
    return Substitution({RECEIVED: atom(FREE, _unused_family(process), "input")}).message(part)


def _unused_family(term: Term) -> int:
    return max([6, *[inner.support for inner in atoms(term) if inner.kind == FREE]]) + 1


def widened(process: Term) -> Term:
    """Shared code as if it read its parameters from a table: on wildcards, beside a row for each value.

    A walk over all that a process may become then meets that code once, and not once for each way to it.
    """
    shared = process.args[1] if process.head is IN_SESSION else process
    count = shared.head.parameters
    if not count:
        return process
    others = list(shared.args[count:])
    family = _unused_family(pack(others))
    result = make(shared.head, tuple([atom(FREE, family, index) for index in range(count)] + others))
    for value in shared.args[:count]:
        if not value.is_variable:
            result = make(_BESIDE_ROW, (value, result))
    return result


def guards_row(process: Term) -> bool:
    """Some way through the tests and landmarks at its start rejects a row. That depends on its code alone."""
    head = process.head
    found = _GUARDS_ROW.get(head)
    if found is None:
        first = process if head.code is None else head.code
        goes_on = first.head is IF or first.head is PARALLEL
        found = first.head is REJECT or (goes_on and any(map(guards_row, first.args[-2:])))
        _GUARDS_ROW[head] = found
    return found


def unfold(bang: Term) -> tuple[Term, Term]:
    """One copy of a replicated process, whose names grow from the seed, and the other copies."""
    seed, body = bang.args[0], bang.args[1]
    return receive(body, seed), make(BANG, (make(_NEXT_SEED, (seed,)), body))


def scopes(process: Term) -> tuple[int, ...]:
    return (process.args[1] if process.head is IN_SESSION else process).head.scopes


def in_session(session: Term, process: Term) -> Term:
    return make(IN_SESSION, (session, process.args[1] if process.head is IN_SESSION else process))


def skeletons(processes: Bag) -> Term:
    """The multiset of the processes' sessions and first actions, without messages or secret channels."""
    found: list[Term] = []
    for process in processes:
        first = form(process)
        head = first.head
        shown = head is PHASE or ((head is INPUT or head is OUTPUT) and first.args[0].head.public)
        session = process.args[:1] if process.head is IN_SESSION else ()
        found.append(make(_SKELETON, (make(head), *session, *(first.args[:1] if shown else ()))))
    found.sort(key=by_digest)
    return pack(found)


def whereabouts(processes: Bag) -> Term:
    """The address and the first construct of each process that has one, and which landmark it is."""
    found: list[Term] = []
    for process in processes:
        if process.head is IN_SESSION:
            first = form(process)
            found.append(pack([process.args[0], first if first.head is LANDMARK else make(first.head)]))
    found.sort(key=by_digest)
    return pack(found)


def union(one: Bag, other: Bag) -> Bag:
    if not one or not other:
        return one or other
    return tuple(sorted(one + other, key=by_digest))


def remove(bag: Bag, process: Term) -> Bag:
    index = bag.index(process)
    return bag[:index] + bag[index + 1 :]


class Closures:
    """Makes the closures of one query."""

    def __init__(self) -> None:
        self._symbols: dict[tuple[Term, tuple[int, ...], int], Symbol] = {}

    def close(self, first: Term, binder: Term | None, within: tuple[int, ...]) -> Term:
        """The process that starts with `first`. Its greatest terms free of the binder are lifted out."""
        return self._closed(first, binder, within, [])

    def parameterised(self, process: Term, variables: set[Term]) -> Term:
        """The same process, with those variables as its first arguments and the terms over them in its code.

        Were such terms lifted out, a test would have all those of both its branches, twice as many each time.
        """
        if process.head is IN_SESSION:
            return in_session(process.args[0], self.parameterised(process.args[1], variables))
        if process.head is BANG:
            return make(BANG, (process.args[0], self.parameterised(process.args[1], variables)))
        first = form(process)
        parameters = [inner for inner in atoms(first) if inner in variables]
        return self._closed(first, RECEIVED, scopes(process), parameters) if parameters else process

    def _closed(
        self, first: Term, binder: Term | None, within: tuple[int, ...], parameters: list[Term]
    ) -> Term:
        lifting = _Lifting(binder, parameters)
        code = make(first.head, tuple([lifting.lift(arg) for arg in first.args]))
        key = (code, within, len(parameters))
        symbol = self._symbols.get(key)
        if symbol is None:
            fp = fingerprint(code)
            order = ",".join([inner.head.label for inner in fp.atoms])
            text = f"{fp.high} {fp.low} {order} {within}" + "'" * len(parameters)
            symbol = Symbol("$" + blake2b(text.encode(), digest_size=16).hexdigest())
            symbol.code = code
            symbol.scopes = within
            symbol.parameters = len(parameters)
            self._symbols[key] = symbol
        return make(symbol, tuple(lifting.lifted))


def _is_structure(term: Term) -> bool:
    return is_process(term) or is_pack(term) or term.head is IN_SESSION


class _Lifting:
    def __init__(self, binder: Term | None, parameters: list[Term]) -> None:
        self.lifted = list(parameters)
        self.images: dict[Term, Term] = {parameters[i]: slot(i) for i in range(len(parameters))}
        if binder is not None:
            self.images[binder] = RECEIVED
        self.bound = set(self.images)

    def lift(self, term: Term) -> Term:
        image = self.images.get(term)
        if image is None:
            inside = atoms(term)
            if not inside:
                image = term
            elif _is_structure(term) or (term.has_free and not self.bound.isdisjoint(inside)):
                args = tuple([self.lift(arg) for arg in term.args])
                # A slot does not show that its term fails, so a rule or a sum could discard the failure.
                image = make(term.head, args) if term.fails else apply(term.head, args)
            else:
                image = slot(len(self.lifted))
                self.lifted.append(term)
            self.images[term] = image
        return image

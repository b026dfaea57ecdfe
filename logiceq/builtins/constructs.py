"""Built-in predicates on messages, processes and multisets of processes."""

from __future__ import annotations

from typing import Final

from ..base.errors import Incomplete
from ..datalog.builtin import Builtin
from ..knowledge.deduction_rules import rewritings
from ..symbolic import closures as forms
from ..symbolic.arithmetic import has_open_sum, is_comparison, may_hold
from ..symbolic.closures import Bag, form, is_process
from ..symbolic.coupling import relaxed
from ..symbolic.roles import role
from ..symbolic.states import Config
from ..term.narrowing import unifiers
from ..term.terms import Symbol, Term, make, pack


def equal(notes: list[Term], left: Term, right: Term) -> bool:
    if left is right and not left.fails:
        return True
    if left.open or right.open:
        miss = pack([left, right])
        if is_comparison(left):
            notes += (
                [miss]
                if may_hold(left) or has_open_sum(left)
                else [relaxed(part) for part in rewritings(left)]
            )
            return False
        miss = relaxed(miss)
        if unifiers(miss):
            notes.append(miss)
    return False


def may_equal(left: Term, right: Term) -> bool:
    # `equal` solves a comparison only for the attacker's variables, and these may be wildcards.
    if is_comparison(left) and (left.open or right.open):
        return True
    notes: list[Term] = []
    try:
        return equal(notes, left, right) or bool(notes)
    except Incomplete:
        return True


def message(notes: list[Term], term: Term) -> bool:
    return equal(notes, term, term)


def public(term: Term) -> bool:
    return term.head.public and not term.args


def overt(process: Term) -> bool:
    return forms.OVERT in forms.scopes(process)


def everlasting(channel: Term) -> bool:
    return channel.head.is_everlasting


def challenge(channel: Term) -> bool:
    return channel.head.is_challenge


def numeral_value(term: Term) -> int | None:
    label = term.head.label
    return forms.value_of(term) if label.startswith("$") and label[1:].isdigit() else None


def own_value(both: Term) -> Term:
    return both.args[0]


def _parts(process: Term, head: Symbol) -> tuple[Term, ...] | None:
    first = form(process)
    return first.args if first.head is head else None


def _first_part(process: Term, head: Symbol) -> Term | None:
    first = form(process)
    return first.args[0] if first.head is head else None


def process_(term: Term) -> bool:
    return is_process(term) or term.head is forms.IN_SESSION


def null(process: Term) -> bool:
    return form(process).head is forms.NIL


def conditional(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.IF)


def parallel(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.PARALLEL)


def choice(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.CHOICE)


def output(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.OUTPUT)


def input_(process: Term) -> Term | None:
    return _first_part(process, forms.INPUT)


def phase(process: Term) -> tuple[int, Term] | None:
    parts = _parts(process, forms.PHASE)
    return None if parts is None else (forms.value_of(parts[0]), parts[1])


def insert(process: Term) -> Term | None:
    return _first_part(process, forms.INSERT)


def row(process: Term) -> Term | None:
    return _first_part(process, forms.ROW)


def get(process: Term) -> Term | None:
    return _first_part(process, forms.GET)


def event(process: Term) -> Term | None:
    return _first_part(process, forms.EVENT)


def demands(process: Term) -> Term | None:
    return _first_part(process, forms.DEMAND)


def done(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.DONE)


def awaits(process: Term) -> Term | None:
    return _first_part(process, forms.AWAIT)


def preempts(process: Term) -> tuple[Term, ...] | None:
    return _parts(process, forms.PREEMPT)


def replication(process: Term) -> tuple[Term, Term] | None:
    return forms.unfold(process) if process.head is forms.BANG else None


def subprocess(process: Term) -> list[Term]:
    return [forms.with_new_variable(part, process) for part in form(process).args if process_(part)]


def in_session(process: Term) -> Term | None:
    return process.args[0] if process.head is forms.IN_SESSION else None


def landmark(process: Term) -> bool:
    return form(process).head is forms.LANDMARK


def swept(config: Config) -> Config:
    result = config.running(tuple([p for p in config.bag if not landmark(p)]), config.spawned)
    result.sent = config.sent
    return result


def no_processes() -> Bag:
    return ()


def only(process: Term) -> Bag:
    return (process,)


def first(bag: Bag) -> tuple[Term, Bag] | None:
    return (bag[0], bag[1:]) if bag else None


def among(items: Term, others: Term) -> bool:
    return all(items.args.count(item) <= others.args.count(item) for item in items.args)


def rejection(process: Term) -> bool:
    return form(process).head is forms.REJECT


def pair(left: Term, right: Term) -> Term:
    return make(PAIR, (left, right))


def unpair(term: object) -> tuple[Term, ...] | None:
    return term.args if isinstance(term, Term) and term.head is PAIR else None


def precedes(left: Term, right: Term) -> bool:
    return left.digest < right.digest


PAIR: Final = Symbol("$pair")

PREDICATES: Final = [
    Builtin("equal(+U, +V)", "test", equal, "U and V compute, and are the same message.", notes=True),
    Builtin(
        "may_equal(+U, +V)",
        "test",
        may_equal,
        "An instance of U and V may compute, and be equal. If this fails, none does. It splits no case.",
    ),
    Builtin(
        "overt(+P)",
        "test",
        overt,
        "P starts on a channel that is not public, but that it has announced or has from the attacker.",
    ),
    Builtin("message(+U)", "test", message, "No destructor fails in U.", notes=True),
    Builtin("public(+U)", "test", public, "U is a public constant."),
    Builtin("everlasting(+Channel)", "test", everlasting, "Channel is one of AKISS's everlasting channels."),
    Builtin(
        "challenge(+Channel)",
        "test",
        challenge,
        "On Channel, the attacker picks or guesses the secrets of a query.",
    ),
    Builtin(
        "own_value(+Both, -Own)",
        "function",
        own_value,
        "Both is a message of a coupled biprocess, and Own is this side's value.",
    ),
    Builtin(
        "numeral(+N, -Term)", "function", forms.number, "Term is the number N, for a process to compare."
    ),
    Builtin(
        "numeral(-N, +Term)", "function", numeral_value, "Term is the number N, for a process to compare."
    ),
    Builtin("process(+Term)", "test", process_, "Term is a process, and not a message."),
    Builtin("null(+P)", "test", null, "P is 0."),
    Builtin(
        "conditional(+P, -U, -V, -Then, -Else)", "function", conditional, "P is if U = V then Then else Else."
    ),
    Builtin("parallel(+P, -Q, -R)", "function", parallel, "P is Q | R."),
    Builtin("choice(+P, -Q, -R)", "function", choice, "P is Q + R."),
    Builtin("output(+P, -Channel, -Message, -Q)", "function", output, "P is out(Channel, Message); Q."),
    Builtin("input(+P, -Channel)", "function", input_, "P starts with an input on Channel."),
    Builtin(
        "receives(+P, +Message, -Q)",
        "function",
        forms.receive,
        "P goes on as Q, with its variable bound to Message.",
    ),
    Builtin("phase(+P, -Number, -Q)", "function", phase, "P is phase Number; Q."),
    Builtin(
        "insert(+P, -Q)",
        "function",
        insert,
        "P inserts a row. Q is that row, in parallel with the rest of P.",
    ),
    Builtin("row(+P, -Row)", "function", row, "P is a row of a table."),
    Builtin("get(+P, -Else)", "function", get, "P receives a row, or goes on as Else if none suits."),
    Builtin(
        "event(+P, -Restrictions)",
        "function",
        event,
        "P starts with an event. It receives the time, and goes on beside the event's row.",
    ),
    Builtin(
        "demands(+P, -Q)",
        "function",
        demands,
        "P is a restriction whose premises hold, and Q is its conclusion.",
    ),
    Builtin("done(+P, -Join, -Values)", "function", done, "P is a finished parallel part before a ::."),
    Builtin("awaits(+P, -Join)", "function", awaits, "P receives the values of a finished parallel part."),
    Builtin(
        "preempts(+P, -Scope, -Q)", "function", preempts, "P may end the processes of Scope, and start Q."
    ),
    Builtin(
        "replication(+P, -Copy, -Rest)",
        "function",
        replication,
        "P is an unbounded replication: Copy | Rest.",
    ),
    Builtin("subprocess(+P, -Q)", "relation", subprocess, "Q is a branch, a part or the continuation of P."),
    Builtin(
        "widened(+P, -Q)",
        "function",
        forms.widened,
        "Q is P, or if branches share P's code, that code on wildcards, beside a row for each value.",
    ),
    Builtin("in_session(+P, -Session)", "function", in_session, "P has been put in Session."),
    Builtin("landmark(+P)", "test", landmark, "P only shows which way a test of a biprocess has gone."),
    Builtin("swept(+K, -K2)", "function", swept, "K2 is K less its landmarks, which still count as spawned."),
    Builtin(
        "whereabouts(+Ps, -Look)",
        "function",
        forms.whereabouts,
        "Look has the landmarks of Ps, and the address and the first construct of the other processes.",
    ),
    Builtin("no_processes(-Ps)", "function", no_processes, "Ps is the empty multiset."),
    Builtin("only(+P, -Ps)", "function", only, "Ps is the multiset {P}."),
    Builtin("union(+Ps, +Qs, -Rs)", "function", forms.union, "Rs is the sum of two multisets of processes."),
    Builtin("first(+Ps, -P, -Rest)", "function", first, "Ps is {P} and Rest, for one fixed P."),
    Builtin("member(+Items, -Item)", "relation", tuple, "Item is in a multiset or an aggregate."),
    Builtin(
        "skeletons(+Ps, -Look)",
        "function",
        forms.skeletons,
        "Look is the multiset of the processes' first actions, without messages or secret channels.",
    ),
    Builtin(
        "role(+P, -Role)", "function", role, "Role is a number for the tree of the actions that P may do."
    ),
    Builtin("among(+Look, +Other)", "test", among, "The multiset Look, of skeletons, is a part of Other."),
    Builtin(
        "guards_row(+P)",
        "test",
        forms.guards_row,
        "Some way through the tests at the start of P is a rejection.",
    ),
    Builtin("rejection(+P)", "test", rejection, "P is where a `get` has found that its row does not suit."),
    Builtin("pair(+X, +Y, -Pair)", "function", pair, "Pair is the two terms, as one."),
    Builtin("pair(-X, -Y, +Pair)", "function", unpair, "Pair is the two terms, as one."),
    Builtin("precedes(+X, +Y)", "test", precedes, "X comes before Y in a fixed, arbitrary order on terms."),
]

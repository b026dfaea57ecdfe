"""Pairs of processes in ProVerif's language, with the constructs that a `Sample` lacks, and their text."""

from typing import NamedTuple

from .samples import NIL, Process, Term, atoms, subterms, terms_of

OPEN_CHANNELS = atoms("c d e")
MATCH, TUPLE, CHOICE = "=", "", "choice"  # heads that are syntax

_FREE = {*OPEN_CHANNELS, *atoms("a b 1 2")}
_BINARY = "(bitstring, bitstring)"
_FORALL = "reduc forall x: bitstring, y: bitstring, z: bitstring;"
_RESTRICTION = "restriction x: bitstring, y: bitstring, z: bitstring;"

# A model has the declarations for the symbols that it uses, since a rule or a restriction changes the plan.
_DECLARATIONS = {
    "f": "fun f(bitstring): bitstring [private].",
    "t": f"table t{_BINARY}.",
    "u": f"table u{_BINARY}.",
    "h": f"fun h{_BINARY}: bitstring.",
    "senc sdec": f"fun senc{_BINARY}: bitstring. {_FORALL} sdec(senc(x, y), y) = x.",
    "pk aenc adec sign check": "fun pk(bitstring): bitstring.",
    "aenc adec": f"fun aenc{_BINARY}: bitstring. {_FORALL} adec(aenc(x, pk(y)), y) = x.",
    "sign check": f"fun sign{_BINARY}: bitstring. {_FORALL} check(sign(x, y), pk(y)) = x.",
    "once": f"event once{_BINARY}. {_RESTRICTION} event(once(x, y)) && event(once(x, z)) ==> y = z.",
    "begin end": f"event begin{_BINARY}. event end{_BINARY}.\n"
    f"{_RESTRICTION} event(end(x, y)) ==> event(begin(x, z)).",
}


class System(NamedTuple):
    """The kinds of its processes, with their terms, are these.

        new n | in c x | out c m | if m n | let x m | insert row | get row | event e | phase n | ! | `|`

    An `if`, a `let` and a `get` have two parts. The row of a `get` has variables, and keys under `MATCH`.
    """

    left: Process
    right: Process


def bound_by(process):
    """The variables and names that its first part may use."""
    match process.kind:
        case "new" | "let":
            return process.terms[:1]
        case "in":
            return process.terms[1:]
        case "get":
            return tuple(arg for arg in process.terms[0].args if arg.head != MATCH)
    return ()


def is_well_formed(process, scope=frozenset(), phase=""):
    """Each variable is bound, and phases increase."""
    own = set(bound_by(process))
    used = {term for term in subterms(*process.terms) if not term.args}
    if process.kind == "phase":
        if process.terms[0].head <= phase:
            return False
        phase = process.terms[0].head
    return used <= scope | own | _FREE and all(
        is_well_formed(part, scope if n else scope | own, phase) for n, part in enumerate(process.parts)
    )


def text(system):
    return f"{_declarations(*system)}equivalence\n  ({_process(system.left)})\n  ({_process(system.right)})\n"


def biprocess_text(system):
    """There is none unless the sides differ only in their terms."""
    merged = _merged(*system)
    return merged and f"{_declarations(*system)}process\n  {_process(merged)}\n"


def _merged(left, right):
    if (left.kind, bound_by(left), len(left.parts)) != (right.kind, bound_by(right), len(right.parts)):
        return None
    parts = tuple(map(_merged, left.parts, right.parts))
    if None in parts or (left.terms != right.terms and left.kind in ("get", "phase")):
        return None
    if left.kind in ("insert", "event"):
        (one,), (other,) = left.terms, right.terms
        row = Term(one.head, tuple(map(_either, one.args, other.args)))
        return Process(left.kind, (row,), parts) if one.head == other.head else None
    return Process(left.kind, tuple(map(_either, left.terms, right.terms)), parts)


def _either(one, other):
    return one if one == other else Term(CHOICE, (one, other))


def _declarations(*processes):
    used = {term.head for term in subterms(*terms_of(*processes))}
    lines = [
        "free c, d, e: channel. free a, b: bitstring. fun chan(bitstring): channel [typeConverter].",
        *[line for symbols, line in _DECLARATIONS.items() if used.intersection(symbols.split())],
    ]
    return "".join(f"{line}\n" for line in lines)


def _term(term, spelt=None):
    args = [(spelt or _term)(arg) for arg in term.args]
    if term.head == CHOICE:
        return f"choice[{', '.join(args)}]"
    return f"{term.head}({', '.join(args)})" if args else term.head


def _channel(term):
    if term.head == CHOICE:
        return _term(term, _channel)
    return term.head if term in OPEN_CHANNELS else f"chan({_term(term)})"


def _pattern(term):
    return f"={_term(term.args[0])}" if term.head == MATCH else f"{term.head}: bitstring"


def _process(process):
    kind, terms, parts = process
    if kind == "0":
        return "0"
    if kind == "|":
        return " | ".join(f"({_process(part)})" for part in parts)
    if kind == "!":
        return f"!({_process(parts[0])})"
    if len(parts) == 1:
        return _prefix(kind, terms) + ("" if parts[0] == NIL else f"; {_process(parts[0])}")
    otherwise = "" if parts[1] == NIL else f" else ({_process(parts[1])})"
    return f"{_prefix(kind, terms)} ({_process(parts[0])}){otherwise}"


def _prefix(kind, terms):
    match kind:
        case "new":
            return f"new {_pattern(terms[0])}"
        case "in":
            return f"in({_channel(terms[0])}, {_pattern(terms[1])})"
        case "out":
            return f"out({_channel(terms[0])}, {_term(terms[1])})"
        case "if":
            return f"if {_term(terms[0])} = {_term(terms[1])} then"
        case "let":
            return f"let {_pattern(terms[0])} = {_term(terms[1])} in"
        case "get":
            return f"get {_term(terms[0], _pattern)} in"
    return f"{kind} {_term(terms[0])}"

"""Parts a graph with `choice` into its two sides, and drops silent steps that lead nowhere."""

from __future__ import annotations

from .. import core
from ..core import Place, Process, Term, Var
from ..graphs import walk
from ..signature import Signature
from .builtins import CHOICE
from .emitter import NIL


def project(root: Process, side: int, signature: Signature, place: Place) -> Process:
    """What is dropped does not depend on any term, so both sides have the same shape."""
    terms: dict[Term, Term] = {}
    done: dict[Process, Process] = {}

    def term(old: Term) -> Term:
        if isinstance(old, Var):
            return old
        if old not in terms:
            if old.symbol is CHOICE:
                terms[old] = term(old.args[side])
            else:
                args = tuple([term(arg) for arg in old.args])
                terms[old] = old if args == old.args else signature.apply(old.symbol, args, place)
        return terms[old]

    def rebuild(node: Process) -> Process:
        match node:
            case core.New(name, then):
                return NIL if done[then] is NIL else core.New(name, done[then])
            case core.In(channel, variable, then, where):
                return core.In(term(channel), variable, done[then], where)
            case core.Out(channel, message, then, where):
                return core.Out(term(channel), term(message), done[then], where)
            case core.If(left, right, then, otherwise):
                if done[then] is done[otherwise]:
                    return done[then]
                return core.If(term(left), term(right), done[then], done[otherwise])
            case core.Let(variable, value, then, otherwise):
                if done[then] is done[otherwise] is NIL:
                    return NIL
                return core.Let(variable, term(value), done[then], done[otherwise])
            case core.Par(parts):
                live = tuple([done[part] for part in parts if done[part] is not NIL])
                return core.Par(live) if len(live) > 1 else live[0] if live else NIL
            case core.Bang(body, copies):
                return core.Bang(done[body], copies)
            case core.Phase(number, then):
                return core.Phase(number, done[then])
            case core.Insert(row, then):
                return core.Insert(term(row), done[then])
            case core.Get(variable, body, otherwise):
                return core.Get(variable, done[body], done[otherwise])
        return node

    for node in walk(root):
        done[node] = rebuild(node)
    return done[root]

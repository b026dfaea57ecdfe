"""Built-in predicates on a query and its options, from which the rules choose the searches."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Final

from ..calculus import core, graphs
from ..datalog.builtin import Builtin
from ..symbolic.actions import IN, OUT
from ..symbolic.lowering import Traits
from ..symbolic.theory import InternedTheory
from ..term.terms import Term


class WrittenQuery:
    """`roles` has, for each way in which a symbol can serve, the symbols that do."""

    def __init__(self, model: core.Model, query: core.Query) -> None:
        theory, later = model.theory, model.everlasting or core.Everlasting([], [])
        self.query = query
        self.constants = [symbol for symbol in theory.symbols if symbol.arity == 0]
        self.roles: dict[str, set[core.Symbol]] = {
            "channel": set(),
            "message": {theory.challenge} if theory.challenge else set(),
            "part of an equation": {
                *graphs.symbols(*_sides([*theory.rules, *theory.permutations])),
                *filter(None, [theory.zero]),
            },
            "part of an everlasting rule": set(graphs.symbols(*_sides(later.rules))),
            "everlasting channel": set(later.channels),
        }
        for node in graphs.walk(query.left, query.right):
            for index, term in enumerate(graphs.terms(node)):
                # A macro's parameter is bound by a `let`, and is most often a channel if it is a constant.
                named = isinstance(node, core.Let) or (index == 0 and isinstance(node, core.In | core.Out))
                is_constant = isinstance(term, core.App) and not term.args
                self.roles["channel" if named and is_constant else "message"].update(graphs.symbols(term))


def _sides(rules: Iterable[core.DeclaredRule | core.DeclaredPermutation]) -> list[core.Expression]:
    return [side for rule in rules for side in (rule.left, rule.right)]


@dataclass(frozen=True, eq=False)
class LoweredQuery:
    options: Mapping[str, str]
    theory: InternedTheory
    traits: Traits
    left: Term
    right: Term


def constant(query: WrittenQuery) -> Iterator[tuple[core.Symbol, str]]:
    return ((symbol, "public" if symbol.public else "private") for symbol in query.constants)


def serves_as(query: WrittenQuery, symbol: core.Symbol, role: str) -> bool:
    return symbol in query.roles.get(role, ())


def option(query: LoweredQuery, name: str) -> str | None:
    return query.options.get(name)


def side_process(query: LoweredQuery) -> list[tuple[str, Term]]:
    return [("left", query.left), ("right", query.right)]


def uses(query: LoweredQuery, construct: str) -> bool:
    return construct in query.traits.constructs()


def channel(query: LoweredQuery) -> Iterable[Term]:
    return query.traits.channels


def covert_channel(query: LoweredQuery) -> Iterable[Term]:
    return query.traits.covert_channels


def sent(query: LoweredQuery, name: Term) -> bool:
    return name in query.traits.sent


def rewrite_rule(query: LoweredQuery) -> Iterator[tuple[Term, Term]]:
    return ((rule.left, rule.right) for rule in query.theory.rules)


def modulo(query: LoweredQuery) -> Iterable[str]:
    return query.theory.laws


def ambiguous(query: LoweredQuery) -> bool:
    return query.theory.is_ambiguous


def word(value: object) -> bool:
    return isinstance(value, str)


def phrase(template: str, one: Term | str, other: Term | str) -> str:
    return template.format(_in_words(one), _in_words(other))


def _in_words(value: Term | str) -> str:
    if isinstance(value, str):
        return value
    if value.head is not IN and value.head is not OUT:
        return value.head.label.removeprefix("c0.").partition("$")[0]
    port = value.args[0]
    name = _in_words(port) if port.head.public else "a secret channel"
    return f"{'in' if value.head is IN else 'out'}({name}, ...)"


PREDICATES: Final = [
    Builtin(
        "constant(+W, -Constant, -Visibility)",
        "relation",
        constant,
        "The model of the written query W declares Constant, as 'public' or as 'private'.",
    ),
    Builtin(
        "serves_as(+W, +Constant, +Role)",
        "test",
        serves_as,
        "Constant is written as a 'channel' or in a 'message', is 'part of an equation' or 'part of an "
        "everlasting rule', or is an 'everlasting channel'.",
    ),
    Builtin(
        "option(+Q, +Name, -Value)",
        "function",
        option,
        "The problem Q has that Value for 'relation', 'equivalence', 'semantics', 'lts' or 'por', 'on' "
        "or 'off' for 'merge' or 'symmetry', and 'together' or 'apart' for 'inclusions'.",
    ),
    Builtin("side_process(+Q, -Side, -P)", "relation", side_process, "P is the process of that Side."),
    Builtin(
        "uses(+Q, +Construct)",
        "test",
        uses,
        "A side has 'phases', 'tables', a 'get else', 'events' under a restriction, a 'sequence' (of "
        "parallel parts, or >>), a 'preemption in parallel', a 'replication' that unfolds on demand, or a "
        "'coupling' to the other side.",
    ),
    Builtin("channel(+Q, -Channel)", "relation", channel, "A process has an input or an output on Channel."),
    Builtin(
        "covert_channel(+Q, -Channel)",
        "relation",
        covert_channel,
        "A process has an input or an output on Channel, which is not public, and is not overt there.",
    ),
    Builtin("sent(+Q, +Name)", "test", sent, "Name is written in a message or in a row."),
    Builtin("rewrite_rule(+Q, -Left, -Right)", "relation", rewrite_rule, "The theory has this rule."),
    Builtin(
        "modulo(+Q, -Laws)",
        "relation",
        modulo,
        "The theory has 'xor', 'permutative equations', 'builders', or 'numbers' that are compared.",
    ),
    Builtin("ambiguous(+Q)", "test", ambiguous, "Recipes over different facts may build one message."),
    Builtin("word(+Value)", "test", word, "Value is a string."),
    Builtin(
        "phrase(+Template, +One, +Other, -Text)",
        "function",
        phrase,
        "Text is Template with the two strings, constants or actions in place of its first two {}.",
    ),
]

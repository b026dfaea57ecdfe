"""Built-in predicates that look inside terms, unify them, and say what the theory can do to them."""

from __future__ import annotations

from typing import Final

from ..datalog.builtin import Builtin
from ..knowledge.deduction_rules import deduction_rules
from ..term.fingerprints import atoms
from ..term.narrowing import greatest_support, unifiers, unstable, variables
from ..term.patterns import Patterns, matches_some, with_standard_wildcards
from ..term.rewriting import Substitution
from ..term.terms import EVERY_FACT, NAME, SCRATCH, Term, atom, pack, subterms

_ANY_INPUT: Final = atom(SCRATCH, EVERY_FACT, "input")
_MENTIONS: Final = "The message or the process has that secret name."


def argument(term: Term) -> tuple[Term, ...]:
    return term.args


def composed_of(term: Term) -> tuple[Term, ...] | None:
    return term.args if term.head.public else None


def fails(term: Term) -> bool:
    return term.fails


def surely_equal(left: Term, right: Term) -> bool:
    return left is right and not left.fails


def may_rewrite(term: Term) -> bool:
    return bool(unstable(term))


def secret_name(term: Term) -> bool:
    return term.kind == NAME


def variables_of(term: Term) -> Term:
    return pack(variables(term))


def names_in(term: Term) -> list[Term]:
    return [inner for inner in atoms(term) if inner.kind == NAME]


def mentions(term: Term, name: Term) -> bool:
    return name.kind == NAME and name in atoms(term)


def any_input() -> Term:
    return _ANY_INPUT


def unified(left: Term, right: Term, term: Term) -> list[Term]:
    return [
        with_standard_wildcards(Substitution(dict(unifier)).message(term))
        for unifier in unifiers(pack([left, right]))
    ]


def patterns(terms: tuple[Term, ...]) -> Patterns:
    return Patterns(terms)


def no_items() -> tuple[Term, ...]:
    return ()


def without_item(items: tuple[object, ...], item: object) -> tuple[object, ...]:
    return tuple([other for other in items if other is not item])


def transparent(term: Term) -> bool:
    return term.head.is_transparent


def extractable(term: Term) -> list[Term]:
    return [term.args[index] for index in term.head.exposes]


def overlap(term: Term) -> list[tuple[Term, Term]]:
    if not term.open:
        return []
    return [(part, context) for part in subterms(term) if part.open for context in part.head.contexts]


def deduction_rule(message: Term) -> list[tuple[Term, ...]]:
    return [tuple(rule.goals) for rule in deduction_rules(message)]


def fixed_premises(message: Term, premises: tuple[Term, ...]) -> bool:
    return all(rule.plain for rule in deduction_rules(message) if tuple(rule.goals) == premises)


PREDICATES: Final = [
    Builtin("subterm(+Term, -Part)", "relation", subterms, "Part is Term, or lies inside it."),
    Builtin("argument(+Term, -Argument)", "relation", argument, "Term applies its symbol to Argument."),
    Builtin(
        "composed_of(+Term, -Arguments)", "function", composed_of, "Term is a public symbol over Arguments."
    ),
    Builtin("fails(+Term)", "test", fails, "Term has a destructor that no rule has reduced so far."),
    Builtin("surely_equal(+U, +V)", "test", surely_equal, "U and V compute and are equal in every instance."),
    Builtin("may_rewrite(+Term)", "test", may_rewrite, "A rule may apply in an instance of Term."),
    Builtin("secret_name(+Term)", "test", secret_name, "Term is a private name that may be renamed."),
    Builtin("mentions(+Term, -Name)", "relation", names_in, _MENTIONS),
    Builtin("mentions(+Term, +Name)", "test", mentions, _MENTIONS),
    Builtin("variables(+Term, -Xs)", "function", variables_of, "Xs is one term that lists those of Term."),
    Builtin(
        "support(+Term, -N)",
        "function",
        greatest_support,
        "The variables of Term use the first N deduction facts.",
    ),
    Builtin("any_input(-X)", "function", any_input, "X is a variable for a message that is yet to be sent."),
    Builtin(
        "unified(+U, +V, +Term, -Instance)",
        "relation",
        unified,
        "Instance is Term under a most general way to make U and V compute, and be equal.",
    ),
    Builtin(
        "patterns(+Terms, -Set)", "function", patterns, "Set has the terms of an aggregate, less variables."
    ),
    Builtin(
        "matches_some(+Sets, +Term)",
        "test",
        matches_some,
        "Term may unify with a pattern in one of an aggregate of sets. If this fails, it does not.",
    ),
    Builtin(
        "without_item(+Items, +Item, -Rest)", "function", without_item, "Rest is an aggregate less Item."
    ),
    Builtin("no_items(-Items)", "function", no_items, "Items is the aggregate that has none."),
    Builtin(
        "transparent(+Term)",
        "test",
        transparent,
        "The attacker can always take Term apart and put it together, as it can a tuple.",
    ),
    Builtin(
        "extractable(+Term, -Argument)",
        "relation",
        extractable,
        "A rewrite rule may give that Argument of Term, or a part of it.",
    ),
    Builtin(
        "overlap(+Term, -Part, -Pattern)",
        "relation",
        overlap,
        "Part of Term has a variable, and a public rule looks below Part's symbol with Pattern.",
    ),
    Builtin(
        "deduction_rule(+Message, -Premises)",
        "relation",
        deduction_rule,
        "With instances of all the Premises, the attacker can apply a rule to Message, or rebuild it.",
    ),
    Builtin(
        "fixed_premises(+Message, +Premises)",
        "test",
        fixed_premises,
        "Each deduction rule with those Premises applies to Message as it is, and leaves no choice.",
    ),
]

"""Built-in predicates for the POR paper's unsolved symbolic LTS, and for the sets of its reductions."""

from __future__ import annotations

import operator
from typing import Final

from ..datalog.builtin import Builtin
from ..reduction import collapse, unsolved
from ..reduction.unsolved import ALIVE, Constraint, Unsolved, UnsolvedConfig
from ..symbolic.closures import Bag, remove, union
from ..term.terms import Term


def symbolic_state(state: Unsolved) -> tuple[frozenset[UnsolvedConfig], Constraint]:
    return state.configurations, state.constraint


def symbolic_successor(
    state: Unsolved, action: Term, configs: tuple[UnsolvedConfig, ...], constraint: Constraint
) -> Unsolved:
    return Unsolved(frozenset(configs), constraint, union(state.done, (unsolved.skeleton(action),)))


def rewound(state: Unsolved) -> Unsolved:
    return Unsolved(state.configurations, state.constraint, ())


def resumed(state: Unsolved, action: Term, later: Unsolved) -> Unsolved:
    return Unsolved(later.configurations, later.constraint, union(state.done, (unsolved.skeleton(action),)))


def symbolic_age(state: Unsolved) -> int:
    return 1 + max([config.died for config in state.configurations])


def symbolic_ghost(config: UnsolvedConfig) -> bool:
    return config.died != ALIVE


def buried(config: UnsolvedConfig, age: int) -> UnsolvedConfig:
    return UnsolvedConfig((), config.frame, config.origin, age)


def singles_out(config: UnsolvedConfig) -> list[tuple[Term, UnsolvedConfig]]:
    return [
        (p, UnsolvedConfig(remove(config.bag, p), config.frame, config.origin, ALIVE)) for p in config.bag
    ]


def takes_in(config: UnsolvedConfig, new: Bag) -> UnsolvedConfig:
    return UnsolvedConfig(union(config.bag, new), config.frame, config.origin, ALIVE)


def binds_handle(config: UnsolvedConfig, handle: Term, message: Term) -> UnsolvedConfig:
    return UnsolvedConfig(config.bag, config.frame | {(handle, message)}, config.origin, ALIVE)


def symbolic_action(action: Term) -> tuple[Term, int]:
    return unsolved.skeleton(action), unsolved.index_of(action)


def in_domain(action: Term, handle: Term) -> bool:
    return handle in unsolved.domain(action)


def constrained(constraint: Constraint, left: Term, right: Term, outcome: str) -> Constraint:
    return constraint | {(left, right, outcome)}


def constrains(constraint: Constraint, left: Term, right: Term, outcome: str) -> bool:
    return (left, right, outcome) in constraint


def contradictory(one: Constraint, other: Constraint) -> bool:
    both = one | other
    return len({(left, right) for left, right, _ in both}) < len(both)


def total_weight(states: frozenset[Unsolved]) -> int:
    return sum([collapse.weight(state) for state in states])


def singleton_set(item: object) -> frozenset[object]:
    return frozenset([item])


def in_set(items: frozenset[object], item: object) -> bool:
    return item in items


def set_with(items: frozenset[object], more: tuple[object, ...]) -> frozenset[object]:
    return items.union(more)


PREDICATES: Final = [
    Builtin(
        "collapsed(+S, -U)",
        "function",
        collapse.collapsed,
        "S, if it keeps to Figure 1 and public channels, is an instance of the generic unsolved state U.",
    ),
    Builtin(
        "generalised(+U, -U2)",
        "function",
        collapse.generalised,
        "U2 is the generic state with the shapes of U's live configurations.",
    ),
    Builtin(
        "total_weight(+Us, -Weight)",
        "function",
        total_weight,
        "Weight estimates the work of two steps from each of a set of generic states.",
    ),
    Builtin(
        "symbolic_state(+U, -Ks, -C)",
        "function",
        symbolic_state,
        "The unsolved state U has the set Ks of configurations and the constraint C.",
    ),
    Builtin(
        "symbolic_successor(+U, +A, +Ks, +C, -U2)",
        "function",
        symbolic_successor,
        "U2 is made of Ks and C, and has counted A after U's actions.",
    ),
    Builtin("rewound(+U, -U2)", "function", rewound, "U2 is U with no action counted."),
    Builtin(
        "resumed(+U, +A, +U1, -U2)", "function", resumed, "U2 is U1, having counted U's actions and then A."
    ),
    Builtin(
        "symbolic_age(+U, -Age)",
        "function",
        symbolic_age,
        "Age is one more than that of U's latest ghost, or 0.",
    ),
    Builtin("symbolic_ghost(+K)", "test", symbolic_ghost, "The symbolic configuration K is a ghost."),
    Builtin("buried(+K, +Age, -Ghost)", "function", buried, "Ghost has K's symbolic frame, and died at Age."),
    Builtin(
        "singles_out(+K, -P, -Rest)", "relation", singles_out, "The symbolic configuration K is P and Rest."
    ),
    Builtin("takes_in(+K, +Ps, -K2)", "function", takes_in, "K2 is the symbolic configuration K, with Ps."),
    Builtin(
        "binds_handle(+K, +A, +Message, -K2)",
        "function",
        binds_handle,
        "K2 is K with Message in its symbolic frame, under the handle of the output A.",
    ),
    Builtin(
        "first_order(+K, +A, -X)",
        "function",
        unsolved.first_order,
        "X is the first-order variable of the input A, in K's frame cut down to A's domain.",
    ),
    Builtin(
        "symbolic_action(+A, -Skeleton, -Number)",
        "function",
        symbolic_action,
        "A is the input or output Skeleton, after Number others like it.",
    ),
    Builtin(
        "next_action(+U, +Skeleton, -A)",
        "function",
        unsolved.next_action,
        "A has Skeleton and the next number in U. If it is an input, it has U's domain.",
    ),
    Builtin("in_domain(+A, +B)", "test", in_domain, "The input A may use the handle of the output B."),
    Builtin(
        "constrained(+C, +L, +R, +Outcome, -C2)",
        "function",
        constrained,
        "C2 is C, and that L and R are 'equal' or 'different'.",
    ),
    Builtin("constrains(+C, +L, +R, +Outcome)", "test", constrains, "C says so in as many words."),
    Builtin("contradictory(+C, +C2)", "test", contradictory, "One has an equation, and one its negation."),
    Builtin("set_of(+Items, -Set)", "function", frozenset, "Set has the items of an aggregate."),
    Builtin("singleton_set(+Item, -Set)", "function", singleton_set, "Set is {Item}."),
    Builtin(
        "set_with(+Set, +Items, -Set2)", "function", set_with, "Set2 is Set and the items of an aggregate."
    ),
    Builtin("in_set(+Set, +Item)", "test", in_set, "Item is in Set."),
    Builtin("proper_subset(+Set, +Other)", "test", operator.lt, "Other has all that Set has, and more."),
    Builtin("set_size(+Set, -Size)", "function", len, "Set has Size items."),
]

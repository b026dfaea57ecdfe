"""Whether a witness is one that an attacker could carry out, and that counts against the query's relation."""

from __future__ import annotations

import re
from collections.abc import Container, Iterator, Sequence
from itertools import chain

from ..calculus.core import WIRE, App, Expression, Model, Query, Semantics, Theory, Var
from ..calculus.witness import Step, Witness

_ACTORS = {"in": (1,), "out": (1,), "eavesdrop": (2,), "internal": (1, 2), "phase": (0,)}


def outputs(trace: Sequence[Step]) -> list[Step]:
    """The steps that give the handles w1, w2, ..."""
    return [step for step in trace if step.action in ("out", "eavesdrop")]


def faults(
    model: Model, query: Query, semantics: Semantics, witness: Witness, is_diff: bool
) -> Iterator[str]:
    if query.relation.endswith("_incl") and witness.side != "left":
        yield "a witness against an inclusion is a run of the left side"
    if query.relation.startswith("coarse") and [test.equal for test in witness.tests] not in ([], [True]):
        yield "a witness against a coarse relation has at most one test, an equality"
    phases = tuple(step.phase for step in witness.trace if step.action == "phase")
    if phases != query.phases[: len(phases)]:
        yield "the trace does not start the model's phases in order"
    handles: set[str] = set()
    for number, step in enumerate(witness.trace, 1):
        for fault in _step_faults(step, query, semantics, handles, is_diff):
            yield f"step {number} {fault}"
        is_challenge = isinstance(step.channel, App) and step.channel.symbol is model.theory.challenge
        if step.action == "in" and semantics == "passive" and not is_challenge:
            yield f"step {number} sends a message, which a passive attacker does not"
        for term, expected in ((step.channel, "channel"), (step.recipe, WIRE)):
            for fault in type_faults(model.theory, term, expected) if term else ():
                yield f"step {number} {fault}"
        if outputs([step]):
            handles.add(f"w{len(handles) + 1}")
    if query.relation == "everlasting" and model.everlasting:
        handles = {
            f"w{number}"
            for number, step in enumerate(outputs(witness.trace), 1)
            if isinstance(step.channel, App) and step.channel.symbol in model.everlasting.channels
        }
    for number, test in enumerate(witness.tests, 1):
        typing = (
            fault for side in (test.left, test.right) for fault in type_faults(model.theory, side, None)
        )
        for fault in chain(_recipe_faults([test.left, test.right], handles), typing):
            yield f"test {number} {fault}"


def _step_faults(
    step: Step, query: Query, semantics: Semantics, handles: Container[str], is_diff: bool
) -> Iterator[str]:
    by_session = query.relation.startswith("session")
    if step.action == "eavesdrop" and semantics not in ("eavesdrop", "passive"):
        yield f"eavesdrops, which the {semantics} semantics does not allow"
    if step.action == "internal" and not (by_session or is_diff):
        yield "is internal, which only a query by session allows"
    if is_diff and len(step.processes) not in _ACTORS.get(step.action, ()):
        yield "does not give the address of each process that takes part"
    if by_session and len(step.sessions) != (1 if step.action in ("in", "out") else 2):
        yield "does not name the session of each process that takes part"
    if (step.channel is None) != (step.action in ("phase", "internal")):
        yield "lacks a channel" if step.channel is None else "cannot have a channel"
    if (step.recipe is None) == (step.action == "in"):
        yield "lacks a recipe" if step.recipe is None else "cannot have a recipe"
    yield from _recipe_faults([term for term in (step.channel, step.recipe) if term], handles)


def _recipe_faults(pending: list[Expression], handles: Container[str]) -> Iterator[str]:
    seen: set[Expression] = set()
    while pending:
        term = pending.pop()
        if term in seen:
            continue
        seen.add(term)
        if isinstance(term, Var):
            if term.name not in handles and not re.fullmatch(r"#\d+", term.name):
                yield f"uses {term.name}, which the attacker does not have"
        elif not term.symbol.public:
            yield f"uses {term.symbol.name}, which is private"
        elif len(term.args) != term.symbol.arity:
            yield f"gives {term.symbol.name} the wrong number of arguments"
        else:
            pending.extend(term.args)


def type_faults(theory: Theory, recipe: Expression, expected: str | None) -> Iterator[str]:
    """None unless the model respects types. A name of the attacker's stands for one of each type."""
    seen: set[tuple[Expression, str | None]] = set()
    pending = [(recipe, expected)] if theory.types else []
    while pending:
        term, expected = pair = pending.pop()
        if pair in seen:
            continue
        seen.add(pair)
        if isinstance(term, App):
            *parameters, found = theory.types.get(term.symbol) or [None] * (len(term.args) + 1)
            pending += zip(term.args, parameters, strict=False)
        elif term.name.startswith("#"):
            found = "name" if expected == "nat" else None
        else:
            found = WIRE
        if found and expected and found != expected:
            yield f"has a {found} where the types need a {expected}"

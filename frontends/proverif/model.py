"""A `.pv` file and its libraries to a `Model`: what is declared, what is decided and what is skipped."""

from __future__ import annotations

from collections.abc import Mapping

from ...calculus.core import Model, Remark
from ..parser import parse
from ..syntax import Node
from .declarations import Declarations
from .direct import may_talk_in_public
from .entities import display
from .expansion import Expander
from .grammar import LANGUAGE
from .properties import Properties, descendants
from .settings import check_setting, talks_directly

_SKIP_REASONS = {
    "not": "a secrecy assumption is a hint for ProVerif, and is not checked",
    "lemma": "a lemma is not an equivalence",
    "axiom": "an axiom is a hint for ProVerif, and is not assumed",
    "pred": "predicates are not supported",
    "clauses": "predicates are not supported",
    "secret": "a `query secret` is not decided",
    "putbegin": "`putbegin` is a hint for ProVerif",
    "implies": "a correspondence query is not an equivalence",
}


def read_proverif(text: str, file: str, libraries: Mapping[str, str], secrecy: bool) -> Model:
    warnings: list[Remark] = []
    declarations = Declarations(warnings)
    model = Model(file, text, declarations.signature.theory, warnings=warnings)
    expander = Expander(declarations.signature.budget)
    for path, content in libraries.items():
        block, main = parse(LANGUAGE, content, path).kids
        if main.kind != "nil":
            raise main.error("a library has only declarations, and no main process")
        expander.add(block.kids)
    block, main = parse(LANGUAGE, text, file).kids
    expander.add(block.kids)

    # A property may mention names that are declared after it.
    stated, settings = [], []
    for node in expander.declarations:
        if node.kind in ("noninterf", "weaksecret", "query"):
            stated.append(node)
        elif node.kind == "set":
            settings.append(node)
        elif node.kind == "SKIPPED":
            model.skipped.append(_skip(node))
            declarations.checker.has_predicates |= node.text == "pred"
        else:
            declarations.declare(node)
    declarations.equations.settle()
    if main.kind != "nil":
        _add_queries(model, Properties(declarations, main), stated, secrecy)
    elif stated:
        raise stated[0].error("this property needs a main process, but the file has no `process`")
    # Last, so that a file with a refused setting has its own mistakes reported first.
    for setting in settings:
        check_setting(*setting.kids)
    for query in model.queries:
        # What the attacker can learn is the same in every semantics.
        if query.kind != "secrecy" and may_talk_in_public(query, model.theory, talks_directly(settings)):
            query.native_semantics = "classic"
    model.skipped.sort(key=lambda remark: (remark.place.file == file, remark.place))
    declarations.equations.complete()
    declarations.signature.finish()
    return model


def _skip(node: Node) -> Remark:
    if node.text == "restriction":
        raise node.error("`restriction` changes which traces count and is not supported")
    return Remark(node.place, _SKIP_REASONS.get(node.text, f"`{node.text}` only guides another prover"))


def _add_queries(model: Model, properties: Properties, stated: list[Node], secrecy: bool) -> None:
    for node in stated:
        if node.kind == "query":
            *typed, goals, _ = node.kids
            variables = {
                name.text for groups in typed for group in groups.kids for name in group.kids[0].kids
            }
            for goal in goals.kids:
                _add_goal(model, properties, goal, variables, secrecy)
        elif properties.equivalence:
            raise node.error(f"`{node.kind}` cannot be used with `choice` or `equivalence`")
        elif node.kind == "noninterf":
            model.queries.append(properties.noninterference(node))
        else:
            model.queries.append(properties.weak_secrecy(node))
    if properties.equivalence:
        model.queries.append(properties.equivalence)


def _add_goal(model: Model, properties: Properties, query: Node, variables: set[str], secrecy: bool) -> None:
    goal, public = (query.kids[0], query.kids[1].kids) if query.kind == "goal" else (query, [])
    is_secrecy = goal.kind in ("apply", "in_phase") and display(goal.kids[0]) == "attacker"
    if not is_secrecy:
        reason = _SKIP_REASONS.get(goal.kind, "a reachability query is not an equivalence")
    elif not secrecy:
        reason = "a secrecy query is decided only with --secrecy"
    elif len(goal.kids[1].kids) != 1:
        raise goal.error("`attacker` takes 1 argument")
    elif properties.equivalence:
        reason = "a secrecy query cannot be decided together with `choice` or `equivalence`"
    elif any(_is_open(node, variables) for node in descendants(goal.kids[1])):
        reason = "a secrecy query is decided only for a term without variables, bindings or conditions"
    else:
        phase = f" phase {goal.kids[2].text}" if goal.kind == "in_phase" else ""
        given = f" public_vars {', '.join(map(display, public))}" if public else ""
        outcome = properties.secrecy(
            goal, public, f"secrecy of {_caption(goal.kids[1].kids[0])}{phase}{given}"
        )
        if not isinstance(outcome, str):
            model.queries.append(outcome)
            return
        reason = outcome
    model.skipped.append(Remark(goal.place, reason))


def _is_open(node: Node, variables: set[str]) -> bool:
    return node.kind in ("fact", "implies", "in_phase") or node.text in variables


def _caption(secret: Node) -> str:
    if secret.kind == "fresh":
        return f"new {display(secret.kids[0])}"
    return secret.caption()

"""A `.pv` file and its libraries to a `Model`: what is declared, what is decided and what is skipped."""

from __future__ import annotations

from collections.abc import Mapping

from ...calculus.core import Model, Remark
from ..limits import Budget
from ..parser import parse
from ..syntax import Node
from .declarations import Declarations
from .direct import may_talk_in_public
from .entities import display
from .expansion import Expander
from .goals import descendants, inlined
from .grammar import LANGUAGE
from .properties import Properties
from .restrictions import Restrictions
from .settings import Settings, check_setting

_IN_A_SECRET = ("list", "NAME", "INT", "apply", "tuple", "plus", "fresh")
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
    expander = Expander(budget := Budget())
    for path, content in libraries.items():
        block, main = parse(LANGUAGE, content, path).kids
        if main.kind != "nil":
            raise main.error("a library has only declarations, and no main process")
        expander.add(block.kids)
    block, main = parse(LANGUAGE, text, file).kids
    expander.add(block.kids)

    nodes = expander.declarations
    settings = Settings([node for node in nodes if node.kind == "set"])
    declarations = Declarations(budget, settings.respects_types)
    model = Model(
        file,
        text,
        declarations.signature.theory,
        skipped=declarations.skipped,
        warnings=declarations.warnings,
    )
    model.semantics = "passive" if settings.is_passive else None
    for node in nodes:
        if node.kind == "SKIPPED":
            reason = _SKIP_REASONS.get(node.text, f"`{node.text}` only guides another prover")
            model.skipped.append(Remark(node.place, reason))
            declarations.checker.has_predicates |= node.text == "pred"
        else:
            declarations.declare(node)
    declarations.equations.settle()

    # A property or a restriction may mention names that are declared after it.
    stated = [node for node in nodes if node.kind in ("noninterf", "weaksecret", "query")]
    written = [node for node in nodes if node.kind == "restriction"]
    restrictions = Restrictions(declarations, written, settings.orders_conclusions)
    if main.kind != "nil":
        _add_queries(model, Properties(declarations, restrictions, main), stated, secrecy, budget)
    elif stated:
        raise stated[0].error("this property needs a main process, but the file has no `process`")
    # Last, so that a file with a refused setting has its own mistakes reported first.
    for node in nodes:
        if node.kind == "set":
            check_setting(*node.kids)
    for query in model.queries if not settings.is_passive else []:
        # What the attacker can learn is the same in every semantics.
        if query.kind != "secrecy" and may_talk_in_public(query, model.theory, settings.talks_directly):
            query.native_semantics = "classic"
    model.skipped.sort(key=lambda remark: (remark.place.file == file, remark.place))
    declarations.finish()
    return model


def _add_queries(
    model: Model, properties: Properties, stated: list[Node], secrecy: bool, budget: Budget
) -> None:
    for node in stated:
        if node.kind == "query":
            *typed, goals = node.kids
            for goal in goals.kids:
                _add_goal(model, properties, goal, typed, secrecy, budget)
        elif properties.equivalence:
            raise node.error(f"`{node.kind}` cannot be used with `choice` or `equivalence`")
        elif node.kind == "noninterf":
            model.queries.append(properties.noninterference(node))
        else:
            model.queries.append(properties.weak_secrecy(node))
    if properties.equivalence:
        model.queries.append(properties.equivalence)


def _add_goal(
    model: Model, properties: Properties, query: Node, typed: list[Node], secrecy: bool, budget: Budget
) -> None:
    written, public = (query.kids[0], query.kids[1].kids) if query.kind == "goal" else (query, [])
    goal = inlined(written, budget)
    is_secrecy = goal.kind in ("apply", "in_phase") and display(goal.kids[0]) == "attacker"
    if not is_secrecy:
        reason = _SKIP_REASONS.get(goal.kind, "a query on reachability is not an equivalence")
    elif not secrecy:
        reason = "a secrecy query is decided only with --secrecy"
    elif len(goal.kids[1].kids) != 1:
        raise goal.error("`attacker` takes 1 argument")
    elif properties.equivalence:
        reason = "a secrecy query cannot be decided together with `choice` or `equivalence`"
    elif any(node.kind not in _IN_A_SECRET for node in descendants(goal.kids[1])):
        reason = "a secrecy query is decided only for a term with no condition, and no binding after `new`"
    else:
        phase = f" phase {goal.kids[2].text}" if goal.kind == "in_phase" else ""
        given = f" public_vars {', '.join(map(display, public))}" if public else ""
        outcome = properties.secrecy(
            goal, typed, public, f"secrecy of {_caption(goal.kids[1].kids[0])}{phase}{given}"
        )
        if not isinstance(outcome, str):
            outcome.was_skipped = _was_skipped(written, typed)
            model.queries.append(outcome)
            return
        reason = outcome
    model.skipped.append(Remark(goal.place, reason))


def _was_skipped(goal: Node, typed: list[Node]) -> bool:
    """The first release took only a bare `attacker(M)`, with no variables and no definitions."""
    names = {name.text for groups in typed for group in groups.kids for name in group.kids[0].kids}
    parts = descendants(goal)
    return goal.kind == "tuple" or any(part.kind == "defined" or part.text in names for part in parts)


def _caption(secret: Node) -> str:
    if secret.kind == "fresh":
        return f"new {display(secret.kids[0])}"
    return secret.caption()

"""From a path of the search to a concrete trace, and back."""

from __future__ import annotations

from typing import NamedTuple

from ..knowledge.frames import over_handles
from ..knowledge.saturation import made_up
from ..knowledge.solutions import instance
from ..symbolic.arithmetic import Arithmetic, is_constraint
from ..symbolic.states import BOTH
from ..symbolic.static_equivalence import heard, saturation_of
from ..term.narrowing import variables
from ..term.rewriting import Substitution, compose
from ..term.terms import Term, fact, pack
from .lts import Lts, SearchNode

FIRST_CHOSEN_NAME = 100  # saturation makes up the names before it


class Path(NamedTuple):
    """Ground actions, in whose recipes fact i is the i-th output, and tests with their outcomes."""

    actions: list[Term]
    tests: dict[Term, bool]


def concrete(end: SearchNode, outset: list[Term], sides: int = 0) -> Path:
    """The generic instance of the path, with small numbers, and the tests that leave only `sides` on it."""
    nodes: list[SearchNode] = []
    while end.parent is not None:
        nodes.append(end)
        end = end.parent
    nodes.reverse()
    tests = [_tests(node, BOTH - sides) if sides else {} for node in nodes]
    recipes = pack(
        [
            pack(
                [
                    node.action or pack([]),
                    pack(node.group.facts() if node.group else []),
                    pack(list(own)),
                    pack(_handle(node)),
                ]
            )
            for node, own in zip(nodes, tests, strict=True)
        ]
    )
    limits = dict.fromkeys([each.solution for node in nodes for each in node.disequations])
    both = pack([recipes, pack(list(limits) if any(map(is_constraint, limits)) else [])])
    for node in nodes:
        for solution in node.solutions:
            both = Substitution(dict(instance(solution))).recipe(both)
    recipes = Substitution(Arithmetic(list(both.args[1].args)).instance() or {}).recipe(both.args[0])
    names = {variable: made_up(FIRST_CHOSEN_NAME + i) for i, variable in enumerate(variables(recipes))}
    recipes = Substitution(names).recipe(recipes)
    path = Path([], {})
    origins, outputs = list(outset), 0
    shorter: dict[Term, Term] = {}
    for own, step in zip(tests, recipes.args, strict=True):
        *parts, handle = step.args
        action, facts, spelt = _abridged(over_handles(origins, outputs).recipe(pack(parts)), shorter).args
        path.actions.append(action)
        path.tests.update(zip(spelt.args, own.values(), strict=True))
        origins += facts.args
        for recipe in handle.args:
            if recipe.args:
                shorter.setdefault(
                    _abridged(over_handles(origins, outputs).recipe(recipe), shorter), fact(outputs)
                )
            outputs += 1
    return path


def _abridged(recipe: Term, shorter: dict[Term, Term]) -> Term:
    """With a handle wherever the recipe puts a whole output together again."""
    if recipe.args and shorter:
        recipe = compose(recipe.head, tuple([_abridged(arg, shorter) for arg in recipe.args]))
    return shorter.get(recipe, recipe)


def _tests(node: SearchNode, sides: int) -> dict[Term, bool]:
    tests: dict[Term, bool] = {}
    if node.group is not None:
        own = node.group.saturations[0]
        for config in node.sent:
            other = heard(config)
            if config.sides & sides and all(other.passes(test) == outcome for test, outcome in tests.items()):
                test = own.failed_in(other) if config.lenient else own.failed_after(saturation_of(config))
                if test is not None:
                    tests[test] = True
                elif not config.lenient and not any(k.lenient for k in node.state.configs):
                    test = saturation_of(config).failed_after(own)
                    if test is not None:
                        tests[test] = False
    return tests


def bad_along(lts: Lts, roots: list[SearchNode], actions: list[Term], effort: int = 0) -> SearchNode | None:
    """The first bad state on a concrete trace or, within that much more work, just beyond its end."""
    reached: list[tuple[SearchNode, list[Term]]] = [(root, []) for root in roots]
    for action in actions:
        bad = next((node for node, _ in reached if lts.bad(node.state)), None)
        if bad:
            return bad
        later: list[tuple[SearchNode, list[Term]]] = []
        for node, handles in reached:
            lts.engine.forget()
            named = Substitution({fact(i): recipe for i, recipe in enumerate(handles)}).recipe(action)
            if not node.state.knowledge().value(named).fails:
                later += [(child, handles + _handle(child)) for child in lts.after(node, named)]
        reached = later
    return _bad_nearby(lts, [node for node, _ in reached], effort)


def _bad_nearby(lts: Lts, nodes: list[SearchNode], effort: int) -> SearchNode | None:
    """After any outputs, and one step more."""
    limit = lts.work + effort
    pending = list(nodes)
    while True:
        bad = next((node for node in nodes if lts.bad(node.state)), None)
        if bad or not pending or lts.work >= limit:
            return bad
        lts.engine.forget()
        nodes = lts.successors(pending.pop())
        pending += [node for node in nodes if node.group is not None]


def _handle(node: SearchNode) -> list[Term]:
    """The step's output, if any, as a recipe over the facts."""
    if node.group is None:
        return []
    recipe = node.group.configs([])[0].knowledge.recipe(node.group.saturations[0].message)
    assert recipe is not None
    return [recipe]

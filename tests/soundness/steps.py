"""The invariant of a step: a concrete run can be followed, step after step, through the unreduced search.

After each step, each frame that the interpreter reaches has a symbolic successor of which it is an instance:

- the successor's cases match the concrete recipes;
- each of its configurations is one that the interpreter reaches on that side, with those facts and offers;
- together they offer all that the interpreter does with that frame;
- their frames pass the same tests, or more if the configuration is lenient;
- the facts are still a basis: none can be built from the others, and all that is deducible can be.

Disequations are not read. One that is too wide loses a case later on, and the run is lost there.

The same must hold with open domains, since every real run is an instance of what they search.
"""

from functools import cache
from typing import NamedTuple

from logiceq.calculus.core import App, Var
from logiceq.calculus.graphs import symbols, variables
from logiceq.replay.machine import compute

from .attacker import Basis, handle
from .internals import Node, Unreduced
from .matching import matches


class Instance(NamedTuple):
    """A symbolic state with a concrete recipe for each of its variables and of its `support` facts.

    `outputs` spells each output over the facts, and `frames` are the concrete ones of its class.
    """

    node: Node
    recipes: dict
    support: int
    outputs: tuple = ()
    frames: tuple = ()


def spelt(term, recipes):
    if isinstance(term, Var):
        return recipes.get(term, term)
    return App(term.symbol, tuple(spelt(arg, recipes) for arg in term.args))


class Follower:
    def __init__(self, runs, tally, open_domains=False):
        self.runs, self.algebra, self.tally = runs, runs.algebra, tally
        self.search = Unreduced(runs.model, open_domains)
        self.value = cache(lambda recipe, frame: compute(self.algebra, recipe, frame))

    def lost(self, run):
        """Where the search loses the run, in words, or None. As in the tool, builders come once needed."""
        cause = self._lost(run)
        if not cause and (search := self.search.with_builders()):
            self.search = search
            return self.lost(run)
        return cause

    def _lost(self, run):
        followed = {}
        for reached in run:
            before, followed = followed, {}
            for side in self.runs.claimed:
                for frame in reached.frames(side):
                    earlier = frame[:-1] if reached.trace and reached.trace[-1].action == "out" else frame
                    if reached.trace and (side, earlier) not in before:
                        continue
                    parents = before.get((side, earlier), [])
                    found = self._instances(parents, reached, side, frame)
                    if found:
                        followed[side, frame] = found
                        self.tally["steps"] += bool(reached.trace)
                        self._count([one.node for one in found])
                    elif not (self.search.incompleteness or any(map(_needs_no_match, parents))):
                        return f"no state of the search stands for the {side} side after {reached}"
        return None

    def _count(self, nodes):
        """What the step needed. An incomplete search may lose any run, so it does not count for a theory."""
        self.tally["steps into a case"] += all(node.cases for node in nodes)
        if self.search.incompleteness:
            return
        used = [symbols(*[r for images, _ in node.cases for r in images.values()]) for node in nodes]
        builders = {rule.left.symbol for rule in self.search.builders}
        needs = {
            "steps with builders": builders,
            "steps into a case that uses a builder": all(map(builders.intersection, used)),
            "steps into a case modulo permutations": self.runs.model.theory.permutations
            and all(node.cases for node in nodes),
            "steps that assume a comparison": all(node.assumes_a_comparison for node in nodes),
        }
        self.tally.update(name for name, is_needed in needs.items() if is_needed)

    def _instances(self, parents, reached, side, frame):
        """There may be several, since an instance can join classes that the search keeps apart."""
        agreed = [
            self._agreed(one, reached, side, frame) for one in self._candidates(parents, reached, frame)
        ]
        agreed = list(filter(None, agreed))
        return [instance for instance, _ in agreed] if self._offer_all(agreed, reached, side, frame) else []

    def _candidates(self, parents, reached, frame):
        if not reached.trace:
            recipes = {self.search.fact(n): recipe for n, recipe in enumerate(self.search.outset)}
            return [Instance(root, recipes, len(recipes)) for root in self.search.roots]
        return [
            self._moved(parent, node, recipes)
            for parent in parents
            for node in parent.node.successors
            if node.action[0] == reached.trace[-1].action
            for recipes in self._matching(parent, node, reached.trace[-1], frame)
        ]

    def _matching(self, parent, node, step, frame):
        """The ways to give recipes to the step's variables, so that it is the concrete step."""
        fresh = {variable for _, brought in node.cases for variable in brought}
        mentioned = [
            *node.action[1:],
            *[term for images, _ in node.cases for pair in images.items() for term in pair],
        ]
        unknown = {x for term in mentioned for x in variables(term) if x in self.search.supports}
        ways = [parent.recipes | dict.fromkeys(unknown - fresh - set(parent.recipes), step.recipe)]
        for images, brought in node.cases:
            ways = [
                way
                for recipes in ways
                for way in self._refined(parent._replace(recipes=recipes), images, brought)
            ]
        channel = self.value(step.channel, frame)
        return [way for way in ways if self.value(spelt(node.action[1], way), frame) is channel]

    def _refined(self, instance, images, brought):
        """A recipe that is stuck in one frame may rewrite in another, so the case is matched in each."""
        recipes, frames, ways = instance.recipes, instance.frames, {}
        domains = {x: range(min(self.search.supports[x], instance.support)) for x in brought}
        for frame in frames:
            values = self._values(recipes, frame)
            equations = [(image, values[variable]) for variable, image in images.items()]
            values = _with_names(self.algebra, values, images.values())
            for solution in matches(self.algebra, equations, values, self.search.builders):
                new = {x: self._basis(recipes, domains[x], frame).recipe(solution[x]) for x in brought}
                if all(new.values()):
                    ways.setdefault(tuple(self.value(r, frames[0]) for r in new.values()), recipes | new)
                    break
        return ways.values()

    def _moved(self, parent, node, recipes):
        if node.action[0] == "in":
            return parent._replace(node=node, recipes=recipes)
        heard = recipes | {self.search.fact(parent.support): handle(len(parent.outputs) + 1)}
        new = {self.search.fact(n): spelt(r, heard) for n, r in enumerate(node.new_facts, parent.support)}
        recipes = recipes | new
        return Instance(
            node, recipes, parent.support + len(new), (*parent.outputs, spelt(node.output, recipes))
        )

    def _agreed(self, instance, reached, side, frame):
        """If all its configurations are real: the instance with its frames, and those that have this one."""
        frames, ours = {}, []
        for config in instance.node.configurations:
            for own in () if config.wavering else config.sides:
                real = [
                    now.frame
                    for other, now in reached.configurations
                    if other == own and self._is_instance(instance, config, own, now)
                ]
                if config.lenient:
                    if not any(map(self.runs.attacker(frame).tests_hold_in, real)):
                        return None
                    self.tally["lenient configurations"] += 1
                    continue
                real = [other for other in real if self.runs.are_alike(frame, other)]
                if not real or not self._is_basis(instance, config, real[0]):
                    return None
                frames |= dict.fromkeys(real)
                ours += [config] * (own == side and frame in real)
        return (instance._replace(frames=tuple(frames)), ours) if ours else None

    def _is_instance(self, instance, config, side, now):
        values = self._values(instance.recipes, now.frame)
        facts = [values[self.search.fact(n)] for n in range(instance.support)]
        return (
            tuple(self.value(recipe, now.frame) for recipe in instance.outputs) == now.frame
            and all(values.values())
            and [self._message(term, values) for term in config.values] == facts
            and self._offers(config, values).issubset(self.runs.offers(side, now))
        )

    def _offer_all(self, agreed, reached, side, frame):
        """What needs a silent step first is left for the run's next step to try."""
        offered = set()
        for instance, configs in agreed:
            if not all(config.shows_all for config in configs):
                return True
            values = self._values(instance.recipes, frame)
            offered.update(*[self._offers(config, values) for config in configs])
        concrete = [now for own, now in reached.configurations if (own, now.frame) == (side, frame)]
        return all(offered.issuperset(self.runs.offers(side, now)) for now in concrete)

    def _offers(self, config, values):
        return {
            (kind, self._message(channel, values), message and self._message(message, values))
            for kind, channel, message in config.offers
        }

    def _message(self, term, values):
        return self.algebra.evaluate(term, _with_names(self.algebra, values, [term]).get)

    def _is_basis(self, instance, config, frame):
        """A fact that a builder may need stays active. So does one that a builder gives from a later fact."""
        active = config.active
        basis = self._basis(instance.recipes, active, frame)
        plain = Basis(self.algebra, basis.known)
        needed = [arg.symbol for rule in basis.builders for arg in rule.left.args if isinstance(arg, App)]
        ordinary = [message for message in basis.known if message.head not in needed]
        earlier = (self._basis(instance.recipes, active[:n], frame) for n in range(len(active)))
        return (
            len(basis.known) == len(config.active)
            and not any(plain.without(message).recipe(message) for message in ordinary)
            and not (basis.builders and any(map(Basis.recipe, earlier, basis.known)))
            and all(map(basis.recipe, self.runs.attacker(frame).known))
        )

    def _basis(self, recipes, facts, frame):
        own = [recipes[self.search.fact(n)] for n in facts]
        return Basis(
            self.algebra, {self.value(recipe, frame): recipe for recipe in own}, self.search.builders
        )

    def _values(self, recipes, frame):
        return {variable: self.value(recipe, frame) for variable, recipe in recipes.items()}


def _with_names(algebra, values, terms):
    """The values, and those of the names that the saturation has made up."""
    names = [x for term in terms for x in variables(term) if x.name.startswith("#")]
    return values | {name: algebra.table.make(name.name) for name in names}


def _needs_no_match(instance):
    """The search does not go on from a configuration that both sides reach."""
    return any(len(config.sides) == 2 for config in instance.node.configurations)

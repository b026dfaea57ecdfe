"""All that these tests use of the kernel and the search, handed out in the terms of the core calculus."""

from functools import cached_property
from typing import NamedTuple

from logiceq import InputError, Options, Report
from logiceq.base.errors import Incomplete, Stopped
from logiceq.calculus.core import Var
from logiceq.calculus.graphs import is_public_name
from logiceq.decide.analysis import analyse, analysis_lock, release_memory
from logiceq.decide.portfolio import Portfolio, Runner
from logiceq.decide.problem import Problem, Task
from logiceq.decide.strategies import plainly_included, strategies
from logiceq.knowledge.solutions import instance
from logiceq.search.limits import Limits
from logiceq.symbolic import actions, closures, states
from logiceq.term import numbers, terms

__all__ = [
    "GAVE_UP",
    "Unreduced",
    "analysis_lock",
    "lone_searches",
    "opens_domains",
    "proving_searches",
    "release_memory",
    "unreduced_verdict",
    "verdict",
]

GAVE_UP = (Stopped, Incomplete)
_OPEN_DOMAINS = "reductions/open_domains"
_MOST_STEPS = 600  # of one search
_SESSIONS = 2


class _Counted(Limits):
    """Stops a search by its steps and never by the clock, so that a seed always gives the same result."""

    def __init__(self):
        super().__init__(None, None)
        self._steps = 0

    def tick(self):
        self._steps += 1
        if self._steps > _MOST_STEPS:
            raise Stopped("too many steps")

    def look(self):
        pass


def _problem(model, building=(), **options):
    return Problem(Task(model, model.queries[0], Options(**options), _Counted(), building), None)


def verdict(model, **options):
    report = Report(model)
    analyse(report, Options(**options), _Counted(), lambda _: None)
    return report.results[0].verdict


def proving_searches(model, building=(), **options):
    """The names of the searches that, each run alone, end with no bad state and nothing left out."""
    problem, names = _problem(model, building, **options), []
    for strategy in strategies(problem):
        try:
            search, bad = _run_alone(problem, strategy)
        except GAVE_UP:
            continue
        if task := problem.with_builders(search.lts.incompleteness):
            return names + proving_searches(model, task.building, **options)
        if not (bad or search.lts.incompleteness):
            names.append(strategy.name)
    return names


def _run_alone(problem, strategy):
    problem.task = problem.task._replace(limits=_Counted())
    search, bad = Runner(problem, strategy).search, None
    while not (bad or search.is_over()):
        bad = search.advance()
    return search, bad


def _bounded(model, leader=None, spare=None, **options):
    task = Task(model, model.queries[0], Options(**options), _Counted())
    return Problem(task, _SESSIONS if task.is_unbounded else None, leader, spare)


def unreduced_verdict(model, leader):
    """On the inclusion of that side. An attack has been replayed, against any number of copies."""
    try:
        return Portfolio(_bounded(model, leader, por="none")).decide().verdict
    except GAVE_UP:
        return "unknown"


class LoneSearch(NamedTuple):
    name: str
    reductions: list
    proves: bool


def lone_searches(model, leader=None, **options):
    """Each search that these options can start, in reserve or not, if it ends when it is run alone.

    With a `leader`, they are those for the inclusion of that side, with each number of spare copies.
    """
    try:
        problems = [_bounded(model, leader, **options)]
        if leader and problems[0].sessions:
            problems += [_bounded(model, leader, spare, **options) for spare in (1, 2)]
        plans = [(problem, strategy) for problem in problems for strategy in strategies(problem)]
    except (InputError, *GAVE_UP):
        return
    if leader:
        yield LoneSearch("simulation", ["simulation"], plainly_included(_bounded(model, **options), leader))
    for problem, strategy in plans:
        try:
            search, bad = _run_alone(problem, strategy)
        except GAVE_UP:
            continue
        name = f"{strategy.key}: {strategy.name}" + f", {problem.spare} spare" * bool(problem.spare)
        reductions = [file.partition("/")[2] for file in strategy.files if file.startswith("reductions/")]
        yield LoneSearch(name, reductions, not (bad or search.lts.incompleteness))


def opens_domains(model):
    return any(_OPEN_DOMAINS in strategy.files for strategy in strategies(_problem(model)))


class Configuration(NamedTuple):
    """`values` are those of the facts, and the `active` ones cannot be built from the others.

    A `lenient` configuration may pass more tests than its state, and a `wavering` one is not relied on.
    One that `shows_all` can do nothing but what it `offers`, since it has no silent step.
    """

    sides: tuple
    values: list
    active: list
    offers: list
    shows_all: bool
    lenient: bool
    wavering: bool


class Unreduced:
    """The search with no reduction. Symmetry is off, so a secret name is the model's own on both sides.

    `supports` says how many facts each variable of the attacker's may use: with open domains, any number.
    """

    def __init__(self, model, open_domains, building=()):
        self._problem = _problem(model, building, por="none", symmetry=False)
        self.builders = [rule for rule in model.theory.rules if rule.left.symbol.name in building]
        self.lts = self._problem.lts(self._problem.rule_files() + [_OPEN_DOMAINS] * open_domains)
        self._unknowns = {}
        self.supports = {}
        self.outset = list(map(self.term, self._problem.theory.outset.facts))
        self.roots = [Node(self, root) for root in self._problem.roots(self.lts)]

    @property
    def incompleteness(self):
        return self.lts.incompleteness

    def with_builders(self):
        """The search with which the tool would now start again, if any. Its domains are never open."""
        task = self._problem.with_builders(self.incompleteness)
        return task and Unreduced(task.model, False, task.building)

    def fact(self, index):
        return self.term(terms.fact(index))

    def term(self, term):
        for part in terms.subterms(term):
            if part not in self._unknowns and (part.kind == terms.FACT or part.is_variable):
                unknown = self._unknowns[part] = Var(
                    f"X{len(self.supports)}" if part.is_variable else f"e{part.support}"
                )
                if part.is_variable:
                    self.supports[unknown] = part.support
        return self._problem.theory.source(term, self._unknowns, "#")


def _assumes(case):
    """It only renames numbers, to variables that carry new bounds."""
    return all(numbers.name_of(old) == numbers.name_of(new) for old, new in instance(case).items())


class Node:
    """A symbolic state, and the step to it."""

    def __init__(self, search, node):
        self._search, self._node = search, node

    @cached_property
    def successors(self):
        self._search.lts.engine.forget()
        return [Node(self._search, node) for node in self._search.lts.successors(self._node)]

    @cached_property
    def action(self):
        """The direction, the recipe of the channel, and that of an input."""
        action = self._node.action
        return "in" if action.head is actions.IN else "out", *map(self._search.term, action.args)

    @cached_property
    def cases(self):
        """For each in turn, the recipes that it gives to variables, and the variables that it brings."""
        term, found = self._search.term, []
        for case in self._node.solutions:
            images = instance(case)
            parts = terms.subterms(terms.pack(list(images.values())))
            fresh = [part for part in parts if part.is_variable and part not in terms.subterms(case)]
            fresh = list(images.values()) if _assumes(case) else fresh
            found.append(({term(x): term(recipe) for x, recipe in images.items()}, list(map(term, fresh))))
        return found

    @cached_property
    def assumes_a_comparison(self):
        return any(map(_assumes, self._node.solutions))

    @cached_property
    def new_facts(self):
        """Their recipes, in which the next fact stands for the output."""
        return list(map(self._search.term, self._node.group.facts()))

    @cached_property
    def output(self):
        """Its recipe over the facts."""
        group = self._node.group
        return self._search.term(group.configs([])[0].knowledge.recipe(group.saturations[0].message))

    @cached_property
    def configurations(self):
        return list(map(self._configuration, self._node.state.configs))

    def _configuration(self, config):
        term, knowledge, offers = self._search.term, config.knowledge, []
        for first in map(closures.form, config.bag):
            if first.head is closures.INPUT:
                offers.append(("in", term(first.args[0]), None))
            elif first.head is closures.OUTPUT:
                offers.append(("out", term(first.args[0]), term(first.args[1])))
        return Configuration(
            tuple(
                side for side, bit in (("left", states.LEFT), ("right", states.RIGHT)) if config.sides & bit
            ),
            list(map(term, knowledge.values)),
            knowledge.active(len(knowledge.values)),
            offers,
            len(offers) == len(config.bag) and all(is_public_name(channel) for _, channel, _ in offers),
            config.lenient != states.MEMBER,
            config.lenient == states.WAVERING,
        )

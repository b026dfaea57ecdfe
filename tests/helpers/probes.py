"""Ways to observe a tree of rule files through one small model, so as to notice that a clause is missing."""

from contextlib import contextmanager
from pathlib import Path

from deciding import result

import logiceq
from logiceq.decide.analysis import analysis_lock
from logiceq.decide.portfolio import Runner
from logiceq.decide.problem import Problem, Task
from logiceq.decide.strategies import plainly_included, strategies
from logiceq.knowledge.frames import Frame
from logiceq.search import ghost
from logiceq.search.limits import Limits
from logiceq.symbolic.states import State


@contextmanager
def edited(tree, name, edit):
    """Meanwhile, the rule file has what `edit` makes of its text."""
    file = Path(tree, f"{name}.dl")
    text = file.read_text("utf-8")
    file.write_text(edit(text), "utf-8")
    try:
        yield
    finally:
        file.write_text(text, "utf-8")


def problem_of(model, leader=None, spare=None, **options):
    """With a `leader`, the other side's replications have `spare` copies, or else unfold on demand."""
    task = Task(model, model.queries[0], logiceq.Options(**options), Limits(None, None))
    return Problem(task, 1 if task.is_unbounded else None, leader, spare)


class Probe:
    """`aims` lists, with commas between, the rule files that the probe is for.

    A file may be followed by predicates, and the probe is then for the clauses of those alone.
    """

    def __init__(self, aims, model, **options):
        self.aims = {file: predicates for file, *predicates in map(str.split, aims.split(","))}
        self.model, self.options = model, options

    @classmethod
    def each(cls, aims, *models, **options):
        return [cls(aims, model, **options) for model in models]

    def observe(self, tree):
        """A refusal of the model is a result. An error in the rules is not, and is raised."""
        try:
            return self.run(self.options | {"rules_dir": str(tree)})
        except logiceq.InputError as refusal:
            if refusal.place.file.endswith(".dl"):
                raise
            return refusal.cause


def aimed_at(file, predicate, probes):
    """Those that name the predicate, and then those for the whole file."""
    named = [probe for probe in probes if predicate in probe.aims.get(file, ())]
    return named + [probe for probe in probes if probe.aims.get(file) == []]


class Decided(Probe):
    """The verdict and the size of the search, which is unreduced unless the options say otherwise."""

    def run(self, options):
        found = result(self.model, **{"por": "none"} | options)
        return found.verdict, found.stats.states, found.stats.transitions


class Searched(Probe):
    """All that the search with that key meets on its own, since in `auto` another may answer first.

    The work shows the silent steps and the configurations, which are no states or transitions.
    """

    def __init__(self, aims, model, key, **options):
        super().__init__(aims, model, **options)
        self.key = key

    def run(self, options):
        with analysis_lock():
            problem = problem_of(self.model, **{"por": "best"} | options)
            (strategy,) = [each for each in strategies(problem) if each.key == self.key]
            search, bad_states = Runner(problem, strategy).search, 0
            while not search.is_over():
                bad_states += search.advance() is not None
        return bad_states, search.lts.incompleteness, search.states, search.lts.transitions, search.lts.work


class Simulated(Probe):
    """Whether the text shows that the left side is included in the right one."""

    def run(self, options):
        with analysis_lock():
            return plainly_included(problem_of(self.model, **{"por": "best"} | options), "left")


class Answered(Probe):
    """The number of answers to a goal of `logiceq query`."""

    def __init__(self, aims, model, goal, **options):
        super().__init__(aims, model, **options)
        self.goal = goal

    def run(self, options):
        return len(logiceq.ask(self.model, self.goal, logiceq.Options(**{"por": "none"} | options)))


class GhostRuns(Probe):
    """Counts the steps to final bad states, which the search's own counts leave out."""

    def run(self, options):
        with analysis_lock():
            problem = problem_of(self.model, **options)
            lts = problem.lts([*problem.rule_files(), "lts/ghost"], ghost.GOALS)
            configs = lts.initial_configs(Frame(None, problem.theory.outset), problem.left, problem.right)
            traces = lts.engine.goal("reaches_final_bad(+, -)")(State(configs, [], []))
            return sum(map(_length, traces))


def _length(trace):
    return 1 + _length(trace.args[1]) if trace.args else 0


class Planned(Probe):
    """The searches that are chosen. Their files count as a set, since few orders among them matter."""

    def run(self, options):
        with analysis_lock():
            chosen = strategies(problem_of(self.model, **{"por": "best"} | options))
        return [strategy._replace(files=set(strategy.files)) for strategy in chosen]


class PlannedAlone(Planned):
    """The same, in a tree that asks for one file alone, which the shipped choice has only beside others."""

    def __init__(self, aims, model, wanted, **options):
        super().__init__(aims, model, por="none", **options)
        self.wish = f"wanted(Q, '{wanted}') <= option(Q, 'por', 'none')\n"

    def observe(self, tree):
        with edited(tree, "strategies/searches", lambda text: text + self.wish):
            return super().observe(tree)


class Merged(Probe):
    """How much the canonical forms may identify."""

    def run(self, options):
        with analysis_lock():
            lts = problem_of(self.model, **options).lts()
        return lts.symmetry, lts.is_cautious


class Renamed(Probe):
    """The constants that may be renamed."""

    def run(self, options):
        with analysis_lock():
            return problem_of(self.model, **options).planner.renamable(self.model, self.model.queries[0])

"""The searches to run on a problem, as the rules choose them."""

from __future__ import annotations

from ..base.errors import InputError
from ..builtins import rulebook
from ..builtins.problems import WrittenQuery
from ..calculus.options import Options
from ..calculus.witness import Side
from .planner import Strategy
from .problem import Problem

_SIMULATION = "reductions/simulation"
_ON_DEMAND = "forms/replication"
_INCLUDED = "plainly_included(+, +)"


def strategies(problem: Problem) -> list[Strategy]:
    """Searches to run in turn. Any of them can prove the query.

    The arguments for the reductions are about the shipped rules, so `auto` picks none beside other rules.
    """
    options = problem.task.options
    chosen = _chosen(problem, options.por)
    if options.por == "auto" and _is_changed(problem, [file for search in chosen for file in search.files]):
        return _chosen(problem, "none")
    return chosen


def plainly_included(problem: Problem, side: Side) -> bool:
    """The text shows that the other process can match that one, whatever the bound."""
    task, options = problem.task, problem.task.options
    if not problem.planner.may_simulate(problem.lowered(options.por)):
        return False
    if options.por == "auto" and _is_changed(problem, [_SIMULATION, _ON_DEMAND]):
        return False
    # The user's added files are about the search, and need its predicates.
    engine = rulebook.engine([_SIMULATION], [_INCLUDED], options._replace(rules=()))
    return bool(engine.goal(_INCLUDED)(WrittenQuery(task.model, task.query), side))


def may_spare_copies(options: Options) -> bool:
    """They take the place of the rules by which a replication unfolds on demand."""
    if options.por == "auto" and (options.rules or options.rules_dir):
        return rulebook.is_as_shipped([_ON_DEMAND], options)
    return options.is_automatic


def _is_changed(problem: Problem, files: list[str]) -> bool:
    options = problem.task.options
    used = [*problem.planner.files, *problem.rule_files(), *files]
    return bool(options.rules or options.rules_dir) and not rulebook.is_as_shipped(used, options)


def refusal(problem: Problem, cause: str) -> InputError:
    return InputError(problem.task.query.place, cause, problem.task.model.text)


def _chosen(problem: Problem, por: str) -> list[Strategy]:
    query = problem.lowered(por)
    cause = problem.planner.refusal(query)
    if cause is not None:
        raise refusal(problem, cause)
    found = problem.planner.searches(query, problem.rule_files())
    if not found:
        raise refusal(problem, "your rules choose no search for this query")
    if not all(isinstance(search.share, int) and search.share > 0 for search in found):
        raise refusal(problem, "your rules give a search a share that is not a positive number")
    return sorted(found, key=lambda search: (bool(search.after), -search.share, search.files))

"""The searches to run on a problem, as the rules choose them."""

from __future__ import annotations

from ..base.errors import InputError
from ..builtins import rulebook
from ..builtins.problems import LoweredQuery
from .planner import Strategy
from .problem import Problem


def strategies(problem: Problem) -> list[Strategy]:
    """Searches to run in turn. Any of them can prove the query.

    The arguments for the reductions are about the shipped rules, so `auto` picks none beside other rules.
    """
    options = problem.task.options
    chosen = _chosen(problem, options.por)
    if options.por == "auto" and (options.rules or options.rules_dir):
        used = [*problem.planner.files, *problem.rule_files(), *(file for s in chosen for file in s.files)]
        if not rulebook.is_as_shipped(used, options):
            return _chosen(problem, "none")
    return chosen


def refusal(problem: Problem, cause: str) -> InputError:
    return InputError(problem.task.query.place, cause, problem.task.model.text)


def _chosen(problem: Problem, por: str) -> list[Strategy]:
    task = problem.task
    options = {
        "relation": task.query.relation,
        "equivalence": "diff" if task.is_diff else "trace",
        "semantics": task.semantics,
        "lts": task.options.lts,
        "por": por,
        "merge": "on" if task.options.merge else "off",
    }
    query = LoweredQuery(options, problem.theory, problem.traits, problem.left, problem.right)
    cause = problem.planner.refusal(query)
    if cause is not None:
        raise refusal(problem, cause)
    found = problem.planner.searches(query, problem.rule_files())
    if not found:
        raise refusal(problem, "your rules choose no search for this query")
    if not all(isinstance(search.share, int) and search.share > 0 for search in found):
        raise refusal(problem, "your rules give a search a share that is not a positive number")
    return sorted(found, key=lambda search: (-search.share, search.files))

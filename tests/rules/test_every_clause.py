"""No clause of the shipped rules is decoration: without it, some verdict, refusal, choice or count changes.

A new clause needs a probe that is aimed at its file or at its predicate. A probe that fails with an error has
shown nothing.
"""

import shutil
from functools import cache

import pytest
from construct_probes import CONSTRUCT_PROBES
from copy_probes import COPY_PROBES
from planner_probes import PLANNER_PROBES
from por_probes import POR_PROBES
from probes import aimed_at, edited
from search_probes import SEARCH_PROBES
from silent_probes import SILENT_PROBES

from logiceq.builtins import trees as rule_trees
from logiceq.datalog.parse import parse_rules
from logiceq.datalog.program import without_clause
from logiceq.datalog.syntax import Clause

PROBES = [*PLANNER_PROBES, *SEARCH_PROBES, *POR_PROBES, *CONSTRUCT_PROBES, *SILENT_PROBES, *COPY_PROBES]
CLAUSES = [
    (name, item)
    for name in rule_trees.shipped_files()
    for item in parse_rules(*rule_trees.shipped(name))
    if isinstance(item, Clause)
]


@pytest.fixture(scope="module")
def trees(tmp_path_factory):
    """One to keep and one to cut. Their paths stay the same, so only what has the cut is compiled again."""
    return [shutil.copytree(rule_trees.SHIPPED, tmp_path_factory.mktemp("rules") / "tree") for _ in range(2)]


@cache
def intact(probe, tree):
    return probe.observe(tree)


def test_every_aim_is_a_file_or_a_predicate_of_it():
    aims = {
        (name, word) for probe in PROBES for name, words in probe.aims.items() for word in words or [None]
    }
    assert aims <= {(name, word) for name, clause in CLAUSES for word in (clause.head.predicate, None)}


def test_the_results_are_the_same_while_no_clause_is_removed(trees):
    whole, cut = trees
    assert [probe.observe(cut) for probe in PROBES] == [intact(probe, whole) for probe in PROBES]


@pytest.mark.parametrize(
    ("name", "clause"), CLAUSES, ids=[f"{name}:{c.line}:{c.head.predicate}" for name, c in CLAUSES]
)
def test_removing_a_clause_changes_some_result(name, clause, trees):
    whole, cut = trees
    (rest,) = without_clause([rule_trees.shipped(name)], clause)
    probes = aimed_at(name, clause.head.predicate, PROBES)
    with edited(cut, name, lambda _: rest.text):
        changed = any(intact(probe, whole) != probe.observe(cut) for probe in probes)
    assert changed, f"no probe that is aimed at this clause needs it: {clause.text}"

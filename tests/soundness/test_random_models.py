"""The first seeds of each family pass every check, and the checks had something to compare."""

from collections import Counter
from functools import cache

import pytest

from .checks import faults
from .families import FAMILIES, draw
from .printing import text

SEEDS = 10


@cache
def hunted(family):
    tally = Counter()
    return [(seed, fault) for seed in range(SEEDS) for fault in faults(draw(family, seed), tally)], tally


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_has_no_fault(family):
    found, tally = hunted(family)
    assert not found, "\n".join(
        f"seed {seed}, {check}:\n{text(sample)}{cause}" for seed, (check, cause, sample) in found
    )
    assert tally["steps"] >= 5 * SEEDS
    assert tally["holds"] + tally["attack"] >= SEEDS * 2 // 3


def test_each_check_compared_a_fair_number():
    tally = sum([hunted(family)[1] for family in FAMILIES], Counter())
    least = {
        "steps": 3000,
        "steps into a case": 150,
        "steps into a case modulo permutations": 25,
        "steps with builders": 300,
        "steps into a case that uses a builder": 15,
        "steps that assume a comparison": 15,
        "lenient configurations": 10,
        "attacks set against each search": 40,
        "proofs set against runs": 20,
        "proofs set against the oracle": 10,
        "proofs set against sessions": 3,
        "implications: renaming": 40,
        "implications: reordering": 10,
        "implications: swapping": 30,
        "implications: equivalence gives inclusion": 20,
        "implications: both inclusions give equivalence": 10,
        "implications: a finer relation gives a coarser": 10,
        "implications: diff gives trace": 3,
        "implications: a query gives its instances": 8,
    }
    assert not {name: tally[name] for name, count in least.items() if tally[name] < count}

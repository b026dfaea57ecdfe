"""No search proves a refuted system among a few seeds, on which each reduction is tried."""

from collections import Counter
from functools import cache

import pytest

from .system_checks import faults
from .system_families import FAMILIES, draw
from .systems import text

# Most of the cost is to compile each new set of rule files, so these are few seeds that load every reduction.
SEEDS = {"tables": [0, 1, 3, 5], "channels": [*range(8), 9, 15], "copies": [0, 1, 2, 4, 5], "keys": range(8)}


@cache
def hunted(family):
    tally = Counter()
    return [(seed, fault) for seed in SEEDS[family] for fault in faults(draw(family, seed), tally)], tally


@pytest.mark.parametrize("family", FAMILIES)
def test_a_family_has_no_fault(family):
    found, tally = hunted(family)
    assert not found, "\n".join(f"seed {seed}:\n{text(system)}{cause}" for seed, (_, cause, system) in found)
    assert tally["attack"] >= 2
    assert not tally["refused"]


@pytest.mark.parametrize(
    "reduction",
    [
        "closest_followers",
        "dead_facts",
        "eager_internal_actions",
        "eager_silent_steps",
        "lone_actions",
        "one_leader",
        "repeated_parts",
        "same_roles",
        "sent_channels",
        "silent_focus",
        "simulation",
        "spare_processes",
        "table_steps",
        "twins",
    ],
)
def test_a_reduction_gave_proofs_and_met_attacks(reduction):
    tally = sum([hunted(family)[1] for family in FAMILIES], Counter())
    assert tally[f"proofs by {reduction}"] >= 3
    assert tally[f"attacks set against {reduction}"] >= 3


def test_some_biprocesses_had_attacks():
    assert sum(hunted(family)[1]["diff: attack"] for family in FAMILIES) >= 5

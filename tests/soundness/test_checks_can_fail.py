"""Each check reports a fault when the tool is made to lose cases or to prove too much."""

from collections import Counter

import pytest

from . import hunt, internals, system_checks, system_families
from .checks import faults
from .families import draw


def causes(family, check):
    """Those of the first seeds, as they are found."""
    return (fault.cause for seed in range(40) for fault in faults(draw(family, seed), Counter(), [check]))


def lie(monkeypatch, is_lied_about):
    """The models that it picks are said to hold."""
    honest = internals.verdict
    monkeypatch.setattr(
        internals,
        "verdict",
        lambda model, **options: "holds" if is_lied_about(model) else honest(model, **options),
    )


@pytest.fixture
def lost_cases(monkeypatch):
    successors = internals.Node.successors.func
    generic = property(lambda node: [child for child in successors(node) if not child.cases])
    monkeypatch.setattr(internals.Node, "successors", generic)


@pytest.mark.parametrize("family", ["destructors", "equations", "xor", "permutations", "builders", "numbers"])
def test_a_lost_case_breaks_the_invariant(lost_cases, family):
    assert any("no state of the search" in cause for cause in causes(family, "steps"))


def test_a_search_that_reports_nothing_is_caught(monkeypatch):
    monkeypatch.setattr(internals, "proving_searches", lambda _: ["blind"])
    assert any("`blind` proves" in cause for cause in causes("schedules", "searches"))


@pytest.mark.parametrize("setting", [(None, {}), ("right", {}), (None, {"equivalence": "diff"})], ids=str)
def test_a_lone_search_that_proves_every_system_is_caught(monkeypatch, setting):
    def searches(_model, leader=None, **options):
        return [internals.LoneSearch("blind", [], True)] if (leader, options) == setting else []

    monkeypatch.setattr(internals, "lone_searches", searches)
    systems = (system_families.draw("keys", seed) for seed in range(20))
    found = (fault for system in systems for fault in system_checks.faults(system, Counter()))
    assert any("`blind` proves" in fault.cause for fault in found)


@pytest.mark.parametrize(
    ("family", "check", "is_lied_about", "cause"),
    [
        ("schedules", "spellings", lambda model: "plumless" in model.text, "renaming"),
        ("roles", "relations", lambda model: "session_" in model.text, "a finer relation"),
        ("relays", "relations", lambda model: "choice[" in model.text, "diff gives trace"),
        ("relays", "relations", lambda model: "_incl" in model.text, "both inclusions"),
        ("relays", "instances", lambda model: "if" not in model.text, "its instances"),
        ("equations", "proofs", bool, "a run has no match"),
        ("everlasting", "proofs", bool, "a run has no match"),
        ("choices", "proofs", bool, "a run has no match"),
        ("sessions", "proofs", bool, "search by session"),
    ],
)
def test_a_false_proof_is_caught(monkeypatch, family, check, is_lied_about, cause):
    lie(monkeypatch, is_lied_about)
    assert any(cause in found for found in causes(family, check))


def test_the_hunt_prints_a_faulty_seed_and_fails(lost_cases, capsys):
    assert hunt.main(["--family", "xor", "--check", "steps", "--seeds", "0:3"]) == 1
    assert "== xor " in capsys.readouterr().out

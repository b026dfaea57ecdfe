"""The oracle against known verdicts, and the random models that it is used on."""

from pathlib import Path

import pytest
from oracle import find_attack, find_witness
from stated import stated

from logiceq.calculus import core
from logiceq.calculus.graphs import walk
from logiceq.frontends.reader import parse_model, read_model
from logiceq.replay.check import Setting, replay
from logiceq.workbench.random_models import Features, generate, shrinks

ROOT = Path(__file__).parents[2]
#: The first has an attack beyond the oracle's bound, and the second has more runs than its budget.
OUT_OF_REACH = {"conditional_terms.pv", "deep_recipe.dps", "nested_replication.pv"}
EXAMPLES = ["aka.api", "eke_guessing.api", "kcl.api", "passport.pv", "passport_fixed.pv"]
FILES = [
    *(path for path in sorted((ROOT / "tests/models/cases").glob("*.*")) if path.name not in OUT_OF_REACH),
    *(ROOT / "examples" / name for name in EXAMPLES),
]
DIALECTS = [
    Features(inclusion=True),
    Features(determinate=True),
    Features(sessions=True, inclusion=True),
    Features(syntax="akiss", inclusion=True, surjective=True),
    Features(syntax="akiss", xor=True, coarse=False),
]


def parsed(random_model):
    return parse_model(random_model.text, f"random{random_model.suffix}")


def attacks(model, semantics="private", **bounds):
    return [find_attack(model, query, semantics, **bounds) for query in model.queries]


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_the_oracle_gives_the_known_verdicts_with_witnesses_that_replay(path):
    model = read_model(str(path))
    witnesses = [find_witness(model, query, budget=2_000_000) for query in model.queries]
    assert ["holds" if witness is None else "attack" for witness in witnesses] == stated(path).verdicts
    for query, witness in zip(model.queries, witnesses, strict=True):
        assert not witness or replay(Setting(model, query, "private", None), witness).outcome == "confirmed"


@pytest.mark.parametrize(
    ("semantics", "expected"),
    [("private", [False, True]), ("classic", [True, False]), ("eavesdrop", [True, True])],
)
def test_the_oracle_separates_the_semantics(semantics, expected):
    assert attacks(read_model(str(ROOT / "examples/semantics.dps")), semantics) == expected


def test_an_attack_beyond_the_bound_is_missed_and_a_spent_budget_is_no_answer():
    model = read_model(str(ROOT / "tests/models/cases/deep_recipe.dps"))
    assert attacks(model, size=2) == [False]
    assert attacks(model, budget=100) == [None]


def test_an_inclusion_looks_one_way():
    text = "free c. let P = out(c, c). query trace_incl(0, P). query trace_incl(P, 0)."
    assert attacks(parse_model(text, "m.dps")) == [False, True]


def test_a_coarse_relation_sees_equalities_only():
    text = """symbols a/0; private n, m; channels c;
        Both = out(c, a).out(c, a); Fresh = out(c, n).out(c, m); Either = Both ++ Fresh;
        includedct? Fresh in Both; includedct? Both in Fresh;
        equivalentct? Both and Either; equivalentft? Both and Either;"""
    assert attacks(parse_model(text, "m.api")) == [False, True, False, True]


@pytest.mark.parametrize("features", DIALECTS)
def test_random_models_and_their_shrinks_are_well_formed(features):
    for seed in range(15):
        model = generate(seed, features)
        assert model == generate(seed, features)
        for candidate in [model, *list(shrinks(model))[::25]]:
            assert [query.relation for query in parsed(candidate).queries] == [model.relation]


def test_a_feature_that_is_off_does_not_occur():
    plain = Features(choice=False, replication=False, asymmetric=False, hashes=False, else_branches=False)
    for seed in range(100):
        model = generate(seed, plain)
        (query,) = parsed(model).queries
        nodes = list(walk(query.left, query.right))
        assert not any(isinstance(node, core.Choice | core.Bang) for node in nodes)
        assert not any(word in model.text for word in ("aenc", "h(", "else"))


def test_random_models_have_both_verdicts_in_fair_shares():
    verdicts = [
        attacks(parsed(generate(seed, Features(max_inputs=2))), size=1, budget=20_000)[0]
        for seed in range(40)
    ]
    assert min(verdicts.count(True), verdicts.count(False)) >= 8


def test_shrinking_an_attack_ends_in_a_tiny_model():
    def has_attack(model):
        return attacks(parsed(model), size=1, budget=20_000) == [True]

    model = next(filter(has_attack, map(generate, range(20))))
    while smaller := next(filter(has_attack, shrinks(model)), None):
        model = smaller
    assert model.text.count("out(") + model.text.count("in(") <= 4

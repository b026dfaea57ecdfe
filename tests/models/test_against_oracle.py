"""Random models get the verdict of a brute-force search that shares no code with the kernel or the rules."""

import os
from collections import Counter
from random import Random

import algebras
import pytest
from deciding import verdict
from oracle import find_attack

from logiceq import parse
from logiceq.decide.problem import Problem
from logiceq.workbench.random_models import Features, generate
from logiceq.workbench.separation import read

SMALL = {"max_roles": 3, "max_inputs": 2}
AKISS = {**SMALL, "syntax": "akiss"}
FAMILIES = {
    "plain": (Features(**SMALL), "private"),
    "classic": (Features(**SMALL), "classic"),
    "eavesdrop": (Features(**SMALL), "eavesdrop"),
    "inclusion": (Features(**SMALL, inclusion=True), "private"),
    "symbols that never fail": (Features(**AKISS, coarse=False, surjective=True), "private"),
    "coarse": (Features(**AKISS, inclusion=True), "private"),
    "xor with else": (Features(**AKISS, coarse=False, xor=True, asymmetric=False), "private"),
}
SEEDS = 40


@pytest.mark.parametrize("family", FAMILIES)
def test_random_models_agree_with_the_oracle(family):
    features, semantics = FAMILIES[family]
    agreed = Counter()
    first = 1000 * list(FAMILIES).index(family)
    for seed in range(first, first + SEEDS):
        drawn = generate(seed, features)
        model = read(drawn)
        ours = verdict(model, semantics=semantics)
        attack = find_attack(model, model.queries[0], semantics, size=2, budget=8_000)
        if ours == "attack" and attack is False:
            # The oracle's bound on recipes may hide it.
            attack = find_attack(model, model.queries[0], semantics, size=5, budget=50_000)
        # The coarse relation may be left undecided, and any search of the oracle may run out of budget.
        if attack is not None and (ours, family) != ("unknown", "coarse"):
            assert ours == ("attack" if attack else "holds"), f"seed {seed}:\n{drawn.text}"
            agreed[ours] += 1
    assert min(agreed["attack"], agreed["holds"]) >= SEEDS // 8, agreed


@pytest.mark.parametrize("theory", algebras.THEORIES)
def test_the_oracle_finds_no_attack_on_a_proof_modulo_equations(theory):
    """An attack has been replayed, so only proofs need the oracle."""
    confirmed = 0
    for seed in range(int(os.environ.get("LOGICEQ_THEORY_MODELS", "10"))):
        model = parse(algebras.generate(seed, theory))
        if verdict(model, timeout=5) == "holds":
            attack = find_attack(model, model.queries[0], size=3, budget=60_000)
            assert not attack, f"seed {seed}:\n{model.text}"
            confirmed += attack is False
    assert confirmed


#: How to draw a model, and the size of the inputs that its attacks may need.
MECHANISMS = {
    "permutations": (algebras.permutative, 3),
    "builders": (algebras.building, 4),
    "numbers": (algebras.numbers, 8),
    "passive": (algebras.passive, 1),
    "restrictions": (algebras.restrictions, 1),
    "types": (algebras.types, 3),
}


@pytest.fixture
def uses(monkeypatch):
    """Grows whenever a search is set up with builders."""
    found, set_up = [], Problem.__init__
    monkeypatch.setattr(
        Problem,
        "__init__",
        lambda self, task, *more: found.extend(task.building) or set_up(self, task, *more),
    )
    return found


@pytest.mark.parametrize("mechanism", MECHANISMS)
def test_models_that_need_a_mechanism_agree_with_the_oracle(mechanism, uses):
    """A model needs it if the search uses it, or if its control has another verdict."""
    draw, size = MECHANISMS[mechanism]
    count, tally = int(os.environ.get("LOGICEQ_THEORY_MODELS", "24")), Counter()
    for seed in range(count):
        drawn = draw(Random(f"{mechanism} {seed}"))
        model = parse(drawn.text, syntax=drawn.syntax)
        uses.clear()
        ours = verdict(model, timeout=5)
        attack = find_attack(model, model.queries[0], model.semantics or "private", size=size, budget=60_000)
        assert not (attack and ours == "holds"), f"seed {seed}:\n{drawn.text}"
        # An attack has been replayed, so the oracle misses one only by its bounds.
        if attack is not {"attack": True, "holds": False}.get(ours, ""):
            tally[f"{ours}, with {attack} from the oracle"] += 1
            continue
        tally[ours] += 1
        control = drawn.control and verdict(parse(drawn.control, syntax=drawn.syntax), timeout=5)
        tally["need it"] += control not in (ours, "unknown") if control else bool(uses)
    print(mechanism, dict(tally))
    assert min(tally["attack"], tally["holds"], tally["need it"]) >= count // 8, tally
    assert tally["attack"] + tally["holds"] >= count * 3 // 4, tally

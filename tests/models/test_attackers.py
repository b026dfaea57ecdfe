"""The attacker that respects types, the passive one, and secrets with variables."""

import pytest
from deciding import api, dps, pv, result, results, verdict

from logiceq import InputError
from logiceq.calculus.core import App, Var
from logiceq.calculus.witness import Step, Witness
from logiceq.replay.check import Setting, replay

TYPES = "type key. fun as_bits(key): bitstring [typeConverter]. free s: key [private]."
DIFFERS = "out(c, choice[a, b])"

#: The verdicts with types ignored, and with types respected.
TYPED = {
    f"process new n: bitstring; out(c, n); in(c, x: key); if as_bits(x) = n then {DIFFERS}": (
        "attack",
        "holds",
    ),
    f"process new n: key; out(c, n); in(c, x: key); if x = n then {DIFFERS}": ("attack", "attack"),
    "process new k: bitstring; out(c, senc((a, a), k)); in(c, y: bitstring);"
    f" let (x: key, =a) = sdec(y, k) in {DIFFERS}": (
        "attack",
        "holds",
    ),
    f"process new p: channel; (out(p, a) | in(p, x: key); {DIFFERS})": ("attack", "holds"),
    "equivalence (new n: key; out(c, n)) (new n: bitstring; out(c, n))": ("holds", "attack"),
    "process new n: key; new m: bitstring; out(c, choice[as_bits(n), m])": ("holds", "attack"),
    f"process in(c, x: bool); if x = true then 0 else if x = false then 0 else {DIFFERS}": (
        "attack",
        "attack",
    ),
    f"process in(c, x: nat); if is_nat(x) then 0 else {DIFFERS}": ("attack", "holds"),
    f"fun f(nat): key [data]. process in(c, f(x)); {DIFFERS}": ("attack", "attack"),
    f"fun f(nat): key [data]. process in(c, f(x)); if is_nat(x) then 0 else {DIFFERS}": ("attack", "holds"),
    "fun f(nat, key): key. reduc forall n: nat, k: key; g(f(n, k)) = k."
    f" process in(c, x: key); let y = g(x) in {DIFFERS}": ("attack", "attack"),
    "noninterf s. process if as_bits(s) = a then out(c, a)": ("attack", "holds"),
    "weaksecret s. process out(c, h(as_bits(s)))": ("attack", "attack"),
}


@pytest.mark.parametrize("text", TYPED)
def test_types(text):
    assert (
        tuple(verdict(pv(f"set ignoreTypes = {how}. {TYPES} {text}")) for how in ("true", "false"))
        == TYPED[text]
    )


def test_the_replay_refutes_a_recipe_of_the_wrong_type():
    model = pv(f"set ignoreTypes = false. {TYPES} process in(c, x: key); {DIFFERS}")
    named = {symbol.name: symbol for symbol in model.theory.symbols}
    found = result(model).witness

    def outcome(value):
        step = Step("in", App(named["c"]), App(named["as-key"], (value,)))
        witness = Witness(found.side, (step, *found.trace[1:]), found.tests)
        return replay(Setting(model, model.queries[0], "private", None), witness).outcome

    assert [outcome(Var("#1")), outcome(App(named["a"]))] == ["confirmed", "refuted"]


#: The verdicts of an active attacker, and of a passive one.
PASSIVE = {
    f"process in(c, x: bitstring); {DIFFERS}": ("attack", "holds"),
    f"process out(c, a) | in(c, x: bitstring); {DIFFERS}": ("attack", "attack"),
    f"process out(d, a) | in(d, x: bitstring); if x = b then {DIFFERS}": ("attack", "holds"),
    "process out(d, choice[a, b]) | in(d, x: bitstring)": ("attack", "attack"),
    "free s: bitstring [private]. noninterf s. process out(c, h(s))": ("attack", "attack"),
    "free s: bitstring [private]. noninterf s. process in(c, =a); out(c, h(s))": ("attack", "holds"),
}


@pytest.mark.parametrize("equivalence", ["trace", "diff"])
@pytest.mark.parametrize("text", PASSIVE)
def test_passive(text, equivalence):
    models = [pv(f"set attacker = {how}. {text}") for how in ("active", "passive")]
    assert tuple(verdict(model, equivalence=equivalence) for model in models) == PASSIVE[text]


@pytest.mark.parametrize("model", [dps("in(c, x); out(c, a)", "0"), api("in(c, x).out(c, a)", "0")])
def test_the_option_makes_the_attacker_passive_in_any_language(model):
    assert [verdict(model), verdict(model, semantics="passive")] == ["attack", "holds"]


def test_the_replay_refutes_an_input_of_a_passive_attacker():
    model = dps("in(c, x); out(c, a)", "0")
    again = replay(Setting(model, model.queries[0], "passive", None), result(model).witness)
    assert (again.outcome, again.reason) == (
        "refuted",
        "step 1 sends a message, which a passive attacker does not",
    )


def test_a_query_by_session_has_no_passive_attacker():
    with pytest.raises(InputError, match="cannot have a passive attacker"):
        verdict(dps("0", "0", "session_equiv"), semantics="passive")


@pytest.mark.parametrize("setting", ["", "set ignoreTypes = false.", "set attacker = passive."])
def test_a_secret_with_variables_is_any_instance(setting):
    model = pv(
        f"""{setting} free s, k: bitstring [private].
        query x: bitstring; attacker(senc(x, k)); attacker(senc(x, s));
          attacker((x, senc(x, k))); attacker(senc(new n, x)).
        query y <- senc(s, k); (attacker(y)).
        process new n: bitstring; out(c, senc(s, k)); out(c, senc(n, k))""",
        secrecy=True,
    )
    assert [found.verdict for found in results(model)] == ["attack", "holds", "holds", "attack", "attack"]


@pytest.mark.parametrize(
    ("secret", "expected"),
    [
        ("exp(exp(g, x), new n)", "attack"),
        ("exp(new n, x)", "holds"),
        ("dec(enc(s, x), x)", "holds"),
        ("dec(x, new n)", "attack"),
    ],
)
def test_a_secret_with_variables_is_matched_modulo_the_equations(secret, expected):
    model = pv(
        f"""const g: bitstring. free s: bitstring [private]. fun exp(bitstring, bitstring): bitstring.
        fun enc(bitstring, bitstring): bitstring. fun dec(bitstring, bitstring): bitstring.
        equation forall x, y: bitstring; exp(exp(g, x), y) = exp(exp(g, y), x).
        equation forall x, y: bitstring; dec(enc(x, y), y) = x.
        query x: bitstring; attacker({secret}).
        process new n: bitstring; out(c, exp(g, n))""",
        secrecy=True,
    )
    assert verdict(model) == expected


def test_where_types_are_respected_only_numbers_have_the_type_nat():
    with pytest.raises(InputError, match="has the type `nat`"):
        pv(f"set ignoreTypes = false. process new n: nat; {DIFFERS}")

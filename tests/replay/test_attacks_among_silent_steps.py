"""Attacks that the search finds at once, and that must not be lost on the way to a witness."""

from pathlib import Path

import pytest
from test_replay_witnesses import dps, witness

from logiceq import api
from logiceq.calculus.notation import show
from logiceq.replay.check import Setting, replay
from logiceq.replay.shortening import without_needless_steps

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(("name", "steps"), [("many_table_steps", 6), ("secret_beside_private_talk", 3)])
def test_a_published_secret_gets_a_short_witness(name, steps):
    (result,) = api.check(api.load(CASES / f"{name}.pv", secrecy=True)).results
    assert (result.verdict, len(result.witness.trace), result.witness.tests) == ("attack", steps, ())


@pytest.mark.parametrize(
    ("sent", "reply"),
    [("xor(s, one)", "xor(x, m)"), ("senc(s, one)", "senc(x, m)"), ("(one, s)", "sdec(x, m)")],
)
def test_a_secret_is_published_beside_talk_that_may_give_any_message(sent, reply):
    text = (CASES / "secret_beside_private_talk.pv").read_text()
    theory = """const one: bitstring. fun xor(bitstring, bitstring): bitstring [xor].
        fun senc(bitstring, bitstring): bitstring. fun sdec(bitstring, bitstring): bitstring.
        equation forall x: bitstring, y: bitstring; sdec(senc(x, y), y) = x."""
    text = theory + text.replace("out(c, s)", f"out(c, {sent})").replace("(x, m)", reply)
    (result,) = api.check(api.parse(text, syntax="proverif", secrecy=True)).results
    assert result.verdict == "attack"


def with_tables(left, right):
    roles = (CASES / "many_table_steps.pv").read_text().replace("query attacker(s).", "")
    roles = roles.replace("| use(three)", "").replace("out(c, s))", "choice_of_ends)")
    head, process = roles.split("\nprocess")
    sides = [process.replace("choice_of_ends", end) for end in (left, right)]
    (result,) = api.check(
        api.parse(f"{head} equivalence ({sides[0]}) ({sides[1]})", syntax="proverif")
    ).results
    return result


def test_a_trace_with_many_runs_keeps_the_test_that_it_needs():
    result = with_tables("out(c, one)", "out(c, two)")
    assert (result.verdict, len(result.witness.trace), len(result.witness.tests)) == ("attack", 4, 1)


def test_shortening_renumbers_the_handles_and_keeps_the_steps_that_are_used():
    role = "out(d, a) | (new n; out(c, n); in(c, x); if x = n then out(c, {}))"
    model = dps(role.format("a"), role.format("b"))
    setting = Setting(model, model.queries[0], "private", None)
    long = witness(model, "out d; out c; in c w2; out c", "w1 == a; w3 == a")
    short, outcome = without_needless_steps(setting, long, replay(setting, long))
    assert outcome.outcome == "confirmed" and [step.action for step in short.trace] == ["out", "in", "out"]
    assert [show(short.trace[1].recipe), *[show(test.left) for test in short.tests]] == ["w1", "w2"]

"""Witnesses that the replay must confirm, and near misses that it must not."""

import subprocess
import sys
from dataclasses import replace

import deciding
import pytest

from logiceq.calculus.core import App, Var
from logiceq.calculus.notation import show
from logiceq.calculus.witness import Step, Witness
from logiceq.frontends.reader import parse_model
from logiceq.replay.check import Setting, frames, replay
from logiceq.report.saved import witness_from_json

DPS = """free c, d, a, b. free k [private].
fun h/1. fun senc/2. reduc sdec(senc(x, y), y) -> x.
fun aenc/2. fun pk/1. reduc adec(aenc(x, pk(y)), y) -> x.
"""
PV = "free c, d: channel. free a, b: bitstring. fun h(bitstring): bitstring.\n"
API = "symbols a/0, b/0, h/1; private n, m, k; channels c, d; var x, y, z;\n"


def dps(left, right, relation="trace_equiv"):
    return parse_model(f"{DPS} query {relation}({left}, {right}).", "m.dps")


def pv(left, right, declarations=""):
    return parse_model(f"{PV}{declarations} equivalence ({left}) ({right})", "m.pv")


def api(left, right, before="", after="", query="equivalentft?"):
    return parse_model(f"{before}{API}{after} P = {left}; Q = {right}; {query} P and Q;", "m.api")


def witness(model, trace, tests="", side="left"):
    """Steps are `ACTION [CHANNEL [RECIPE]] [@ SESSIONS]` and tests `M == N` or `M != N`, between `;`."""
    steps = []
    for text in filter(None, trace.split(";")):
        text, _, sessions = text.partition("@")
        step = dict(zip(("action", "channel", "recipe"), text.split(maxsplit=2), strict=False))
        if step["action"] == "phase":
            step["phase"] = int(step["channel"])
        steps.append(step | {"sessions": [int(number) for number in sessions.split()]})
    saved = [
        dict(zip(("left", "right"), test.replace("!=", "==").split("=="), strict=True), equal="==" in test)
        for test in filter(None, tests.split(";"))
    ]
    return witness_from_json({"side": side, "trace": steps, "tests": saved}, model)


def replayed(model, trace, tests="", side="left", semantics="private", sessions=None):
    return replay(Setting(model, model.queries[0], semantics, sessions), witness(model, trace, tests, side))


def outcome(*args, **options):
    return replayed(*args, **options).outcome


def test_the_interpreter_loads_nothing_that_it_checks():
    code = "import sys, logiceq.replay.check; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout.split()
    parts = {name.split(".")[1] for name in loaded if name.startswith("logiceq.")}
    assert parts == {"replay", "base", "calculus"}


@pytest.mark.parametrize(
    ("left", "right", "trace", "tests", "expected"),
    [
        ("out(c, a)", "out(c, b)", "out c", "w1 == a", "confirmed"),
        ("out(c, a)", "out(c, b)", "out c", "w1 != b", "confirmed"),
        ("out(c, a)", "out(c, b)", "out c", "w1 == b", "refuted"),
        ("out(c, a)", "out(c, b)", "out c", "", "refuted"),
        ("out(c, a)", "out(d, a)", "out c", "", "confirmed"),
        ("out(c, a)", "out(c, b) + out(c, a)", "out c", "w1 == a", "refuted"),
        ("out(c, senc(a, b))", "out(c, senc(a, k))", "out c", "sdec(w1, b) == sdec(w1, b)", "confirmed"),
        ("out(c, senc(a, k))", "out(c, senc(a, b))", "out c", "sdec(w1, b) != sdec(w1, b)", "confirmed"),
        ("in(c, x)", "0", "in c sdec(a, b)", "", "refuted"),
        ("out(c, sdec(a, b))", "0", "out c", "", "refuted"),
        ("in(c, x); out(c, x)", "in(c, x); out(c, a)", "in c #1; out c", "w1 == #1", "confirmed"),
        ("in(c, x); out(c, x)", "in(c, x); out(c, a)", "in c #1; out c", "w1 == #2", "refuted"),
        ("new n; !^2 out(c, n)", "!^2 (new n; out(c, n))", "out c; out c", "w1 == w2", "confirmed"),
        ("!^3 out(c, a)", "!^2 out(c, a)", "out c; out c; out c", "", "confirmed"),
        ("new p; out(c, p); out(p, a)", "new p; out(c, p)", "out c; out w1", "", "confirmed"),
        ("out(d, a)", "!^2 (out(k, a) + (in(k, x); out(d, x)))", "out d", "", "refuted"),
        ("out(d, a)", "out(k, a) + (in(k, x); out(d, x))", "out d", "", "confirmed"),
    ],
)
def test_small_witnesses(left, right, trace, tests, expected):
    assert outcome(dps(left, right), trace, tests) == expected


def test_every_test_must_hold_in_one_run():
    model = dps("out(c, a); out(c, a)", "(out(c, a); out(c, b)) + (out(c, b); out(c, a))")
    assert outcome(model, "out c; out c", "w1 == a; w2 == a") == "confirmed"
    assert outcome(model, "out c; out c", "w2 == a") == "refuted"


@pytest.mark.parametrize(
    ("semantics", "silent", "overheard"),
    [
        ("private", "refuted", "refuted"),
        ("classic", "confirmed", "refuted"),
        ("eavesdrop", "refuted", "confirmed"),
    ],
)
def test_processes_meet_on_a_public_channel_as_the_semantics_says(semantics, silent, overheard):
    model = dps("out(c, a) | (in(c, x); out(d, x))", "0")
    assert outcome(model, "out d", semantics=semantics) == silent
    assert outcome(model, "eavesdrop c; out d", "w1 == w2", semantics=semantics) == overheard


@pytest.mark.parametrize(
    ("sent", "channel", "hidden"),
    [
        ("h(p)", "p", True),
        ("p", "h((p, a))", False),
        ("senc(p, k)", "p", True),
        ("(senc(senc(p, q), k), (senc(q, h(k)), k))", "p", False),
        ("aenc(p, pk(a))", "p", False),
        ("(aenc(p, pk(q)), pk(q))", "p", True),
    ],
)
def test_a_channel_is_private_until_it_is_deducible(sent, channel, hidden):
    model = dps(f"new p; new q; out(c, {sent}); (out({channel}, a) | (in({channel}, x); out(d, x)))", "0")
    assert outcome(model, "out c; out d") == ("confirmed" if hidden else "refuted")


@pytest.mark.parametrize(
    ("sent", "hidden"),
    [
        ("(xor(p, q), xor(q, r))", True),
        ("(xor(p, q), xor(q, h(r)), xor(r, a))", False),
        ("(xor(xor(p, q), r), xor(q, r))", False),
        ("(exp(g, q), exp(g, r), xor(p, exp(exp(g, q), r)))", True),
        ("(exp(g, q), r, xor(p, exp(exp(g, r), q)))", False),
        ("(q, exp(g, r), xor(p, exp(exp(g, q), r)))", False),
    ],
)
def test_deduction_works_modulo_xor_and_exponents(sent, hidden):
    declarations = """fun xor(bitstring, bitstring): bitstring [xor]. fun named(bitstring): channel.
        const g: bitstring. fun exp(bitstring, bitstring): bitstring.
        equation forall x: bitstring, y: bitstring; exp(exp(g, x), y) = exp(exp(g, y), x)."""
    names = "new p: bitstring; new q: bitstring; new r: bitstring;"
    talk = "(out(named(p), a) | in(named(p), x: bitstring); out(d, x))"
    model = pv(f"{names} out(c, {sent}); {talk}", "0", declarations)
    assert outcome(model, "out c; out d") == ("confirmed" if hidden else "refuted")


def test_tests_work_modulo_xor():
    model = api("out(c, n + a).out(c, n + b)", "out(c, n + a).out(c, m + b)", before="#set xor;")
    assert outcome(model, "out c; out c", "w2 + a + w1 == b") == "confirmed"
    assert outcome(model, "out c; out c", "w1 + w1 == w2 + w2") == "refuted"


def test_the_first_rule_of_an_ordered_destructor_wins():
    rules = """fun pick(bitstring): bitstring
        reduc forall x: bitstring; pick(h(x)) = a otherwise forall x: bitstring; pick(x) = b."""
    model = pv("new n: bitstring; out(c, h(n))", "new n: bitstring; out(c, n)", rules)
    assert outcome(model, "out c", "pick(w1) == a") == "confirmed"


@pytest.mark.parametrize(
    ("process", "trace", "possible"),
    [
        ("(out(c, a) || out(c, b)) :: out(d, a)", "out c; out d", False),
        ("(out(c, a) || out(c, b)) :: out(d, a)", "out c; out c; out d", True),
        ("([a = b].out(c, a)) :: out(d, a)", "out d", False),
        ("(out(c, a) ++ 0) :: out(d, a)", "out d", True),
        (
            "(in(c, x) || in(d, y)) :: out(c, a) :: [x = h(y)].out(d, a)",
            "in d a; in c h(a); out c; out d",
            True,
        ),
        (
            "(in(c, x) || in(d, y)) :: out(c, a) :: [x = h(y)].out(d, a)",
            "in d a; in c a; out c; out d",
            False,
        ),
        ("out(c, a).out(c, b) >> out(d, a)", "out c; out d", True),
        ("out(c, a).out(c, b) >> out(d, a)", "out d; out c", False),
        ("(out(c, a) >> 0) :: out(d, a)", "out d", True),
    ],
)
def test_sequence_and_preemption(process, trace, possible):
    assert outcome(api(process, "0"), trace) == ("confirmed" if possible else "refuted")


@pytest.mark.parametrize(
    ("process", "trace", "possible"),
    [
        ("out(c, a) | phase 1; out(d, a)", "out d", False),
        ("out(c, a) | phase 1; out(d, a)", "phase 1; out d", True),
        ("out(c, a) | phase 1; out(d, a)", "phase 1; out c", False),
        ("(phase 1; out(c, a)) | phase 2; out(d, a)", "phase 1; phase 2; out d", True),
        ("(phase 1; out(c, a)) | phase 2; out(d, a)", "phase 2; out d", False),
        ("!(out(c, a) | phase 1; out(d, a))", "phase 1; out d; out d", True),
        ("!(out(c, a) | phase 1; out(d, a))", "phase 1; out c", False),
        ("(insert t(a); 0) | phase 1; get t(x) in out(c, x)", "phase 1; out c", True),
        ("insert t(a); get t(=b) in out(c, a) else out(d, a)", "out d", True),
        ("insert t(a); get t(=a) in out(c, a) else out(d, a)", "out d", False),
    ],
)
def test_phases_and_tables(process, trace, possible):
    model = pv(process, "0", "table t(bitstring).")
    assert outcome(model, trace, sessions=2) == ("confirmed" if possible else "refuted")


def test_the_bound_limits_the_leader_and_never_the_follower():
    model = pv("!!out(c, a)", "!out(c, a)")
    assert "right side also performs" in replayed(model, "out c;" * 4, sessions=2).reason
    assert "left side cannot perform step 5" in replayed(model, "out c;" * 5, sessions=2).reason


TABLES = "table t(bitstring). table u(bitstring)."
REGISTER = "(!new n: bitstring; insert t(n)) | "


def test_a_follower_takes_as_many_silent_copies_as_the_trace_can_use():
    model = pv("!new n: bitstring; out(c, n)", REGISTER + "!get t(x) in out(c, x)", TABLES)
    distinct = ";".join(f"w{i} != w{j}" for i in range(1, 7) for j in range(1, i))
    assert outcome(model, "out c;" * 6, distinct, sessions=6) == "refuted"


def test_silent_copies_that_cannot_matter_leave_an_attack_confirmed():
    model = pv("out(c, a)", REGISTER + "(!get t(x) in insert u(h(x))) | !get u(y) in out(c, y)", TABLES)
    assert outcome(model, "out c", "w1 == a", sessions=1) == "confirmed"


def hashed(times):
    return "h(" * times + "a" + ")" * times


@pytest.mark.parametrize(
    ("sent", "expected"), [("b", "confirmed"), (hashed(3), "refuted"), (hashed(30), "inconclusive")]
)
def test_silent_steps_that_feed_themselves_settle_only_what_they_can_never_give(sent, expected):
    follower = "insert t(a); (!get t(x) in insert t(h(x))) | get t(y) in out(c, h(y))"
    assert outcome(pv(f"out(c, {sent})", follower, TABLES), "out c", f"w1 == {sent}", sessions=1) == expected


LINE = "free k: channel [private]. table t(bitstring)."
TALK = """(!new n: bitstring; out(k, n); in(k, x: bitstring); out({}, x))
    | (!in(k, x: bitstring); new m: bitstring; out(k, (x, m)))"""


@pytest.mark.parametrize(
    ("left", "right", "channel", "trace", "tests", "expected"),
    [
        ("out(c, a)", "out(c, b)", "c", "out c", "w1 == a", "confirmed"),
        ("out(c, a)", "out(c, b)", "c", "out c", "w1 != b", "refuted"),
        ("out(c, a)", "out(c, b) | out(k, a)", "c", "out c", "w1 == a", "refuted"),
        ("out(c, a); out(c, a)", "out(c, a)", "d", "out c; out c", "", "confirmed"),
        (
            "in(c, y: bitstring); out(d, y)",
            "in(c, y: bitstring); out(k, h(y))",
            "d",
            "in c a; out d",
            "w1 == a",
            "confirmed",
        ),
        (
            "in(c, y: bitstring); out(d, y)",
            "in(c, y: bitstring); out(k, y)",
            "d",
            "in c a; out d",
            "w1 == a",
            "refuted",
        ),
    ],
)
def test_endless_talk_beside_the_trace(left, right, channel, trace, tests, expected):
    model = pv(left, f"({right}) | {TALK.format(channel)}", LINE)
    assert outcome(model, trace, tests, sessions=1) == expected


@pytest.mark.parametrize(
    ("process", "trace"),
    [
        ("out(k, a) | (in(k, x: bitstring); out(d, x)) | out(c, k)", "out c; out d"),
        ("(insert t(a); out(c, a)) | get t(x) in 0 else out(d, a)", "out c; out d"),
        (
            "(insert t(a)) | out(k, a) | (in(k, x: bitstring); phase 1; get t(y) in out(d, x))",
            "phase 1; out d",
        ),
        ("(insert t(a)) | phase 1; get t(x) in out(d, x) else out(c, a)", "phase 1; out d"),
        ("(!phase 1; in(k, x: bitstring); out(d, x)) | phase 1; out(k, a)", "phase 1; out d"),
        ("!((get t(x) in out(d, x)) | out(k, a) | in(k, x: bitstring); insert t(x))", "out d"),
    ],
)
def test_a_silent_step_that_cannot_wait_is_not_put_off(process, trace):
    assert outcome(pv("0", process, LINE), trace, side="right", sessions=1) == "confirmed"
    assert outcome(pv(process, process, LINE), trace, sessions=1) == "refuted"


@pytest.mark.parametrize("semantics", ["private", "classic", "eavesdrop"])
@pytest.mark.parametrize(
    "role",
    [
        "(insert t((a, {0})); get t((=a, =({0}))) in get t(x) in out(c, a))",
        "(get t(=({0})) in 0 else insert t(({0}, b)); out(c, a))",
        "(new p: channel; (out(p, {0}); in(p, x: bitstring); out(c, a)) | in(p, x: bitstring); out(p, x))",
    ],
)
def test_the_orders_of_independent_silent_steps_are_not_visited(role, semantics):
    roles = " | ".join(role.format(hashed(n)) for n in range(12))
    result = replayed(pv(f"{roles} | out(c, b)", roles, LINE), "out c", "w1 == b", semantics=semantics)
    assert result.outcome == "confirmed" and result.visits < 500


def test_a_session_keeps_to_its_own_process():
    left = "(out(c, a); out(c, b)) | (out(c, b); out(c, a))"
    model = dps(left, "(out(c, a); out(c, a)) | (out(c, b); out(c, b))", "session_equiv")
    tests = "w1 == a; w2 == b; w3 == b"
    assert outcome(model, "out c @0; out c @0; out c @1", tests) == "confirmed"
    assert outcome(model, "out c @0; out c @0; out c @2", "w1 == a; w2 == b") == "refuted"


def test_sessions_must_start_with_the_same_skeleton():
    result = replayed(dps("out(c, a) | out(c, a)", "out(c, a); out(c, a)", "session_equiv"), "")
    assert (result.outcome, result.follower.differs_at) == ("confirmed", 0)


def test_internal_steps_are_explicit_by_session():
    model = dps("out(k, a) | (in(k, x); out(c, x))", "out(k, b) | (in(k, x); out(c, x))", "session_equiv")
    assert outcome(model, "internal @0 0; out c @1", "w1 == a") == "confirmed"
    assert outcome(model, "out c @0", "w1 == a") == "refuted"


def test_everlasting_tests_use_only_lasting_messages_under_the_later_rules():
    later = "symbols invert/1; evchannels e; evrewrite invert(h(h(x))) -> x;"
    process = "out(c, {0}).out(e, h(h({0})))"
    model = api(process.format("a"), process.format("b"), after=later, query="fwdequivalentft?")
    assert outcome(model, "out c; out e", "invert(w2) == a") == "confirmed"
    assert "uses w1" in replayed(model, "out c; out e", "w1 == a").reason


def test_a_witness_must_be_one_that_counts():
    model = dps("in(c, x); out(c, a)", "0", "trace_incl")
    setting, good = Setting(model, model.queries[0], "private", None), witness(model, "in c a")
    (secret,) = [App(symbol) for symbol in model.theory.symbols if symbol.name == "k"]
    channel = good.trace[0].channel
    bad = {
        "which is private": Witness("left", (Step("in", channel, secret),), ()),
        "does not have": Witness("left", (Step("in", channel, Var("w1")), Step("out", channel)), ()),
        "lacks a recipe": Witness("left", (Step("in", channel),), ()),
        "only a query by session": Witness("left", (Step("internal"),), ()),
        "a run of the left side": replace(good, side="right"),
    }
    assert replay(setting, good).outcome == "confirmed"
    for cause, candidate in bad.items():
        result = replay(setting, candidate)
        assert result.outcome == "refuted" and cause in result.reason


@pytest.mark.parametrize(
    ("tests", "expected"), [("w1 == a", "confirmed"), ("w1 != b", "refuted"), ("w1 == a; w1 == a", "refuted")]
)
def test_a_coarse_witness_has_one_equality(tests, expected):
    assert outcome(api("out(c, a)", "out(c, b)", query="equivalentct?"), "out c", tests) == expected


def test_frames_are_distinct_up_to_renaming():
    model = dps("out(c, a) | (new n; out(c, h(n))) | (new n; out(c, h(n)))", "0")
    setting = Setting(model, model.queries[0], "private", None)

    def shown(tests):
        attack = witness(model, "out c", tests)
        return sorted(show(frame[0]) for frame in frames(setting, "left", "left", attack.trace, attack.tests))

    assert shown("") == ["a", "h(n)"]
    assert shown("w1 != a") == ["h(n)"]


def test_a_long_trace_on_fifteen_roles_that_share_a_channel():
    def system(last):
        role = "(new n; out(c, h(n)); in(c, x); if x = h(n) then out(c, senc({}, n)); out(c, n))"
        return " | ".join([role.format("a")] * 14 + [role.format(last)])

    trace = "out c;" * 15 + "".join(f"in c w{n}; out c; out c;" for n in range(1, 16))
    tests = ";".join(f"sdec(w{14 + 2 * n}, w{15 + 2 * n}) == a" for n in range(1, 16))
    assert outcome(dps(system("a"), system("b")), trace, tests) == "confirmed"


def test_conditional_terms_after_a_private_input_are_not_all_multiplied_out():
    tests = "".join(f"let x{n} = (if z = {'h(' * n}a{')' * n} then a else b) in " for n in range(30))
    values = ", ".join(f"x{n}" for n in range(30))
    process = f"new p: channel; (out(p, a) | in(p, z: bitstring); {tests} out(c, choice[({values}), b]))"
    assert deciding.verdict(deciding.pv(f"process {process}")) == "attack"

"""Public rules that give the attacker a new message for each of its choices."""

import pytest
from deciding import dps, result, verdict

WRAPPER = "fun inner/1 [private]. reduc hash(x) -> inner(x)."
EXTENSION = "fun mac/2. fun extend/2. equation extend(mac(x, y), z) = mac(x, (y, z))."
REENCRYPTION = """fun pk/1. fun enc/3. fun again/2. fun both/2. reduc dec(enc(x, pk(y), z), y) -> x.
equation again(enc(x, pk(y), z), u) = enc(x, pk(y), both(z, u))."""
RERANDOMISATION = "fun enc/3. reduc fresh(enc(x, y, z), u) -> enc(x, y, u). reduc dec(enc(x, y, z), y) -> x."
TOKENS = "fun s/2 [private]. fun tok/2 [private]. reduc r(s(x, y), z) -> tok(x, z)."
TRAPDOOR = """fun commit/3. fun open/2. fun fake/4.
equation open(commit(x, y, z), y) = x; commit(w, fake(x, y, z, w), z) = commit(x, y, z);
  open(commit(x, y, z), fake(x, y, z, w)) = w; fake(w, fake(x, y, z, w), z, v) = fake(x, y, z, v)."""


def guarded(start, test):
    return f"{start} in(c, i); if {test} then out(c, ok)", f"{start} in(c, i)"


CASES = {
    "a hidden argument": (WRAPPER, "out(c, hash(m))", "out(c, m)", "holds"),
    "a known argument": (WRAPPER, "out(c, (m, hash(m)))", "out(c, (m, n))", "attack"),
    "a wrapped input": (WRAPPER, *guarded("out(c, m);", "i = inner(inner(m))"), "attack"),
    "a wrapped secret": (WRAPPER, *guarded("out(c, m);", "i = inner(n)"), "holds"),
    "a wrapped channel": (WRAPPER, "out(c, m); out(inner(m), a)", "out(c, m); out(inner(m), b)", "attack"),
    "an extended tag": (EXTENSION, *guarded("out(c, mac(k, a));", "i = mac(k, ((a, b), b))"), "attack"),
    "another tag": (EXTENSION, *guarded("out(c, mac(k, a));", "i = mac(k, (b, a))"), "holds"),
    "two tags, one extended": (
        EXTENSION,
        "out(c, (mac(k, a), mac(k, (a, b))))",
        "out(c, (mac(k, a), mac(k, (b, b))))",
        "attack",
    ),
    "a leak after an extension": (
        f"{EXTENSION} reduc leak(mac(x, ((y, z), u))) -> x.",
        "out(c, (mac(k, m), h(k)))",
        "out(c, (mac(k, m), h(n)))",
        "attack",
    ),
    "a vote": (
        REENCRYPTION,
        "out(c, (pk(k), enc(a, pk(k), m)))",
        "out(c, (pk(k), enc(b, pk(k), m)))",
        "holds",
    ),
    "a known coin": (
        REENCRYPTION,
        "out(c, (enc(a, pk(k), m), again(enc(a, pk(k), m), n), n))",
        "out(c, (enc(a, pk(k), m), again(enc(b, pk(k), m), n), n))",
        "attack",
    ),
    "a secret coin": (
        REENCRYPTION,
        "out(c, (enc(a, pk(k), m), again(enc(a, pk(k), m), n)))",
        "out(c, (enc(a, pk(k), m), again(enc(b, pk(k), m), n)))",
        "holds",
    ),
    "a copy that is not the same": (
        REENCRYPTION,
        *guarded("out(c, enc(m, pk(k), n));", "i = enc(m, pk(k), n) then 0 else if dec(i, k) = m"),
        "attack",
    ),
    "two ciphertexts of one message": (
        RERANDOMISATION,
        "out(c, (enc(a, k, m), enc(a, k, n)))",
        "out(c, (enc(a, k, m), enc(b, k, n)))",
        "attack",
    ),
    "a fresh coin": (RERANDOMISATION, *guarded("out(c, enc(m, k, n));", "i = enc(m, k, a)"), "attack"),
    "no other message": (RERANDOMISATION, *guarded("out(c, enc(m, k, n));", "dec(i, k) = p"), "holds"),
    "a fact, and then its anchor": (
        TOKENS,
        "out(c, tok(n, b)); out(c, s(n, k))",
        "out(c, tok(m, b)); out(c, s(n, k))",
        "attack",
    ),
    "an input that makes an anchor fit": (
        TOKENS,
        "in(c, i); out(c, tok((n, a), b)); out(c, s((n, i), k))",
        "in(c, i); out(c, tok((m, a), b)); out(c, s((n, i), k))",
        "attack",
    ),
    "two anchors that meet": (
        f"{TOKENS} fun t/2 [private]. reduc other(t(y, x), z) -> tok(z, y).",
        "out(c, (s(a, k), t(b, k)))",
        "out(c, (s(a, k), t(ok, k)))",
        "attack",
    ),
    "an anchor that can be built": (
        "fun s/2 [private]. fun tok/2 [private]. fun g/2. reduc r(g(x, s(z, x)), y) -> tok(z, y).",
        *guarded("out(c, g(n, s(m, n))); out(c, s(m, n)); out(c, n);", "i = tok(m, a)"),
        "attack",
    ),
    "two wrappers": (
        f"{WRAPPER} fun w/1 [private]. reduc peek(inner(x)) -> w(x).",
        *guarded("", "i = w(a)"),
        "attack",
    ),
    "a channel that the attacker can build": (
        WRAPPER,
        "out(inner(a), a) | (in(inner(a), i); out(c, b))",
        "0",
        "attack",
    ),
    "openings that may both be fake": (
        TRAPDOOR,
        "out(c, (commit(a, m, k), fake(a, m, k, a), k))",
        "out(c, (commit(b, m, k), fake(b, m, k, a), k))",
        "holds",
    ),
}


@pytest.mark.parametrize("por", ["auto", "none"])
@pytest.mark.parametrize("case", CASES)
def test_verdict(case, por):
    theory, left, right, expected = CASES[case]
    assert verdict(dps(left, right, declarations=theory), por=por) == expected


def test_an_input_with_endless_forms_is_not_proved():
    role = "out(c, enc(m, pk(k), n)); in(c, i); let z = dec(i, k) in out(c, h((z, {})))"
    found = result(dps(role.format("p"), role.format("q, a"), declarations=REENCRYPTION))
    assert (found.verdict, found.reason) == (
        "unknown",
        "a rule that builds messages gives an input endless forms",
    )


def test_beside_xor_no_rule_is_a_builder():
    found = result(dps("out(c, hash(m))", "out(c, m)", declarations=f"{WRAPPER} fun xor/2 [xor]."))
    assert (found.verdict, found.reason) == (
        "unknown",
        "the rules of hash give the attacker endless new messages",
    )


def test_the_replay_does_not_take_a_channel_for_private_that_rules_may_build():
    theory = "fun pub/1 [private]. fun sec/1 [private]. reduc keygen(x) -> (pub(x), sec(x))."
    sender, receiver = "out(sec(a), a)", "in(sec(a), i)"
    left = f"{sender} | ({receiver}; out(c, b))"
    right = f"({sender}; {receiver}; out(c, b)) + ({receiver}; ({sender} | out(c, b)))"
    assert verdict(dps(left, right, declarations=theory)) == "unknown"

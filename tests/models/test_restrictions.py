"""ProVerif's `restriction`, and `choice` in patterns."""

import pytest
from deciding import pv, result

from logiceq import InputError

EVENTS = "event A(bitstring). event B(bitstring). event N(nat). event Other."
VARIABLES = "x, y, u, v: bitstring, m, n: nat, i, j: time"
DIFFERS = "out(c, choice[a, b])"
HIDDEN = "new k: bitstring; new n: bitstring; out(c, choice[senc(a, k), n]);"
ONE_A = "event(A(x)) && event(A(y)) ==> x = y"
TRACE, DIFF = "trace_equiv", "diff_equiv"

RESTRICTED = [
    ("event(A(x)) ==> false", f"event A(a); {DIFFERS}", "holds", TRACE),
    ("event(A(b))", f"event A(a); {DIFFERS}", "attack", TRACE),
    ("event(A(h(x)))", f"event A(h(a)); {DIFFERS}", "holds", TRACE),
    (ONE_A, f"event A(a); event A(b); {DIFFERS}", "holds", TRACE),
    (ONE_A, f"event A(a); event A(a); {DIFFERS}", "attack", TRACE),
    (ONE_A, f"(event A(a); out(c, a)) | (event A(b); {DIFFERS})", "attack", TRACE),
    (ONE_A, f"event A(a); phase 1; event A(b); {DIFFERS}", "holds", TRACE),
    (ONE_A, "new k: bitstring; !new s: bitstring; event A(s); out(c, senc(choice[a, s], k))", "holds", TRACE),
    ("event(A(x)) && event(B(y)) ==> x <> y", f"event A(a); event B(a); {DIFFERS}", "holds", TRACE),
    ("event(A(x)) && x <> a ==> false", f"event A(a); {DIFFERS}", "attack", TRACE),
    ("event(A(x)) ==> x = h(y)", f"event A(h(a)); {DIFFERS}", "attack", TRACE),
    ("event(A(x)) ==> x = h(y) || x = b", f"event A(a); {DIFFERS}", "holds", TRACE),
    ("event(A(x)) ==> event(B(x))", f"event B(b) | event A(a); {DIFFERS}", "holds", TRACE),
    ("event(A(x)) ==> event(B(x))", f"event B(a) | event A(a); {DIFFERS}", "attack", TRACE),
    (
        "event(A(x)) ==> event(B(y)) && y <> x",
        f"event B(a) | event B(b) | event A(a); {DIFFERS}",
        "attack",
        TRACE,
    ),
    ("event(A(x)) ==> x = a || x = b", f"event A(a); {DIFFERS}", "attack", TRACE),
    ("event(A(x)) ==> event(B(x)) || x = b", f"event B(a); event A(a); {DIFFERS}", "attack", TRACE),
    ("event(A(x)); 1 > 2 && event(B(x))", f"event A(a); {DIFFERS}", "holds", TRACE),
    ("event(N(n)) ==> n > 2", f"event N(2); {DIFFERS}", "holds", TRACE),
    ("event(A(x))@i && event(B(y))@j ==> i < j", f"event A(a); event B(a); {DIFFERS}", "attack", TRACE),
    ("event(A(x))@i && event(B(y))@j ==> i < j", f"event B(a); event A(a); {DIFFERS}", "holds", TRACE),
    ("event(A(x))@i && event(A(x))@j ==> i = j", f"event A(a); event A(a); {DIFFERS}", "holds", TRACE),
    # On a joint run, a variable matches only what is the same on both sides.
    ("event(A(x)) ==> false", f"event A(choice[a, b]); {DIFFERS}", "attack", DIFF),
    ("event(A(a))", "event A(choice[a, b]); out(c, a)", "holds", DIFF),
    ("event(A(choice[a, x]))", f"event A(choice[a, b]); {DIFFERS}", "holds", DIFF),
    ("event(A(choice[x, a]))", f"event A(choice[a, b]); {DIFFERS}", "attack", DIFF),
    ("event(A(x)) ==> x <> a", f"in(c, z: bitstring); event A(z); if z = a then {DIFFERS}", "holds", DIFF),
    (
        "event(A(x)) ==> x = b",
        f"{HIDDEN} in(c, z: bitstring); event A(z); if z <> b then {DIFFERS}",
        "attack",
        DIFF,
    ),
    ("event(N(n)) ==> n > 2", f"in(c, z: nat); event N(z); if z < 3 then {DIFFERS}", "holds", DIFF),
    (
        "event(A(choice[x, u])) && event(A(choice[y, v])) ==> x = y && u = v",
        "new k: bitstring; out(c, senc(choice[a, b], k)); in(c, z: bitstring); event A(z);"
        f" in(c, w: bitstring); event A(w); if z <> w then {DIFFERS}",
        "holds",
        DIFF,
    ),
    (
        ONE_A,
        "new k: bitstring; out(c, senc(choice[a, b], k)); !in(c, z: bitstring); event A(z); out(c, h(z))",
        "holds",
        DIFF,
    ),
]


def restricted(restriction, rest):
    return pv(f"{EVENTS} restriction {VARIABLES}; {restriction}.\n{rest}")


@pytest.mark.parametrize(("restriction", "process", "verdict", "relation"), RESTRICTED)
def test_a_restriction(restriction, process, verdict, relation):
    model = restricted(restriction, f"process {process}")
    found = result(model)
    assert (found.verdict, found.relation) == (verdict, relation)
    assert result(model, equivalence="diff").verdict == verdict


def test_each_process_of_an_equivalence_has_its_own_restricted_runs():
    assert result(restricted(ONE_A, "equivalence (event A(a); event A(b); out(c, a)) (0)")).verdict == "holds"


def test_only_the_events_of_a_restriction_are_recorded():
    unrelated = result(restricted(ONE_A, f"process event Other; event B(a); {DIFFERS}"))
    assert unrelated.reduction == result(pv(f"process {DIFFERS}")).reduction != "none"


@pytest.mark.parametrize(
    ("restriction", "cause"),
    [
        ("attacker(x) && event(A(x)) ==> false", "`attacker(...)` in a restriction"),
        ("event(A(x)) ==> table(t(x))", "`table(...)` in a restriction"),
        ("event(A(x)) ==> inj-event(B(x))", "`inj-event` in a restriction"),
        ("event(A(new k))", "`new` in a restriction"),
        ("event(A(sdec(x, y)))", "the destructor `sdec`"),
        ("x <> y ==> false", "needs an event among its premises"),
        ("event(A(x)) ==> x <> y", "no event gives `y` a value"),
        ("event(A(x))@i ==> event(B(x))@j && j > i", "come after its premises"),
        ("event(A(x))@i ==> event(B(x))@j && j > i && j <= j", "come after its premises"),
        ("event(A(x))@i ==> j = i", "the time `j` follows no `@`"),
        ("event(A(x)) ==> event(B(x)) [noOrderOnConcl]", "come after its premises"),
        ("event(A(x))@i ==> event(B(x))@j && (j < i || j > i)", "come after its premises"),
        ("event(N(x))", "must have type `nat`"),
    ],
)
def test_refused(restriction, cause):
    with pytest.raises(InputError) as caught:
        restricted(restriction, f"process event A(a); {DIFFERS}")
    assert cause in caught.value.cause and caught.value.place.line == 4


BOTH = "choice[l: bitstring, r: bitstring]"

CHOSEN = [
    (f"in(c, {BOTH}); out(c, choice[l, r])", "holds"),
    (f"let {BOTH} = choice[a, b] in out(c, l)", "holds"),
    (f"let {BOTH} = choice[a, b] in out(c, choice[r, l])", "attack"),
    ("in(c, choice[=a, =b]); out(c, a)", "attack"),
    ("let choice[=a, =b] = choice[a, b] in out(c, a) else out(c, choice[a, b])", "holds"),
    # The right side follows the tests on the left value, as in UKano's frame opacity.
    (f"{HIDDEN} in(c, {BOTH}); let z = sdec(l, k) in out(c, a)", "holds"),
    (f"{HIDDEN} in(c, z: bitstring); let w = sdec(z, k) in out(c, choice[a, a])", "attack"),
    (f"{HIDDEN} in(c, {BOTH}); let z = sdec(l, k) in out(c, choice[z, b])", "attack"),
    (f"{HIDDEN} in(c, {BOTH}); let z = sdec(l, k) in out(c, z)", "holds"),
    (f"{HIDDEN} in(c, {BOTH}); if r = n then out(c, l)", "attack"),
    (f"new p: channel; (out(p, choice[a, b]) | in(p, {BOTH}); out(c, (l, r)))", "holds"),
    (f"insert t(choice[a, b]); get t({BOTH}) suchthat l = a && r = b in out(c, choice[l, r])", "attack"),
    (f"insert t(choice[a, b]); get t({BOTH}) suchthat l = r in out(c, choice[l, r])", "holds"),
    (f"in(c, {BOTH}); if l <> r then {DIFFERS}", "holds"),
    (f"{HIDDEN} in(c, {BOTH}); if choice[b, l] = a then out(c, a)", "attack"),
    (f"{HIDDEN} in(c, {BOTH}); if sdec(choice[b, l], a) = n then 0 else out(c, a)", "attack"),
    (f"{HIDDEN} in(c, {BOTH}); if l = r then out(c, a)", "unknown"),
]


@pytest.mark.parametrize("por", ["auto", "none"])
@pytest.mark.parametrize(("process", "verdict"), CHOSEN)
def test_choice_in_a_pattern(process, verdict, por):
    assert result(pv(f"process {process}"), por=por, equivalence="diff").verdict == verdict


def test_choice_in_a_pattern_makes_the_query_diff_equivalence_and_says_so():
    found = result(pv(f"process in(c, {BOTH}); out(c, l)"))
    assert found.relation == DIFF and "a pattern has `choice`" in found.query.remark


def test_frames_that_come_to_agree_do_not_hide_that_an_input_has_two_values():
    start = "new k: bitstring; in(c, u: bitstring); out(c, senc(choice[u, a], k));"
    role = f"{start} in(c, {BOTH}); in(c, z: bitstring); if u = a then if l = r then {DIFFERS}"
    assert result(pv(f"process {role}")).verdict != "holds"


def test_rows_that_become_one_do_not_turn_back_the_time():
    rows = "in(c, (x: bitstring, y: bitstring)); insert t(x); insert t(y); event A(a); out(c, a);"
    process = f"equivalence ({rows} if x = y then event B(a); out(c, a)) ({rows} 0)"
    assert result(restricted("event(A(x))@i && event(B(y))@j ==> i < j", process)).verdict == "attack"


def test_a_restriction_may_compare_a_secret_with_a_private_term():
    declarations = "free s: bitstring [private]. fun p(bitstring): bitstring [private]. noninterf s."
    process = f"{declarations} process event A(s); event B(p(a)); out(c, a)"
    assert result(restricted("event(A(x)) && event(B(y)) ==> x = y", process)).verdict == "attack"

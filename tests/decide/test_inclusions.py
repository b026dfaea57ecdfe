"""The two inclusions of an equivalence, decided apart: by the text, with spare copies, and on demand."""

import pytest
from deciding import dps, pv, pv_pair, result
from probes import problem_of

from logiceq.decide.analysis import analysis_lock
from logiceq.decide.portfolio import Runner
from logiceq.decide.strategies import plainly_included, strategies

NEW = "new k: bitstring;"
ROLE = "in(c, x: bitstring); new n: bitstring; out(c, (n, h((x, n, k))))"
SAY = "out(c, a)"
GET = "insert t(a) | get t(x) suchthat x = {} in {} else out(c, b)"

PLAIN = {
    "one session in many": (f"!{NEW} {ROLE}", f"!{NEW} !{ROLE}", True),
    "many sessions in one": (f"!{NEW} !{ROLE}", f"!{NEW} {ROLE}", False),
    "under a prefix": (f"{NEW} out(c, h(k)); {ROLE}", f"{NEW} out(c, h(k)); !{ROLE}", True),
    "a shared key in fresh ones": (f"{NEW} !{ROLE}", f"!{NEW} {ROLE}", False),
    "fresh keys in a shared one": (f"!{NEW} {ROLE}", f"{NEW} !{ROLE}", False),
    "a part of a composition": (f"{SAY} | out(d, a)", f"{SAY} | out(c, b) | out(d, a)", True),
    "one process for two": (f"{SAY} | {SAY}", f"{SAY} | out(c, b)", False),
    "two in a replication": (f"{SAY} | {SAY}", f"!{SAY}", True),
    "a replication in one": (f"!{SAY}", SAY, False),
    "an early end": (SAY, f"{SAY}; out(c, b)", True),
    "another phase": (f"phase 1; {SAY}", f"phase 2; {SAY}", False),
    "names swapped": (
        f"{NEW} new n: bitstring; out(c, k); out(c, senc(a, k))",
        f"{NEW} new n: bitstring; out(c, n); out(c, senc(a, k))",
        False,
    ),
    "the same get": (GET.format("a", "0"), GET.format("a", SAY), True),
    "a get that suits more": (GET.format("b", "0"), GET.format("a", "0"), False),
}


@pytest.mark.parametrize(("left", "right", "is_plain"), PLAIN.values(), ids=list(PLAIN))
def test_an_inclusion_that_is_plain_from_the_text(left, right, is_plain):
    with analysis_lock():
        assert plainly_included(problem_of(pv_pair(left, right)), "left") == is_plain
        assert plainly_included(problem_of(pv_pair(right, left)), "right") == is_plain


def test_the_text_is_not_used_without_automatic_reductions_or_by_session():
    with analysis_lock():
        assert not plainly_included(problem_of(pv_pair(SAY, SAY), por="none"), "left")
        assert not plainly_included(problem_of(dps("0", "out(c, a)", "session_incl")), "left")


def test_replications_that_differ_only_in_their_nesting_need_no_search_at_any_bound():
    found = result(pv_pair(f"!{NEW} {ROLE}", f"!!{NEW} {ROLE}"), sessions=50)
    assert (found.verdict, found.sessions, found.reduction) == ("holds", 50, "simulation")


def test_unlinkability_holds_for_three_sessions_of_three_keys():
    found = result(pv_pair(f"!{NEW} !{ROLE}", f"!{NEW} {ROLE}"), sessions=3)
    assert (found.verdict, found.sessions) == ("holds", 3)
    assert found.stats.states < 100


def test_a_link_that_needs_three_sessions_of_one_key_is_found_only_there():
    role = "new n: bitstring; out(c, senc(n, k))"
    tester = (
        "in(c, (x: bitstring, y: bitstring, z: bitstring)); if x <> y && y <> z && x <> z then "
        "let (u: bitstring, v: bitstring, w: bitstring) = (sdec(x, k), sdec(y, k), sdec(z, k)) in out(c, ok)"
    )
    model = pv_pair(f"!{NEW} (!({role}) | {tester})", f"!{NEW} (({role}) | ({role}) | {tester})")
    assert [result(model, sessions=n).verdict for n in (2, 3)] == ["holds", "attack"]


@pytest.mark.parametrize("options", [{}, {"por": "none"}, {"semantics": "eavesdrop"}], ids=str)
@pytest.mark.parametrize("wait", ["phase 1;", "phase 1; phase 2;"])
def test_the_followers_copies_wait_for_a_phase(wait, options):
    say = f"{wait} new r: bitstring; out(c, h((r, k)))"
    assert result(pv_pair(f"!{NEW} !{say}", f"!{NEW} {say}"), **options).verdict == "holds"


@pytest.mark.parametrize("por", ["auto", "none"])
def test_a_copy_that_had_to_act_first_does_not_wait_for_a_phase(por):
    model = pv_pair(f"!(({SAY}) | (phase 1; out(c, b)))", f"!({SAY}; phase 1; out(c, b))")
    assert result(model, por=por).verdict == "attack"


def test_an_attack_that_needs_each_session_to_end_before_the_next_starts():
    """No reader of the three may suit its tag, which two pairs with one key cannot arrange."""
    roles = """
        let Tag(k) = new n; out(c, n); in(c, x); if sdec(x, k) = n then out(c, ok) else out(c, b).
        let Pair(k) = Tag(k) | (in(d, x); new r; out(d, senc(x, k))).
        let Fresh = new k; Pair(k)."""
    roles = roles.replace("sdec(x, k) = n", "open(x, k) = n").replace("senc(x, k)", "seal(x, r, k)")
    theory = "fun seal/3. reduc open(seal(x, y, z), z) -> x."
    found = result(dps("!^3 Fresh", "Fresh | new k; !^2 Pair(k)", declarations=theory + roles))
    assert (found.verdict, "by session" in found.reduction) == ("attack", True)
    assert found.stats.states < 1000


def test_no_search_hastens_an_else_branch_that_the_followers_insert_would_close():
    text = "(out(c, a); get t(x) in 0 else out(c, b)) | (in(d, z: bitstring); insert {}(a); out(d, a))"
    model = pv(f"table u(bitstring). equivalence {text.format('u')} {text.format('t')}")
    with analysis_lock():
        problem = problem_of(model, "left", 1)
        searches = [Runner(problem, strategy).search for strategy in strategies(problem)]
        assert len(searches) > 2
        assert all(search.advance() for search in searches)

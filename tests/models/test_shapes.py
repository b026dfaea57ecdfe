"""Models with the shapes of real ones are decided in few states."""

import pytest
from deciding import ROOT, dps, pv_pair, result, results
from stated import stated

import logiceq

SHAPES = sorted((ROOT / "tests/models/cases/shapes").iterdir())


@pytest.mark.parametrize("path", SHAPES, ids=lambda path: path.name)
def test_a_shape_has_its_verdicts_within_a_thousand_states(path):
    verdicts, flags = stated(path)
    found = results(logiceq.load(path, secrecy="--secrecy" in flags))
    assert [each.verdict for each in found] == verdicts
    assert sum(each.stats.states for each in found) < 1000


def test_a_channel_that_is_announced_leaves_compression_on():
    role = "new ch: channel; out(c, ch); in(ch, x: bitstring); new n: bitstring; out(ch, {})"
    found = result(pv_pair("!" + role.format("h((x, n))"), "!" + role.format("n")))
    assert (found.verdict, "by session" in found.reduction) == ("holds", True)


def test_a_channel_that_is_passed_on_in_private_leaves_compression_on():
    text = (
        "new s: channel; (!(new r: channel; out(s, r); in(r, y: bitstring); out(c, y))"
        " | !(in(s, r: channel); new n: bitstring; out(r, {})))"
    )
    found = result(pv_pair(text.format("h(n)"), text.format("n")))
    assert (found.verdict, "by session" in found.reduction) == ("holds", True)


def test_an_exchange_just_before_its_channel_leaks_is_not_lost():
    text = "new s: channel; (out(c, s) | out(s, a) | (in(s, x: bitstring); out(d, {})))"
    late = "new s: channel; (out(c, s); (out(s, a) | (in(s, x: bitstring); out(d, x))))"
    assert result(pv_pair(text.format("x"), late)).verdict == "attack"


@pytest.mark.parametrize("extra", ["insert t(a) | (get t(x) in out(c, x) else 0)", "phase 1; out(c, a)"])
def test_persistent_and_sleep_sets_reduce_beside_tables_and_phases(extra):
    roles = " | ".join(
        f"(new n: bitstring; out({ch}, {{0}}); in({ch}, y: bitstring); out({ch}, y))" for ch in ("d", "e")
    )
    model = pv_pair(f"{roles.format('n')} | {extra}", f"{roles.format('h(n)')} | {extra}")
    found = [result(model, por=por, merge=False) for por in ("none", "persistent", "sleep")]
    assert {each.verdict for each in found} == {"holds"}
    assert found[0].stats.states > found[1].stats.states > found[2].stats.states


def test_a_ciphertext_that_only_its_own_plaintext_could_rebuild_is_forgotten():
    theory = "fun aenc/2. fun pk/1. reduc adec(aenc(x, pk(y)), y) -> x."
    roles = [f"(in({ch}, x); new r; out({ch}, aenc((x, r), pk({{0}}))))" for ch in "cdef"]
    side = "out(c, (pk(k), pk(m))); (" + " | ".join(roles) + ")"
    found = result(dps(side.format("k"), side.format("m"), declarations=theory))
    assert (found.verdict, found.stats.states < 15) == ("holds", True)

"""Comparisons of the attacker's numbers."""

import pytest
from deciding import pv, result

from logiceq import InputError
from logiceq.report.recipes import Recipes

#: What stands before an output that tells the sides apart, and whether the attacker can get there.
GUARDS = {
    "if x > 0 then": True,
    "if x > 500 then": True,
    "if x > 5 && x < 3 then": False,
    "if x > 2 && x < 4 then": True,
    "if x > 2 && x < 4 && x <> 3 then": False,
    "if x < y then": True,
    "if x < y && y < x then": False,
    "if x <= y && y <= x && x <> y then": False,
    "if x < y && y < z && z < x + 2 then": False,
    "if x < y && y < z && z <= x + 2 then": True,
    "if x >= y && x <> y then out(c, a); in(c, u: nat); if x = 0 then": False,
    "if x < y && x = y then": False,
    "if x >= y then 0 else if y > x then 0 else": False,
    "if x >= y then 0 else if y > x + 1 then 0 else": True,
    "if is_nat(x) then 0 else if x = 3 then": False,
    "if is_nat(x) then 0 else": True,
    "if x > 0 then let u = x - 1 in 0 else": False,
    "if x >= 0 then let u = x - 2 in 0 else if x <> 0 then": True,
    "if x >= 0 then let u = x - 2 in 0 else if x <> 0 && x <> 1 then": False,
    "if x < y && y < z then out(c, a); in(c, u: nat); if u = x + 1 && u = z then": False,
    "new k: bitstring; if x > y then out(c, senc((x, a), k)); in(c, w: bitstring);"
    " let (u: nat, =a) = sdec(w, k) in if u <= y then": False,
}


def guarded(guard):
    return pv(f"process in(c, (x: nat, y: nat)); in(c, z: nat); {guard} out(c, choice[a, b])")


@pytest.mark.parametrize("options", [{}, {"por": "none"}, {"por": "sleep"}, {"equivalence": "diff"}], ids=str)
@pytest.mark.parametrize("guard", GUARDS)
def test_a_guard_is_passed_exactly_if_some_numbers_pass_it(guard, options):
    assert result(guarded(guard), **options).verdict == ("attack" if GUARDS[guard] else "holds")


def test_the_witness_has_the_least_numbers():
    model = guarded("if x > 1 && y > x && y <> 3 then")
    first = result(model).witness.trace[0].recipe
    assert [Recipes(model.theory).show(number).count("+1") for number in first.args] == [2, 4]


@pytest.mark.parametrize(("other", "expected"), [("x >= 3", "holds"), ("x >= 4", "attack")])
def test_two_ways_to_write_a_bound(other, expected):
    role = "in(c, x: nat); if {} then out(c, a) else out(c, b)"
    assert result(pv(f"equivalence ({role.format('x > 2')}) ({role.format(other)})")).verdict == expected


@pytest.mark.parametrize(
    "role",
    [
        "in(c, y: bitstring); let bits(n) = xor(y, a) in if n > 3 then",
        "in(c, y: bitstring); out(c, a); in(c, x: nat); if x > 1 then if xor(bits(x), y) = a then",
    ],
)
def test_a_number_that_may_be_a_sum_is_not_ruled_out(role):
    declarations = "fun xor(bitstring, bitstring): bitstring [xor]. fun bits(nat): bitstring [typeConverter]."
    assert result(pv(f"{declarations} process {role} out(c, choice[a, b])")).verdict != "holds"


@pytest.mark.parametrize("equation", ["bits(0) = nil", "nil = bits(0)"])
@pytest.mark.parametrize(
    ("guard", "expected"),
    [("if x > y then", "attack"), ("if x = 0 then if is_nat(x) then 0 else", "holds")],
)
def test_zero_stays_a_number_whichever_way_an_equation_is_written(equation, guard, expected):
    declarations = f"fun bits(nat): bitstring [typeConverter]. const nil: bitstring. equation {equation}."
    role = f"in(c, x: nat); in(c, y: nat); {guard} out(c, choice[a, b])"
    assert result(pv(f"{declarations} process {role}")).verdict == expected


def test_true_and_false_cannot_be_made_equal():
    with pytest.raises(InputError, match="this equation is not supported"):
        pv("equation true = false. process if a = b then out(c, choice[a, b])")

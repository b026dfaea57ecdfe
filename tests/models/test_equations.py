"""Permutative equations, rules that match modulo equations, and xor by its axioms."""

import pytest
from deciding import dps, verdict

from logiceq import InputError

TWO = "const g. fun exp/2. equation exp(exp(g, x), y) = exp(exp(g, y), x)."
THREE = f"{TWO} equation exp(exp(exp(g, x), y), z) = exp(exp(exp(g, x), z), y)."
FOUR = f"{THREE} equation exp(exp(exp(exp(g, x), y), z), u) = exp(exp(exp(exp(g, x), y), u), z)."
CURVES = "fun pk/2. fun dh/2. equation dh(x, pk(y, z)) = dh(y, pk(x, z))."
PACE = "fun gen/2. fun exp/2. equation exp(exp(gen(u, v), x), y) = exp(exp(gen(u, v), y), x)."
SECRET_GENERATOR = "const g [private]. fun exp/2. equation exp(exp(g, x), y) = exp(exp(g, y), x)."
ROTATION = "fun r/3. equation r(x, y, z) = r(y, z, x)."
SHUFFLE = "fun lock/2. fun shuffle/2. fun both/2. reduc check(shuffle(x, y), x, y) -> ok."
SHUFFLES = ["shuffle(lock(x, y), z) = lock(x, both(y, z))", "lock(x, both(y, z)) = shuffle(lock(x, y), z)"]


def frames(left, right):
    return f"out(c, {left})", f"out(c, {right})"


CASES = {
    # The attacker can build neither share, and yet compare the two keys.
    "a variable curve, both secrets": (
        CURVES,
        *frames("(m, n, pk(m, k), pk(n, k))", "(m, n, pk(m, k), pk(n, p))"),
        "attack",
    ),
    "a variable curve, one secret": (
        CURVES,
        *frames("(m, pk(m, k), pk(n, k))", "(m, pk(m, k), pk(n, p))"),
        "holds",
    ),
    "a compound generator": (
        PACE,
        *frames("(m, n, exp(gen(k, a), m), exp(gen(k, a), n))", "(m, n, exp(gen(k, a), m), p)"),
        "attack",
    ),
    "a private generator": (
        SECRET_GENERATOR,
        *frames("(m, n, exp(g, m), exp(g, n))", "(m, n, exp(g, m), p)"),
        "attack",
    ),
    "a private generator, no secret": (
        SECRET_GENERATOR,
        *frames("(exp(g, m), exp(g, n))", "(exp(g, m), p)"),
        "holds",
    ),
    "a common blinding": (
        THREE,
        *frames(
            "(m, n, exp(exp(g, k), m), exp(exp(g, k), n))", "(m, n, exp(exp(g, k), m), exp(exp(g, p), n))"
        ),
        "attack",
    ),
    "the same with two exponents only": (
        TWO,
        *frames(
            "(m, n, exp(exp(g, k), m), exp(exp(g, k), n))", "(m, n, exp(exp(g, k), m), exp(exp(g, p), n))"
        ),
        "holds",
    ),
    "a share takes two more exponents": (THREE, *frames("exp(g, k)", "k"), "attack"),
    "a power takes two more with four": (FOUR, *frames("exp(exp(g, k), m)", "k"), "attack"),
    "and not with three": (THREE, *frames("exp(exp(g, k), m)", "k"), "holds"),
    "an input under two exponents": (
        THREE,
        "out(c, exp(exp(g, m), k)); in(c, i); if exp(i, n) = exp(exp(exp(g, n), k), m) then out(c, ok)",
        "out(c, exp(exp(g, m), k)); in(c, i)",
        "attack",
    ),
    "a rule on another spelling": (
        f"{TWO} reduc open(senc(z, exp(exp(g, x), y)), x, exp(g, y)) -> z.",
        *frames("(senc(a, exp(exp(g, m), n)), n, exp(g, m))", "(senc(b, exp(exp(g, m), n)), n, exp(g, m))"),
        "attack",
    ),
    "a rotation": (ROTATION, *frames("(r(m, n, k), r(n, k, m))", "(r(m, n, k), r(n, m, k))"), "attack"),
    "a rule beside a pairing": (
        f"{TWO} fun pairing/2. fun power/2."
        " equation pairing(exp(g, x), exp(g, y)) = power(pairing(g, g), (x, y)).",
        *frames("(exp(g, m), power(pairing(g, g), (m, m)))", "(exp(g, m), k)"),
        "attack",
    ),
    "an equation towards a power": (
        f"{TWO} fun pub/1. equation exp(g, x) = pub(x).",
        *frames("(exp(pub(m), n), exp(pub(n), m))", "(k, k)"),
        "holds",
    ),
    "two inverse functions": (
        "fun u/1. fun v/1. equation u(v(x)) = x; v(u(x)) = x.",
        *frames("u(m)", "m"),
        "holds",
    ),
    **{
        f"a destructor modulo {equation}": (
            f"{SHUFFLE} equation {equation}.",
            "let z = check(shuffle(lock(m, n), k), lock(m, n), k) in out(c, z)",
            "out(c, ok)",
            "holds",
        )
        for equation in SHUFFLES
    },
}


@pytest.mark.parametrize("por", ["auto", "none"])
@pytest.mark.parametrize("case", CASES)
def test_verdict(case, por):
    theory, left, right, expected = CASES[case]
    assert verdict(dps(left, right, declarations=theory), por=por) == expected


@pytest.mark.parametrize(
    ("theory", "cause"),
    [
        ("fun exp/2. equation exp(exp(z, x), y) = exp(exp(z, y), x).", "endless spellings"),
        ("fun cat/2. equation cat(x, cat(y, z)) = cat(cat(x, y), z).", "endless spellings"),
        (f"{TWO} reduc last(exp(exp(g, x), y)) -> y.", "not convergent"),
    ],
)
def test_refused(theory, cause):
    with pytest.raises(InputError, match=cause):
        verdict(dps("0", "0", declarations=theory))


ASSOCIATES, COMMUTES = "xor(xor(x, y), z) = xor(x, xor(y, z))", "xor(x, y) = xor(y, x)"
CANCELS = "xor(xor(x, y), y) = x"


@pytest.mark.parametrize(
    ("equations", "expected"),
    [
        (f"{ASSOCIATES}; {COMMUTES}; xor(x, zero) = x; xor(x, x) = zero", "attack"),
        (f"{ASSOCIATES}; x = xor(zero, x); xor(x, x) = zero", "attack"),
        (f"{ASSOCIATES}; {COMMUTES}; {CANCELS}", "attack"),
        (CANCELS, "holds"),
    ],
)
def test_xor_is_recognised_by_its_axioms_and_by_no_fewer(equations, expected):
    sides = frames("(xor(m, n), xor(n, k), xor(m, k))", "(xor(m, n), xor(n, k), xor(m, p))")
    assert verdict(dps(*sides, declarations=f"fun xor/2. const zero. equation {equations}.")) == expected


@pytest.mark.parametrize(
    "theory",
    [
        "fun xor/2 [xor]. const zero [xor]. equation zero = h(a).",
        f"fun xor/2. const zero [xor]. equation {ASSOCIATES}; {COMMUTES}; {CANCELS}; h(a) = zero.",
    ],
)
def test_the_marked_constant_stays_the_unit_of_xor(theory):
    assert verdict(dps(*frames("xor(m, m)", "h(a)"), declarations=theory)) == "holds"

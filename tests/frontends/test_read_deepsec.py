"""What each construct of a `.dps` file is read as, and what is refused."""

from __future__ import annotations

import pytest
from reading import read, refusal, rules, show

from logiceq.calculus import core

HEADER = "free c, d. free s [private]. const a, b. fun f/1. reduc g(f(x)) -> x.\n"


def model(text: str) -> core.Model:
    return read(HEADER + text, "m.dps")


def process(text: str, macros: str = "") -> core.Process:
    return model(f"{macros} query trace_equiv({text}, 0).").queries[0].left


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("new k; in(c, x); out(x, (k, a))", "new(k); in(c,x); out(x,(k,a))"),
        ("in(c, x); out(d, a) | out(d, b)", "par{in(c,x); out(d,a) | out(d,b)}"),
        ("out(c, a) + out(c, b) | out(d, a)", "par{choice{out(c,a) | out(c,b)} | out(d,a)}"),
        ("!^3 out(c, a) | out(d, a)", "par{bang(3); out(c,a) | out(d,a)}"),
        ("if a = b then if a = a then 0 else out(c, a)", "if(a,b){if(a,a){0 | out(c,a)} | 0}"),
        ("if a = b then 0 else out(c, a) | out(c, b)", "par{if(a,b){0 | out(c,a)} | out(c,b)}"),
        ("let x = g(a) in out(c, x) else out(d, a)", "let(x,g(a)){out(c,x) | out(d,a)}"),
        ("let =a = b in out(c, (a))", "if(b,a){out(c,a) | 0}"),
        ("let (a, =a) = b in 0", "let(a,proj_{1,2}(b)){if(proj_{2,2}(b),a){0 | 0} | 0}"),
        ("(* x *) out(c, /* y */ a) // z\n", "out(c,a)"),
    ],
)
def test_process(text: str, expected: str) -> None:
    assert show(process(text)) == expected


def test_a_pattern_shares_its_else_and_its_tests_do_not_see_its_variables() -> None:
    first = process("let (a, =a) = b in 0 else out(c, b)")
    assert isinstance(first, core.Let) and isinstance(first.then, core.If)
    assert first.otherwise is first.then.otherwise
    assert isinstance(first.then.right, core.App)


def test_macro_arguments_are_substituted_unevaluated_and_without_capture() -> None:
    assert show(process("P(g(a))", "let P(x) = out(c, a); out(c, x).")) == "out(c,a); out(c,g(a))"
    outer = process("new k; P(k)", "let P(x) = new k; out(c, x).")
    assert outer.then.then.message is outer.name


def test_equal_calls_share_a_graph() -> None:
    left, right = process("P(a) | P(a)", "let P(x) = out(c, x).").parts
    assert left is right


def test_symbols_and_rules() -> None:
    read_back = model("fun h/2 [private]. reduc t(h(x, y), a) = x; t(h(x, y), b) -> (y, y) [private].")
    described = {s.name: (s.arity, s.kind, s.public) for s in read_back.theory.symbols}
    assert described["s"] == (0, "function", False)
    assert described["t"] == (2, "destructor", False)
    assert described["proj_{2,2}"] == (1, "destructor", True)
    assert {"t(h(x,y),a) -> x", "t(h(x,y),b) -> (y,y)"} <= set(rules(read_back))
    assert read_back.queries == []


def test_equations_and_xor() -> None:
    read_back = model(
        "fun x2/2 [xor]. const o [xor]. fun u/1. fun e/2."
        "equation x2(x, x) = o. equation x = u(f(x)). equation e(e(a, x), y) = e(e(a, y), x)."
    )
    theory = read_back.theory
    assert (theory.xor.name, theory.xor.kind, theory.zero.name) == ("x2", "xor", "o")
    assert rules(read_back)[1:] == ["u(f(x)) -> x"]
    assert [(each.left.symbol.name, each.right.symbol.name) for each in theory.permutations] == [("e", "e")]
    assert model("fun x2/2 [xor].").theory.zero.name == "zero"


@pytest.mark.parametrize("kind", ["trace_equiv", "trace_incl", "session_equiv", "session_incl"])
def test_queries(kind: str) -> None:
    read_back = model(f"set semantics = eavesdrop. let P = new k; out(k, a).\nquery {kind}(P, 0).")
    (query,) = read_back.queries
    assert (query.relation, query.kind, query.title, query.place.line) == (kind, kind, f"{kind}(P, 0)", 3)
    assert read_back.semantics == "eavesdrop"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("query obs_equiv(0, 0).", "`obs_equiv`"),
        ("query trace_eqiv(0, 0).", "did you mean `trace_equiv`"),
        ("let P = out(c, a) :: 0.", "`::`"),
        ("let P = !^0 0.", "at least 1"),
        ("let P = 1.", "only number"),
        ("let P = out(c, f(a, a)).", "takes 1 argument (see line 1) but is given 2"),
        ("let P = new nonce; out(c, nonse).", "did you mean `nonce`"),
        ("let P = out(c, a); P.", "cannot be recursive"),
        ("let P(x, x) = 0.", "already declared"),
        ("let P = 0. let Q = out(c, P).", "is a process"),
        ("const a.", "already declared (see line 1)"),
        ("reduc h(g(x)) -> x.", "destructor `g`"),
        ("reduc h(x) -> y.", "`y` is not declared"),
        ("reduc h(c) -> a.", "free name"),
        ("reduc h(x) -> x; i(x) -> x.", "must define `h`"),
        ("fun p/3. equation p(x, x, y) = p(y, y, x).", "equation is not supported"),
        ("fun xor/2. equation xor(x, y) = xor(y, x); xor(xor(x, y), y) = x.", "for xor, mark the function"),
        ("fun p/2. fun q/1. equation p(q(x), y) = p(q(y), x); q(a) = a.", "`q` is part of a permutative"),
        ("fun p/2 [xor]. reduc h(p(x, y)) -> x.", "mentions the xor"),
        ("query session_equiv(0 + 0, 0).", "`+`"),
        ("query session_equiv(in(c, x); out(x, a), 0).", "name or a constant"),
        ("query session_incl(0, out(s, a) | out(c, f(s))).", "`s` is a private channel"),
        ("query session_incl(0, new k; out(c, k); in(k, x)).", "`k` is a private channel"),
    ],
)
def test_refused(text: str, cause: str) -> None:
    error = refusal(HEADER + text, "m.dps")
    assert cause in error.cause and error.place.line == 2


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("query trace_equiv(new k; out(c, k), new n; out(c, n)).", "the same process"),
        ("let P = in(c, x); let (a, y) = x in 0.", "write `=a`"),
        ("let P = let (x) = a in 0.", "tuple of one element"),
    ],
)
def test_warned(text: str, warning: str) -> None:
    (remark,) = model(text).warnings
    assert warning in remark.text


def test_sides_that_differ_in_a_binder_give_no_warning() -> None:
    assert not model("query trace_equiv(new k; new n; out(c, k), new k; new n; out(c, n)).").warnings


def test_a_variable_of_a_rule_may_have_the_name_of_its_destructor() -> None:
    assert rules(model("fun e/2. reduc key(e(x, key)) -> key."))[-1] == "key(e(x,key)) -> key"

"""The printed answers to AKISS's questions about terms and traces."""

import pytest

import logiceq

PREAMBLE = """#set xor; symbols enc/2, dec/2, h/1, a/0, b/0; channels c; privchannels p; var x, y;
rewrite dec(enc(x, y), y) -> x;
"""


def answer(text):
    (remark,) = logiceq.check(logiceq.parse(PREAMBLE + text, syntax="akiss")).skipped
    return remark.text.split("\n")


@pytest.mark.parametrize(
    "question, lines",
    [
        ("normalize? dec(enc(a + b + a, x), x);", ["the normal form of dec(enc(a + b + a, x), x) is b"]),
        (
            "variants? dec(x, y);",
            ["dec(x, y) has 2 variants:", "dec(x, y) under {}", "_1 under {x -> enc(_1, y)}"],
        ),
        ("unifiers? dec(x, b) a;", ["dec(x, b) and a have 1 unifier:", "{x -> enc(a, b)}"]),
        ("unifiers? h(x + a) h(a);", ["h(x + a) and h(a) have 1 unifier:", "{x -> zero}"]),
        ("unifiers? a b;", ["a and b have 0 unifiers"]),
        (
            "Q = out(c, a); P = Q || in(c, x).[x != a].Q; print P;",
            ["P = (out(c, a).0 || in(c, x).[x != a].out(c, a).0)"],
        ),
    ],
)
def test_terms_and_processes(question, lines):
    assert answer(question) == lines


@pytest.mark.parametrize(
    "process, traces",
    [
        ("out(p, a).in(p, x).out(c, b)", ["0"]),
        ("out(c, a) || out(c, b)", ["out(c, a).out(c, b).0", "out(c, b).out(c, a).0"]),
        ("out(c, a) ++ out(c, b)", ["out(c, a).0", "out(c, b).0"]),
        ("out(c, a) >> out(c, b)", ["out(c, a).out(c, b).0", "out(c, b).0"]),
        ("(out(p, a) || in(p, x)) :: out(c, h(x))", ["out(c, h(a)).0"]),
        ("(in(p, x) :: out(c, x)) || out(p, b)", ["out(c, b).0"]),
        ("in(c, x).if x = a then out(c, b) else 0", ["in(c, x).[x = a].out(c, b).0", "in(c, x).[x != a].0"]),
    ],
)
def test_traces(process, traces):
    assert sorted(answer(f"P = {process}; print_traces P;")[1:]) == sorted(traces)


def test_long_answers_are_cut_and_say_so():
    distinct = " || ".join(f"out(c, {'h(' * n}a{')' * n})" for n in range(20))
    heading, *traces = answer(f"P = {distinct}; print_traces P;")
    assert "more than 100 traces" in heading and len(traces) == 100
    heading, *traces = answer(f"P = {' || '.join(['out(c, a)'] * 20)}; print_traces P;")
    assert "perhaps more" in heading and len(traces) == 1
    doubling = "".join(f"P{n + 1} = P{n} ++ P{n};" for n in range(40))
    assert answer(f"P0 = out(c, a); {doubling} print P40;")[0].endswith("...")

"""Decided tests leave one branch, and many branches share what follows them, with no change of meaning."""

import pytest
from deciding import api, dps, pv, result, verdict

import logiceq
from logiceq.base.errors import Stopped
from logiceq.calculus.options import Options
from logiceq.decide.problem import Problem, Task
from logiceq.search.limits import Limits
from logiceq.symbolic.closures import OUTPUT, form
from logiceq.symbolic.junctions import MOST_VERSIONS

MANY = 20  # a million paths, if each outcome had its own
ENOUGH = MOST_VERSIONS.bit_length()  # conditional terms, for half of the paths to share their code

DECLARATIONS = f"""const {", ".join(f"a{i}" for i in range(MANY))}: bitstring.
fun first(bitstring, bitstring): bitstring
  reduc forall x: bitstring; first(x, x) = a
  otherwise forall x: bitstring, y: bitstring; first(h(x), y) = x
  otherwise forall x: bitstring, y: bitstring; first(x, y) = b.
letfun nested(y: bitstring, z: bitstring) = if y = z then a else if y = h(z) then b else ok.
"""
DIFFIE_HELLMAN = """const g: bitstring. fun exp(bitstring, bitstring): bitstring.
equation forall x: bitstring, y: bitstring; exp(exp(g, x), y) = exp(exp(g, y), x).
"""


def problem(model, limits=None):
    return Problem(Task(model, model.queries[0], Options(), limits or Limits(None, None)), 1)


def lets(term, count):
    """`@` stands for the number of each."""
    return "".join(f"let x{i} = ({term.replace('@', str(i))}) in " for i in range(count))


def inputs(count):
    return "".join(f"in(c, y{i}: bitstring); " for i in range(count))


def results(count):
    return f"({', '.join(f'x{i}' for i in range(count))})"


def biprocess(text, declarations=""):
    return pv(f"{declarations}{DECLARATIONS} process new k: bitstring; new n: bitstring; {text}")


@pytest.mark.parametrize(
    ("test", "channel"),
    [
        ("if n = n then", "d"),
        ("if h(x) = h(x) then", "d"),
        ("if n = m then", "e"),
        ("if h(x) = senc(x, x) then", "e"),
        ("if senc(x, a) = senc(n, b) then", "e"),
        ("if sdec(n, m) = sdec(n, m) then", "e"),
        ("let y = sdec(n, m) in", "e"),
        ("if sdec(senc(x, k), k) = x then", "d"),
    ],
)
def test_a_decided_test_leaves_one_branch(test, channel):
    lowered = problem(dps(f"in(c, x); {test} out(d, a) else out(e, a)", "0"))
    assert {term.head.label.removeprefix("c0.") for term in lowered.traits.channels} == {"c", channel}
    assert not lowered.traits.has_else


@pytest.mark.parametrize(
    "model",
    [
        lambda: dps("in(c, x); if sdec(x, b) = a then out(c, a)", "in(c, x)"),
        lambda: dps("in(c, x); if sdec(x, k) = sdec(x, k) then 0 else out(c, a)", "in(c, x)"),
        lambda: api("in(c, x).[h(sdec(x, b)) = h(a)].out(c, a).0", "in(c, x).0"),
        lambda: pv(
            f"{DIFFIE_HELLMAN} process in(c, x: bitstring); "
            "if exp(exp(g, x), a) = exp(exp(g, a), b) then out(c, choice[a, b])"
        ),
        lambda: pv("process in(c, x: nat); if x + 1 > 20 then out(c, choice[a, b])"),
    ],
    ids=["destructor", "failure", "equation", "permutation", "number"],
)
def test_a_test_that_an_input_can_turn_keeps_both_branches(model):
    assert verdict(model()) == "attack"


def test_a_sum_may_cancel():
    left, right = "in(c, x).[x + b = a].out(c, a).0", "in(c, x).0"
    text = "#set xor; symbols a/0, b/0; channels c; var x;"
    model = logiceq.parse(f"{text} P = {left}; Q = {right}; equivalentft? P and Q;", syntax="akiss")
    assert verdict(model) == "attack"


def test_conditional_terms_on_names_leave_no_test():
    text = lets("if n = a@ then a else b", MANY) + f"out(c, senc(choice[{results(MANY)}, a], k))"
    assert form(problem(biprocess(text)).left).head is OUTPUT


@pytest.mark.parametrize("equivalence", ["trace", "diff"])
@pytest.mark.parametrize(
    "term",
    [
        "if y0 = a@ then a else b",
        "if y0 = a@ then (new m: bitstring; m) else b",
        "let (=a@, z: bitstring) = y0 in z else b",
        "nested(y0, a@)",
        "first(y0, a@)",
    ],
)
def test_many_conditional_terms_on_one_input_are_proved(term, equivalence):
    text = inputs(1) + lets(term, MANY) + f"out(c, senc(choice[{results(MANY)}, a], k))"
    assert verdict(biprocess(text), equivalence=equivalence) == "holds"


def test_many_conditional_terms_on_as_many_inputs_keep_their_reductions():
    text = inputs(MANY) + lets("if y@ = senc(a@, k) then a else b", MANY)
    found = result(biprocess(f"{text} out(c, senc(choice[{results(MANY)}, a], k))"))
    assert (found.verdict, found.reduction) == ("holds", "compress, foresight, open domains")


@pytest.mark.parametrize("equivalence", ["trace", "diff"])
@pytest.mark.parametrize("way", [0, MOST_VERSIONS - 1, MOST_VERSIONS, 2**ENOUGH - 2, 2**ENOUGH - 1])
def test_each_branch_passes_its_own_values(way, equivalence):
    wanted = ", ".join("ab"[int(bit)] for bit in f"{way:0{ENOUGH}b}")
    text = inputs(ENOUGH) + lets("if y@ = a then a else b", ENOUGH) + "out(c, ok); "
    model = biprocess(f"{text} if {results(ENOUGH)} = ({wanted}) then out(c, choice[a, b])")
    assert verdict(model, equivalence=equivalence) == "attack"


def test_the_traits_have_what_only_the_later_branches_pass():
    text = inputs(ENOUGH + 1) + "new p: channel; "
    text += (
        f"let (to: channel) = if y{ENOUGH} = a then c else d in let q = if y{ENOUGH} = a then c else p in "
    )
    text += lets("if y@ = a then a else b", ENOUGH) + f"out(to, (q, {results(ENOUGH)}, choice[a, b]))"
    lowered = problem(biprocess(text))
    assert "p" in {lowered.names.get(atom) for atom in lowered.traits.sent}
    assert [channel.head.public for channel in lowered.traits.channels] == [True, True]


def test_equal_sides_get_the_same_shared_code():
    role = inputs(MANY) + lets("if y@ = a then a else b", MANY) + f"out(c, {results(MANY)})"
    lowered = problem(pv(f"equivalence ({role}) ({role})"))
    assert lowered.left is lowered.right


def test_coupled_sides_share_code_too():
    text = "in(c, choice[l: bitstring, r: bitstring]); " + lets("if l = senc(a@, k) then r else b", MANY)
    model = pv(
        f"set allowDiffPatterns = true. {DECLARATIONS} process new k: bitstring; {text} "
        f"out(c, senc(choice[{results(MANY)}, a], k))"
    )
    assert problem(model).traits.is_coupled


def test_a_limit_stops_lowering():
    with pytest.raises(Stopped):
        problem(dps("out(c, a)", "0"), Limits(1e-9, None))

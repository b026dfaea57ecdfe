"""Diff-equivalence: its verdicts, its stories, and how it relates to trace equivalence."""

import json
import random
from dataclasses import replace
from pathlib import Path

import pytest

from logiceq import api
from logiceq.base.errors import InputError
from logiceq.calculus import graphs
from logiceq.calculus.options import Options
from logiceq.calculus.results import Report
from logiceq.cli.app import run
from logiceq.decide.analysis import analyse
from logiceq.frontends.reader import parse_model
from logiceq.replay.check import Setting, replay
from logiceq.search.limits import Limits

SWAPPED = str(Path(__file__).parent / "cases" / "swapped_outputs.pv")

PRELUDE = """free c, d: channel. free s, t: channel [private]. const a, b: bitstring.
free k: bitstring [private]. table rows(bitstring). event seen(bitstring). fun h(bitstring): bitstring.
fun enc(bitstring, bitstring): bitstring. reduc forall x: bitstring, y: bitstring; dec(enc(x, y), y) = x.
fun flip(bitstring): bitstring reduc flip(a) = a otherwise forall x: bitstring; flip(x) = a.
reduc only_a(a) = a. let P(x: bitstring) = 0.
process new n: bitstring; new m: bitstring;
"""

# Each with the words that say where the sides part.
ATTACKS = {
    "out(c, choice[a, b]) | out(c, choice[b, a])": "a test of the attacker's tells their messages apart",
    "if choice[a, b] = a then out(c, a) else out(c, a)": (
        "at the outset, the `if` at line 7, column 1 takes its first branch on the left side, "
        "and takes its else branch on the right"
    ),
    "in(c, x: bitstring); if x = choice[a, n] then 0": "after step 1, the `if` at line 7, column 22 takes",
    "let x = only_a(choice[a, b]) in 0": "takes its first branch on the left side only",
    "let x = choice[a, only_a(b)] in 0 else out(c, a)": "takes its else branch on the right",
    "in(c, (=choice[n, a], y: bitstring))": "the pattern of the input at line 7, column 1 succeeds",
    "event seen(only_a(choice[a, b]))": "the `event` at line 7, column 1 succeeds on the left side only",
    "P(only_a(choice[b, a]))": "the call of P at line 7, column 1 succeeds on the right side only",
    "out(s, only_a(choice[a, b]))": "the output at line 7, column 1 can go ahead on the left side only",
    "in(choice[c, d], x: bitstring) | in(choice[d, c], x: bitstring)": "is on another channel",
    "out(s, a) | in(choice[s, t], x: bitstring)": "are on different channels (s and t)",
    "out(s, a) | out(s, b) | in(s, x: bitstring); out(c, choice[x, h(x)])": "from the output at line 7",
    "insert rows(choice[a, b]); insert rows(choice[b, a]); get rows(=a) in 0": "does not accept the row",
    "insert rows(a); get rows(=b) in 0 else out(c, choice[a, b])": "internal step, by the get at line 7",
    "out(c, enc(choice[a, b], n)); phase 1; out(c, n)": "2. phase 1",
    "!out(c, enc(choice[a, b], n)) | !(new r: bitstring; out(c, choice[m, r]))": "(copy 2)",
    "(in(c, x: bitstring); out(s, x)) | in(s, y: bitstring); if y = choice[a, b] then 0": "after step 2",
}

EQUIVALENT = [
    "out(c, choice[n, m]) | out(c, enc(choice[a, b], k))",
    "if choice[a, b] = a || choice[b, a] = a then out(c, a)",
    "let (=a, =a) = choice[(a, b), (b, a)] in out(c, a) else out(c, b)",
    "out(c, if choice[a, b] = a then n else m)",
    "out(c, flip(choice[a, b]))",
    "let x = choice[a, only_a(a)] in out(c, x)",
    "out(choice[s, t], choice[a, b]) | in(choice[s, t], x: bitstring); out(c, enc(x, k))",
    "insert rows(choice[a, b]); phase 1; get rows(=choice[a, b]) in out(c, a) else out(c, choice[a, b])",
    "!(in(c, x: bitstring); new r: bitstring; out(c, enc((choice[x, a], r), k)))",
    "(phase 1; out(c, enc(choice[a, b], n))) | in(s, x: bitstring); out(c, n)",
]


def biprocess(process):
    return parse_model(PRELUDE + process, "model.pv")


def decide(process, **options):
    """Without `api.check`'s garbage collection, which would take most of the time."""
    report = Report(biprocess(process))
    analyse(report, Options(**{"equivalence": "diff", **options}), Limits(None, None), lambda _: None)
    return report


def verdict(process, **options):
    return decide(process, **options).results[0].verdict


@pytest.fixture
def cli(capsys):
    """Gives the exit code and the output."""
    return lambda *arguments: (run(list(map(str, arguments))), capsys.readouterr().out)


@pytest.mark.parametrize("process", ATTACKS)
def test_an_attack_says_where_the_sides_part(process):
    text = " ".join(api.to_text(decide(process)).split())
    assert "This is an attack on diff-equivalence" in text
    assert ATTACKS[process] in text


@pytest.mark.parametrize("process", EQUIVALENT)
def test_sides_that_stay_in_lockstep_are_equivalent(process):
    assert verdict(process) == verdict(process, por="none") == "holds"


@pytest.mark.parametrize("process", [*ATTACKS, *EQUIVALENT])
def test_both_sides_have_the_same_shape(process):
    def shape(nodes):
        number = {node: n for n, node in enumerate(nodes)}
        return [(type(node), [number[child] for child in graphs.children(node)]) for node in nodes]

    (query,) = biprocess(process).queries
    assert shape(list(graphs.walk(query.left))) == shape(list(graphs.walk(query.right)))
    assert shape(query.marked[0]) == shape(query.marked[1])


@pytest.mark.parametrize("process", [*list(ATTACKS)[::3], *EQUIVALENT[:1], *EQUIVALENT[6:8]])
def test_the_engines_agree(process):
    compiled, reference = (decide(process, engine=kind).results[0] for kind in ("compiled", "pydatalog"))
    assert (compiled.verdict, compiled.stats.states) == (reference.verdict, reference.stats.states)


def random_biprocess(seed):
    dice = random.Random(seed)
    pick, budget = dice.choice, [0]
    private, tables, phases = (dice.random() < 0.35 for _ in range(3))

    def term(known, depth=2):
        if depth == 0 or dice.random() < 0.5:
            return pick([*known, *known[-1:], "a", "b", "n", "m"])
        shape = pick(
            ["h({})", "enc({}, k)", "enc({}, {})", "({}, {})", "dec({}, k)", *["choice[{}, {}]"] * 2]
        )
        return shape.format(term(known, depth - 1), term(known, depth - 1))

    def channel():
        return pick(["c", "c", "d", *["s", "s", "choice[s, t]"] * private])

    def otherwise(known):
        return f" else ({role(known)})" if dice.random() < 0.4 else ""

    def role(known):
        budget[0] -= 1
        if budget[0] < 0 or dice.random() < 0.08:
            return "0"
        x = f"x{len(known)}"
        bound, subject = [*known, x], pick(known or ["a"])
        match pick(
            [*["in", "out"] * 4, "if", "let", "par", "new", *["insert", "get"] * tables, *["phase"] * phases]
        ):
            case "in":
                return f"in({channel()}, {x}: bitstring); ({role(bound)})"
            case "out":
                return f"out({channel()}, {term(known)}); ({role(known)})"
            case "if":
                return f"if {subject} = {term(known)} then ({role(known)}){otherwise(known)}"
            case "let":
                return f"let {x} = dec({subject}, {pick('kna')}) in ({role(bound)}){otherwise(known)}"
            case "par":
                return f"({role(known)}) | ({role(known)})"
            case "new":
                return f"new {x}: bitstring; ({role(bound)})"
            case "insert":
                return f"insert rows({term(known)}); ({role(known)})"
            case "get":
                condition = f"{x} {pick(['=', '<>'])} {term(known, 1)}"
                return f"get rows({x}) suchthat {condition} in ({role(bound)}){otherwise(known)}"
        return f"phase 1; ({role(known).replace('phase 1; ', '')})"

    roles = []
    for share in dice.choice([(3, 4), (2, 3, 3), (5, 2), (4, 4)]):
        budget[0] = share
        roles.append(f"({role([])})")
    return " | ".join([f"(out(c, enc(choice[{term([], 1)}, {term([], 1)}], k)))", *roles])


def test_on_random_biprocesses_it_implies_trace_equivalence_and_reductions_agree():
    verdicts = []
    for seed in range(60):
        process = random_biprocess(seed)
        verdicts.append(verdict(process))
        assert verdict(process, por="none") == verdict(process, merge=False) == verdicts[-1], process
        if verdicts[-1] == "holds":
            assert verdict(process, equivalence="trace") == "holds", process
    assert min(verdicts.count("holds"), verdicts.count("attack")) >= 10


@pytest.mark.parametrize(
    ("process", "options", "cause"),
    [
        (EQUIVALENT[0], {"lts": "ghost"}, "--lts ghost is for trace equivalence"),
        (EQUIVALENT[0], {"por": "sleep"}, "--por sleep does not apply: it is for trace equivalence"),
        (EQUIVALENT[0], {"por": "compress", "semantics": "passive"}, "--por compress does not apply"),
    ],
)
def test_options_that_do_not_apply_are_refused(process, options, cause):
    with pytest.raises(InputError, match=cause):
        decide(process, **options)


@pytest.mark.parametrize("text", ["query trace_equiv(0, 0).", "free c: channel. equivalence (0) (out(c, c))"])
def test_a_query_on_two_processes_is_refused_by_name(text):
    with pytest.raises(InputError, match=r"needs a ProVerif biprocess, and this query \(trace_equiv\)"):
        api.check(parse_model(text), Options(equivalence="diff"))


@pytest.mark.parametrize(
    ("processes", "reason"),
    [
        ((), "does not give the address"),
        (("1.7",), "there is no process 1.7"),
        (("1.2",), "stay in lockstep"),
    ],
)
def test_a_witness_that_names_the_wrong_process_is_refuted(processes, reason):
    report = decide("out(c, choice[a, b]) | out(c, a)")
    result = report.results[0]
    first = next(step for step in result.witness.trace if step.processes == ("1.1",))
    witness = replace(result.witness, trace=(replace(first, processes=processes),))
    again = replay(Setting(report.model, result.query, "private", None, True), witness)
    assert again.outcome == "refuted"
    assert reason in again.reason


def test_a_saved_witness_replays_until_the_model_is_mended(tmp_path, cli):
    saved, mended, page = tmp_path / "result.json", tmp_path / "mended.pv", tmp_path / "report.html"
    saved.write_text(cli("query", "bad-state", SWAPPED, "--equivalence=diff", "--json", "--report", page)[1])
    assert json.loads(saved.read_text())["results"][0]["relation"] == "diff_equiv"
    assert "This is an attack on diff-equivalence" in page.read_text()
    assert cli("replay", saved, SWAPPED)[0] == 1
    mended.write_text("free c: channel. free a, b: bitstring. process out(c, choice[a, a]) | out(c, b)")
    assert cli("replay", saved, mended)[0] == 0


def test_compare_and_graph_show_the_difference(cli):
    compared = cli("compare", SWAPPED, "--json", "--variant", "", "--variant", "--equivalence diff")
    assert [variant["verdict"] for variant in json.loads(compared[1])["variants"]] == ["holds", "attack"]
    graph = cli("graph", SWAPPED, "--equivalence", "diff")[1]
    assert "class=bad" in graph
    assert "out(<process 1.2, c>)" in graph

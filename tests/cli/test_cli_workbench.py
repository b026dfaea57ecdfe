"""Goals, explanations, graphs, comparisons, replays and rule checks, as a user runs them."""

import csv
import json
import re
from pathlib import Path

import pytest

ATTACK = "examples/passport.pv"
UNSOUND, SOUND, LOSSY = (
    f"examples/rules/{n}.dl" for n in ("outputs_first", "lone_outputs", "lossy_channels")
)
TWO_ROLES = """free c, d, a, b. fun h/1.
let P(m) = new k; ((out(c, h(k)); in(c, x); out(c, a)) | (in(d, y); new n; out(d, h((n, m))))).
query trace_equiv(P(a), P(b))."""
SHARED_CHANNEL = """free c, d, a, b. fun h/1.
let R(e, m) = new n; in(e, x); out(c, h((n, m))).
query trace_equiv(R(c, a) | R(d, a), R(c, b) | R(d, b))."""
BLOCKED = "free c. query trace_equiv(0, new p; out(p, c); out(c, c))."


@pytest.fixture(autouse=True)
def models(folder):
    for name, text in {"two": TWO_ROLES, "shared": SHARED_CHANNEL, "blocked": BLOCKED}.items():
        (folder / f"{name}.dps").write_text(text)


def variants(*options):
    return [word for text in options for word in ("--variant", text)]


@pytest.mark.parametrize("engine", ["compiled", "pydatalog"])
def test_a_goal_is_answered_in_the_names_of_the_model(logiceq, engine):
    goal = "state(0, S) & configuration(S, K) & side(K, 'left') & running(K, P) & output(P, _, M, _)"
    code, out, _ = logiceq("query", goal, "two.dps", "--json", "--engine", engine)
    (answer,) = json.loads(out)["answers"]
    assert (code, answer["S"], answer["M"]) == (0, "s0", "h(k)")
    assert answer["P"] == "out(c, h(k)); in(c, x2); out(c, a)"


def test_a_bad_state_comes_with_its_trace(logiceq):
    states = json.loads(logiceq("query", "bad_state(S)", ATTACK, "--json").out)["states"]
    assert list(states.values()) == [["out(c, w1)", "out(c, w2)", "in(c, w1)", "out(c, w3)"]] * 2
    assert logiceq("query", "bad_state(_)", "two.dps")[:2] == (1, "no\n")


@pytest.mark.parametrize("options", [[], ["--no-merge"], ["--por=sleep"], ["--por=compress"]])
def test_the_final_states_have_all_the_outputs(logiceq, options):
    states = json.loads(logiceq("query", "final_state(S)", "two.dps", "--json", *options).out)["states"]
    assert states and all(sum(step.startswith("out") for step in trace) >= 2 for trace in states.values())


def test_goals_see_as_many_states_as_the_search(logiceq):
    result = json.loads(logiceq("query", "bad-state", "shared.dps", "--json", "--por=none", "--no-merge").out)
    answers = json.loads(logiceq("query", "reachable(S)", "shared.dps", "--json", "--no-merge").out)[
        "answers"
    ]
    assert len(answers) == result["results"][0]["stats"]["states"]


def test_the_independent_pairs_of_the_initial_state(logiceq):
    goal = "initial_state(S) & independent(S, A, B)"
    answers = json.loads(logiceq("query", goal, "two.dps", "--por=sleep", "--json").out)["answers"]
    assert {(a["A"], a["B"]) for a in answers} == {("in(d, _)", "out(c)"), ("out(c)", "in(d, _)")}
    assert "add --por sleep" in logiceq("query", goal, "two.dps").err


@pytest.mark.parametrize(
    "goal, model, rule",
    [
        ("initial_state(S) & enabled(S, A) & ~persistent(S, A)", "two.dps", "persistent"),
        ("reachable(S) & put_to_sleep(S, A)", "shared.dps", "sleep"),
    ],
)
def test_explain_shows_why_an_action_was_left_out(logiceq, goal, model, rule):
    code, out, _ = logiceq("explain", goal, model, "--por=sleep", "--depth=5")
    cited = re.findall(rf"holds: (\w+)\(.*\[(rules/reductions/{rule}\.dl):(\d+)\]", out)
    assert code == 0 and cited
    for predicate, file, line in cited:
        assert (
            (Path(__file__).parents[2] / file).read_text().splitlines()[int(line) - 1].startswith(predicate)
        )


def test_a_limit_or_a_mistake_ends_a_goal_with_a_message(logiceq):
    assert logiceq("query", "reachable(S)", "two.dps", "--timeout=1e-9")[::2] == (
        3,
        "two.dps: undecided: the time limit of 1e-09 s was reached\n",
    )
    code, _, err = logiceq("explain", "reachable(S) & enabled(S)", "two.dps")
    assert code == 2 and err.startswith("<goal>:1:16: error: enabled takes 2 arguments")


@pytest.mark.parametrize(
    "arguments, mark",
    [
        ([ATTACK], "bad, replayed"),
        (["blocked.dps", "--rules", LOSSY], "bad, not replayed"),
        (["two.dps"], "class=merged"),
        (["two.dps", "--rules", SOUND], "class=pruned"),
        (["examples/semantics.dps", "--lts=ghost"], "1 ghost"),
        (["two.dps", "--max-states=2"], "class=cut"),
    ],
)
def test_the_graph_marks_its_parts(logiceq, arguments, mark):
    code, out, _ = logiceq("graph", *arguments)
    assert code == 0 and mark in out and mark not in logiceq("graph", "blocked.dps").out
    assert set(re.findall(r"-> (\w+)", out)) <= set(re.findall(r"(?m)^  (\w+) \[", out))


def test_the_graph_keeps_text_as_text(logiceq):
    Path('a"];\\N&lt;.dps').write_text(BLOCKED)
    assert logiceq("graph", 'a"];\\N&lt;.dps', "-o", "lts.dot")[:2] == (0, "")
    assert r'label="a\"];\\N&amp;lt;.dps: ' in Path("lts.dot").read_text()


def test_compare_prints_the_same_figures_three_ways(logiceq):
    line = ["compare", "two.dps", "--por=none", *variants("", f"--rules {SOUND}")]
    rows = list(csv.DictReader(logiceq(*line, "--csv").out.splitlines()))
    compared = json.loads(logiceq(*line, "--json").out)
    code, out, _ = logiceq(*line)
    counts = [variant["result"]["stats"]["transitions"] for variant in compared["variants"]]
    assert code == 0 and not compared["differ"] and counts[0] > counts[1]
    assert [int(row["transitions"]) for row in rows] == counts
    assert [int(n) for n in re.findall(r"holds +\d+ +(\d+)", out)] == counts


def test_compare_shows_a_trace_that_only_a_variant_has(logiceq):
    line = ["compare", "blocked.dps", *variants("", f"--rules {LOSSY}")]
    code, out, _ = logiceq(*line)
    assert code == 1 and "1. out(c, w1)" in out and "Not replayed" in out
    variant = json.loads(logiceq(*line, "--json").out)["variants"][1]
    assert (variant["verdict"], variant["trace"]) == ("bad-state", ["out(c, w1)"])
    assert logiceq("query", "bad-state", "blocked.dps", "--rules", LOSSY).code == 3


def test_a_search_separates_two_semantics(logiceq):
    line = variants("--semantics private", "--semantics eavesdrop")
    code, out, _ = logiceq("compare", "--search", "--json", "--save", "found.txt", *line)
    assert code == 1 and json.loads(out)["model"] == Path("found.txt").read_text()
    assert logiceq("compare", "found.txt", *line).code == 1
    code, out, _ = logiceq("compare", "--search", "--random=8", *variants("--por none", "--por compress"))
    assert code == 0 and "no proof" in out


def test_a_check_shrinks_a_counterexample_and_overwrites_nothing(logiceq):
    Path("counterexample.dps").write_text("mine")
    code, out, _ = logiceq("rules", "check", UNSOUND)
    assert code == 1 and "miss an attack" in out and Path("counterexample.dps").read_text() == "mine"
    assert len(re.findall(r"\b(?:in|out)\(", Path("counterexample-2.dps").read_text())) <= 4
    assert logiceq("query", "bad-state", "counterexample-2.dps").code == 1
    assert logiceq("query", "bad-state", "counterexample-2.dps", "--rules", UNSOUND).code == 0


@pytest.mark.parametrize("source", [[], ["blocked.dps", "--random=0"]])
def test_a_check_counts_a_spurious_bad_state(logiceq, source):
    code, out, _ = logiceq("rules", "check", LOSSY, *source)
    assert code == 1 and "reach a bad state where the standard rules reach none" in out


def test_a_sound_reduction_passes_and_saves_and_is_tried_on_the_installed_examples(logiceq):
    code, out, _ = logiceq("rules", "check", SOUND, "--random=40", "--semantics=classic")
    before, after = (int(n.replace(",", "")) for n in re.findall(r"([\d,]+) -> ([\d,]+)", out)[1])
    assert code == 0 and after < before and "no proof" in out and re.search(r"(?m)^  examples +[1-9]", out)


def test_exported_rules_can_be_edited_run_and_checked(logiceq):
    assert logiceq("rules", "export", "mine").code == 0
    assert logiceq("query", "bad-state", ATTACK, "--rules-dir=mine").code == 1
    with open("mine/lts/classes.dl", "a") as file:
        file.write("\nredundant(S) <= enabled(S, _)\n")
    assert logiceq("query", "bad-state", ATTACK, "--rules-dir=mine").code == 0
    assert logiceq("rules", "check", "mine", ATTACK, "--random=0").code == 1
    assert "not an empty folder" in logiceq("rules", "export", "mine").err


def test_every_listed_predicate_has_a_meaning_and_every_extension_point_a_mode(logiceq):
    extensions, builtins, for_goals = logiceq("rules", "list").out.split("\n\n")
    assert re.search(r"skipped\(\+\w*, \+\w*\)", extensions) and "value(+K, +Recipe, -Message)" in builtins
    assert re.findall(r"(?m)^  \w+(?!\w|\([+-]).*", extensions) == []
    assert re.findall(r"(?m)^  \w.*\n(?!   )", extensions + "\n" + builtins + "\n" + for_goals) == []
    assert "<= enabled(S, Action) & ~skipped(S, Action)" in logiceq("rules", "show", "explored").out


def test_a_saved_witness_is_replayed_on_the_model_and_on_its_mends(logiceq):
    Path("saved.json").write_text(logiceq("query", "bad-state", "--json", ATTACK).out)
    Path("mended.pv").write_text(Path(ATTACK).read_text().replace("out(c, mac_error)", "out(c, nonce_error)"))
    for model, code, reason in [
        (ATTACK, 1, "no run of the right side"),
        ("mended.pv", 0, "the right side also performs"),
        ("examples/passport_fixed.pv", 0, "does not declare nonce_error"),
    ]:
        ran = logiceq("replay", "saved.json", model, "--json")
        assert ran.code == code and reason in json.loads(ran.out)["replays"][0]["reason"]


def test_a_replay_picks_its_model_and_keeps_the_saved_semantics(logiceq):
    model = "examples/semantics.dps"
    Path("saved.json").write_text(
        logiceq("query", "bad-state", "--json", "--semantics=classic", ATTACK, model).out
    )
    assert logiceq("replay", "saved.json", model).code == 1
    assert logiceq("replay", "saved.json", model, "--semantics=private").code == 0
    assert "several models" in logiceq("replay", "saved.json", "two.dps").err


@pytest.mark.parametrize(
    "text, cause",
    [
        ("", "not the output"),
        ('\n{"schema": 1,]', "saved.json:2:14: error: this is not JSON"),
        ("[" * 200_000, "nested too deeply"),
        ('{"schema": 1, "results": []}', "no witness"),
        ('{"schema": 1, "results": [{"query": 2, "witness": 1}]}', "is for query 2"),
        ('{"schema": 1, "results": [{"query": 1, "witness": 1}]}', "must be a JSON object"),
        ('{"schema": 1, "results": [{"query": 1, "witness": 1, "semantics": []}]}', "must be one of"),
    ],
    ids=range(7),
)
def test_a_damaged_result_is_refused(logiceq, text, cause):
    Path("saved.json").write_text(text)
    code, _, err = logiceq("replay", "saved.json", ATTACK)
    assert code == 2 and cause in err

"""The rules that a release exported still run under `--rules-dir`, untouched or edited."""

import shutil

import pytest
from deciding import ROOT
from releases import MODELS, RELEASE, answers, decide
from stated import stated

from logiceq.builtins.released import ADDED_LATER

MEETING = ROOT / "tests/models/cases/sound/session_meeting.dps"
HARMLESS = "+ mine('edited')"

#: For each file, a model and options that load it. Beside an edit, `auto` loads no reduction.
LOADED_BY = {
    "forms/phases": ["phases.pv"],
    "forms/replication": ["replication.pv"],
    "forms/sequence": ["sequence.api"],
    "forms/tables": ["phases.pv"],
    "lts/classes": ["trace.dps --por=best"],
    "lts/ghost": ["trace.dps --lts=ghost", "coarse.api --lts=ghost"],
    "lts/ghost_coarse": ["coarse.api --lts=ghost"],
    "lts/unsolved": ["trace.dps --por=sleep"],
    "reductions/compression": [
        "trace.dps --por=compress",
        "trace.dps --por=reduce",
        "trace.dps --por=best",
        "sessions.dps --por=best",
        "exchange.dps --por=best",
        "lockstep.pv --por=best",
    ],
    "reductions/dependency": ["trace.dps --por=reduce"],
    "reductions/determinacy": ["trace.dps --por=compress"],
    "reductions/determinacy_talking": ["classic.dps --por=best"],
    "reductions/foresight": ["trace.dps --por=best"],
    "reductions/improper_blocks": ["sessions.dps --por=best", "exchange.dps --por=best"],
    "reductions/independence_symbolic": ["trace.dps --por=sleep"],
    "reductions/independence_talking": ["eavesdrop.dps --por=sleep"],
    "reductions/output_order": ["sessions.dps --por=best"],
    "reductions/persistent": ["trace.dps --por=persistent"],
    "reductions/skeleton_check": ["trace.dps --por=compress"],
    "reductions/sleep": ["trace.dps --por=sleep"],
    "reductions/stubborn": ["trace.dps --por=sleep"],
    "relations/coarse": ["coarse.api"],
    "relations/diff": ["diff.pv", "lockstep.pv --por=best"],
    "relations/equivalence": ["xor.api"],
    "relations/everlasting": ["everlasting.api"],
    "relations/inclusion": ["inclusion.api"],
    "relations/sessions": ["sessions.dps", "exchange.dps", "exchange.dps --por=best"],
    "semantics/classic": ["classic.dps"],
    "semantics/configurations": [
        "sessions.dps",
        "exchange.dps",
        "exchange.dps --por=best",
        "diff.pv",
        "eavesdrop.dps",
        "everlasting.api",
    ],
    "semantics/eavesdrop": ["eavesdrop.dps"],
    "semantics/private": ["trace.dps"],
    "semantics/processes": ["trace.dps"],
}
RUNS = sorted({run for runs in LOADED_BY.values() for run in runs})

#: Only a goal loads the first, and no command loads the second.
NOT_FOR_QUERIES = ["lts/reachability", "reductions/independence"]


@pytest.fixture
def tree(tmp_path):
    return shutil.copytree(RELEASE / "rules", tmp_path / "mine")


def append(tree, file, clause):
    with open(tree / f"{file}.dl", "a") as opened:
        opened.write(f"\n{clause}\n")


def read(run):
    name, *options = run.split()
    return MODELS / name, options


def test_each_file_is_accounted_for(tree):
    files = [path.relative_to(tree).with_suffix("").as_posix() for path in tree.rglob("*.dl")]
    assert sorted(files) == sorted([*LOADED_BY, *NOT_FOR_QUERIES])


@pytest.mark.parametrize("run", RUNS)
def test_an_untouched_tree_gives_the_verdicts_and_reductions_of_the_shipped_rules(logiceq, run):
    model, options = read(run)
    mine = [*options, "--rules-dir", RELEASE / "rules"]
    assert answers(logiceq, model, *mine) == stated(model).verdicts
    shipped = answers(logiceq, model, *options, field="reduction")
    assert answers(logiceq, model, *mine, field="reduction") == shipped


def test_an_untouched_tree_gets_the_mended_rules(logiceq, tree):
    assert answers(logiceq, MEETING, "--rules-dir", tree) == ["attack"]


@pytest.mark.parametrize(("file", "run"), [(file, run) for file in LOADED_BY for run in LOADED_BY[file]])
def test_a_tree_with_one_file_edited_gives_the_right_verdicts(logiceq, tree, file, run):
    model, options = read(run)
    append(tree, file, HARMLESS)
    assert answers(logiceq, model, *options, "--rules-dir", tree) == stated(model).verdicts
    # The verdicts say something about the file only if the run reads it.
    append(tree, file, "broken(")
    ran = decide(logiceq, model, *options, "--rules-dir", tree)
    assert (ran.code, f"{file}.dl" in ran.out + ran.err) == (2, True)


@pytest.mark.parametrize(
    "run",
    ["trace.dps --por=best", "trace.dps --por=sleep", "trace.dps --lts=ghost", "sessions.dps --por=best"],
)
def test_a_tree_with_every_file_edited_gives_the_right_verdicts(logiceq, tree, run):
    model, options = read(run)
    for file in [*LOADED_BY, *NOT_FOR_QUERIES]:
        append(tree, file, HARMLESS)
    assert answers(logiceq, model, *options, "--rules-dir", tree) == stated(model).verdicts


def test_a_goal_reads_an_edited_file(logiceq, tree):
    append(tree, "lts/reachability", HARMLESS)
    goal = ["query", "mine('edited') & bad_state(S)", MODELS / "trace.dps", "--rules-dir", tree]
    assert [logiceq(*goal, "--query", query).code for query in (1, 2)] == [1, 0]


@pytest.mark.parametrize("file", ["semantics/configurations", "lts/classes", "reductions/compression"])
def test_a_real_edit_takes_effect(logiceq, tree, file):
    """A search that explores no state finds no attack."""
    append(tree, file, "redundant(S) <= configuration(S, _)")
    assert answers(logiceq, MODELS / "trace.dps", "--por=compress", "--rules-dir", tree) == ["holds", "holds"]


@pytest.mark.parametrize(
    "files",
    [
        ["semantics/configurations"],
        ["relations/sessions"],
        ["semantics/configurations", "relations/sessions"],
    ],
)
def test_edited_files_get_the_mend_of_sessions(logiceq, tree, files):
    for file in files:
        append(tree, file, "# was: union(Ps, Qs, Both) & starts(K1, Both, Started)")
        append(tree, file, "resume(K) <= hurried(K)\npresume(K) <= resume(K)")
    assert answers(logiceq, MEETING, "--rules-dir", tree) == ["attack"]


def test_the_mend_of_sessions_keeps_what_the_user_asks_of_an_exchange(logiceq, tree):
    file, start = tree / "semantics/configurations.dl", "starts(K1, Both, Started)"
    file.write_text(file.read_text().replace(start, f"{start} & ~no_processes(Both)"))
    assert answers(logiceq, MEETING, "--rules-dir", tree) == ["attack"]


def test_an_edited_file_gets_the_mend_of_overheard_outputs(logiceq, tree):
    model, options = MEETING.with_name("everlasting_overheard.api"), ["--semantics=eavesdrop"]
    append(tree, "relations/everlasting", "heard(A) <= eavesdrop_action(A, _)")
    shipped = answers(logiceq, model, *options)
    assert answers(logiceq, model, *options, "--rules-dir", tree) == shipped != ["holds"]


def test_files_are_loaded_in_the_order_of_the_release(logiceq, tree):
    """`replaces` is an error unless an earlier file has the predicate."""
    append(tree, "reductions/output_order", "+ replaces('tells')\ntells(S, _A, _S2) <= configuration(S, _)")
    model = MODELS / "sessions.dps"
    assert answers(logiceq, model, "--por=compress", "--rules-dir", tree) == stated(model).verdicts


def test_files_that_a_run_never_needed_may_be_missing(logiceq, tree):
    shutil.rmtree(tree / "reductions")
    assert answers(logiceq, MODELS / "trace.dps", "--por=none", "--rules-dir", tree) == ["holds", "attack"]


@pytest.mark.parametrize("file", ["reductions/determinacy", "lts/classes"])
def test_a_helper_in_an_edited_file_may_have_the_name_of_a_later_built_in(logiceq, tree, file):
    append(tree, file, "channel(X, Y) <= (X == Y)")
    assert answers(logiceq, MODELS / "trace.dps", "--rules-dir", tree) == ["holds", "attack"]


def test_an_exchange_of_the_users_own_keeps_the_sessions_that_it_was_written_for(logiceq, tree):
    file = tree / "semantics/configurations.dl"
    file.write_text(file.read_text().replace("union(Ps, Qs, Both)", "union(Qs, Ps, Both)"))
    assert answers(logiceq, MODELS / "exchange.dps", "--rules-dir", tree) == ["attack"]


def test_a_tree_of_the_second_release_gets_the_files_that_came_or_changed_since(logiceq, tmp_path):
    later = shutil.copytree(ROOT / "rules", tmp_path / "second")
    for file in ADDED_LATER:
        (later / f"{file}.dl").unlink()
    shutil.copy(RELEASE.parent / "b517cb9/open_domains.dl", later / "reductions")
    for name in ("restriction_once.pv", "passive_attacker.pv", "wrapper_rule.pv"):
        model = ROOT / "tests/models/cases/language" / name
        for field in ("verdict", "reduction"):
            assert answers(logiceq, model, "--rules-dir", later, field=field) == answers(
                logiceq, model, field=field
            )

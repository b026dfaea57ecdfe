"""The cases and the examples have their verdicts, on both engines and both LTSs."""

import pytest
from deciding import ROOT, results, verdict
from stated import stated

import logiceq

FILES = [*sorted((ROOT / "tests/models/cases").glob("*.*")), *sorted((ROOT / "examples").glob("*.*"))]

#: The ghost LTS is not reduced, and on these it takes pyDatalog up to a minute.
LARGE = {"feldhofer.dps", "needham_schroeder.dps", "wide_mouthed_frog.dps"}


def summary(path, **options):
    return [(result.verdict, result.stats.states) for result in results(logiceq.load(path), **options)]


def test_each_case_states_its_verdicts_in_its_first_line():
    cases = list((ROOT / "tests/models/cases").rglob("*.*"))
    assert cases
    assert [path.name for path in cases if "expect: " not in path.read_text().splitlines()[0]] == []


@pytest.mark.parametrize("lts", ["classes", "ghost"])
@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_file_has_its_verdicts_and_the_same_states_on_both_engines(path, lts):
    compiled = summary(path, lts=lts)
    assert [verdict for verdict, _ in compiled] == stated(path).verdicts
    if lts == "classes" or path.name not in LARGE:
        assert summary(path, lts=lts, engine="pydatalog") == compiled


@pytest.mark.parametrize("por", ["auto", "none"])
@pytest.mark.parametrize(
    "path", sorted((ROOT / "tests/models/cases/language").iterdir()), ids=lambda path: path.name
)
def test_a_construct_of_research_models_has_its_verdict_on_both_engines(path, por):
    compiled = summary(path, por=por)
    assert [verdict for verdict, _ in compiled] == stated(path).verdicts
    assert summary(path, por=por, engine="pydatalog") == compiled


@pytest.mark.parametrize(
    ("semantics", "verdicts"), [("classic", ["attack", "holds"]), ("eavesdrop", ["attack", "attack"])]
)
@pytest.mark.parametrize("lts", ["classes", "ghost"])
def test_the_other_semantics_give_other_verdicts(semantics, verdicts, lts):
    path = ROOT / "examples/semantics.dps"
    compiled = summary(path, semantics=semantics, lts=lts)
    assert [verdict for verdict, _ in compiled] == verdicts
    assert summary(path, semantics=semantics, lts=lts, engine="pydatalog") == compiled


def test_an_else_that_binds_to_the_inner_let_leaves_the_fixed_passport_silent_on_a_replay():
    text = (ROOT / "tests/models/cases/passport_fixed.pv").read_text()
    bare = text.replace("(new kp", "new kp").replace("mac(reply, km))))", "mac(reply, km)))")
    assert verdict(logiceq.parse(bare, syntax="proverif")) == "attack"

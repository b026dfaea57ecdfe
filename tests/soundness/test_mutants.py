"""Each unsound mutation turns a verdict of its case into a false proof, so the cases are real guards."""

import pytest

from .cases import expected
from .misreadings import MISREADINGS
from .mutants import Copy
from .mutations import MUTATIONS
from .theory_mutations import WEAKENINGS


@pytest.fixture(scope="module")
def copy(tmp_path_factory):
    return Copy(tmp_path_factory.mktemp("mutant"))


def test_the_copy_is_right_while_nothing_is_mutated(copy):
    cases = [mutation.case for mutation in (MUTATIONS | MISREADINGS).values()]
    assert copy.run((), "cases.py", *cases).stdout.splitlines() == list(map(expected, cases))


@pytest.mark.parametrize("name", MUTATIONS)
def test_a_mutant_gives_a_false_proof(name, copy):
    case, edits = MUTATIONS[name]
    ran = copy.run(edits, "cases.py", case)
    verdicts = zip(ran.stdout.strip().split(", "), expected(case).split(", "), strict=False)
    assert any(found == "holds" != right for found, right in verdicts), ran.stdout + ran.stderr


@pytest.mark.parametrize("name", WEAKENINGS)
def test_a_weakening_fits_the_source(name, copy):
    assert all(copy.has_once(file, old) for file, old, _ in WEAKENINGS[name].edits)


@pytest.mark.parametrize("name", MISREADINGS)
def test_a_misreading_changes_the_outcome(name, copy):
    case, edits = MISREADINGS[name]
    ran = copy.run(edits, "cases.py", case)
    assert ran.stdout.strip() not in ("", expected(case)), ran.stderr

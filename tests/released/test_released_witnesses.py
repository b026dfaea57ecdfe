"""The attacks that a release saved with `--json` are still confirmed."""

import json

import pytest
from releases import MODELS, RELEASE


@pytest.mark.parametrize("path", sorted((RELEASE / "witnesses").glob("*.json")), ids=lambda path: path.stem)
def test_a_saved_witness_is_confirmed(logiceq, path):
    saved = json.loads(path.read_text())
    (attacked,) = [result["query"] for result in saved["results"] if result["verdict"] == "attack"]
    ran = logiceq("replay", path, MODELS / saved["file"], "--json")
    outcomes = [(replay["query"], replay["outcome"]) for replay in json.loads(ran.out)["replays"]]
    assert (ran.code, outcomes) == (1, [(attacked, "confirmed")])


def test_a_witness_finds_its_query_behind_one_that_was_skipped(logiceq):
    folder = RELEASE / "renumbered"
    ran = logiceq("replay", folder / "secrets.json", folder / "secrets.pv", "--secrecy", "--json")
    assert [(replay["query"], replay["outcome"]) for replay in json.loads(ran.out)["replays"]] == [
        (2, "confirmed")
    ]

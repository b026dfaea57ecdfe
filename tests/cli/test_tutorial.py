"""The tutorial's commands print what it says, and the rules that it quotes are those of the examples."""

import re
import shlex
from pathlib import Path

ROOT = Path(__file__).parents[2]
TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", TUTORIAL)


def without_figures(text):
    """Counts, times and line numbers move as the search is tuned."""
    return " ".join(re.sub(r"\d[\d,.]*", "0", text).split())


def test_the_commands_print_what_is_shown(logiceq):
    sessions = [part for block in blocks("console") for part in re.split(r"(?m)^\$ ", block)[1:]]
    assert len(sessions) >= 6
    for session in sessions:
        command, _, shown = session.partition("\n")
        code, out, err = logiceq(*shlex.split(command)[1:])
        assert code in (0, 1) and not err, command
        pieces = [re.escape(without_figures(piece)) for piece in re.split(r"(?m)^ *\.\.\.$", shown)]
        assert re.fullmatch(".*".join(pieces), without_figures(out)), f"{command}\n{out}"


def test_the_quoted_rules_are_those_of_the_examples():
    rules = "".join(path.read_text() for path in (ROOT / "examples" / "rules").glob("*.dl"))
    quoted = [clause for block in blocks("prolog") for clause in block.strip().split("\n\n")]
    assert quoted and [clause for clause in quoted if clause not in rules] == []

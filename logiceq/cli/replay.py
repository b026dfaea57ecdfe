"""`logiceq replay`: checks saved witnesses again."""

from __future__ import annotations

import json
from typing import Any

import click

from ..calculus.core import Semantics
from ..decide.analysis import analysis_lock
from ..frontends.reader import ReadOptions
from ..report.attack_traces import replayed_trace
from ..report.saved import SCHEMA
from ..report.text import trace_lines, wrapped
from ..symbolic.theory import InternedTheory
from ..workbench.witnesses import Replayed, read_results, replay_saved
from .batch import read
from .exits import Exit, gravest
from .settings import one_of, reading_options

_CODES = {"confirmed": Exit.OTHERWISE, "refuted": Exit.AS_ASSERTED, "inconclusive": Exit.UNKNOWN}
_WORDS = {
    "confirmed": "the witness is an attack",
    "refuted": "the witness is not an attack",
    "inconclusive": "the replay is inconclusive",
}


@click.command(
    epilog="""\b
Examples:
  logiceq query bad-state --json examples/passport.pv > result.json
  logiceq replay result.json examples/passport_fixed.pv
"""
)
@click.argument("result")
@click.argument("model")
@reading_options
@one_of("--semantics", "private classic eavesdrop passive", "By default, the one that was saved.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def replay(
    result: str, model: str, query: int | None, semantics: Semantics | None, as_json: bool, **reading: Any
) -> Exit:
    """Replay on MODEL the witnesses that `query bad-state --json` saved in RESULT.

    Exits with 1 if one of them is still an attack. If none is, MODEL may yet have another.
    """
    subject = read(model, ReadOptions(**reading))
    # Outside the kernel's recursion limit, which is too high for the JSON decoder's stack.
    saved = read_results(result, subject)
    with analysis_lock():
        # The interpreter might not end on a theory that is not convergent, and this refuses one.
        InternedTheory(subject)
        replays = list(replay_saved(result, saved, subject, query, semantics))
        if as_json:
            rows = [{"query": r.number, "outcome": r.outcome, "reason": r.reason} for r in replays]
            click.echo(json.dumps({"schema": SCHEMA, "file": subject.file, "replays": rows}))
        else:
            click.echo("\n".join(line for replayed in replays for line in _lines(replayed)))
    return gravest(_CODES[replayed.outcome] for replayed in replays)


def _lines(replayed: Replayed) -> list[str]:
    place = replayed.setting.query.place
    heading = f"{place.file}:{place.line}: query {replayed.number}: {_WORDS[replayed.outcome]}"
    if replayed.witness is None:
        return [heading, *wrapped("  ", f"It does not apply: {replayed.reason}.")]
    return [heading, "", *trace_lines(replayed_trace(replayed.setting, replayed.witness))]

"""Replays the witnesses of a saved result on a model, which may have changed since."""

from __future__ import annotations

import json
import os
from collections.abc import Iterator
from typing import NamedTuple, get_args

from ..base.decoding import read_text
from ..base.errors import InputError
from ..base.places import Place
from ..calculus.core import Model, Semantics
from ..calculus.results import DIFF_EQUIV
from ..calculus.witness import Witness
from ..replay.check import Setting, replay
from ..replay.runs import ReplayOutcome
from ..report.recipes import Undeclared
from ..report.saved import SCHEMA, Json, witness_from_json

_EARLIER_REASONS = (
    "a secrecy query is decided only for a term without variables, bindings or conditions",
    "a reachability query is not an equivalence",
)


class Replayed(NamedTuple):
    """There is no `witness` if the model no longer has the symbols to state it."""

    number: int
    setting: Setting
    witness: Witness | None
    outcome: ReplayOutcome
    reason: str


def replay_saved(
    path: str, results: list[Json], model: Model, query: int | None, semantics: Semantics | None
) -> Iterator[Replayed]:
    """Each under the relation, the semantics and the bound saved with it, unless `semantics` is given."""
    results = [saved for saved in results if saved.get("witness") and query in (None, saved.get("query"))]
    if not results:
        raise _error(path, "there is no witness in this file" + (f" for query {query}" if query else ""))
    for saved in results:
        number, sessions, mode = (
            saved.get("query"),
            saved.get("sessions"),
            semantics or saved.get("semantics"),
        )
        if type(number) is not int or not 1 <= number <= len(model.queries):
            raise _error(path, f"a witness is for query {number}, and {model.file} has {len(model.queries)}")
        if sessions is not None and (type(sessions) is not int or sessions < 1):
            raise _error(path, '"sessions" must be null or a positive number')
        if mode is not None and mode not in get_args(Semantics):
            raise _error(path, f'"semantics" must be one of {", ".join(get_args(Semantics))}')
        mode, is_diff = mode or model.semantics or "private", saved.get("relation") == DIFF_EQUIV
        asked = model.queries[number - 1]
        setting = Setting(model, asked, mode, sessions, is_diff or asked.is_only_diff)
        try:
            witness = witness_from_json(saved["witness"], model, path)
        except Undeclared as error:
            yield Replayed(number, setting, None, "refuted", error.cause)
        else:
            again = replay(setting, witness)
            yield Replayed(number, setting, witness, again.outcome, again.reason)


def read_results(path: str, model: Model) -> list[Json]:
    """Those of the file's only model, or of the one with this model's name."""
    reports = list(_objects(path))
    if len(reports) > 1:
        for name in (os.path.abspath, os.path.basename):
            if named := [report for report in reports if name(str(report.get("file"))) == name(model.file)]:
                break
        if len(named) != 1:
            raise _error(path, f"this file has results for several models, and not just one is {model.file}")
        reports = named
    results = reports[0].get("results") if reports and reports[0].get("schema") == SCHEMA else None
    if not isinstance(results, list) or not all(isinstance(result, dict) for result in results):
        raise _error(path, f"this is not the output of `logiceq query bad-state --json`, in schema {SCHEMA}")
    return _renumbered(results, reports[0].get("skipped"), model)


def _renumbered(results: list[Json], skipped: object, model: Model) -> list[Json]:
    """An earlier release skipped some secrecy queries that now have a number, and its results say so."""
    later = [number for number, query in enumerate(model.queries, 1) if query.was_skipped]
    lines = [model.queries[number - 1].place.line for number in later]
    entries = [entry for entry in skipped if isinstance(entry, dict)] if isinstance(skipped, list) else []
    if not any(entry.get("line") in lines and entry.get("reason") in _EARLIER_REASONS for entry in entries):
        return results
    numbers = dict(enumerate([n for n in range(1, len(model.queries) + 1) if n not in later], 1))
    return [
        saved | {"query": numbers.get(saved["query"])} if type(saved.get("query")) is int else saved
        for saved in results
    ]


def _objects(path: str) -> Iterator[Json]:
    """One a line as they are written, or over several lines after a pretty-printer."""
    text, decoder, end = read_text(path), json.JSONDecoder(), 0
    while rest := text[end:].lstrip():
        try:
            value, end = decoder.raw_decode(text, len(text) - len(rest))
        except json.JSONDecodeError as error:
            raise InputError(
                Place(path, error.lineno, error.colno), f"this is not JSON: {error.msg}", text
            ) from None
        except (RecursionError, ValueError):
            raise _error(path, "this JSON is nested too deeply, or has too long a number") from None
        yield value if isinstance(value, dict) else {}


def _error(path: str, cause: str) -> InputError:
    return InputError(Place(path, 1, 1), cause)

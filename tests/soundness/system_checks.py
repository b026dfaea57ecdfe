"""No search, run alone on a `System`, proves what the unreduced search refutes with a replayed attack."""

from traceback import format_exc

import logiceq

from . import internals
from .checks import Fault
from .systems import biprocess_text, text

CHECK = "strategies"

_SIDES = ("left", "right")
_OPTIONS = [{}, {"merge": False}, {"por": "sleep"}, {"por": "persistent"}]
_DIFF = {"equivalence": "diff"}


def faults(system, tally):
    """The first fault, if any."""
    try:
        with internals.analysis_lock():
            cause = next(_false_proofs(system, tally), None) or next(_false_diff_proofs(system, tally), None)
    except Exception:
        cause = format_exc(limit=-3)
    return [Fault(CHECK, cause, system)] if cause else []


def _false_proofs(system, tally):
    try:
        model = logiceq.parse(text(system), syntax="proverif")
    except logiceq.InputError:
        tally["refused"] += 1
        return
    known = {side: internals.unreduced_verdict(model, side) for side in _SIDES}
    verdict = min(known.values(), key=["attack", "unknown", "holds"].index)
    tally[verdict] += 1
    if {internals.verdict(model), verdict} == {"attack", "holds"}:
        yield f"`auto` contradicts the unreduced search, which says `{verdict}`"
    for options in _OPTIONS:
        yield from _judged(internals.lone_searches(model, **options), verdict, f"with {options}", tally)
    for side in _SIDES:
        yield from _judged(internals.lone_searches(model, side), known[side], f"led by the {side}", tally)


def _false_diff_proofs(system, tally):
    if source := biprocess_text(system):
        try:
            model = logiceq.parse(source, syntax="proverif")
            verdict = internals.verdict(model, por="none", **_DIFF)
        except logiceq.InputError:
            return
        tally[f"diff: {verdict}"] += 1
        for options in [_DIFF, _DIFF | {"merge": False}]:
            yield from _judged(internals.lone_searches(model, **options), verdict, f"with {options}", tally)


def _judged(searches, verdict, setting, tally):
    """Only a search that ends is counted, under each of its reductions."""
    for search in searches if verdict != "unknown" else []:
        if verdict == "attack" or search.proves:
            kind = "attacks set against" if verdict == "attack" else "proofs by"
            tally.update(f"{kind} {name}" for name in search.reductions)
        if verdict == "attack" and search.proves:
            yield f"{setting}, the search `{search.name}` proves this, which has an attack"

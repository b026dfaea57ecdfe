"""Answers the queries of a model, each within the limits and for growing bounds."""

from __future__ import annotations

import gc
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import TypeVar

from ..base import memo
from ..base.errors import Incomplete, InputError, Stopped
from ..base.places import Place
from ..calculus.core import Model
from ..calculus.options import Options
from ..calculus.results import Report, Result
from ..search.limits import Limits
from ..symbolic.theory import InternedTheory
from ..term.terms import STORE
from .decision import Decision
from .portfolio import Spread, Workers
from .problem import Task
from .turns import Rota, Steps, finished

_RECURSION_LIMIT = 30_000
_LOCK = threading.RLock()

_Item = TypeVar("_Item")


def analyse(
    report: Report,
    options: Options,
    limits: Limits,
    announce: Callable[[Result], None] | None = None,
    spread: Spread | None = None,
) -> None:
    """Adds the results to the report, and announces each as it is reached."""
    model = report.model
    with analysis_lock():
        InternedTheory(model)
        report.skipped[:0] = model.skipped
        workers = Workers(spread) if spread and (options.jobs > 1 or options.cluster) else None
        decisions = [
            Decision(Task(model, model.queries[number - 1], options, limits), number, workers)
            for number in chosen_queries(model, options)
        ]
        with closing(_in_order(decisions, limits)) as results:
            for result in results:
                report.results.append(result)
                if announce:
                    announce(result)


def _in_order(decisions: list[Decision], limits: Limits) -> Generator[Result, None, None]:
    """The queries take turns, so that a hard one keeps no other from its answer."""

    def tidy() -> None:
        memo.clear()
        for decision in decisions:
            decision.tidy()

    limits.states, limits.tidy = lambda: sum(decision.stats().states for decision in decisions), tidy
    rota: Rota[Decision, Result | Exception] = Rota()
    for decision in decisions:
        rota.add(decision, _guarded(decision, limits))
    answers: dict[Decision, Result | Exception] = {}
    with closing(rota):
        for decision in decisions:
            while decision not in answers:
                answers.update([finished(rota.next_answer())])
            if isinstance(answer := answers[decision], Exception):
                raise answer
            yield answer


def chosen_queries(model: Model, options: Options) -> list[int]:
    start, count = Place(model.file, 1, 1), len(model.queries)
    if not count and not model.requests:
        skipped = "".join(f"\n  line {remark.place.line}: {remark.text}" for remark in model.skipped)
        raise InputError(start, f"there is nothing to decide: the file has no equivalence query{skipped}")
    if options.query is not None and not 1 <= options.query <= count:
        raise InputError(start, f"there is no query {options.query}: the file has {count}")
    return [options.query] if options.query else list(range(1, count + 1))


@contextmanager
def analysis_lock() -> Iterator[None]:
    """Terms are interned for the whole process, so analyses take turns. Searches make no cyclic garbage."""
    with _LOCK:
        collecting, limit = gc.isenabled(), sys.getrecursionlimit()
        gc.disable()
        sys.setrecursionlimit(max(limit, _RECURSION_LIMIT))
        try:
            yield
        finally:
            sys.setrecursionlimit(limit)
            if collecting:
                gc.enable()


def release_memory() -> None:
    """Drop what finished analyses left in the kernel's tables. One that is still held can go on."""
    with _LOCK:
        memo.clear()
        STORE.release()


def in_turn(models: Iterable[_Item]) -> Iterator[_Item]:
    """Frees what each model leaves behind before the next one starts."""
    for index, model in enumerate(models):
        if index:
            release_memory()
        yield model


def _guarded(decision: Decision, limits: Limits) -> Steps[Result | Exception]:
    """A limit makes the result `unknown`. Any other error waits for the earlier queries."""
    result = decision.result
    try:
        with closing(decision.steps()) as steps:
            while (work := _timed(steps, result, limits)) is not None:
                yield work
    except (Stopped, Incomplete) as obstacle:
        result.verdict, result.reason = "unknown", str(obstacle)
    except KeyboardInterrupt:
        limits.interrupted = True
        result.verdict, result.reason = "unknown", "interrupted"
    except (RecursionError, MemoryError) as error:
        cause = "terms are nested too deeply" if isinstance(error, RecursionError) else "out of memory"
        result.verdict, result.reason = "unknown", cause
    except Exception as error:
        return error
    if result.verdict != "unknown":
        result.proved_sessions = None
    result.stats = replace(decision.stats(), seconds=result.stats.seconds)
    return result


def _timed(steps: Steps[None], result: Result, limits: Limits) -> int | None:
    started = time.monotonic()
    try:
        with limits.enforced():
            limits.tick()
            return next(steps, None)
    finally:
        result.stats.seconds += time.monotonic() - started

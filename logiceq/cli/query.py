"""`logiceq query`: the main job."""

from __future__ import annotations

import os
from typing import Any

import click

from ..analysis import analyse, release_memory
from ..frontends.errors import InputError, located
from ..frontends.reader import read_model
from ..report.text import render_result, render_skipped
from ..results import Report, Result
from .exits import Exit, gravest, of_result
from .settings import Settings, analysis_options, settings
from .terminal import clear_progress, watched

_EXAMPLES = """\b
Examples:
  logiceq query bad-state examples/passport.pv
  logiceq query bad-state --json --timeout 60 models/*.dps
"""


@click.command(epilog=_EXAMPLES)
@click.argument("goal", type=click.Choice(["bad-state"]), metavar="GOAL")
@click.argument("models", nargs=-1, required=True, metavar="MODEL...")
@analysis_options
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object for each model.")
def query(goal: str, models: tuple[str, ...], as_json: bool, **values: Any) -> Exit:
    """Answer every equivalence query of each MODEL, if GOAL is bad-state. A MODEL of - is standard input."""
    job = _Job(settings(values), as_json)
    for index, path in enumerate(models):
        if index:
            release_memory()
        job.answer(path)
        if job.interrupted:
            break
    return gravest(job.codes)


class _Job:
    """A bad model does not stop the others, and what has been reached is always printed."""

    def __init__(self, chosen: Settings, as_json: bool) -> None:
        self._settings = chosen
        self._as_json = as_json
        self.codes: list[Exit] = []
        self.interrupted = False

    def answer(self, path: str) -> None:
        report: Report | None = None
        try:
            with watched(self._settings.options) as limits:
                model = read_model(path, self._settings.reading)
                for place, text in model.warnings:
                    click.echo(located(place, f"warning: {text}", ""), err=True)
                report = started = Report(model)
                analyse(
                    report, self._settings.options, limits, lambda result: self._announce(started, result)
                )
            self.interrupted = limits.interrupted
            self._finish(report)
            return
        except InputError as error:
            click.echo(str(error), err=True)
            self.codes.append(Exit.BAD_INPUT)
        except OSError:
            raise
        except Exception as error:
            if os.environ.get("LOGICEQ_DEBUG"):
                raise
            click.echo(f"{path}: internal error: {type(error).__name__}: {error}", err=True)
            self.codes.append(Exit.INTERNAL_ERROR)
        if report and report.results:
            self._finish(report)

    def _announce(self, report: Report, result: Result) -> None:
        self.codes.append(of_result(result))
        if not self._as_json:
            clear_progress()
            click.echo(render_result(report, result))

    def _finish(self, report: Report) -> None:
        if self._as_json:
            import json

            from ..report.saved import to_json

            click.echo(json.dumps(to_json(report)))
        elif report.skipped:
            click.echo(render_skipped(report))

"""The options that say how a model is read and analysed, which several commands share."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import click

from ..base.decoding import KeptPath
from ..calculus.options import Options
from ..frontends.reader import ReadOptions

Command = TypeVar("Command", bound=Callable[..., Any])


class Settings(NamedTuple):
    reading: ReadOptions
    options: Options


def _size(_context: click.Context, _parameter: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    match = re.fullmatch(r"(\d{1,20}(?:\.\d+)?) *(?:([KMGT])i?)?B?", text.strip(), re.IGNORECASE)
    if not match or not float(match[1]):
        raise click.BadParameter(f"{text!r} is not a size such as 500M or 2G")
    return int(float(match[1]) * 1024 ** " KMGT".index((match[2] or " ").upper()))


def _seconds(_context: click.Context, _parameter: click.Parameter, seconds: float | None) -> float | None:
    if seconds is not None and not seconds > 0:
        raise click.BadParameter(f"{seconds:g} is not a positive number")
    return seconds


def one_of(name: str, choices: str, meaning: str, default: str | None = None) -> Callable[[Command], Command]:
    return click.option(
        name, type=click.Choice(choices.split()), default=default, show_default=True, help=meaning
    )


_COUNT = click.IntRange(min=1)

_Decorator = Callable[[Any], Any]

_READING: list[_Decorator] = [
    one_of(
        "--syntax", "proverif deepsec akiss", "The input language. By default, from the extension or content."
    ),
    click.option("--lib", "libraries", multiple=True, metavar="FILE", help="A ProVerif library; repeatable."),
    click.option("--secrecy", is_flag=True, help="Also decide ProVerif's `query attacker(M)`."),
    click.option("--query", type=_COUNT, metavar="N", help="Only that query, from 1."),
]

_ANALYSIS: list[_Decorator] = [
    click.option(
        "--sessions", type=_COUNT, default=2, metavar="N", help="Copies for an unbounded !P.  [default: 2]"
    ),
    one_of(
        "--semantics",
        "private classic eavesdrop passive",
        "How processes talk on public channels. By default, the file's setting or private.",
    ),
    one_of("--equivalence", "trace diff", "What to decide of a biprocess.", "trace"),
    one_of(
        "--lts", "classes ghost", "States split by static equivalence, or the POR paper's LTS.", "classes"
    ),
    one_of(
        "--por", "auto best none persistent sleep compress reduce", "The partial-order reduction.", "auto"
    ),
    click.option("--no-symmetry", is_flag=True, help="Do not identify what differs only by a renaming."),
    click.option("--no-merge", is_flag=True, help="Keep no table of visited states."),
    one_of("--engine", "compiled pydatalog", "What evaluates the rules.", "compiled"),
    click.option(
        "--rules", multiple=True, type=KeptPath, metavar="FILE", help="Add a rule file; repeatable."
    ),
    click.option("--rules-dir", metavar="DIR", help="Use this tree in place of the shipped rules."),
    click.option("--timeout", type=float, callback=_seconds, metavar="SECONDS", help="For each model."),
    click.option(
        "--max-memory", callback=_size, metavar="SIZE", help="Such as 2G. By default, 80% of the machine's."
    ),
    click.option("--jobs", type=_COUNT, default=1, metavar="N", help="Local worker processes.  [default: 1]"),
    click.option("--cluster", metavar="ADDRESS", help="A Dask scheduler to run the search on."),
]


def with_options(options: list[_Decorator], command: Command) -> Command:
    for option in reversed(options):
        command = option(command)
    return command


def reading_options(command: Command) -> Command:
    return with_options(_READING, command)


def analysis_options(command: Command) -> Command:
    """Gives a command the options, whose values it passes to `settings`."""
    return with_options(_READING + _ANALYSIS, command)


def settings(values: dict[str, Any]) -> Settings:
    values = {**values, "symmetry": not values["no_symmetry"], "merge": not values["no_merge"]}
    return Settings(
        ReadOptions(*(values[field] for field in ReadOptions._fields)),
        Options(*(values[field] for field in Options._fields)),
    )

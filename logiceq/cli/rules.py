"""`logiceq rules`: read the shipped rules, copy them, and test your own."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

import click

from ..datalog.syntax import Clause
from ..report.text import wrapped
from ..workbench import catalogue
from ..workbench.catalogue import Entry, place_of
from .check import check
from .files import write_folder


@click.group(
    commands=[check],
    epilog="""\b
Examples:
  logiceq rules list
  logiceq rules show explored
  logiceq rules check examples/rules/outputs_first.dl
  logiceq rules export my-rules
""",
)
def rules() -> None:
    """Read the shipped rules, copy them, and test your own."""


@rules.command("list", epilog="\b\nExample:\n  logiceq rules list --all")
@click.option(
    "--all", "everything", is_flag=True, help="Also list the predicates that are not extension points."
)
def list_(everything: bool) -> None:
    """List the extension points and the built-in predicates, with their modes."""
    sections: dict[str, list[Entry]] = {
        "Extension points, with the modes in which they are called (+ given, - wanted)": [],
        "Built-in predicates": [],
        "For goals only": [],
        "Other predicates of the shipped rules": [],
    }
    extensions, builtins, for_goals, others = sections.values()
    for entry in catalogue.entries().values():
        if entry.is_for_goals:
            for_goals.append(entry)
        elif entry.builtins or entry.is_extension:
            (builtins if entry.builtins else extensions).append(entry)
        elif everything:
            others.append(entry)
    blocks = [
        "\n".join([f"{title}:", *(f"  {line}" for entry in entries for line in _summary(entry))])
        for title, entries in sections.items()
        if entries
    ]
    click.echo("\n\n".join(blocks))


@rules.command(epilog="\b\nExample:\n  logiceq rules show skipped")
@click.argument("predicate")
def show(predicate: str) -> None:
    """Show what PREDICATE means, with its clauses in each shipped file."""
    entry = catalogue.entries().get(predicate)
    if entry is None:
        nearest = catalogue.nearest(predicate)
        raise click.UsageError(
            f"unknown predicate {predicate}" + (f"; did you mean {nearest}?" if nearest else "")
        )
    lines = list(_summary(entry))
    lines += ["    It is built in."] * bool(entry.builtins) + [
        "    It is an extension point."
    ] * entry.is_extension
    for file, statements in groupby(entry.statements, lambda statement: place_of(statement).file):
        lines += ["", f"{file}:"]
        for statement in statements:
            if isinstance(statement, Clause):
                text = statement.text
            else:
                arity = "" if statement.arity is None else f", {statement.arity}"
                text = f"+ {statement.name}({statement.predicate!r}{arity})"
            lines.append(f"{place_of(statement).line:>4}  " + text.replace("\n", "\n      "))
    click.echo("\n".join(lines))


@rules.command(
    epilog="""\b
Example:
  logiceq rules export my-rules
  logiceq query bad-state --rules-dir my-rules examples/passport.pv
"""
)
@click.argument("folder", metavar="DIR")
def export(folder: str) -> None:
    """Copy the shipped rules to DIR, which must be new or empty, to edit them and run with --rules-dir."""
    texts = catalogue.exported()
    write_folder(folder, texts)
    click.echo(f"Wrote {len(texts)} rule files to {folder}.")


def _summary(entry: Entry) -> Iterator[str]:
    yield "  ".join(entry.signatures) + (f"  [{entry.files[0]}.dl]" if entry.statements else "")
    if entry.meaning:
        yield from wrapped("    ", entry.meaning)

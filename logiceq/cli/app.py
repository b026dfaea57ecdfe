"""The `logiceq` command: its subcommands, and how it ends."""

from __future__ import annotations

import importlib
import io
import os
import sys

import click

from ..frontends.errors import InputError
from .exits import Exit

# A subcommand's module is imported when it is used, to keep the start short.
_COMMANDS = {"query": "query", "rules": "rules"}

_EXAMPLES = """\b
Examples:
  logiceq query bad-state examples/passport.pv
  logiceq rules export my-rules
"""


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = getattr(
            importlib.import_module(f".{_COMMANDS[cmd_name]}", __package__), cmd_name
        )
        return command


def _show_version(context: click.Context, _: click.Parameter, asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        from ..kernel import terms

        build = "plain Python" if terms.__file__.endswith(".py") else "compiled with mypyc"
        click.echo(f"logiceq {version('logiceq')} (kernel: {build})")
        context.exit()


@click.group(cls=_Commands, epilog=_EXAMPLES, context_settings={"help_option_names": ["-h", "--help"]})
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version.",
)
def logiceq() -> None:
    """Decides whether an attacker can tell two security protocols apart."""


def run(arguments: list[str]) -> int:
    """The exit code of one command line."""
    try:
        status = logiceq.main(arguments, "logiceq", standalone_mode=False)
        sys.stdout.flush()
        return int(status or Exit.AS_ASSERTED)
    except click.ClickException as error:
        error.show()
        return Exit.BAD_INPUT
    except InputError as error:
        click.echo(str(error), err=True)
        return Exit.BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        click.echo("logiceq: interrupted", err=True)
        return Exit.UNKNOWN
    except BrokenPipeError:
        return Exit.CLOSED_PIPE
    except SystemExit as stop:
        # This is how click ends on a closed pipe.
        return Exit.CLOSED_PIPE if isinstance(stop.__context__, BrokenPipeError) else Exit.INTERNAL_ERROR
    except Exception as error:
        if os.environ.get("LOGICEQ_DEBUG"):
            raise
        click.echo(f"logiceq: internal error: {type(error).__name__}: {error}", err=True)
        return Exit.INTERNAL_ERROR


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:])
    # Everything has been flushed, and freeing a large search would take seconds.
    os._exit(status)

"""The command line."""

import gc
import io
import os
import sys


def main() -> None:
    """Ends without a traceback, even if Ctrl-C comes during the imports or the error stream is gone."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    gc.disable()  # Commands collect between models. Otherwise the last search would be scanned for nothing.
    try:
        from .app import run

        status = run(sys.argv[1:])
    except KeyboardInterrupt:
        status = 3
    except BrokenPipeError:
        status = 141
    # Everything has been flushed, and freeing a large search would take seconds.
    os._exit(status)

"""Decides trace equivalence of security protocols, from logic rules.

The names here are the public interface. They are imported on first use, so the command line starts quickly.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING

# In a checkout, frontends/ and rules/ lie beside this package, and not inside it as they do once installed.
if not os.path.isdir(os.path.join(__path__[0], "frontends")):
    __path__.append(os.path.dirname(__path__[0]))

__all__ = [
    "InputError", "Model", "Options", "Report", "Result", "Stopped",
    "ask", "check", "load", "parse", "to_html", "to_json", "to_text",
]  # fmt: skip

if TYPE_CHECKING:
    from .api import ask, check, load, parse, to_html, to_json, to_text
    from .frontends.core import Model
    from .frontends.errors import InputError
    from .options import Options
    from .results import Report, Result
    from .search.limits import Stopped
else:
    _HOMES = {
        "InputError": "frontends.errors",
        "Model": "frontends.core",
        "Options": "options",
        "Report": "results",
        "Result": "results",
        "Stopped": "search.limits",
    }

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES.get(name, 'api')}", __name__), name)

    def __dir__() -> list[str]:
        return __all__

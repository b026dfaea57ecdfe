"""Which rule files make up an analysis, and the engine that runs them."""

from __future__ import annotations

import os
from collections.abc import Sequence

from .datalog.builtin import Builtin
from .datalog.engine import Engine, Source, make_engine
from .frontends.source import read_text
from .options import Options
from .predicates import actions, configurations, ghosts, processes, states, unsolved
from .rules import __file__ as _package

SHIPPED = os.path.dirname(_package)

BUILTINS: list[Builtin] = [
    *processes.PREDICATES,
    *actions.PREDICATES,
    *configurations.PREDICATES,
    *states.PREDICATES,
    *ghosts.PREDICATES,
    *unsolved.PREDICATES,
]


def shipped_files() -> list[str]:
    """The names of all rule files, such as `semantics/private`."""
    return sorted(
        f"{folder}/{file.removesuffix('.dl')}"
        for folder in os.listdir(SHIPPED)
        if os.path.isdir(os.path.join(SHIPPED, folder))
        for file in os.listdir(os.path.join(SHIPPED, folder))
        if file.endswith(".dl")
    )


def sources(names: Sequence[str], options: Options, with_user_rules: bool = True) -> list[Source]:
    root = options.rules_dir or SHIPPED
    paths = [os.path.join(root, *f"{name}.dl".split("/")) for name in names]
    return [Source(path, read_text(path)) for path in [*paths, *(options.rules if with_user_rules else ())]]


def engine(
    names: Sequence[str], goals: Sequence[str], options: Options, with_user_rules: bool = True
) -> Engine:
    return make_engine(options.engine, sources(names, options, with_user_rules), BUILTINS, goals)

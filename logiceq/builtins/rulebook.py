"""The texts of the rule files that make up an analysis, and the engine that runs them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence

from ..base.decoding import read_once
from ..calculus.options import Options
from ..datalog.builtin import Builtin, read_signature
from ..datalog.engine import Engine, make_engine
from ..datalog.source import Source
from . import (
    actions,
    configurations,
    constructs,
    everlasting,
    ghosts,
    knowledge,
    parts,
    problems,
    released,
    states,
    terms,
    unsolved,
    written,
)
from .conditions import halves
from .trees import Tree, shipped, shipped_files

BUILTINS: list[Builtin] = [
    *constructs.PREDICATES,
    *terms.PREDICATES,
    *actions.PREDICATES,
    *configurations.PREDICATES,
    *knowledge.PREDICATES,
    *parts.PREDICATES,
    *states.PREDICATES,
    *ghosts.PREDICATES,
    *unsolved.PREDICATES,
    *everlasting.PREDICATES,
    *problems.PREDICATES,
    *written.PREDICATES,
]

_LOOK_AHEAD = "analyses/look_ahead"


def engine(names: Sequence[str], goals: Sequence[str], options: Options) -> Engine:
    return make_engine(options.engine, sources(names, options), BUILTINS, goals)


def sources(names: Sequence[str], options: Options) -> list[Source]:
    """What these files do, followed by the files that the user has added."""
    return with_goal(names, options, "")[0]


def with_goal(names: Sequence[str], options: Options, goal: str) -> tuple[list[Source], str]:
    """The same, and the goal as these sources spell it."""
    tree = Tree(options.rules_dir)
    names = released.needed(names, tree.is_old)
    has_moved = "relations/diff" in names and "relations/named_processes" in names
    users = _UsersFiles(tree, options, goal, released.RENAMED if has_moved else {})
    if _LOOK_AHEAD not in names and any(map(released.uses_look_ahead, [goal, *users.texts(names)])):
        names.append(_LOOK_AHEAD)
    whole = [users.old.get(name) or tree.source(name) for name in names]
    return [halves(source).effects for source in [*whole, *users.added]], users.goal


def conditions(names: Sequence[str], options: Options) -> list[Source]:
    """These files whole, and then the conditions in all the others, the user's too."""
    tree = Tree(options.rules_dir)
    users = _UsersFiles(tree, options, "", {})
    whole = [users.old.get(name) or tree.source_or_shipped(name) for name in names]
    others = [name for name in sorted({*shipped_files(), *tree.names}) if name not in names]
    rest = [shipped(name) if name in users.old else tree.source_or_shipped(name) for name in others]
    rest += [users.old[name] for name in others if name in users.old]
    return [*whole, *(h.conditions for h in map(halves, [*rest, *users.added]) if h.has_conditions)]


def is_as_shipped(names: Collection[str], options: Options) -> bool:
    """No file is added, and the user has changed none of these, nor any that has conditions or had them."""
    tree = Tree(options.rules_dir)
    return not options.rules and not any(
        name in names
        or halves(tree.source(name)).has_conditions
        or (name in shipped_files() and halves(shipped(name)).has_conditions)
        for name in filter(tree.is_changed, tree.names)
    )


class _UsersFiles:
    """Those that may have been written for an earlier release, and a goal, in today's spelling and mended."""

    def __init__(self, tree: Tree, options: Options, goal: str, moved: Mapping[str, str]) -> None:
        self.old = {name: tree.source(name) for name in tree.names if tree.is_old(name)}
        self.added = [Source(path, read_once(path)) for path in options.rules]
        self.goal = goal
        if self.old or self.added or goal:
            from .respelling import respelling

            builtins = [read_signature(builtin.signature)[0] for builtin in BUILTINS]
            respell = respelling([*self.old.values(), *self.added], goal, builtins, moved)
            for name, (file, text) in self.old.items():
                self.old[name] = Source(file, tree.mended(name, respell(text)))
            self.added = [Source(file, respell(text)) for file, text in self.added]
            self.goal = respell(goal)

    def texts(self, names: Iterable[str]) -> list[str]:
        """Of the old files among these, and of the added ones."""
        return [source.text for source in [*filter(None, map(self.old.get, names)), *self.added]]

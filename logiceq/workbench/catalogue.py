"""The predicates of the shipped rules and of the kernel, for those who want to extend them."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import zip_longest

from ..base.errors import InputError
from ..base.places import Place
from ..builtins import released, rulebook, trees
from ..calculus.options import Options, Reduction
from ..datalog.builtin import Builtin, read_signature
from ..datalog.parse import parse_rules
from ..datalog.plan import load_program, plan, reachable
from ..datalog.source import Source
from ..datalog.syntax import Clause, Directive, Variable
from ..decide import planner
from ..decide.problem import Problem, Task
from ..decide.strategies import strategies
from ..frontends.reader import parse_model
from ..search.limits import Limits
from ..search.lts import GOALS
from . import relations

#: These give each extension point a caller to take modes from.
_REDUCTIONS: tuple[Reduction, ...] = ("none", "auto", "sleep")
_OTHER_GOALS = ("prospects(+, +, -)",)
_SLEEP_SETS = ("reductions/persistent", "reductions/sleep", "reductions/stubborn")


@dataclass
class Entry:
    """`statements` come from all the files, though no analysis loads all of them."""

    name: str
    statements: list[Clause | Directive] = field(default_factory=list)
    builtins: list[Builtin] = field(default_factory=list)
    modes: list[str] = field(default_factory=list)
    earlier_name_of: str = ""

    @property
    def is_extension(self) -> bool:
        return any(isinstance(s, Directive) and s.name == "extension" for s in self.statements)

    @property
    def is_for_goals(self) -> bool:
        return any(builtin in relations.PREDICATES for builtin in self.builtins) or self.files == [
            relations.RULES
        ]

    @property
    def files(self) -> list[str]:
        return list(dict.fromkeys(place_of(s).file.removesuffix(".dl") for s in self.statements))

    @property
    def signatures(self) -> list[str]:
        """With the modes in which it is called, where those are known."""
        if self.builtins:
            return [builtin.signature for builtin in self.builtins]
        heads = [s.head for s in self.statements if isinstance(s, Clause)]
        if not self.modes:
            return [heads[0].text.replace(heads[0].predicate, self.name, 1) if heads else self.name]
        columns = zip(*(head.arguments for head in heads), strict=True)
        names = [
            next((t.name.lstrip("_") for t in column if isinstance(t, Variable)), "") for column in columns
        ]
        spelt = (zip_longest(mode, names, fillvalue="") for mode in self.modes)
        return [f"{self.name}({', '.join(sign + name for sign, name in pairs)})" for pairs in spelt]

    @property
    def meaning(self) -> str:
        if self.earlier_name_of:
            return f"With --equivalence diff, another name for {self.earlier_name_of}."
        declared = [s for s in self.statements if isinstance(s, Directive) and s.name == "extension"]
        comments = [builtin.meaning for builtin in self.builtins] + [
            s.comment for s in declared + self.statements
        ]
        return " ".join(next(filter(None, comments), "").split())


def place_of(statement: Clause | Directive) -> Place:
    return statement.head.place if isinstance(statement, Clause) else statement.place


def entries() -> dict[str, Entry]:
    found: dict[str, Entry] = {}
    for builtin in (*rulebook.BUILTINS, *relations.PREDICATES):
        name, _ = read_signature(builtin.signature)
        found.setdefault(name, Entry(name)).builtins.append(builtin)
    model = parse_model("query trace_equiv(0, 0).")
    problems = [
        Problem(Task(model, model.queries[0], Options(por=por), Limits(None, None)), None)
        for por in _REDUCTIONS
    ]
    for file in dict.fromkeys(
        [*problems[0].rule_files(), *problems[0].planner.files, *trees.shipped_files()]
    ):
        for statement in parse_rules(f"{file}.dl", trees.shipped(file).text):
            name = statement.head.predicate if isinstance(statement, Clause) else statement.predicate
            found.setdefault(name, Entry(name)).statements.append(statement)
    for earlier, name in released.RENAMED.items():
        found[earlier] = Entry(earlier, found[name].statements, earlier_name_of=name)
    for problem in problems:
        _note_modes(found, rulebook.sources(strategies(problem)[0].files, Options()), [*GOALS, *_OTHER_GOALS])
    _note_modes(found, rulebook.conditions(problems[0].planner.files, Options()), planner.GOALS)
    return found


def _note_modes(found: dict[str, Entry], sources: list[Source], goals: Sequence[str]) -> None:
    program = load_program(sources, rulebook.BUILTINS)
    asked = [goal for goal in map(read_signature, goals) if goal[0] in program.predicates]
    for procedure in reachable(plan(program, asked).values()):
        entry, mode = found.get(procedure.name), procedure.mode.replace("_", "-")
        if entry and entry.is_extension and mode not in entry.modes:
            entry.modes.append(mode)


def nearest(name: str) -> str | None:
    return next(iter(get_close_matches(name, entries(), n=1)), None)


def with_hint(error: InputError) -> InputError:
    """A predicate may be unknown only because this analysis does not load its file."""
    unknown = re.match(r"unknown predicate (\w+)", error.cause)
    entry = entries().get(unknown[1]) if unknown else None
    if entry is None:
        return error
    if entry.is_for_goals:
        return InputError(
            error.place, f"{entry.name} is for goals, and the search's rules cannot use it", error.text
        )
    file = next((file for file in _SLEEP_SETS if file in entry.files), entry.files[0])
    cause = f"{entry.name} is in {file}.dl, which this model and these options do not load"
    if file in _SLEEP_SETS:
        cause += "; add --por sleep"
    return InputError(error.place, cause, error.text)


def exported() -> dict[str, str]:
    """The text of each shipped file, by its relative path."""
    return {
        os.path.join(*f"{name}.dl".split("/")): trees.shipped(name).text for name in trees.shipped_files()
    }

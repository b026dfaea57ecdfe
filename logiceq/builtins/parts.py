"""Built-in predicates on the parts of a configuration: the least groups of processes that share no name."""

from __future__ import annotations

from typing import Final

from ..datalog.builtin import Builtin
from ..reduction.symmetry import Encoding
from ..symbolic.closures import Bag, remove
from ..symbolic.states import Config
from ..term.fingerprints import atoms
from ..term.terms import NAME, Symbol, Term, subterms

_Shape = tuple[tuple[int, ...], int]  # an encoding, and how many parts before this one have it


class Part:
    """Two parts may have the same processes, and still be two."""

    def __init__(self, processes: Bag, names: set[Term]) -> None:
        self.processes = processes
        self.names = names


def separate_part(config: Config) -> list[tuple[Part, _Shape]]:
    found: list[tuple[Part, _Shape]] = []
    counts: dict[tuple[int, ...], int] = {}
    for part in _parts(config.bag):
        encoding = Encoding({}, True)
        encoding.write_bag(part.processes)
        numbers = tuple(encoding.numbers)
        counts[numbers] = counts.get(numbers, -1) + 1
        found.append((part, (numbers, counts[numbers])))
    return found


def _parts(bag: Bag) -> list[Part]:
    parts: list[Part] = []
    for process in bag:
        joined = Part((process,), {atom for atom in atoms(process) if atom.kind == NAME})
        apart: list[Part] = []
        for other in parts:
            if other.names & joined.names:
                joined = Part(other.processes + joined.processes, joined.names | other.names)
            else:
                apart.append(other)
        parts = [*apart, joined]
    return parts


def copy_of(shape: _Shape) -> _Shape:
    return shape


def in_part(part: Part) -> Bag:
    return part.processes


def without_parts(config: Config, parts: tuple[Part, ...]) -> Config:
    bag = config.bag
    for part in parts:
        for process in part.processes:
            bag = remove(bag, process)
    return config.running(bag, bag)


def has_private_symbol(process: Term) -> bool:
    seen: set[Symbol] = set()
    pending = [process]
    while pending:
        for term in subterms(pending.pop()):
            head = term.head
            if head.is_secret:
                return True
            if head.code is not None and head not in seen:
                seen.add(head)
                pending.append(head.code)
    return False


PREDICATES: Final = [
    Builtin(
        "separate_part(+K, -Part, -Shape)",
        "relation",
        separate_part,
        "Part is a least group of K's processes that shares no name with the others. No two parts of K have "
        "one Shape, and parts of two configurations that do are renamings of one another.",
    ),
    Builtin(
        "copy_of(+Shape, -Kind, -Number)",
        "function",
        copy_of,
        "The parts of one Kind are renamings of one another, and a configuration numbers its own from 0.",
    ),
    Builtin("in_part(+Part, -P)", "relation", in_part, "P is one of the processes of Part."),
    Builtin(
        "without_parts(+K, +Parts, -K2)",
        "function",
        without_parts,
        "K2 is K less an aggregate of its parts, with the rest spawned.",
    ),
    Builtin(
        "has_private_symbol(+P)",
        "test",
        has_private_symbol,
        "P mentions a private function, or a private constant that may not be renamed.",
    ),
]

"""Configurations up to the renaming of their secret names."""

from __future__ import annotations

from typing import Final

from ..base.interrupts import INTERRUPTS
from ..knowledge.bases import KnowledgeBase
from ..symbolic.states import MEMBER, Config
from ..term.fingerprints import fingerprint
from ..term.terms import NAME, Term, by_digest
from .colours import mix

_HOLDERS: Final = 0xFF
_NOTHING_SHARED: Final[dict[Term, int]] = {}


class Encoding:
    """Writes terms as numbers. Secret names are numbered as they come, other atoms by `shared` or digest.

    Two sequences of terms with one encoding are renamings of one another.
    """

    def __init__(self, shared: dict[Term, int], rename: bool) -> None:
        self.shared = shared
        self.rename = rename
        self.names: dict[Term, int] = {}
        self.numbers: list[int] = []

    def write(self, term: Term) -> None:
        fp = fingerprint(term)
        self.numbers.append(fp.high)
        self.numbers.append(fp.low)
        for atom in fp.atoms:
            number = self.number(atom)
            if number == 0:
                number = -1 - len(self.names)
                self.names[atom] = number
            self.numbers.append(number)

    def number(self, atom: Term) -> int:
        """0 for a name that has not come yet."""
        if atom.kind == NAME and self.rename:
            return self.names.get(atom, 0)
        number = self.shared.get(atom) if self.shared else None
        return atom.digest | (1 << 59) if number is None else number

    def write_bag(self, bag: tuple[Term, ...]) -> None:
        """In an order that depends little on the names: alike processes go by the names already written."""
        ranked = sorted([(fingerprint(bag[i]).high & 0xFFFFFFFFF) << 20 | i for i in range(len(bag))])
        weights: dict[Term, int] = {}
        start = 0
        while start < len(ranked):
            end = start + 1
            while end < len(ranked) and ranked[end] >> 20 == ranked[start] >> 20:
                end += 1
            alike = [bag[ranked[i] & 0xFFFFF] for i in range(start, end)]
            if len(alike) > 1:
                weights = weights or _weights(bag)
                self._write_alike(alike, weights)
            else:
                self.write(alike[0])
            start = end

    def _write_alike(self, alike: list[Term], weights: dict[Term, int]) -> None:
        """They are ranked again only when a name comes that another process has too."""
        ranks = [self._rank(process, weights) for process in alike]
        while alike:
            index = ranks.index(min(ranks))
            ranks.pop(index)
            process = alike.pop(index)
            is_shared = len(alike) > 1 and any(
                weights[atom] & _HOLDERS > 1 and not self.number(atom) for atom in fingerprint(process).atoms
            )
            self.write(process)
            if is_shared:
                ranks = [self._rank(other, weights) for other in alike]

    def _rank(self, process: Term, weights: dict[Term, int]) -> int:
        INTERRUPTS.check()
        rank = 0
        for atom in fingerprint(process).atoms:
            rank = mix(rank, (self.number(atom) or weights[atom]) & 0xFFFFFFF)
        return rank


def _weights(bag: tuple[Term, ...]) -> dict[Term, int]:
    """For each atom, a digest of the kinds of process that hold it. Its lowest bits count them."""
    weights: dict[Term, int] = {}
    for process in bag:
        fp = fingerprint(process)
        for atom in fp.atoms:
            weights[atom] = weights.get(atom, 0) + (fp.low & 0xFFFFFFF & ~_HOLDERS) + 1
    return weights


def distinct(configs: list[Config], rename: bool) -> list[Config]:
    """One configuration for each set of copies, on every side that any of them is on.

    Members stay before lenient configurations, since the first frame of a state speaks for all.
    """
    alike: dict[int, list[int]] = {}
    for i in range(len(configs)):
        alike.setdefault(2 * _invariant_hash(configs[i]) + int(configs[i].lenient != MEMBER), []).append(i)
    if len(alike) == len(configs):
        return configs
    result: list[Config] = []
    encoder = _Encoder(rename)
    for group in alike.values():
        copies: dict[tuple[int, ...], Config] = {}
        for i in group:
            config = configs[i]
            key = encoder.key(config) if len(group) > 1 else ()
            known = copies.get(key)
            if known is None:
                copies[key] = config
            elif config.sides & ~known.sides or (known.exempt and not config.exempt):
                copies[key] = known.copy()
                copies[key].sides |= config.sides
                copies[key].exempt = known.exempt and config.exempt
        result += copies.values()
    return result


def twins(config: Config) -> set[Term]:
    """The processes that differ from an earlier one only in names that occur nowhere but in each."""
    bag = sorted(config.bag, key=by_digest)
    if len({fingerprint(process).low for process in bag}) == len(bag):
        return set()
    shared: dict[Term, bool] = {}
    for value in config.knowledge.values:
        for atom in fingerprint(value).atoms:
            shared[atom] = True
    for process in bag:
        for atom in fingerprint(process).atoms:
            shared[atom] = atom.kind != NAME or atom in shared
    first: dict[tuple[int, int, tuple[Term | None, ...]], Term] = {}
    found: set[Term] = set()
    for process in bag:
        fp = fingerprint(process)
        pattern = tuple([atom if shared[atom] else None for atom in fp.atoms])
        if first.setdefault((fp.high, fp.low, pattern), process) is not process:
            found.add(process)
    return found


def _is_used(retired: list[int], index: int) -> bool:
    """No recipe uses a fact that is retired from the start. The frames of the ghost LTS retire none."""
    return index >= len(retired) or retired[index] > 0


def _invariant_hash(config: Config) -> int:
    total = 0
    values, retired = config.knowledge.values, config.knowledge.retired
    for i in range(len(values)):
        if _is_used(retired, i):
            total = mix(total, fingerprint(values[i]).low & 0xFFFFFFF)
    for process in config.bag:
        total += fingerprint(process).low & 0xFFFFFFF
    return total


class _Encoder:
    """Writes each knowledge base once, however many configurations have it."""

    def __init__(self, rename: bool) -> None:
        self._rename = rename
        self._frames: dict[KnowledgeBase, tuple[int, dict[Term, int]]] = {}
        self._numbers: dict[tuple[int, ...], int] = {}

    def key(self, config: Config) -> tuple[int, ...]:
        frame, names = self._frames.get(config.knowledge) or self._frame(config.knowledge)
        encoding = Encoding(_NOTHING_SHARED, self._rename)
        encoding.names = names.copy()
        encoding.numbers += [config.lenient, config.died, frame]
        encoding.write_bag(config.bag)
        return tuple(encoding.numbers)

    def _frame(self, knowledge: KnowledgeBase) -> tuple[int, dict[Term, int]]:
        encoding = Encoding(_NOTHING_SHARED, self._rename)
        values, retired = knowledge.values, knowledge.retired
        encoding.numbers.append(len(values))
        for i in range(len(values)):
            if _is_used(retired, i):
                encoding.numbers.append(i)
                encoding.write(values[i])
        number = self._numbers.setdefault(tuple(encoding.numbers), len(self._numbers))
        self._frames[knowledge] = (number, encoding.names)
        return number, encoding.names

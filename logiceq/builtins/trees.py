"""The shipped tree of rule files, or that of `--rules-dir`, which an earlier release may have exported."""

from __future__ import annotations

import os
from contextlib import suppress
from functools import cache

from ..base.decoding import read_text
from ..datalog.source import Source
from ..rules import __file__ as _package
from . import released

SHIPPED = os.path.dirname(_package)


@cache
def shipped_files() -> tuple[str, ...]:
    """The names of all rule files, such as `semantics/private`."""
    return tuple(_names_in(SHIPPED))


@cache
def shipped(name: str) -> Source:
    """The whole file."""
    path = _path(name, SHIPPED)
    # Every start reads them all, and these need none of the care that a user's file gets.
    with open(path, "rb", buffering=0) as file:
        return Source(path, file.read().decode().replace("\r\n", "\n"))


class Tree:
    """`names` are those of the files that the user's folder has."""

    def __init__(self, folder: str | None) -> None:
        self._folder = folder
        self.names = _names_in(folder) if folder else []
        later = set(shipped_files()).difference(released.FILES)
        self._is_released = bool(folder) and later.isdisjoint(self.names)
        if self._is_released:
            self.names = [name for name in self.names if name in released.FILES]
        self._sources: dict[str, Source] = {}

    def source(self, name: str) -> Source:
        if name not in self._sources:
            self._sources[name] = self._found(name)
        return self._sources[name]

    def source_or_shipped(self, name: str) -> Source:
        """For a file that the user need not have kept, since no search of theirs loads it."""
        return self.source(name) if name in self.names else shipped(name)

    def is_changed(self, name: str) -> bool:
        """Of one of the `names`."""
        return name not in shipped_files() or self.source(name).text != shipped(name).text

    def is_old(self, name: str) -> bool:
        """The file was written for an earlier release, and today's cannot take its place."""
        return self._is_released and name in self.names and self.source(name) is not shipped(name)

    def mended(self, name: str, text: str) -> str:
        """An old file's text, with the mend that it has had since, if that suits it and the others."""
        return released.mended(name, text) if self._suits_the_others(name) else text

    def _suits_the_others(self, name: str) -> bool:
        """Today's clauses of sessions need `exchange` to call `resume`."""
        other = "semantics/configurations"
        if name != "relations/sessions" or not self.is_old(other):
            return True
        return released.can_mend(other, self.source(other).text)

    def _found(self, name: str) -> Source:
        if not self._folder or (self._is_released and name not in released.FILES):
            return shipped(name)
        if name in released.ADDED_LATER and name not in self.names:
            return shipped(name)
        source = _read(name, self._folder)
        if released.is_outdated(name, source.text):
            return shipped(name)
        if self._is_released and released.is_untouched(name, source.text) and self._suits_the_others(name):
            return shipped(name)
        return source


def _names_in(tree: str) -> list[str]:
    return sorted(
        f"{folder}/{file.removesuffix('.dl')}"
        for folder in _listed(tree)
        for file in _listed(os.path.join(tree, folder))
        if file.endswith(".dl")
    )


def _listed(folder: str) -> list[str]:
    """A folder that cannot be listed is reported when one of its files is needed."""
    with suppress(OSError, ValueError):
        return [name for name in os.listdir(folder) if not name.startswith(".")]
    return []


def _read(name: str, folder: str) -> Source:
    path = _path(name, folder)
    return Source(path, read_text(path))


def _path(name: str, folder: str) -> str:
    return os.path.join(folder, *f"{name}.dl".split("/"))

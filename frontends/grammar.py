"""The notation in which a language states its tokens, precedence and productions.

A production is a line `head : symbols => label`, and a line that starts with `|` repeats the head. Quoted
symbols are keywords and marks; `NAME`, `INT`, `STRING` and `SKIPPED` are the other tokens. A production
builds a `Node` whose kind is the label and whose kids are its unquoted symbols. With no label it stands for
its one unquoted symbol. The label `append` adds to the `list` that it starts with, and `first` drops all that
follows the first unquoted symbol. `%prec` is as in yacc.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Production(NamedTuple):
    head: str
    body: list[str]
    precedence: str | None
    label: str | None


class Language(NamedTuple):
    """`precedence` has a level on each line, loosest first. `tables` is the package's generated module.

    `comments` maps what opens a comment to what closes it. `skipped` maps the first word of each declaration
    that is passed over unread, as one `SKIPPED` token, to the mark that ends it. The `opening` words are
    keywords only at the start of a declaration.
    """

    package: str
    word: str
    comments: Mapping[str, str]
    nested_comments: bool
    skipped: Mapping[str, str]
    precedence: str
    rules: str
    tables: str
    opening: tuple[str, ...] = ()

    def productions(self) -> list[Production]:
        productions: list[Production] = []
        for line in self.rules.splitlines():
            words = line.split()
            if not words or words[0] == "#":
                continue
            head, body = (productions[-1].head, words[1:]) if words[0] == "|" else (words[0], words[2:])
            label = _take_suffix(body, "=>")
            productions.append(Production(head, body, _take_suffix(body, "%prec"), label))
        return productions


def symbols_of(productions: list[Production]) -> list[str]:
    """Every symbol, in the order by which the parse tables number them."""
    return sorted({"$end"}.union(*([p.head, *p.body] for p in productions)))


def _take_suffix(words: list[str], marker: str) -> str | None:
    if words[-2:-1] != [marker]:
        return None
    value = words.pop()
    words.pop()
    return value

"""Tokens to a syntax tree, on PLY's LALR parser, with syntax errors that say what was expected."""

from __future__ import annotations

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from ply import yacc

from ..base.errors import InputError
from ..base.places import Place
from . import tables
from .grammar import Language, Production, symbols_of
from .lexer import STRAY, Lexer, Token
from .limits import MAX_NESTING, enforce
from .syntax import Node

_MOST_EXPECTED = 8
_TOKEN_NAMES = {"NAME": "a name", "INT": "a number", "STRING": "a string", "$end": "the end of the file"}
_PLAIN_SPELLINGS = {
    "\u2018": "'", "\u2019": "'", "\u2032": "'", "\u201c": '"', "\u201d": '"', "\u2192": "->", "\u27f6": "->",
    "\u2013": "-", "\u2014": "-", "\u2212": "-", "\u2217": "*", "\u2223": "|", "\u27e8": "(", "\u27e9": ")",
}  # fmt: skip
_parsers: dict[str, _Parser] = {}


def parse(language: Language, text: str, file: str) -> Node:
    if language.package not in _parsers:
        _parsers[language.package] = _Parser(language)
    return _parsers[language.package].parse(text, file)


class _Parser:
    def __init__(self, language: Language) -> None:
        productions = language.productions()
        symbols = symbols_of(productions)
        self._lexer = Lexer(language, symbols)
        self._heads = {production.head for production in productions}
        self._states = tables.load(language, symbols)
        # PLY numbers productions from 1.
        self._reductions = [SimpleNamespace()]
        self._reductions += [
            SimpleNamespace(name=p.head, len=len(p.body), callable=_reduction(p)) for p in productions
        ]

    def parse(self, text: str, file: str) -> Node:
        tokens = self._lexer.tokens(text, file)
        source = SimpleNamespace(place=Place(file, 1, 1), last=None)

        def next_token() -> Token:
            token = next(tokens, None)
            if token is not None:
                source.last, source.place = token.value, token.value.place
            elif source.last is None:
                raise InputError(source.place, "the file is empty, or has only comments")
            return token

        def refuse(token: Token) -> None:
            expected = self._expected(parser.statestack)
            if token is None:
                place = source.place._replace(column=source.place.column + len(source.last.text))
                raise InputError(place, f"the file ends too early{expected}")
            raise token.value.error(
                _stray(token.value.text)
                if token.type == STRAY
                else f"unexpected `{token.value.text[:40]}`{expected}"
            )

        source.token = next_token
        table = SimpleNamespace(lr_productions=self._reductions, lr_action={}, lr_goto=self._states)
        parser = yacc.LRParser(table, refuse)
        # Set late, so that PLY does not scan every state for default reductions on each run.
        parser.action = self._states
        tree: Node = parser.parse(lexer=source)
        return tree

    def _accepts(self, stack: list[int], token: str) -> bool:
        """An LALR state may reduce on a token that cannot follow here, so the reductions are tried out."""
        stack = list(stack)
        while (action := self._states[stack[-1]].get(token)) is not None and action < 0:
            reduction = self._reductions[-action]
            del stack[len(stack) - reduction.len :]
            stack.append(self._states[stack[-1]][reduction.name])
        return action is not None

    def _expected(self, stack: list[int]) -> str:
        candidates = sorted(self._states[stack[-1]].keys() - self._heads - {"SKIPPED"})
        tokens = [token for token in candidates if self._accepts(stack, token)]
        if not tokens:
            return ""
        names = [_TOKEN_NAMES.get(token) or f"`{token[1:-1]}`" for token in tokens]
        if len(names) > _MOST_EXPECTED:
            if "$end" in tokens and '"|"' not in tokens:
                return "; expected a declaration"
            if '"let"' in tokens and "INT" in tokens and '"|"' not in tokens:
                return "; expected a process" if '"out"' in tokens else "; expected a term"
            return "; is a `.`, `;`, `,` or `)` missing before it?" if "NAME" not in tokens else ""
        return "; expected " + " or ".join(filter(None, [", ".join(names[:-1]), names[-1]]))


def _reduction(production: Production) -> Callable[[Any], None]:
    label = production.label
    kept = [index for index, symbol in enumerate(production.body, 1) if not symbol.startswith('"')]

    def reduce(step: Any) -> None:
        symbols = step.slice
        kids: list[Node] = [symbols[index].value for index in kept]
        if label in (None, "first"):
            node = kids[0]
        elif label == "append":
            node, item = kids
            node.kids.append(item)
            node.depth = max(node.depth, item.depth)
        else:
            place = symbols[1].value.place if production.body else step.lexer.place
            depth = max([kid.depth for kid in kids], default=0) + (label != "list")
            enforce(depth, MAX_NESTING, "the nesting here", place)
            node = Node(str(label), place, kids, "", depth)
        symbols[0].value = node

    return reduce


def _stray(character: str) -> str:
    if character.isascii() and character.isprintable():
        return f"unexpected character `{character}`"
    import unicodedata

    name = f"U+{ord(character):04X} {unicodedata.name(character, '')}".strip()
    plain = _PLAIN_SPELLINGS.get(character)
    return f"unexpected character {name}" + (f"; type `{plain}` in its place" if plain else "")

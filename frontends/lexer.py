"""Text to tokens, on PLY's lexer, for any `Language`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from types import SimpleNamespace
from typing import Any

from ply import lex

from ..base.errors import InputError
from ..base.places import Place
from .grammar import Language
from .limits import MAX_DIGITS, MAX_TOKENS, enforce
from .syntax import Node

# A PLY token. Its `type` is a grammar symbol, or STRAY, and its `value` is a leaf `Node`.
Token = Any
STRAY = "STRAY"


class Lexer:
    def __init__(self, language: Language, symbols: list[str]) -> None:
        self._language = language
        self._quoted = {symbol[1:-1]: symbol for symbol in symbols if symbol.startswith('"')}
        marks = [mark for mark in [*self._quoted, *language.comments] if not mark[0].isalpha()]
        marks.sort(key=len, reverse=True)
        # No two rules match at the same character, so the order in which PLY tries them does not matter.
        rules = SimpleNamespace(
            __file__=__file__,
            tokens=("NAME", "INT", "STRING", "NEWLINE", STRAY),
            t_ignore=" \t",
            t_NAME=language.word,
            t_INT="[0-9]+",
            t_STRING='"[^"\n]*"?',
            t_NEWLINE="\n+",
            t_STRAY="|".join([*map(re.escape, marks), '[^A-Za-z0-9"\n]']),
        )
        self._lexer = lex.lex(module=rules, optimize=True, lextab="", reflags=0, errorlog=lex.NullLogger())

    def tokens(self, text: str, file: str) -> Iterator[Token]:
        stream = self._scan(text, file)
        previous = "."
        for token in stream:
            word = token.value.text
            is_first = previous in (".", "{", "}")
            end = self._language.skipped.get(word) if is_first else None
            if end and not any(_closes(later, end, text) for later in stream):
                raise token.value.error(f"this `{word}` declaration has no closing `{end}`")
            if word in self._language.opening and not is_first:
                token.type = token.value.kind = "NAME"
            if end:
                token.type = token.value.kind = "SKIPPED"
            previous = end or word
            yield token

    def _scan(self, text: str, file: str) -> Iterator[Token]:
        lexer = self._lexer.clone()
        lexer.input(text)
        line, line_start, count = 1, 0, 0
        for token in iter(lexer.token, None):
            word, start = token.value, token.lexpos
            if token.type == "NEWLINE":
                line, line_start = line + len(word), start + len(word)
                continue
            place = Place(file, line, start - line_start + 1)
            if word in self._language.comments:
                end = lexer.lexpos = self._comment_end(text, word, lexer.lexpos, place)
                if newlines := text.count("\n", start, end):
                    line, line_start = line + newlines, text.rindex("\n", start, end) + 1
                continue
            count += 1
            enforce(count, MAX_TOKENS, "the number of words and marks in the file", place)
            if token.type == "INT" and len(word) > MAX_DIGITS:
                raise InputError(place, f"this number is above the limit of {MAX_DIGITS} digits")
            token.type = self._quoted.get(word, token.type)
            token.value = Node(token.type, place, [], word)
            yield token

    def _comment_end(self, text: str, opener: str, position: int, place: Place) -> int:
        closer = self._language.comments[opener]
        nests = self._language.nested_comments and closer != "\n"
        delimiters = re.compile(re.escape(closer) + (f"|{re.escape(opener)}" if nests else ""))
        depth = 1
        for delimiter in delimiters.finditer(text, position):
            depth += -1 if delimiter.group() == closer else 1
            if depth == 0:
                return delimiter.end()
        if closer == "\n":
            return len(text)
        raise InputError(place, f"this comment is never closed with `{closer}`")


def _closes(token: Token, end: str, text: str) -> bool:
    """A point between two digits is part of a number."""
    around = text[token.lexpos - 1 : token.lexpos + 2]
    return bool(token.value.text == end and not re.fullmatch(r"[0-9]\.[0-9]", around))

"""The entry point: a file or a text, in any of the three languages, to a `Model`."""

from __future__ import annotations

import gc
import os.path
import re
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal, NamedTuple

from ..base.decoding import STDIN_NAME, check_size, normalise, read_text
from ..base.errors import InputError
from ..base.places import Place
from ..calculus.core import Model, Remark
from .review import review

Syntax = Literal["proverif", "deepsec", "akiss"]

_EXTENSIONS: dict[str, Syntax] = {".pv": "proverif", ".dps": "deepsec", ".api": "akiss"}
_OPENING = r"\(\*|/\*|//"
_CLOSING = {"(*": r"\(\*|\*\)", "/*": r"\*/", "//": r"\n"}
_DEEPSEC_QUERY = r"\bquery\s+(?:trace|session|obs)_(?:equiv|incl)\s*\("
_UNTYPED_FUNCTION = r"\bfun\s+[\w']+\s*/"
_PROVERIF_WORD = r"\b(?:process|equivalence|type|forall|letfun)\b|[\w)]\s*:\s*\w"
_AKISS_WORD = r"#set\b|[cf]t\?|\b(?:symbols|channels)\s+\w+\s*[/,;]|\A(?:private|var)\b"
_RECURSION_LIMIT = 150_000
_reading = threading.Lock()


class ReadOptions(NamedTuple):
    """`libraries` and `secrecy` concern ProVerif models only."""

    syntax: Syntax | None = None
    libraries: tuple[str, ...] = ()
    secrecy: bool = False


_DEFAULTS = ReadOptions()


def read_model(path: str, options: ReadOptions = _DEFAULTS) -> Model:
    """Reads a file, or standard input for `-`. Every failure is an `InputError`."""
    return parse_model(read_text(path), STDIN_NAME if path == "-" else path, options)


def parse_model(text: str, file: str = "<model>", options: ReadOptions = _DEFAULTS) -> Model:
    start = Place(file, 1, 1)
    check_size(len(text), start)
    text = normalise(text)
    texts = {file: text}
    try:
        with _deep_recursion(), _no_collection():
            model = _translate(file, texts, options)
            review(model)
    except RecursionError:
        raise InputError(start, "the model is nested too deeply after macro expansion", text) from None
    except InputError as error:
        raise InputError(error.place, error.cause, texts.get(error.place.file, "")) from None
    return model


def _translate(file: str, texts: dict[str, str], options: ReadOptions) -> Model:
    """Adds the libraries that it reads to `texts`. A language is imported only when it is used."""
    text = texts[file]
    named = _EXTENSIONS.get(os.path.splitext(file)[1].lower())
    syntax = options.syntax or (named if named in ("deepsec", "akiss") else _guess(text, named))
    if syntax == "proverif":
        from .proverif.model import read_proverif

        paths = [_library_path(path) for path in options.libraries]
        texts.update({path: read_text(path) for path in paths})
        model = read_proverif(text, file, {path: texts[path] for path in paths}, options.secrecy)
        if not paths and os.path.isfile("default.pvl"):
            note = "ProVerif would read default.pvl first; to do the same, add --lib default.pvl"
            model.warnings.insert(0, Remark(Place(file, 1, 1), note))
        return model
    if syntax == "akiss":
        from .akiss.model import read_akiss

        return read_akiss(text, file)
    from .deepsec.model import read_deepsec

    model = read_deepsec(text, file)
    if named == "proverif" and options.syntax is None:
        note = "this file is untyped, so it is read as a DeepSec model, in which `;` binds tighter than `|`"
        model.warnings.insert(0, Remark(Place(file, 1, 1), note))
    return model


def _guess(text: str, named: Syntax | None) -> Syntax:
    code = (_without_comments(text, nested=True) or _without_comments(text, nested=False) or "").strip()
    if re.search(_DEEPSEC_QUERY, code):
        return "deepsec"
    if named is None and re.search(_AKISS_WORD, code):
        return "akiss"
    if re.search(_PROVERIF_WORD, code):
        return "proverif"
    return "deepsec" if named is None or re.search(_UNTYPED_FUNCTION, code) else named


def _without_comments(text: str, nested: bool) -> str | None:
    """Of any of the languages. None if they are `nested`, as in ProVerif, and one is then never closed."""
    pieces, position = [], 0
    while opening := re.compile(_OPENING).search(text, position):
        pieces.append(text[position : opening.start()])
        depth, position = 1, len(text)
        for mark in re.compile(_CLOSING[opening[0]]).finditer(text, opening.end()):
            depth += int(nested) if mark[0] == "(*" else -1
            if not depth:
                position = mark.end()
                break
        if depth and nested and opening[0] == "(*":
            return None
    return " ".join([*pieces, text[position:]])


def _library_path(path: str) -> str:
    """As in ProVerif, the extension is added where it is left out."""
    return f"{path}.pvl" if not path.lower().endswith(".pvl") and os.path.isfile(f"{path}.pvl") else path


@contextmanager
def _deep_recursion() -> Iterator[None]:
    """Lets the translations recurse as deep as the limits on nesting allow, on any thread's stack.

    A call from Python to Python takes no machine stack. So the translations never recurse through a
    generator, a built-in such as `map`, or a call with `*args`, which do.
    """
    with _reading:
        before = sys.getrecursionlimit()
        sys.setrecursionlimit(max(before, _RECURSION_LIMIT))
        try:
            yield
        finally:
            if sys.getrecursionlimit() == _RECURSION_LIMIT:
                sys.setrecursionlimit(before)


@contextmanager
def _no_collection() -> Iterator[None]:
    """Reading makes next to no garbage, and scanning its growing trees for cycles would double its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()

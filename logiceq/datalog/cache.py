"""Generated code, kept by content in the process and on disk. A disk cache that fails is passed over."""

from __future__ import annotations

import marshal
import os
import sys
from _blake2 import blake2s  # `hashlib.blake2s`, without the milliseconds that loading OpenSSL takes.
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CodeType

_KEPT_IN_PROCESS = 32
_loaded: dict[object, CodeType] = {}


def cached(content: object, build: Callable[[], CodeType]) -> CodeType:
    """The code that `build` gives. `content` is hashable, and its `repr` has all that matters."""
    if content not in _loaded:
        if len(_loaded) >= _KEPT_IN_PROCESS:
            _loaded.clear()
        _loaded[content] = _through_disk(content, build)
    return _loaded[content]


def _through_disk(content: object, build: Callable[[], CodeType]) -> CodeType:
    try:
        key = blake2s(_compiler_digest() + ascii(content).encode()).digest()
    except OSError:
        return build()
    path = os.path.join(_folder(), f"{key.hex()}.rules")
    with suppress(OSError), open(path, "rb") as file:
        checksum, payload = file.read(len(key)), file.read()
        if checksum == blake2s(key + payload).digest():
            stored: CodeType = marshal.loads(payload)
            return stored
    code = build()
    payload = marshal.dumps(code)
    _write(path, blake2s(key + payload).digest() + payload)
    return code


def _folder() -> str:
    base = os.environ.get("XDG_CACHE_HOME") or os.path.join(os.path.expanduser("~"), ".cache")
    return os.environ.get("LOGICEQ_CACHE") or os.path.join(base, "logiceq")


@cache
def _compiler_digest() -> bytes:
    digest = blake2s(sys.version.encode())
    package = os.path.dirname(__file__)
    for name in sorted(os.listdir(package)):
        if name.endswith((".py", ".pyc")):
            with open(os.path.join(package, name), "rb") as file:
                digest.update(file.read())
    return digest.digest()


def _write(path: str, data: bytes) -> None:
    draft = f"{path}.{os.urandom(8).hex()}"
    try:
        with suppress(OSError):
            os.makedirs(os.path.dirname(path), mode=0o700, exist_ok=True)
            with open(draft, "xb") as file:
                file.write(data)
            os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)

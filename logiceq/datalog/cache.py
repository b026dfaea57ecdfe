"""Generated code, kept by content in the process and on disk. A disk cache that fails is passed over."""

from __future__ import annotations

import marshal
import os
import re
import sys
from _blake2 import blake2s  # `hashlib.blake2s`, without the milliseconds that loading OpenSSL takes.
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from types import CodeType

_KEPT_IN_PROCESS = 32
_KEPT_ON_DISK = 512
_ENTRY = r"[0-9a-f]{64}\.rules(\.[0-9a-f]{16})?"  # or a draft of one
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
    _prune(os.path.dirname(path))
    return code


def _prune(folder: str) -> None:
    """Past the limit, the older half goes. The folder may be the user's choice, so other files are left."""
    with suppress(OSError):
        paths = [os.path.join(folder, name) for name in os.listdir(folder) if re.fullmatch(_ENTRY, name)]
        if len(paths) > _KEPT_ON_DISK:
            for path in sorted(paths, key=os.path.getmtime)[: len(paths) - _KEPT_ON_DISK // 2]:
                os.unlink(path)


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

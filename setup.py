"""Compiles the hot modules with mypyc where a C compiler is at hand. Without one, they install as they are.

LOGICEQ_PURE=1 skips the compilation.
"""

import os
import sys
import tempfile
from glob import glob

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

RUN_ONCE = (
    "conditions",
    "lowering",
    "theory",
    "rulebook",
    "trees",
    "released",
    "respelling",
    "problems",
    "written",
    "overt",
    "everlasting",
)
HOT = [
    *(
        path
        for layer in ("term", "knowledge", "symbolic", "reduction", "builtins")
        for path in glob(f"logiceq/{layer}/[a-z]*.py")
        if os.path.basename(path).removesuffix(".py") not in RUN_ONCE
    ),
    "logiceq/base/interrupts.py",
    "logiceq/base/memo.py",
    "logiceq/search/lts.py",
    "logiceq/search/explore.py",
]


class OptionalBuild(build_ext):
    """The compiled modules need one another, so they are installed all together or not at all."""

    def run(self) -> None:
        try:
            super().run()
        except Exception as error:
            print(f"warning: installing the kernel as plain Python: {error}", file=sys.stderr)
            for path in self.get_outputs():
                if os.path.exists(path):
                    os.remove(path)
            self.extensions = []


def extensions() -> list[Extension]:
    # Compiled modules in an editable install would hide later edits.
    if os.environ.get("LOGICEQ_PURE") or "editable_wheel" in sys.argv or sys.implementation.name != "cpython":
        return []
    from mypyc.build import mypycify

    with tempfile.TemporaryDirectory() as cache:
        options = ["--follow-imports=silent", "--ignore-missing-imports", f"--cache-dir={cache}"]
        try:
            return mypycify(
                [*options, *sorted(HOT)], opt_level="2", debug_level="0", group_name="logiceq.compiled"
            )
        except SystemExit:
            print("warning: installing the kernel as plain Python: mypyc refuses it", file=sys.stderr)
            return []


setup(ext_modules=extensions(), cmdclass={"build_ext": OptionalBuild})

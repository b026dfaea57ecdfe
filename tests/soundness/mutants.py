"""Runs a copy of the product with one mutation in it. As a command, says which random models find it."""

import argparse
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

sys.path.insert(0, str(Path(__file__).parents[1]))

from soundness.misreadings import MISREADINGS
from soundness.mutations import MUTATIONS
from soundness.theory_mutations import WEAKENINGS

_HERE = Path(__file__).parent
_ROOT = _HERE.parents[1]
_ALL = MUTATIONS | MISREADINGS | WEAKENINGS


class Copy:
    """The source as plain Python, laid out as it is installed."""

    def __init__(self, folder):
        self._folder, self._package = folder, folder / "logiceq"
        shutil.copytree(
            _ROOT / "logiceq", self._package, ignore=shutil.ignore_patterns("__pycache__", "*.so")
        )
        for part in ("frontends", "rules"):
            shutil.copytree(_ROOT / part, self._package / part, ignore=shutil.ignore_patterns("__pycache__"))

    def has_once(self, file, text):
        return (self._package / file).read_text().count(text) == 1

    def run(self, edits, script, *arguments):
        """What a script prints, with the edits made."""
        kept = {file: (self._package / file).read_text() for file, _, _ in edits}
        try:
            for file, old, new in edits:
                assert self.has_once(file, old), f"{file} does not have `{old}` once"
                self._write(file, (self._package / file).read_text().replace(old, new))
            return subprocess.run(
                [sys.executable, _HERE / script, *arguments],
                env=os.environ
                | {"PYTHONPATH": str(self._folder), "LOGICEQ_CACHE": str(self._folder / "cache")},
                capture_output=True,
                text=True,
            )
        finally:
            for file, text in kept.items():
                self._write(file, text)

    def _write(self, file, text):
        path = self._package / file
        path.write_text(text)
        # Python would take its cached code for fresh if the size and the second were the same.
        for cached in path.parent.glob(f"__pycache__/{path.stem}.*"):
            cached.unlink()


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, epilog="Other options go to the script that is run."
    )
    parser.add_argument("--mutant", nargs="+", choices=_ALL, metavar="NAME", help="default: all")
    parser.add_argument("--proverif", help="try the mutants of .pv files with benchmarks/against_proverif.py")
    parser.add_argument("--oracle", action="store_true", help="try the weakenings with the oracle's families")
    options, others = parser.parse_known_args()
    script = [_ROOT / "benchmarks/against_proverif.py", options.proverif] if options.proverif else ["hunt.py"]
    names = options.mutant or [name for name in _ALL if _misreads_proverif(name) == bool(options.proverif)]
    if options.oracle:
        names = [name for name in names if name in WEAKENINGS]
    missed = 0
    with tempfile.TemporaryDirectory() as folder:
        copy = Copy(Path(folder))
        for name in names:
            found = _by_oracle(copy, name) if options.oracle else _by_script(copy, name, *script, *others)
            missed += not found
            print(f"{name}: {found or 'not found'}", flush=True)
    return int(missed > 0)


def _by_script(copy, name, *command):
    ran = copy.run(_ALL[name].edits, *command, "--first")
    if ran.stderr:
        sys.exit(ran.stderr)
    return ran.returncode and ran.stdout.partition("\n")[0].removeprefix("== ")


def _by_oracle(copy, name):
    """Only a false proof counts."""
    family, edits = WEAKENINGS[name]
    test = [_ROOT / "tests/models/test_against_oracle.py", "-k", f"mechanism and {family}"]
    ran = copy.run(edits, Path(pytest.__file__).with_name("__main__.py"), *test)
    seed = re.search(r"AssertionError: seed (\d+)", ran.stdout)
    return seed and f"{family} {seed[1]}"


def _misreads_proverif(name):
    return name in MISREADINGS and MISREADINGS[name].case.endswith(".pv")


if __name__ == "__main__":
    sys.exit(main())

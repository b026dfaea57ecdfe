"""Runs the checks on as many random models as you have time for. Exits with 1 if one of them has a fault."""

import argparse
import signal
import sys
import time
from collections import Counter
from contextlib import contextmanager
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
sys.path.insert(0, str(Path(__file__).parents[1] / "helpers"))

from soundness import checks, families, printing, system_checks, system_families, systems
from soundness.internals import release_memory
from soundness.shrinking import shrunk

_FAMILIES = [*families.FAMILIES, *system_families.FAMILIES]
_CHECKS = [*checks.CHECKS, system_checks.CHECK]
_PATIENCE = 3  # seconds of processor time for one model, as one step of a search can take very long
_SEEDS_BETWEEN_SWEEPS = 20


class _TooSlow(BaseException):
    pass


def main(arguments=None):
    options = _options(arguments)
    deadline, tally = time.monotonic() + options.seconds, Counter()
    for seed in options.seeds:
        if time.monotonic() > deadline or (options.first and tally["faults"]):
            break
        for family in options.family:
            tally["models"] += 1
            is_system = family in system_families.FAMILIES
            sample = (system_families if is_system else families).draw(family, seed)
            text = systems.text if is_system else printing.text
            for fault in _faults(sample, tally, options.check):
                tally["faults"] += 1
                if options.shrink:
                    fault = _smallest(sample, fault)
                print(
                    f"== {family} {seed}, {fault.check}\n{text(fault.sample)}-- {fault.cause}\n", flush=True
                )
        if seed % _SEEDS_BETWEEN_SWEEPS == 0:
            release_memory()
    for name, count in sorted(tally.items()):
        print(f"{count:8} {name}")
    return int(tally["faults"] > 0)


def _options(arguments):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--family", nargs="+", choices=_FAMILIES, default=_FAMILIES, help="default: all")
    parser.add_argument("--check", nargs="+", choices=_CHECKS, default=_CHECKS, help="default: all")
    parser.add_argument("--seeds", type=_seeds, default="0:", help="N, FIRST:END or FIRST: (default: 0:)")
    parser.add_argument("--seconds", type=float, default=60, help="start no seed after this (default: 60)")
    parser.add_argument("--shrink", action="store_true", help="cut each faulty model down")
    parser.add_argument("--first", action="store_true", help="stop after the first seed with a fault")
    return parser.parse_args(arguments)


def _seeds(word):
    first, colon, end = word.partition(":")
    return range(int(first), int(end or sys.maxsize) if colon else int(first) + 1)


def _smallest(sample, fault):
    found = [fault]

    def is_faulty(smaller):
        same = _faults(smaller, Counter(), [fault.check])
        found.extend(same)
        return bool(same)

    shrunk(sample, is_faulty)
    return found[-1]


def _faults(sample, tally, names):
    try:
        with _impatiently():
            if isinstance(sample, systems.System):
                return system_checks.faults(sample, tally) if system_checks.CHECK in names else []
            own = [name for name in names if name in checks.CHECKS]
            return checks.faults(sample, tally, own) if own else []
    except _TooSlow:
        tally["too slow"] += 1
        release_memory()
        return []


@contextmanager
def _impatiently():
    def give_up(*_):
        raise _TooSlow

    signal.signal(signal.SIGVTALRM, give_up)
    signal.setitimer(signal.ITIMER_VIRTUAL, _PATIENCE)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


if __name__ == "__main__":
    sys.exit(main())

"""Unsound changes that have no fixed case. Each names the family of random models that is to find it."""

from typing import NamedTuple


class Weakening(NamedTuple):
    """`family` is one of the hunt's, or else only of the comparison with the oracle."""

    family: str
    edits: tuple


def _one(family, file, old, new):
    return Weakening(family, ((file, old, new),))


WEAKENINGS = {
    "unification knows one spelling": _one(
        "permutations",
        "term/unification.py",
        "self._permute(permutation, left, right, pending, bindings, steps)",
        "pass",
    ),
    "deduction knows one spelling": _one(
        "permutations", "knowledge/bases.py", "in spellings(message)[1:]:", "in []:"
    ),
    "two spellings never meet in a test": _one(
        "permutations", "knowledge/overlaps.py", "in head.permutations if head.public else []:", "in []:"
    ),
    "an input is never built by a rule": _one(
        "builders",
        "knowledge/deducibility.py",
        "in value.head.builders if variable.kind != FREE else []:",
        "in []:",
    ),
    "no fact lies beneath a builder": _one(
        "builders",
        "knowledge/deducibility.py",
        "return stable is None or any(",
        "return stable is None or False and any(",
    ),
    "a builder meets no other recipe": _one(
        "builders", "knowledge/overlaps.py", "claims += self._expanded(claim, own, result)", "pass"
    ),
    "an assumed comparison is strict": _one(
        "numbers",
        "symbolic/arithmetic.py",
        "name_of(small), less - more))",
        "name_of(small), less - more + 1))",
    ),
    "a failed comparison rules out one number more": _one(
        "numbers",
        "symbolic/arithmetic.py",
        "gap = offset + less - more",
        "gap = offset + less - more - (not are_equal)",
    ),
    "a disequation on numbers is a bound": _one(
        "numbers", "symbolic/arithmetic.py", "-gap)] if are_equal else []", "-gap)] if False else []"
    ),
    "a passive attacker overhears nothing": _one(
        "passive",
        "decide/problem.py",
        'if self.task.names_processes else "eavesdrop", semantics]',
        'if self.task.names_processes else "private", semantics]',
    ),
    "no conclusion is ever met": _one(
        "restrictions", "rules/forms/events.dl", "Conclusion) & ~comes_to_demand(K, Conclusion, _)", "_)"
    ),
    "all events are simultaneous": _one(
        "restrictions", "rules/forms/events.dl", "Next == Latest + 1", "Next == Latest"
    ),
    "no input is a number": _one("types", "search/lts.py", "misses.setdefault(miss.args[0], origin)", "pass"),
}

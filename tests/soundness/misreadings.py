"""Changes to the front ends that read a file in another way than its own tool does."""

from .mutations import one, without

_GRAMMAR, _TERMS = "frontends/proverif/grammar.py", "frontends/proverif/terms.py"
_TYPES, _BARRIERS = "frontends/proverif/typecheck.py", "frontends/proverif/barriers.py"

MISREADINGS = {
    "AKISS has no pair of its own": without(
        "implicit_pair.api", "frontends/akiss/model.py", "    reader.finish()\n"
    ),
    "a pattern binds from left to right": one(
        "pattern_scope.pv",
        _TYPES,
        "bound += self._pattern(part, expected, inferred)",
        "self._bind(self._pattern(part, expected, inferred))",
    ),
    "= and <> bind alike": one("precedence_equal_differ.pv", _GRAMMAR, '"="\nleft     "<>"', '"=" "<>"'),
    "a get needs an in before its else": one(
        "get_without_in.pv", _GRAMMAR, "options lookup ", "options body "
    ),
    "a failing argument skips later effects": one(
        "insert_after_failing_argument.pv", _TERMS, "if index < last else", "if False else"
    ),
    "an operand that decides skips the other's effects": one(
        "insert_in_second_operand.pv", _TERMS, "if self._has_effects(second):", "if False:"
    ),
    "noninterf ranges over public symbols": one(
        "noninterf_private_symbol.pv",
        "frontends/proverif/noninterference.py",
        "((self._depth, 0))",
        "((0, 0))",
    ),
    "among terms share their variables": one(
        "among_own_variables.pv",
        "frontends/proverif/noninterference.py",
        "own = renamed[variable] = Var(variable.name)\n",
        "own = renamed[variable] = variable\n"
        "                if (variable, depth) in (seen := vars(self).setdefault('seen', {})):\n"
        "                    if seen[variable, depth] is not value:\n"
        "                        continue\n"
        "                seen[variable, depth] = value\n",
    ),
    "public_vars is dropped": one(
        "public_vars.pv",
        "frontends/proverif/processes.py",
        "def _publish(self,",
        "def _publish(self, *_) -> None: ...\n    def _unused(self,",
    ),
    "new n is any n of a def too": one(
        "secrecy_new_in_def.pv",
        "frontends/proverif/processes.py",
        "creations.setdefault(name.text, [])",
        "creations.setdefault(display(name), [])",
    ),
    "each call has its own untagged sync": one(
        "sync_untagged_in_macro.pv", _BARRIERS, "setdefault(node, ", "setdefault(object(), "
    ),
    "a prefix is apart from its tag": one(
        "sync_prefixed_tag.pv", _BARRIERS, 'else f"{name}_"', 'else f"{name}/"'
    ),
    "phases come in any order": one(
        "phase_decreasing.pv", _TYPES, "if int(number.text) <= self._phase:", "if False:"
    ),
    "barriers come in any order": one(
        "sync_decreasing.pv", _BARRIERS, "if number <= self._passed[-1]:", "if False:"
    ),
    "any setting is ignored": one(
        "setting_misspelt.pv",
        "frontends/proverif/settings.py",
        "elif name.text not in _TUNING.split():",
        "elif False:",
    ),
}

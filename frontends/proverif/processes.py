"""Compiles a ProVerif process into one core graph, in whose terms `choice` may remain."""

from __future__ import annotations

from .. import core
from ..core import Process, Remark, Term, Var
from ..syntax import Node
from .barriers import Barriers
from .emitter import NIL, Emitter, Exits
from .entities import Macro
from .terms import PREFIXES, TermCompiler, display
from .typecheck import branches

_DEAD_ELSE = (
    "this `let` cannot fail, so its `else` never runs; "
    "if the `else` is meant for an earlier test, put this `let` in parentheses"
)


class ProcessCompiler:
    def __init__(self, terms: TermCompiler, warnings: list[Remark]) -> None:
        self.terms = terms
        self.restrictions: dict[str, list[core.New]] = {}
        self._warnings = warnings
        self._barriers = Barriers(terms.signature, warnings)
        self._instances: dict[tuple[Node, tuple[Term, ...]], Process] = {}
        self._tags: dict[tuple[int, str | int], int] = {}
        self._namespace = 0

    def main(self, node: Node) -> Process:
        return self._barriers.coordinate(self._graph(node))

    def _graph(self, node: Node) -> Process:
        outer, self.terms.out = self.terms.out, Emitter(self.terms.signature)
        self._emit(node)
        root, self.terms.out = self.terms.out.root, outer
        return root

    def _emit(self, node: Node) -> None:
        terms, out = self.terms, self.terms.out
        terms.signature.budget.spend(node.place)
        blocked: Exits = []
        match node.kind, node.kids:
            case "call", _:
                self._call(node)
            case "par", _:
                parts, marks = [], [self._barriers.mark()]
                for part in node.operands():
                    parts.append(self._graph(part))
                    marks.append(self._barriers.mark())
                self._barriers.check_parallel(marks)
                out.end(core.Par(tuple(parts)))
            case "bang", [*_, body]:
                mark = self._barriers.mark()
                out.end(core.Bang(self._graph(body), None))
                self._barriers.check_replicated(mark)
            case "if" | "let" | "get", _:
                then, otherwise = branches(node)
                no = blocked if otherwise is None or otherwise.kind in ("nil", "INT") else []
                terms.fork(node, no, blocked)
                if node.kind == "let" and no is not blocked and not no:
                    self._warnings.append(Remark(node.place, _DEAD_ELSE))
                out.landmark(f"`{node.kind}`", "then", node.place)
                if then and otherwise:
                    start = self._barriers.mark()
                    self._emit(then)
                    out.here, middle = no, self._barriers.mark()
                    if no is not blocked:
                        out.landmark(f"`{node.kind}`", "else", node.place)
                    self._emit(otherwise)
                    self._barriers.check_branches(start, middle)
            case _, [*_, rest]:
                self._prefix(node, blocked)
                self._emit(rest)
        out.here = []

    def _prefix(self, node: Node, blocked: Exits) -> None:
        terms, out = self.terms, self.terms.out
        match node.kind, node.kids:
            case "in", [channel, pattern, *_]:
                variable = Var(display(pattern.kids[0]) if pattern.kind == "variable" else "message")
                out.step(core.In(terms.value(channel, blocked), variable, NIL, node.place))
                unmatched: Exits = []
                terms.match(pattern, variable, unmatched)
                self._survived(unmatched, "pattern of the input", node)
            case "out", [channel, message, _]:
                out.step(
                    core.Out(terms.value(channel, blocked), terms.value(message, blocked), NIL, node.place)
                )
            case "phase", [number, _]:
                out.step(core.Phase(int(number.text), NIL))
            case "sync", [number, tags, _]:
                if len(tags.kids) > 1:
                    raise tags.kids[1].error("a `sync` has at most one tag")
                tag = self._qualify(tags.kids[0].text if tags.kids else len(self._tags))
                self._barriers.wait(out, int(number.text), tag, node.place)
            case kind, [name, *_] if kind in PREFIXES:
                terms.prefix(node, blocked)
                if kind == "new" and isinstance(created := out.here[0][0], core.New):
                    self.restrictions.setdefault(display(name), []).append(created)
                self._survived(blocked, "assignment" if kind == "assign" else f"`{kind}`", node)

    def _survived(self, failures: Exits, construct: str, node: Node) -> None:
        if failures:
            self.terms.out.landmark(construct, "succeeds", node.place)

    def _call(self, node: Node) -> None:
        name, *arguments, tagging = node.kids
        macro = self.terms.definition(name)
        assert isinstance(macro, Macro)
        failed: Exits = []
        key = (macro.body, self.terms.bind_arguments(macro, arguments[0].kids if arguments else [], failed))
        self._survived(failed, f"call of {display(name)}", node)
        instance = self._instances.get(key)
        if instance is None:
            mark, outer = self._barriers.mark(), self._namespace
            self._namespace = self._enter(tagging)
            instance = self._graph(macro.body)
            self._namespace = outer
            # Each copy of a `sync` has its own channel, so a body with one cannot be shared.
            if self._barriers.mark() == mark:
                self._instances[key] = instance
        self.terms.out.end(instance)

    def _enter(self, tagging: Node) -> int:
        """The namespace of `sync` tags inside a call: a new one, unless the call says otherwise."""
        match [display(word) for word in tagging.kids]:
            case []:
                return self._qualify(len(self._tags))
            case ["no", "tag", "prefix"]:
                return self._namespace
            case ["tag", "prefix", prefix]:
                return self._qualify(prefix)
        raise tagging.error("expected `[sync: no tag prefix]` or `[sync: tag prefix NAME]`")

    def _qualify(self, name: str | int) -> int:
        """Numbers a name within the current namespace."""
        return self._tags.setdefault((self._namespace, name), len(self._tags) + 1)

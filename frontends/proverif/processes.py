"""Compiles a ProVerif process into one core graph, in whose terms `choice` may remain."""

from __future__ import annotations

from collections.abc import Container

from ...calculus import core
from ...calculus.core import Expression, Process, Remark, Var
from ..syntax import Node
from .barriers import Barriers
from .emitter import NIL, Emitter, Exits
from .entities import Macro, display
from .terms import PREFIXES, TermCompiler, binders
from .typecheck import branches

_DEAD_ELSE = (
    "this `let` cannot fail, so its `else` never runs; "
    "if the `else` is meant for an earlier test, put this `let` in parentheses"
)


class ProcessCompiler:
    """A name or variable in `public` is sent to the attacker wherever it is bound."""

    def __init__(self, terms: TermCompiler, warnings: list[Remark], public: Container[str] = ()) -> None:
        self.terms = terms
        self.published: set[str] = set()
        self._public = public
        self.creations: dict[str, list[core.New]] = {}
        self._warnings = warnings
        self._barriers = Barriers(terms.signature, warnings)
        self._instances: dict[tuple[Node, tuple[Expression, ...]], Process] = {}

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
                self._publish(binders(node))
                if then and otherwise:
                    start = self._barriers.mark()
                    self._emit(then)
                    out.here, middle = no, self._barriers.mark()
                    if no is not blocked:
                        out.landmark(f"`{node.kind}`", "else", node.place)
                    self._emit(otherwise)
                    self._barriers.check_branches(start, middle)
            case "sync", [*_, rest]:
                with self._barriers.after(node, out):
                    self._emit(rest)
            case _, [*_, rest]:
                self._prefix(node, blocked)
                self._publish(binders(node))
                self._emit(rest)
        out.here = []

    def _prefix(self, node: Node, blocked: Exits) -> None:
        terms, out = self.terms, self.terms.out
        match node.kind, node.kids:
            case "in", [channel, pattern, *_]:
                variable = Var(display(pattern.kids[0]) if pattern.kind == "variable" else "message")
                out.step(core.In(terms.value(channel, blocked), variable, NIL, node.place))
                unmatched: Exits = []
                terms.match(pattern, terms.opened(variable, pattern, unmatched), unmatched)
                self._survived(unmatched, "pattern of the input", node)
            case "out", [channel, message, _]:
                target, sent = terms.arguments([channel, message], blocked)
                out.step(core.Out(target, terms.boxed(sent, message), NIL, node.place))
            case "phase", [number, _]:
                out.step(core.Phase(int(number.text), NIL))
            case kind, [name, *_] if kind in PREFIXES:
                terms.prefix(node, blocked)
                if kind == "new" and isinstance(created := out.here[0][0], core.New):
                    self.creations.setdefault(name.text, []).append(created)
                self._survived(blocked, "assignment" if kind == "assign" else f"`{kind}`", node)

    def _survived(self, failures: Exits, construct: str, node: Node) -> None:
        if failures:
            self.terms.out.landmark(construct, "succeeds", node.place)

    def _call(self, node: Node) -> None:
        name, *arguments, _ = node.kids
        macro = self.terms.definition(name)
        assert isinstance(macro, Macro)
        failed: Exits = []
        args = arguments[0].kids if arguments else []
        key = (macro.body, self.terms.bind_process_arguments(macro, args, failed))
        self._survived(failed, f"call of {display(name)}", node)
        for parameter in macro.parameters:
            if parameter.lax and parameter.binder.text in self._public:
                raise parameter.binder.error("a parameter declared `or fail` cannot be in `public_vars`")
            if failed and parameter.binder.text in self._public and parameter is not macro.parameters[-1]:
                public = display(parameter.binder)
                raise node.error(f"`public_vars {public}` is not supported, as an argument here may fail")
        self._publish([parameter.binder for parameter in macro.parameters])
        instance = self._instances.get(key)
        if instance is None:
            mark = self._barriers.mark()
            with self._barriers.inside(node):
                instance = self._graph(macro.body)
            # Each copy of a `sync` has its own channel, so a body with one cannot be shared.
            if self._barriers.mark() == mark:
                self._instances[key] = instance
            elif self.terms.branching_part(args):
                # ProVerif copies the call into each branch with other tags, and drops it where one fails.
                raise node.error(
                    f"`{display(name)}` has a `sync`, so an argument with a test, a table, an event "
                    "or `fail` is not supported; bind the value with `let` first"
                )
        self.terms.out.end(instance)

    def _publish(self, names: list[Node]) -> None:
        for name in names:
            if name.text in self._public:
                self.published.add(name.text)
                channel = self.terms.builtins.constant("#public", name.place)
                self.terms.out.step(
                    core.Out(channel, self.terms.boxed(self.terms.values[name], name), NIL, name.place)
                )

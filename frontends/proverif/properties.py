"""States each property of a ProVerif model as a trace equivalence."""

from __future__ import annotations

from collections.abc import Container

from ...base.places import Place
from ...calculus import core
from ...calculus.biprocess import Biprocess
from ...calculus.core import App, Expression, Process, Query, Symbol, Var
from ...calculus.graphs import phases, symbols, variables
from ..scope import check_distinct
from ..syntax import Node
from .builtins import CHOICE
from .coupling import CoupledSide, events_may_differ
from .declarations import Declarations
from .emitter import NIL, Emitter
from .entities import Function, display
from .goals import descendants
from .matching import match_term
from .noninterference import Chooser, Secret
from .processes import ProcessCompiler
from .restrictions import Restrictions
from .sides import Projection, uses_other_side
from .terms import TermCompiler

_ONLY_DIFF = "{}, so the biprocess has no two separate sides, and its query is diff-equivalence"
_PATTERN = "a pattern has `choice`"
_EVENTS = "a restriction reads the events of both sides at once"


class Properties:
    def __init__(self, declarations: Declarations, restrictions: Restrictions, main: Node) -> None:
        self._restrictions = restrictions
        self._declarations = declarations
        self._signature = declarations.signature
        self._checker = declarations.checker
        self._builtins = declarations.builtins
        self._main = main
        rules = self._signature.theory.rules
        self._in_rules = set(symbols(*[side for rule in rules for side in (rule.left, rule.right)]))
        self._in_rules.update(restrictions.symbols())
        for equation in self._signature.theory.permutations:
            self._in_rules.update(symbols(equation.left, equation.right))
        for process in main.kids:
            self._checker.process(process)
        self.equivalence = self._equivalence() if main.kind == "equivalence" else self._biprocess()
        if restrictions.first_choice and not isinstance(self.equivalence, Biprocess):
            raise restrictions.first_choice.error("`choice` in a restriction needs a process with `choice`")

    def noninterference(self, node: Node) -> Query:
        """The attacker first chooses two values for each secret, and each side uses its own."""
        place, names = node.place, self._checker.names
        secrets = node.kids[-1].kids
        heads = [secret.head()[0] for secret in secrets]
        check_distinct(heads)
        chosen = [self._private_name(head, "noninterf") for head in heads]
        mark = names.mark()
        parameters = [local.binder for local in self._checker.bind_typed(_noninterf_variables(node))]
        for secret, (_, declared) in zip(secrets, chosen, strict=True):
            for candidate in secret.head()[1]:
                self._checker.expect(candidate, declared.result, "a value of this secret")
        names.release(mark)

        terms = self._compiler()
        unknowns = {binder: Var(display(binder)) for binder in parameters}
        terms.values.update(unknowns)
        types = {variable: self._checker.type_of[binder] for binder, variable in unknowns.items()}
        values = []
        for secret, head, (_, declared) in zip(secrets, heads, chosen, strict=True):
            sides = [Var(f"{display(head)}_{side}") for side in ("left", "right")]
            among = [terms.plain(term) for term in secret.head()[1]]
            values.append(Secret(sides, among, types | dict.fromkeys(sides, declared.result), secret.place))
        for (symbol, _), value in zip(chosen, values, strict=True):
            terms.replaced[symbol] = self._signature.apply(CHOICE, value.sides, place)
        process = ProcessCompiler(terms, self._declarations.warnings).main(self._main.kids[0])
        # The restrictions compare terms too.
        self._restrictions.attach(process, is_coupled=False)
        chooser = Chooser(self._declarations, self._channel(place), values, process)
        title = f"noninterf {', '.join(map(display, heads))}"
        query = self._query(chooser.then(process), place, "noninterf", title)
        query.incompleteness = chooser.incompleteness
        return query

    def weak_secrecy(self, node: Node) -> Query:
        """In a last phase, when the processes have ended, the attacker gets the secret or a fresh name."""
        place, name = node.place, node.kids[0]
        symbol, declared = self._private_name(name, "weaksecret")
        process = self._compile(0)[0]
        guess = Var("guess")
        either = self._signature.apply(CHOICE, [self._signature.apply(symbol, (), place), guess], place)
        reveal = core.Out(
            self._channel(place), self._declarations.boxes.boxed(either, declared.result, place), NIL, place
        )
        last = core.Phase(max(phases(process), default=0) + 1, core.New(guess, reveal))
        return self._query(core.Par((process, last)), place, "weaksecret", f"weaksecret {display(name)}")

    def secrecy(self, goal: Node, typed: list[Node], public: list[Node], title: str) -> Query | str:
        """Only the left side answers when it is sent the secret. A string is the reason to skip the goal.

        The secret may have the variables that are `typed`, and any instance of it counts.
        """
        place, secret = goal.place, goal.kids[1].kids[0]
        mark = self._checker.names.mark()
        unknowns = {
            local.binder: Var(display(local.binder))
            for groups in typed
            for local in self._checker.bind_typed(groups)
        }
        self._checker.term(secret)
        self._checker.names.release(mark)
        process, compiler = self._compile(0, {name.text for name in public})
        compiler.terms.values.update(unknowns)
        existing = phases(process)
        phase = int(goal.kids[2].text) if goal.kind == "in_phase" else max(existing, default=0)
        fresh = [node for node in descendants(secret) if node.kind == "fresh"]
        in_terms = compiler.terms.bound_in_terms
        if len(fresh) > 1 or any(node.kids[0].text in compiler.terms.created_in_terms for node in fresh):
            return "secrecy is decided for at most one `new` name, created by a process and not in a term"
        for name in public:
            if name.text in in_terms:
                return (
                    f"`public_vars {display(name)}` is not supported, as a term or a `letfun` binds that name"
                )
            if name.text not in compiler.published:
                raise name.error(f"the process binds no `{display(name)}`, so it cannot be in `public_vars`")

        created = Var("name")
        compiler.terms.values.update(dict.fromkeys(fresh, created))
        pattern = compiler.terms.boxed(compiler.terms.plain(secret), secret)
        is_open = not set(variables(pattern)).isdisjoint(unknowns.values())
        if is_open and self._signature.theory.xor in symbols(pattern):
            return "a secrecy query with variables is not decided if its term has xor"

        def challenge(name: Expression) -> Process:
            out = Emitter(self._signature)
            if phase or existing:
                out.step(core.Phase(phase, NIL))
            given: Expression = self._receive(out, "secret", place)
            expected = self._signature.instance(pattern, {created: name}, place)
            if is_open:
                match_term(self._signature, out, pattern, given, {created: name}, [], place)
                expected = given
            never = self._builtins.constant("#unknown", place, public=False)
            out.test(given, self._signature.apply(CHOICE, [expected, never], place), [])
            out.end(core.Out(self._channel(place), self._channel(place), NIL, place))
            return out.root

        if not fresh:
            return self._query(core.Par((process, challenge(created))), place, "secrecy", title)
        name = fresh[0].kids[0]
        if name.text not in compiler.creations:
            raise name.error(f"the process has no `new {display(name)}`")
        for creation in compiler.creations[name.text]:
            creation.then = core.Par((creation.then, challenge(creation.name)))
        if secret is not fresh[0]:
            # An equation may erase the name, and then it does not matter whether one has been made.
            process = core.Par((process, challenge(self._builtins.constant("#unmade", place, public=False))))
        return self._query(process, place, "secrecy", title)

    def _compiler(self) -> TermCompiler:
        terms = self._declarations.compiler()
        terms.events = self._restrictions.events
        return terms

    def _compile(self, index: int, public: Container[str] = ()) -> tuple[Process, ProcessCompiler]:
        compiler = ProcessCompiler(self._compiler(), self._declarations.warnings, public)
        return compiler.main(self._main.kids[index]), compiler

    def _biprocess(self) -> Query | None:
        process, compiler = self._compile(0)
        if compiler.terms.first_choice is None:
            return None
        place, title, restrictions = self._main.place, "the two sides of the biprocess", self._restrictions
        has_pattern = compiler.terms.chooses_in_pattern
        compares_events = restrictions.first_choice is not None or events_may_differ(process)
        sides = [Projection(side, self._signature, place) for side in (0, 1) if has_pattern]
        if compares_events or any(uses_other_side(side.marked(process)) for side in sides):
            query = self._coupled(process, place, title)
        else:
            query = self._query(process, place, "trace_equiv", title)
        if has_pattern or compares_events:
            query.is_only_diff, query.remark = True, _ONLY_DIFF.format(_PATTERN if has_pattern else _EVENTS)
        return query

    def _coupled(self, process: Process, place: Place, title: str) -> Query:
        self._restrictions.attach(process, is_coupled=True)
        marked = [
            CoupledSide(side, self._signature, self._builtins, place).marked(process) for side in (0, 1)
        ]
        left, right = [nodes[-1] for nodes in marked]
        kind = "trace_equiv"
        return Biprocess(
            "trace_equiv",
            left,
            right,
            place,
            kind,
            title,
            phases=phases(left),
            marked=marked,
            is_coupled=True,
        )

    def _equivalence(self) -> Query:
        place, sides = self._main.place, []
        for index in (0, 1):
            process, compiler = self._compile(index)
            if compiler.terms.first_choice:
                raise compiler.terms.first_choice.error("`choice` cannot be used with `equivalence`")
            self._restrictions.attach(process, is_coupled=False)
            sides.append(Projection(index, self._signature, place).plain(process))
        left, right = sides
        title = "equivalence of the two processes"
        return Query("trace_equiv", left, right, place, "trace_equiv", title, phases=phases(left, right))

    def _query(self, process: Process, place: Place, kind: str, title: str) -> Query:
        self._restrictions.attach(process, is_coupled=False)
        sides = [Projection(side, self._signature, place) for side in (0, 1)]
        left, right = [side.plain(process) for side in sides]
        marked = [side.marked(process) for side in sides]
        return Biprocess("trace_equiv", left, right, place, kind, title, phases=phases(left), marked=marked)

    def _private_name(self, name: Node, keyword: str) -> tuple[Symbol, Function]:
        declared = self._checker.names.find(name)
        symbol = declared.definition if isinstance(declared, Function) else None
        if not isinstance(symbol, Symbol) or symbol not in self._declarations.private_names:
            raise name.error(f"`{keyword}` needs a name declared with `free ... [private]`")
        assert isinstance(declared, Function)
        if keyword == "noninterf" and symbol in self._in_rules:
            raise name.error(
                f"`noninterf` is not supported for `{name.text}`, which occurs in a rule or a restriction"
            )
        return symbol, declared

    def _channel(self, place: Place) -> App:
        return self._builtins.challenge(place)

    def _receive(self, out: Emitter, name: str, place: Place) -> Var:
        variable = Var(name)
        out.step(core.In(self._channel(place), variable, NIL, place))
        return variable


def _noninterf_variables(node: Node) -> Node:
    """The grammar cannot tell the first variables from secrets until it has read them."""
    if len(node.kids) == 1:
        return Node("list", node.place, [])
    names, type_name, more, _ = node.kids
    for name in names.kids:
        if name.kind != "NAME":
            raise name.error("expected a variable")
    return Node("list", node.place, [Node("strict", names.place, [names, type_name]), *more.kids])

"""Checks ProVerif's declarations and enters them in the theory."""

from __future__ import annotations

from ...calculus.core import Expression, Remark, Symbol, Var
from ...calculus.graphs import variables
from ..equations import Equations, check_rule
from ..limits import MAX_ARITY, Budget, enforce
from ..scope import check_options
from ..signature import Signature
from ..syntax import Node
from .boxes import Boxes
from .builtins import Builtins
from .entities import Function, Local, Macro, Type, display
from .goals import inlined
from .ordered import OrderedRule, add_public_destructors, private_case
from .terms import TermCompiler
from .typecheck import Checker, agree

# CryptoVerif's options, which ProVerif ignores.
_IGNORED_OPTIONS = ("projection", "uniform")


class Declarations:
    def __init__(self, budget: Budget, respects_types: bool) -> None:
        self.warnings: list[Remark] = []
        self.skipped: list[Remark] = []
        self.signature = Signature(budget)
        self.equations = Equations(self.signature)
        self.checker = Checker(self.signature, self.warnings, respects_types)
        self.builtins = Builtins(self.signature)
        self.boxes = Boxes(self.signature, self.builtins, respects_types)
        self.private_names: set[Symbol] = set()
        self.private_functions: set[Symbol] = set()
        self._terms = self.compiler()

    def compiler(self) -> TermCompiler:
        return TermCompiler(self.signature, self.builtins, self.boxes, self.checker)

    def finish(self) -> None:
        """Once the queries have made their last symbol."""
        self.equations.complete()
        self.signature.finish()
        self.boxes.finish()

    def declare(self, node: Node) -> None:
        checker = self.checker
        match node.kind, node.kids:
            case "type", [name, _]:
                checker.types.declare(name, None)
            case "free" | "const", [names, type_name, options]:
                chosen = check_options(
                    options, ("private",) if node.kind == "free" else ("private", "data", "xor")
                )
                for name in names.kids:
                    symbol = self._constructor(name, [], checker.type(type_name), chosen)
                    if not symbol.public:
                        (self.private_names if node.kind == "free" else self.private_functions).add(symbol)
            case "channel", [names]:
                for name in names.kids:
                    self._constructor(name, [], "channel", set())
            case "fun", [name, types, result, options]:
                self._function(name, self._types(types), checker.type(result), options)
            case "reduc", [rules, options]:
                self._destructor(None, None, rules.kids, options)
            case "ordered", [name, types, result, rules, options]:
                declared = Function(self._types(types), checker.type(result), [])
                self._destructor(name, declared, rules.kids, options)
            case "equation", [rules, options]:
                check_options(options, ("convergent", "linear", "manual"))
                for rule in rules.kids:
                    self._equation(rule)
            case "event", [name, types, _]:
                checker.events.declare(name, Function(self._types(types), None, "event"))
            case "table", [name, types]:
                symbol = self.signature.symbol(display(name), len(types.kids), public=False)
                self.signature.add_projections(symbol, symbol.name, name.place)
                checker.tables.declare(name, Function(self._types(types), None, symbol))
            case "macro" | "letfun", [name, parameters, body]:
                self._macro(name, parameters, body, is_process=node.kind == "macro")

    def _types(self, types: Node) -> list[Type]:
        enforce(len(types.kids), MAX_ARITY, "the number of arguments", types.place)
        return [self.checker.type(name) for name in types.kids]

    def _function(self, name: Node, parameters: list[Type], result: Type, options: Node) -> None:
        chosen = check_options(options, ("private", "data", "typeConverter", "xor", *_IGNORED_OPTIONS))
        if "typeConverter" not in chosen:
            symbol = self._constructor(name, parameters, result, chosen)
            if not symbol.public:
                self.private_functions.add(symbol)
        elif len(parameters) != 1 or chosen & {"private", "xor"}:
            raise name.error("a `typeConverter` is a public function of one argument")
        elif self.boxes.respected:
            self._constructor(name, parameters, result, {"data"})
        else:
            self.checker.names.declare(name, Function(parameters, result, "identity"))

    def _constructor(self, name: Node, parameters: list[Type], result: Type, options: set[str]) -> Symbol:
        symbol = self.signature.symbol(display(name), len(parameters), public="private" not in options)
        self.checker.names.declare(name, Function(parameters, result, symbol))
        self.checker.check_may_create(name, result)
        self.boxes.declared[symbol] = (*parameters, result)
        if "data" in options:
            if "private" in options or ("xor" in options and parameters):
                raise name.error("a `data` function cannot be `private` or `xor`")
            self.signature.add_projections(symbol, symbol.name, name.place)
        if "xor" in options:
            self.signature.declare_xor(symbol, name.place)
        return symbol

    def _macro(self, name: Node, parameters: Node, body: Node, is_process: bool) -> None:
        checker = self.checker
        mark = checker.names.mark()
        bound = checker.bind_typed(parameters)
        checker.defining = name.text
        result = checker.process_macro(body) if is_process else checker.term(body)
        checker.defining = None
        checker.names.release(mark)
        function = Function([local.type for local in bound], result, Macro(bound, body))
        (checker.processes if is_process else checker.names).declare(name, function)

    def _open(self, rule: Node) -> tuple[list[Local], Node, Node]:
        """Binds the rule's variables, and gives them with its two sides."""
        groups, equality = rule.kids[0], inlined(rule.kids[1], self.signature.budget)
        if equality.kind != "equal":
            raise equality.error("a rule or equation has the form `left = right`")
        bound = self.checker.bind_typed(groups)
        self._terms.values.update({local.binder: Var(display(local.binder)) for local in bound})
        return bound, equality.kids[0], equality.kids[1]

    def _equation(self, rule: Node) -> None:
        if rule.kids[1].kind == "differ":
            self.skipped.append(
                Remark(rule.kids[1].place, "a disequation is a hint for CryptoVerif, and is not checked")
            )
            return
        mark = self.checker.names.mark()
        bound, left, right = self._open(rule)
        if any(local.lax for local in bound):
            raise left.error("`or fail` cannot be used in an equation")
        self.checker.expect(right, self.checker.term(left), "this side, to match the other,")
        self.checker.names.release(mark)
        self.equations.add(self._terms.plain(left), self._terms.plain(right), left.place)

    def _destructor(
        self, name: Node | None, declared: Function | None, rules: list[Node], options: Node
    ) -> None:
        """Without a declaration, the first rule gives the name and the types, and the rules have no order."""
        public = "private" not in check_options(options, ("private",))
        has_order = declared is not None and len(rules) > 1
        clauses = []
        for rule in rules:
            mark = self.checker.names.mark()
            bound, left, right = self._open(rule)
            if left.kind not in ("NAME", "apply"):
                raise left.error("the left side of a rule must apply the destructor that it defines")
            head, args = left.head()
            types = [self.checker.term(part) for part in [*args, right]]
            name, declared = name or head, declared or Function(types[:-1], types[-1], [])
            if head.text != name.text or len(args) != len(declared.parameters):
                raise head.error(
                    f"every rule here must define `{name.text}`, of arity {len(declared.parameters)}"
                )
            expected_types = [*declared.parameters, declared.result]
            for part, found, expected in zip([*args, right], types, expected_types, strict=True):
                agree(part, found, expected, f"this part of a rule for `{name.text}`")
            self.checker.names.release(mark)
            clauses.append(self._clause(bound, left, right))
        assert name and declared
        can_fail = any(clause.lax or None in (*clause.args, clause.result) for clause in clauses)
        if has_order or can_fail:
            if not has_order and len(rules) > 1:
                raise name.error("rules with `fail` need `fun ... reduc ... otherwise ...`")
            cases = [private_case(self.signature, display(name), clause) for clause in clauses]
            self.checker.names.declare(name, declared._replace(definition=cases))
            if public:
                types = [*declared.parameters, declared.result]
                for symbol, failing in add_public_destructors(
                    self.signature, self.builtins, display(name), clauses
                ):
                    self.boxes.declared[symbol] = tuple(t for i, t in enumerate(types) if i not in failing)
            return
        symbol = self.signature.symbol(display(name), len(declared.parameters), "destructor", public)
        self.checker.names.declare(name, declared._replace(definition=symbol))
        self.boxes.declared[symbol] = (*declared.parameters, declared.result)
        for patterns, _, result, place in clauses:
            assert result
            self.signature.add_rule(symbol, list(filter(None, patterns)), result, place)

    def _clause(self, bound: list[Local], left: Node, right: Node) -> OrderedRule:
        *args, result = [
            None if part.kind == "fail" else self._terms.plain(part) for part in [*left.head()[1], right]
        ]
        patterns: list[Expression] = list(filter(None, args))
        check_rule(self.signature.theory, patterns, result, left.place)
        # Under a constructor a variable cannot fail, however it was declared.
        nested = set(variables(*[pattern for pattern in patterns if not isinstance(pattern, Var)]))
        may_fail = {self._terms.values[local.binder] for local in bound if local.lax} - nested
        lax = [index for index, arg in enumerate(args) if arg in may_fail]
        if len({args[index] for index in lax}) < len(lax):
            raise left.error("a variable declared `or fail` that is repeated on the left is not supported")
        return OrderedRule(args, lax, result, left.place)

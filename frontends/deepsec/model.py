"""The declarations of a `.dps` file to a `Model`."""

from __future__ import annotations

from ...calculus.core import Expression, Model, Query, Relation, Remark, Semantics, Symbol, Var
from ..equations import Equations, check_rule, rewrite_rules
from ..limits import MAX_ARITY, enforce
from ..parser import parse
from ..scope import check_options, suggestion
from ..signature import Signature
from ..syntax import Node
from .grammar import LANGUAGE
from .processes import Macro, Translator
from .sessions import check_session_process

_RELATIONS: tuple[Relation, ...] = ("trace_equiv", "trace_incl", "session_equiv", "session_incl")
_SEMANTICS: tuple[Semantics, ...] = ("private", "classic", "eavesdrop")


def read_deepsec(text: str, file: str) -> Model:
    reader = _Reader(text, file)
    for declaration in parse(LANGUAGE, text, file).kids:
        reader.declare(declaration)
    reader.equations.settle()
    reader.equations.complete()
    reader.signature.finish()
    return reader.model


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self.signature = Signature()
        self.equations = Equations(self.signature)
        self.model = Model(file, text, self.signature.theory)
        self._translator = Translator(self.signature, self.model.warnings)
        self._free_names: set[str] = set()

    def declare(self, node: Node) -> None:
        match node.kind, node.kids:
            case "set", [name, value]:
                self._set(name, value)
            case "free", [names, options]:
                check_options(options, ("private",))
                for name in names.kids:
                    self._symbol(name, 0, options)
                    self._free_names.add(name.text)
            case "const", [names, options]:
                for name in names.kids:
                    self._symbol(name, 0, options)
            case "fun", [name, arity, options]:
                enforce(int(arity.text), MAX_ARITY, "the number of arguments", arity.place)
                self._symbol(name, int(arity.text), options)
            case "reduc", [rules, options]:
                self._destructor(rules.kids, "private" not in check_options(options, ("private",)))
            case "equation", [word, rules]:
                self._equations(word, rules.kids)
            case "macro", [name, parameters, body]:
                self._translator.define(name, Macro(parameters.kids, body))
            case "query", [kind, left, right]:
                self._query(node, kind, left, right)

    def _set(self, name: Node, value: Node) -> None:
        if name.text != "semantics":
            raise name.error(f"the setting `{name.text}` is not known; the only one is `semantics`")
        if value.text not in _SEMANTICS:
            raise value.error("the semantics is `private`, `classic` or `eavesdrop`")
        if self.model.semantics:
            self.model.warnings.append(
                Remark(name.place, "this replaces the earlier semantics, for all queries")
            )
        self.model.semantics = _SEMANTICS[_SEMANTICS.index(value.text)]

    def _symbol(self, name: Node, arity: int, options: Node) -> None:
        chosen = check_options(options, ("private", "xor"))
        symbol = self.signature.symbol(name.text, arity, public="private" not in chosen)
        self._translator.declared.declare(name, symbol)
        if "xor" in chosen:
            self.signature.declare_xor(symbol, name.place)

    def _destructor(self, rules: list[Node], public: bool) -> None:
        symbol: Symbol | None = None
        declared = self._translator.declared
        for rule in rules:
            left, right = rule.kids
            if left.kind == "tuple":
                raise left.error("the left side of a rule cannot be a tuple")
            name, parts = left.head()
            if symbol is None:
                symbol = self.signature.symbol(name.text, len(parts), "destructor", public)
                declared.declare(name, symbol)
            elif name.text != symbol.name:
                raise name.error(f"every rule of this `reduc` must define `{symbol.name}`")
            declared.check_arity(name, symbol.arity, len(parts))
            *args, result = self._rule_terms(parts, [*parts, right], name.text)
            check_rule(self.model.theory, args, result, rule.place)
            self.signature.add_rule(symbol, args, result, rule.place)

    def _equations(self, word: Node, rules: list[Node]) -> None:
        if word.text != "equation":
            hint = suggestion(word.text, ("equation", "reduc", "let"))
            raise word.error(f"`{word.text}` does not start a declaration{hint}")
        for rule in rules:
            left, right = self._rule_terms(rule.kids, rule.kids)
            if rule.kind == "equality":
                self.equations.add(left, right, rule.place)
            elif rule.kids[0].kind == "tuple":
                raise rule.error("the left side of a rule cannot be a tuple")
            else:
                self.model.theory.rules += rewrite_rules(self.model.theory, left, right, rule.place)

    def _rule_terms(self, patterns: list[Node], nodes: list[Node], defined: str = "") -> list[Expression]:
        """Translates `nodes`, taking the undeclared names of `patterns` as variables.

        In DeepSec, the destructor being `defined` is not yet declared, so a variable may have its name.
        """
        translator = self._translator
        pending = list(patterns)
        while pending:
            node = pending.pop()
            if node.kind != "NAME":
                pending += node.kids[-1].kids
            elif node.text in self._free_names:
                origin = translator.declared.origin(node)
                raise node.error(
                    f"`{node.text}` is a free name{origin}; a rule matches variables and `const`s"
                )
            elif node.text in translator.bound:
                continue
            elif node.text == defined or node.text not in translator.declared:
                translator.bound.bind(node, Var(node.text))
        terms = [translator.term(node) for node in nodes]
        translator.bound.release(0)
        return terms

    def _query(self, node: Node, kind: Node, left: Node, right: Node) -> None:
        if kind.text == "obs_equiv":
            raise kind.error("`obs_equiv`, observational equivalence, is not supported")
        if kind.text not in _RELATIONS:
            raise kind.error(f"the query `{kind.text}` is not known{suggestion(kind.text, _RELATIONS)}")
        sides = [self._translator.process(side) for side in (left, right)]
        if kind.text.startswith("session"):
            for side in sides:
                check_session_process(side, node.place, self.signature.budget)
        title = f"{kind.text}({left.caption()}, {right.caption()})"
        relation = _RELATIONS[_RELATIONS.index(kind.text)]
        self.model.queries.append(Query(relation, sides[0], sides[1], node.place, kind.text, title))

"""Makes a rule match modulo the equations, by adding its variants.

Messages are kept in normal form. So where an equation rewrites a part of a rule's left side, the rule needs a
copy for the rewritten form. Each copy follows from the theory, and the kernel checks that none is missing.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ..base.errors import InputError
from ..calculus.core import App, DeclaredRule, Expression
from ..calculus.graphs import subterms, symbols
from .rewriting import Endless, Rewriter
from .signature import Signature

_MOST_VARIANTS = 64  # of one rule


def add_variants(signature: Signature, matches_modulo: Callable[[DeclaredRule], bool]) -> None:
    """The variants follow their rule, which keeps the order of a destructor with `otherwise`."""
    rules = signature.theory.rules
    equations = [rule for rule in rules if rule.left.symbol.kind != "destructor"]
    defined = {rule.left.symbol for rule in equations}
    completed: list[DeclaredRule] = []
    for rule in rules if defined else ():
        own = [rule]
        if matches_modulo(rule) and not defined.isdisjoint(symbols(*rule.left.args)):
            try:
                own = _variants(signature, rule, [equation for equation in equations if equation is not rule])
            except Endless:
                if rule.left.symbol.kind == "destructor":
                    cause = f"the equations let this rule match in over {_MOST_VARIANTS} ways, or without end"
                    raise InputError(rule.place, f"{cause}, which is not supported") from None
        completed += own
    rules[:] = completed or rules


def _variants(signature: Signature, rule: DeclaredRule, equations: list[DeclaredRule]) -> list[DeclaredRule]:
    rewriter = Rewriter(signature, equations, rule.place)

    def normalised(left: App, right: Expression) -> DeclaredRule:
        args = [rewriter.normal_form(arg) for arg in left.args]
        return DeclaredRule(signature.apply(left.symbol, args, rule.place), right, rule.place)

    def joins(variant: DeclaredRule) -> bool:
        """The equations make its sides equal already."""
        if rule.left.symbol.kind == "destructor":
            return False
        whole = Rewriter(signature, [*equations, *found], rule.place)
        return whole.normal_form(variant.left) is whole.normal_form(variant.right)

    found = [normalised(rule.left, rule.right)]
    for known in found:
        for instance in _narrowed(rewriter, known, equations):
            variant = normalised(instance.left, rewriter.normal_form(instance.right))
            if not any(_implies(rewriter, other, variant) for other in found) and not joins(variant):
                found.append(variant)
        if len(found) > _MOST_VARIANTS:
            raise Endless
    return found


def _narrowed(
    rewriter: Rewriter, rule: DeclaredRule, equations: list[DeclaredRule]
) -> Iterator[DeclaredRule]:
    """The most general instances of the rule in whose arguments an equation applies."""
    for part in subterms(*rule.left.args):
        for equation in equations:
            if isinstance(part, App) and part.symbol is equation.left.symbol:
                bindings = rewriter.unifier(part, rewriter.renamed(equation.left))
                if bindings is not None:
                    left = rewriter.instance(rule.left, bindings)
                    assert isinstance(left, App)
                    yield DeclaredRule(left, rewriter.instance(rule.right, bindings), rule.place)


def _implies(rewriter: Rewriter, general: DeclaredRule, special: DeclaredRule) -> bool:
    bindings = rewriter.match(general.left, special.left)
    if bindings is None:
        return False
    return rewriter.normal_form(rewriter.instance(general.right, bindings)) is special.right

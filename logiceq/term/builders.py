"""Builders: public rules that make a new message for each choice of the attacker's, as re-encryption does.

Their results cannot all be deduction facts. So the attacker applies them on demand, as it does a constructor.
"""

from __future__ import annotations

from .convergence import leaves
from .narrowing import variables, variants
from .rewriting import Substitution, canonical
from .terms import APPLIED, Builder, RewriteRule, Symbol, Term, pack
from .unification import may_unify
from .uses import is_subterm


def install(rules: list[RewriteRule]) -> int:
    """Makes builders of the rules that can be, and counts them."""
    builders: list[Builder] = []
    for rule in rules:
        builder = _as_builder(rule)
        if builder is not None:
            builders.append(builder)
            rule.right.head.builders.append(builder)
            if builder.anchor >= 0:
                rule.left.args[builder.anchor].head.is_anchor = True
    for builder in builders:
        premises = builder.rule.left.args
        builder.recurs = builder.anchor < 0 and any(_may_be_built(arg, builders) for arg in premises)
        if builder.recurs and len(builder.rule.right.head.builders) == 1:
            builder.stable = _stable_arguments(builder.rule)
    return len(builders)


def _as_builder(rule: RewriteRule) -> Builder | None:
    """Either each argument is smaller than the result, or one is an anchor, which a fact must fill.

    The anchor has all the variables that the result lacks. Each other argument is smaller than the result, or
    is fixed by the anchor.
    """
    head, result = rule.left.head, rule.right
    if not head.public or head.is_ordered or is_subterm(rule) or result.has_sum or _may_rewrite_on(rule):
        return None
    args = rule.left.args
    large = [i for i in range(len(args)) if not _is_smaller(args[i], result)]
    if not large:
        return Builder(rule, -1, [])
    for anchor in large:
        own = variables(args[anchor])
        if args[anchor].kind == APPLIED and all(x in own for i in large for x in variables(args[i])):
            fixed = [i for i in range(len(args)) if all(x in own for x in variables(args[i]))]
            return Builder(rule, anchor, fixed)
    return None


def _may_rewrite_on(rule: RewriteRule) -> bool:
    """Some arguments in normal form give a result that is not."""
    args = pack(list(rule.left.args))
    return any(
        canonical(Substitution(dict(instance)).recipe(args)) is Substitution(dict(instance)).message(args)
        for _, instance in variants(rule.right)
        if instance
    )


def _is_smaller(part: Term, whole: Term) -> bool:
    """In every instance. Terms of one size go by their symbols, which builders must not join in a cycle."""
    few, many = leaves(part), leaves(whole)
    if len(few) > len(many) or any(few.count(x) > many.count(x) for x in variables(part)):
        return False
    return len(few) < len(many) or not (part.is_variable or _leads_to(part.head, whole.head, []))


def _leads_to(head: Symbol, target: Symbol, seen: list[Symbol]) -> bool:
    """The symbol is the target, or the builders so far make it from a term that starts so."""
    below = [arg.head for builder in head.builders for arg in builder.rule.left.args if arg.head not in seen]
    return head is target or any(_leads_to(other, target, [*seen, other]) for other in below)


def _may_be_built(pattern: Term, builders: list[Builder]) -> bool:
    if pattern.is_variable:
        return False
    return any(may_unify(pattern, builder.rule.right) for builder in builders) or any(
        _may_be_built(arg, builders) for arg in pattern.args
    )


def _stable_arguments(rule: RewriteRule) -> list[int] | None:
    """The arguments that the result keeps of its one premise, if only a fact makes the rule worth using.

    That is so if an attacker who builds the premise itself could as well build the result.
    """
    result = rule.right
    shaped = [arg for arg in rule.left.args if not arg.is_variable]
    if len(shaped) != 1 or shaped[0].head is not result.head or result.head.permutations:
        return None
    known = [*shaped[0].args, *[arg for arg in rule.left.args if arg.is_variable]]
    if not _is_made_of(result, known):
        return None
    return [i for i in range(len(result.args)) if result.args[i] is shaped[0].args[i]]


def _is_made_of(term: Term, known: list[Term]) -> bool:
    return term in known or (term.head.public and all(_is_made_of(arg, known) for arg in term.args))

"""Matches a message against a term of a query or a restriction, by private destructors."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from ...base.places import Place
from ...calculus.core import Expression, Var
from ...calculus.graphs import variables
from ..equations import check_rule
from ..signature import Signature
from .emitter import Emitter, Exits


def match_term(
    signature: Signature,
    out: Emitter,
    pattern: Expression,
    message: Expression,
    known: Mapping[Var, Expression],
    no: Exits,
    place: Place,
) -> Callable[[Var], Expression]:
    """Goes on if the message is an instance of the pattern, in which the `known` variables have their values.

    The result gives the value of another variable of the pattern.
    """
    check_rule(signature.theory, [pattern], None, place)
    given = [variable for variable in variables(pattern) if variable in known]

    def applied(name: str, result: Expression, *copy: Var) -> Expression:
        destructor = signature.destructor(name, [pattern, *given, *copy], result, place, public=False)
        return signature.apply(
            destructor, [message, *[known[x] for x in given], *[message] * len(copy)], place
        )

    # The rule gives a second copy of the message, as an equation may take variables out of the pattern.
    whole = Var("message")
    out.let(Var("matched"), applied("#matched", whole, whole), no)
    return lambda variable: applied(f"#{variable.name}", variable)

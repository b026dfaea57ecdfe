"""Matches a message against a term of a query or a restriction, by private destructors."""

from __future__ import annotations

from collections.abc import Iterable

from ...base.places import Place
from ...calculus.core import Expression, Var
from ..equations import check_rule
from ..signature import Signature
from .emitter import Emitter, Exits


def match_term(
    signature: Signature,
    out: Emitter,
    pattern: Expression,
    message: Expression,
    wanted: Iterable[Var],
    no: Exits,
    place: Place,
) -> dict[Var, Expression]:
    """Goes on if the message is an instance of the pattern, and gives the `wanted` variables' values."""
    if isinstance(pattern, Var):
        out.let(Var("matched"), message, no)
        return dict.fromkeys(wanted, message)
    check_rule(signature.theory, [pattern], None, place)

    def part(name: str, result: Expression) -> Expression:
        return signature.apply(signature.destructor(name, [pattern], result, place, False), [message], place)

    out.let(Var("matched"), part("#matched", pattern), no)
    return {variable: part(f"#{variable.name}", variable) for variable in wanted}

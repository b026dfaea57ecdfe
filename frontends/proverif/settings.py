"""ProVerif's `set`: which settings only tune ProVerif, and which change what a model means."""

from __future__ import annotations

from ..scope import suggestion
from ..syntax import Node

_YES, _NO = ("true", "yes"), ("false", "no")
# The second name is that of ProVerif 2.01.
_DIRECT = ("privateCommOnPublicTerms", "privateCommOnPublicFreeNames")
_TYPED = (*_NO, "none", "attacker")
# With the values that are honoured.
_MEANINGFUL = {
    "ignoreTypes": (*_YES, "all", *_TYPED),
    "attacker": ("active", "passive"),
    "conclBeforePremise": _YES + _NO,
    "keyCompromise": ("none",),
    **dict.fromkeys(_DIRECT, _YES + _NO),
}
_TUNING = """
abbreviateClauses abbreviateDerivation allowDiffPatterns cleanupThreshold color
displayDerivation eqInNames eqTreatment expandIfTermsToTerms expandSimplifyIfCst explainDerivation feature
featureDepth featureEvents featureFuns featureNames featurePredicates featureTables featureWidth
inductionLemmas inductionQueries interactiveSwapping maxDepth maxHyp maxInequalityChain movelet movenew
noselectIgnoreConclusion nounifIgnoreAFewTimes nounifIgnoreNtimes nounifIgnoreOnce orderedSaturation
preciseActions preciseLetExpand predicatesImplementable proveLemmaOnly reconstructDerivation reconstructTrace
redundancyElim redundantHypElim rejectChoiceTrueFalse rejectNoSimplif removeEventsForLemma
removeUselessClausesBeforeDisplay saturationApplication selFun simpEq simpEqAll simpEqFinal simplifyDerivation
simplifyProcess stopTerm swapping symbOrder traceBacktracking traceDisplay unifyDerivation
unifyTrieTermMaxDepth verboseBase verboseClauses verboseCompleted verboseDestructors verboseEq
verboseGoalReachable verboseLemmas verboseRedundant verboseRules verboseStatistics verboseTerm
verificationApplication
"""


def check_setting(name: Node, value: Node) -> None:
    """An unknown setting is refused, as it may be a misspelling of one that matters."""
    written = value.text.strip('"') or "-".join(kid.text for kid in value.kids)
    if name.text in _MEANINGFUL:
        if written not in _MEANINGFUL[name.text]:
            raise name.error(
                f"`set {name.text} = {written}` changes the meaning of the model and is not supported"
            )
    elif name.text not in _TUNING.split():
        hint = suggestion(name.text, [*_MEANINGFUL, *_TUNING.split()])
        raise name.error(f"the setting `{name.text}` is not known{hint}")


class Settings:
    """Wherever a setting stands, its last value holds for the whole model."""

    def __init__(self, nodes: list[Node]) -> None:
        names = dict.fromkeys(_DIRECT, _DIRECT[0])
        values = {
            names.get(name.text, name.text): value.text.strip('"') for name, value in (n.kids for n in nodes)
        }
        self.respects_types = values.get("ignoreTypes") in _TYPED
        self.is_passive = values.get("attacker") == "passive"
        self.orders_conclusions = values.get("conclBeforePremise") in _YES
        #: ProVerif would let processes talk unseen on channels that are public from the start.
        self.talks_directly = values.get(_DIRECT[0]) not in _NO

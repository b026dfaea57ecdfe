"""Small problems, each of which needs a few clauses of the rules that choose the searches."""

from deciding import api, dps, pv, pv_pair
from probes import Planned, PlannedAlone, Renamed

import logiceq


def determinate(relation="trace_equiv", declarations=""):
    return dps("in(c, x) | out(d, a)", "0", relation, declarations)


def akiss(process, query="equivalentft? P and Q", declarations=""):
    """With no rewrite rule, since one of AKISS's never fails and would by itself rule out foresight."""
    return logiceq.parse(
        f"symbols a/0; channels c, d; {declarations} P = {process}; Q = 0; {query};", syntax="akiss"
    )


DETERMINATE = determinate()
INDETERMINATE = dps("out(c, a) | out(c, b)", "0")
BY_SESSION = determinate("session_equiv")
BIPROCESS = pv("process out(c, choice[a, b])")
COARSE = akiss("out(c, a)", "includedct? P in Q")
COARSE_INDETERMINATE = akiss("out(c, a) || out(c, a)", "equivalentct? P and Q")
XOR = determinate(declarations="fun xor/2 [xor].")
INDETERMINATE_XOR = dps("out(c, a) | out(c, b)", "0", declarations="fun xor/2 [xor].")
EQUATIONS = pv(
    "fun mix(bitstring, bitstring): bitstring."
    " equation forall x: bitstring, y: bitstring; mix(h(x), y) = mix(h(y), x)."
    " equivalence (out(c, a)) (0)"
)
TABLE = pv_pair("insert t(a); get t(x) in out(c, x)", "0")
TABLE_WITH_ELSE = pv_pair("insert t(a); get t(x) in out(c, x) else out(c, b)", "0")
PHASES = pv_pair("phase 1; out(c, a)", "0")
REPLICATION = pv_pair("0", "!out(c, a)")
PREEMPTION = akiss("out(c, a) >> out(d, a)")
PREEMPTION_IN_PARALLEL = akiss("(out(c, a) >> out(d, a)) || out(c, a)")
SECRET_CHANNEL = dps("out(p, a) | in(p, x)", "0")
SENT_CHANNEL = dps("out(c, p); in(p, x)", "0")
BIPROCESS_WITH_SENT_CHANNEL = pv("process new s: channel; out(c, s); out(s, choice[a, b])")
BIPROCESS_WITH_LEAKY_CHANNEL = pv("process new s: channel; out(c, s) | out(s, choice[a, b])")
SAME_ROLES = dps("out(c, a) | out(c, b)", "out(c, a) | out(c, a)")
EVENTS = pv("event A(bitstring). restriction event(A(b)). process event A(a); out(c, choice[a, b])")
PREEMPTION_AND_SECRET_CHANNEL = akiss(
    "(out(p, a) || in(p, x)) >> out(d, a)", declarations="privchannels p; var x;"
)
CHANNEL_FROM_A_RULE = dps("out(p, a)", "0", "session_equiv", "reduc leak(h(x)) -> p.")

SEARCHES = [
    Planned("strategies/searches", DETERMINATE),
    Planned("strategies/searches", INDETERMINATE),
    Planned("strategies/searches search", DETERMINATE, por="none"),
    Planned("strategies/searches wanted", DETERMINATE, merge=False),
    Planned("strategies/searches picks", DETERMINATE, por="auto"),
    *Planned.each("strategies/searches loads", DETERMINATE, COARSE, lts="ghost"),
    PlannedAlone("strategies/searches loads", DETERMINATE, "reductions/skeleton_check"),
    Planned("strategies/searches part_of_compression", BIPROCESS, equivalence="diff"),
    PlannedAlone("strategies/searches builds_on", COARSE, "lts/ghost_coarse"),
    Planned("strategies/searches leaves_out", COARSE_INDETERMINATE),
    Planned("strategies/searches called", XOR),
    Planned("strategies/searches compresses compression_by_hand", DETERMINATE, por="compress"),
    Planned("strategies/searches wanted compression_by_hand called", DETERMINATE, por="reduce"),
    Planned("strategies/searches wanted by_persistent_sets called", DETERMINATE, por="persistent"),
    Planned(
        "strategies/searches wanted by_persistent_sets called", DETERMINATE, por="sleep", semantics="classic"
    ),
    Planned("strategies/searches refused", BY_SESSION, lts="ghost"),
    Planned("strategies/searches refused", BY_SESSION, por="sleep"),
    Planned("strategies/searches refused", INDETERMINATE, por="compress"),
    Planned(
        "strategies/searches refused", BIPROCESS, semantics="passive", por="compress", equivalence="diff"
    ),
]

COMPANIONS = [
    *Planned.each(
        "strategies/companions", SAME_ROLES, BY_SESSION, TABLE_WITH_ELSE, EVENTS, SECRET_CHANNEL, SENT_CHANNEL
    ),
    Planned("strategies/companions wanted", INDETERMINATE, leader="left", spare=1),
    *Planned.each("strategies/companions wanted loads", TABLE, PHASES, por="persistent"),
]

FALLBACKS = [
    *Planned.each("strategies/fallbacks", INDETERMINATE, BY_SESSION),
    Planned("strategies/fallbacks search", BIPROCESS_WITH_LEAKY_CHANNEL, equivalence="diff"),
]

TRAITS = [
    Planned("strategies/traits in_lockstep names_processes", BIPROCESS, equivalence="diff"),
    *Planned.each("strategies/traits by_session names_processes", BY_SESSION, determinate("session_incl")),
    *Planned.each(
        "strategies/traits coarse has_lenient_followers", COARSE, akiss("out(c, a)", "equivalentct? P and Q")
    ),
    *Planned.each(
        "strategies/traits indeterminate obstacle_in_words fixed_channel", INDETERMINATE, SECRET_CHANNEL
    ),
    *Planned.each("strategies/traits indeterminate beyond_figure_1 has_own_rules", PHASES, PREEMPTION, TABLE),
    Planned("strategies/traits has_own_rules", REPLICATION, leader="left", por="compress"),
    *Planned.each(
        "strategies/traits takes_apart has_secret_part",
        determinate(declarations="reduc is_hash(h(x)) -> ok."),
        determinate(declarations="reduc rehash(h(x)) -> h(h(x))."),
    ),
]

DETERMINACY = [
    *Planned.each(
        "reductions/determinacy",
        dps("out(d, a); ((out(e, a); in(c, x)) | in(c, y))", "0"),
        INDETERMINATE,
        dps("out(c, a) + out(d, a)", "0"),
        dps("in(p, x)", "0"),
        dps("out(p, a)", "0"),
    ),
    *Planned.each(
        "reductions/determinacy_talking",
        dps("in(c, x) | out(c, a)", "0"),
        dps("out(c, a) | in(c, x)", "0"),
        semantics="classic",
    ),
]

SYMMETRY = Renamed.each(
    "reductions/symmetry",
    api(
        "out(c, k).out(d, m).out(board, n).out(c, l)",
        "0",
        "fwdequivalentft?",
        "private l; symbols now/1, later/1; evchannels board; rewrite now(x) -> k; evrewrite later(x) -> m;",
    ),
)

CONDITIONS = [
    Planned("relations/diff refusal", BIPROCESS, equivalence="diff", lts="ghost"),
    Planned("relations/sessions refusal", BY_SESSION, lts="ghost"),
    Planned("relations/sessions refusal", CHANNEL_FROM_A_RULE),
    Planned("relations/sessions builds_on approximate", INDETERMINATE, merge=False),
    Planned("relations/sessions objection", INDETERMINATE, semantics="classic"),
    Planned("relations/sessions objection", PREEMPTION_IN_PARALLEL),
    Planned("relations/sessions objection", REPLICATION, leader="left"),
    Planned("reductions/compression objection", PREEMPTION_IN_PARALLEL),
    Planned("reductions/compression objection", BIPROCESS, semantics="passive", equivalence="diff"),
    *Planned.each("reductions/skeleton_check objection", BY_SESSION, INDETERMINATE),
    Planned("reductions/improper_blocks objection, reductions/output_order objection", DETERMINATE),
    Planned(
        "reductions/improper_blocks objection, reductions/foresight objection", BIPROCESS, equivalence="diff"
    ),
    *Planned.each(
        "reductions/foresight objection, reductions/dead_facts objection",
        EQUATIONS,
        determinate(declarations="reduc rehash(h(x)) -> h(h(x))."),
    ),
    *Planned.each("reductions/foresight objection, reductions/common_parts objection", PREEMPTION, COARSE),
    Planned("reductions/common_parts approximate, reductions/open_domains approximate", DETERMINATE),
    Planned("reductions/open_domains objection", XOR),
    Planned("reductions/persistent objection", BY_SESSION, por="persistent"),
    Planned("reductions/persistent objection", BIPROCESS, por="persistent", equivalence="diff"),
    Planned(
        "reductions/persistent builds_on, reductions/independence_symbolic builds_on,"
        " reductions/independence_talking objection",
        DETERMINATE,
        por="persistent",
    ),
    Planned("reductions/sleep objection", COARSE, por="sleep"),
    Planned(
        "analyses/conflicts objection, reductions/eager_internal_actions objection,"
        " reductions/eager_silent_steps objection, reductions/silent_focus objection",
        PREEMPTION_AND_SECRET_CHANNEL,
    ),
    Planned(
        "reductions/eager_internal_actions objection, reductions/eager_silent_steps objection",
        BIPROCESS_WITH_LEAKY_CHANNEL,
        equivalence="diff",
    ),
    *Planned.each(
        "reductions/lone_actions objection", SENT_CHANNEL, PREEMPTION_AND_SECRET_CHANNEL, por="persistent"
    ),
    Planned("reductions/lone_actions objection", TABLE, por="persistent", semantics="classic"),
    Planned("reductions/same_roles objection", INDETERMINATE),
    Planned("reductions/same_roles objection", SAME_ROLES, leader="left", spare=1),
    Planned("reductions/same_roles approximate, reductions/repeated_parts approximate", SAME_ROLES),
    Planned("reductions/sent_channels objection", SENT_CHANNEL),
    Planned("reductions/sent_channels objection", SENT_CHANNEL, merge=False),
    PlannedAlone("reductions/repeated_parts objection", PREEMPTION, "reductions/repeated_parts"),
    Planned("reductions/spare_processes objection", PREEMPTION, leader="left", spare=1),
    Planned("reductions/table_steps objection", EVENTS),
    Planned("reductions/twins objection", INDETERMINATE, symmetry=False),
    PlannedAlone("reductions/closest_followers approximate", DETERMINATE, "reductions/closest_followers"),
    *(
        PlannedAlone(f"reductions/{file} builds_on", model, f"reductions/{file}")
        for file, model in {
            "dead_facts": DETERMINATE,
            "dependency": DETERMINATE,
            "foresight": DETERMINATE,
            "closest_followers": DETERMINATE,
            "eager_internal_actions": DETERMINATE,
            "eager_silent_steps": DETERMINATE,
            "lone_actions": DETERMINATE,
            "repeated_parts": DETERMINATE,
            "sent_channels": DETERMINATE,
            "silent_focus": BY_SESSION,
            "spare_processes": DETERMINATE,
            "table_steps": DETERMINATE,
            "improper_blocks": BY_SESSION,
            "skeleton_check": DETERMINATE,
            "sleep": DETERMINATE,
        }.items()
    ),
    PlannedAlone(
        "reductions/independence_talking builds_on",
        DETERMINATE,
        "reductions/independence_talking",
        semantics="classic",
    ),
]

PLANNER_PROBES = [*SEARCHES, *COMPANIONS, *FALLBACKS, *TRAITS, *DETERMINACY, *SYMMETRY, *CONDITIONS]

"""Small models, each of which needs a few clauses of the rules that a search runs."""

from deciding import ROOT, api, dps, pv, pv_pair
from probes import Answered, Decided, GhostRuns, Simulated

import logiceq


def alike(process, relation="trace_equiv"):
    """Against itself with the name n hashed: equivalent, but not by being the same."""
    return dps(process, process.replace(" n)", " h(n))"), relation)


def by_session(process):
    return alike(process, "session_equiv")


def pv_alike(process):
    return pv_pair(*(f"new n: bitstring; ({side})" for side in (process, process.replace(" n)", " h(n))"))))


def api_alike(process, query="equivalentft?"):
    return api(process, process.replace(" n)", " h(n))"), query)


def leaking(process):
    """With a for the secret V, against the same with b."""
    return dps(process.replace("V", "a"), process.replace("V", "b"))


def biprocess(process):
    return pv(f"free s: channel [private]. process {process}")


def everlasting(left, right, declarations):
    return api(left, right, "fwdequivalentft?", f"evchannels board; {declarations}")


def sound(name):
    return logiceq.load(ROOT / "tests/models/cases/sound" / name)


FAILS = "sdec(a, k)"
TALKERS = "out(c, a) | (in(c, x); out(d, n))"
BLOCKS = "(in(c, x); out(c, n)) | (in(d, y); out(d, m))"
MEETING = (
    "(in(p, x); if x = b then out(p, n)) | in(c, y)"
    " | (in(c, z); out(p, n); in(c, u); if u = a then out(c, m))"
)
OUTPUTS_THEN_INPUTS = "(out(c, n); in(c, x)) | (out(d, n); in(d, y))"
FRESH, SAME = "out(c, m).out(c, n)", "out(c, m).out(c, m)"

SEMANTICS = [
    *Decided.each(
        "semantics/processes",
        alike("(in(c, x); if x = a then out(d, n) else out(e, n)) | (out(f, n) + out(f, a))"),
        alike("out(c, a) + out(d, n)"),
        dps(f"in({FAILS}, x) | out(c, a)", "out(c, a)"),
        dps(f"out({FAILS}, a) | out(c, a)", "out(c, a)"),
        dps(f"out(d, {FAILS}) | out(c, a)", "out(c, a)"),
    ),
    *Decided.each("semantics/configurations", alike("in(c, x); (out(p, x) | (in(p, y); out(d, n)))")),
    *Decided.each("semantics/configurations silent", api_alike("out(c, a) >> out(d, n)")),
    Decided("semantics/configurations inherit", pv_alike("phase 1; out(c, n)")),
    *Decided.each("semantics/private", alike("out(p, a) | (in(p, x); out(d, n))")),
    *Decided.each("semantics/classic", alike(TALKERS), semantics="classic"),
    *Decided.each("semantics/eavesdrop", alike(TALKERS), semantics="eavesdrop"),
]

FORMS = [
    *Decided.each(
        "forms/phases",
        pv_alike("out(c, a) | (phase 1; out(d, a)) | (phase 2; out(e, n))"),
        pv_alike("(in(c, x: bitstring); out(c, n)) | (phase 1; out(d, a)) | (phase 2; out(e, n))"),
    ),
    *Decided.each("forms/phases outlives", pv_alike("insert t(a); phase 1; get t(x) in out(c, n)")),
    *Decided.each(
        "forms/tables",
        pv_alike("(insert t(a)) | (get t(=a) in out(c, n) else out(d, n))"),
        pv_alike("insert t(a); get t(=a) in out(c, n) else out(d, n)"),
    ),
    *Decided.each(
        "forms/replication",
        pv_pair(
            "!((new n: bitstring; out(c, n)) | (new m: bitstring; out(c, m)))",
            "!new k: bitstring; !out(c, k)",
        ),
        sessions=1,
    ),
    *Decided.each(
        "forms/sequence",
        api_alike("((out(c, a) || out(d, a)) :: out(e, n)) >> out(c, n)"),
        api_alike("((in(c, x) || out(c, m)) :: out(d, n)) || out(c, n).in(c, y)"),
    ),
]

GHOSTS = "out(c, {}) + (out(c, n); out(d, m); out(e, k))"
LTS = [
    *Decided.each(
        "lts/classes",
        dps("out(c, a); out(c, a)", "out(c, a)"),
        dps("out(c, a)", "out(c, a); out(c, a)"),
    ),
    *Decided.each(
        "lts/ghost",
        dps(GHOSTS.format("a"), GHOSTS.format("b"), "trace_incl"),
        dps("out(c, a)", "out(c, a); out(c, a)"),
        alike(GHOSTS.format("a")),
        dps("out(c, a); out(c, n)", "out(c, a); out(c, a)", "trace_incl"),
        dps("out(c, a) | out(d, a) | out(e, a)", "out(c, b)"),
        lts="ghost",
    ),
    Decided("lts/ghost recipe_fails", sound("ghost_recipe_fails.dps"), lts="ghost"),
    GhostRuns("lts/ghost possible outdone", dps("out(c, a) | out(d, a)", "0")),
    *Decided.each("lts/ghost_coarse", api(FRESH, SAME, "includedct?"), lts="ghost"),
    Answered("lts/reachability reachable", alike("out(c, n)"), "reachable(S)"),
    Answered("lts/reachability bad_state", dps("out(c, a)", "0"), "bad_state(S)"),
    Answered("lts/reachability final_state", alike("out(c, n)"), "final_state(S)"),
    Answered("lts/reachability pruned", alike("out(c, n) | out(d, a)"), "pruned(S, A)", por="compress"),
    Answered(
        "lts/reachability put_to_sleep", alike(BLOCKS), "reachable(S) & put_to_sleep(S, A)", por="reduce"
    ),
]

RELATIONS = [
    *Decided.each("relations/equivalence", dps("out(c, a)", "0"), dps("0", "out(c, a)")),
    *Decided.each("relations/inclusion", dps("out(c, a)", "0", "trace_incl")),
    *Decided.each(
        "relations/coarse",
        api(f"{FRESH}.out(c, a)", f"{SAME}.out(c, a)", "includedct?"),
        api(
            f"{FRESH}.in(c, x).out(c, k).out(c, h(x))",
            f"{SAME}.in(c, x).if x = b then out(c, k).out(c, h(b)) else out(c, k).out(c, h(x))",
            "includedct?",
        ),
    ),
    *Decided.each(
        "relations/sessions, relations/named_processes",
        by_session("in(c, x); (out(p, x) | (in(p, y); out(d, n)))"),
        dps("out(c, a) | out(d, a)", "out(c, a); out(d, a)", "session_equiv"),
    ),
    Decided("relations/sessions meeting", by_session(MEETING), por="compress"),
    Decided("relations/sessions inherit", pv_alike("phase 1; in(c, x: bitstring); out(c, n)"), por="best"),
    *Decided.each(
        "relations/sessions offers, relations/named_processes step by_itself",
        api_alike("(out(c, a) || out(c, b)) >> out(d, n)"),
        api_alike("(out(c, a) || out(c, b)) :: out(d, n)"),
        por="best",
    ),
]

QUIET = "(in(c, x); out(c, a); in(c, y); out(c, n)) | (in(d, z); out(d, m))"
COMPRESSION = [
    *Decided.each(
        "reductions/compression",
        alike(f"out(e, n) | out(f, a) | {QUIET}"),
        alike(OUTPUTS_THEN_INPUTS),
        alike("(in(c, x); (out(c, a) | (in(e, y); out(e, n)))) | (in(d, z); out(d, m))"),
        por="compress",
    ),
    Decided("reductions/compression has_effect", by_session(MEETING), por="compress"),
    *Decided.each(
        "reductions/skeleton_check",
        dps("in(c, x); (in(d, y) | out(c, a); out(c, b))", "in(c, x); out(c, a); (in(d, y) | out(c, b))"),
        dps("out(c, a); in(d, y); out(d, n)", "out(c, a) | (in(d, y); out(d, h(n)))", "trace_incl"),
        alike(QUIET),
        por="compress",
    ),
    *Decided.each(
        "reductions/dependency",
        alike(
            "(in(c, x); if x = a then out(c, n)) | (in(d, y); if y = a then out(d, m))"
            " | (in(e, z); out(e, k))"
        ),
        alike("(in(c, x); in(c, u); out(c, n)) | (in(d, y); in(d, v); out(d, m))"),
        alike("(in(c, x); out(c, (x, n)); out(c, k)) | (in(d, y); out(d, senc(y, m)); out(d, p))"),
        alike(
            "(in(c, x); out(c, n); in(c, u); if x = a then out(c, k))"
            " | (in(d, y); out(d, m); in(d, v); if y = a then out(d, q))"
        ),
        by_session(
            "(in(c, x); if x = a then (out(c, n); out(p, a)))"
            " | (in(d, y); if y = a then (out(d, m); out(p, a)))"
            " | (in(p, z); out(e, k))"
        ),
        por="reduce",
        merge=False,
    ),
    *Decided.each(
        "reductions/improper_blocks",
        by_session(
            "(in(c, x); if x = a then out(c, a)) | (in(c, y); if y = b then out(c, a))"
            " | (in(d, z); out(d, n))"
        ),
        by_session("(in(c, x); out(p, x)) | (in(p, y); out(c, n)) | (in(d, z); out(d, m))"),
        by_session(QUIET),
        by_session(MEETING),
        by_session("(in(c, x); out(c, m); in(c, y); out(c, n)) | in(c, z)"),
        by_session("(in(c, x); in(c, y)) | (in(c, z); if z = a then out(c, n))"),
        by_session(
            "(in(p, x); out(p, n)) | (out(p, a); in(p, y); if y = b then out(p, m))"
            " | (in(d, z); if z = b then out(d, n))"
        ),
        por="compress",
    ),
    *Decided.each(
        "reductions/improper_blocks barrier",
        api_alike("(in(d, x).out(d, a) || in(d, y)) >> out(c, n)"),
        pv_alike(
            "(in(c, x: bitstring); out(c, a)) | in(c, y: bitstring)"
            " | (phase 1; in(d, z: bitstring); out(d, n))"
        ),
        por="best",
        merge=False,
    ),
    *Decided.each(
        "reductions/improper_blocks forgets has_effect remembers",
        by_session(
            "(in(c, x); new r; out(c, senc((x, n), r)); out(c, a))"
            " | (in(c, y); new s; out(c, senc((y, n), s)); out(c, b))"
            " | (in(d, z); out(d, senc(z, k)); in(d, w); if w = senc(a, k) then out(d, n))"
        ),
        por="best",
    ),
    *Decided.each(
        "reductions/output_order",
        by_session("out(c, a) | out(c, b) | out(c, n)"),
        dps("out(c, a) | out(c, n)", "out(c, h(n)) | out(c, a)", "session_incl"),
        por="compress",
    ),
]

CRACKS = "symbols crack/1; evrewrite crack(senc(x, y)) -> x;"
# The rule of f applies to w1 on one side only, which no test shows. The later attacker has every rule.
STRIPS = """symbols f/1; privsymbols g/1; rewrite f(g(x)) -> x;
evrewrite f(g(x)) -> x; evrewrite sdec(senc(x, y), y) -> x;"""
ECHO = "out(c, {}).in(c, x).out(board, h(x))"
EVERLASTING = [
    Simulated("reductions/simulation objection", everlasting("out(board, k)", "out(board, k)", CRACKS)),
    *Decided.each(
        "relations/everlasting, relations/everlasting_match",
        everlasting("out(c, a).out(board, senc(a, k))", "out(c, a).out(board, senc(b, k))", CRACKS),
        everlasting("out(board, k)", "out(board, h(k))", CRACKS),
    ),
    Decided("relations/everlasting lasts", sound("everlasting_overheard.api"), semantics="eavesdrop"),
    Decided(
        "relations/everlasting_match stands_in", everlasting(ECHO.format("g(n)"), ECHO.format("n"), STRIPS)
    ),
    Decided(
        "relations/everlasting_match loses_a_rule judged_apart",
        sound("everlasting_rule_not_repeated.api"),
        query=1,
    ),
]

DIFF = [
    *Decided.each(
        "relations/diff",
        biprocess("if choice[a, b] = a then out(c, a) else out(c, a)"),
        biprocess("out(c, choice[a, b]) | out(c, choice[b, a])"),
        biprocess("(in(c, x: bitstring); out(s, x)) | in(s, y: bitstring); if y = choice[a, b] then 0"),
        biprocess("insert t(a); get t(=b) in 0 else out(c, choice[a, b])"),
        equivalence="diff",
        por="best",
    ),
]

# Only `best` has these reductions beside edited rules.
MERGING = [
    Decided(aims, model, por="best")
    for aims, model in [
        ("analyses/look_ahead", sound("test_in_an_else.dps")),
        ("analyses/look_ahead goes_on involves has_patterns", sound("fact_inside_a_fact.dps")),
        ("analyses/look_ahead goes_on involves gains_by_waiting", sound("input_kept_for_later.dps")),
        ("analyses/look_ahead hands_over", sound("secret_in_a_row.pv")),
        ("analyses/look_ahead sought_in involves", sound("wrapped_in_a_fact.dps")),
        ("analyses/look_ahead prospects", sound("fruitful_in_one_case.dps")),
        ("analyses/look_ahead may_expect", leaking("out(c, senc(V, k)); in(c, x); out(c, sdec(x, k))")),
        (
            "analyses/look_ahead foreseen",
            leaking("out(c, senc(n, k)); ((in(c, x); if x = n then out(c, V)) | (in(d, y); out(d, k)))"),
        ),
        (
            "analyses/look_ahead ahead acts",
            dps("in(c, x); if x = a then in(c, y)", "in(c, x); if h(x) = h(a) then in(c, y)"),
        ),
        ("reductions/foresight", sound("input_waits_for_a_secret.dps")),
        (
            "reductions/foresight skipped settled_earlier",
            alike("(in(c, x); if x = a then out(c, n)) | (in(d, y); if y = a then out(d, n))"),
        ),
        ("reductions/dead_facts", sound("fact_inside_a_fact.dps")),
        (
            "reductions/dead_facts dead_fact",
            alike(
                "in(c, x); if x = a then (out(c, senc(a, n)); in(c, y); out(c, m))"
                " else (out(c, senc(b, n)); in(c, y); out(c, m))"
            ),
        ),
        (
            "reductions/dead_facts spent",
            dps(
                "out(c, g(n)); in(c, x); out(c, m)",
                "out(c, g(h(n))); in(c, x); out(c, m)",
                declarations="fun g/1 [private]. reduc open(g(x)) -> x.",
            ),
        ),
        ("reductions/dead_facts exposed_beside", leaking("out(c, h((n, V))); in(c, x); out(c, n)")),
        ("reductions/open_domains", sound("input_kept_for_later.dps")),
        ("reductions/common_parts", alike("(in(c, x); out(c, n)) | out(d, m)")),
        (
            "reductions/common_parts has_rivals",
            dps("(out(c, a) | out(d, a)) + (out(c, a) | out(e, a))", "out(d, a) + out(e, a)"),
        ),
        ("reductions/common_parts beyond_the_attacker", sound("common_part_with_a_secret.dps")),
        (
            "reductions/common_parts beyond_the_attacker",
            pv_alike("(phase 1; out(d, a)) | (phase 2; out(c, n))"),
        ),
    ]
]

# No shipped rule asks whether an input is 'fruitful', but a user's may.
FRUITFUL = Answered(
    "analyses/look_ahead prospects",
    alike("in(c, x); if x = a then out(c, n)"),
    "initial_state(S) & configuration(S, K) & running(K, P) & prospects(K, P, 'fruitful')",
)

SEARCH_PROBES = [*SEMANTICS, *FORMS, *LTS, *RELATIONS, *EVERLASTING, *DIFF, *COMPRESSION, *MERGING, FRUITFUL]

"""Small models that need the clauses for copies of a role, and for inclusions plain from the text."""

from deciding import dps, pv, pv_pair
from probes import Searched, Simulated

# A rule that builds messages rules out foresight, which would take most inputs at once.
DECLARATIONS = "fun g/2 [private]. fun i/1. reduc wrap(i(x)) -> i(i(x))."


def copies(left, right=None):
    """By default, against the same with the name r hashed."""
    return dps(left, right or left.replace(" r)", " h(r))"), declarations=DECLARATIONS)


FRESH, HASHED = "(new r; out(c, r))", "(new r; out(c, h(r)))"
ROLE = "(new r: bitstring; phase 1; out(c, a); phase 2; out(c, choice[r, h(r)]))"
WAITS = "(in(d, x: bitstring))"

PARTS = [
    *Searched.each(
        "reductions/repeated_parts",
        copies(f"(!^2 {FRESH}) | out(d, a)"),
        copies(f"!^2 {FRESH}", f"!^3 {HASHED}"),
        copies("!^2 (new r; out(c, g(a, r)))"),
        key="approximate",
    ),
    Searched(
        "reductions/repeated_parts keeps_time idles",
        pv(f"process {ROLE} | {ROLE}"),
        key="approximate",
    ),
]

MATCHES = [
    Searched("reductions/twins", copies(f"!^2 {FRESH}"), key="unreduced"),
    Searched(
        "reductions/same_roles looks",
        copies("new r; ((in(c, x); in(c, y); out(c, r)) | (in(c, x); in(c, y); in(c, z); out(c, r)))"),
        key="approximate",
    ),
    Searched(
        "reductions/closest_followers",
        copies("!^2 (new s; !^2 (new r; in(c, x); out(c, senc(r, (s, k))); in(d, y); out(d, r)))"),
        key="closest",
    ),
    Searched(
        "reductions/spare_processes",
        pv_pair(
            f"out(c, a); ({WAITS} | {WAITS})", f"(out(c, a); {WAITS}) | (out(c, a); ({WAITS} | !{WAITS}))"
        ),
        key="sessions alone",
        leader="left",
        spare=1,
    ),
]

SIMULATION = Simulated.each(
    "reductions/simulation, strategies/companions may_simulate",
    pv_pair("get t(=a) in out(c, a)", "new k: bitstring; get t(=a) in out(c, a)"),
    pv_pair("out(c, a) | out(c, b)", "out(d, a) | out(c, a) | out(c, b) | out(d, b)"),
    pv_pair("out(c, a) | !out(c, a)", "!out(c, a)"),
    pv_pair("!!out(c, a)", "!out(c, a)"),
    dps("0", "0", "session_equiv"),
)

COPY_PROBES = [*PARTS, *MATCHES, *SIMULATION]

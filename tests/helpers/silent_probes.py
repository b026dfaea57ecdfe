"""Small models that need the clauses for silent steps: tables, events, and channels that are not public."""

from deciding import dps, pv
from probes import Answered, Searched

# A rule that builds messages rules out foresight, which would take most inputs at once.
DECLARATIONS = """table u(bitstring). free s, never: channel [private]. free m, n: bitstring [private].
fun g(bitstring): bitstring. reduc forall x: bitstring; wrap(g(x)) = g(g(x)).
"""
RESTRICTION = "event A(bitstring). restriction event(A(ok))."

# With this beside them, all the models load the same files, and an `insert` is a step of its own.
DORMANT = "in(never, v: bitstring); get u(w) in 0 else out(e, a)"


def beside(*processes, declarations=""):
    """Against the same with the name n hashed."""
    whole = " | ".join(f"({process})" for process in (*processes, DORMANT))
    return pv(f"{DECLARATIONS}{declarations} process {whole.replace(' n)', ' choice[n, h(n)])')}")


def with_events(*processes):
    return beside(*processes, declarations=RESTRICTION)


X, Y, Z = "x: bitstring", "y: bitstring", "z: bitstring"

CONFLICTS = Searched.each(
    "analyses/conflicts, reductions/eager_silent_steps",
    beside("insert t(a); get t(x) in out(c, n)", "insert u(a)", "insert u(b)"),
    beside("insert t(a)", "get t(x) suchthat x <> b in out(c, n) else out(d, n)"),
    beside("insert t(b); get t(=a) in 0", "out(c, n)"),
    beside("insert t(a); get t(x) suchthat x <> a in 0", "out(c, n)"),
    beside("out(s, a)", f"in(s, {X}); if x = b then out(c, n)", f"in(d, {Y}); out(s, b)"),
    beside("out(c, s); (out(s, a) | (in(s, x: bitstring); out(c, n)))"),
    key="unreduced",
)

# Uncontested steps give the same configurations in any order, so no count of a search shows their turns.
TURNS = Answered(
    "analyses/conflicts turn",
    beside("insert t(a)", "insert t(b); out(c, n)"),
    "initial_state(S) & configuration(S, K) & foremost(K, P)",
    por="persistent",
)

LISTENER = f"in(c, {X}); in(s, {Y}); out(c, n)"
OTHER_BLOCK = f"in(d, {Z}); out(d, m)"
BY_SESSION = [
    *Searched.each(
        "reductions/eager_internal_actions, reductions/silent_focus, reductions/table_steps,"
        " analyses/conflicts turn outrun",
        beside("out(c, a); insert t(a)", "out(d, a); insert t(b)", f"in(c, {X}); out(c, n)"),
        beside("out(s, a)", f"in(s, {X})", f"in(c, {Y}); out(c, n)"),
        beside("insert t(b)", "get t(=a) in out(c, n) else out(d, n)", f"in(d, {Y}); insert t(y)"),
        beside(LISTENER, f"in(d, {Z}); out(s, z)", f"in(e, {Z}); out(e, m)"),
        beside(f"in(c, {X}); (out(c, a) | in(s, {Y}); out(c, n))", "out(s, a)", OTHER_BLOCK),
        beside(f"in(c, {X}); get t(=x) in out(c, n)", "insert t(a)", OTHER_BLOCK),
        beside(f"in(c, {X}); insert t(x); out(c, n)", OTHER_BLOCK),
        beside(
            LISTENER,
            f"in(c, {X}); if x = a then in(s, {Y}) else in(s, {Y}); out(c, n)",
            f"in(c, {Z})",
            f"in(d, {Z}); out(s, a)",
        ),
        key="sessions alone",
    ),
    *Searched.each(
        "reductions/eager_internal_actions perishable, reductions/silent_focus listens,"
        " reductions/table_steps acts_alone",
        with_events("insert t(a)", "event A(a); out(c, n)", OTHER_BLOCK),
        with_events(f"in(c, {X}); event A(a); out(c, n)", OTHER_BLOCK),
        key="sessions alone",
    ),
    Searched(
        "reductions/table_steps barrier",
        beside(f"in(c, {X}); out(c, a)", f"in(c, {Y})", f"phase 1; in(d, {Z}); out(d, n)"),
        key="approximate",
        merge=False,
    ),
]

LONE_ACTIONS = Searched.each(
    "reductions/lone_actions",
    beside(f"in(c, {X}); in(c, {Y})", f"in(d, {Z})", "out(c, n)", "out(d, a)"),
    beside(f"in(c, {X}); out(c, n)", f"in(c, {Y})", f"in(d, {Z})"),
    beside(f"out(c, n); in(c, {X})", f"in(d, {Z})"),
    beside(f"out(c, n); (in(c, {X}) | in(d, {Y}))", f"in(d, {Z})"),
    key="exact",
    por="sleep",
    merge=False,
)


def sending(process):
    """After the channel q has been sent under the key m."""
    whole = f"out(f, senc(q, m)); ({process})"
    return dps(whole, whole.replace(" n)", " h(n))"))


SENT_CHANNELS = Searched.each(
    "reductions/sent_channels, reductions/one_leader",
    sending("out(c, m); in(q, x); out(c, n)"),
    sending("out(c, m); out(q, n)"),
    sending("in(c, x); (out(senc(x, k), a) | (in(senc(a, k), y); out(c, n)))"),
    sending("(in(c, x); in(q, z)) | (in(d, y); out(d, n))"),
    key="sessions alone",
)

SILENT_PROBES = [*CONFLICTS, TURNS, *BY_SESSION, *LONE_ACTIONS, *SENT_CHANNELS]

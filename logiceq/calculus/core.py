"""The core calculus that every input language is read onto.

Nodes compare by identity and may be shared, so a process is a directed acyclic graph. A binder that is
reached twice, through sharing or replication, binds afresh each time.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..base.places import Place

SymbolKind = Literal["function", "tuple", "destructor", "xor"]

WIRE = "typed message"
"""Where types are respected, that of a message or a tuple's part: a value, under a symbol for its type."""


@dataclass(eq=False, slots=True)
class Symbol:
    """A function symbol; with arity 0, a constant or a free name.

    A `function` never fails: where no rule applies, the stuck term is a message. A `tuple` is a function
    written without its name. A `destructor` fails where none of its rules applies or an argument fails.
    `xor` is binary, associative, commutative and nilpotent, with `Theory.zero` as its unit.
    """

    name: str
    arity: int
    kind: SymbolKind = "function"
    public: bool = True


@dataclass(eq=False, slots=True)
class Var:
    """A bound name or variable, or a variable of a rewrite rule. `name` is only for display."""

    name: str


@dataclass(eq=False, slots=True)
class App:
    symbol: Symbol
    args: tuple[Expression, ...] = ()


Expression = Var | App


@dataclass(eq=False, slots=True)
class DeclaredRule:
    """`left -> right`. Below the root of `left`, and in `right`, there is no destructor."""

    left: App
    right: Expression
    place: Place


@dataclass(eq=False, slots=True)
class DeclaredPermutation:
    """An equation whose sides have one symbol and one size, and each variable once. It has no direction."""

    left: App
    right: App
    place: Place


class Numbers(NamedTuple):
    """`at_least` is a destructor with no rules. It computes if both are numbers, in that order."""

    zero: Symbol
    successor: Symbol
    at_least: Symbol


@dataclass(eq=False, slots=True)
class Theory:
    """The symbols and what they mean. Tuples come with their projections, as public destructors.

    The rules of a destructor in `ordered` are tried in turn, and the first that matches wins. Such a
    destructor is for the attacker's use: it does not occur in a process.

    `numbers` is there if a process compares them. `pair` joins the two values of a message of a coupled
    biprocess. There, `premise` is a destructor whose failure only ever lets a restriction allow more.
    `challenge` is the channel on which the attacker picks and guesses secrets, even if it is passive. Where
    recipes must respect `types`, a symbol has those of its arguments and then that of its result.
    """

    symbols: list[Symbol] = field(default_factory=list)
    rules: list[DeclaredRule] = field(default_factory=list)
    ordered: list[Symbol] = field(default_factory=list)
    permutations: list[DeclaredPermutation] = field(default_factory=list)
    xor: Symbol | None = None
    zero: Symbol | None = None
    numbers: Numbers | None = None
    pair: Symbol | None = None
    premise: Symbol | None = None
    challenge: Symbol | None = None
    types: dict[Symbol, tuple[str | None, ...]] = field(default_factory=dict)


@dataclass(eq=False, slots=True)
class Nil:
    """The process that has finished."""


@dataclass(eq=False, slots=True)
class Stop:
    """The process that does nothing and never finishes, which matters to a `Sequence`."""


@dataclass(eq=False, slots=True)
class New:
    name: Var
    then: Process


@dataclass(eq=False, slots=True)
class In:
    """Blocks if the channel fails."""

    channel: Expression
    variable: Var
    then: Process
    place: Place


@dataclass(eq=False, slots=True)
class Out:
    """Blocks if the channel or the message fails."""

    channel: Expression
    message: Expression
    then: Process
    place: Place


@dataclass(eq=False, slots=True)
class If:
    """Takes `otherwise` if the terms differ or either fails."""

    left: Expression
    right: Expression
    then: Process
    otherwise: Process


@dataclass(eq=False, slots=True)
class Let:
    """Takes `otherwise` if the term fails. Patterns are chains of `Let` and `If` over projections."""

    variable: Var
    term: Expression
    then: Process
    otherwise: Process


@dataclass(eq=False, slots=True)
class Par:
    parts: tuple[Process, ...]


@dataclass(eq=False, slots=True)
class Choice:
    """Silently becomes one of its parts."""

    parts: tuple[Process, ...]


@dataclass(eq=False, slots=True)
class Bang:
    """`copies` copies in parallel, or any number of them if that is None."""

    body: Process
    copies: int | None


@dataclass(eq=False, slots=True)
class Sequence:
    """`first :: then`: `then` starts when all of `first` has finished, and sees the variables that it bound.

    A variable that `then` uses is bound on every path through `first`, by binders that share one `Var`.
    """

    first: Process
    then: Process


@dataclass(eq=False, slots=True)
class Preempt:
    """`first >> then`: at any moment, silently, what is left of `first` is dropped and `then` starts."""

    first: Process
    then: Process


@dataclass(eq=False, slots=True)
class Phase:
    """Waits for the attacker to start phase `number`, a visible step that ends every process not waiting.

    Phases start in increasing order, and none of `Query.phases` is skipped. A process that reaches the
    current phase's `Phase` goes on, and one that reaches an earlier phase's stops. Rows outlive phases.
    """

    number: int
    then: Process


@dataclass(eq=False, slots=True)
class Insert:
    """A silent step that adds a row, a term whose head names its table. Blocks if the row fails."""

    row: Expression
    then: Process


@dataclass(eq=False, slots=True)
class Get:
    """A silent step that runs `body` with `variable` bound to a row that suits, or `otherwise` if none does.

    A row suits unless `body` reaches `Reject`, which only `New`, `Let` and `If` may precede.
    """

    variable: Var
    body: Process
    otherwise: Process


@dataclass(eq=False, slots=True)
class Reject:
    """See `Get`."""


@dataclass(eq=False, slots=True)
class Event:
    """A silent step that adds a row, and can be taken only if the rows then meet the `restrictions`.

    With a `stamp`, the row is that symbol over `row` and a number, which is greater than that of any earlier
    event. `restrictions` is a closed process that only reads rows. They break it if they can take it to a
    `Demand`, and cannot take what it demands on to another.
    """

    row: Expression
    then: Process
    restrictions: Process
    stamp: Symbol | None = None


@dataclass(eq=False, slots=True)
class Demand:
    """See `Event`."""

    then: Process


Process = (
    Nil | Stop | New | In | Out | If | Let | Par | Choice | Bang
    | Sequence | Preempt | Phase | Insert | Get | Reject | Event | Demand
)  # fmt: skip

Relation = Literal[
    "trace_equiv", "trace_incl", "session_equiv", "session_incl", "coarse_equiv", "coarse_incl", "everlasting"
]
Semantics = Literal["private", "classic", "eavesdrop", "passive"]


@dataclass(eq=False, slots=True)
class Query:
    """Whether two closed processes are related. An inclusion asks whether `left` is included in `right`.

    `kind` is what the file calls the query, `title` describes it in a line, and `remark` says how it was read
    where that is not plain. `phases` lists, in increasing order, the phases above 0 that either side
    mentions. `incompleteness` says why the sides cover only part of what the file asks: an attack is real,
    and a proof is not enough. `native_semantics` is that of the language's own tool, where the private
    semantics could give another verdict. One that `is_only_diff` has no meaning but diff-equivalence. One
    that `was_skipped` had no number in the first release.
    """

    relation: Relation
    left: Process
    right: Process
    place: Place
    kind: str
    title: str
    asserted: Literal["holds", "attack"] = "holds"
    remark: str = ""
    phases: tuple[int, ...] = ()
    incompleteness: str = ""
    native_semantics: Semantics | None = None
    is_only_diff: bool = False
    was_skipped: bool = False


@dataclass(eq=False, slots=True)
class Request:
    """A question about terms or traces whose answer is printed. `names` are the processes' own."""

    kind: Literal["normalize", "variants", "unifiers", "print", "print_traces"]
    place: Place
    terms: tuple[Expression, ...] = ()
    processes: tuple[Process, ...] = ()
    names: tuple[str, ...] = ()


class Remark(NamedTuple):
    place: Place
    text: str


@dataclass(eq=False, slots=True)
class Everlasting:
    """What an attacker has long after the run: the messages sent on `channels`, under other `rules`."""

    channels: list[Symbol]
    rules: list[DeclaredRule]


@dataclass(eq=False, slots=True)
class Model:
    file: str
    text: str
    theory: Theory
    queries: list[Query] = field(default_factory=list)
    semantics: Semantics | None = None
    requests: list[Request] = field(default_factory=list)
    skipped: list[Remark] = field(default_factory=list)
    warnings: list[Remark] = field(default_factory=list)
    everlasting: Everlasting | None = None

"""Small random models from a seed, and their shrinking, for testing one decision procedure against another.

The right side of a model is the left one after an edit or two. Some edits keep the meaning and some only
seem to, so that a verdict is rarely plain from the first step.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from random import Random
from typing import Literal, NamedTuple

from .frontends.core import Relation


@dataclass(frozen=True, slots=True)
class Features:
    """What a model may contain. A switch that the syntax or the kind of query cannot express is ignored.

    `determinate` gives each role a channel of its own, and leaves out choice, replication and private
    channels. `echoes` lets what was received occur in what is sent. In the AKISS syntax no symbol fails,
    `surjective` adds `senc(sdec(x, y), y) = x`, and without `coarse` the query is trace equivalence.
    """

    syntax: Literal["deepsec", "akiss"] = "deepsec"
    max_roles: int = 4
    max_inputs: int = 4
    determinate: bool = False
    shared_channels: bool = True
    choice: bool = True
    else_branches: bool = True
    private_channels: bool = True
    leaked_channels: bool = True
    replication: bool = True
    echoes: bool = True
    inclusion: bool = False
    sessions: bool = False
    symmetric: bool = True
    asymmetric: bool = True
    pairs: bool = True
    hashes: bool = True
    coarse: bool = True
    surjective: bool = False
    xor: bool = False
    sequence: bool = True
    preemption: bool = True


class Term(NamedTuple):
    head: str
    args: tuple[Term, ...] = ()


Kind = Literal["0", "stop", "new", "in", "out", "if", "let", "split", "|", "+", "!^2", "::", ">>"]


class Process(NamedTuple):
    """`binds` holds in the first part. An `in` or an `out` has its channel as its first term.

    `stop` occurs only as the else branch of a test, which is then a guard: it blocks a sequence.
    """

    kind: Kind
    parts: tuple[Process, ...] = ()
    terms: tuple[Term, ...] = ()
    binds: tuple[str, ...] = ()


NIL, STOP = Process("0"), Process("stop")
_CONSTANTS = (Term("a"), Term("b"), Term("ok"))
_CHANNELS = (Term("c"), Term("d"), Term("e"), Term("f"))
_PRIVATE_CHANNEL = Term("p")
_GLOBAL = {term.head for term in (*_CONSTANTS, *_CHANNELS)}
_CONSTRUCTORS = {"senc": 2, "aenc": 2, "pk": 1, "h": 1, "pair": 2}
_RULES = {
    "sdec": ("sdec(senc(x, y), y) -> x", 2, {"senc"}),
    "adec": ("adec(aenc(x, pk(y)), y) -> x", 2, {"aenc", "pk"}),
    "fst": ("fst(pair(x, y)) -> x", 1, {"pair"}),
    "snd": ("snd(pair(x, y)) -> y", 1, {"pair"}),
}


@dataclass(frozen=True, slots=True)
class RandomModel:
    left: Process
    right: Process
    relation: Relation
    features: Features

    @property
    def suffix(self) -> str:
        return ".api" if self.features.syntax == "akiss" else ".dps"

    @property
    def text(self) -> str:
        """The model as a file with one query. It declares only what it uses."""
        return _api_model(self) if self.features.syntax == "akiss" else _dps_model(self)

    @property
    def size(self) -> int:
        """Each of `shrinks(self)` is smaller, so shrinking ends."""
        nodes = [*_nodes(self.left), *_nodes(self.right)]
        terms = [term for node in nodes for term in _terms(node)]
        return sum(node != NIL for node in nodes) + sum(1 if term in _CONSTANTS else 2 for term in terms)


def generate(seed: int, features: Features | None = None) -> RandomModel:
    """The same seed and features always give the same model."""
    return _Generator(Random(seed), _expressible(features or Features())).model()


def shrinks(model: RandomModel) -> Iterator[RandomModel]:
    """Well-formed models that are one cut smaller, the smallest first. They keep to the model's features."""
    lefts, rights = dict(_cuts(model.left)), dict(_cuts(model.right))
    pairs = [(left, model.right) for left in lefts.values()] + [(model.left, r) for r in rights.values()]
    # The sides are nearly the same, so a cut usually keeps the verdict only if it is made on both.
    pairs += [(left, rights[place]) for place, left in lefts.items() if place in rights]
    for node in dict.fromkeys(_nodes(model.left)):
        for _, cut in _root_cuts(node):
            pairs.append((_replaced(model.left, node, cut), _replaced(model.right, node, cut)))
    closed = [pair for pair in dict.fromkeys(pairs) if not _free(pair[0]) and not _free(pair[1])]
    smaller = sorted([replace(model, left=left, right=right) for left, right in closed], key=lambda m: m.size)
    return (candidate for candidate in smaller if candidate.size < model.size)


# Walking the trees


def _nodes(process: Process) -> Iterator[Process]:
    yield process
    for part in process.parts:
        yield from _nodes(part)


def _subterms(term: Term) -> Iterator[Term]:
    yield term
    for arg in term.args:
        yield from _subterms(arg)


def _terms(node: Process) -> list[Term]:
    return [subterm for term in node.terms for subterm in _subterms(term)]


def _free(process: Process) -> set[str]:
    free = {term.head for term in _terms(process) if not term.args} - _GLOBAL
    for n, part in enumerate(process.parts):
        exported = _exported(process.parts[0]) if process.kind == "::" else set()
        free |= _free(part) - (exported if n else set(process.binds))
    return free


def _exported(process: Process) -> set[str]:
    """The variables that a process has received whenever it finishes."""
    if process.kind in ("in", "out", "|", "::"):
        return set(process.binds).union(*map(_exported, process.parts))
    return set()


def _renamed(process: Process, names: dict[str, str]) -> Process:
    def term(old: Term) -> Term:
        return Term(names.get(old.head, old.head), tuple(map(term, old.args)))

    parts = tuple(_renamed(part, names) for part in process.parts)
    binds = tuple(names.get(name, name) for name in process.binds)
    return Process(process.kind, parts, tuple(map(term, process.terms)), binds)


def _replaced(process: Process, old: Process, new: Process) -> Process:
    if process == old:
        return new
    return process._replace(parts=tuple(_replaced(part, old, new) for part in process.parts))


def _with_part(process: Process, n: int, part: Process) -> Process:
    return process._replace(parts=(*process.parts[:n], part, *process.parts[n + 1 :]))


def _everywhere(process: Process, edit: Callable[[Process], Iterator[Process]]) -> Iterator[Process]:
    """The results of one edit at one node."""
    yield from edit(process)
    for n, part in enumerate(process.parts):
        yield from (_with_part(process, n, edited) for edited in _everywhere(part, edit))


def _term_edits(term: Term, edit: Callable[[Term], list[Term]]) -> Iterator[Term]:
    yield from edit(term)
    for n, arg in enumerate(term.args):
        for edited in _term_edits(arg, edit):
            yield Term(term.head, (*term.args[:n], edited, *term.args[n + 1 :]))


def _message_edits(node: Process, edit: Callable[[Term], list[Term]]) -> Iterator[Process]:
    for n in range(node.kind in ("in", "out"), len(node.terms)):
        for edited in _term_edits(node.terms[n], edit):
            yield node._replace(terms=(*node.terms[:n], edited, *node.terms[n + 1 :]))


# Shrinking


def _root_cuts(node: Process) -> Iterator[tuple[int, Process]]:
    cuts = [NIL, *[NIL if part == STOP else part for part in node.parts]]
    if len(node.parts) > 2:
        cuts += [node._replace(parts=node.parts[:n] + node.parts[n + 1 :]) for n in range(len(node.parts))]
    return enumerate([*cuts, *_message_edits(node, lambda term: [_CONSTANTS[0], *term.args])])


def _cuts(process: Process) -> Iterator[tuple[tuple[int, ...], Process]]:
    """Each smaller process, with a path that says where and how it was cut."""
    yield from (((how,), cut) for how, cut in _root_cuts(process))
    for n, part in enumerate(process.parts):
        yield from (((n, *path), _with_part(process, n, cut)) for path, cut in _cuts(part))


# Generating


def _expressible(features: Features) -> Features:
    if features.syntax == "akiss":
        features = replace(features, leaked_channels=False, replication=False, sessions=False)
    else:
        features = replace(features, xor=False, sequence=False, preemption=False, coarse=False)
    if features.sessions:
        features = replace(features, choice=False, leaked_channels=False)
    if features.determinate:
        features = replace(features, shared_channels=False, choice=False, replication=False)
        features = replace(features, private_channels=False, sequence=False, preemption=False)
    return features


class _Generator:
    def __init__(self, random: Random, features: Features) -> None:
        self._random = random
        self._features = features
        self._serial = count(1)
        self._keys = [Term("k1"), Term("k2")]
        self._secrets = [*self._keys, Term("s")]
        self._sent: list[Term] = []
        self._inputs_left = features.max_inputs
        self._channel = _CHANNELS[0]
        self._private = features.private_channels and self._chance(0.3)

    def model(self) -> RandomModel:
        features = self._features
        left = right = self._system()
        for _ in range(self._random.choice((1, 1, 2))):
            right = self._edited(right)
        if self._chance(0.5):
            left, right = right, left
        relations: tuple[Relation, Relation] = ("trace_equiv", "trace_incl")
        if features.sessions:
            relations = ("session_equiv", "session_incl")
        elif features.coarse:
            relations = ("coarse_equiv", "coarse_incl")
        can_include = features.inclusion and (features.coarse or features.syntax == "deepsec")
        relation = relations[can_include and self._chance(0.5)]
        return RandomModel(_restricted(left), _restricted(right), relation, features)

    def _chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def _fresh(self, prefix: str) -> str:
        return f"{prefix}{next(self._serial)}"

    def _system(self) -> Process:
        features, random = self._features, self._random
        wanted = min(random.choice((2, 2, 3, 3, 4)), features.max_roles)
        channels = _CHANNELS[: random.choice((1, 1, 2))] if features.shared_channels else _CHANNELS
        roles: list[Process] = []
        while wanted:
            self._channel = channels[len(roles) % len(channels)]
            role = self._role(random.choice((1, 2, 2, 3) if wanted < 4 else (1, 2)), [], [])
            inputs = sum(node.kind == "in" for node in _nodes(role))
            if wanted > 1 and inputs <= self._inputs_left and self._chance(0.3):
                self._inputs_left -= inputs
                wanted -= 1
                if features.replication and self._chance(0.5):
                    role = Process("!^2", (role,))
                else:
                    roles.append(role)
                    role = self._twin(role, channels[len(roles) % len(channels)])
            roles.append(role)
            wanted -= 1
        operators: list[tuple[Kind, bool]] = [("::", features.sequence), (">>", features.preemption)]
        for kind, allowed in operators:
            if allowed and len(roles) > 1 and self._chance(0.25):
                cut = random.randrange(1, len(roles))
                roles[: cut + 1] = [self._joined(kind, _parallel(roles[:cut]), roles[cut])]
        return _parallel(roles)

    def _twin(self, role: Process, channel: Term) -> Process:
        """The same role with variables of its own, and perhaps with the other key."""
        names = {name: self._fresh(name[0]) for node in _nodes(role) for name in node.binds}
        if self._chance(0.4):
            names |= {"k1": "k2", "k2": "k1"}
        return _renamed(role, names | {self._channel.head: channel.head})

    def _joined(self, kind: Kind, first: Process, then: Process) -> Process:
        received = sorted(_exported(first))
        if kind == "::" and received and self._features.echoes:
            then = _renamed(then, {self._random.choice(("s", "a", "b")): self._random.choice(received)})
        return Process(kind, (first, then))

    def _role(self, steps: int, nonces: list[Term], received: list[Term]) -> Process:
        """A role of about so many actions. An input is answered, or nobody could see what it did."""
        if steps <= 0:
            return NIL
        if self._features.choice and self._chance(0.1):
            return Process("+", (self._role(steps, nonces, received), self._role(1, nonces, received)))
        channel = _PRIVATE_CHANNEL if self._private and self._chance(0.35) else self._channel
        if self._inputs_left and self._chance(0.25 if received or not self._sent else 0.7):
            self._inputs_left -= 1
            variable = self._fresh("x")
            then = self._check(max(1, steps - 1), nonces, [*received, Term(variable)])
            return Process("in", (then,), (channel,), (variable,))
        if len(nonces) < 2 and self._chance(0.3):
            nonce = self._fresh("n")
            return Process("new", (self._role(steps, [*nonces, Term(nonce)], received),), (), (nonce,))
        echoed = received if self._features.echoes else []
        message = self._message(2, [*nonces, *nonces, *echoed, *echoed[-1:]])
        if self._private and self._features.leaked_channels and self._chance(0.2):
            message = self._random.choice((_PRIVATE_CHANNEL, self._built(_PRIVATE_CHANNEL, 1, [])))
        self._sent.append(message)
        return Process("out", (self._role(steps - 1, nonces, received),), (channel, message))

    def _check(self, steps: int, nonces: list[Term], received: list[Term]) -> Process:
        """Perhaps tests or opens the last message received, and goes on with the role."""
        features, random = self._features, self._random
        last, key = received[-1], random.choice(self._keys)
        ways = {"nothing": 2, "compare": 4, "sdec": 3 * features.symmetric, "adec": features.asymmetric}
        ways["split"] = features.pairs
        (way,) = random.choices(list(ways), list(ways.values()))
        if way == "nothing":
            return self._role(steps, nonces, received)
        otherwise = STOP if features.syntax == "akiss" else NIL
        if features.else_branches and self._chance(0.5):
            error = random.choice(_CONSTANTS) if self._chance(0.5) else self._message(1, nonces)
            otherwise = Process("out", (NIL,), (self._channel, error))
        if way == "compare":
            in_scope = {*_CONSTANTS, *self._secrets, *nonces, *received}
            seen = [part for sent in self._sent for part in (sent, *_subterms(sent))]
            seen = [part for part in seen if all(t.args or t in in_scope for t in _subterms(part))]
            expected = random.choice([*seen, *nonces, *received[:-1], *_CONSTANTS[:2]])
            if self._chance(0.25):
                expected = self._built(expected, 1, received[:-1])
            return Process("if", (self._role(steps, nonces, received), otherwise), (last, expected))
        opened = [Term("fst", (last,)), Term("snd", (last,))] if way == "split" else [Term(way, (last, key))]
        go_on = self._check if self._chance(0.4) else self._role
        if features.syntax == "akiss":
            return go_on(steps, nonces, [*received[:-1], *opened])
        binds = tuple(self._fresh("y") for _ in opened)
        then = go_on(steps, nonces, [*received[:-1], *map(Term, binds)])
        if way == "split":
            return Process("split", (then, otherwise), (last,), binds)
        return Process("let", (then, otherwise), tuple(opened), binds)

    def _message(self, depth: int, local: list[Term]) -> Term:
        if depth and self._chance(0.4 * depth):
            return self._built(self._message(depth - 1, local), depth - 1, local)
        return self._random.choice([*_CONSTANTS[:2], *_CONSTANTS, *self._secrets, *local, *local])

    def _built(self, content: Term, depth: int, local: list[Term]) -> Term:
        features = self._features
        weights = {"senc": 4 * features.symmetric, "aenc": 2 * features.asymmetric, "xor": 5 * features.xor}
        weights |= {"pair": 2 * features.pairs, "h": 2 * features.hashes}
        if not any(weights.values()):
            return content
        (head,) = self._random.choices(list(weights), list(weights.values()))
        key = self._random.choice(self._keys) if self._chance(0.8) else self._message(0, local)
        if head in ("senc", "aenc"):
            return Term(head, (content, key if head == "senc" else Term("pk", (key,))))
        return Term(head, (content,) if head == "h" else (content, self._message(min(depth, 1), local)))

    def _edited(self, process: Process) -> Process:
        features = self._features
        edits = {self._other_atom: 5, self._other_keys: 3, self._fresh_atom: 2, self._reordered: 1}
        edits |= {self._other_branches: 1, self._reshuffled: 1, self._case_split: 2 * features.else_branches}
        edits |= {self._serialised: features.shared_channels, self._with_choice: 2 * features.choice}
        for _ in range(20):
            (edit,) = self._random.choices(list(edits), list(edits.values()))
            results = [result for result in _everywhere(process, edit) if result != process]
            if results := [
                result for result in results if _free(result) <= _free(process) | {"k1", "k2", "s"}
            ]:
                return self._random.choice(results)
        return process

    def _other_atom(self, node: Process) -> Iterator[Process]:
        """Changes a leaf, though not a whole message that is sent, where it would be seen at once."""
        others = {"a": "b", "b": "a", "ok": "a", "k1": "k2", "k2": "k1", "s": "k1"}

        def other(term: Term) -> list[Term]:
            return [] if term.args else [Term(others.get(term.head, "a"))]

        if node.kind != "out" or node.terms[1].args:
            yield from _message_edits(node, other)

    def _other_keys(self, node: Process) -> Iterator[Process]:
        if node.kind in ("|", "::", ">>"):
            for n, part in enumerate(node.parts):
                yield _with_part(node, n, _renamed(part, {"k1": "k2", "k2": "k1"}))
                yield _with_part(node, n, _renamed(part, {"k1": "k2"}))

    def _fresh_atom(self, node: Process) -> Iterator[Process]:
        """Real or random: a part of a message that is sent becomes a nonce."""
        if node.kind == "out":
            nonce = self._fresh("n")
            for edited in _message_edits(node, lambda term: [] if term in _CONSTANTS else [Term(nonce)]):
                yield Process("new", (edited,), (), (nonce,))

    def _reordered(self, node: Process) -> Iterator[Process]:
        if node.kind in ("in", "out") and node.parts[0].kind in ("in", "out"):
            second = node.parts[0]
            yield _with_part(second, 0, _with_part(node, 0, second.parts[0]))

    def _other_branches(self, node: Process) -> Iterator[Process]:
        if node.kind in ("if", "let", "split"):
            yield _with_part(node, 1, NIL)
            yield node.parts[0]
            if self._features.else_branches:
                yield _with_part(node, 1, node.parts[0])

    def _reshuffled(self, node: Process) -> Iterator[Process]:
        if node.kind in ("|", "+", "::"):
            yield node._replace(parts=(*node.parts[1:], node.parts[0]))
        if node.kind in ("::", ">>"):
            yield node._replace(kind="|")
        if node.kind == "!^2":
            yield Process("|", node.parts * 2)
            if node.parts[0].kind == "new":
                yield _with_part(node.parts[0], 0, Process("!^2", node.parts[0].parts))

    def _case_split(self, node: Process) -> Iterator[Process]:
        """Treats one value of an input apart: in the same way, or with one leaf changed."""
        if node.kind == "in":
            variable, then = node.binds[0], node.parts[0]
            value = self._random.choice([*_CONSTANTS, *self._secrets])
            same = _renamed(then, {variable: value.head})
            for special in (same, self._random.choice([same, *_everywhere(same, self._other_atom)])):
                yield _with_part(node, 0, Process("if", (special, then), (Term(variable), value)))

    def _serialised(self, node: Process) -> Iterator[Process]:
        """Makes a role wait for another's first action, or for either order of the two first actions."""
        if node.kind == "|" and all(part.kind in ("in", "out") for part in node.parts[:2]):
            one, two, *others = node.parts
            orders = [_with_part(x, 0, _parallel([x.parts[0], y])) for x, y in ((one, two), (two, one))]
            if self._features.choice:
                orders += [Process("+", tuple(orders))] * 2
            yield from (_parallel([order, *others]) for order in orders)

    def _with_choice(self, node: Process) -> Iterator[Process]:
        if node.kind == "+":
            yield from node.parts
        if node.kind in ("in", "out"):
            yield Process("+", (node, _with_part(node, 0, NIL)))
            then = node.parts[0]
            if then.kind == "+":
                yield Process("+", tuple(_with_part(node, 0, part) for part in then.parts))
            if then.kind == "if" and self._features.else_branches:
                yield Process("+", tuple(_with_part(node, 0, _with_part(then, n, NIL)) for n in (0, 1)))


def _parallel(parts: list[Process]) -> Process:
    return parts[0] if len(parts) == 1 else Process("|", tuple(parts))


def _restricted(process: Process) -> Process:
    for name in sorted(_free(process), reverse=True):
        process = Process("new", (process,), (), (name,))
    return process


# Printing


def _signature(model: RandomModel) -> tuple[list[Process], set[str], list[str]]:
    """The nodes of both sides, the symbols and names that they need, and the destructors among those."""
    nodes = [*_nodes(model.left), *_nodes(model.right)]
    used = {term.head for node in nodes for term in _terms(node)}
    destructors = [name for name, (_, _, opens) in _RULES.items() if name in used or opens & used]
    return nodes, used.union(*[_RULES[name][2] for name in destructors]), destructors


def _term_text(term: Term, pair: str) -> str:
    args = [_term_text(arg, pair) for arg in term.args]
    if term.head == "xor":
        return f"({args[0]} + {args[1]})"
    return f"{pair if term.head == 'pair' else term.head}({', '.join(args)})" if args else term.head


def _laid_out(process: Process, show: Callable[[Process], str], bar: str, new: str) -> str:
    """A whole side, with a line for each role."""
    names = ""
    while process.kind == "new":
        names, process = names + new.format(*process.binds), process.parts[0]
    roles = process.parts if process.kind == "|" else (process,)
    return f"{names}(\n    " + f"\n  {bar} ".join(f"({show(role)})" for role in roles) + ")"


def _dps_model(model: RandomModel) -> str:
    _, used, destructors = _signature(model)
    lines = [f"free {', '.join(sorted(used & _GLOBAL))}."] if used & _GLOBAL else []
    lines += [f"fun {name}/{arity}." for name, arity in _CONSTRUCTORS.items() if name in used - {"pair"}]
    lines += [f"reduc {_RULES[name][0]}." for name in destructors if name not in ("fst", "snd")]
    for name, side in (("P", model.left), ("Q", model.right)):
        lines.append(f"let {name} = {_laid_out(side, _dps, '|', 'new {}; ')}.")
    return "\n".join([*lines, f"query {model.relation}(P, Q).\n"])


def _dps(process: Process) -> str:
    kind, binds = process.kind, ", ".join(process.binds)
    terms = [_term_text(term, "") for term in process.terms]
    bare = ("0", "new", "in", "out") if kind in ("new", "in", "out") else ("0",)
    parts = [_dps(part) if part.kind in bare else f"({_dps(part)})" for part in process.parts]
    match kind:
        case "new":
            return f"new {binds}; {parts[0]}"
        case "in" | "out":
            action = f"{kind}({terms[0]}, {binds or terms[1]})"
            return action if parts == ["0"] else f"{action}; {parts[0]}"
        case "if" | "let" | "split":
            pattern = f"({binds})" if kind == "split" else binds
            test = f"if {terms[0]} = {terms[1]} then" if kind == "if" else f"let {pattern} = {terms[0]} in"
            return f"{test} {parts[0]}" + ("" if parts[1] == "0" else f" else {parts[1]}")
        case "|" | "+":
            return f" {kind} ".join(parts)
        case "!^2":
            return f"!^2 {parts[0]}"
    return "0"


def _api_model(model: RandomModel) -> str:
    nodes, used, destructors = _signature(model)
    arities = {term.head: 0 for term in _CONSTANTS} | _CONSTRUCTORS
    symbols = [f"{name}/{arity}" for name, arity in arities.items() if name in used]
    bound = {kind: {n for node in nodes if node.kind == kind for n in node.binds} for kind in ("new", "in")}
    declarations = {
        "symbols": symbols + [f"{name}/{_RULES[name][1]}" for name in destructors],
        "private": sorted(bound["new"] - {_PRIVATE_CHANNEL.head}),
        "channels": [channel.head for channel in _CHANNELS if channel.head in used],
        "privchannels": sorted(used & {_PRIVATE_CHANNEL.head}),
        "var": ["x", "y", *sorted(bound["in"])],
    }
    lines = ["#set xor;"] if model.features.xor else []
    lines += [f"{keyword} {', '.join(names)};" for keyword, names in declarations.items() if names]
    lines += [f"rewrite {_RULES[name][0]};" for name in destructors]
    if model.features.surjective and "sdec" in destructors:
        lines.append("rewrite senc(sdec(x, y), y) -> x;")
    for name, side in (("P", model.left), ("Q", model.right)):
        lines.append(f"{name} = {_laid_out(side, _api, '||', '')};")
    queries = {"coarse_equiv": "equivalentct? P and Q", "coarse_incl": "includedct? P in Q"}
    return "\n".join([*lines, queries.get(model.relation, "equivalentft? P and Q") + ";\n"])


def _api(process: Process) -> str:
    """Names are global in this syntax. No process is replicated, so `new` can simply be left out."""
    terms = [_term_text(term, "pair") for term in process.terms]
    parts = [_api(part) for part in process.parts]
    match process.kind:
        case "0" | "stop":
            return "0"
        case "new":
            return parts[0]
        case "in" | "out":
            action = f"{process.kind}({terms[0]}, {process.binds[0] if process.binds else terms[1]})"
            return action if parts == ["0"] else f"{action}.{parts[0]}"
        case "if" if process.parts[1] == STOP:
            return f"[{terms[0]} = {terms[1]}].{parts[0]}"
        case "if":
            return f"(if {terms[0]} = {terms[1]} then ({parts[0]}) else ({parts[1]}))"
    operator = {"|": "||", "+": "++"}.get(process.kind, process.kind)
    return "(" + f" {operator} ".join(f"({part})" for part in parts) + ")"

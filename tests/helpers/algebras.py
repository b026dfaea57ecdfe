"""Small random models, each kind of which turns on one theory or one construct.

Over a theory, a model has one role. Most terms are an earlier one with an input in place of some part. A
guard then often rules out that very part, so that what attack remains needs an equation.
"""

import re
from random import Random
from typing import NamedTuple

TRAPDOOR = """fun commit/3. fun open/2. fun fake/4.
equation open(commit(x, y, z), y) = x; commit(w, fake(x, y, z, w), z) = commit(x, y, z);
  open(commit(x, y, z), fake(x, y, z, w)) = w; fake(w, fake(x, y, z, w), z, v) = fake(x, y, z, v)."""
DIFFIE_HELLMAN = "const g. fun exp/2. equation exp(exp(g, x), y) = exp(exp(g, y), x)."
CURVE = "const g. fun mul/2. equation mul(x, mul(y, g)) = mul(y, mul(x, g))."
KEY_PAIRS = "fun pk/1. fun dh/2. equation dh(x, pk(y)) = dh(y, pk(x))."
SCHNORR = f"{DIFFIE_HELLMAN} fun sign/2. reduc check(sign(x, y), exp(g, y)) -> x."
PAIRWISE = "fun key/2 [private]. equation key(x, y) = key(y, x)."

#: Declarations, and the terms to draw from. `_` is any term, and `%` is an atom.
THEORIES = {
    "exponent last": (
        DIFFIE_HELLMAN,
        ["exp(g, _)", "exp(g, %)", "exp(%, %)", "exp(exp(g, _), %)", "g"],
    ),
    "exponent first, two generators": (
        f"{CURVE} const g2. equation mul(x, mul(y, g2)) = mul(y, mul(x, g2)).",
        ["mul(%, g)", "mul(%, g2)", "mul(%, %)", "mul(%, mul(_, g))", "mul(%, mul(%, g2))", "g"],
    ),
    "public keys as shares": (
        f"{KEY_PAIRS} fun aenc/2. reduc adec(aenc(x, pk(y)), y) -> x.",
        ["pk(_)", "pk(%)", "dh(%, %)", "dh(%, pk(_))", "aenc(_, %)", "aenc(_, pk(%))", "adec(%, %)"],
    ),
    "signatures in the group": (
        SCHNORR,
        ["exp(g, %)", "exp(%, %)", "exp(exp(g, %), %)", "sign(_, _)", "check(%, _)", "g"],
    ),
    "commutative": (
        "fun f/2. fun senc/2. equation f(x, y) = f(y, x). reduc sdec(senc(x, y), y) -> x.",
        ["f(_, _)", "f(%, %)", "senc(_, _)", "sdec(%, _)"],
    ),
    "private and commutative": (
        f"{PAIRWISE} fun senc/2. reduc sdec(senc(x, y), y) -> x.",
        ["key(_, _)", "key(%, %)", "senc(_, key(%, %))", "sdec(%, key(%, %))"],
    ),
    "exponents and xor": (
        f"{DIFFIE_HELLMAN} fun xor/2 [xor].",
        ["exp(g, _)", "exp(%, %)", "exp(exp(g, %), %)", "xor(_, _)", "xor(%, %)"],
    ),
    "xor under encryption": (
        "fun xor/2 [xor]. fun senc/2. reduc sdec(senc(x, y), y) -> x.",
        ["xor(_, _)", "xor(%, %)", "senc(_, _)", "sdec(_, _)"],
    ),
    "xor under a cipher": (
        "fun xor/2 [xor]. fun enc/2. fun dec/2. equation dec(enc(x, y), y) = x; enc(dec(x, y), y) = x.",
        ["xor(_, _)", "xor(%, %)", "enc(_, %)", "dec(_, %)"],
    ),
    "blind signatures": (
        "fun sign/2. fun blind/2. fun unblind/2."
        " equation unblind(blind(x, y), y) = x; unblind(sign(blind(x, y), z), y) = sign(x, z).",
        ["sign(_, %)", "blind(_, %)", "unblind(_, %)", "sign(blind(%, %), %)"],
    ),
    "trapdoor commitments": (
        TRAPDOOR,
        ["commit(%, %, %)", "commit(%, m, n)", "open(_, _)", "fake(%, m, n, %)"],
    ),
    "a prefix of a ciphertext": (
        "fun enc/2. reduc dec(enc(x, y), y) -> x. reduc prefix(enc((x, y), z)) -> enc(x, z).",
        ["enc(_, %)", "(_, _)", "enc((%, %), %)", "dec(%, %)", "prefix(%)"],
    ),
    "private functions": (
        "fun seal/1 [private]. fun f/2. const s [private]. reduc peel(seal(x)) -> x [private]."
        " reduc win(f(seal(x), x)) -> s; win(f(x, seal(seal(x)))) -> s.",
        ["seal(_)", "f(_, _)", "peel(%)", "win(_)", "s"],
    ),
}


def generate(seed, theory):
    """The text of a model in DeepSec's language. The right side has a new secret in one place."""
    declarations, shapes = THEORIES[theory]
    left, right = _Role(Random(f"{theory} {seed}"), shapes).sides()
    header = "free c. const a. free m, n, p [private]. fun h/1."
    return f"{header}\n{declarations}\nquery trace_equiv(\n{left},\n{right}).\n"


class _Role:
    def __init__(self, random, shapes):
        self.random, self.shapes = random, shapes
        self.inputs, self.terms, self.steps = [], [], []

    def sides(self):
        random = self.random
        for _ in range(random.randint(2, 4)):
            way = random.random()
            if way < 0.2 and self.inputs:
                self.steps.append(f"if {self.related()} = {self.related()} then")
            else:
                self.steps.append(f"out(c, {self.related() if way < 0.7 else self.fresh()});")
        last = self.related()
        left = f"{' '.join(self.steps)} out(c, {last})"
        secrets = [found.start() for found in re.finditer(r"\b[mn]\b", left)]
        if not secrets:
            return left, f"{' '.join(self.steps)} out(c, p)"
        at = random.choice(secrets[-2:] * 2 + secrets)
        return left, f"{left[:at]}p{left[at + 1 :]}"

    def atom(self):
        return self.random.choice(["a", "m", "m", "n", "n", *self.inputs])

    def term(self, depth):
        if depth == 0 or self.random.random() < 0.3 / depth:
            return self.atom()
        shape = self.random.choice([*self.shapes, *self.shapes, "h(_)"])
        return re.sub("[_%]", lambda hole: self.term(depth - 1) if hole[0] == "_" else self.atom(), shape)

    def fresh(self):
        self.terms.append(self.term(2))
        return self.terms[-1]

    def related(self):
        random = self.random
        old = random.choice(self.terms) if self.terms and random.random() < 0.8 else self.fresh()
        start, end = random.choice(_spans(old))
        part, way = old[start:end], random.random()
        if way < 0.2:
            return part
        if way < 0.35:
            self.terms.append(random.choice(self.shapes).replace("_", "%").replace("%", old, 1))
            self.terms[-1] = re.sub("%", lambda _: self.atom(), self.terms[-1])
            return self.terms[-1]
        if not self.inputs or (len(self.inputs) < 2 and random.random() < 0.3):
            self.inputs.append(f"i{len(self.inputs)}")
            self.steps.append(f"in(c, {self.inputs[-1]});")
        variable = random.choice(self.inputs)
        if part != variable and random.random() < 0.5:
            self.steps.append(f"if {variable} = {part} then 0 else")
        self.terms.append(old[:start] + variable + old[end:])
        return self.terms[-1]


def _spans(term):
    """Where each proper subterm starts and ends, or else the whole term."""
    spans, starts = [], []
    for at, mark in enumerate(term):
        if mark in ",)":
            spans.append((starts.pop(), at))
        if mark in "(,":
            starts.append(at + 1 + (mark == ","))
    return spans or [(0, len(term))]


class Drawn(NamedTuple):
    """`control` is the same model without what its family is about, where that can be left out."""

    syntax: str
    text: str
    control: str = ""


#: A law, and pairs of terms that it makes equal. `[t]` is sent first, and `<t>` is what an input must be.
#: If the first term has no input, the second is sent, and the attacker tests it by the first.
PERMUTATIVE = {
    "fun gen/1. fun exp/2. equation exp(exp(gen(z), x), y) = exp(exp(gen(z), y), x).": [
        ("exp(<exp(gen(a), a)>, M)", "exp([exp(gen(a), M)], a)"),
        ("exp(<[exp(gen(P), N)]>, M)", "exp(exp(gen(P), M), N)"),
        ("<exp([exp(gen(P), M)], [N])>", "exp(exp(gen(P), N), M)"),
        ("exp(exp(<[gen(P)]>, M), N)", "exp(exp(gen(P), N), M)"),
    ],
    "const g [private]. fun exp/2. equation exp(exp(g, x), y) = exp(exp(g, y), x).": [
        ("exp(exp(<[g]>, M), N)", "exp(exp(g, N), M)"),
        ("exp(<exp([g], [N])>, M)", "exp(exp(g, M), N)"),
        ("exp([exp(g, a)], [N])", "exp(g, N)"),
        ("exp([exp(g, M)], <[N]>)", "exp(exp(g, N), M)"),
    ],
    f"{DIFFIE_HELLMAN} equation exp(exp(exp(g, x), y), z) = exp(exp(exp(g, x), z), y).": [
        ("exp(exp(<[exp(g, P)]>, M), N)", "exp(exp(exp(g, N), M), P)"),
        ("<exp([exp(exp(g, M), N)], [P])>", "exp(exp(exp(g, P), N), M)"),
        ("exp([exp(exp(g, M), N)], a)", "exp(exp(exp(g, <a>), N), M)"),
        ("exp(exp(<[exp(g, P)]>, M), N)", "exp(exp(exp(g, M), N), P)"),
        ("exp(<exp([exp(g, N)], a)>, M)", "exp(exp(exp(g, M), a), N)"),
    ],
    "fun pk/2. fun dh/2. equation dh(x, pk(y, z)) = dh(y, pk(x, z)).": [
        ("dh(M, <[pk(N, P)]>)", "dh(N, pk(M, P))"),
        ("<dh([N], [pk(M, P)])>", "dh(M, pk(N, P))"),
        ("dh(a, [pk(M, P)])", "dh(M, pk(<a>, P))"),
        ("dh(M, <pk(a, [P])>)", "dh(a, pk(M, P))"),
    ],
    f"{DIFFIE_HELLMAN} reduc strip(exp(exp(g, x), y), y) -> x.": [
        ("<strip([exp(exp(g, M), N)], [M])>", "N"),
        ("strip(exp(exp(g, M), N), <[M]>)", "N"),
        ("strip(<exp([exp(g, M)], a)>, M)", "a"),
    ],
}
BUILDING = {
    "fun inner/1 [private]. reduc wrap(x) -> inner(x). reduc peel(inner(x)) -> x [private].": [
        ("peel(<wrap(a)>)", "peel(i)"),
        ("<wrap([M])>", "inner(M)"),
        ("<wrap(wrap(a))>", "inner(inner(a))"),
        ("<wrap([h(M)])>", "inner(h(M))"),
    ],
    "fun mac/2. fun cat/2. reduc extend(mac(x, y), z) -> mac(x, cat(y, z))."
    " reduc body(mac(x, cat(y, z)), x) -> y [private].": [
        ("body(<extend([mac(M, N)], a)>, M)", "N"),
        ("extend([mac(M, tag(a, N))], a)", "mac(M, cat(tag(<a>, N), a))"),
        ("<extend([mac(M, N)], a)>", "mac(M, cat(N, a))"),
        ("<extend([mac(M, a)], [N])>", "mac(M, cat(a, N))"),
    ],
    "fun enc/2. fun both/2. fun reenc/2. equation reenc(enc(x, y), z) = enc(x, both(y, z)).": [
        ("<reenc([enc(M, N)], [P])>", "enc(M, both(N, P))"),
        ("reenc([enc(tag(a, M), N)], a)", "enc(tag(<a>, M), both(N, a))"),
        ("<reenc([enc(M, N)], a)>", "enc(M, both(N, a))"),
    ],
    "fun enc/2. reduc rerand(enc(x, y), z) -> enc(x, z).": [
        ("<rerand([enc(M, N)], [P])>", "enc(M, P)"),
        ("rerand([enc(tag(a, M), N)], a)", "enc(tag(<a>, M), a)"),
        ("<rerand([enc(M, N)], a)>", "enc(M, a)"),
    ],
    "fun opening/2. reduc forge(y, opening(x, y), z) -> opening(x, z).": [
        ("<forge(a, [opening(M, a)], [N])>", "opening(M, N)"),
        ("forge(a, [opening(tag(a, M), a)], [N])", "opening(tag(<a>, M), N)"),
        ("<forge([N], [opening(M, N)], a)>", "opening(M, a)"),
    ],
}


def _meeting(random, laws):
    """One role, whose sides differ only if two terms meet. A slip in it may leave no way to that."""
    declarations = random.choice(list(laws))
    secrets = dict(zip("MNP", random.sample("mnp", 3), strict=True))
    pair = re.sub("[MNP]", lambda hole: secrets[hole[0]], " = ".join(random.choice(laws[declarations])))
    steps = [f"out(c, {term});" for term in re.findall(r"\[(.*?)\]", pair)]
    random.shuffle(steps)
    steps.insert(random.choice([len(steps)] * 5 + [0]), "in(c, i);")
    one, other = re.sub(r"<.*>", "i", re.sub(r"[][]", "", pair)).split(" = ")
    marked = re.sub(r"\b([mnp])\b", r"?\1", other, count=1)
    if "i" not in re.findall(r"\w+", one):
        steps.append(f"out(c, {marked});")
    elif one == "i" and random.random() < 0.4:
        steps.remove("in(c, i);")
        steps.insert(random.choice([0, len(steps)]), f"out(c, {marked});")
    elif random.random() < 0.5:
        steps.append(f"if {one} = {other} then out(c, h(s)); out(c, h(?s));")
    else:
        steps.append(f"out(c, tag({one}, s)); out(c, tag({other}, ?s));")
    role = " ".join([*steps, "0"])
    if random.random() < 0.35:
        role = _edited(random, role, {"m": "n", "n": "p", "p": "m"})
    left, right = role.replace("?", ""), re.sub(r"\?\w", "t", role)
    header = "free c. const a. free m, n, p, s, t [private]. fun h/1. fun tag/2 [private]."
    return f"{header}\n{declarations}\nquery trace_equiv(\n{left},\n{right}).\n"


def _edited(random, text, changes):
    """With one word changed."""
    words = [word for word in re.finditer(r"\w+|[<>=]+", text) if word[0] in changes]
    if not words:
        return text
    word = random.choice(words)
    return text[: word.start()] + changes[word[0]] + text[word.end() :]


def permutative(random):
    text = _meeting(random, PERMUTATIVE)
    return Drawn("deepsec", text, re.sub(r"equation .*?\.", "", text))


def building(random):
    return Drawn("deepsec", _meeting(random, BUILDING))


def _equivalence(random, declarations, process, changes, setting=""):
    """The right side has one of the `changes`, and the control lacks the `setting`."""
    header = "free c, d: channel. free a, b: bitstring. free m, n: bitstring [private]."
    query = f"equivalence\n({process})\n({_edited(random, process, changes)})\n"
    return Drawn("proverif", *[f"{header}\n{declarations}\n{own}\n{query}" for own in (setting, "")])


def numbers(random):
    """Tests within tests, so that some branches are out of reach, or within it for one pair of numbers."""

    def operand(names):
        return random.choice(names) + random.choice(["", "", " + 1", " + 2"])

    def branch(depth, bound):
        if not depth:
            return f"out(c, {random.choice('01')})"
        if len(bound) == 1 and random.random() < 0.6:
            return f"{random.choice(['', 'out(c, 0); '])}in(c, y: nat); {branch(depth, 'xy')}"
        one = random.choice(bound)
        other = (
            operand(bound.replace(one, ""))
            if len(bound) > 1 and random.random() < 0.6
            else random.choice("012")
        )
        test = f"{operand(one)} {random.choice(['<', '<=', '>', '>=', '>=', '=', '<>'])} {other}"
        parts = [branch(depth - 1, bound), branch(0, bound)]
        random.shuffle(parts)
        return f"if {test} then ({parts[0]}) else ({parts[1]})"

    process = f"in(c, x: nat); {branch(random.randint(3, 4), 'x')}"
    changes = {"0": "1", "1": "0", "2": "1", "<": "<=", ">=": ">"}
    drawn = _equivalence(random, "", process, changes)
    return drawn._replace(control=re.sub(r" [<>]=? ", " = ", drawn.text))


def _roles(random, steps):
    """Two in parallel. In a step, `%` is a name or an earlier input, and `$` is a new variable."""

    def role():
        done, bound = [], []
        for step in random.choices(steps, k=random.randint(1, 3)):
            step = step.replace("%", random.choice(["a", "b", "m", "n", *bound * 4]))
            if "$" in step and bound:
                continue
            bound += ["x"] * ("$" in step)
            done.append(step.replace("$", "x: bitstring"))
        return f"({' '.join(done)} out(d, {random.choice(['a', 'b', *bound])}))"

    return f"{role()} | {role()}"


def passive(random):
    steps = ["in(c, $);", "in(c, $); if x = % then", "out(c, %);", "out(c, h(%));"]
    changes = {"a": "b", "b": "a", "m": "n", "n": "a"}
    declarations, setting = "fun h(bitstring): bitstring.", "set attacker = passive."
    return _equivalence(random, declarations, _roles(random, steps), changes, setting)


RESTRICTIONS = [
    "event(B(x)) ==> event(A(x))",
    "event(A(x)) && event(B(x)) ==> false",
    "event(A(x)) && event(B(y)) ==> x = y",
    "event(A(x)) && event(A(y)) ==> x = y",
    "event(B(x)) ==> x = a || event(A(x))",
    "event(A(x)) && event(B(y)) && x <> y ==> y = b",
    "event(A(x))@i && event(B(y))@j ==> i < j",
    "event(B(x))@j ==> event(A(y))@i && i < j",
]


def restrictions(random):
    steps = ["in(c, $); event A(x);", "in(c, $); event B(x);", "event A(%);", "event B(%);", "out(c, %);"]
    restriction = f"restriction x, y: bitstring, i, j: time; {random.choice(RESTRICTIONS)}."
    changes = {"a": "b", "b": "a", "m": "a", "A": "B", "B": "A"}
    declarations = "event A(bitstring). event B(bitstring)."
    return _equivalence(random, declarations, _roles(random, steps), changes, restriction)


def types(random):
    """A role that seals a value and reads one back, perhaps as another type."""
    values = {"bitstring": ["a", "m"], "key": ["k", "l"], "nat": ["0", "1"], "bool": ["true", "false"]}
    sealed, read, taken = random.choices(list(values), k=3)
    read = random.choice([read, sealed])
    value = random.choice([*values[sealed], "x"])
    last = random.choice(
        ["", f"if y = {random.choice(values[read])} then", f"if y <> {values[read][0]} then"]
    )
    source = random.choice([f"in(c, z: bitstring); let (y: {read}, =a) = unseal(z) in", f"in(c, y: {read});"])
    if read == "bool":
        last = random.choice([last, "if y <> true then if y <> false then"])
    process = f"out(c, seal(({value}, a))); {source} {last} out(c, b)"
    declarations = (
        "type key. free k: key. free l: key [private]. fun seal(bitstring): bitstring [private].\n"
        "reduc forall x: bitstring; unseal(seal(x)) = x [private]."
    )
    process = f"in(c, x: {taken}); " * (value == "x") + process
    return _equivalence(random, declarations, process, {"b": "a"}, "set ignoreTypes = false.")

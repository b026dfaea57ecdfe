"""A sample as the text of a model, in the language of DeepSec, AKISS or ProVerif."""

from .samples import (
    AT_LEAST,
    CHANNELS,
    INPUTS,
    LASTING,
    NAUGHT,
    NIL,
    PRIVATE_CHANNELS,
    SALT,
    SECRETS,
    SPARE,
    SUCCESSOR,
    VARIABLES,
    A,
    Term,
    apply,
    subterms,
    terms_of,
)

_AKISS_QUERIES = {
    "trace_equiv": "equivalentft? P and Q;",
    "coarse_equiv": "equivalentct? P and Q;",
    "coarse_incl": "includedct? P in Q;",
    "everlasting": "fwdequivalentft? P and Q;",
}
_BUILT_IN = ("plus", "zero", NAUGHT.head, SUCCESSOR, AT_LEAST)
_SECRET = {term.head for term in (*SECRETS, SALT, SPARE, *PRIVATE_CHANNELS)}


def text(sample):
    return {"deepsec": _DeepSec, "akiss": _Akiss, "proverif": _ProVerif}[sample.syntax](sample).text()


def signature(sample):
    """The arity of each symbol that the model has to declare."""
    theory = sample.theory
    sides = [side for rule in theory.rules + theory.later + theory.permutations for side in rule]
    terms = subterms(A, *terms_of(sample.left, sample.right), *sample.intents, *sides)
    arities = {term.head: len(term.args) for term in terms if term not in INPUTS + VARIABLES}
    return {name: arities[name] for name in sorted(arities) if name not in _BUILT_IN}


def biprocess(left, right):
    """One process with `choice` where the messages differ, or None if the two differ in anything else."""
    if left.kind != right.kind or (left.kind in ("in", "out") and left.terms[0] != right.terms[0]):
        return None
    if left.kind == "in" and left.terms != right.terms:
        return None
    parts = tuple(map(biprocess, left.parts, right.parts))
    terms = [s if s == t else apply("choice", s, t) for s, t in zip(left.terms, right.terms, strict=True)]
    return None if None in parts else left._replace(terms=tuple(terms), parts=parts)


class _Printer:
    def __init__(self, sample):
        self.sample, self.theory = sample, sample.theory
        self.arities = signature(sample)
        self.spelling = dict(sample.spelling)
        self.private = _SECRET | self.theory.private
        self.destructors = {rule.left.head for rule in self.theory.rules if self.theory.fails}

    def text(self):
        return "\n".join(self.lines()) + "\n"

    def word(self, name):
        return self.spelling.get(name, name)

    def term(self, term):
        args = ", ".join(map(self.term, term.args))
        if term.head == "choice":
            return f"choice[{args}]"
        return f"{self.word(term.head)}({args})" if args else self.word(term.head)

    def privacy(self, name):
        return " [private]" * (name in self.private)

    def process(self, process):
        terms = list(map(self.term, process.terms))
        match process.kind:
            case "0":
                return "0"
            case "in" | "out":
                return self.prefixed(self.action(process.kind, *terms), process.parts[0])
            case "if":
                return self.test(self.condition(*process.terms), *process.parts)
        parts = [f"({self.process(part)})" for part in process.parts]
        return "(" + f" {self.operator(process.kind)} ".join(parts) + ")"

    def action(self, kind, channel, message):
        return f"{kind}({channel}, {message})"

    def prefixed(self, action, then):
        return action if then == NIL else f"{action}; {self.process(then)}"

    def condition(self, left, right):
        return f"{self.term(left)} = {self.term(right)}"

    def test(self, condition, then, otherwise):
        branch = "" if otherwise == NIL else f" else ({self.process(otherwise)})"
        return f"(if {condition} then ({self.process(then)}){branch})"

    def operator(self, kind):
        return kind


class _DeepSec(_Printer):
    def lines(self):
        if self.theory.xor:
            yield "fun plus/2 [xor]. const zero [xor]."
        yield " ".join(
            (f"fun {self.word(name)}/{arity}" if arity else f"const {self.word(name)}")
            + f"{self.privacy(name)}."
            for name, arity in self.arities.items()
            if name not in self.destructors
        )
        for left, right in self.theory.rules:
            rule = f"{self.term(left)} -> {self.term(right)}"
            yield f"reduc {rule}{self.privacy(left.head)}." if self.theory.fails else f"equation {rule}."
        for left, right in self.theory.permutations:
            yield f"equation {self.term(left)} = {self.term(right)}."
        yield f"let P = {self.process(self.sample.left)}."
        yield f"let Q = {self.process(self.sample.right)}."
        yield f"query {self.sample.relation}(P, Q)."


class _Akiss(_Printer):
    def lines(self):
        if self.theory.xor:
            yield "#set xor;"
        declared = {"var": list(map(self.term, VARIABLES + INPUTS))}
        for name, arity in (self.arities | {"pair": 2}).items():
            keyword = self.keyword(name, arity)
            suffix = f"/{arity}" if keyword.endswith("symbols") else ""
            declared.setdefault(keyword, []).append(self.word(name) + suffix)
        yield " ".join(f"{keyword} {', '.join(names)};" for keyword, names in declared.items())
        for keyword, rules in (("rewrite", self.theory.rules), ("evrewrite", self.theory.later)):
            yield from (f"{keyword} {self.term(left)} -> {self.term(right)};" for left, right in rules)
        yield f"P = {self.process(self.sample.left)};"
        yield f"Q = {self.process(self.sample.right)};"
        yield _AKISS_QUERIES[self.sample.relation]

    def keyword(self, name, arity):
        if Term(name) == LASTING and self.sample.relation == "everlasting":
            return "evchannels"
        if Term(name) in CHANNELS + PRIVATE_CHANNELS:
            return "privchannels" if name in self.private else "channels"
        if name in self.private:
            return "privsymbols" if arity else "private"
        return "symbols"

    def prefixed(self, action, then):
        return action if then == NIL else f"{action}.{self.process(then)}"

    def test(self, condition, then, otherwise):
        if otherwise == NIL:
            return self.prefixed(f"[{condition}]", then)
        return super().test(condition, then, otherwise)

    def operator(self, kind):
        return {"|": "||", "+": "++"}.get(kind, kind)


class _ProVerif(_Printer):
    """For theories of destructors. Everything has the type of channels, so that any term may be one."""

    def lines(self):
        for name, arity in self.arities.items():
            if not arity:
                yield f"free {self.word(name)}: channel{self.privacy(name)}."
            elif name not in self.destructors:
                yield f"fun {self.word(name)}({', '.join(['channel'] * arity)}): channel{self.privacy(name)}."
        bound = ", ".join(f"{variable}: channel" for variable in VARIABLES)
        for left, right in self.theory.rules:
            yield f"reduc forall {bound}; {self.term(left)} = {self.term(right)}{self.privacy(left.head)}."
        for left, right in self.theory.permutations:
            yield f"equation forall {bound}; {self.term(left)} = {self.term(right)}."
        sides = self.sample.left, self.sample.right
        if self.sample.relation == "diff":
            yield f"process {self.process(biprocess(*sides))}"
        else:
            yield "fun number(channel): nat [typeConverter]. fun message(nat): channel [typeConverter]."
            yield f"equivalence\n({self.process(sides[0])})\n({self.process(sides[1])})"

    def term(self, term):
        if term.head == AT_LEAST:
            return " >= ".join(map(self.number, term.args))
        return f"message({self.number(term)})" if term.head in _BUILT_IN else super().term(term)

    def number(self, term):
        count = 0
        while term.head == SUCCESSOR:
            term, count = term.args[0], count + 1
        return str(count) if term == NAUGHT else f"number({self.term(term)})" + f" + {count}" * bool(count)

    def condition(self, left, right):
        return self.term(left) if left.head == AT_LEAST else super().condition(left, right)

    def action(self, kind, channel, message):
        return f"{kind}({channel}, {message}{': channel' * (kind == 'in')})"

"""Random roles in which near misses matter.

Each input has an intent: a message that the attacker can probably make. What the role compares, or sends
under one hash, are then two spellings of one message, which are equal under the intents and seldom otherwise.
"""

from .samples import (
    AT_LEAST,
    CHANNELS,
    CONSTANTS,
    INPUTS,
    LASTING,
    NAUGHT,
    NIL,
    OK,
    SALT,
    SECRETS,
    VARIABLES,
    ZERO,
    A,
    B,
    Process,
    Term,
    apply,
    grounded,
    places,
    plus,
    raised,
    replaced,
    substituted,
    subterms,
)
from .theories import CONSTRUCTORS, GENERATOR, HASH, PROJECTIONS


def draw_script(random, family, theory):
    """A process, and the intents of its inputs."""
    script = _Script(random, family, theory)
    for _ in range(random.choice(family.roles)):
        script.role()
    process = script.roles[0]
    for role in script.roles[1:]:
        process = Process(random.choice(family.operators), (), (process, role))
    return process, tuple(script.intents.values())


class _Script:
    def __init__(self, random, family, theory):
        self.random, self.family, self.theory = random, family, theory
        self.roles = []
        self.intents = {}
        self.numbers = {}
        self.sent = []
        self.steps, self.bound = [], []

    def role(self):
        random, moves = self.random, self.family.moves
        self.steps, self.bound = [], []
        self.sent = [substituted(term, grounded(self.intents)) for term in self.sent]
        count = random.choice(self.family.length)
        for move in random.choices(list(moves), list(moves.values()), k=count):
            getattr(self, move)()
        if self.steps and self.steps[-1][0] != "out":
            self.steps.append(("out", OK))
        own = random.choice(CHANNELS[: len(self.roles) + 1] + CHANNELS[len(self.roles) :][:1] * 2)
        process = NIL
        for kind, *terms in reversed(self.steps):
            is_kept = self.theory.later and kind == "out" and self.chance(0.9 if process == NIL else 0.3)
            process = self.before(process, kind, terms, LASTING if is_kept else own)
        self.roles.append(process)

    def before(self, then, kind, terms, channel):
        if kind in ("in", "out"):
            return Process(kind, (channel, *terms), (then,))
        other = Process("out", (channel, B), (NIL,)) if self.chance(0.1) else NIL
        return Process("if", tuple(terms), (then, other) if kind == "equal" else (other, then))

    def chance(self, probability):
        return self.random.random() < probability

    # The moves.

    def send(self, term=None):
        term = term or self.term(self.random.randint(0, 2))
        self.steps.append(("out", term))
        self.sent.append(term)

    def receive(self, intent=None):
        """The new variable, or the intent itself if there are enough inputs."""
        intent = intent or self.deducible(self.random.randint(0, 2))
        if len(self.intents) == len(INPUTS):
            return intent
        variable = INPUTS[len(self.intents)]
        self.intents[variable] = intent
        self.bound.append(variable)
        self.steps.insert(
            self.early(intent) if self.chance(self.family.haste) else len(self.steps), ("in", variable)
        )
        return variable

    def early(self, intent):
        """The first place for an input after the other inputs and the outputs that its intent may need."""
        needed = set(subterms(intent)) - {*CONSTANTS, ZERO, NAUGHT, GENERATOR}
        steps = list(enumerate(self.steps, 1))
        before = [n for n, (kind, term, *_) in steps if kind == "in" or needed.intersection(subterms(term))]
        return max(before, default=0)

    def commit(self):
        """Sends a secret that depends on an input."""
        self.send(apply(HASH, self.some_input(), self.random.choice([SALT, *SECRETS])))

    def mask(self):
        """Answers an input, and expects a sum of what has been said."""
        if not self.bound:
            self.receive(self.random.choice([None, apply("g", self.deducible(0))]))
        if not self.bound:
            return
        self.send(apply(HASH, self.bound[-1], self.random.choice(SECRETS)))
        others = [*self.bound, self.deducible(1)]
        last = self.receive(plus(self.sent[-1], *[term for term in others if self.chance(0.5)]))
        self.random.choice([self.compare, self.collide])(self.random.choice([last, last, self.bound[0]]))

    def unlock(self):
        """Sends what the attacker needs to apply a rule, and then expects the result."""
        if not self.theory.rules:
            return
        rule = self.random.choice(
            [rule for rule in self.theory.rules if rule not in PROJECTIONS] or PROJECTIONS
        )
        redex = self.redex(rule)
        for arg in self.random.sample(redex.args, len(redex.args)):
            if not self.is_deducible(arg):
                self.hand_over(arg)
        args = [self.receive(arg) if self.chance(0.2 if arg.args else 0.8) else arg for arg in redex.args]
        redex = Term(redex.head, tuple(args))
        variable = self.receive(redex)
        if self.chance(0.7):
            self.send(apply(HASH, variable, SALT))
        if self.chance(0.7):
            self.test("equal", variable, redex)
            leaves = [part for part in subterms(redex) if not part.args]
            self.send(apply(HASH, self.random.choice(leaves[:1] + leaves), SALT))

    def hand_over(self, term):
        """By itself, or in a pair with one of its parts."""
        if PROJECTIONS[0] in self.theory.rules and term.args and self.chance(0.7):
            part = self.random.choice(term.args)
            self.send(apply("pair", term, part))
            self.sent += [term, part]
        else:
            self.send(term)

    def relay(self):
        """Hands out a part of a rule's left side, and puts what comes back under the rest."""
        if not self.theory.rules:
            return
        rule = self.random.choice(self.theory.rules)
        if rule.right in VARIABLES and self.chance(0.5):
            rule = rule._replace(left=substituted(rule.left, {rule.right: A}))
        redex = self.redex(rule)
        inner = list(places(redex))[1:]
        path, part = self.random.choice(inner + [place for place in inner if place[1].args] * 2)
        if not self.is_deducible(part):
            self.send(part)
        redex = replaced(redex, path, self.receive(part))
        self.send(redex.args[path[0]] if len(path) > 1 and self.chance(0.7) else redex)

    def echo(self):
        """Sends an input or an earlier output, in a roundabout way."""
        if not self.sent and self.chance(0.7):
            self.send(self.random.choice(SECRETS))
        earlier = self.random.choice(self.sent) if self.sent and self.chance(0.7) else self.some_input()
        self.send(self.roundabout(earlier))

    def compare(self, variable=None):
        self.test("equal" if self.chance(0.85) else "differ", *self.twins(variable))

    def test(self, *step):
        """After a pause, its cases are split off in another step than those of the last output."""
        self.steps += [("out", A), step] if self.chance(0.5) else [step]

    def collide(self, variable=None):
        for twin in self.twins(variable):
            self.send(apply(HASH, twin, SALT))

    def pin(self):
        variable = self.some_input()
        self.test("equal", variable, self.meant(variable))

    def respell(self):
        """Compares the two sides of a permutative equation or of a builder, with inputs for some parts."""
        random, theory = self.random, self.theory
        law = random.choice(theory.permutations + theory.builders)
        atoms = [*SECRETS, A, B, *self.bound, *self.bound, self.term(1)]
        images = dict(zip(VARIABLES, random.sample(atoms, len(VARIABLES)), strict=True))
        one, other = (substituted(side, images) for side in law)
        if theory.permutations and self.chance(0.5):
            one, other = other, one
        if theory.permutations and self.chance(0.25):
            # The attacker can then compare them with no input.
            self.supply(one)
            self.supply(other)
        path, part = random.choice([((), one)] * (8 if theory.builders else 2) + list(places(one))[1:])
        self.supply(part)
        one = replaced(one, path, self.receive(part))
        known = [(path, part) for path, part in places(other) if path and self.is_deducible(part)]
        if known and self.chance(0.5):
            path, part = random.choice(known)
            other = replaced(other, path, self.receive(part))
        way = random.random()
        if way < 0.45:
            self.test("equal", one, other)
        for twin in (one, other) if way >= 0.45 else ():
            self.send(apply(HASH, twin, SALT) if way < 0.8 else twin)

    def supply(self, term):
        """Sends what the attacker lacks to make the term."""
        if self.is_deducible(term):
            return
        is_made = term.args and term.head not in self.theory.private
        for part in term.args if is_made else [term]:
            if not self.is_deducible(part):
                self.send(part)

    def bound_number(self):
        """Compares two numbers that are close under the intents, and goes on as they would."""
        (large, more), (small, less) = self.close_numbers()
        self.test("equal" if more >= less else "differ", apply(AT_LEAST, large, small), OK)

    def equate_numbers(self):
        (one, first), (other, second) = self.close_numbers()
        if self.chance(0.6):
            self.test("equal" if first == second else "differ", one, other)
        else:
            self.send(apply(HASH, one, SALT))
            self.send(apply(HASH, other, SALT))

    # Terms.

    def close_numbers(self):
        """Two terms, each with its value under the intents."""
        own = [variable for variable in self.bound if variable in self.numbers]
        if not own or self.chance(0.6 / len(own)):
            value = self.random.randint(0, 3)
            own.append(self.receive(raised(NAUGHT, value)))
            self.numbers[own[-1]] = value
        one = self.random.choice(own + own[-1:])
        other = self.random.choice([NAUGHT, *[variable for variable in own if variable != one] * 2])
        gap = self.numbers[one] - self.numbers.get(other, 0) + self.random.choice([-1, 0, 0, 1])
        pairs = [(one, max(-gap, 0)), (other, max(gap, 0))]
        self.random.shuffle(pairs)
        return [(raised(term, count), self.numbers.get(term, 0) + count) for term, count in pairs]

    def some_input(self):
        is_last = len(self.intents) == len(INPUTS)
        return (
            self.random.choice(self.bound) if self.bound and (is_last or self.chance(0.6)) else self.receive()
        )

    def meant(self, term):
        return self.intents.get(term, term)

    def atom(self):
        return self.random.choice([A, B, *SECRETS, *SECRETS, *self.bound, *self.bound])

    def built(self, part, depth, heads):
        if self.theory.xor and self.chance(0.5):
            return plus(part(depth - 1), part(depth - 1))
        head = self.random.choice(list(heads))
        return Term(head, tuple(part(self.random.randrange(depth)) for _ in range(heads[head])))

    def term(self, depth):
        return self.built(self.term, depth, CONSTRUCTORS | {HASH: 2}) if depth else self.atom()

    def deducible(self, depth):
        if not depth:
            public = [A, ZERO if self.theory.xor else B]
            return self.random.choice([*public, *self.bound, *self.sent, *self.sent[-2:] * 2])
        heads = CONSTRUCTORS | {HASH: 2}
        if not self.theory.fails:
            heads |= {rule.left.head: len(rule.left.args) for rule in self.theory.rules}
        return self.built(
            self.deducible, depth, {f: n for f, n in heads.items() if f not in self.theory.private}
        )

    def is_deducible(self, term):
        if term in (*CONSTANTS, ZERO, NAUGHT, *self.bound, *self.sent):
            return True
        if term == GENERATOR:
            return term.head not in self.theory.private
        return (
            bool(term.args)
            and term.head not in self.theory.private
            and all(map(self.is_deducible, term.args))
        )

    def redex(self, rule, result=None):
        """An instance of the rule's left side. With a `result`, some of what it discards may be stuck."""
        is_public = result and self.chance(0.7)
        images = {variable: self.deducible(0) if is_public else self.atom() for variable in VARIABLES}
        if not result and self.chance(0.6):
            images = dict(zip(VARIABLES, self.random.sample(SECRETS, len(SECRETS)), strict=True))
        if result:
            if self.chance(0.25):
                stuck = self.random.choice(self.theory.rules).left
                spoilt = self.random.choice([part for part in subterms(rule.left) if not part.args])
                if spoilt in VARIABLES:
                    images[spoilt] = Term(stuck.head, tuple(self.atom() for _ in stuck.args))
            images[rule.right] = result
        return substituted(rule.left, images)

    def roundabout(self, term):
        """A term that rewrites to this one under the intents."""
        rules = [rule for rule in self.theory.rules if rule.right in VARIABLES]
        if not rules:
            return term
        rule = self.random.choice(rules)
        redex = self.redex(rule, term)
        known = [(path, part) for path, part in places(redex) if path and self.is_deducible(part)]
        known = [(path, part) for path, part in known if part != term and part not in INPUTS]
        # An input in place of what the rule insists on leaves the term stuck for most messages.
        insisted = {path for path, part in places(rule.left) if part not in VARIABLES}
        known += [(path, part) for path, part in known if path in insisted] * 3
        if known and self.chance(0.7):
            path, part = self.random.choice(known)
            return replaced(redex, path, self.receive(part))
        return redex

    def twins(self, variable):
        variable = variable or self.some_input()
        other = self.disguised(self.meant(variable), variable)
        if self.theory.xor and self.chance(0.6):
            other = plus(other, self.nothing(variable)) if self.chance(0.6) else other
            return (plus(variable, other), ZERO) if self.chance(0.5) else (variable, other)
        return (self.roundabout(variable) if self.chance(0.15) else variable), other

    def nothing(self, avoided):
        """A sum that is zero under the intents."""
        variable = self.random.choice([variable for variable in self.bound if variable != avoided] or [ZERO])
        return plus(variable, self.meant(variable))

    def disguised(self, term, avoided):
        """The same message under the intents, spelt with other inputs than the `avoided` one."""
        for variable in self.bound:
            if variable != avoided and self.meant(variable) == term and self.chance(0.7):
                return variable
        if self.chance(0.15) and self.is_deducible(term) and term not in INPUTS:
            return self.receive(term)
        term = Term(term.head, tuple(self.disguised(arg, avoided) for arg in term.args))
        if self.theory.xor and self.chance(0.3):
            if self.chance(0.15):
                self.receive()
            return plus(term, self.nothing(avoided))
        return self.roundabout(term) if self.chance(0.35 if term in CONSTANTS else 0.2) else term

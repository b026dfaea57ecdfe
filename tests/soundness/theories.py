"""Random rewrite systems. Nearly all are convergent, as no rule's head is inside another's left side."""

from functools import partial, reduce

from .samples import CONSTANTS, SECRETS, VARIABLES, A, Rule, Term, Theory, apply, subterms

CONSTRUCTORS = {"enc": 2, "f": 2, "g": 1}
HASH = "h"  # binary, and in no rule
X, Y, Z = VARIABLES
PROJECTIONS = [Rule(apply(head, apply("pair", X, Y)), part) for head, part in (("fst", X), ("snd", Y))]
GENERATOR = Term("gen")


def _f(*args):
    """Nested to the left, as exponents are."""
    return reduce(partial(apply, "f"), args)


_enc, _g = partial(apply, "enc"), partial(apply, "g")
_DIFFIE_HELLMAN = Rule(_f(GENERATOR, X, Y), _f(GENERATOR, Y, X))
_PERMUTATIONS = [
    (_DIFFIE_HELLMAN,),
    (_DIFFIE_HELLMAN, Rule(_f(GENERATOR, X, Y, Z), _f(GENERATOR, X, Z, Y))),
    (Rule(_f(_g(Z), X, Y), _f(_g(Z), Y, X)),),
    (Rule(_f(_enc(Z, A), X, Y), _f(_enc(Z, A), Y, X)),),
    (Rule(_f(X, _g(Y)), _f(Y, _g(X))),),
    (Rule(_f(X, _enc(Y, Z)), _f(Y, _enc(X, Z))),),
    (Rule(_f(X, Y), _f(Y, X)),),
]
#: Each comes with the symbols that must be private, for the attacker to need the rule.
_BUILDERS = [
    (Rule(apply("wrap", X), _g(X)), {"g"}),
    (Rule(apply("wrap", _g(X), Y), _f(X, Y)), {"f"}),
    (Rule(apply("extend", _f(X, Y), Z), _f(X, _enc(Y, Z))), set()),
    (Rule(apply("reencrypt", _enc(X, Y), Z), _enc(X, _f(Y, Z))), set()),
    (Rule(apply("randomise", _enc(X, Y), Z), _enc(X, Z)), set()),
    (Rule(apply("forge", Y, _f(_g(X), Y), Z), _f(_g(X), Z)), set()),
]


def draw_theory(random, family):
    fails = family.syntax == "deepsec" and random.random() < family.fails
    count = random.choice(family.rules)
    rules = [_rule(random, f"d{n + 1}", fails, family) for n in range(count)]
    if not fails and rules and random.random() < 0.15:
        rules = _with_inverse(rules)
    if random.random() < family.pairs:
        rules += PROJECTIONS
    private = {name for name in CONSTRUCTORS if random.random() < family.private_constructors}
    private |= {name for name in ("d1", "d2") if random.random() < 0.1}
    later = []
    if "everlasting" in family.relations:
        # A rule for a constructor would overlap the new ones, and the runs are judged with no completion.
        later = [rule for rule in rules if random.random() < 0.3 and rule.left.head not in CONSTRUCTORS]
        later += [_rule(random, f"later{n + 1}", True, family) for n in range(random.randint(0, 2))]
        later += [_breaking(head) for head in CONSTRUCTORS if random.random() < 0.6] or [_breaking("g")]
    return Theory(tuple(rules), fails, random.random() < family.xor, frozenset(private), tuple(later))


def with_permutations(random, theory):
    """The generator may be a secret, and a rule may match on one spelling."""
    equations = random.choice(_PERMUTATIONS)
    spelling = random.choice(equations).left
    part = random.choice(spelling.args)
    matching = [
        Rule(apply("unlock", _enc(Z, spelling), *spelling.args), Z),
        Rule(apply("unlock", spelling, spelling.args[1]), spelling.args[0]),
        Rule(apply("unlock", spelling, part), A),
        Rule(apply("unlock", spelling), random.choice(SECRETS)),
    ]
    rules = theory.rules + tuple(random.sample(matching, random.random() < 0.5))
    private = theory.private | ({GENERATOR.head, "g"} if random.random() < 0.35 else set())
    return theory._replace(rules=rules, private=private, permutations=equations)


def with_builder(random, theory):
    builder, private = random.choice(_BUILDERS)
    return theory._replace(
        rules=(*theory.rules, builder), private=theory.private | private, builders=(builder,)
    )


def _rule(random, head, is_subterm, family):
    """Patterns nest and repeat variables, and the right side keeps one part and discards the rest."""
    way = random.random()
    if way < 0.25:
        return Rule(apply(head, apply("enc", X, Y), Y), X)
    if way < 0.4 and not is_subterm:
        # The head absorbs a layer of its argument, so one message has recipes that are stuck and others.
        layer = _pattern(random, 1)
        return Rule(apply(head, layer, Y), apply(head, random.choice(layer.args), Y))
    left = apply(head, *[_pattern(random, depth) for depth in random.choice(family.depths)])
    variables = [part for part in subterms(left) if part in VARIABLES]
    way = random.random()
    if way < 0.2:
        return Rule(left, random.choice(family.revealed))
    if way < 0.3 or not variables:
        return Rule(left, random.choice(CONSTANTS))
    return Rule(left, random.choice(variables if way < 0.9 else subterms(*left.args)))


def _breaking(head):
    return Rule(apply(f"break_{head}", Term(head, VARIABLES[: CONSTRUCTORS[head]])), X)


def _pattern(random, depth):
    if depth == 0:
        return A if random.random() < 0.15 else random.choice([X, X, Y, Y, Z])
    head = random.choice(list(CONSTRUCTORS))
    depths = [depth - 1] + [0] * (CONSTRUCTORS[head] - 1)
    random.shuffle(depths)
    return Term(head, tuple(_pattern(random, inner) for inner in depths))


def _with_inverse(rules):
    """A cipher in which every message is a ciphertext, and those of the other rules that leave it alone."""
    head = rules[0].left.head
    others = [rule for rule in rules[1:] if all(part.head != "enc" for part in subterms(rule.left))]
    cipher = [Rule(apply(f, apply(g, X, Y), Y), X) for f, g in ((head, "enc"), ("enc", head))]
    return cipher + others

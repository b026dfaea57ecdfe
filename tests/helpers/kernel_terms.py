"""A fixed theory in the kernel's own terms, and the frames and states that unit tests build over it.

Calling a symbol gives the normal form. No rule matches on a fact, so the same call spells a recipe.
"""

from logiceq.knowledge.bases import KnowledgeBase
from logiceq.knowledge.saturation import saturate
from logiceq.symbolic import closures
from logiceq.symbolic.states import MEMBER, Config, Disequation, State
from logiceq.term import uses
from logiceq.term.rewriting import apply
from logiceq.term.terms import (
    CHANNEL,
    FREE,
    NAME,
    RECIPE_VARIABLE,
    UNIVERSAL,
    Permutation,
    RewriteRule,
    Symbol,
    atom,
    fact,
    make,
    pack,
)


class Function:
    def __init__(self, label, public=True, fails=False):
        self.head = Symbol(label, public, fails)

    def __call__(self, *args):
        return apply(self.head, args)


a, b, g, zero = (Function(label)() for label in ("a", "b", "g", "zero"))
k, m, n = (atom(NAME, 0, label) for label in "kmn")
c, d = (atom(CHANNEL, 0, label) for label in "cd")
x, y, z = (atom(FREE, 0, label) for label in "xyz")
w0, w1, w2 = map(fact, range(3))

h, pair, senc, pk, aenc, xor, exp = map(Function, ("h", "pair", "senc", "pk", "aenc", "xor", "exp"))
fst, snd, sdec, adec = (Function(label, fails=True) for label in ("fst", "snd", "sdec", "adec"))
enc, dec = Function("enc"), Function("dec")  # unlike `sdec`, `dec` never fails
seal = Function("seal", public=False)

_RULES = [
    RewriteRule(fst(pair(x, y)), x),
    RewriteRule(snd(pair(x, y)), y),
    RewriteRule(sdec(senc(x, y), y), x),
    RewriteRule(adec(aenc(x, pk(y)), y), x),
    RewriteRule(dec(enc(x, y), y), x),
]
for _rule in _RULES:
    _rule.left.head.rules.append(_rule)
uses.register(_RULES)
xor.head.zero = zero
exp.head.permutes = True
exp.head.permutations.append(Permutation((exp(g, x), y), (exp(g, y), x)))


def received(name, support):
    """An input that may use the first `support` facts."""
    return atom(RECIPE_VARIABLE, support, name)


def anything(support, index=0):
    """A universal variable. A solution numbers them in the order in which they occur."""
    return atom(UNIVERSAL, support, index)


def equation(left, right):
    """A test between recipes, a near miss between messages, or a solution for one variable."""
    return pack([left, right])


def differs(variable, recipe):
    return Disequation(equation(variable, recipe), None)


def knowing(*messages):
    """The knowledge base after these outputs."""
    knowledge = KnowledgeBase([], [])
    for message in messages:
        knowledge = saturate(knowledge, message).after
    return knowledge


def out(message, channel=c):
    return make(closures.OUTPUT, (channel, message, make(closures.NIL)))


def config(sides, frame, *processes):
    return Config(sides, knowing(*frame), processes, (), 0, MEMBER)


def state(*configs, unless=(), marks=()):
    return State(list(configs), list(unless), list(marks))

"""The grammar of `.pv` files and `.pvl` libraries."""

from ..grammar import Language
from .lalr import TABLES

# A production marked `open` reaches as far to the right as it can: a prefix reaches over `|`, an `else`
# belongs to the nearest test, and `equivalence P (Q)` reads `P (Q)` as a call, all as in ProVerif.
_PRECEDENCE = """
right    open
right    "==>"
right    "|"
right    "||"
right    "&&"
left     "="
left     "<>"
nonassoc "<" "<=" ">" ">="
left     "+" "-" "@"
right    "!"
right    "else" "in" "(" "[" ";" ":" "<-" "<-R" "suchthat"
"""

_RULES = """
file        : block main                                          => file
main        :                                                     => nil
            | "process" process                                   => process
            | "process" process "."                               => process
            | "equivalence" process process                       => equivalence
            | "equivalence" process process "."                   => equivalence
block       :                                                     => list
            | block declaration                                   => append
declaration : "type" NAME options "."                             => type
            | "free" names ":" type options "."                   => free
            | "const" names ":" type options "."                  => const
            | "channel" names "."                                 => channel
            | "fun" NAME types ":" type options "."               => fun
            | "fun" NAME types ":" type "reduc" cases options "." => ordered
            | "reduc" rules options "."                           => reduc
            | "equation" rules options "."                        => equation
            | "event" NAME maybe_types options "."                => event
            | "table" NAME types "."                              => table
            | "let" NAME parameters "=" process "."               => macro
            | "letfun" NAME parameters "=" term "."               => letfun
            | "set" NAME "=" setting "."                          => set
            | "def" NAME types "{" block "}"                      => def
            | "expand" NAME types "."                             => expand
            | "weaksecret" NAME "."                               => weaksecret
            | "noninterf" secrets "."                             => noninterf
            | "noninterf" secrets ":" type more ";" secrets "."   => noninterf
            | "query" goals "."                                   => query
            | "query" typed ";" goals "."                         => query
            | "restriction" lemmas options "."                    => restriction
            | "restriction" typed ";" lemmas options "."          => restriction
            | SKIPPED
setting     : NAME
            | INT
            | INT "-" INT                                         => range
            | STRING
options     : %prec open                                          => list
            | "[" option_list "]"
option_list : option                                              => list
            | option_list "," option                              => append
option      : NAME                                                => option
            | NAME "=" NAME                                       => option
            | NAME "=" "{" names "}"                              => option
names       : NAME                                                => list
            | names "," NAME                                      => append
type        : NAME
            | "channel"                                           => channel_type
maybe_types :                                                     => list
            | types
types       : "(" ")"                                             => list
            | "(" type_list ")"
type_list   : type                                                => list
            | type_list "," type                                  => append
parameters  :                                                     => list
            | "(" ")"                                             => list
            | "(" typed ")"
typed       : group                                               => list
            | typed "," group                                     => append
more        :                                                     => list
            | "," typed
group       : names ":" type                                      => strict
            | names ":" type "or" "fail"                          => lax
rules       : rule_list
            | rule_list ";"
rule_list   : rule                                                => list
            | rule_list ";" rule                                  => append
cases       : rule                                                => list
            | cases "otherwise" rule                              => append
rule        : forall term                                         => rule
forall      :                                                     => list
            | "forall" typed ";"
secrets     : secret                                              => list
            | secrets "," secret                                  => append
secret      : NAME
            | NAME "among" arguments                              => among

# The options of a query only guide ProVerif.
goals       : queries
            | queries ";" hinting                                 => first
queries     : hinted                                              => list
            | queries ";" hinted                                  => append
hinted      : query hinting                                       => first
hinting     :                                                     => nil
            | hinting "[" option_list "]"                         => nil
query       : goal public                                         => goal
            | "secret" NAME public                                => secret
            | "putbegin" event_word ":" names                     => putbegin
public      :                                                     => nil
            | "public_vars" names
lemmas      : lemma_list
            | lemma_list ";"
lemma_list  : goal                                                => list
            | lemma_list ";" goal                                 => append
goal        : NAME %prec open
            | INT
            | NAME goal_args                                      => apply
            | NAME goal_args "phase" INT                          => in_phase
            | "table" goal_args                                   => table
            | "table" goal_args "phase" INT                       => table
            | "event" goal_args                                   => event
            | "inj-event" goal_args                               => injective
            | "not" goal_args                                     => negation
            | choice "[" goal "," goal "]"                        => choice
            | goal_args                                           => tuple
            | "new" NAME %prec open                               => fresh
            | "new" NAME "[" "]"                                  => fresh
            | "new" NAME "[" bindings "]"                         => bound_fresh
            | "let" NAME "=" goal "in" goal %prec open            => defined
            | NAME "<-" goal ";" goal %prec open                  => defined
            | goal "+" goal                                       => plus
            | goal "@" goal                                       => at
            | goal "==>" goal                                     => implies
            | goal "||" goal                                      => or
            | goal "&&" goal                                      => and
            | goal "=" goal                                       => equal
            | goal "<>" goal                                      => differ
            | goal "<" goal                                       => less
            | goal "<=" goal                                      => at_most
            | goal ">" goal                                       => greater
            | goal ">=" goal                                      => at_least
event_word  : "event"                                             => nil
            | "inj-event"                                         => nil
goal_args   : "(" ")"                                             => list
            | "(" goal_list ")"
goal_list   : goal                                                => list
            | goal_list "," goal                                  => append
bindings    : binding                                             => list
            | bindings ";" binding                                => append
binding     : NAME "=" goal                                       => fact
            | "!" INT "=" goal                                    => fact

process     : INT
            | "yield"                                             => nil
            | NAME tagging                                        => call
            | NAME arguments tagging                              => call
            | "(" process ")"
            | process "|" process                                 => par
            | "!" process                                         => bang
            | "!" bound process %prec "!"                         => bang
            | "foreach" bound "do" process %prec "!"              => bang
            | "new" NAME hints ":" type rest                      => new
            | NAME "<-R" type rest                                => new
            | "in" "(" term "," pattern ")" options rest          => in
            | "out" "(" term "," term ")" rest                    => out
            | "if" term "then" process else                       => if
            | "let" pattern "=" term body                         => let
            | variable "<-" term rest                             => assign
            | "let" pattern "suchthat" term body                  => filter
            | "insert" NAME arguments rest                        => insert
            | "get" NAME patterns such options lookup             => get
            | "event" NAME maybe_args hints rest                  => event
            | "phase" INT rest                                    => phase
            | "sync" INT hints rest                               => sync
bound       : NAME "<=" NAME                                      => nil
rest        : %prec open                                          => nil
            | ";" process %prec open
else        : %prec open                                          => nil
            | "else" process %prec open
body        : %prec open                                          => branches
            | "in" process else                                   => branches
lookup      : found else                                          => branches
found       : %prec open                                          => nil
            | "in" process %prec open
such        : %prec open                                          => nil
            | "suchthat" term %prec open
hints       : %prec open                                          => list
            | "[" "]"                                             => list
            | "[" names "]"
tagging     : %prec open                                          => nil
            | "[" "sync" ":" NAME NAME NAME "]"                   => tagging

variable    : binder                                              => variable
            | binder ":" type                                     => variable
binder      : NAME %prec open
            | "_"                                                 => wildcard
pattern     : variable
            | INT
            | pattern "+" pattern                                 => plus
            | patterns                                            => tuple
            | NAME patterns                                       => apply
            | choice "[" pattern "," pattern "]"                  => choice
            | choice "[" pattern "," pattern "]" ":" type         => choice
            | "=" term                                            => equals
patterns    : "(" ")"                                             => list
            | "(" parts ")"
parts       : pattern                                             => list
            | parts "," pattern                                   => append

term        : NAME %prec open
            | INT
            | "fail"                                              => fail
            | NAME arguments                                      => apply
            | arguments                                           => tuple
            | choice "[" term "," term "]"                        => choice
            | "not" "(" term ")"                                  => not
            | term "=" term                                       => equal
            | term "<>" term                                      => differ
            | term "&&" term                                      => and
            | term "||" term                                      => or
            | term "+" term                                       => plus
            | term "-" term                                       => minus
            | term "<" term                                       => less
            | term "<=" term                                      => at_most
            | term ">" term                                       => greater
            | term ">=" term                                      => at_least
            | "new" NAME hints ":" type tail                      => new
            | NAME "<-R" type tail                                => new
            | "if" term "then" term term_else                     => if
            | "let" pattern "=" term term_body                    => let
            | variable "<-" term tail                             => assign
            | "insert" NAME arguments tail                        => insert
            | "get" NAME patterns such options term_body          => get
            | "event" NAME maybe_args hints tail                  => event
tail        : ";" term %prec open
term_else   : %prec open                                          => fail
            | "else" term %prec open
term_body   : "in" term term_else                                 => branches
choice      : "choice"                                            => nil
            | "diff"                                              => nil
maybe_args  : %prec open                                          => list
            | arguments
arguments   : "(" ")"                                             => list
            | "(" terms ")"
terms       : term                                                => list
            | terms "," term                                      => append
"""

_UNREAD = "not lemma axiom nounif noselect select elimtrue pred clauses param proba letproba"

LANGUAGE = Language(
    package="proverif",
    word="inj-event|[A-Za-z][A-Za-z0-9_'\xc0-\xd6\xd8-\xf6\xf8-\xff]*",
    comments={"(*": "*)"},
    nested_comments=True,
    skipped=dict.fromkeys(_UNREAD.split(), ".") | {"implementation": ".", "proof": "}"},
    opening=("restriction",),
    precedence=_PRECEDENCE,
    rules=_RULES,
    tables=TABLES,
)

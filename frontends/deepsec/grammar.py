"""The grammar of `.dps` files."""

from ..grammar import Language
from .lalr import TABLES

# A prefix binds tighter than `|` and `+`, and an `else` belongs to the nearest test.
_PRECEDENCE = """
left  "::"
left  "|" "+"
right "!^"
left  "then" "in"
left  "else"
left  ";"
"""

# Options, kinds of query and `equation` are names and not keywords, so that models may still declare them.
_RULES = """
file        : declaration                                         => list
            | file declaration                                    => append
declaration : "set" NAME "=" NAME "."                             => set
            | "free" names options "."                            => free
            | "const" names options "."                           => const
            | "fun" NAME "/" INT options "."                      => fun
            | "reduc" rules options "."                           => reduc
            | NAME rules "."                                      => equation
            | "let" NAME parameters "=" process "."               => macro
            | "query" NAME "(" process "," process ")" "."        => query
options     :                                                     => list
            | "[" names "]"
parameters  :                                                     => list
            | "(" ")"                                             => list
            | "(" names ")"
names       : NAME                                                => list
            | names "," NAME                                      => append
rules       : rule                                                => list
            | rules ";" rule                                      => append
rule        : term "->" term                                      => rule
            | term "=" term                                       => equality

process     : INT
            | NAME
            | NAME arguments                                      => apply
            | "(" process ")"
            | "!^" INT process %prec "!^"                         => bang
            | process "|" process                                 => par
            | process "+" process                                 => choice
            | process "::" process                                => sequence
            | "new" NAME ";" process                              => new
            | "in" "(" term "," NAME ")" rest                     => in
            | "out" "(" term "," term ")" rest                    => out
            | "if" term "=" term "then" process else              => if
            | "let" pattern "=" term "in" process else            => let
rest        :                                                     => nil
            | ";" process
else        : %prec "then"                                        => nil
            | "else" process

pattern     : NAME
            | "=" term                                            => equals
            | "(" patterns ")"                                    => tuple
patterns    : pattern                                             => list
            | patterns "," pattern                                => append
term        : NAME
            | NAME arguments                                      => apply
            | "(" term ")"
            | "(" several ")"                                     => tuple
several     : term "," term                                       => list
            | several "," term                                    => append
arguments   : "(" ")"                                             => list
            | "(" terms ")"
terms       : term                                                => list
            | terms "," term                                      => append
"""

LANGUAGE = Language(
    package="deepsec",
    word="[A-Za-z][A-Za-z0-9_']*",
    comments={"(*": "*)", "/*": "*/", "//": "\n"},
    nested_comments=False,
    skipped={},
    precedence=_PRECEDENCE,
    rules=_RULES,
    tables=TABLES,
)

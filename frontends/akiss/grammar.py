"""The grammar of `.api` files."""

from ..grammar import Language
from .lalr import TABLES

# A production marked `open` reaches as far to the right as it can, as in AKISS: so do `let` and `else`.
_PRECEDENCE = """
right open
left  ">>"
left  "::"
left  "||"
left  "++"
right "."
right "+" "("
"""

_RULES = """
file        : command ";"                                         => list
            | file command ";"                                    => append
command     : "#set" NAME                                         => set
            | "#set" NAME "+"                                     => set
            | "symbols" symbols                                   => symbols
            | "privsymbols" symbols                               => privsymbols
            | "private" maybe_names                               => private
            | "var" maybe_names                                   => var
            | "channels" maybe_names                              => channels
            | "evchannels" maybe_names                            => evchannels
            | "privchannels" maybe_names                          => privchannels
            | "rewrite" term "->" term                            => rewrite
            | "evrewrite" term "->" term                          => evrewrite
            | NAME "=" process                                    => macro
            | "print" names                                       => print
            | "print_traces" maybe_names                          => print_traces
            | "normalize?" term                                   => normalize
            | "variants?" term                                    => variants
            | "unifiers?" term term                               => unifiers
            | query
            | "not" query                                         => not
query       : "equivalentct?" names "and" names                   => equivalentct
            | "equivalentft?" names "and" names                   => equivalentft
            | "fwdequivalentft?" names "and" names                => fwdequivalentft
            | "includedct?" names "in" names                      => includedct
            | "includedft?" names "in" names                      => includedft
symbols     :                                                     => list
            | symbol_list
symbol_list : symbol                                              => list
            | symbol_list "," symbol                              => append
symbol      : NAME "/" INT                                        => symbol
maybe_names :                                                     => list
            | names
names       : NAME                                                => list
            | names "," NAME                                      => append

process     : INT
            | NAME
            | "(" process ")"
            | "in" "(" NAME "," NAME ")" rest                     => in
            | "out" "(" NAME "," term ")" rest                    => out
            | "[" test "]" rest                                   => guard
            | "if" test "then" process "else" process %prec open  => if
            | "let" NAME "=" term "in" process %prec open         => let
            | process "::" process                                => sequence
            | process "||" process                                => par
            | process "++" process                                => choice
            | process ">>" process                                => preempt
rest        :                                                     => nil
            | "." process
test        : term "=" term                                       => equal
            | term "!=" term                                      => differ

term        : INT
            | NAME %prec open
            | NAME arguments                                      => apply
            | "(" term ")"
            | term "+" term                                       => plus
arguments   : "(" ")"                                             => list
            | "(" terms ")"
terms       : term                                                => list
            | terms "," term                                      => append
"""

LANGUAGE = Language(
    package="akiss",
    word=r"[A-Za-z][A-Za-z0-9_]*\??",
    comments={"/*": "*/", "//": "\n"},
    nested_comments=True,
    skipped={},
    precedence=_PRECEDENCE,
    rules=_RULES,
    tables=TABLES,
)

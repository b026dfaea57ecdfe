"""What each construct of a `.pv` file is read as, and what is refused."""

from __future__ import annotations

from pathlib import Path

import pytest
from reading import read, refusal, rules, show

from logiceq.base.errors import InputError
from logiceq.calculus import core
from logiceq.calculus.biprocess import Biprocess
from logiceq.calculus.graphs import walk
from logiceq.frontends.reader import ReadOptions, parse_model

HEADER = (
    "type t. free c: channel. free a, b: t. free s: t [private]. fun f(t): t. "
    "reduc forall x: t; g(f(x)) = x. let A = out(c, a). let B = out(c, b).\n"
)


def model(text: str, secrecy: bool = False) -> core.Model:
    return read(HEADER + text, "m.pv", secrecy)


def process(text: str, declarations: str = "") -> core.Process:
    return model(f"{declarations} equivalence ({text}) 0").queries[0].left


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("in(c, x: t); A | B", "in(c,x); par{out(c,a) | out(c,b)}"),
        ("!A | B", "par{bang(None); out(c,a) | out(c,b)}"),
        ("k <-R t; y <- f(k); out(c, y); yield", "new(k); out(c,f(k))"),
        ("if a = b then A | B else B", "if(a,b){par{out(c,a) | out(c,b)} | out(c,b)}"),
        ("if g(a) = b then A", "if(g(a),b){out(c,a) | 0}"),
        ("if g(a) = b then A else B", "let(value,g(a)){if(value,b){out(c,a) | out(c,b)} | 0}"),
        ("if g(a) <> b then A", "let(value,g(a)){if(value,b){0 | out(c,a)} | 0}"),
        ("if not(a = b) && a = s then A", "if(a,b){0 | if(a,s){out(c,a) | 0}}"),
        ("if a = b || g(a) = s then A", "if(a,b){out(c,a) | if(g(a),s){out(c,a) | 0}}"),
        ("in(c, x: bool); if x then A else B", "in(c,x); if(x,true){out(c,a) | out(c,b)}"),
        ("let x = g(a) in out(c, x) else B", "let(x,g(a)){out(c,x) | out(c,b)}"),
        ("let x = f(a) in out(c, x) else B", "out(c,f(a))"),
        ("let x = (if a = b then s) in out(c, x) else B", "if(a,b){out(c,s) | out(c,b)}"),
        (
            "out(c, a = b)",
            "if(a,b){let(result,true){out(c,result) | 0} | let(result,false){out(c,result) | 0}}",
        ),
        (
            "in(c, (x: t, =b)); A",
            "in(c,message); let(x,proj_{1,2}(message)){if(proj_{2,2}(message),b){out(c,a) | 0} | 0}",
        ),
        ("out(c, 1 + 1 - 1)", "out(c,proj_{1,+1}(+1(+1(0))))"),
        ("in(c, n + 1); out(c, n)", "in(c,message); let(n,proj_{1,+1}(message)){out(c,n) | 0}"),
        ("if 2 > 2 then A else if 2 >= 2 then B", "out(c,b)"),
        ("in(c, n: nat); if n < 2 then A", "in(c,n); if(n,0){out(c,a) | if(n,+1(0)){out(c,a) | 0}}"),
        (
            "in(c, n: nat); if n > 0 then A else B",
            "in(c,n); let(number,>=(n,0)){let(number,>=(n,+1(0))){out(c,a) | out(c,b)} | 0}",
        ),
        ("phase 2; A", "phase(2); out(c,a)"),
    ],
)
def test_process(text: str, expected: str) -> None:
    assert show(process(text)) == expected


@pytest.mark.parametrize(
    ("declarations", "text", "expected"),
    [
        ("let P(x: t) = A.", "P(g(a))", "let(x,g(a)){out(c,a) | 0}"),
        ("let P(x: t or fail) = out(c, a); out(c, x).", "P(g(a))", "out(c,a); out(c,g(a))"),
        ("letfun n() = new k: t; f(k).", "out(c, (n(), n))", "new(k); new(k); out(c,(f(k),f(k)))"),
        ("letfun k(x: t) = a.", "let y = k(g(a)) in A else B", "let(x,g(a)){out(c,a) | out(c,b)}"),
        ("letfun is_a(x: t) = x = a.", "if is_a(b) then A", "if(b,a){out(c,a) | 0}"),
        ("fun v(t): bool [typeConverter].", "let v(x) = v(a) in out(c, x)", "out(c,a)"),
        ("fun d(t): t [data].", "let d(x) = a in out(c, x)", "let(x,proj_{1,d}(a)){out(c,x) | 0}"),
        ("event e(t, t).", "event e(a, g(a)); A", "let(value,g(a)){out(c,a) | 0}"),
        (
            "table r(t).",
            "insert r(a); get r(x) suchthat x <> b in A else B",
            "insert(r(a)); get(row){let(x,proj_{1,r}(row)){if(x,b){reject | out(c,a)} | reject} | out(c,b)}",
        ),
        (
            "fun q(t): t reduc q(a) = b otherwise forall x: t; q(x) = a.",
            "out(c, q(s))",
            "let(q,q#case(s)){out(c,q) | let(q,q#case#2(s)){out(c,q) | 0}}",
        ),
        (
            "fun q(t): t reduc q(a) = fail otherwise q(fail) = b.",
            "out(c, q(g(s)))",
            "let(applies,q#applies(g(s))){0 | let(value,g(s)){0 | let(q,q#case){out(c,q) | 0}}}",
        ),
        (
            "def M(u, h) { const x: u. letfun h(y: u) = (x, y). } expand M(t, x). expand M(t, z).",
            "out(c, (x(a), z(b)))",
            "out(c,((x,a),(x#2,b)))",
        ),
    ],
)
def test_process_with_declarations(declarations: str, text: str, expected: str) -> None:
    assert show(process(text, declarations)) == expected


def test_conditional_terms_share_their_continuation() -> None:
    steps = "out(c, if a = b then a else if g(a) = s then b);" * 50
    assert len(list(walk(process(steps + "0")))) < 500


def test_the_attacker_gets_ordered_destructors() -> None:
    read_back = model("fun q(t): t reduc q(a) = fail otherwise forall x: t; q(x) = x otherwise q(fail) = s.")
    assert [symbol.name for symbol in read_back.theory.ordered] == ["q", "q[fail]"]
    assert rules(read_back)[-4:] == ["q(a) -> fail", "q(x) -> x", "q(x1) -> fail", "q[fail] -> s"]
    assert not model("fun q(t): t reduc q(a) = b otherwise q(b) = a [private].").theory.ordered


def test_equations() -> None:
    read_back = model(
        "fun u(t): t. fun e(t, t): t. fun p(t, t): t [xor]. const o: t [xor]."
        "equation forall x: t; x = u(f(x)); forall x: t; f(u(x)) = x; forall x: t; p(x, o) = x."
        "equation forall x, y: t; e(e(a, x), y) = e(e(a, y), x)."
    )
    assert rules(read_back) == ["g(f(x)) -> x", "g(x) -> u(x)", "u(f(x)) -> x", "f(u(x)) -> x"]
    assert len(read_back.theory.permutations) == 1 and read_back.theory.zero.name == "o"


def test_biprocess() -> None:
    (query,) = model("process let x = choice[a, g(b)] in phase 1; out(c, diff[x, new k: t; k])").queries
    assert show(query.left) == "let(x,a){phase(1); new(k); out(c,x) | 0}"
    assert show(query.right) == "let(x,g(b)){phase(1); new(k); out(c,k) | 0}"
    assert (type(query), query.phases, query.kind) == (Biprocess, (1,), "trace_equiv")


def test_a_side_of_a_choice_fails_alone() -> None:
    (query,) = model("process out(c, choice[a, if a = b then a])").queries
    shape = "if(a,b){let(outcome,#value(a)){out(c,%s) | 0} | let(outcome,#failed){out(c,%s) | 0}}"
    assert show(query.left) == shape % ("a", "a")
    assert show(query.right) == shape % (("proj_{1,#value}(outcome)",) * 2)


def test_branches_that_wait_for_each_other_are_warned_of() -> None:
    assert "same tag" in model("process if a = b then sync 1 else sync 1").warnings[0].text


def test_sync() -> None:
    one, two = "out(#sync1,#signal)", "out(#sync1#2,#signal)"
    assert show(process("P | P", "let P = if a = b then sync 1 [x] else sync 1 [x].")) == (
        f"par{{par{{if(a,b){{{one}; in(#sync1,go) | {one}; in(#sync1,go)}}"
        f" | if(a,b){{{two}; in(#sync1#2,go) | {two}; in(#sync1#2,go)}}}}"
        f" | in(#sync1,ready); in(#sync1#2,ready); {one}; {two}}}"
    )


def test_noninterf_and_weaksecret() -> None:
    plain, weak, among = model(
        "noninterf s. weaksecret s. noninterf s among (a). process phase 1; out(c, s)"
    ).queries
    choosing = "in(#challenge,s_left); in(#challenge,s_right); phase(1); "
    assert (show(plain.left), show(plain.right)) == (choosing + "out(c,s_left)", choosing + "out(c,s_right)")
    assert show(weak.left) == "par{phase(1); out(c,s) | phase(2); new(guess); out(#challenge,s)}"
    assert show(weak.right).endswith("out(#challenge,guess)}") and weak.phases == (1, 2)
    assert "if(s_left,#among1){let(s_left,a)" in show(among.left)
    assert [query.kind for query in (plain, weak)] == ["noninterf", "weaksecret"]


def test_secrecy() -> None:
    text = "query attacker(s); attacker(new k) phase 1. query x: t; attacker(f(x)). process new k: t; A"
    assert model(text).queries == [] and len(model(text).skipped) == 3
    read_back = model(text, secrecy=True)
    free, fresh, with_variable = read_back.queries
    test = "in(#challenge,secret); if(secret,%s){out(#challenge,#challenge) | 0}}"
    assert show(free.left) == "par{new(k); out(c,a) | " + test % "s"
    assert show(free.right) == "par{new(k); out(c,a) | " + test % "#unknown"
    assert show(fresh.left) == "new(k); par{out(c,a) | phase(1); " + test % "k"
    assert (fresh.kind, fresh.phases, len(read_back.skipped)) == ("secrecy", (1,), 0)
    assert [query.was_skipped for query in (free, fresh, with_variable)] == [False, False, True]


def test_hints_and_other_queries_are_skipped() -> None:
    read_back = model(
        "event e(t). set selFun = Term. set ignoreTypes = true.\nnot attacker(new k).\n"
        "nounif x: t; attacker(f( *x)) / -5000.\nlemma x: t; event(e(x)) ==> false.\n"
        "query x: t; inj-event(e(x)) ==> event(e(x)) || x = a;\nsecret k [real_or_random]. process 0"
    )
    assert [remark.place.line for remark in read_back.skipped] == [3, 4, 5, 6, 7]


def test_optional_punctuation() -> None:
    text = "event e(t) [solveOnce]. reduc h(a) = b;. set verboseBase = 1-2. query attacker(s);. process A."
    assert len(model(text, secrecy=True).queries) == 1


def test_libraries(tmp_path: Path) -> None:
    library = tmp_path / "base.pvl"
    library.write_text(HEADER)
    options = ReadOptions(libraries=(str(tmp_path / "base"),))
    assert show(parse_model("equivalence A B", "m.pv", options).queries[0].right) == "out(c,b)"
    library.write_text("free c: chanel.")
    with pytest.raises(InputError) as caught:
        parse_model("process 0", "m.pv", options)
    assert caught.value.place == (str(library), 1, 9) and "free c: chanel." in str(caught.value)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("process out(a, a)", "the channel must have type `channel` but has type `t`"),
        ("process out(c, f(c))", "argument 1 of `f` must have type `t`"),
        ("process if a then 0", "must have type `bool`"),
        ("process if a = c then 0", "to match the other"),
        ("process out(c, if a = b then a else c)", "this branch"),
        ("process in(c, x); 0", "needs a type"),
        ("process let f(x) = a in 0", "not declared `[data]`"),
        ("process let (x: t, y: t) = a in 0", "this pattern must have type `t`"),
        ("process new k: bitstrin; 0", "did you mean `bitstring`"),
        ("process in(c, n: nat); out(c, n + n)", "literal number"),
        ("let P = P.", "cannot be recursive"),
        ("letfun r(x: t) = r(x).", "cannot be recursive"),
        ("def M() { expand M(). } expand M().", "cannot be recursive"),
        ("pred p(t). process if p(a) then 0", "predicate"),
        ("process let x: t suchthat true in 0", "suchthat"),
        ("reduc forall x: t; h(x) = if x = a then a.", "only functions"),
        ("reduc h(a) = a; h(c) = a.", "must have type `t`"),
        ("fun h(t): t [privat].", "did you mean `private`"),
        ("process !sync 1", "under a replication"),
        ("process (sync 1 [x]) | sync 1 [x]", "same `sync` tag"),
        ("process sync 1; phase 1", "`sync` and `phase`"),
        ("set attacker = lazy.", "`set attacker = lazy`"),
        ("process in(c, choice[choice[x: t, y: t], z: t])", "inside another"),
        ("equivalence (in(c, choice[x: t, y: t])) (0)", "cannot be used with `equivalence`"),
        ("set ignoreTypes = false. process in(c, _)", "needs a type"),
        ("weaksecret a. process 0", "[private]"),
        ("noninterf s. process out(c, choice[a, b])", "cannot be used with `choice`"),
        ("equivalence out(c, choice[a, b]) 0", "cannot be used with `equivalence`"),
        ("table r(t). process out(c, choice[a, get r(x) in x])", "inside the terms of a `choice`"),
    ],
)
def test_refused(text: str, cause: str) -> None:
    error = refusal(HEADER + text, "m.pv")
    assert cause in error.cause and error.place.line == 2


def test_an_else_that_binds_to_a_let_that_cannot_fail_gets_a_warning():
    start = "free c: channel. free a, b: bitstring.\nprocess in(c, x: bitstring); if x = choice[a, b] then\n"
    slip = parse_model(start + "let y = x in out(c, y) else out(c, a)", "m.pv")
    meant = parse_model(start + "(let y = x in out(c, y)) else out(c, a)", "m.pv")
    assert [(place.line, "cannot fail" in text) for place, text in slip.warnings] == [(3, True)]
    assert meant.warnings == []


@pytest.mark.parametrize(
    "text",
    [
        "set ignoreTypes = yes.",
        "fun u(t): t. equation forall x: t; u(u(x)) = x [manual].",
        "equation forall x: t; f(x) <> a.",
        "query x <- f(s); attacker(x).",
        "query let x = s in attacker(x); (attacker(s));.",
        "query secret k [real_or_random]; secret k [reachability] [induction].",
        "event e. query event(e) [induction] [maxSubset].",
        "letproba p = 0.5 * 2.25. proba q.",
        "event e(t) [solveOnce]. event e2 [solveTwice].",
        "reduc forall x: t; let y = f(x) in h(y, y) = x; forall x: t; y <- f(x); h(y, a) = x;.",
        "const restriction: t.",
    ],
)
def test_syntax_that_proverif_accepts(text: str) -> None:
    assert len(model(f"{text} process new k: t; out(c, choice[a, b]).").queries) == 1


@pytest.mark.parametrize("file", ["m.pv", "m.txt"])
@pytest.mark.parametrize(
    "comment",
    ["(* (* inner *) query trace_equiv(P, Q). *)", "(* (* *) #set xor; fun f/1. *)", "(* // *)", "(* /* *)"],
)
def test_a_comment_does_not_decide_the_language(comment: str, file: str) -> None:
    text = f"{comment} free c: channel. free a, b: bitstring. process out(c, choice[a, b])"
    assert parse_model(text, file).queries[0].title == "the two sides of the biprocess"

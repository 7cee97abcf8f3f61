//! Valid text and its tree.

use strd_grammar::{TokenKind, parse, tokens};

use crate::show;

fn check(cases: &[(&str, &str)]) {
    let wrong = cases.iter().filter_map(|&(text, tree)| {
        let parsed = parse(text);
        let found = show::statements(&parsed.statements);
        (found != tree || !parsed.errors.is_empty()).then(|| format!("{text:?}\n  {found}\n  {:?}\n", parsed.errors))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn names_and_numbers() {
    check(&[
        ("f 808bd f#4 C^7 F#m7b5 gm_piano 3M 2# C7#9 24db", "(f 808bd f#4 C^7 F#m7b5 gm_piano 3M 2# C7#9 24db)"),
        ("add.squeeze ドラム e\u{301} f#", "(add.squeeze ドラム é f#)"),
        ("f 3 .25 -2 1e3 2.5E-3 130/60/4 -1/4", "(f 3 .25 -2 1e3 2.5E-3 130/60/4 -1/4)"),
        ("scale 'C major' C:dorian:#4", "(scale 'C major' (touch C :'dorian' :'#4'))"),
        ("a-1; a - 1; a -1; a -b; 1--1", "(a Subtract 1); (a Subtract 1); (a -1); (a (negate b)); (1 Subtract -1)"),
    ]);
}

#[test]
fn touching() {
    check(&[
        ("s bd:3*4?0.5/2", "(s (touch bd :3 *4 ?0.5 /2))"),
        ("bd:1/2 x*-1 x? 2", "((touch bd :1 /2) (touch x *-1) (touch x ?) 2)"),
        ("f(a) x(3,8) (b)", "((touch f (paren a)) (touch x (list 3 8)) (paren b))"),
        ("{a b}%4*2 {a}%k", "((touch {'a' 'b'}%4 *2) {'a'}%(code k))"),
    ]);
}

#[test]
fn precedence() {
    check(&[
        ("a + b * c - d % e", "(a Add (b Multiply c) Subtract (d Remainder e))"),
        ("f . g 1 . h", "(compose f (g 1) h)"),
        ("a + 1 # f |> g ||+ b - 1", "((a Add 1) # f # g Add.Squeeze (b Subtract 1))"),
        ("a |< b <| c |>| d >|| e -| f", "(a Keep.In b Keep.Out c Set.Mix d Set.SqueezeOut e Subtract.Out f)"),
        ("x # jux $ speed 2 # rev", "(x # ($ jux ((speed 2) # rev)))"),
        ("f . g $ h $ x", "($ (compose f g) ($ h x))"),
        ("x # every 2 \\p q -> p + 7", "(x # (every 2 (fn (p q) (p Add 7))))"),
        ("1 + if a then b else c # f", "(1 Add (if a b (c # f)))"),
    ]);
}

#[test]
fn sections_lists_and_records() {
    check(&[
        ("(* 2 + 1)", "(paren ((_ Multiply 2) Add 1))"),
        ("(- 1) (-1)", "((paren (_ Subtract 1)) (paren -1))"),
        ("# crush 4 # rev", "(_ # (crush 4) # rev)"),
        ("let f = # lpf 3", "(let f () (_ # (lpf 3)))"),
        ("(a,) (a, b,)", "((list a) (list a b))"),
        ("(all: a, 1: # f, 'x y': c,)", "(record 'all'=a 1=(_ # f) 'x y'=c)"),
    ]);
}

#[test]
fn steps() {
    check(&[
        ("[c-1 -3M x.y - ~ -1 .5 5. 0x10 1a []]", "['c-1' '-3M' 'x.y' ~ ~ -1 .5 5. 16 '1a' []]"),
        ("[a . b c | d, ^e]", "['a' . 'b' 'c' | 'd' , ^ 'e']"),
        ("[a*2!3@1.5?:b _ ! c]", "[('a' *2 !3 @1.5 ? :'b' @ !) 'c']"),
        ("[0..7 0 .. 7 a..b -2..(k)]", "[(0 ..7) (0 ..7) 'a..b' (-2 ..(code k))]"),
        ("<1/8 1%4 [3]/2 a:1/2 a*3%2>", "<1/8 1/4 ([3] /2) ('a' :1 /2) ('a' *3/2)>"),
        ("[a(<3 5>,8,(k)) (f x)(3,8)]", "[('a' (euclid <3 5> 8 (code k))) ((code (f x)) (euclid 3 8))]"),
        ("[{a, b}%<2 3>*2]", "[({'a' , 'b'}%<2 3> *2)]"),
        ("[c'maj c4'maj'ii'4*2]", "[(chord c maj) ((chord c4 maj ii 4) *2)]"),
        ("<~ a>", "<~ 'a'>"),
        ("[\na // ]\n/* > */ b\n]", "['a' 'b']"),
    ]);
}

#[test]
fn strudel_strings_paste_unchanged() {
    check(&[
        ("\"bd (3, 8,) 1/8 a * 2\"", "\"('bd' (euclid 3 8)) (1 /8) ('a' *2)\""),
        ("\"a ! ! b @3 c _2 d_ e __\"", "\"('a' ! !) ('b' @3) ('c' @2) 'd_' ('e' @ @)\""),
        ("\"<\na : 1\nb #\n>\" \"\"", "(\"<('a' :1) 'b' '#'>\" \"\")"),
    ]);
}

#[test]
fn statements() {
    check(&[
        ("let f a b = a", "(let f (a b) a)"),
        ("a: x; _a: x; $: x; _$: x", "(track a x); (muted a x); (track $ x); (muted $ x)"),
        ("d1 $ x; d16$x; d17 $ x", "(track d1 x); (track d16 x); ($ d17 x)"),
        ("setcps 1; setcpm(30); setbpm 9", "(CyclesPerSecond 1); (CyclesPerMinute (paren 30)); (BeatsPerMinute 9)"),
        ("hush; mute a; unmute all; solo d1; unsolo", "Hush; (Mute a); (Unmute all); (Solo d1); Unsolo"),
        ("mute a b; unmute 1 2; solo a b c; unsolo a", "(Mute a b); (Unmute 1 2); (Solo a b c); (Unsolo a)"),
        ("snap 4; crossfade $ k; let snap = x; snap", "(Snap 4); (Crossfade k); (let snap () x); snap"),
        ("once $ x; all f; each # f; master x", "(Once x); (All f); (Each (_ # f)); (Master x)"),
        ("samples 'a//b'; use 'c.strd'", "(Samples a//b); (Use c.strd)"),
        ("solo: s hush let", "(track solo (s hush let))"),
    ]);
}

#[test]
fn lines() {
    check(&[
        ("a\nb\n\n;;", "a; b"),
        ("  a\n  b\n   c\nd", "a; (b c); d"),
        ("a #\nb\n// c\n# d", "(a # b # d)"),
        ("a\n- b\n-1\n<c>\n$: d", "(a Subtract b); -1; <'c'>; (track $ d)"),
        ("a:\nb\nlet c =\n\\x ->\nx", "(track a b); (let c () (fn (x) x))"),
        ("if a\nthen b\nelse c\nthenar", "(if a b c); thenar"),
        ("f (\na,\nb\n)", "(f (list a b))"),
        ("\u{feff}#!/bin/strd\ra\r\n\u{a0}b\r\tc\rd\n", "(a b c); d"),
    ]);
}

#[test]
fn comments_and_tokens_keep_their_places() {
    let text = "#!strd\na /* b */ [c // d\n] -- e\n";
    let comments: Vec<_> = parse(text).comments.iter().map(|span| &text[span.range()]).collect();
    assert_eq!(comments, ["#!strd", "/* b */", "// d", "-- e"]);

    let text = "é*2; x";
    let found: Vec<_> = tokens(text).iter().map(|token| (token.kind, &text[token.span.range()])).collect();
    use TokenKind::*;
    assert_eq!(found, [(Name, "é"), (Fast, "*"), (Number, "2"), (End, ";"), (Name, "x"), (End, "")]);
}

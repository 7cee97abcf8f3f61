//! No text panics, overflows the stack or takes quadratic time.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use strd_grammar::{MAX_ERRORS, MAX_NESTING, SyntaxErrorKind, TokenKind, parse, tokens};

use crate::show;

#[rustfmt::skip]
const PIECES: &[&str] = &[
    " ", " ", " ", "\n", "\n  ", "\t", "(", ")", "[", "]", "<", ">", "{", "}", "\"", "'", "“", "’",
    "–", "×", "a", "f#", "é", "d1", "0", "1.5", "e", "x", "-", "--", "*", "/", "%", "+", "|", "#",
    ".", "..", ",", ":", ": ", ";", "?", "!", "@", "_", "^", "~", "$", "=", "\\", "->", "//", "/*",
    "*/", "let ", "if ", " then ", " else ", "mute ", "use ", "all ", "const ", "🥁", "\u{feff}",
];

fn soup() -> impl Strategy<Value = String> {
    prop::collection::vec(prop::sample::select(PIECES), 0..24).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 20_000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_text_gives_a_tree_and_sound_spans(text in prop_oneof![9 => soup(), 1 => any::<String>()]) {
        let parsed = parse(&text);
        let errors = parsed.errors.iter().map(|error| error.span);
        let statements = parsed.statements.iter().map(|statement| statement.span);
        for span in errors.chain(statements).chain(parsed.comments.iter().copied()) {
            prop_assert!(text.get(span.range()).is_some(), "{span:?}");
        }
        if show::statements(&parsed.statements).contains("Error") {
            prop_assert!(parsed.errors.iter().any(|error| !error.is_warning()));
        }
        let (mut depth, mut end) = (0, 0);
        for token in tokens(&text) {
            prop_assert!(token.span.start >= end && text.get(token.span.range()).is_some());
            end = token.span.end;
            match token.kind {
                TokenKind::Open(_) | TokenKind::OpenParen | TokenKind::OpenArguments | TokenKind::OpenEuclid => depth += 1,
                TokenKind::Close(_) | TokenKind::CloseParen => depth -= 1,
                TokenKind::End => prop_assert_eq!(depth, 0),
                _ => {}
            }
        }
    }

    #[test]
    fn line_ends_and_spaces_read_alike(text in soup()) {
        let read = |text: &str| {
            let parsed = parse(text);
            (show::statements(&parsed.statements), parsed.errors.len())
        };
        let saved_elsewhere = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        prop_assert_eq!(read(&text), read(&saved_elsewhere));
        prop_assert_eq!(read(&text), read(&text.replace('\n', "\r")));
        if parse(&text).errors.is_empty() && !text.contains("use ") {
            prop_assert_eq!(read(&text), read(&text.replace(' ', "\u{a0}")));
        }
    }
}

#[test]
fn nesting_is_limited() {
    for (open, close) in
        [("[", "]"), ("(", ")"), ("f(", ")"), ("\\x -> ", ""), ("if a then b else ", ""), ("f $ ", ""), ("{a}%", "")]
    {
        let nested = |depth: usize| format!("{}a{}", open.repeat(depth), close.repeat(depth));
        assert_eq!(parse(&nested(MAX_NESTING)).errors, [], "{open}");
        for depth in [MAX_NESTING + 1, 50_000] {
            let kinds: Vec<_> = parse(&nested(depth)).errors.into_iter().map(|error| error.kind).collect();
            assert_eq!(kinds, [SyntaxErrorKind::TooDeep], "{open}");
        }
    }
}

#[test]
fn long_chains_stay_flat() {
    let in_code = [" # f", " + b", " b", "*2", " . g", "\nb", "b"].map(|link| ("a", link, ""));
    let in_steps = [" b", "*2", ",b", "_2", " {a}%{b}"].map(|link| ("[[a]", link, "]"));
    for (start, link, end) in in_code.into_iter().chain(in_steps).chain([("1", "1", ""), ("1", "/1", "")]) {
        let parsed = parse(&format!("{start}{}{end}", link.repeat(200_000)));
        assert_eq!(parsed.errors, [], "{link}");
        assert!(!show::statements(&parsed.statements).is_empty());
    }
}

/// Each of these would run for hours if a repair reread the rest of the text.
#[test]
fn floods_of_mistakes_end() {
    for piece in ["s [a\n", "f (a\n", "[", "(]", "]", "\"a\n[", "a = ", "<~ ", "[/*", "'a\n"] {
        let errors = parse(&piece.repeat(100_000)).errors;
        assert!((1..=MAX_ERRORS).contains(&errors.len()), "{piece}");
    }
    let one_line_closes_all = format!("{}\n{}", "(".repeat(200_000), "a".repeat(200_000));
    assert_eq!(parse(&one_line_closes_all).errors.len(), MAX_ERRORS);
}

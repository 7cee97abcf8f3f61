//! Each mistake gives one error, at its place, and costs no more than its statement.

use strd_grammar::parse;

use crate::show;

/// Each case is a text with its error's span between `«` and `»`, how the error's debug form
/// starts, and the tree that is left.
fn check(cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(marked, kind, tree)| {
        let text = marked.replace(['«', '»'], "");
        let parsed = parse(&text);
        let found = show::statements(&parsed.statements);
        let is_right = matches!(&parsed.errors[..], [error] if {
            let (start, end) = (error.span.start, error.span.end);
            marked == format!("{}«{}»{}", &text[..start], &text[start..end], &text[end..])
                && format!("{:?}", error.kind).starts_with(kind)
        });
        (found != tree || !is_right).then(|| format!("{marked:?}\n  {found}\n  {:?}\n", parsed.errors))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn brackets_close_at_the_likeliest_place() {
    check(&[
        ("s «[»a [b]", "Unclosed { closer: ']', close_at: 8", "(s ['a' ['b']])"),
        ("s «[»a b # f 2", "Unclosed { closer: ']', close_at: 6", "((s ['a' 'b']) # (f 2))"),
        ("a: «[»b // c\nd: [e]", "Unclosed { closer: ']', close_at: 5", "(track a ['b']); (track d ['e'])"),
        ("s «[»a\n  b\ns [c]", "Unclosed", "(s ['a' 'b']); (s ['c'])"),
        ("[a «<»b]", "Unclosed { closer: '>'", "['a' <'b'>]"),
        ("f (\n  s «[»a,\n  s b\n)", "Unclosed", "(f (list (s ['a']) (s b)))"),
        ("f «(»g 2\nx # h", "Unclosed { closer: ')', close_at: 6", "(f (paren (g 2))); (x # h)"),
        ("f «(»g; x", "Unclosed", "(f (paren g)); x"),
        ("<a b«]»", "WrongCloser", "<'a' 'b'>"),
        ("[a <b«]» c]", "WrongCloser", "['a' <'b'> 'c']"),
        ("[a]«]»*2", "StrayCloser", "(touch ['a'] *2)"),
        ("[a«)» b]", "StrayCloser", "['a' 'b']"),
        ("s «\"»a b\ns \"c\"", "UnclosedQuote", "(s \"'a' 'b'\"); (s \"'c'\")"),
        ("s «\"»a # n \"1\"", "UnclosedQuote", "((s \"'a'\") # (n \"1\"))"),
        ("s «'»a # f\nx", "UnclosedQuote", "((s 'a') # f); x"),
        ("a «/*» b", "UnclosedComment", "a"),
    ]);
}

#[test]
fn what_reads_both_ways() {
    check(&[
        ("x «*»2", "MixedSpacing", "Error"),
        ("x«*» 2", "MixedSpacing", "Error"),
        ("s bd«:» 3", "MixedSpacing", "Error"),
        ("f («*»2)", "TouchingSection", "Error"),
        ("7«%»4", "TouchingRemainder", "Error"),
        ("x # gain 0.5 «+» 12", "ArithmeticAfterThen", "(x # Error)"),
        ("s bd«#»fast 2", "TouchingHash", "((s bd) # (fast 2))"),
    ]);
}

#[test]
fn slips_among_steps() {
    check(&[
        ("[5 «--» 2]", "RunOfDashes", "[5 ~ 2]"),
        ("[a«,»]", "EmptyPart", "Error"),
        ("[«|» a]", "EmptyPart", "Error"),
        ("<a «|» b>", "MisplacedSeparator", "Error"),
        ("[a «(3,8)»]", "ListAsStep { gap: Some", "['a' Error]"),
        ("[«(a, b)»]", "ListAsStep { gap: None", "[Error]"),
        ("[a«*» b]", "SpaceAfterModifier", "[('a' *'b')]"),
        ("[a«(3)»]", "EuclidCount { found: 1", "['a']"),
        ("[a*«]»", "Unexpected { found: Closer", "Error"),
        ("[a «#» f]", "Unexpected { found: Symbol", "Error"),
        ("[s «\"»a\", s \"b\"]", "Unexpected { found: Symbol", "Error"),
    ]);
}

#[test]
fn habits_from_elsewhere() {
    check(&[
        ("gain 0«,»5", "DecimalComma", "(gain 0.5)"),
        ("«a» = 1\na", "MissingLet", "(let a () 1); a"),
        ("«const» a = 1", "ForeignLet", "(let a () 1)"),
        ("s(a)«.rev»", "MethodCall", "((touch s (paren a)) # rev)"),
        ("f (x «=>» x)", "ArrowFunction", "Error"),
        ("sine«()»", "EmptyParentheses", "(touch sine Error)"),
        ("hush«()»", "EmptyParentheses", "Error"),
        ("1 «<~» s \"a\"\nx", "TimeShift { earlier: true", "Error; x"),
        ("1 «~>» x", "TimeShift { earlier: false", "Error"),
        ("s «“a”»", "Lookalike { plain: \"\\\"a\\\"\"", "(s \"'a'\")"),
        ("s «‘a’»", "Lookalike { plain: \"'a'\"", "(s 'a')"),
        ("f «–1»", "Lookalike { plain: \"-1\"", "(f -1)"),
        ("[a«×»2]", "Lookalike { plain: \"*\"", "[('a' *2)]"),
        ("s «`»a", "UnknownCharacter", "Error"),
    ]);
}

#[test]
fn broken_statements_keep_their_names() {
    check(&[
        ("let a b = 1 «+»\nc: a", "Unexpected { found: End", "(let a () Error); (track c a)"),
        ("a: x # «#» f\nb: y", "Unexpected { found: Symbol", "(track a Error); (track b y)"),
        ("a«:»\nb: y", "Unexpected { found: End", "(track a Error); (track b y)"),
    ]);
}

#[test]
fn an_unexpected_token_says_what_was_being_read() {
    use strd_grammar::{Reading::*, SyntaxErrorKind::Unexpected};
    for (text, expected) in [
        ("= 1", Statement),
        ("hush 1", Statement),
        ("let 1 = 2", Let),
        ("let a b", Let),
        ("mute", TrackName),
        ("use a", Path),
        ("x #", Value),
        ("let a =", Value),
        ("x @ 2", Expression),
        ("f (\\x y)", Lambda),
        ("if a", Then),
        ("(if a then b)", Else),
        ("(a: 1, b)", Record),
        ("(a, b: 1)", Record),
        ("[_ a]", Steps),
        ("[a:]", Amount),
        ("[a(3 8)]", Euclid),
    ] {
        let errors = parse(text).errors;
        assert!(
            matches!(&errors[..], [error] if matches!(error.kind, Unexpected { reading, .. } if reading == expected)),
            "{text}: {errors:?}"
        );
    }
}

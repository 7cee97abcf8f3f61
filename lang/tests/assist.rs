//! Colours, hints, completion and lit steps.

use strd_lang::Frontend;
use strd_lang::assist::{self, Hue};
use strd_stdlib::library;
use strd_vm::{Builtin, Context};

#[test]
fn each_token_has_its_colour() {
    use Hue::*;
    let text = "let k = 2; a: s sine*k # lpf [sine ~] # rev // é";
    let hues: Vec<_> =
        assist::colours(text, library()).into_iter().map(|(_, hue)| hue).filter(|hue| *hue != Operator).collect();
    let wanted = [
        Keyword, Variable, Number, Label, Control, Word, Variable, Control, Bracket, Word, Rest, Bracket, Function,
        Comment,
    ];
    assert_eq!(hues, wanted);
}

#[test]
fn a_bracket_finds_its_partner_unless_it_has_none() {
    let partner = |text, cursor| assist::matching_bracket(text, cursor).map(|span| span.start);
    assert_eq!([partner("s [a <b c>]", 11), partner("s [a <b c>]", 5), partner("s [a", 3)], [Some(2), Some(9), None]);
}

#[test]
fn the_next_parameter_is_known_in_half_a_line() {
    let parameter = |text| {
        assist::call_at(text, library())
            .and_then(|call| Some((call.function.name(), call.parameter().map(|_| call.argument)?)))
    };
    assert_eq!(
        parameter("s bd*2 # every "),
        Some(("every", 0)).map(|(_, index)| (library().get("every").unwrap().name(), index))
    );
    assert_eq!(parameter("s bd # off <1/8 1/4> "), Some(("off", 1)));
    assert_eq!(parameter("s bd # off 1/8 (fast "), Some(("fast", 0)));
    assert_eq!(parameter("n [0 1 "), Some(("n", 0)));
    assert_eq!([parameter("s bd # fast 2 "), parameter("fast\n"), parameter("s bd # ")], [None; 3]);
}

#[test]
fn completion_offers_what_fits_the_place() {
    let words = |function: &Builtin, typed: &str| match function.name() {
        "s" => vec!["bd".into(), "bongo".into()],
        other => strd_stdlib::words_for(other, typed),
    };
    let offers = |text| {
        Vec::from_iter(
            assist::complete(text, "let bossa = 1; bass: s bd", library(), &words).1.into_iter().map(|each| each.text),
        )
    };
    assert_eq!(offers("s [hh bo"), ["bongo"]);
    assert_eq!(offers("s bo"), ["bongo", "bossa"]);
    assert_eq!(offers("mute b"), ["bass"]);
    assert_eq!(offers("unsolo drums b"), ["bass"]);
    assert_eq!(offers("n 0 # scale F#:dori")[0], "F#:dorian");
    assert!(offers("chord <C Ebm").contains(&"Ebm7".to_owned()));
    assert_eq!(offers("s bd # ftype la"), ["ladder"]);
    assert_eq!(offers("s bd # palin"), ["palindrome"]);
    assert_eq!(offers("crossf"), ["crossfade"]);
    assert!(offers("s bd // fa").is_empty());
}

#[test]
fn the_steps_that_make_an_event_are_lit_while_it_sounds() {
    let text = "n [0 2] # add <10 20> # s sine # gain 0.5; s [bd ~] # struct [1 0 1 1]";
    let mut frontend = Frontend::new(library());
    let program = frontend.compile("test", text).program;
    let spotlight = frontend.spotlight(program).unwrap();
    let lit =
        |cycle| Vec::from_iter(spotlight.lit(cycle, &mut Context::new()).into_iter().map(|span| &text[span.range()]));
    assert_eq!(lit(0.1), ["0", "10", "sine", "bd", "1"]);
    assert_eq!(lit(1.6), ["2", "20", "sine"]);
}

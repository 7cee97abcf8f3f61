//! The formatter's style, and its promises on programs whose layout has been scrambled.

use std::sync::LazyLock;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use strd_grammar::{TokenKind, parse, tokens_and_comments};
use strd_lang::{Frontend, format};
use strd_vm::{Context, Ratio, Span};

#[test]
fn the_style() {
    for (messy, tidy) in [
        ("\n\n  s  bd*2   #fast( 2 ) ;s hh(3, 8)?\n\n\n\nn (1+2)  ", "s bd*2 # fast(2)\ns hh(3,8)?\n\nn (1 + 2)\n"),
        ("let  f  x=\\ p->p\n        # add x", "let f x = \\p -> p\n  # add x\n"),
        (
            "stack (\ns bd , // kick\n    // hats\ns hh\n# rev\n    )\n# rev",
            "stack (\n  s bd, // kick\n  // hats\n  s hh\n    # rev\n)\n  # rev\n",
        ),
        ("a: s bd\n   // # rev\n// lead\nlead:s\nlead: n 1", "a: s bd\n  // # rev\n// lead\nlead:s\nlead: n 1\n"),
        ("kick:   s      [bd ~  ~]\nhats: sound    [hh hh ~]", "kick: s     [bd ~  ~]\nhats: sound [hh hh ~]\n"),
        ("a:    s [bd sd\n         hh cp]", "a: s [bd sd\n      hh cp]\n"),
        ("let  a   = [1]\nlet  abc = 2", "let a   = [1]\nlet abc = 2\n"),
        ("s  bd   // one\ns hh*2  // two\n", "s bd   // one\ns hh*2 // two\n"),
        ("#!strd\nd1  $  s bd -- x\n_$:  s hh", "#!strd\nd1 $ s bd -- x\n_$: s hh\n"),
    ] {
        assert_eq!(format(messy).as_deref(), Some(tidy), "{messy}");
    }
    let long = format("s bd # gain 0.5".replace(" # gain 0.5", &" # gain 0.5".repeat(12)).as_str()).unwrap();
    assert_eq!(Vec::from_iter(long.lines().map(str::len)), [92, 45]);
    assert_eq!(format("s [bd"), None);
}

static PROGRAMS: LazyLock<Vec<String>> = LazyLock::new(|| {
    let read =
        |name| std::fs::read_to_string(format!("{}/../tests/cases/{name}.jsonl", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let code =
        |line: &str| serde_json::from_str::<serde_json::Value>(line).unwrap()["code"].as_str().unwrap().to_owned();
    ["language", "mixed", "tidal"].map(read).iter().flat_map(|text| text.lines().map(code)).collect()
});

const GAPS: [&str; 12] = [
    " ",
    " ",
    " ",
    " ",
    "   ",
    "\t",
    "\n   ",
    "\n\n       ",
    " /* é */ ",
    " // 太鼓\n     ",
    "\u{a0}",
    " /* a\n b */\n  ",
];

/// A few programs, with other gaps in place of their spaces.
fn scrambled() -> impl Strategy<Value = String> {
    let programs = prop::collection::vec((prop::sample::select(&PROGRAMS[..]), 0..4_usize), 1..4);
    (programs, prop::collection::vec(0..GAPS.len(), 1..30), any::<bool>()).prop_map(|(programs, gaps, is_windows)| {
        let mut gaps = gaps.into_iter().cycle();
        let mut text = String::new();
        for (index, (program, kind)) in programs.into_iter().enumerate() {
            let is_plain =
                program.contains(['"', '\'', ';', '\n', '$', ':']) || program.contains("//") || program.contains("--");
            text += &if is_plain || kind == 0 { String::new() } else { format!("{}{index}: ", "t".repeat(kind)) };
            text.extend(
                program
                    .chars()
                    .map(|c| if c == ' ' && !is_plain { GAPS[gaps.next().unwrap()].to_owned() } else { c.into() }),
            );
            text += "\n";
        }
        if is_windows { text.replace('\n', "\r\n") } else { text }
    })
}

fn events(text: &str) -> Vec<String> {
    let (score, mut haps) = (Frontend::new(strd_stdlib::library()).evaluate("", text).score, Vec::new());
    score.query(&Span::new(Ratio::ZERO, Ratio::whole(2)), &mut Context::for_score(&score), &mut haps);
    haps.iter().map(|hap| format!("{:?} {}", hap.whole, hap.value)).collect()
}

fn comments(text: &str) -> Vec<&str> {
    tokens_and_comments(text).1.into_iter().map(|span| text[span.range()].trim_end()).collect()
}

/// Each line of each bracket, but for its margin.
fn brackets(text: &str) -> Vec<&str> {
    let (mut open, mut lines) = (Vec::new(), Vec::new());
    for token in tokens_and_comments(text).0 {
        match token.kind {
            TokenKind::Open(_) => open.push(token.span.start),
            TokenKind::Close(_) => lines.extend(text[open.pop().unwrap()..token.span.end].lines().map(str::trim_start)),
            _ => {}
        }
    }
    lines
}

proptest! {
    #![proptest_config(Config { cases: 3_000, rng_seed: RngSeed::Fixed(9), failure_persistence: None, ..Config::default() })]

    #[test]
    fn it_keeps_events_comments_and_brackets_and_a_second_pass_changes_nothing(text in scrambled()) {
        let Some(tidy) = format(&text) else {
            prop_assert!(parse(&text).errors.iter().any(|error| !error.is_warning()));
            return Ok(());
        };
        prop_assert_eq!(events(&tidy), events(&text));
        prop_assert_eq!(comments(&tidy), comments(&text));
        prop_assert_eq!(brackets(&tidy), brackets(&text));
        prop_assert_eq!(format(&tidy), Some(tidy.clone()));
        // It gives up on a layout that would change the meaning, which must not be how it passes.
        prop_assert_eq!(format(&format!("\n\n{text}\n\n")).map(|it| it.replace('\r', "")), Some(tidy.replace('\r', "")));
    }

    #[test]
    fn no_text_makes_it_panic(text in "[a-c1 \n\r\t#()\\[\\]<>,:;$*/\\\\=é-]{0,30}") {
        if let Some(tidy) = format(&text) {
            prop_assert_eq!(format(&tidy), Some(tidy.clone()));
        }
    }
}

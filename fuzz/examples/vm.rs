//! Any program of standard functions runs and answers queries, with the same onsets in any window.
//!
//! Random text hardly ever gets past the parser, so the bytes steer a generator of well-formed programs instead.
#![no_main]

use std::sync::LazyLock;

use libfuzzer_sys::arbitrary::{Result, Unstructured};
use strd_lang::Frontend;
use strd_vm::{Builtin, Context, Hap, Kind, Ratio, Score, Span};

const NUMBERS: &[&str] =
    &["1", "2", "3", "4", "8", "0", "-1", "0.5", "0.25", "1/3", "-3/2", "100", "1e18", "1e-9", "65536"];
const WORDS: &[&str] = &["bd", "c3", "Am", "f", "C:minor", "3:8:1", "up", "3M", "gain", "2#", "0.5:2"];
const MODIFIERS: &[&str] =
    &["", "", "", "*2", "/3", "?", "!", "@3", "(3,8)", "*<1 0.5>", ":1", " .. 4", ",", " |", " ."];

static FUNCTIONS: LazyLock<Vec<&Builtin>> = LazyLock::new(|| {
    let stand_for_all_controls = ["s", "n", "note", "gain", "begin", "end", "chord", "anchor", "mode", "offset"];
    let wanted = |each: &&Builtin| each.control.is_none() || stand_for_all_controls.contains(&each.name());
    strd_stdlib::library().iter().filter(wanted).collect()
});

fn several(bytes: &mut Unstructured, mut one: impl FnMut(&mut Unstructured) -> Result<String>) -> Result<Vec<String>> {
    (0..bytes.int_in_range(1..=4)?).map(|_| one(bytes)).collect()
}

fn bracket(bytes: &mut Unstructured, depth: u8) -> Result<String> {
    let steps = several(bytes, |bytes| {
        let step = match bytes.int_in_range(0..=if depth == 0 { 3 } else { 5 })? {
            0 | 1 => bytes.choose(NUMBERS)?.to_string(),
            2 => bytes.choose(WORDS)?.to_string(),
            3 => "~".into(),
            4 => bracket(bytes, depth - 1)?,
            _ => format!("({})", expression(bytes, Kind::Pattern, depth - 1)?),
        };
        Ok(step + *bytes.choose(MODIFIERS)?)
    })?;
    let (open, close) = bytes.choose(&[("[", "]"), ("[", "]"), ("<", ">"), ("{", "}%3")])?;
    Ok(format!("{open}{}{close}", steps.join(" ").trim_end_matches([',', '|', '.'])))
}

/// A call with all its arguments but the last `missing`.
fn call(bytes: &mut Unstructured, missing: usize, depth: u8) -> Result<String> {
    let function = bytes.choose(&FUNCTIONS)?;
    let given = &function.parameters[..function.parameters.len().saturating_sub(missing)];
    let arguments = given.iter().map(|each| expression(bytes, each.kind, depth)).collect::<Result<Vec<_>>>()?;
    Ok(format!("({} {})", function.name(), arguments.join(" ")))
}

fn expression(bytes: &mut Unstructured, kind: Kind, depth: u8) -> Result<String> {
    let Some(inner) = depth.checked_sub(1) else {
        return if kind == Kind::Function { Ok("rev".into()) } else { bracket(bytes, 0) };
    };
    let list = |bytes: &mut Unstructured, of| {
        Ok(format!("({},)", several(bytes, |bytes| expression(bytes, of, inner))?.join(", ")))
    };
    match (kind, bytes.int_in_range(0..=7)?) {
        (_, 7) => {
            let any = *bytes.choose(&[Kind::Number, Kind::Pattern, Kind::Function, Kind::Patterns, Kind::Table])?;
            expression(bytes, any, inner)
        }
        (Kind::Function, 0) => Ok(format!("<{} {}>", call(bytes, 1, inner)?, call(bytes, 1, inner)?)),
        (Kind::Function, 1) => Ok(format!("(\\x -> x # {} # {})", call(bytes, 1, inner)?, call(bytes, 1, inner)?)),
        (Kind::Function, _) => call(bytes, 1, inner),
        (Kind::Functions, _) => list(bytes, Kind::Function),
        (Kind::Tuples, 0..5) => list(bytes, Kind::List),
        (Kind::List, 0..5) => list(bytes, Kind::Number),
        (Kind::Table, 0..=2) => Ok(format!("(bd: {}, 1: {})", bracket(bytes, inner)?, bracket(bytes, inner)?)),
        (Kind::Patterns | Kind::Table | Kind::Tuples | Kind::List, _) => list(bytes, Kind::Pattern),
        (Kind::Number | Kind::Count, 0..4) => Ok(bytes.choose(NUMBERS)?.to_string()),
        (_, 0 | 4) => bracket(bytes, inner),
        (_, 1 | 5) => Ok(bytes.choose(&["sine", "saw", "rand", "tri", "[0 1 2]", "(s [bd sd])"])?.to_string()),
        _ => call(bytes, 0, inner),
    }
}

/// `None` if a limit was passed, since limits are on each query.
fn onsets(score: &Score, cx: &mut Context, edges: &[Ratio]) -> Option<Vec<String>> {
    let mut haps = Vec::new();
    edges.windows(2).for_each(|pair| score.query(&Span::new(pair[0].clone(), pair[1].clone()), cx, &mut haps));
    let show = |hap: &Hap| format!("{:?} {}", hap.whole, hap.value);
    let mut shown: Vec<_> = haps.iter().filter(|hap| hap.has_onset()).map(show).collect();
    shown.sort();
    (!cx.take_faults().iter().any(|fault| fault.is_limit())).then_some(shown)
}

fn run(bytes: &mut Unstructured) -> Result<()> {
    let begin = Ratio::whole(*bytes.choose(&[0, -1, 7, 1_000_000_000])?);
    let cut = &begin + Ratio::new(bytes.int_in_range(1..=23)?, 12);
    let end = &begin + Ratio::whole(2);
    let code = call(bytes, 0, 4)?;
    let cx = &mut Context::new();
    // A small share of the usual fuel reaches the same limits sooner.
    cx.effort = 0.002;
    let score = Frontend::new(strd_stdlib::library()).compile("fuzz", &code).program.evaluate(cx);
    let at_once = onsets(&score, cx, &[begin.clone(), end.clone()]);
    if let (Some(at_once), Some(in_windows)) = (at_once, onsets(&score, cx, &[begin.clone(), cut.clone(), end])) {
        assert!(at_once == in_windows, "{code} from {begin}, cut at {cut}");
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| run(&mut Unstructured::new(bytes)).unwrap_or_default());

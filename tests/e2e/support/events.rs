//! Compares the events of programs.

use std::collections::HashMap;

use serde_json::{Value as Json, json};
use strd::events::{Windows, to_json};
use strd::load::Loaded;
use strd_lang::{Colour, Purpose};
use strd_vm::{Context, Ratio, Span};

use super::alike::alike;

/// The beginning, end and value of an event.
pub type Onset = (String, String, Json);

fn without_errors(loaded: &Loaded) -> Result<(), String> {
    match loaded.diagnostics.iter().find(|each| each.is_error()) {
        Some(error) => Err(error.draw(Colour::Off)),
        None => Ok(()),
    }
}

/// The events that start in the span, and the values of signals there.
pub fn onsets(code: &str, span: &Span, window: Option<Ratio>, with_signals: bool) -> Result<Vec<Onset>, String> {
    let mut loaded = Loaded::new("case", code);
    let (mut context, mut haps) = (Context::for_score(&loaded.score), Vec::new());
    for window in Windows::new(span.clone(), window) {
        let before = haps.len();
        loaded.score.query(&window, &mut context, &mut haps);
        if haps[before..].iter().any(|hap| hap.part.begin < window.begin || hap.part.end > window.end) {
            return Err("a part lies outside its window".into());
        }
    }
    loaded.note(context.take_faults());
    without_errors(&loaded)?;
    let wanted = haps.iter().filter(|hap| hap.has_onset() || (with_signals && hap.whole.is_none()));
    let onset = |hap: &strd_vm::Hap| {
        let whole = hap.whole.as_ref().unwrap_or(&hap.part);
        (whole.begin.to_string(), whole.end.to_string(), to_json(hap, &loaded.score)["value"].take())
    };
    Ok(wanted.map(onset).collect())
}

pub fn compare(have: Vec<Onset>, want: &[Onset]) -> Result<(), String> {
    let mut spare: HashMap<_, Vec<_>> = HashMap::new();
    for (begin, end, value) in have {
        spare.entry((begin, end)).or_default().push(value);
    }
    for (begin, end, value) in want {
        let values = spare.entry((begin.clone(), end.clone())).or_default();
        match values.iter().position(|other| alike(other, value)) {
            Some(index) => drop(values.swap_remove(index)),
            None => return Err(format!("{value} is missing from {begin} to {end}, which has {}", json!(values))),
        }
    }
    match spare.iter().find(|(_, values)| !values.is_empty()) {
        Some(((begin, end), values)) => Err(format!("{} is extra from {begin} to {end}", json!(values))),
        None => Ok(()),
    }
}

/// Checks a case's program against its recorded events.
pub fn run_case(case: &Json) -> Result<(), String> {
    let code = case["code"].as_str().unwrap();
    let cycle = |key: &str| Ratio::whole(case[key].as_i64().unwrap());
    let span = Span { begin: cycle("from"), end: cycle("to") };
    let mut want: Vec<Onset> = serde_json::from_value(case["events"].clone()).unwrap();
    // Tidal writes a whole number of cycles as a fraction too.
    for time in want.iter_mut().flat_map(|(begin, end, _)| [begin, end]) {
        time.truncate(time.trim_end_matches("/1").len());
    }
    compare(onsets(code, &span, None, false)?, &want)?;
    compare(onsets(code, &span, Some(Ratio::new(1, 7)), false)?, &want)
        .map_err(|miss| format!("in windows: {miss}"))?;
    let mut loaded = Loaded::new("case", code);
    loaded.rehearse(Purpose::Inspect);
    without_errors(&loaded)
}

/// Whether two programs have the same events in their first eight cycles.
pub fn same_onsets(code: &str, same_as: &str) -> Result<(), String> {
    let span = Span { begin: Ratio::ZERO, end: Ratio::whole(8) };
    compare(onsets(code, &span, None, false)?, &onsets(same_as, &span, None, false)?)
}

/// Checks that two programs have the same events in some cycles on both sides of 0, in any window.
pub fn assert_same_events(code: &str, same_as: &str) {
    let span = Span { begin: Ratio::whole(-3), end: Ratio::whole(4) };
    let same = |window| {
        let want = onsets(same_as, &span, None, false)?;
        compare(onsets(code, &span, window, false)?, &want).map(|()| want.len())
    };
    for window in [None, Some(Ratio::new(1, 7))] {
        assert_ne!(same(window).unwrap_or_else(|miss| panic!("{code}\n{miss}")), 0, "{same_as} has no events");
    }
}

//! Known mistakes: each must be reported in its place, in plain words, and most must be repaired.

use serde_json::Value as Json;
use strd_lang::Diagnostic;

use crate::support::cases;
use crate::support::events::same_onsets;
use crate::support::mistakes::{check, repaired};

const JARGON: [&str; 6] =
    ["panicked", "unrecognized token", "unrecognised token", "expected one of", "unwrap", "lalrpop"];
const LONGEST_EXPLANATION: usize = 600;
/// How many bytes wider than the mistake a diagnostic may be.
const SLACK: usize = 16;

fn explanation(diagnostic: &Diagnostic) -> String {
    let titles = diagnostic.fixes.iter().map(|fix| fix.title.as_str());
    let parts = [diagnostic.message.as_str(), diagnostic.help.as_deref().unwrap_or_default()];
    parts.into_iter().chain(titles).collect::<Vec<_>>().join(" ").to_lowercase()
}

fn run_case(case: &Json) -> Result<(), String> {
    let field = |key: &str| case[key].as_str().unwrap();
    let (code, at) = (field("code"), field("at"));
    let is_foreign = field("name").starts_with("Strudel:") || field("name").starts_with("Tidal:");
    let places: Vec<_> = code.char_indices().map(|(at, _)| at).filter(|start| code[*start..].starts_with(at)).collect();
    let mut there = check(code);
    there.retain(|each| {
        let span = each.place.span;
        let is_narrow = is_foreign || span.range().len() <= at.len() + SLACK;
        is_narrow && places.iter().any(|start| span.start <= start + at.len() && *start <= span.end)
    });
    let severity = case["severity"].as_str();
    if !there.iter().any(|each| severity.is_none_or(|severity| each.is_error() == (severity == "error"))) {
        return Err(format!("no {} at `{at}`", severity.unwrap_or("diagnostic")));
    }
    let explanations: Vec<_> = there.iter().map(explanation).collect();
    let said = explanations.join(" ");
    if explanations.iter().any(|each| each.chars().count() > LONGEST_EXPLANATION)
        || JARGON.iter().any(|word| said.contains(word))
    {
        return Err(format!("too long, or in jargon: {said}"));
    }
    for mention in case["mentions"].as_array().unwrap() {
        if !mention.as_str().unwrap().to_lowercase().split('|').any(|word| said.contains(word)) {
            return Err(format!("{mention} is not mentioned: {said}"));
        }
    }
    let Some(fixed) = case["fixed"].as_str() else { return Ok(()) };
    let code = repaired(code, |each| each.code != "unknown-sound" || at.contains(each.place.text()));
    same_onsets(&code, fixed).map_err(|miss| format!("repaired as {code:?}: {miss}"))
}

#[test]
fn every_known_mistake_is_explained_and_repaired() {
    let cases = [cases("mistakes.jsonl"), cases("beginners.jsonl")].concat();
    let miss = |case: &Json| Some(format!("{} {}\n    {}", case["name"], case["code"], run_case(case).err()?));
    let misses: Vec<_> = cases.iter().filter_map(miss).collect();
    assert!(
        !cases.is_empty() && misses.is_empty(),
        "{} of {} cases fail:\n{}",
        misses.len(),
        cases.len(),
        misses.join("\n")
    );
}

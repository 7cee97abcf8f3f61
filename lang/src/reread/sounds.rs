//! Sounds and rhythms that are split, run together, or counted from the wrong side.

use super::notes::{are_neighbours, for_all, is_note};
use super::page::{Page, Value};
use crate::rehearse::sound_called;
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

const LONGEST_WORD: usize = 64;
/// What people write for a rest.
const RESTS: &str =
    "rest pause silence silent nothing none empty r x 0 o stille silencio silenzio pausa rust ñ ¬ ˜ ∼ =";

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for value in &page.values {
        if value.is_for(&["struct", "mask"]) {
            found.extend(joined_rhythm(page, value));
        } else if value.is_for(&["s", "note", "n"]) && page.is_suspect(value.text) {
            found.extend(count_first(page, value));
            found.extend(spoken_rests(page, value));
        }
        if value.is_for(&["s"]) && page.is_suspect(value.text) {
            found.extend(split_sounds(page, value));
            found.extend(joined_sounds(page, value));
            found.extend(notes_as_sounds(page, value));
        }
    }
    found
}

/// `e piano` and `hi hat`
fn split_sounds(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    let known = Vec::from_iter(page.sounds.iter().map(String::as_str));
    let joined = |parts: &[&str]| {
        let is_run = parts.windows(2).all(|pair| are_neighbours(page, pair[0], pair[1]));
        let is_doubted = parts.iter().any(|part| !page.is_sound(part))
            && parts.iter().all(|part| part.starts_with(char::is_alphabetic));
        let sound = (is_run && is_doubted).then(|| sound_called(&parts.concat().to_lowercase(), &known))??;
        Some(Edit::replace(page.span(page.joined(parts[0], parts[parts.len() - 1])), sound))
    };
    let mut edits = Vec::new();
    let mut rest = &steps[..];
    while !rest.is_empty() {
        let found = [3, 2].into_iter().find_map(|count| Some((count, joined(rest.get(..count)?)?)));
        rest = &rest[found.as_ref().map_or(1, |(count, _)| *count)..];
        edits.extend(found.map(|(_, edit)| edit));
    }
    for_all(page, value, &words::SPLIT_SOUND, edits).map(Diagnostic::sure)
}

/// `bdhhsdhh`, `bd~sd~` and `bd-sd`
fn joined_sounds(page: &Page, value: &Value) -> Option<Diagnostic> {
    let apart = |word: &str| {
        // A dash between sounds only parts them, unless dashes are also used as rests.
        let has_rests = word.starts_with('-') || word.ends_with('-') || word.contains("--");
        let mut steps = Vec::new();
        let mut rest = word;
        while !rest.is_empty() {
            let is_step = |part: &&str| page.is_sound(part) || *part == "~" || (*part == "-" && has_rests);
            let step = (1..=rest.len()).rev().filter_map(|length| rest.get(..length)).find(is_step)?;
            steps.push(step);
            rest =
                rest[step.len()..].trim_start_matches(|each| each == '.' || each == '_' || (each == '-' && !has_rests));
        }
        (steps.len() > 1).then(|| steps.join(" "))
    };
    let is_doubted = |step: &&str| {
        step.len() <= LONGEST_WORD && step.contains(|it| it != '-') && !page.is_known(step) && page.is_suspect(step)
    };
    let edits = value
        .steps()
        .into_iter()
        .filter(is_doubted)
        .filter_map(|step| Some(Edit::replace(page.span(step), apart(step)?)));
    for_all(page, value, &words::JOINED_STEPS, edits.collect())
}

/// `struct [x~x~]`, which is one word, and so one beat.
fn joined_rhythm(page: &Page, value: &Value) -> Option<Diagnostic> {
    let apart = |word: &str| {
        let is_grid = |signs: &str, fewest| word.len() >= fewest && word.chars().all(|each| signs.contains(each));
        let step = |sign: char| if ".-".contains(sign) { "~".to_owned() } else { sign.to_string() };
        (is_grid("x~.-", 2) && word.contains('x') || is_grid("01", 4))
            .then(|| Vec::from_iter(word.chars().map(step)).join(" "))
    };
    let edits = value.steps().into_iter().filter_map(|step| Some(Edit::replace(page.span(step), apart(step)?)));
    for_all(page, value, &words::JOINED_STEPS, edits.collect())
}

/// `4*bd`, `4 x bd`, `4bd` and `bdx4`
fn count_first(page: &Page, value: &Value) -> Option<Diagnostic> {
    let is_digit = |each: char| each.is_ascii_digit();
    let is_step = |word: &str| if value.is_for(&["s"]) { page.is_sound(word) } else { is_note(word) };
    let repeat = |step: &str| {
        if let Some((sound, count)) =
            step.rsplit_once('x').filter(|(sound, count)| is_step(sound) && count.parse::<u32>().is_ok())
        {
            return Some(Edit::replace(page.span(step), format!("{sound}*{count}")));
        }
        let from = &value.text[page.span(step).start - page.span(value.text).start..];
        let count = &from[..from.len() - from.trim_start_matches(is_digit).len()];
        let after = &from[count.len()..];
        let signed = after.trim_start().strip_prefix(['*', 'x', '×']).map(str::trim_start);
        let named = signed.or(value.is_for(&["s"]).then(|| after.trim_start()))?;
        let sound = named.split(|each: char| !each.is_alphanumeric() && each != '#').next()?;
        let is_count = count.parse::<u32>().is_ok_and(|count| (2..=32).contains(&count));
        (is_count && is_step(sound))
            .then(|| Edit::replace(page.span(page.joined(count, sound)), format!("{sound}*{count}")))
    };
    for_all(page, value, &words::COUNT_FIRST, value.steps().into_iter().filter_map(repeat).collect())
}

fn spoken_rests(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    let is_rest = |step: &&&str| {
        // `bd x 4` is a count.
        let is_count =
            **step == "x" && page.text[page.span(step).end..].trim_start().starts_with(|it: char| it.is_ascii_digit());
        let is_number = **step == "0" && !value.is_for(&["s"]);
        RESTS.split(' ').any(|rest| rest.eq_ignore_ascii_case(step)) && page.is_blamed(step) && !is_count && !is_number
    };
    let rests = Vec::from_iter(steps.iter().filter(is_rest));
    // A word is flagged only where it first stands.
    let edits = steps.iter().filter(|step| rests.contains(step)).map(|step| Edit::replace(page.span(step), "~"));
    let has_sounds = steps.iter().any(|step| page.is_sound(step) || is_note(step) || step.parse::<f64>().is_ok());
    for_all(page, value, &words::SPOKEN_REST, edits.collect()).filter(|_| has_sounds && value.has_brackets())
}

/// `s [c4 e4 g4]`
fn notes_as_sounds(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = Vec::from_iter(value.steps().into_iter().filter(|step| *step != "~"));
    let is_tune = steps.len() > 1 && steps.iter().all(|step| is_note(step) && !page.is_sound(step));
    let edit = Edit::replace(page.span(value.name), "note");
    let place = page.place(page.span(page.joined(value.name, steps.first()?)));
    (is_tune && !page.statement_sets("note", value.name))
        .then(|| words::NOTES_AS_SOUNDS.at(&place).fix("Use `note`", [edit]))
}

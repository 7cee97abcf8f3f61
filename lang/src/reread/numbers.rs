//! Numbers as they are written elsewhere: with separators, decimal commas, units, or letters for digits.

use strd_controls::{Control, Unit};

use super::notes::for_all;
use super::page::{Page, Value};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

/// What may follow a number, and what the number must then be multiplied by.
const UNITS: [(&str, f64); 6] = [
    ("k khz", 1000.0),
    ("hz hertz bpm", 1.0),
    ("ms", 0.001),
    ("s sec secs second seconds", 1.0),
    ("times cycles cycle bars bar semitones st nd rd th", 1.0),
    ("percent", 0.01),
];

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for value in &page.values {
        found.extend(thousands(page, value));
        found.extend(decimal_commas(page, value));
        found.extend(chance_in_percent(page, value));
        found.extend(swapped_euclid(page, value));
        found.extend(joined_digits(page, value));
        if page.is_broken(value.name) {
            found.extend(split_number(page, value));
            found.extend(spoken_range(page, value).or_else(|| unit(page, value.text)));
        }
    }
    for line in page.lines().filter(|line| page.is_broken(line)) {
        found.extend(line.strip_prefix("setbpm ").and_then(|tempo| unit(page, tempo)));
        found.extend(letters_for_digits(page, line));
        found.extend(euclid(page, line));
    }
    found
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|each| each.is_ascii_digit())
}

/// Each place where one of some signs stands between digits: the digits before it, the sign, and the digits after.
fn between_digits<'a>(text: &'a str, signs: &'a [char]) -> impl Iterator<Item = [&'a str; 3]> {
    text.match_indices(signs).filter_map(move |(at, sign)| {
        let is_digit = |each: char| each.is_ascii_digit();
        let (before, after) = (&text[..at], &text[at + sign.len()..]);
        let (head, tail) = (before.trim_end_matches(is_digit), after.trim_start_matches(is_digit));
        let parts = [&before[head.len()..], sign, &after[..after.len() - tail.len()]];
        let stands_alone = !head.ends_with(|each: char| each.is_alphabetic() || each == '.') && !tail.starts_with('.');
        (is_digits(parts[0]) && is_digits(parts[2]) && stands_alone).then_some(parts)
    })
}

/// `lpf 2,000`
fn thousands(page: &Page, value: &Value) -> Option<Diagnostic> {
    let row = value.function.control.as_ref().and(Control::named(value.function.name()))?.row();
    // A comma has ended the value.
    let rest = &page.text[page.span(value.text).end..];
    let more = rest.strip_prefix(',').map_or(0, |after| 1 + after.bytes().take_while(u8::is_ascii_digit).count());
    let text = page.joined(value.text, &rest[..more]);
    let is_grouped = |[high, sign, low]: &[&str; 3]| {
        let is_doubted = page.is_suspect(page.joined(high, low)) && (*sign != " " || !value.has_brackets());
        high.len() <= 2 && !high.starts_with('0') && low.len() == 3 && (is_doubted || *low == "000")
    };
    let groups = Vec::from_iter(between_digits(text, &[',', '.', '\'', '’', ' ']).filter(is_grouped));
    let [high, _, low] = groups.first().filter(|_| row.same_as.map_or(row, Control::row).unit == Unit::Hz)?;
    let edits = groups.iter().map(|[_, sign, _]| Edit::delete(page.span(sign)));
    Some(
        words::THOUSANDS
            .at(&page.place(page.span(page.joined(high, low))))
            .fix(format!("Write `{high}{low}`"), edits)
            .sure(),
    )
}

/// `[0,5 0,8]` and `hh?0,3`, where the comma starts another layer.
fn decimal_commas(page: &Page, value: &Value) -> Option<Diagnostic> {
    let is_amount = |whole: &str| page.text[..page.span(whole).start].ends_with(['?', '*', '/', '@']);
    let is_euclid = |whole: &str| page.text[..page.span(whole).start].ends_with(['(', ',']);
    let takes_fractions = value.function.control.is_some() && !value.is_for(&["s", "n", "note"]);
    let is_decimal = |[whole, ..]: &[&str; 3]| !is_euclid(whole) && (is_amount(whole) || takes_fractions);
    let all = Vec::from_iter(between_digits(value.text, &[',']).filter(is_decimal));
    let is_no_layer = |[whole, _, part]: &&[&str; 3]| {
        page.is_flagged(part) || (*whole == "0" && (is_amount(whole) || (all.len() > 1 && !value.is_for(&["pan"]))))
    };
    let [whole, _, part] = all.iter().find(is_no_layer).filter(|_| value.has_brackets())?;
    let edits = all.iter().map(|[_, comma, _]| Edit::replace(page.span(comma), "."));
    Some(words::DECIMAL_COMMA.at(&page.place(page.span(page.joined(whole, part)))).fix("Use a point", edits))
}

/// `0. 7` and `0, 7`
fn split_number(page: &Page, value: &Value) -> Option<Diagnostic> {
    let (whole, part) = value.text.split_once(". ").or_else(|| value.text.split_once(" ."))?;
    let is_one_number = is_digits(whole.trim()) && is_digits(part.trim()) && value.function.parameters.len() < 3;
    let place = page.place(page.span(value.text));
    is_one_number.then(|| words::SPLIT_NUMBER.at(&place).rewrite(format!("{}.{}", whole.trim(), part.trim())).sure())
}

/// `n [0245]`
fn joined_digits(page: &Page, value: &Value) -> Option<Diagnostic> {
    let is_run = |step: &&str| is_digits(step) && (3..=16).contains(&step.len()) && page.is_flagged(step);
    let apart = |step: &str| Edit::replace(page.span(step), Vec::from_iter(step.matches(|_| true)).join(" "));
    let edits = value.steps().into_iter().filter(is_run).map(apart).filter(|_| value.is_for(&["n"]));
    for_all(page, value, &words::JOINED_DIGITS, edits.collect())
}

/// `range 200-800` and `range 200 to 800`
fn spoken_range(page: &Page, value: &Value) -> Option<Diagnostic> {
    let text = value.text.strip_prefix("from ").unwrap_or(value.text);
    let (low, high) = [" to ", "..", "-", "–", " and "].iter().find_map(|sign| text.split_once(sign))?;
    let [low, high] = [low, high].map(str::trim);
    let is_range = value.is_for(&["range", "rangex"]) && [low, high].iter().all(|end| end.parse::<f64>().is_ok());
    is_range.then(|| words::SPOKEN_RANGE.at(&page.place(page.span(value.text))).rewrite(format!("{low} {high}")).sure())
}

/// `2k` and `500 ms`
fn unit(page: &Page, text: &str) -> Option<Diagnostic> {
    let unit = text.trim_start_matches(|each: char| each.is_ascii_digit() || each == '.');
    let number: f64 = text[..text.len() - unit.len()].parse().ok()?;
    let name = unit.trim_start().split(' ').next()?;
    let (_, factor) = UNITS.iter().find(|(names, _)| names.split(' ').any(|it| it.eq_ignore_ascii_case(name)))?;
    let plain = (number * factor * 1e6).round() / 1e6;
    let place = page.place(page.span(page.joined(&text[..1], name)));
    Some(words::UNIT.at(&place).rewrite(plain.to_string()).sure())
}

/// `O.5`
fn letters_for_digits(page: &Page, line: &str) -> Option<Diagnostic> {
    line.split([' ', '(', ')', '[', ']']).find_map(|word| {
        let number = word.replace(['o', 'O'], "0").replace(['l', 'I'], "1").replace(',', ".");
        let has_letter = word.contains(char::is_alphabetic) && !word.contains(['e', 'E']);
        let is_decimal = word.contains(['.', ',']) && word.contains(|each: char| each.is_ascii_digit());
        (has_letter && is_decimal && number.parse::<f64>().is_ok())
            .then(|| words::LETTER_FOR_DIGIT.at(&page.place(page.span(word))).rewrite(number).sure())
    })
}

/// `bd(3.8)`
fn euclid(page: &Page, line: &str) -> Option<Diagnostic> {
    between_digits(line, &['.', ';', ':', '-']).find_map(|[beats, sign, steps]| {
        let before = page.text[..page.span(beats).start].strip_suffix('(')?;
        let step = before.rsplit(|each: char| !each.is_alphanumeric()).next()?;
        let is_rhythm = !step.is_empty() && !page.is_known(step) && page.text[page.span(steps).end..].starts_with(')');
        let place = page.place(page.span(page.joined(beats, steps)));
        is_rhythm
            .then(|| words::EUCLID_SIGN.at(&place).fix("Use a comma", [Edit::replace(page.span(sign), ",")]).sure())
    })
}

/// `hh?25`, which leaves out every step.
fn chance_in_percent(page: &Page, value: &Value) -> Option<Diagnostic> {
    let after = value.text.split_once('?')?.1;
    let digits = after.trim_start_matches(|each: char| each.is_ascii_digit());
    let percent =
        after[..after.len() - digits.len()].parse::<u8>().ok().filter(|percent| (2..100).contains(percent))?;
    let written = &after[..after.len() - digits.strip_prefix('%').unwrap_or(digits).len()];
    let share = f64::from(percent) / if percent < 10 { 10.0 } else { 100.0 };
    (!digits.starts_with(['.', '/']))
        .then(|| words::CHANCE.at(&page.place(page.span(written))).rewrite(share.to_string()))
}

/// `bd(8,3)`
fn swapped_euclid(page: &Page, value: &Value) -> Option<Diagnostic> {
    between_digits(value.text, &[',']).find_map(|[first, _, second]| {
        let is_rhythm = page.text[..page.span(first).start].ends_with('(') && value.function.control.is_some();
        let is_swapped = first.parse::<u32>().ok()?.saturating_sub(second.parse().ok()?) > 1
            && page.is_flagged(first)
            && !page.is_broken(first);
        let place = page.place(page.span(page.joined(first, second)));
        (is_rhythm && is_swapped).then(|| words::SWAPPED_EUCLID.at(&place).rewrite(format!("{second},{first}")))
    })
}

//! Notes, chords and scales that are split, run together, or named in another language.

use strd_vm::Pitch;

use super::languages;
use super::page::{Page, Value};
use crate::wording::reread as words;
use crate::{Diagnostic, Edit};

type Rule = fn(&Page, &Value) -> Option<Diagnostic>;

pub(super) fn is_note(word: &str) -> bool {
    Pitch::parse(word).is_some()
}

pub(super) fn find(page: &Page) -> Vec<Diagnostic> {
    let rules: [(&str, Rule); 9] = [
        ("note", split_notes),
        ("note", foreign_notes),
        ("note", chords_as_notes),
        ("note", doubled_octave),
        ("note", joined_notes),
        ("chord", foreign_chords),
        ("chord", split_chords),
        ("chord", joined_chords),
        ("scale", scale),
    ];
    let for_value = |value: &Value| {
        let own = rules.iter().filter(|(function, _)| value.is_for(&[function]));
        Vec::from_iter(own.filter_map(|(_, rule)| rule(page, value)))
    };
    page.values.iter().flat_map(for_value).collect()
}

/// One message for all the edits to a value. Steps that have become several, or had no brackets, get them.
pub(super) fn for_all(page: &Page, value: &Value, words: &words::Words, mut edits: Vec<Edit>) -> Option<Diagnostic> {
    let first = edits.first()?.clone();
    let is_alone = edits.len() == 1 && page.read(first.span) == value.text && !first.text.contains(' ');
    let needs_brackets = value.text.contains(' ') || edits.iter().any(|edit| edit.text.contains(' '));
    if !value.has_brackets() && !is_alone && needs_brackets {
        let span = page.span(value.text);
        edits.extend([Edit::insert(span.start, "["), Edit::insert(span.end, "]")]);
    }
    let more = if edits.iter().filter(|edit| edit.span.start < edit.span.end).count() > 1 { ", and so on" } else { "" };
    let title = format!("Write {}{more}", crate::wording::quoted(&first.text));
    Some(words.at(&page.place(first.span)).fix(title, edits))
}

/// Whether only spaces lie between two steps.
pub(super) fn are_neighbours(page: &Page, first: &str, second: &str) -> bool {
    page.text[page.span(first).end..page.span(second).start].trim().is_empty()
}

/// `c 4`, `f #4` and `b flat 3`
fn split_notes(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    let mut edits = Vec::new();
    for (index, first) in steps.iter().enumerate().filter(|(_, step)| !step.ends_with(|it: char| it.is_ascii_digit())) {
        let Some(mut note) = Some(first.to_string()).filter(|it| is_note(it)).or_else(|| languages::note(first)) else {
            continue;
        };
        let mut last = *first;
        for next in steps[index + 1..].iter().take(2) {
            let sign = next.trim_end_matches(|each: char| each.is_ascii_digit());
            let octave = &next[sign.len()..];
            // `b` and `es` are notes of their own.
            let accidental = languages::accidental(sign).filter(|_| !is_note(next) && note.len() == 1);
            let is_part = octave.len() <= 1 && (sign.is_empty() || accidental.is_some());
            if !is_part || note.ends_with(|it: char| it.is_ascii_digit()) || !are_neighbours(page, last, next) {
                break;
            }
            note = format!("{note}{}{octave}", accidental.unwrap_or_default());
            last = next;
        }
        if !std::ptr::eq(last, *first) {
            edits.push(Edit::replace(page.span(page.joined(first, last)), note));
        }
    }
    for_all(page, value, &words::SPLIT_NOTE, edits).map(Diagnostic::sure)
}

/// `do4`, `fis4` and `es4`
fn foreign_notes(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    // In strd `es` is E sharp, which no one writes. Where sharps are written with `s`, `as` is one too.
    let has_own_sharps = steps.iter().any(|step| ["cs", "ds", "fs", "gs"].iter().any(|sharp| step.starts_with(sharp)));
    let is_foreign = |step: &&str| {
        let is_e_flat = languages::plain(step).starts_with("es") && !has_own_sharps;
        languages::note(step).is_some() && if is_note(step) { is_e_flat } else { page.is_suspect(step) }
    };
    steps.iter().copied().find(is_foreign)?;
    let changes = |step: &&&str| !is_note(step) || (!has_own_sharps && step.contains('s'));
    let edits =
        steps.iter().filter(changes).filter_map(|step| Some(Edit::replace(page.span(step), languages::note(step)?)));
    for_all(page, value, &words::FOREIGN_NOTE, edits.collect())
}

/// The root of a chord's name, and its kind.
fn chord_parts(word: &str) -> Option<(&str, &str)> {
    let kind = word.strip_prefix(|root: char| ('A'..='G').contains(&root))?;
    let kind = kind.strip_prefix(['#', 'b']).unwrap_or(kind);
    Some((&word[..word.len() - kind.len()], kind))
}

/// `note [C Am F]`
fn chords_as_notes(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    let is_chord = |step: &&&str| {
        chord_parts(step)
            .is_some_and(|(_, kind)| ["m", "M", "^", "dim", "aug", "sus"].iter().any(|it| kind.starts_with(it)))
    };
    let chord = steps.iter().filter(is_chord).find(|step| page.is_flagged(step))?;
    let edits = [Edit::replace(page.span(value.name), "chord"), Edit::insert(page.span(value.text).end, " # voicing")];
    let are_all_chords = steps.iter().all(|step| chord_parts(step).is_some() || *step == "~");
    are_all_chords.then(|| words::chord_for_note(&page.place(page.span(chord))).fix("Use `chord` and `voicing`", edits))
}

/// `e44`
fn doubled_octave(page: &Page, value: &Value) -> Option<Diagnostic> {
    let single = |step: &str| {
        let (note, last) = step.split_at_checked(step.len() - 1)?;
        let is_doubled = last.parse::<u8>().is_ok() && note.ends_with(last) && is_note(note) && page.is_flagged(step);
        is_doubled.then(|| Edit::replace(page.span(step), note))
    };
    for_all(page, value, &words::DOUBLED_OCTAVE, value.steps().into_iter().filter_map(single).collect())
}

/// `c4e4g4`, `cdef` and `c-e-g`
fn joined_notes(page: &Page, value: &Value) -> Option<Diagnostic> {
    let apart = |word: &str| {
        let mut notes = Vec::new();
        let mut rest = word;
        while !rest.is_empty() {
            // A `b` is a flat only if an octave follows it, and a dash is no minus.
            let fits = |part: &&str| {
                is_note(part) && !part.contains(['-', 's']) && (part.len() == 1 || !part.ends_with(['b', 'f']))
            };
            let note = (1..=3)
                .rev()
                .filter_map(|length| rest.get(..length))
                .find(fits)
                .or(rest.starts_with('~').then_some("~"))?;
            notes.push(note);
            rest = rest[note.len()..].trim_start_matches(['-', '.', '_']);
        }
        (notes.len() > 1).then(|| notes.join(" "))
    };
    let doubted = value
        .steps()
        .into_iter()
        .filter(|step| !is_note(step) && !page.is_known(step) && !page.is_sound(step) && page.is_suspect(step));
    let edits = doubted.filter_map(|step| Some(Edit::replace(page.span(step), apart(step)?)));
    for_all(page, value, &words::JOINED_STEPS, edits.collect())
}

/// What follows the root in strd, for a kind of chord in any language.
fn chord_kind(kind: &str) -> Option<&str> {
    let kind = kind.trim_start_matches(['_', ':']);
    match languages::scale(kind.trim_start_matches('-')) {
        Some("minor") => Some("m"),
        Some("major") => Some(""),
        _ if kind == "-" => Some("m"),
        _ => {
            kind.trim_start_matches("maj").trim_start_matches('m').bytes().all(|it| it.is_ascii_digit()).then_some(kind)
        }
    }
}

/// strd's name for a root with a capital, and what follows it, for each way in which a word may start with one.
fn roots(word: &str) -> impl Iterator<Item = (String, &str)> {
    let ends = (1..=word.len().min(8)).rev().filter(|end| word.is_char_boundary(*end));
    ends.filter_map(|end| {
        let root = languages::note(&word[..end]).filter(|root| !root.ends_with(|it: char| it.is_ascii_digit()))?;
        Some((root[..1].to_uppercase() + &root[1..], &word[end..]))
    })
}

/// `Lam`, `Hm` and `A-Moll`
fn foreign_chords(page: &Page, value: &Value) -> Option<Diagnostic> {
    let own = |step: &str| roots(step).find_map(|(root, kind)| Some(root + chord_kind(kind)?));
    let changed = value
        .steps()
        .into_iter()
        .filter_map(|step| Some((step, own(step).filter(|it| !it.eq_ignore_ascii_case(step))?)));
    let changed = Vec::from_iter(changed);
    changed.iter().find(|(step, _)| page.has_error_at(step))?;
    let edits = changed.into_iter().map(|(step, chord)| Edit::replace(page.span(step), chord));
    for_all(page, value, &words::FOREIGN_CHORD, edits.collect())
}

/// `A m` and `G 7`
fn split_chords(page: &Page, value: &Value) -> Option<Diagnostic> {
    let steps = value.steps();
    let joined = |pair: &[&str]| {
        let root =
            chord_parts(pair[0]).filter(|(_, kind)| kind.is_empty() && are_neighbours(page, pair[0], pair[1]))?.0;
        let kind = chord_kind(pair[1]).filter(|_| page.is_suspect(pair[1]) && pair[1] != "-")?;
        Some(Edit::replace(page.span(page.joined(pair[0], pair[1])), format!("{root}{kind}")))
    };
    for_all(page, value, &words::SPLIT_CHORD, steps.windows(2).filter_map(joined).collect()).map(Diagnostic::sure)
}

/// `C-G-Am-F` and `CGAmF`
fn joined_chords(page: &Page, value: &Value) -> Option<Diagnostic> {
    let apart = |word: &str| {
        let mut starts = Vec::from_iter(word.match_indices(|it: char| ('A'..='G').contains(&it)).map(|(at, _)| at));
        starts.push(word.len());
        let chords =
            Vec::from_iter(starts.windows(2).map(|ends| word[ends[0]..ends[1]].trim_end_matches(['-', '_', '.'])));
        (starts[0] == 0 && chords.len() > 1).then(|| chords.join(" "))
    };
    let doubted = value.steps().into_iter().filter(|step| page.is_broken(step));
    let edits = doubted.filter_map(|step| Some(Edit::replace(page.span(step), apart(step)?)));
    for_all(page, value, &words::JOINED_STEPS, edits.collect())
}

/// `la:mineur`, `A-Moll`, `C, minor` and `minor:A`
fn scale(page: &Page, value: &Value) -> Option<Diagnostic> {
    let rest = &page.text[page.span(value.name).end..];
    let text =
        rest[..rest.find(['\n', '\r', ')', '/']).unwrap_or(rest.len())].split(" #").next()?.split("; ").next()?.trim();
    let mut parts = Vec::from_iter(text.split([':', ' ', ',', '-', '_', ';', '.']).filter(|part| !part.is_empty()));
    let root_of = |part: &str| languages::note(part).map(|root| root[..1].to_uppercase() + &root[1..]);
    if !page.is_broken(value.name) || !(2..=4).contains(&parts.len()) {
        return None;
    }
    let is_reversed = root_of(parts[0]).is_none();
    let written_root = parts.remove(if is_reversed { parts.len() - 1 } else { 0 });
    let mut root = root_of(written_root)?;
    if let Some(sign) = languages::accidental(parts[0]).filter(|_| parts.len() > 1) {
        root.insert_str(1, sign);
        parts.remove(0);
    }
    let mut names = Vec::from_iter(parts.iter().map(|part| languages::scale(part).unwrap_or(part)));
    let is_foreign = names != parts || !root.eq_ignore_ascii_case(written_root);
    // Other languages say "minor harmonic" and "pentatonic minor".
    if matches!(names[..], [_, "harmonic" | "melodic"] | ["pentatonic", _]) {
        names.reverse();
    }
    let words = if is_foreign { &words::FOREIGN_SCALE } else { &words::SCALE_ORDER };
    let found = words.at(&page.place(page.span(text))).rewrite(format!("{root}:{}", names.join(":"))).sure();
    (is_foreign || is_reversed || text.contains([',', '.', ';'])).then_some(found)
}

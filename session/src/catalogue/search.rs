//! Finds the sounds that some words are about.

use strd_lang::EVERYDAY_NAMES;
use strd_sound::{Entry, Provider};
use strsim::osa_distance;

/// The sounds that match the most of the words, the best first.
pub fn search<'a>(entries: &'a [Entry], question: &str) -> Vec<&'a Entry> {
    let terms: Vec<_> = entries.iter().map(terms).collect();
    let mut totals = vec![(0, 0); entries.len()];
    for word in question.split_whitespace().map(str::to_lowercase) {
        let scores_by = |likeness: fn(&str, &str) -> usize| -> Vec<usize> {
            let best = |terms: &Vec<(String, usize)>| {
                terms.iter().map(|(term, weight)| weight * likeness(&word, term)).max().unwrap_or(0)
            };
            terms.iter().map(best).collect()
        };
        let mut scores = scores_by(likeness);
        // A slip is only suspected of a word that is found nowhere as it stands.
        if scores.iter().all(|score| *score == 0) {
            scores = scores_by(likeness_as_slip);
        }
        for (total, score) in totals.iter_mut().zip(scores) {
            *total = (total.0 + score.min(1), total.1 + score);
        }
    }
    let most = totals.iter().map(|(matched, _)| *matched).max().unwrap_or(0).max(1);
    let mut found: Vec<_> = entries.iter().zip(totals).filter(|(_, (matched, _))| *matched == most).collect();
    found.sort_by_key(|(_, (_, score))| std::cmp::Reverse(*score));
    found.into_iter().map(|(entry, _)| entry).collect()
}

/// The words by which a sound can be found, each with its weight.
fn terms(entry: &Entry) -> Vec<(String, usize)> {
    let words = |text: &str| -> Vec<String> {
        text.split(|each: char| !each.is_alphanumeric())
            .filter(|word| !word.is_empty())
            .map(str::to_lowercase)
            .collect()
    };
    let in_bank = entry.name.rsplit('_').next().unwrap_or_default();
    let mut terms = vec![(entry.name.clone(), 10)];
    for (_, everyday) in EVERYDAY_NAMES.iter().filter(|(sound, _)| *sound == in_bank) {
        // The names that other programs give their samples are made of words that would match too much.
        let plain = everyday.split(' ').filter(|word| !word.contains('_'));
        terms.extend(plain.map(|word| (word.to_owned(), if in_bank == entry.name { 8 } else { 6 })));
    }
    terms.extend(words(&entry.name).into_iter().map(|word| (word, 7)));
    terms.extend(words(&entry.about).into_iter().map(|word| (word, 3)));
    if let Provider::Folder(folder) = &entry.provider {
        terms.extend(folder.file_name().map(|name| (name.to_string_lossy().to_lowercase(), 2)));
    }
    terms
}

fn likeness(word: &str, term: &str) -> usize {
    match word.chars().count() {
        _ if word == term => 5,
        4.. if word.strip_suffix('s') == Some(term) => 4,
        2.. if term.starts_with(word) => 2,
        3.. if term.contains(word) => 1,
        _ => 0,
    }
}

fn likeness_as_slip(word: &str, term: &str) -> usize {
    let allowed = match word.chars().count() {
        0..=2 => return 0,
        3..=7 => 1,
        _ => 2,
    };
    usize::from(word.len().abs_diff(term.len()) <= allowed && osa_distance(word, term) <= allowed)
}

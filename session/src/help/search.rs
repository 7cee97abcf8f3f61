//! Finds the topics that some words are about.

use strd_lang::synonyms::{EVERYDAY, SOUGHT};
use strsim::osa_distance;

use super::topic::{self, Topic};

/// Words that say nothing about what is wanted.
const FILLER: &str = "a an the to of in on for and or with how do i my me it is can what make makes more some";

/// Groups whose members few people are looking for.
const SPECIAL: [&str; 3] = ["superdirt", "wavetable", "midi"];

/// The best first.
pub fn search(question: &str) -> Vec<&'static Topic> {
    let mut wanted = words(question);
    if wanted.iter().any(|word| !is_filler(word)) {
        wanted.retain(|word| !is_filler(word));
    }
    let topics: Vec<_> = topic::all().iter().filter(|topic| topic.base().is_none()).collect();
    let mut totals = vec![(0, 0.0); topics.len()];
    for word in &wanted {
        let mut scores: Vec<_> = topics.iter().map(|topic| score(topic, word)).collect();
        // A slip is only suspected of a word that is found nowhere as it stands.
        if scores.iter().all(|score| *score == 0.0) {
            scores = topics.iter().map(|topic| score_as_slip(topic, word)).collect();
        }
        let rarity = (1.0 + topics.len() as f64 / scores.iter().filter(|score| **score > 0.0).count() as f64).ln();
        for (total, score) in totals.iter_mut().zip(scores).filter(|(_, score)| *score > 0.0) {
            *total = (total.0 + 1, total.1 + score * rarity);
        }
    }
    let weight = |topic: &Topic| if SPECIAL.contains(&topic.group) { 0.5 } else { 1.0 };
    let found = topics.into_iter().zip(totals).filter(|(_, (matched, _))| *matched > 0);
    let mut found: Vec<_> = found.map(|(topic, (matched, score))| (topic, matched, score * weight(topic))).collect();
    found.sort_by(|a, b| b.1.cmp(&a.1).then(b.2.total_cmp(&a.2)));
    found.into_iter().map(|(topic, ..)| topic).collect()
}

/// A name that is too far off to be a match, but near enough to offer.
pub fn nearest_name(question: &str) -> Option<&'static str> {
    let names = topic::all().iter().flat_map(|topic| &topic.names);
    let (slips, name) = names.map(|name| (osa_distance(question, name), *name)).min_by_key(|(slips, _)| *slips)?;
    (2 * slips < question.chars().count()).then_some(name)
}

/// The names that an everyday word stands for, best first.
pub fn meant_by(word: &str) -> impl Iterator<Item = &'static str> {
    let meant =
        SOUGHT.iter().chain(EVERYDAY).filter(move |(said, _)| said.split(' ').any(|said| stem(said) == stem(word)));
    meant.flat_map(|(_, names)| names.split(' '))
}

fn score(topic: &Topic, word: &str) -> f64 {
    let root = stem(word);
    let of_name = |name: &&str| match name.to_lowercase() {
        name if name == word => 12.0,
        name if stem(&name) == root => 8.0,
        name if word.len() >= 3 && name.starts_with(word) => 3.0,
        name if word.len() >= 4 && name.contains(word) => 2.0,
        _ => 0.0,
    };
    let rank = meant_by(word).position(|name| topic.names.contains(&name));
    // The sooner the help comes to a word, the more it is about it.
    let place = words(&topic.help.join(" ")).iter().position(|each| stem(each) == root);
    let in_parameters =
        topic.parameters().iter().any(|(_, about)| about.split(" (").take(1).flat_map(words).any(|each| each == word));
    topic.names.iter().map(of_name).fold(0.0, f64::max)
        + rank.map_or(0.0, |rank| if rank == 0 { 20.0 } else { (10.0 - 2.0 * rank as f64).max(1.0) })
        + place.map_or(if in_parameters { 0.5 } else { 0.0 }, |place| 1.0 + 24.0 / (8.0 + place as f64))
        + if stem(topic.group) == root { 2.0 } else { 0.0 }
}

fn score_as_slip(topic: &Topic, word: &str) -> f64 {
    let allowed = match word.chars().count() {
        0..=2 => return 0.0,
        3..=7 => 1,
        _ => 2,
    };
    let is_near = |other: &str| other.len().abs_diff(word.len()) <= allowed && osa_distance(word, other) <= allowed;
    let names = topic.names.iter().map(|name| name.to_lowercase());
    let help = words(&topic.help.join(" ")).into_iter().filter(|each| each.len() > 4);
    let same_letters = |other: &str| if word.chars().all(|letter| other.contains(letter)) { 2.0 } else { 1.0 };
    names
        .chain(help)
        .filter(|each| is_near(each))
        .map(|each| score(topic, &each) * same_letters(&each))
        .fold(0.0, f64::max)
}

fn words(text: &str) -> Vec<String> {
    text.split(|each: char| !each.is_alphanumeric()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

fn is_filler(word: &str) -> bool {
    FILLER.split(' ').any(|filler| filler == word)
}

/// Enough of a word for `louder` to meet `loud`, and `echoes` to meet `echo`. Stemmers for prose leave `-er` on.
fn stem(word: &str) -> &str {
    let without = |word, endings: &[&str]| {
        endings.iter().find_map(|ending| str::strip_suffix(word, ending).filter(|rest| rest.len() >= 4)).unwrap_or(word)
    };
    without(without(word, &["s"]), &["ing", "est", "er", "ed", "ly", "e"])
}

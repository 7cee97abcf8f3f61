//! Slips of a beginner that the grammar can only misread: each is a guess, to be kept if the statement then checks.

use strd_grammar::Span;
use strd_import::span_in;
use strd_vm::Library;

use super::signs::Line;

const MOST_GUESSES: usize = 8;

const OPENING_WORDS: [&str; 13] =
    ["let", "setcps", "setcpm", "setbpm", "mute", "unmute", "solo", "once", "all", "each", "samples", "use", "if"];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slip {
    TightComment,
    HashComment,
    Capitals,
    TrackColon,
    TrackName,
    ChordOutside,
    StepsOutside,
    NeedlessEquals,
    Unit,
    Percent,
    BarePath,
    SecondPattern,
    TempoEquals,
    NeedlessColon,
    Loop,
    LooseMinus,
    NothingToRepeat,
    NoAmount,
    NoValue,
    Picture,
    CommaOutside,
    SignForComma,
    SignForSpace,
    HoldForRest,
    EuclidSpaces,
}

/// Each guess, with the text to blame and what should stand in its place.
pub(super) fn find(source: &Line) -> Vec<(Slip, Span, String)> {
    let &Line { text, span: statement, words, library, names } = source;
    let line = &text[statement.range()];
    let span_of = |part: &str| span_in(text, part);
    let is_known = |word: &str| library.get(word).is_some() || names.contains(word);
    let is_name = |word: &str| !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || c == '_');
    let mut guesses = Vec::new();

    let is_shouted = |index: usize| {
        let (word, small) = (words[index], words[index].to_lowercase());
        let is_keyword = matches!(&*small, "if" | "then" | "else") || (index == 0 && OPENING_WORDS.contains(&&*small));
        is_keyword && small != word && !is_known(word)
    };
    let shouted: Vec<_> =
        (0..words.len()).filter(|index| is_shouted(*index)).map(|index| span_of(words[index])).collect();
    if let Some(span) = shouted.iter().copied().reduce(Span::to) {
        let mut small = text[span.range()].to_owned();
        for word in &shouted {
            small[word.start - span.start..word.end - span.start].make_ascii_lowercase();
        }
        guesses.push((Slip::Capitals, span, small));
    }
    if let Some((name, rest)) = line.split_once(':').filter(|(name, _)| name.len() < 60 && !name.contains('\n')) {
        let parts: Vec<_> = name.split_whitespace().collect();
        let span = Span::new(statement.start, span_of(rest.trim_start()).start);
        match parts[..] {
            [only] if (is_name(only) || only == "$") && (name != only || !rest.starts_with(char::is_whitespace)) => {
                guesses.push((Slip::TrackColon, span, format!("{only}: ")));
            }
            [first, _, ..] if parts.iter().all(|part| is_name(part)) && rest.starts_with(' ') && !is_known(first) => {
                guesses.push((Slip::TrackName, span_of(name), parts.join("_")));
            }
            _ => {}
        }
    }
    if let ["use" | "samples", path] = words[..]
        && !path.starts_with('\'')
    {
        guesses.push((Slip::BarePath, span_of(path), format!("'{}'", path.trim_matches('"'))));
    }
    for (index, &word) in words.iter().enumerate() {
        let (span, before) = (span_of(word), index.checked_sub(1).map_or("", |before| words[before]));
        let is_argument = library.get(before).is_some();
        let digits = word.trim_end_matches(|c: char| c.is_alphabetic() || c == '%');
        let (amount, unit) = (digits.parse::<f64>().ok(), word[digits.len()..].to_lowercase());
        if word == "#" {
            let prose = text[span.end..].split(['\n', '\r']).next().unwrap_or_default();
            let starts_line = text[..span.start].ends_with(['\n', '\r']);
            let is_prose = prose.chars().all(|c| c.is_alphanumeric() || " ,.!?'-:".contains(c))
                && prose.split_whitespace().filter(|word| word.starts_with(char::is_alphabetic)).count()
                    >= if starts_line { 2 } else { 3 }
                && prose
                    .split_whitespace()
                    .next()
                    .is_some_and(|first| !is_known(first) && !is_misspelt(first, library));
            if is_prose && index > 0 {
                guesses.push((Slip::HashComment, span, "//".to_owned()));
            }
        } else if word == "="
            && ((is_argument && index > 1 && words[index - 2] == "#") || (index == 1 && before.starts_with("set")))
        {
            guesses.push((Slip::NeedlessEquals, Span::new(span_of(before).end, span.end), String::new()));
        } else if let Some(amount) = amount.filter(|_| unit == "%") {
            guesses.push((Slip::Percent, span, (amount / 100.0).to_string()));
        } else if amount.is_some() && (unit == "hz" || before.strip_prefix("set") == Some(&unit)) && !unit.is_empty() {
            guesses.push((Slip::Unit, span, digits.to_owned()));
        } else if is_argument
            && word.starts_with(char::is_alphabetic)
            && word.matches('\'').count() > 0
            && !word.ends_with('\'')
        {
            guesses.push((Slip::ChordOutside, span, format!("[{word}]")));
        } else if is_argument
            && (word == "~" || word.contains('@') || word.contains("..") || word.trim_end_matches('!').contains('!'))
            && !word.contains(['[', '<', '"', '{', ']', '>'])
        {
            guesses.push((Slip::StepsOutside, span, format!("[{word}]")));
        } else if matches!(words.get(index + 1), Some(&("s" | "sound" | "note" | "n"))) && word.ends_with([',', '&']) {
            let sign =
                Span::new(if word.len() == 1 && index > 0 { span_of(before).end } else { span.end - 1 }, span.end);
            guesses.push((Slip::SecondPattern, sign, ";".to_owned()));
        }
    }
    guesses.extend(source.guesses());
    guesses.truncate(MOST_GUESSES);
    guesses
}

fn is_misspelt(word: &str, library: &Library) -> bool {
    let mut names = library.iter().flat_map(|builtin| &builtin.names);
    (4..32).contains(&word.len()) && names.any(|name| strsim::osa_distance(name, &word.to_lowercase()) <= 1)
}

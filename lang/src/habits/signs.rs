//! Signs that a beginner borrows from sums and sentences. Each is a guess, to be kept if the statement then checks.

use strd_grammar::Span;
use strd_import::{Names, span_in, words};
use strd_vm::Library;

use super::Slip;

type Guess = (Slip, Span, String);

/// A value that suits a control which starts a track.
fn example(control: &str) -> Option<&'static str> {
    match control {
        "s" | "sound" => Some("bd"),
        "note" => Some("c"),
        "n" => Some("0"),
        _ => None,
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first == '.') && word.parse::<f64>().is_ok()
}

fn is_picture(character: char) -> bool {
    character >= '\u{2600}' && !character.is_alphanumeric() && !matches!(character, '♯' | '♭')
}

/// One statement. `text` runs on past its end.
pub(super) struct Line<'a> {
    pub text: &'a str,
    pub span: Span,
    pub words: &'a [&'a str],
    pub library: &'a Library,
    pub names: &'a Names,
}

impl Line<'_> {
    pub fn guesses(&self) -> Vec<Guess> {
        let in_words = (1..self.words.len()).filter_map(|index| self.after_function(index));
        let alone = (0..self.words.len()).filter_map(|index| self.word(index));
        self.assignment().into_iter().chain(self.loop_body()).chain(self.signs()).chain(in_words).chain(alone).collect()
    }

    fn takes_a_value(&self, word: &str) -> bool {
        !self.names.contains(word) && self.library.get(word).is_some_and(|builtin| !builtin.parameters.is_empty())
    }

    fn is_known(&self, word: &str) -> bool {
        self.library.get(word).is_some() || self.names.contains(word)
    }

    /// `bpm = 120` or `sound = bd`. If the name is used further on, a `let` was meant after all.
    fn assignment(&self) -> Option<Guess> {
        let (name, value) = self.text[self.span.range()].split_once('=')?;
        let (name, end) = (name.trim(), span_in(self.text, value.trim_start()).start);
        let is_read = |line: &str| words(line.split_once('=').map_or(line, |(_, rest)| rest)).any(|w| w == name);
        if self.text[self.span.end..].lines().any(is_read) {
            return None;
        }
        let (slip, new) = match name.to_lowercase().as_str() {
            "bpm" | "tempo" => (Slip::TempoEquals, "setbpm ".to_owned()),
            unit @ ("cpm" | "cps") => (Slip::TempoEquals, format!("set{unit} ")),
            _ if self.library.get(name)?.control.is_some() => (Slip::NeedlessEquals, format!("{name} ")),
            _ => return None,
        };
        Some((slip, Span::new(self.span.start, end), new))
    }

    /// The word that opens a loop in other languages.
    pub fn loop_word(&self) -> Option<Span> {
        let first = self.words.first()?.split(['(', ':', '{']).next()?;
        // The function `while` is followed by a pattern, and never ends in a brace or a colon.
        let statement = self.text[self.span.range()].to_lowercase();
        let is_block = statement.ends_with(['}', ':']) || strd_import::words(&statement).nth(1) == Some("true");
        let is_loop = matches!(first, "for" | "while" | "forever") && (is_block || !self.is_known(first));
        (is_loop && self.words.get(1) != Some(&"=")).then(|| span_in(self.text, first))
    }

    fn loop_body(&self) -> Option<Guess> {
        let keyword = self.loop_word()?;
        let is_counter = |index: usize| self.words.get(index + 1) == Some(&"in");
        let opens = |index: &usize| example(self.words[*index]).is_some() && !is_counter(*index);
        let start = span_in(self.text, self.words[(1..self.words.len()).find(opens)?]).start;
        let braced = self.text[start..self.span.end].strip_suffix('}');
        Some(match braced.filter(|_| self.text[..start].trim_end().ends_with('{')) {
            Some(body) => (Slip::Loop, self.span, body.trim_end().to_owned()),
            None => (Slip::Loop, Span::new(keyword.start, start), String::new()),
        })
    }

    /// A slip in the first value of a function or control.
    fn after_function(&self, index: usize) -> Option<Guess> {
        let (function, word) = (self.words[index - 1].trim_start_matches('('), self.words[index]);
        if !self.takes_a_value(function) {
            return None;
        }
        let (span, inner) = (span_in(self.text, word), word.trim_matches(['[', ']']));
        let next = self.words.get(index + 1).map(|next| next.trim_end_matches([')', ',']));
        if let Some(number) = next.filter(|next| word == "-" && is_number(next)) {
            return Some((Slip::LooseMinus, span.to(span_in(self.text, number)), format!("-{number}")));
        }
        let value = example(function)?;
        if word.strip_prefix(['*', '/']).is_some_and(is_number) {
            return Some((Slip::NothingToRepeat, span, format!("{value}{word}")));
        }
        if !inner.is_empty() && inner.chars().all(is_picture) {
            return Some((Slip::Picture, span_in(self.text, inner), value.to_owned()));
        }
        let before = &self.text[self.span.start..span.start];
        let list = self.text[span.start..self.span.end].split(" #").next()?.trim_end();
        let items: Vec<_> = list.split(',').map(str::trim).collect();
        let is_step = |item: &&str| {
            let name = item.split(['*', ':', '#']).next().unwrap_or_default();
            !name.is_empty() && name.chars().all(is_in_word) && !item.contains(' ') && !self.names.contains(name)
        };
        let is_in_list = before.matches('(').count() > before.matches(')').count();
        let is_decimal = items.len() == 2 && !list.contains(' ') && items.iter().all(|item| is_number(item));
        (items.len() > 1 && items.iter().all(is_step) && !is_in_list && !is_decimal)
            .then(|| (Slip::CommaOutside, span_in(self.text, list), format!("[{}]", items.join(", "))))
    }

    fn word(&self, index: usize) -> Option<Guess> {
        let word = self.words[index];
        let span = span_in(self.text, word);
        if let Some(control) = word.strip_suffix("()") {
            return Some((Slip::NoValue, span, format!("{control} {}", example(control)?)));
        }
        let name = word.strip_suffix(':').filter(|name| self.takes_a_value(name))?;
        let is_stage = index.checked_sub(1).map_or(example(name).is_some(), |before| self.words[before] == "#");
        is_stage.then(|| (Slip::NeedlessColon, span, name.to_owned()))
    }

    /// For each kind of misused sign, one guess that mends all of that kind.
    fn signs(&self) -> Vec<Guess> {
        let line = &self.text[self.span.range()];
        let (mut open, mut is_quoted, mut guesses) = (Vec::new(), false, Vec::<Guess>::new());
        for (at, sign) in line.char_indices() {
            let (before, after) = (&line[..at], &line[at + sign.len_utf8()..]);
            let found = match sign {
                '\'' if is_quoted || !before.ends_with(is_in_word) => {
                    is_quoted = !is_quoted;
                    None
                }
                _ if is_quoted => None,
                _ => self.sign(before, sign, after, open.last().is_some_and(|bracket| *bracket != '(')),
            };
            match sign {
                '[' | '<' | '{' | '(' => open.push(sign),
                ']' | '>' | '}' | ')' => drop(open.pop()),
                _ => {}
            }
            let Some((slip, span, new)) = found else { continue };
            match guesses.iter_mut().find(|guess| guess.0 == slip) {
                Some((_, so_far, text)) if so_far.end <= span.start => {
                    *text += &self.text[so_far.end..span.start];
                    *text += &new;
                    *so_far = so_far.to(span);
                }
                Some(_) => {}
                None => guesses.push((slip, span, new)),
            }
        }
        guesses
    }

    fn sign(&self, before: &str, sign: char, after: &str, is_in_steps: bool) -> Option<Guess> {
        if !"*/;+&_(".contains(sign) {
            return None;
        }
        let (left, right) = (before.trim_end(), after.trim_start());
        let own = Span::new(span_in(self.text, before).end, span_in(self.text, after).start);
        let with_gaps = Span::new(span_in(self.text, left).end, span_in(self.text, right).start);
        let ends_step = |text: &str| text.ends_with(|last| is_in_word(last) || "])>~".contains(last));
        let is_between_steps = is_in_steps
            && ends_step(left)
            && right.starts_with(|first: char| first.is_alphabetic() || "[<~".contains(first) || sign == ';');
        match sign {
            ';' | '+' | '&' if is_between_steps => Some((Slip::SignForComma, with_gaps, ", ".to_owned())),
            '/' if is_between_steps && right.starts_with(char::is_alphabetic) => {
                Some((Slip::SignForSpace, with_gaps, " ".to_owned()))
            }
            '*' | '/' if ends_step(before) && (right.is_empty() || right.starts_with([']', '>', ')', '#', ','])) => {
                Some((Slip::NoAmount, own, format!("{sign}2")))
            }
            '_' if is_in_steps && left.ends_with(['[', '<', '{', ',']) && !after.starts_with(is_in_word) => {
                Some((Slip::HoldForRest, own, "~".to_owned()))
            }
            '(' if ends_step(before) => {
                let inside = &after[..after.find([')', '('])?];
                let numbers: Vec<_> = inside.split([' ', ',']).filter(|part| !part.is_empty()).collect();
                let is_call = !is_in_steps && self.is_known(before.rsplit(|c| !is_in_word(c)).next()?);
                let lacks_comma = inside.matches(',').count() + 1 < numbers.len();
                (lacks_comma && !is_call && numbers.iter().all(|number| is_number(number)))
                    .then(|| (Slip::EuclidSpaces, span_in(self.text, inside), numbers.join(",")))
            }
            _ => None,
        }
    }
}

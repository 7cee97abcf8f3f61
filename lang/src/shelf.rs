//! The instruments and effects that are built in, and written in strd.
//!
//! A text that has the name of one gets it as if from a `use`, so it is compiled like the user's own code.

use std::collections::HashMap;
use std::sync::LazyLock;

use strd_controls::lean::kept_help;
use strd_controls::superdirt::STAND_INS;
use strd_grammar::Span;

/// What ends the name by which messages call a file of the shelf.
pub(crate) const IN_NAMES: &str = " (on the shelf)";
const EXAMPLE: &str = "// example: ";

/// One file of `shelf/`: a comment with its help and an example, then its code, whose last statement defines its name.
pub struct Shelved {
    pub name: &'static str,
    pub(crate) text: &'static str,
}

macro_rules! shelved {
    ($($name:ident)*) => {
        &[$(Shelved { name: stringify!($name), text: kept_help(include_str!(concat!("../shelf/", stringify!($name), ".strd"))) }),*]
    };
}

/// Basses, leads, keys and struck things, noises, drums, and then effects.
pub static SHELF: &[Shelved] = shelved![
    acid reese hooverlead squarelead pwm chip synclead wail
    fmkeys drawbars glasspad plucked modalbell metalbars fork hiss
    synthkick subkick synthsnare synthhat synthclap synthtom
    ensemble flanger ringmod tapeecho pingpong autowah diffuser lofi
];

static BY_WORD: LazyLock<HashMap<&str, &Shelved>> = LazyLock::new(|| {
    let stand_ins =
        STAND_INS.iter().filter_map(|(word, name)| Some((*word, SHELF.iter().find(|it| it.name == *name)?)));
    SHELF.iter().map(|shelved| (shelved.name, shelved)).chain(stand_ins).collect()
});

impl Shelved {
    /// The one with this name, or that stands in for it.
    pub fn called(word: &str) -> Option<&'static Self> {
        entry(word).map(|(_, shelved)| shelved)
    }

    /// What it is, and which controls it follows.
    pub fn help(&self) -> String {
        let comments = self.text.lines().take_while(|line| !line.starts_with(EXAMPLE));
        Vec::from_iter(comments.filter_map(|line| line.strip_prefix("// "))).join(" ")
    }

    /// A line in which it is heard.
    pub fn example(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix(EXAMPLE)).unwrap_or_default()
    }

    /// What a user would copy to change it.
    pub fn code(&self) -> &'static str {
        self.text.split_once(self.example()).map_or("", |(_, code)| code.trim())
    }

    /// Whether it is a sound for `s`. Otherwise it is a stage.
    pub fn is_synth(&self) -> bool {
        self.text.contains("\nsynth ")
    }

    /// The names that follow an effect's own where it is used.
    pub fn parameters(&self) -> Vec<&'static str> {
        let head = self.text.split_once(&format!("let {} ", self.name)).and_then(|(_, rest)| rest.split_once('='));
        let mut names = Vec::from_iter(head.into_iter().flat_map(|(names, _)| names.split_whitespace()));
        names.pop();
        names
    }
}

fn entry(word: &str) -> Option<(&'static str, &'static Shelved)> {
    const LONGEST_NAME: usize = 24;
    let found = match word.contains(char::is_uppercase) {
        true if word.len() <= LONGEST_NAME => BY_WORD.get_key_value(&*word.to_lowercase()),
        _ => BY_WORD.get_key_value(word),
    };
    found.map(|(word, shelved)| (*word, *shelved))
}

/// Each word of a text that calls for something on the shelf, with the first place where it stands.
pub(crate) fn mentioned_in(text: &str) -> Vec<(&'static str, &'static Shelved, Span)> {
    let mut found = Vec::<(&str, _, _)>::new();
    for written in text.split(|each: char| !each.is_alphanumeric() && each != '_').filter(|word| word.len() > 2) {
        if let Some((word, shelved)) = entry(written).filter(|(word, _)| found.iter().all(|(old, ..)| old != word)) {
            found.push((word, shelved, strd_import::span_in(text, written)));
        }
    }
    found
}

//! One thing that help can be asked for, in the form that both the terminal and the reference show.

use std::sync::LazyLock;

use strd_controls::Row;
use strd_lang::{Frontend, SHELF, Shelved};
use strd_stdlib::library;
use strd_vm::{Builtin, Context, Control, Example, Kind, Ratio, Score, Span};

use super::statements::STATEMENTS;
use super::{controls, signs};
use crate::picture::screen::Screen;
use crate::picture::timeline;

pub const ALIGNMENT: &str = "alignment";
pub const SIGNS_GROUP: &str = "signs";
pub const SHELF_GROUP: &str = "shelf";
pub const TASKS_GROUP: &str = "keeping";

/// The operations that have a sign.
const SIGNS: [(&str, &str); 7] =
    [("+", "add"), ("-", "sub"), ("*", "mul"), ("/", "div"), ("%", "mod"), (">", "set"), ("<", "keep")];
/// The alignments that can be written with bars, and the bars before and after the sign.
const BARS: [(&str, &str, &str); 5] =
    [("in", "|", ""), ("out", "", "|"), ("mix", "|", "|"), ("squeeze", "||", ""), ("squeezeout", "", "||")];

pub struct Topic {
    pub names: Vec<&'static str>,
    pub group: &'static str,
    /// Paragraphs.
    pub help: Vec<String>,
    pub examples: Vec<Example>,
    /// A statement or a sign has none.
    pub builtin: Option<&'static Builtin>,
    /// The code of something on the shelf.
    pub source: Option<&'static str>,
    /// What follows the name where it is used.
    arguments: String,
}

pub fn all() -> &'static [Topic] {
    static TOPICS: LazyLock<Vec<Topic>> = LazyLock::new(|| {
        let signs = signs::SIGNS.iter().map(|(names, help, code)| Topic::plain(SIGNS_GROUP, names, help, code));
        let tasks = signs::TASKS.iter().map(|(name, help)| Topic::plain(TASKS_GROUP, name, help, ""));
        let defined = library().iter().map(Topic::of_builtin).chain(STATEMENTS.iter().map(Topic::of_statement));
        defined.chain(SHELF.iter().map(Topic::of_shelved)).chain(signs).chain(tasks).collect()
    });
    &TOPICS
}

/// The topic with this name, alias or operator.
pub fn find(name: &str) -> Option<&'static Topic> {
    let named = |name: &str| {
        all().iter().find(|topic| topic.names.contains(&name) || topic.operator().as_deref() == Some(name))
    };
    let operation = || SIGNS[..5].iter().find(|(sign, _)| *sign == name).and_then(|(_, operation)| named(operation));
    named(name).or_else(operation).or_else(|| named(name.split_once(' ').filter(|(sign, _)| "[<({".contains(sign))?.0))
}

impl Topic {
    fn of_builtin(builtin: &'static Builtin) -> Self {
        Self {
            names: builtin.names.clone(),
            group: builtin.group,
            help: builtin.help(),
            examples: builtin.examples(),
            builtin: Some(builtin),
            source: None,
            arguments: builtin.parameters.iter().flat_map(|parameter| [" ", parameter.name]).collect(),
        }
    }

    fn of_statement(&(form, help, code): &(&'static str, &str, &str)) -> Self {
        let (name, arguments) = form.split_at(form.find(' ').unwrap_or(form.len()));
        Self { arguments: arguments.to_owned(), ..Self::plain("statements", name, help, code) }
    }

    fn of_shelved(shelved: &Shelved) -> Self {
        let mut topic = Self::plain(SHELF_GROUP, shelved.name, &shelved.help(), shelved.example());
        let stands_in = strd_controls::superdirt::STAND_INS.iter().filter(|(_, name)| *name == shelved.name);
        let synths = Vec::from_iter(stands_in.map(|(synth, _)| format!("`{synth}`")));
        topic
            .help
            .extend((!synths.is_empty()).then(|| format!("It stands in for SuperDirt's {}.", synths.join(" and "))));
        let arguments = shelved.parameters().iter().flat_map(|name| [" ", name]).collect();
        Self { source: Some(shelved.code()), arguments, ..topic }
    }

    /// One that has no definition in the library.
    fn plain(group: &'static str, names: &'static str, help: &str, code: &str) -> Self {
        Self {
            names: names.split(' ').collect(),
            group,
            help: vec![help.to_owned()],
            examples: Vec::from_iter((!code.is_empty()).then(|| Example { code: code.to_owned(), same_as: None })),
            builtin: None,
            source: None,
            arguments: String::new(),
        }
    }

    /// The name that its examples use, which is the one that musicians know: `lpf` rather than `cutoff`.
    pub fn name(&self) -> &'static str {
        let words = || self.examples.iter().flat_map(|each| each.code.split(|each: char| !each.is_alphanumeric()));
        self.names.iter().find(|name| words().any(|word| word == **name)).unwrap_or(&self.names[0])
    }

    pub fn control(&self) -> Option<&'static Control> {
        self.builtin?.control.as_ref()
    }

    /// Its row in the table, if it is a control.
    pub fn row(&self) -> Option<&'static Row> {
        self.control().and(strd_controls::Control::named(self.names[0])).map(strd_controls::Control::row)
    }

    /// Its help, and for a control its default, limits and outputs.
    pub fn paragraphs(&self) -> Vec<String> {
        self.help.iter().cloned().chain(self.row().and_then(controls::facts)).collect()
    }

    /// The first sentence of its help.
    pub fn summary(&self) -> &str {
        let first = self.help.first().map_or("", String::as_str);
        first.find(". ").map_or(first, |end| &first[..=end])
    }

    /// How it is called by this name: plainly, and after `#` if it changes a pattern.
    pub fn forms(&self, name: &str) -> Vec<String> {
        if [SIGNS_GROUP, TASKS_GROUP].contains(&self.group) {
            return Vec::new();
        }
        let plain = format!("{name}{}", self.arguments);
        if self.source.is_some() {
            let is_synth = Shelved::called(name).is_some_and(Shelved::is_synth);
            return vec![if is_synth { format!("s {name}") } else { format!("pattern # insert ({plain})") }];
        }
        let last = self.builtin.and_then(|builtin| builtin.parameters.last());
        let chained = match last {
            _ if self.control().is_some() => Some(format!("pattern # {plain}")),
            Some(last) if last.name.starts_with("pat") && last.kind != Kind::Patterns => {
                plain.rsplit_once(' ').map(|(call, pattern)| format!("{pattern} # {call}"))
            }
            Some(last) if last.name == "input" && last.kind == Kind::Wave => {
                plain.rsplit_once(' ').map(|(call, input)| format!("{input} # {call}"))
            }
            _ => None,
        };
        let barred = self.operator().map(|operator| format!("pattern {operator} other"));
        [plain].into_iter().chain(chained).chain(barred).collect()
    }

    /// The name of each parameter that needs explaining, with its purpose and what it takes.
    pub fn parameters(&self) -> Vec<(&'static str, String)> {
        let parameters = self.builtin.map_or(&[][..], |builtin| &builtin.parameters);
        let describe = |purpose: &str, kind| match (self.row(), takes(kind)) {
            (Some(row), _) => controls::value(row),
            (None, "") => purpose.to_owned(),
            (None, _) if kind == Kind::Pattern && purpose.contains("pattern") => purpose.to_owned(),
            (None, takes) => format!("{purpose} ({takes})"),
        };
        parameters.iter().map(|parameter| (parameter.name, describe(parameter.purpose, parameter.kind))).collect()
    }

    /// How an aligned operation is written with bars, such as `||+`. `|>` is left out, since it is `#`.
    pub fn operator(&self) -> Option<String> {
        let (operation, alignment) = self.names[0].split_once('.')?;
        let (sign, _) = SIGNS.iter().find(|(_, name)| *name == operation)?;
        let (_, before, after) = BARS.iter().find(|(name, ..)| *name == alignment)?;
        Some([*before, sign, after].concat()).filter(|operator| operator != "|>")
    }

    /// The topic that lists and the reference fold this one into: `add` for `add.out`, and `fmh` for `fmh2`.
    pub fn base(&self) -> Option<&'static Builtin> {
        let name = self.names[0];
        if let Some((operation, _)) = name.split_once('.') {
            return library().get(operation);
        }
        if self.row().is_some_and(|row| std::ptr::eq(row, strd_controls::Control::FMI20.row())) {
            return library().get(strd_controls::Control::FMI20.name()).filter(|first| first.name() != name);
        }
        let stem = self.control().and(name.strip_suffix(|last: char| last.is_ascii_digit()))?;
        library().get(stem).filter(|base| base.names.contains(&format!("{stem}1").as_str()))
    }

    /// Its other names, with the numbered FM operators as one note.
    pub fn aliases(&self, name: &str) -> Option<String> {
        let is_mine =
            |topic: &&Topic| topic.control().and(topic.base()).is_some_and(|base| base.name() == self.names[0]);
        let is_per_operator = self.row().is_some_and(|row| row.is_per_operator);
        let numbered = if is_per_operator { all().iter().filter(is_mine).count() } else { 0 };
        let others = self.names.iter().filter(|other| **other != name && !(numbered > 0 && other.ends_with('1')));
        let others: Vec<_> = others.map(|other| format!("`{other}`")).collect();
        let called = (!others.is_empty()).then(|| format!("Also called {}.", others.join(", ")));
        let each = (numbered > 0).then(|| format!("`{name}1` to `{name}{}` set it for each modulator.", numbered + 1));
        called.into_iter().chain(each).reduce(|called, each| called + " " + &each)
    }

    /// Each example with its timeline. A signal is first drawn on its own, as a curve.
    pub fn drawn_examples(&self, screen: Screen) -> Vec<(Example, Vec<String>)> {
        let name = self.names[0];
        let is_new = self.examples.iter().all(|example| example.code != name);
        let alone = (is_new && self.is_signal()).then(|| Example { code: name.to_owned(), same_as: None });
        let focus = self.control().map_or(&[][..], |control| &control.keys[..1]);
        let draw = |example: Example| {
            let score = score_of(&example.code);
            let lines = timeline(score.once.first().unwrap_or(&score), &example.code, focus, screen);
            (example, lines)
        };
        alone.into_iter().chain(self.examples.iter().cloned()).map(draw).collect()
    }

    fn is_signal(&self) -> bool {
        let mut haps = Vec::new();
        if self.builtin.is_some_and(|builtin| builtin.parameters.is_empty()) {
            let score = score_of(self.names[0]);
            score.query(&Span::cycle(Ratio::ZERO), &mut Context::for_score(&score), &mut haps);
        }
        haps.iter().any(|hap| hap.whole.is_none())
    }
}

fn score_of(code: &str) -> Score {
    Frontend::new(library()).evaluate("example", code).score
}

fn takes(kind: Kind) -> &'static str {
    match kind {
        Kind::Number => "a number",
        Kind::Count => "a whole number",
        Kind::Condition => "true or false",
        Kind::Word => "a word or number",
        Kind::Note => "a note",
        Kind::Pattern => "a pattern",
        Kind::Controls => "controls",
        Kind::Function => "a function",
        Kind::Patterns => "a list of patterns",
        Kind::Functions => "a list of functions",
        Kind::Tuples => "a list of short lists",
        Kind::Table => "a list or record",
        Kind::List => "a list",
        Kind::Wave => "a wave or number",
        Kind::Value | Kind::Anything => "",
    }
}

/// One topic for each alignment, with the sentence of its help that is about rhythm.
pub fn alignments() -> impl Iterator<Item = (&'static Topic, &'static str)> {
    let of_add = all().iter().filter(|topic| topic.group == ALIGNMENT && topic.names[0].starts_with("add."));
    of_add.map(|topic| {
        let (help, shared) = (topic.help[0].as_str(), topic.base().map(Builtin::summary).unwrap_or_default());
        (topic, help.strip_prefix(&shared).unwrap_or(help).trim())
    })
}

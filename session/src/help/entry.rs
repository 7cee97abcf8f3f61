//! Help as plain data, for a host that lays it out by itself. Code within a text stands between backticks.

use serde::Serialize;
use strd_lang::Frontend;
use strd_vm::{Context, Key, Ratio, Span, Value};

use super::topic::{self, Topic};
use super::{groups, search};
use crate::picture::screen::{Screen, fit};

/// It fits a narrow panel.
const SCREEN: Screen = Screen { width: 48, has_colour: false };
const MOST_FOUND: usize = 30;
/// The cycles of an example that are looked at.
const CYCLES: i64 = 4;

/// All the help for one name.
#[derive(Serialize)]
pub struct Entry {
    /// As it was asked for.
    pub name: String,
    /// Its group.
    pub group: &'static str,
    /// The ways to write it.
    pub forms: Vec<String>,
    /// What it does.
    pub paragraphs: Vec<String>,
    /// The name and the purpose of each.
    pub parameters: Vec<(&'static str, String)>,
    /// At least one, unless it is a statement that needs a file.
    pub examples: Vec<EntryExample>,
    /// The code of something on the shelf.
    pub source: Option<&'static str>,
}

/// An example with its picture.
#[derive(Serialize)]
pub struct EntryExample {
    /// As the help has it.
    pub code: String,
    /// The lines of its timeline.
    pub timeline: Vec<String>,
    /// A score in which it is heard, even if its own values are no sounds.
    pub audible: String,
}

/// A line in a list of names.
#[derive(Serialize)]
pub struct Summary {
    /// The name that musicians know.
    pub name: &'static str,
    /// The first sentence of its help.
    pub about: &'static str,
}

/// A group of names.
#[derive(Serialize)]
pub struct Heading {
    /// What they are for.
    pub purpose: &'static str,
    /// In the order of the reference.
    pub members: Vec<Summary>,
}

/// The help for a name, an alias or an operator.
pub fn entry(name: &str) -> Option<Entry> {
    let topic = topic::find(name)?;
    let name = if topic.names.contains(&name) { name } else { topic.name() };
    let examples = topic.drawn_examples(SCREEN).into_iter().map(|(example, timeline)| EntryExample {
        audible: audible(&example.code),
        code: example.code,
        timeline,
    });
    Some(Entry {
        name: name.to_owned(),
        group: topic.group,
        forms: topic.forms(name),
        paragraphs: topic.paragraphs().into_iter().chain(topic.aliases(name)).collect(),
        parameters: topic.parameters(),
        examples: examples.collect(),
        source: topic.source,
    })
}

/// The names that some words are about, best first.
pub fn find(question: &str) -> Vec<Summary> {
    let question = fit(question.trim(), 200);
    let exact = topic::find(&question);
    let others =
        search::search(&question).into_iter().filter(|topic| exact.is_none_or(|exact| exact.names != topic.names));
    exact.into_iter().chain(others).take(MOST_FOUND).map(summary).collect()
}

/// Every group, in the order that a newcomer would want them.
pub fn contents() -> Vec<Heading> {
    let heading = |group: groups::Group| Heading {
        purpose: group.purpose,
        members: group.members.into_iter().filter(|topic| topic.base().is_none()).map(summary).collect(),
    };
    groups::all().into_iter().map(heading).filter(|heading| !heading.members.is_empty()).collect()
}

fn summary(topic: &'static Topic) -> Summary {
    Summary { name: topic.name(), about: topic.summary() }
}

/// Plain values are played as pitches, or if they are truths as a rhythm.
fn audible(code: &str) -> String {
    let score = Frontend::new(strd_stdlib::library()).evaluate("example", code).score;
    let mut haps = Vec::new();
    score.query(&Span::new(Ratio::ZERO, Ratio::whole(CYCLES)), &mut Context::for_score(&score), &mut haps);
    let values = || haps.iter().map(|hap| &hap.value);
    let is_share = |value: &Value| value.as_f64().is_some_and(|number| number.abs() <= 1.0);
    let has_fractions = values().any(|value| value.as_f64().is_some_and(|number| number.fract() != 0.0));
    let is_silent_control = |hap: &strd_vm::Hap| {
        hap.controls()
            .is_some_and(|controls| [Key::S, Key::NOTE, Key::FREQ].iter().all(|key| controls.get(key).is_none()))
    };
    if haps.is_empty() || !strd_lang::is_expression(code) {
        code.to_owned()
    } else if haps.iter().all(|hap| is_silent_control(hap) && hap.controls().is_some_and(|it| it.get(Key::N).is_some()))
    {
        format!("{code} # scale C4:major # s piano")
    } else if !values().all(Value::is_plain) {
        code.to_owned()
    } else if haps.iter().any(|hap| hap.whole.is_none()) && values().all(is_share) {
        format!("note (({code}) # segment 16 # range 60 72) # s marimba")
    } else if haps.iter().any(|hap| hap.whole.is_none()) {
        format!("n (({code}) # segment 8) # scale C4:major # s marimba")
    } else if values().all(|value| matches!(value, Value::Bool(_))) {
        format!("s cp # struct ({code})")
    } else if values().all(|value| value.is_number() && is_share(value)) && has_fractions {
        format!("note (({code}) # range 60 72) # s marimba")
    } else if values().all(|value| value.is_number() && value.as_f64().is_some_and(|number| number.abs() < 24.0)) {
        format!("n ({code}) # scale C4:major # s piano")
    } else if values().all(|value| value.as_f64().is_some_and(|number| (0.0..128.0).contains(&number))) {
        format!("note ({code}) # s piano")
    } else {
        format!("s rim # struct (({code}) # eq ({code}))")
    }
}

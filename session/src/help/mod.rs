//! Help, made from the library's own definitions: pages for the terminal, a search, and the reference in `docs/`.

mod controls;
mod entry;
mod groups;
mod hover;
mod page;
mod reference;
mod search;
mod signs;
mod statements;
mod tables;
mod topic;

use std::borrow::Borrow;

use anyhow::{Result, bail};
pub use entry::{Entry, EntryExample, Heading, Summary, contents, entry, find};
pub use hover::{Hover, hover};
pub use reference::reference;
use strd_lang::assist::{Completion, Hue};
use strd_vm::Key;
pub use tables::with_tables;

use crate::picture::screen::{Screen, fit};

/// Prose is hard to read in lines longer than this.
const WIDEST: usize = 100;

/// What `strd doc QUESTION` prints. Finding nothing is an error that says what to try.
pub fn answer(question: &str, screen: Screen) -> Result<String> {
    let (question, screen) = (fit(question.trim(), 200), Screen { width: screen.width.min(WIDEST), ..screen });
    if question.is_empty() {
        return Ok(page::overview(screen));
    }
    let group = groups::all().into_iter().find(|group| group.name == question);
    Ok(match (topic::find(&question), group) {
        (Some(topic), Some(group)) => {
            page::topic(topic, &question, screen) + "\n" + &page::also_a_group(&group, screen)
        }
        (Some(topic), None) => page::topic(topic, &question, screen),
        (None, Some(group)) => page::group(&group, screen),
        (None, None) => match search::search(&question) {
            found if found.is_empty() => bail!(
                "I found nothing about `{question}`. {}Try another word for it, or `doc` alone for the groups",
                search::nearest_name(&question).map(|name| format!("Did you mean `{name}`? ")).unwrap_or_default()
            ),
            found => page::found(&found, screen),
        },
    })
}

/// The question in a line typed at the prompt, if it is `doc …` or `help …` and not a track of that name.
pub fn question(line: &str) -> Option<&str> {
    let (command, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (matches!(command, "doc" | "help") && !rest.trim_start().starts_with(':')).then_some(rest)
}

/// The first sentence of the help for a name.
pub fn summary(name: &str) -> Option<&'static str> {
    topic::find(name).map(topic::Topic::summary)
}

/// A sentence on a completion, if it is a standard name.
pub fn about(Completion { text, hue }: &Completion) -> Option<&'static str> {
    summary(text).filter(|_| matches!(hue, Hue::Function | Hue::Control | Hue::Keyword))
}

/// The name that musicians know a function by.
pub fn usual_name(function: &strd_vm::Builtin) -> &'static str {
    topic::find(function.name()).map_or(function.name(), topic::Topic::name)
}

/// The name that musicians know a control by: `lpf`, whose key is `cutoff`.
pub fn control_name(key: impl Borrow<Key>) -> String {
    let key = key.borrow();
    match strd_stdlib::library().get(key.name()) {
        Some(function) if function.control.is_some() => usual_name(function).to_owned(),
        _ => key.to_string(),
    }
}

/// The help for a name, as Markdown for an editor.
pub fn card(name: &str) -> Option<String> {
    let topic = topic::find(name)?;
    let name = if topic.names.contains(&name) { name } else { topic.name() };
    let parameters =
        String::from_iter(topic.parameters().iter().map(|(name, purpose)| format!("- `{name}`: {purpose}\n")));
    let example = topic.examples.first().map(|example| format!("\nExample: `{}`\n", example.code)).unwrap_or_default();
    Some(format!(
        "```strd\n{}\n```\n{}\n\n{parameters}{example}",
        topic.forms(name).join("\n"),
        topic.paragraphs().join("\n\n")
    ))
}

/// A few words on what to write for a parameter.
pub fn parameter_hint(function: &strd_vm::Builtin, parameter: &strd_vm::Parameter) -> String {
    let Some(topic) = topic::find(function.name()) else { return parameter.purpose.to_owned() };
    match topic.control() {
        Some(strd_vm::Control { usual: Some((low, high)), .. }) => {
            format!("usually {low} to {high}. {}", topic.summary())
        }
        Some(_) => topic.summary().to_owned(),
        None => parameter.purpose.to_owned(),
    }
}

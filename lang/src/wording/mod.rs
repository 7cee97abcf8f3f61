//! The words of every diagnostic. Each says what is wrong as a musician would, and what to type instead.

mod compile;
mod fault;
mod files;
mod habits;
pub(crate) mod import;
mod kinds;
pub(crate) mod lint;
pub(crate) mod misconceptions;
pub(crate) mod outputs;
pub(crate) mod rehearsal;
pub(crate) mod reread;
pub(crate) mod sections;
mod syntax;
pub(crate) mod unread;
mod uses;
pub(crate) mod waves;

pub(crate) use compile::{did_you_mean, mistake, nothing_to_continue};
pub(crate) use fault::fault;
pub(crate) use habits::{habit, language_of, slip};
pub(crate) use kinds::{dashed_word_after_then, number_called};
pub(crate) use syntax::{syntax_error, too_long};
pub(crate) use uses::{circular_use, no_folder, not_a_score, nothing_to_use, unreadable, use_limit};

/// A piece of the user's text in backticks, on one line and cut short if it is long.
pub(crate) fn quoted(text: &str) -> String {
    const LONGEST: usize = 40;
    let shown: String = text.chars().take_while(|character| !matches!(character, '\n' | '\r')).take(LONGEST).collect();
    let cut = if shown.len() < text.len() { "…" } else { "" };
    format!("`{shown}{cut}`")
}

/// "`a`, `b` and `c`", with only the first few of a long list.
fn listed(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const MOST: usize = 6;
    let mut items: Vec<_> = items.into_iter().take(MOST + 1).map(|item| quoted(item.as_ref())).collect();
    if items.len() > MOST {
        items[MOST] = "more".to_owned();
    }
    match items.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} and {last}", others.join(", ")),
        None => "nothing".to_owned(),
    }
}

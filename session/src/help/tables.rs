//! The tables of controls in the manual.

use strd_controls::Takes;

use super::controls::{default, limits, words};
use super::topic;

const TABLE_START: &str = "<!-- Generated from the controls: ";

/// A page of the manual with its tables of controls made afresh. Each follows a comment that names its controls, and runs
/// to the next empty line.
pub fn with_tables(page: &str) -> String {
    let mut text = String::new();
    let mut lines = page.split_inclusive('\n').peekable();
    while let Some(line) = lines.next() {
        text += line;
        if let Some(names) = line.strip_prefix(TABLE_START) {
            while lines.next_if(|old| old.starts_with('|')).is_some() {}
            text += "| Control | What it does | Default | Limits |\n|---|---|---|---|\n";
            text.extend(names.trim_end().trim_end_matches("-->").split_whitespace().map(table_row));
        }
    }
    text
}

fn table_row(name: &str) -> String {
    let Some((topic, row)) = topic::find(name).and_then(|topic| Some((topic, topic.row()?))) else {
        return format!("| `{name}` | is no control | | |\n");
    };
    let default = default(row).unwrap_or_default();
    let allowed = if row.takes == Takes::Choice { words(row) } else { limits(row).unwrap_or_default() };
    let link = format!("[`{name}`](reference/{}.md#{})", topic.group, topic.name().to_lowercase());
    format!("| {link} | {} | {default} | {allowed} |\n", topic.summary())
}

//! Lays sounds out to fit a terminal.

use strd_sound::{Entry, Provider};
use unicode_width::UnicodeWidthStr;

use crate::picture::screen::{Ink, Screen, fit, pad};

const INDENT: &str = "  ";
const GAP: usize = 2;
/// One long name should not leave the others a single column.
const WIDEST_NAME: usize = 40;

/// Every name in columns, under where it comes from.
pub fn groups(entries: &[Entry], screen: Screen) -> String {
    let mut groups: Vec<(&Provider, Vec<String>)> = Vec::new();
    for entry in entries {
        match groups.iter_mut().find(|(provider, _)| **provider == entry.provider) {
            Some((_, labels)) => labels.push(label(entry, screen.width - INDENT.len())),
            None => groups.push((&entry.provider, vec![label(entry, screen.width - INDENT.len())])),
        }
    }
    // The user's own come last, where a long list leaves them in sight.
    groups.sort_by_key(|(provider, _)| match provider {
        Provider::GeneralMidi => 0,
        Provider::Synth => 1,
        Provider::BuiltIn => 2,
        Provider::Folder(_) => 3,
    });
    let mut text = String::new();
    for (provider, labels) in groups {
        let heading = match provider {
            Provider::Folder(folder) => format!("Samples in {}", fit(&folder.to_string_lossy(), 1_000)),
            Provider::Synth => "Synths".to_owned(),
            Provider::BuiltIn => "Built in".to_owned(),
            Provider::GeneralMidi => "General MIDI".to_owned(),
        };
        text += &screen.paint(Ink::Bold, screen.wrap("", &heading).trim_end());
        text += &format!("\n{}\n", columns(&labels, screen.width));
    }
    let hint = "(4) after a name means four variants, :0 to :3. `strd sounds play NAME` plays a sound, \
                `strd sounds WORDS` searches, and `strd sounds add` fetches more.";
    text + &screen.wrap("", hint)
}

/// A line for each sound, with what it is and where it comes from.
pub fn table(entries: &[&Entry], screen: Screen) -> String {
    let labels: Vec<_> = entries.iter().map(|entry| label(entry, screen.width)).collect();
    let widest = labels.iter().map(|label| label.width()).max().unwrap_or(0).min(WIDEST_NAME);
    let line = |(entry, label): (&&Entry, &String)| {
        let from = match &entry.provider {
            Provider::Folder(folder) => folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy(),
            Provider::Synth => "synth".into(),
            Provider::BuiltIn => "built in".into(),
            Provider::GeneralMidi => "General MIDI".into(),
        };
        let name = pad(label, widest, " ") + &" ".repeat(GAP);
        match screen.width.saturating_sub(name.width()) {
            0..8 => screen.paint(Ink::Bold, label) + "\n",
            room => screen.paint(Ink::Bold, &name) + &fit(format!("{} ({from})", entry.about).trim(), room) + "\n",
        }
    };
    entries.iter().zip(&labels).map(line).collect()
}

fn label(entry: &Entry, width: usize) -> String {
    let count = if entry.variants > 1 { format!(" ({})", entry.variants) } else { String::new() };
    fit(&entry.name, width - count.len()) + &count
}

/// Fills lines from left to right. A label that is wider than most takes up several columns.
fn columns(labels: &[String], width: usize) -> String {
    let mut widths: Vec<_> = labels.iter().map(|label| label.width()).collect();
    widths.sort_unstable();
    let column = widths.get(widths.len() * 9 / 10).copied().unwrap_or(0).min(WIDEST_NAME) + GAP;
    let mut lines = vec![String::new()];
    for label in labels {
        let line = lines.last_mut().expect("there is a line");
        let start = if line.is_empty() { 0 } else { (line.width() + GAP).next_multiple_of(column) };
        if INDENT.len() + start + label.width() <= width {
            *line = pad(line, start, " ") + label;
        } else {
            lines.push(label.clone());
        }
    }
    lines.iter().map(|line| format!("{INDENT}{line}\n")).collect()
}

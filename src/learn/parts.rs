//! The parts of a lesson, as a terminal shows them.

use strd_session::course::{Part, Prose, Role, Run, Table, plain};
use strd_session::picture::screen::{Ink, Screen, pad};
use unicode_width::UnicodeWidthStr;

use super::INDENT;

/// `lead` stands before it, on the same line if it is a paragraph.
pub(super) fn drawn(part: &Part, lead: &str, screen: Screen) -> String {
    let own_line = if lead.is_empty() { String::new() } else { format!("{}\n", lead.trim_end()) };
    let text = |runs: &[Run]| plain(runs, |text| screen.paint(Ink::Bold, text));
    match part {
        Part::Prose(Prose { role: Role::Paragraph, runs }) => screen.wrap("", &format!("{lead}{}", text(runs))),
        Part::Prose(Prose { role: Role::Title | Role::Heading, runs }) => {
            own_line + &screen.wrap("", &screen.paint(Ink::Bold, &plain(runs, str::to_owned)))
        }
        Part::Prose(Prose { role: Role::Quote, runs }) => own_line + &screen.wrap(INDENT, &text(runs)),
        Part::Prose(Prose { role: Role::Item { number, depth }, runs }) => {
            let marker = number.map_or("-".to_owned(), |number| format!("{number}."));
            own_line + &screen.wrap(&format!("{}{marker} ", "  ".repeat(1 + depth.min(&8))), &text(runs))
        }
        Part::Table(rows) => own_line + &table(rows),
        Part::Code(code) => own_line + &textwrap::indent(&(screen.paint_code(code, None) + "\n"), INDENT),
        Part::Text(lines) => own_line + &textwrap::indent(&(strd_lang::harmless(lines) + "\n"), INDENT),
    }
}

fn table(rows: &Table) -> String {
    const WIDEST_COLUMN: usize = 40;
    let rows = Vec::from_iter(rows.iter().map(|row| Vec::from_iter(row.iter().map(|cell| plain(cell, str::to_owned)))));
    let width = |column: usize| rows.iter().filter_map(|row| Some(row.get(column)?.width())).max().unwrap_or(0);
    let widths = Vec::from_iter((0..rows.first().map_or(0, Vec::len)).map(|column| width(column).min(WIDEST_COLUMN)));
    let line = |row: &Vec<String>| {
        let cells = Vec::from_iter(row.iter().zip(&widths).map(|(cell, width)| pad(cell, *width, " ")));
        format!("{INDENT}{}\n", cells.join("  ").trim_end())
    };
    rows.iter().map(line).collect()
}

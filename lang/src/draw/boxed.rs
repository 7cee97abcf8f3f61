//! The drawing for a terminal.
//!
//! ariadne always numbers its margin from 1, so only what it draws to the right of the margin is kept.

use ariadne::{Color, Config, Fmt, IndexType, Label, Report, ReportKind, Source};

use super::excerpt::{Excerpt, Row};
use super::{Colour, Note, wrapped};
use crate::Diagnostic;

const FRAME: [char; 5] = ['╭', '│', '┆', '├', '╯'];
/// The grey in which ariadne draws its frame.
const FRAME_TINT: Color = Color::Fixed(246);
/// The room for the margin and for the arrows of a label that spans lines.
const MARGIN: usize = 12;

pub fn draw(diagnostic: &Diagnostic, colour: Colour, width: usize) -> String {
    let paint = |text: &str, tint: Color| text.fg((colour == Colour::On).then_some(tint)).to_string();
    let (kind, tint) = if diagnostic.is_error() { ("Error", Color::Red) } else { ("Warning", Color::Yellow) };
    let title = format!("[{}] {kind}:", diagnostic.code);
    let heading = wrapped(&format!("{title} {}", diagnostic.message), width, "  ").join("\n");
    let mut lines = vec![heading.replacen(&title, &paint(&title, tint), 1)];

    let excerpt = Excerpt::new(diagnostic, width.saturating_sub(MARGIN), "…");
    let notes = super::notes(diagnostic, "…");
    let numbers = excerpt.rows.iter().chain(notes.iter().flat_map(|note| &note.rows)).map(|row| row.number);
    let digits = numbers.max().unwrap_or(1).to_string().len();
    let has_frame = !diagnostic.place.source.text.is_empty();
    let margin = |number: &str| {
        if has_frame { paint(&format!(" {number:>digits$} │ "), FRAME_TINT) } else { "  ".to_owned() }
    };
    if has_frame {
        let locus = format!("{}:{}:{}", excerpt.name, excerpt.line, excerpt.column);
        let corner = paint(&format!(" {:digits$} ╭─[", ""), FRAME_TINT);
        lines.push(format!("{corner} {locus} {}", paint("]", FRAME_TINT)));
        for (row, body) in frame(&excerpt, colour, tint) {
            lines.push(match row {
                Some(row) => margin(&row.number.to_string()) + &row.fill(&body),
                None if body == "┆" => paint(&format!(" {:digits$} ┆", ""), FRAME_TINT),
                None => margin("") + &body,
            });
        }
        lines.extend((!notes.is_empty()).then(|| margin("")));
    }
    for Note { title, text, rows } in notes {
        let indent = " ".repeat(title.len() + 2);
        for (index, line) in wrapped(&format!("{title}: {text}"), width - digits - 4, &indent).iter().enumerate() {
            let line = if index == 0 { line.replacen(title, &paint(title, Color::Cyan), 1) } else { line.clone() };
            lines.push(margin("") + &line);
        }
        lines.extend(rows.iter().map(|row| margin(&row.number.to_string()) + &paint(&row.text(), Color::Green)));
    }
    if has_frame {
        lines.push(paint(&format!("{}╯", "─".repeat(digits + 2)), FRAME_TINT));
    }
    lines.join("\n")
}

/// What ariadne draws to the right of its margin, line by line, with the row that each line shows.
fn frame(excerpt: &Excerpt, colour: Colour, tint: Color) -> Vec<(Option<&Row>, String)> {
    let (text, marks) = excerpt.lay_out();
    let config = Config::new().with_color(colour == Colour::On).with_index_type(IndexType::Byte);
    let labels = marks.iter().map(|mark| {
        let tint = if mark.is_fault { tint } else { Color::Cyan };
        Label::new(mark.range.clone()).with_message(mark.text).with_color(tint)
    });
    let report = Report::build(ReportKind::Error, 0..0).with_config(config).with_labels(labels).finish();
    let mut drawn = Vec::new();
    report.write(Source::from(text), &mut drawn).expect("writing to memory cannot fail");
    let drawn = String::from_utf8_lossy(&drawn);
    let body = drawn.lines().filter_map(|line| {
        let (margin, rest) = line.split_at(line.find(FRAME)?);
        let number = without_colour(margin).trim().parse::<usize>().ok();
        let row = number.and_then(|number| excerpt.rows.get(number - 1));
        match rest.strip_prefix('│') {
            Some(rest) => Some((row, rest.replacen(' ', "", 1))),
            None => rest.starts_with('┆').then(|| (None, "┆".to_owned())),
        }
    });
    body.collect()
}

fn without_colour(text: &str) -> String {
    let mut pieces = text.split('\x1b');
    let first = pieces.next();
    first.into_iter().chain(pieces.filter_map(|piece| Some(piece.split_once('m')?.1))).collect()
}

//! Chooses the pieces of a text that a drawing shows, and measures them as a terminal would.
//!
//! Both drawing libraries measure text by the code point, which is wrong for accents and joined emoji. So they are given
//! one stand-in for each column, and the real glyphs are put into what they draw.

use std::iter::{once, repeat_n};
use std::ops::Range;

use strd_grammar::{LINE_ENDS, Span};
use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::harmless;
use crate::source::{count_line_ends, line_start};
use crate::{Diagnostic, Fix, Place};

/// How far from a mistake its line is read, in bytes, so that a long line costs no more than a short one.
const REACH: usize = 1_024;
const STAND_IN: &str = "\u{e000}";
const TAB: &str = "    ";
const MOST_RELATED: usize = 4;
const MOST_MENDED_LINES: usize = 8;
/// A mended line has nothing lined up under it, so it may run past the edge of the screen.
const WIDEST_MENDED_LINE: usize = 200;

/// What a reader takes for one character.
struct Glyph {
    /// Where it starts in the source.
    at: usize,
    text: String,
    width: usize,
}

impl Glyph {
    fn new(at: usize, raw: &str) -> Self {
        let text = match raw {
            "\t" => TAB.to_owned(),
            _ if raw.chars().all(char::is_whitespace) => " ".to_owned(),
            _ => harmless(raw),
        };
        // What takes no room could not be pointed at.
        let text = if text.width() == 0 { "·".to_owned() } else { text };
        Self { at, width: text.width(), text }
    }
}

/// A line, or as much of it as fits. It ends in a space, which gives a mistake at its end something to point at.
pub struct Row {
    pub number: usize,
    glyphs: Vec<Glyph>,
}

impl Row {
    /// At most `room` columns of the line that holds `focus`, with `cut` where some is left out.
    fn around(text: &str, focus: usize, number: usize, room: usize, cut: &str) -> Self {
        let reach = within_reach(text, focus..focus, REACH);
        let start = line_start(&text[reach.start..focus]) + reach.start;
        let end = text[focus..reach.end].find(LINE_ENDS).map_or(reach.end, |at| focus + at);
        let mut glyphs: Vec<_> =
            text[start..end].grapheme_indices(true).map(|(at, raw)| Glyph::new(start + at, raw)).collect();
        let mut is_cut = (start > 0 && start == reach.start, end == reach.end && end < text.len());
        if width(&glyphs) > room {
            let room = room.saturating_sub(2 * cut.width());
            let middle = glyphs.partition_point(|glyph| glyph.at < focus);
            // The label is written to the right of the mistake, so most of the room stays on that side.
            let room_before = room * 2 / 5;
            let first = middle - fitting(glyphs[..middle].iter().rev(), room_before);
            let last = first + fitting(glyphs[first..].iter(), room);
            is_cut = (is_cut.0 || first > 0, is_cut.1 || last < glyphs.len());
            let end = glyphs.get(last).map_or(end, |glyph| glyph.at);
            glyphs = glyphs.drain(first..last).chain([Glyph::new(end, " ")]).collect();
        } else {
            glyphs.push(Glyph::new(end, " "));
        }
        if is_cut.0 {
            glyphs.insert(0, Glyph::new(glyphs[0].at.saturating_sub(1), cut));
        }
        if is_cut.1
            && let Some(last) = glyphs.last_mut()
        {
            *last = Glyph::new(last.at, cut);
        }
        Self { number, glyphs }
    }

    pub fn text(&self) -> String {
        self.glyphs.iter().map(|glyph| glyph.text.as_str()).collect()
    }

    /// A drawn line with this row's glyphs in place of the stand-ins.
    pub fn fill(&self, line: &str) -> String {
        let mut columns =
            self.glyphs.iter().flat_map(|glyph| once(glyph.text.as_str()).chain(repeat_n("", glyph.width - 1)));
        line.split(STAND_IN).flat_map(|between| [between, columns.next().unwrap_or_default()]).collect()
    }

    fn holds(&self, at: usize) -> bool {
        self.glyphs.first().is_some_and(|first| first.at <= at) && self.glyphs.last().is_some_and(|last| at <= last.at)
    }
}

/// A label, with the lines of its first and last characters.
struct Pointer {
    ends: [(usize, usize); 2],
    text: String,
}

/// A label in a laid-out text.
pub struct Mark<'a> {
    pub range: Range<usize>,
    pub text: &'a str,
    pub is_fault: bool,
}

/// The lines on which a diagnostic's labels start or end.
pub struct Excerpt {
    /// Two empty rows stand wherever lines are left out, which makes both libraries draw a break.
    pub rows: Vec<Row>,
    pub name: String,
    pub line: usize,
    pub column: usize,
    /// The first is the fault itself.
    pointers: Vec<Pointer>,
}

impl Excerpt {
    pub fn new(diagnostic: &Diagnostic, room: usize, cut: &str) -> Self {
        let place = &diagnostic.place;
        let related = diagnostic.related.iter().filter(|label| label.place.source == place.source);
        let related = related.take(MOST_RELATED).map(|label| pointer(&label.place, &label.text));
        let pointers: Vec<_> = [pointer(place, &diagnostic.label)].into_iter().chain(related).collect();
        let mut anchors: Vec<_> = pointers.iter().flat_map(|pointer| pointer.ends).collect();
        anchors.sort_by_key(|(line, _)| *line);
        anchors.dedup_by_key(|(line, _)| *line);
        let mut rows: Vec<Row> = Vec::new();
        for (number, at) in anchors {
            if rows.last().is_some_and(|last| last.number + 1 < number) {
                rows.extend([(); 2].map(|()| Row { number: number - 1, glyphs: Vec::new() }));
            }
            rows.push(Row::around(&place.source.text, at, number, room, cut));
        }
        let (line, column) = place.line_and_column();
        Self { rows, name: super::one_line(&place.source.name), line, column, pointers }
    }

    /// The rows as one text of stand-ins, and the labels in that text.
    pub fn lay_out(&self) -> (String, Vec<Mark<'_>>) {
        let (mut text, mut places) = (String::new(), Vec::new());
        for row in &self.rows {
            for glyph in &row.glyphs {
                let start = text.len();
                text += &STAND_IN.repeat(glyph.width);
                places.push((row.number, glyph.at, start..text.len()));
            }
            text.push('\n');
        }
        let find = |(line, at): (usize, usize)| {
            let mut on_line = places.iter().filter(|place| place.0 == line);
            on_line.clone().rfind(|place| place.1 <= at).or(on_line.next()).map_or(0..0, |place| place.2.clone())
        };
        let is_shown = |(line, at): (usize, usize)| self.rows.iter().any(|row| row.number == line && row.holds(at));
        let shown = self.pointers.iter().enumerate().filter(|(index, each)| *index == 0 || is_shown(each.ends[0]));
        let mut marks: Vec<_> = shown
            .map(|(index, Pointer { ends, text })| Mark {
                range: find(ends[0]).start..find(ends[1]).end,
                text,
                is_fault: index == 0,
            })
            .collect();
        marks.sort_by_key(|mark| (mark.range.start, mark.range.end));
        (text, marks)
    }
}

fn pointer(place: &Place, text: &str) -> Pointer {
    let start = place.span.start;
    let last = start + place.text().trim_end_matches(LINE_ENDS).char_indices().next_back().map_or(0, |(at, _)| at);
    let ends = [start, last].map(|at| (place.moved(Span::at(at)).line_and_column().0, at));
    Pointer { ends, text: super::one_line(text) }
}

/// The lines that a fix changes, as they will then read. There are none if it changes too much to show.
pub fn mended(place: &Place, fix: &Fix, cut: &str) -> Vec<Row> {
    let mut edits: Vec<_> = fix.edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let (Some(first), Some(last)) = (edits.first(), edits.last()) else { return Vec::new() };
    if last.span.end - first.span.start > REACH * MOST_MENDED_LINES {
        return Vec::new();
    }
    let source = &place.source.text;
    let window = within_reach(source, first.span.start..last.span.end, 2 * REACH);
    let (mut text, mut copied, mut changes) = (String::new(), window.start, Vec::new());
    for edit in &edits {
        text += &source[copied..edit.span.start];
        changes.push(text.len());
        let inner_lines = edit.text.trim_end().match_indices('\n').take(MOST_MENDED_LINES);
        changes.extend(inner_lines.map(|(at, _)| text.len() + at + 1));
        text += &edit.text;
        copied = edit.span.end;
    }
    text += &source[copied..window.end];
    let first_line = place.moved(first.span).line_and_column().0;
    let number = |at: usize| first_line + count_line_ends(&text[changes[0]..at]);
    let mut lines: Vec<_> = changes.iter().map(|at| (number(*at), *at)).collect();
    lines.dedup_by_key(|(number, _)| *number);
    if lines.len() > MOST_MENDED_LINES {
        return Vec::new();
    }
    let rows = lines.into_iter().map(|(number, at)| Row::around(&text, at, number, WIDEST_MENDED_LINE, cut));
    rows.filter(|row| !row.text().trim().is_empty()).collect()
}

fn within_reach(text: &str, range: Range<usize>, reach: usize) -> Range<usize> {
    text.floor_char_boundary(range.start.saturating_sub(reach))..text.floor_char_boundary(range.end + reach)
}

fn width(glyphs: &[Glyph]) -> usize {
    glyphs.iter().map(|glyph| glyph.width).sum()
}

/// How many of the glyphs fit in `room` columns.
fn fitting<'a>(glyphs: impl Iterator<Item = &'a Glyph>, room: usize) -> usize {
    let mut used = 0;
    glyphs
        .take_while(|glyph| {
            used += glyph.width;
            used <= room
        })
        .count()
}

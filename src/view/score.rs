//! The score's text, with its sounding steps lit and its mistakes under their lines.

use std::ops::Range;
use std::sync::Arc;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Style};
use strd_lang::assist::{self, Hue};
use strd_lang::{Diagnostic, Span};
use strd_vm::Context;
use unicode_width::UnicodeWidthChar;

use super::{Scene, put};
use strd_session::picture::screen::Ink;

const GUTTER: usize = 5;

enum Row {
    /// A line or, if it is too long, a part of one. Only the first part has the number.
    Text {
        number: Option<usize>,
        bytes: Range<usize>,
    },
    Note {
        text: String,
        is_error: bool,
    },
}

#[derive(Default)]
pub struct Page {
    text: Arc<str>,
    colours: Vec<(Span, Hue)>,
    rows: Vec<Row>,
    /// The width and the diagnostics that the rows were made for.
    made_for: (usize, Vec<(&'static str, Span)>),
    /// A row that should be brought into sight.
    focus: Option<usize>,
    top: usize,
    height: usize,
    context: Context,
}

fn style_of(diagnostic_is_error: bool) -> Style {
    if diagnostic_is_error { Style::new().red() } else { Style::new().yellow() }
}

/// Where to show it in `text`, which is nowhere if it is about an older one.
fn place_in(text: &str, diagnostic: &Diagnostic) -> Option<Span> {
    let (source, span) = (&diagnostic.place.source, diagnostic.place.span_in_score());
    (source.used_at.is_some() || source.text == text).then_some(span)
}

impl Page {
    pub fn turn(&mut self, pages: isize) {
        self.top = self.top.saturating_add_signed(pages * self.height.saturating_sub(1).max(1) as isize);
    }

    /// Gives the number of rows.
    pub fn lay_out(&mut self, scene: &Scene, width: usize) -> usize {
        let key = (width, scene.diagnostics.iter().map(|each| (each.code, each.place.span)).collect());
        let is_new = !Arc::ptr_eq(&self.text, &scene.text);
        if !is_new && key == self.made_for {
            return self.rows.len();
        }
        let change = self.text.bytes().zip(scene.text.bytes()).take_while(|(old, new)| old == new).count();
        if is_new {
            (self.text, self.colours) = (scene.text.clone(), assist::colours(&scene.text, strd_stdlib::library()));
        }
        let (text, room) = (&*self.text, width.saturating_sub(GUTTER).max(4));
        let mut notes = Vec::from_iter(
            scene.diagnostics.iter().map(|each| (place_in(text, each).map_or(0, |span| span.start), each)),
        );
        notes.sort_by_key(|(at, _)| std::cmp::Reverse(*at));
        (self.rows, self.made_for) = (Vec::new(), key);
        let lines = lines(text);
        for (index, line) in lines.iter().enumerate() {
            let parts = wrap(text, line.clone(), room).into_iter().enumerate();
            self.rows.extend(parts.map(|(part, bytes)| Row::Text { number: (part == 0).then_some(index + 1), bytes }));
            while let Some((_, note)) = notes.pop_if(|(at, _)| lines.get(index + 1).is_none_or(|next| *at < next.start))
            {
                let said = explanation(note).into_iter().flat_map(|line| strd_lang::wrapped(&line, room, "  "));
                self.rows.extend(said.map(|text| Row::Note { text, is_error: note.is_error() }));
            }
        }
        let error = self.rows.iter().position(|row| matches!(row, Row::Note { is_error: true, .. }));
        let changed = self.rows.iter().rposition(|row| matches!(row, Row::Text { bytes, .. } if bytes.start <= change));
        self.focus = error.or(changed.filter(|_| is_new));
        self.rows.len()
    }

    pub fn draw(&mut self, scene: &Scene, cycle: f64, area: Rect, buffer: &mut Buffer) {
        self.height = area.height.into();
        if let Some(focus) = self
            .focus
            .take()
            .filter(|focus| !(self.top + 1..(self.top + self.height).saturating_sub(2)).contains(focus))
        {
            self.top = focus.saturating_sub(self.height / 2);
        }
        self.top = self.top.min(self.rows.len().saturating_sub(self.height));
        let lit = scene.lights.lit(&self.text, cycle, &mut self.context);
        let marked = Vec::from_iter(
            scene.diagnostics.iter().filter_map(|each| Some((place_in(&self.text, each)?, each.is_error()))),
        );
        for (y, row) in (0..area.height).zip(&self.rows[self.top..]) {
            let (number, bytes) = match row {
                Row::Text { number, bytes } => (number, bytes),
                Row::Note { text, is_error } => {
                    put(buffer, area, (GUTTER as u16, y), text, style_of(*is_error));
                    continue;
                }
            };
            put(
                buffer,
                area,
                (0, y),
                &number.map(|number| format!("{number:>3}")).unwrap_or_default(),
                Style::new().dim(),
            );
            let mut x = GUTTER as u16;
            for (offset, sign) in self.text[bytes.clone()].char_indices() {
                let at = bytes.start + offset;
                let coloured = self.colours.get(self.colours.partition_point(|(span, _)| span.end <= at));
                let mut style = coloured
                    .filter(|(span, _)| span.start <= at)
                    .map_or(Style::new(), |(_, hue)| style_for(Ink::of(*hue)));
                if let Some((_, is_error)) = marked.iter().find(|(span, _)| span.range().contains(&at)) {
                    style = style_of(*is_error).underlined();
                }
                if lit.iter().any(|span| span.range().contains(&at)) {
                    style = style.reversed();
                }
                x = put(buffer, area, (x, y), if sign == '\t' { ' ' } else { sign }.encode_utf8(&mut [0; 4]), style);
            }
        }
    }
}

pub fn style_for(ink: Ink) -> Style {
    match ink {
        Ink::Plain => Style::new(),
        Ink::Bold => Style::new().bold(),
        Ink::Faint => Style::new().dim(),
        Ink::Theme(index) => Style::new().fg(Color::Indexed(Ink::theme_colour(index))),
        Ink::Rgb([red, green, blue]) => Style::new().fg(Color::Rgb(red, green, blue)),
    }
}

fn explanation(diagnostic: &Diagnostic) -> Vec<String> {
    let (place, kind) = (&diagnostic.place, if diagnostic.is_error() { "Error" } else { "Warning" });
    let elsewhere =
        place.source.used_at.map(|_| format!(" in `{}`, line {}", place.source.name, place.line_and_column().0));
    let advice = diagnostic.fixes.first().map(|fix| format!("Fix: {}", fix.title)).or_else(|| diagnostic.help.clone());
    let first = format!("^ {kind}{}: {}", elsewhere.unwrap_or_default(), diagnostic.message);
    [first].into_iter().chain(advice.map(|advice| format!("  {advice}"))).collect()
}

/// The bytes of each line, without its end.
fn lines(text: &str) -> Vec<Range<usize>> {
    let (mut lines, mut start) = (Vec::new(), 0);
    for (at, end) in text.match_indices(['\n', '\r']) {
        if !(end == "\n" && text[..at].ends_with('\r')) {
            lines.push(start..at);
        }
        start = at + 1;
    }
    lines.extend(Some(start..text.len()).filter(|last| !last.is_empty() || lines.is_empty()));
    lines
}

/// Breaks a line after spaces where it can.
fn wrap(text: &str, line: Range<usize>, room: usize) -> Vec<Range<usize>> {
    let (mut parts, mut start, mut used, mut space) = (Vec::new(), line.start, 0, None);
    for (offset, sign) in text[line.clone()].char_indices() {
        let (at, width) = (line.start + offset, sign.width().unwrap_or(1));
        if used + width > room {
            let (end, before) = space.take().unwrap_or((at, used));
            parts.push(start..end);
            (start, used) = (end, used - before);
        }
        used += width;
        space = if sign == ' ' { Some((at + 1, used)) } else { space };
    }
    parts.push(start..line.end);
    parts
}

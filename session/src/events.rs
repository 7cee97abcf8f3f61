//! Asks for events a window at a time, and writes them down as JSON or as a table.

use std::io::{self, Write};

use serde_json::json;
use strd_vm::{Hap, Ratio, Score, Span, Value};

/// The most cycles that are asked for at once, which bounds the memory that a long query takes.
const LONGEST_QUERY: i64 = Score::LONGEST_QUERY as i64;

/// A span cut into windows. One that is too long to ask for at once is cut again, at whole cycles.
pub struct Windows {
    span: Span,
    width: Ratio,
    is_wide: bool,
    /// The window that `cursor` lies in, from 0.
    index: i64,
    /// `None` once the whole span has been given.
    cursor: Option<Ratio>,
}

impl Windows {
    /// Without a `width`, the whole span is one window.
    pub fn new(span: Span, width: Option<Ratio>) -> Self {
        let width = width.unwrap_or_else(|| &span.end - &span.begin);
        Self { is_wide: width > Ratio::whole(LONGEST_QUERY), cursor: Some(span.begin.clone()), index: 0, span, width }
    }
}

impl Iterator for Windows {
    type Item = Span;

    fn next(&mut self) -> Option<Span> {
        let begin = self.cursor.take()?;
        let mut end = &self.span.begin + &(&self.width * &Ratio::whole(self.index + 1));
        let cut = self.is_wide.then(|| &begin.floor() + &Ratio::whole(LONGEST_QUERY));
        match cut.filter(|cut| *cut < end) {
            Some(cut) => end = cut,
            None => self.index += 1,
        }
        if end < self.span.end {
            self.cursor = Some(end.clone());
        } else {
            end = self.span.end.clone();
        }
        Some(Span { begin, end })
    }
}

/// Puts events in the order of their parts. Those with the same part keep the order of the score.
pub fn sort(haps: &mut [Hap]) {
    haps.sort_by(|a, b| (&a.part.begin, &a.part.end).cmp(&(&b.part.begin, &b.part.end)));
}

/// An event of `score`, as `strd query --json` gives it.
pub fn to_json(hap: &Hap, score: &Score) -> serde_json::Value {
    let span = |span: &Span| json!([span.begin.to_string(), span.end.to_string()]);
    let mut event = json!({
        "whole": hap.whole.as_ref().map(span),
        "part": span(&hap.part),
        "value": value_to_json(&hap.value),
        "track": track_name(hap, score),
    });
    let moving = hap.controls().into_iter().flat_map(|controls| controls.moving());
    let moves = Vec::from_iter(moving.map(|setting| setting.key.name()));
    if !moves.is_empty() {
        event["moves"] = moves.into();
    }
    event
}

/// Controls become an object, and the parts of `a:b` an array.
pub fn value_to_json(value: &Value) -> serde_json::Value {
    /// Up to here a float holds every whole number.
    const LARGEST_WHOLE: f64 = (1_u64 << 53) as f64;
    match value {
        Value::Exact(exact) if exact.is_whole() && !exact.is_big() => exact.floor_i64().into(),
        Value::Exact(exact) => exact.to_f64().clamp(f64::MIN, f64::MAX).into(),
        Value::Float(float) if float.fract() == 0.0 && float.abs() < LARGEST_WHOLE => (*float as i64).into(),
        Value::Float(float) => (*float).into(),
        Value::Moving(moving) => value_to_json(&Value::Float(moving.onset())),
        Value::Bool(truth) => (*truth).into(),
        Value::Parts(parts) => parts.iter().map(value_to_json).collect(),
        Value::Controls(controls) => {
            controls.iter().map(|each| (each.key.name(), value_to_json(&each.value))).collect()
        }
        other => other.to_string().into(),
    }
}

/// Rows of events under one heading. Columns widen as needed, and never narrow.
#[derive(Default)]
pub struct Table {
    /// `None` until the heading has been written.
    widths: Option<[usize; 3]>,
}

impl Table {
    /// Adds a row for each event.
    pub fn write(&mut self, out: &mut impl Write, score: &Score, haps: &[Hap]) -> io::Result<()> {
        if haps.is_empty() {
            return Ok(());
        }
        let heading = self.widths.is_none().then(|| ["from", "to", "track", "value"].map(String::from));
        let rows: Vec<_> = heading.into_iter().chain(haps.iter().map(|hap| row(hap, score))).collect();
        let widths = self.widths.get_or_insert_default();
        for (column, width) in widths.iter_mut().enumerate() {
            *width = rows.iter().map(|row| row[column].chars().count()).fold(*width, usize::max).min(WIDEST_COLUMN);
        }
        let [from_width, to_width, track_width] = *widths;
        let has_names = score.tracks().iter().any(|track| track.name.is_some());
        for [from, to, track, value] in rows {
            let track = if has_names { format!("{track:track_width$}  ") } else { String::new() };
            writeln!(out, "{}", strd_lang::harmless(&format!("{from:from_width$}  {to:to_width$}  {track}{value}")))?;
        }
        Ok(())
    }
}

/// One very long name or fraction must not push every other row off the screen.
const WIDEST_COLUMN: usize = 32;

fn row(hap: &Hap, score: &Score) -> [String; 4] {
    let mut value = match &hap.value {
        Value::Controls(controls) => {
            controls.iter().map(|each| format!("{} {}", each.key, each.value)).collect::<Vec<_>>().join("  ")
        }
        plain => plain.to_string(),
    };
    match &hap.whole {
        None => value += "  (signal)",
        Some(whole) if *whole != hap.part => value += &format!("  (part of {} to {})", whole.begin, whole.end),
        Some(_) => {}
    }
    [hap.part.begin.to_string(), hap.part.end.to_string(), track_name(hap, score).unwrap_or_default().into(), value]
}

fn track_name<'a>(hap: &Hap, score: &'a Score) -> Option<&'a str> {
    score.track(hap)?.name.as_ref().map(|name| name.as_str())
}

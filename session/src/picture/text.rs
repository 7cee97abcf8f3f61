//! The piano roll in a terminal.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::roll::{BEATS, Roll, Row, held_glyph};
use super::screen::{Ink, Screen, fit, pad};
use super::{SLACK, grid};

const ONSET: char = '●';
/// Onsets at different times that share a column.
const CROWD: char = '◆';
const BEAT: char = '·';
const CURVE_ROWS: usize = 5;
/// A cycle is not stretched beyond this just to fill the line.
const ROOMY: usize = 64;

struct Layout<'a> {
    roll: &'a Roll,
    screen: Screen,
    label_width: usize,
    /// Columns to the cycle.
    columns: usize,
}

/// Draws a roll in lines of text.
pub fn text(roll: &Roll, screen: Screen) -> String {
    let curves = roll.lanes.iter().flat_map(|lane| &lane.curves);
    let curve_labels = curves.flat_map(|curve| curve.labels().map(|label| label.width().max(curve.name.width())));
    let used = roll.rows().filter(|row| !row.marks.is_empty());
    let widest = used.map(|row| row.label.width()).chain(curve_labels).max().unwrap_or(0);
    let label_width = widest.clamp(2, screen.width / 4);
    let (per_line, columns) = scale(roll, screen.width - label_width - 2);
    let layout = Layout { roll, screen, label_width, columns };
    let starts = (0..roll.cycles()).step_by(per_line);
    let lines: Vec<_> = starts.map(|first| layout.system(first..roll.cycles().min(first + per_line))).collect();
    lines.join("\n")
}

/// Cycles to the line, and columns to the cycle, which also takes one for its bar line.
fn scale(roll: &Roll, room: usize) -> (usize, usize) {
    let onsets = roll.rows().flat_map(|row| &row.marks).filter(|mark| mark.has_onset).map(|mark| mark.begin);
    let densest = (1.0 / roll.closest_onsets() - 1e-6).ceil().min(room as f64) as usize;
    // Where no grid suits every onset, the busiest row is the one that must look even.
    let step = grid(onsets.chain([1.0 / BEATS as f64]), room - 1).unwrap_or(densest.next_multiple_of(BEATS));
    let needed = densest.max(16).next_multiple_of(step);
    let fitting = (room / (needed + 1)).max(1);
    // Phrases come in twos and fours, so lines do too.
    let per_line = if fitting >= roll.cycles() { roll.cycles() } else { 1 << fitting.ilog2() };
    let most = (room / per_line - 1).min(ROOMY.max(needed));
    let even = most / step * step;
    (per_line, if even >= needed { even } else { most })
}

impl Layout<'_> {
    fn system(&self, cycles: Range<usize>) -> String {
        let name = |cycle| pad(&fit(&self.roll.cycle_name(cycle), self.columns), self.columns + 1, " ");
        let ruler = " ".repeat(self.label_width + 1) + &cycles.clone().map(name).collect::<String>();
        let mut out = self.screen.paint(Ink::Faint, ruler.trim_end()) + "\n";
        for (index, lane) in self.roll.lanes.iter().enumerate() {
            let ink = Ink::Theme(index);
            let played_by = if lane.instruments.is_empty() { String::new() } else { format!("({})", lane.played_by()) };
            let heading = fit(format!("{} {played_by}", lane.name).trim(), self.screen.width);
            if !heading.is_empty() {
                out += &(self.screen.paint(ink, &heading) + "\n");
            }
            for row in lane.rows.iter().filter(|row| !row.marks.is_empty()) {
                out += &self.line(&row.label, cycles.clone().map(|cycle| self.cells(row, cycle, ink)));
            }
            for curve in &lane.curves {
                let drawn: Vec<_> = cycles.clone().map(|cycle| curve.dots(cycle, self.columns, CURVE_ROWS)).collect();
                let [top, bottom] = curve.labels();
                let labels: [&str; CURVE_ROWS] = [&top, "", &curve.name, "", &bottom];
                for (at, label) in labels.iter().enumerate() {
                    out += &self.line(label, drawn.iter().map(|rows| self.screen.paint(ink, &rows[at])));
                }
            }
        }
        out
    }

    fn line(&self, label: &str, cycles: impl Iterator<Item = String>) -> String {
        let (label, bar) = (fit(label, self.label_width), self.screen.paint(Ink::Faint, "│"));
        let margin = " ".repeat(self.label_width.saturating_sub(label.width()));
        format!("{margin}{label} {bar}{}\n", cycles.map(|cells| cells + &bar).collect::<String>())
    }

    fn cells(&self, row: &Row, cycle: usize, ink: Ink) -> String {
        let (start, columns) = (cycle as f64, self.columns);
        let at = |time: f64| ((time - start) * columns as f64).max(0.0);
        let column = |time: f64| ((at(time) + 1e-6) as usize).min(columns);
        let mut cells = vec![(' ', Ink::Plain); columns];
        let beats = (0..BEATS).map(|beat| start + beat as f64 / BEATS as f64);
        for beat in beats.filter(|beat| (self.roll.from - SLACK..self.roll.to - SLACK).contains(beat)) {
            cells[column(beat)] = (BEAT, Ink::Faint);
        }
        let mut last_onset = None;
        for mark in row.within(start, start + 1.0) {
            let ink = mark.colour.map_or(ink, |[red, green, blue, _]| Ink::Rgb([red, green, blue]));
            let first = column(mark.begin).min(columns - 1);
            let held = (first..).zip(&mut cells[first..column(mark.end).max(first)]);
            for (column, cell) in held.filter(|(_, (glyph, _))| ![ONSET, CROWD].contains(glyph)) {
                let time = start + (column as f64 + 0.5) / columns as f64;
                *cell = (held_glyph(&mark.bend, (time - mark.begin) / (mark.end - mark.begin)), ink);
            }
            if mark.starts_after(start) {
                let is_crowded = cells[first].0 == CROWD || cells[first].0 == ONSET && last_onset != Some(mark.begin);
                cells[first] = (if is_crowded { CROWD } else { ONSET }, ink);
                last_onset = Some(mark.begin);
            }
        }
        let runs = cells.chunk_by(|a, b| a.1 == b.1);
        runs.map(|run| self.screen.paint(run[0].1, &run.iter().map(|cell| cell.0).collect::<String>())).collect()
    }
}

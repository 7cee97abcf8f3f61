//! A lane for each track: its name, its meter, and a piano roll that scrolls past the present moment.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::Instant;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use strd_runtime::Gauge;
use strd_session::Lights;
use strd_vm::{Context, Ratio, Span};

use super::score::style_for;
use super::{Scene, put};
use strd_session::picture::screen::{Ink, fit};
use strd_session::picture::{Glimpse, Height, bend, held_glyph};

const COLUMNS_A_CYCLE: f64 = 32.0;
/// The share of the roll that shows the past.
const PAST: f64 = 0.25;
/// Events are asked for in steps of a cycle over this.
const STEPS_A_CYCLE: i64 = 4;
const MOST_EVENTS_OF_A_TRACK: usize = 2048;
const MOST_HEIGHTS: usize = 128;
const TALLEST_LANE: usize = 8;
const METER_COLUMNS: u16 = 8;
/// A meter shows this many decibels, and falls by as many in a second.
const METER_RANGE: f32 = 48.0;
const LABEL_COLUMNS: u16 = 17;

#[derive(Default)]
pub struct Lanes {
    /// The track that the keys act on.
    pub chosen: usize,
    /// Each with its bend.
    events: HashMap<u32, Vec<(Glimpse, Vec<f64>)>>,
    /// The pitches and sounds that each track has had since the last change, so that its rows keep their places.
    heights: HashMap<u32, BTreeSet<Height>>,
    /// The cycles whose events are known.
    known: std::ops::Range<f64>,
    /// From 0 to 1, by channel.
    levels: HashMap<u32, f32>,
    drawn: Option<Instant>,
    context: Context,
}

impl Lanes {
    /// What has been heard stays as it was.
    pub fn forget_from(&mut self, cycle: f64) {
        self.events.values_mut().for_each(|events| events.retain(|(event, _)| event.begin < cycle));
        self.known.end = self.known.end.min(cycle);
        self.heights.clear();
    }

    fn gather(&mut self, scene: &Scene, from: f64, to: f64) {
        if !(self.known.start..=self.known.end).contains(&from) {
            (self.events, self.known) = (HashMap::new(), from..from);
        }
        self.known.start = from;
        self.events.retain(|_, events| {
            events.retain(|(event, _)| event.end.max(event.begin) >= from);
            !events.is_empty()
        });
        let step = |cycle: f64| (cycle * STEPS_A_CYCLE as f64) as i64;
        let mut haps = Vec::new();
        while self.known.end < to {
            let [begin, end] = [0, 1].map(|next| Ratio::new(step(self.known.end) + next, STEPS_A_CYCLE));
            let (after, until) = (self.known.end, end.to_f64());
            self.context.effort = Lights::EFFORT;
            scene.lights.timeline.onsets(&Span { begin, end }, &mut self.context, &mut haps);
            self.context.take_faults();
            for hap in haps.drain(..).filter(|hap| hap.part.begin.to_f64() >= after) {
                let events = self.events.entry(hap.track).or_default();
                if events.len() < MOST_EVENTS_OF_A_TRACK {
                    events.extend(Glimpse::of(&hap).map(|event| (event, bend(&hap, &mut self.context))));
                }
            }
            self.known.end = until;
        }
    }

    pub fn draw(&mut self, scene: &Scene, gauge: &Gauge, area: Rect, buffer: &mut Buffer) {
        let left = LABEL_COLUMNS + METER_COLUMNS + 1;
        let columns = area.width.saturating_sub(left);
        let playhead = (f64::from(columns) * PAST) as u16;
        let first = (gauge.now().cycle * COLUMNS_A_CYCLE).floor() - f64::from(playhead);
        let time = |column: u16| (first + f64::from(column)) / COLUMNS_A_CYCLE;
        self.gather(scene, time(0).max(0.0), time(columns));
        let bars = Vec::from_iter((0..columns).filter(|column| time(*column) >= 0.0 && time(*column).fract() == 0.0));
        let has_ruler = area.height > 2;
        for column in bars.iter().filter(|_| has_ruler) {
            put(buffer, area, (left + column, 0), &time(*column).to_string(), Style::new().dim());
        }

        let (mut y, room) = (u16::from(has_ruler), usize::from(area.height) - usize::from(has_ruler));
        let fall = self.drawn.replace(Instant::now()).map_or(0.0, |drawn| drawn.elapsed().as_secs_f32());
        self.chosen = self.chosen.min(scene.status.tracks.len().saturating_sub(1));
        self.levels.retain(|channel, _| scene.status.tracks.iter().any(|track| track.channel == *channel));
        let height = (room / scene.status.tracks.len().max(1)).clamp(1, TALLEST_LANE) as u16;
        for (index, track) in
            scene.status.tracks.iter().enumerate().skip((self.chosen + 1).saturating_sub(room)).take(room)
        {
            let colour = if track.is_heard { style_for(Ink::Theme(index)) } else { Style::new().dim() };
            let mark = match track.is_soloed {
                true => 'S',
                false if track.is_muted || track.is_muted_in_score => 'M',
                false => ' ',
            };
            let label =
                format!("{}{:>2} {}", if index == self.chosen { '>' } else { ' ' }, index + 1, fit(&track.name, 10));
            put(buffer, area, (0, y), &label, if index == self.chosen { colour.bold() } else { colour });
            put(buffer, area, (LABEL_COLUMNS - 2, y), &mark.to_string(), Style::new().bold());
            let (level, peak) =
                (self.levels.entry(track.channel).or_default(), gauge.meters.channel(track.channel).take());
            *level = (*level - fall).max(1.0 + 20.0 * peak.log10() / METER_RANGE).clamp(0.0, 1.0);
            put(
                buffer,
                area,
                (LABEL_COLUMNS, y),
                &meter(*level),
                if *level < 0.97 { Style::new().green() } else { Style::new().red() },
            );

            for row in y..y + height {
                bars.iter().for_each(|column| _ = put(buffer, area, (left + column, row), "┊", Style::new().dim()));
                put(buffer, area, (left + playhead, row), "│", Style::new());
            }
            let events = self.events.get(&track.channel).map_or(&[][..], Vec::as_slice);
            let column = |cycle: f64| (cycle * COLUMNS_A_CYCLE + 1e-6).floor() - first;
            let heights = self.heights.entry(track.channel).or_default();
            if heights.len() > MOST_HEIGHTS {
                heights.clear();
            }
            heights.extend(events.iter().map(|(event, _)| event.height.clone()));
            let rows = rows(heights, height - u16::from(height > 2));
            for is_onset in [false, true] {
                for (event, bend) in events {
                    let (begin, end) = (column(event.begin), column(event.end).max(column(event.begin) + 1.0));
                    let style = event.colour.map_or(colour, |rgb| style_for(Ink::Rgb(rgb)));
                    let style = if end <= playhead.into() {
                        style.dim()
                    } else if begin <= playhead.into() {
                        style.bold()
                    } else {
                        style
                    };
                    let cells = if is_onset { begin..begin + 1.0 } else { begin + 1.0..end };
                    for x in cells.start as u16..(cells.end as u16).min(columns) {
                        let glyph =
                            if is_onset { '●' } else { held_glyph(bend, (f64::from(x) - begin) / (end - begin)) };
                        put(buffer, area, (left + x, y + rows[&event.height]), &glyph.to_string(), style);
                    }
                }
            }
            y += height;
        }
    }
}

/// The row of each pitch and sound, spread over `count` of them with the highest at the top.
fn rows(heights: &BTreeSet<Height>, count: u16) -> BTreeMap<&Height, u16> {
    let mut rows = BTreeMap::from_iter(heights.iter().map(|height| (height, 0)));
    let kinds = rows.len();
    rows.values_mut().rev().enumerate().for_each(|(rank, row)| *row = (rank * kinds.min(count.into()) / kinds) as u16);
    rows
}

fn meter(level: f32) -> String {
    let eighths = (level * f32::from(METER_COLUMNS) * 8.0) as usize;
    let cell = |column: usize| ['·', '▏', '▎', '▍', '▌', '▋', '▊', '▉', '█'][eighths.saturating_sub(8 * column).min(8)];
    (0..METER_COLUMNS.into()).map(cell).collect()
}

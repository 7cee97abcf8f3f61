//! What a piano roll shows, however it is drawn: a lane for each track, and in it a row for each pitch or sound.

use std::collections::{BTreeMap, BTreeSet};

use anyhow::{Result, ensure};
use strd_vm::{Context, Hap, Key, Ratio, Score, Span, Value};

use super::curve::{self, Curve, Level};
use super::screen::fit;
use super::{SLACK, brief, control, number, sounding};
use crate::events::Windows;

const MOST_CYCLES: i64 = 256;
/// An event counts once for each cycle that it sounds in, since it may be drawn that often.
const MOST_EVENTS: usize = 100_000;
const MOST_ROWS: usize = 512;
/// A track with more different plain numbers than this is drawn as a curve.
const MOST_NUMBER_ROWS: usize = 16;
/// More pitches between the keys than this are no tuning but a drift, and each is drawn on its nearest key.
const MOST_ROWS_BETWEEN_KEYS: usize = 48;
/// In a semitone.
pub const CENTS: i64 = 100;
const LONGEST_LABEL: usize = 24;
/// The gain of an event that sets none.
const USUAL_GAIN: f64 = 0.8;
pub const BEATS: usize = 4;

/// Its times are in cycles from `origin`, the start of the first cycle that it touches.
pub struct Roll {
    pub(super) origin: Ratio,
    pub(super) from: f64,
    pub(super) to: f64,
    pub(super) lanes: Vec<Lane>,
    /// The values of `color` that are no CSS colours.
    pub bad_colours: BTreeSet<String>,
}

#[derive(Default)]
pub struct Lane {
    pub name: String,
    /// The sounds that play its pitches.
    pub instruments: BTreeSet<String>,
    /// From top to bottom. Every semitone between two pitches has a row, even an empty one.
    pub rows: Vec<Row>,
    pub curves: Vec<Curve>,
}

pub struct Row {
    pub label: String,
    pub pitch: Option<i64>,
    /// In order of `begin`.
    pub marks: Vec<Mark>,
}

pub struct Mark {
    pub begin: f64,
    pub end: f64,
    /// False if it was already sounding when the picture starts.
    pub has_onset: bool,
    pub colour: Option<[u8; 4]>,
    /// How loud it is, from 0 to 1 for the loudest in the roll.
    pub strength: f64,
    pub instrument: Option<String>,
    pub description: String,
    /// As [`bend`] gives it.
    pub bend: Vec<f64>,
}

/// Which row an event goes in. They sort from the bottom of a lane to its top.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Place {
    /// Sounds, with the first in the alphabet at the bottom, as the bass drum is on a stave.
    Named(String),
    /// A plain number, and its label.
    Number(Ratio, String),
    /// A MIDI note, in hundredths of a semitone.
    Pitch(i64),
}

/// How many semitones a moving pitch lies above its first, at even steps from its event's start to its end.
pub fn bend(hap: &Hap, cx: &mut Context) -> Vec<f64> {
    const STEPS: u32 = 24;
    let (moving, semitones): (_, fn(f64) -> f64) = match (control(hap, Key::FREQ), control(hap, Key::NOTE)) {
        (Some(Value::Moving(hz)), _) => (hz, |hz| 12.0 * hz.abs().max(1.0).log2()),
        (None, Some(Value::Moving(note))) => (note, |note| note),
        _ => return Vec::new(),
    };
    let mut last = moving.onset();
    Vec::from_iter((0..=STEPS).map(|step| {
        let share = (f64::from(step) / f64::from(STEPS)).min(0.999);
        last = moving.read(cx, share).ok().flatten().unwrap_or(last);
        (semitones(last) - semitones(moving.onset())).clamp(-127.0, 127.0)
    }))
}

/// What a terminal draws for a held note, after this share of it: which way its [`bend`] goes there.
pub fn held_glyph(bend: &[f64], share: f64) -> char {
    /// In semitones, from one step of a bend to the next.
    const LEVEL: f64 = 0.02;
    let step = (share * bend.len().saturating_sub(1) as f64) as usize;
    match bend.get(step..step + 2).map(|pair| pair[1] - pair[0]) {
        Some(rise) if rise > LEVEL => '╱',
        Some(rise) if rise < -LEVEL => '╲',
        _ => '━',
    }
}

/// What a roll that scrolls needs of an event.
pub struct Glimpse {
    /// The cycle at which it starts.
    pub begin: f64,
    /// The cycle at which it stops sounding.
    pub end: f64,
    /// Its row.
    pub height: Place,
    /// What its `color` says.
    pub colour: Option<[u8; 3]>,
}

impl Glimpse {
    /// `None` for a signal, or for a fragment that is not to be drawn.
    pub fn of(hap: &Hap) -> Option<Self> {
        let (begin, end) = sounding(hap, &Ratio::ZERO, &hap.part.begin)?;
        let colour = control(hap, Key::COLOR).and_then(|value| css_colour(&value.to_string()));
        Some(Self { begin, end, height: place(hap), colour: colour.map(|[red, green, blue, _]| [red, green, blue]) })
    }
}

impl Roll {
    /// Gathers the events of a span. Faults are left in the context.
    pub fn new(score: &Score, span: &Span, cx: &mut Context) -> Result<Self> {
        ensure!(
            span.length() <= Ratio::whole(MOST_CYCLES),
            "a picture holds at most {MOST_CYCLES} cycles. Ask for fewer with `--cycles`, and move on with `--from`"
        );
        let origin = span.begin.floor();
        let (from, to) = ((&span.begin - &origin).to_f64(), (&span.end - &origin).to_f64());
        ensure!(to - from >= 1e-3, "a picture needs at least 1/1000 of a cycle. Ask for more with `--cycles`");
        let mut roll = Self { origin, from, to, lanes: Vec::new(), bad_colours: BTreeSet::new() };
        let mut tracks = BTreeMap::<u32, BTreeMap<Place, Vec<Mark>>>::new();
        let (mut haps, mut count, mut has_signals) = (Vec::new(), 0, false);
        for window in Windows::new(span.clone(), None) {
            score.query(&window, cx, &mut haps);
            for hap in haps.drain(..) {
                has_signals |= hap.whole.is_none();
                let Some(times) = sounding(&hap, &roll.origin, &span.begin) else { continue };
                let mark = roll.mark(&hap, times, cx);
                count += ((mark.end - mark.begin - SLACK).ceil() as usize).max(1);
                ensure!(
                    count <= MOST_EVENTS,
                    "a picture holds at most {MOST_EVENTS} events. Ask for fewer cycles with `--cycles`, or mute a track"
                );
                tracks.entry(hap.track).or_default().entry(place(&hap)).or_default().push(mark);
            }
        }
        let mut signals = if has_signals { curve::signals(score, span, &roll.origin, cx) } else { BTreeMap::new() };
        signals.keys().for_each(|track| _ = tracks.entry(*track).or_default());
        let (is_alone, mut rows) = (tracks.len() == 1, 0);
        for (track, places) in tracks {
            let mut lane = Lane::new(places);
            lane.curves.extend(signals.remove(&track).unwrap_or_default());
            lane.name = match score.track(&Hap { track, ..Hap::default() }).and_then(|track| track.name.as_ref()) {
                Some(name) => fit(name.as_str(), LONGEST_LABEL),
                None if is_alone => String::new(),
                None if track == 0 => "all tracks".to_owned(),
                None => format!("track {track}"),
            };
            rows += lane.rows.len() + lane.curves.len();
            ensure!(
                rows <= MOST_ROWS,
                "a picture holds at most {MOST_ROWS} rows of pitches and sounds. Ask for fewer cycles with `--cycles`, or mute a track"
            );
            roll.lanes.push(lane);
        }
        let loudest = roll.rows().flat_map(|row| &row.marks).map(|mark| mark.strength).fold(SLACK, f64::max);
        let rows = roll.lanes.iter_mut().flat_map(|lane| &mut lane.rows);
        rows.flat_map(|row| &mut row.marks).for_each(|mark| mark.strength /= loudest);
        Ok(roll)
    }

    /// Whether there is nothing to draw.
    pub fn is_empty(&self) -> bool {
        self.lanes.is_empty()
    }

    /// How many cycles it touches.
    pub(super) fn cycles(&self) -> usize {
        ((self.to - SLACK).ceil() as usize).max(1)
    }

    pub(super) fn cycle_name(&self, cycle: usize) -> String {
        (&self.origin + &Ratio::from(cycle)).to_string()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = &Row> + Clone {
        self.lanes.iter().flat_map(|lane| &lane.rows)
    }

    /// The shortest time between two onsets in one row, up to a beat.
    pub(super) fn closest_onsets(&self) -> f64 {
        let gaps = self.rows().flat_map(|row| row.marks.windows(2).map(|pair| pair[1].begin - pair[0].begin));
        gaps.filter(|gap| *gap > SLACK).fold(1.0 / BEATS as f64, f64::min)
    }

    fn mark(&mut self, hap: &Hap, (begin, end): (f64, f64), cx: &mut Context) -> Mark {
        let colour = control(hap, Key::COLOR).and_then(|value| {
            let colour = css_colour(&value.to_string());
            if colour.is_none() {
                self.bad_colours.insert(fit(&value.to_string(), 40));
            }
            colour
        });
        let level = |key, usual| number(hap, key).unwrap_or(usual).clamp(0.0, 4.0);
        Mark {
            begin: begin.max(self.from),
            end: end.min(self.to),
            has_onset: hap.has_onset(),
            colour,
            strength: level(Key::GAIN, USUAL_GAIN) * level(Key::VELOCITY, 1.0),
            instrument: pitch(hap).and(control(hap, Key::S)).map(|sound| fit(&brief(sound), LONGEST_LABEL)),
            description: fit(&hap.value.to_string(), 160),
            bend: if begin >= self.from && end <= self.to { bend(hap, cx) } else { Vec::new() },
        }
    }
}

impl Lane {
    fn new(mut places: BTreeMap<Place, Vec<Mark>>) -> Self {
        let mut lane = Self::default();
        if places.keys().filter(|place| matches!(place, Place::Number(..))).count() > MOST_NUMBER_ROWS {
            let mut levels = Vec::new();
            places.retain(|place, marks| {
                let Place::Number(value, _) = place else { return true };
                let value = value.to_f64().clamp(f64::MIN, f64::MAX);
                levels.extend(marks.iter().map(|mark| Level { begin: mark.begin, end: mark.end, value }));
                false
            });
            lane.curves.push(Curve::new("", levels, false));
        }
        if places.keys().filter(|place| matches!(place, Place::Pitch(cents) if cents % CENTS != 0)).count()
            > MOST_ROWS_BETWEEN_KEYS
        {
            for (place, marks) in std::mem::take(&mut places) {
                let place =
                    if let Place::Pitch(cents) = place { Place::Pitch(nearest_key(cents) * CENTS) } else { place };
                places.entry(place).or_default().extend(marks);
            }
        }
        for (place, mut marks) in places.into_iter().rev() {
            marks.sort_by(|a, b| a.begin.total_cmp(&b.begin));
            lane.instruments.extend(marks.iter().filter_map(|mark| mark.instrument.clone()));
            match place {
                Place::Named(label) | Place::Number(_, label) => lane.rows.push(Row { label, pitch: None, marks }),
                Place::Pitch(cents) => {
                    let pitch = nearest_key(cents);
                    let above = lane.rows.last().and_then(|row| row.pitch).unwrap_or(pitch);
                    lane.rows
                        .extend((pitch + 1..above).rev().map(|between| Row::of_pitch(between * CENTS, Vec::new())));
                    lane.rows.push(Row::of_pitch(cents, marks));
                }
            }
        }
        lane
    }

    /// Its instruments, as a list in words.
    pub fn played_by(&self) -> String {
        self.instruments.iter().take(12).cloned().collect::<Vec<_>>().join(", ")
    }
}

impl Row {
    fn of_pitch(cents: i64, marks: Vec<Mark>) -> Self {
        const NAMES: [&str; 12] = ["C", "C#", "D", "Eb", "E", "F", "F#", "G", "Ab", "A", "Bb", "B"];
        let pitch = nearest_key(cents);
        let off = Some(cents - pitch * CENTS).filter(|off| *off != 0).map(|off| format!("{off:+}")).unwrap_or_default();
        let label = format!("{}{}{off}", NAMES[pitch.rem_euclid(12) as usize], pitch.div_euclid(12) - 1);
        Self { label, pitch: Some(pitch), marks }
    }

    pub fn is_black_key(&self) -> bool {
        self.pitch.is_some_and(|pitch| matches!(pitch.rem_euclid(12), 1 | 3 | 6 | 8 | 10))
    }

    /// The marks that start or sound within `from..to`.
    pub fn within(&self, from: f64, to: f64) -> impl Iterator<Item = &Mark> {
        let started = &self.marks[..self.marks.partition_point(|mark| mark.begin < to - SLACK)];
        started.iter().filter(move |mark| mark.starts_after(from) || mark.end > from + SLACK)
    }
}

impl Mark {
    /// Whether it starts at this time or later.
    pub fn starts_after(&self, time: f64) -> bool {
        self.has_onset && self.begin > time - SLACK
    }
}

fn nearest_key(cents: i64) -> i64 {
    (cents + CENTS / 2).div_euclid(CENTS)
}

/// In cents, if it is one that a keyboard could have.
fn pitch(hap: &Hap) -> Option<i64> {
    let of_frequency = number(hap, Key::FREQ).map(|hz| strd_controls::note_of_hz(hz.abs()));
    let spelt = || match control(hap, Key::VALUE)? {
        Value::Word(word) => Some(word.pitch()?.midi() as f64),
        _ => None,
    };
    let note = of_frequency.or_else(|| number(hap, Key::NOTE)).or_else(spelt)?;
    (-24.0..=144.0).contains(&note).then_some((note * CENTS as f64).round() as i64)
}

fn place(hap: &Hap) -> Place {
    if let Some(pitch) = pitch(hap) {
        return Place::Pitch(pitch);
    }
    let named = |text: &str| Place::Named(fit(text, LONGEST_LABEL));
    let keys = [Key::FREQ, Key::NOTE, Key::S, Key::CHORD, Key::VALUE, Key::N];
    let first = hap.controls().and_then(|controls| controls.first()).map(|setting| &setting.key);
    let Some((key, value)) = keys.iter().chain(first).find_map(|key| Some((key, control(hap, key)?))) else {
        return named("event");
    };
    let label = match (key, control(hap, Key::N)) {
        (&Key::S, Some(index)) => format!("{}:{}", brief(value), brief(index)),
        (&(Key::S | Key::CHORD | Key::VALUE), _) => brief(value),
        _ => format!("{key} {}", brief(value)),
    };
    match value.to_ratio() {
        Ok(size) if value.is_number() && *key != Key::S => Place::Number(size, fit(&label, LONGEST_LABEL)),
        _ => named(&label),
    }
}

fn css_colour(text: &str) -> Option<[u8; 4]> {
    // The parser takes hex digits with no `#`, which CSS does not: `bad` and `fade` are not colours.
    let is_worth_parsing = text.len() <= 100 && !text.trim().chars().all(|each| each.is_ascii_hexdigit());
    is_worth_parsing.then(|| csscolorparser::parse(text).ok())?.map(|colour| colour.clamp().to_rgba8())
}

//! The events of a session as plain data, for a piano roll that a host draws.

use std::ops::Range;

use serde::Serialize;
use strd_vm::{Context, Hap, Origin, Ratio, Span};

use super::player::Player;
use super::{Lights, Session};
use crate::help::control_name;
use crate::mistake::Bytes;
use crate::picture::screen::fit;
use crate::picture::{Glimpse, Height, brief};

/// Events are asked for in steps of a cycle over this.
const STEPS_A_CYCLE: i64 = 4;
const MOST_STEPS: usize = 64;
/// For each track, so that a flood leaves room for the others, and for all.
const MOST_OF_A_TRACK: usize = 512;
const MOST_EVENTS: usize = 4096;
const LONGEST_VALUE: usize = 80;

/// One event.
#[derive(Clone, Debug, Serialize)]
pub struct RollEvent {
    /// The cycle at which it starts.
    pub begin: f64,
    /// The cycle at which it stops sounding.
    pub end: f64,
    /// As [`super::TrackStatus::channel`].
    pub channel: u32,
    /// A MIDI note or a plain number, if it has one.
    pub height: Option<f64>,
    /// If its pitch moves, the semitones above `height` at even steps through it.
    pub bend: Vec<f64>,
    /// The name of its row, if that is no note.
    pub label: Option<String>,
    /// What its `color` says.
    pub colour: Option<[u8; 3]>,
    /// Its controls, in the order in which they were set.
    pub values: Vec<RollValue>,
}

/// One control of an event.
#[derive(Clone, Debug, Serialize)]
pub struct RollValue {
    /// The name that musicians know it by.
    pub name: String,
    /// Its value.
    pub text: String,
    /// For [`Session::places_in`].
    pub origin: u32,
}

impl<P: Player> Session<P> {
    /// The events that start within some cycles, as the edits so far have them.
    pub fn roll(&self, cycles: Range<f64>) -> Vec<RollEvent> {
        let mut context = Context::default();
        let mut events = Vec::new();
        let mut counts = std::collections::HashMap::<u32, usize>::new();
        let mut names = Vec::new();
        let first = (cycles.start.clamp(0.0, strd_scheduler::LATEST_CYCLE) * STEPS_A_CYCLE as f64) as i64;
        let steps = (first..).map(|step| [step, step + 1].map(|step| Ratio::new(step, STEPS_A_CYCLE)));
        for [begin, end] in steps.take(MOST_STEPS).take_while(|[begin, _]| begin.to_f64() < cycles.end) {
            let mut haps = Vec::new();
            context.effort = Lights::EFFORT;
            self.lights.timeline.onsets(&Span { begin, end }, &mut context, &mut haps);
            for hap in haps.iter().filter(|hap| cycles.contains(&hap.part.begin.to_f64())) {
                let count = counts.entry(hap.track).or_default();
                *count += 1;
                if *count <= MOST_OF_A_TRACK && events.len() < MOST_EVENTS {
                    events.extend(shown(hap, &mut names, &mut context));
                }
            }
        }
        events
    }

    /// Where some values were written, in a text that may have been edited since they were played.
    pub fn places_in(&self, text: &str, origins: &[u32]) -> Vec<Option<Bytes>> {
        let place = |origin: &u32| {
            self.checker.place(Origin(*origin)).filter(|place| place.source.used_at.is_none() && self.room.is_none())
        };
        origins.iter().map(|origin| Some(place(origin)?.span_in(text)?.into())).collect()
    }
}

/// `names` remembers the usual name of each control, which is slow to look up.
fn shown(hap: &Hap, names: &mut Vec<(strd_vm::Key, String)>, cx: &mut Context) -> Option<RollEvent> {
    let Glimpse { begin, end, height, colour } = Glimpse::of(hap)?;
    let (height, label) = match height {
        Height::Pitch(cents) => (Some(cents as f64 / crate::picture::CENTS as f64), None),
        Height::Number(number, label) => (Some(number.to_f64()), Some(label)),
        Height::Named(label) => (None, Some(label)),
    };
    let value =
        |name, value, origin: Origin| RollValue { name, text: fit(&brief(value), LONGEST_VALUE), origin: origin.0 };
    let mut name = |key: &strd_vm::Key| {
        let known = names.iter().position(|(known, _)| known == key).unwrap_or_else(|| {
            names.push((key.clone(), control_name(key)));
            names.len() - 1
        });
        names[known].1.clone()
    };
    let values = match hap.controls() {
        Some(controls) => controls.iter().map(|each| value(name(&each.key), &each.value, each.origin)).collect(),
        None => vec![value("value".to_owned(), &hap.value, hap.origin)],
    };
    Some(RollEvent {
        begin,
        end,
        channel: hap.track,
        height,
        bend: crate::picture::bend(hap, cx),
        label,
        colour,
        values,
    })
}

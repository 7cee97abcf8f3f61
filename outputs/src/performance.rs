//! Makes a MIDI file or a Csound score of the events of a whole performance.
//!
//! A performance pauses and jumps, and a file cannot. So its events are given cycles of their own, which only run on.

use strd_controls::Values;
use strd_scheduler::{Action, Event, Notice, Notices, Output, Pace, Scheduler, Selection};
use strd_vm::Controls;

use crate::transcript::{STRIDE, Transcriber, Transcript, TranscriptOptions, Unfinished};

/// An event that an edit may still take back.
struct Planned {
    controls: Controls,
    values: Values,
    cue: f64,
    seconds: f64,
    length: f64,
    cps: f64,
    channel: u32,
    level: f64,
}

#[derive(Default)]
struct Plan(Vec<Planned>);

impl Output for Plan {
    fn lead(&self) -> f64 {
        STRIDE
    }

    fn can_cancel(&self) -> bool {
        true
    }

    fn send(&mut self, event: &Event, _: &mut Notices) {
        let &Event { seconds, length, cps, channel, level, .. } = event;
        let cue = event.cue;
        self.0.push(Planned {
            controls: event.controls.clone(),
            values: event.values.clone(),
            cue,
            seconds,
            length,
            cps,
            channel,
            level,
        });
    }

    fn cancel(&mut self, from: f64) {
        self.0.retain(|planned| planned.cue < from);
    }

    fn hush(&mut self) {
        self.0.clear();
    }
}

/// The file's own time: a second of it, the cycle there, and the tempo from then on.
struct FileClock {
    seconds: f64,
    cycle: f64,
    cps: f64,
}

impl FileClock {
    fn cycle_at(&self, seconds: f64) -> f64 {
        self.cycle + (seconds - self.seconds) * self.cps
    }

    /// Writes an event that falls at `seconds` of the file.
    fn write(&mut self, planned: &Planned, seconds: f64, transcriber: &mut Transcriber, notices: &mut Notices) {
        let &Planned { length, cps, channel, level, .. } = planned;
        let cycle = self.cycle_at(seconds);
        *self = Self { seconds, cycle, cps };
        let event = Event {
            controls: &planned.controls,
            values: &planned.values,
            cue: seconds,
            seconds,
            nudge: 0.0,
            length,
            cycle,
            cps,
            channel,
            level,
            slope: 0.0,
            is_flood: false,
        };
        transcriber.send(&event, notices);
    }
}

/// The file for a part of what `actions` played until second `end`.
pub fn transcribe_performance(
    (actions, end): (impl Iterator<Item = (f64, Action)>, f64),
    selection: &Selection,
    options: TranscriptOptions,
    mut tell: impl FnMut(Notice),
) -> Result<Transcript, Unfinished> {
    const FIRST_CPS: f64 = 0.5;
    let mut actions = actions.peekable();
    let mut now = actions.peek().map_or(end, |(seconds, _)| *seconds);
    let end = end.min(now + selection.seconds.end);
    let start = now + selection.seconds.start;
    let mut transcriber = Transcriber::new(options, 0.0, FIRST_CPS, end - start);
    let mut clock = FileClock { seconds: 0.0, cycle: 0.0, cps: FIRST_CPS };
    let mut scheduler = Scheduler::new(0.0, Pace::UNHURRIED);
    let mut plan = Plan::default();
    while now < end {
        while let Some((seconds, action)) = actions.next_if(|(seconds, _)| *seconds <= now) {
            scheduler.perform_at(action, seconds, &mut [&mut plan]);
        }
        while scheduler.step(now, &mut [&mut plan]) {}
        now = actions.peek().map_or(end, |(seconds, _)| *seconds).min(now + STRIDE / 2.0).min(end);
        plan.0.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        for planned in plan.0.extract_if(.., |planned| planned.seconds < now).filter(|planned| planned.seconds >= start)
        {
            clock.write(&planned, planned.seconds - start, &mut transcriber, &mut scheduler.notices);
        }
        scheduler.notices.drain().for_each(&mut tell);
        transcriber.check(clock.cycle, now - start)?;
    }
    let seconds = (end - start).max(0.0);
    transcriber.finish(&selection.tracks, seconds, clock.cycle_at(seconds))
}

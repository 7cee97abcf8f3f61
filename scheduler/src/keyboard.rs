//! The notes of `midikeys`, from a key going down until it comes up.
//!
//! A note starts short, and is lengthened again and again while its key is down. So whatever is lost on the way, no note
//! can hang. No edit takes any of this back.

use std::collections::HashMap;

use strd_controls::{Control, Datum, POINT_SECONDS, Steer, Steering, Values, Voices};
use strd_vm::{Context, Keys, Press, Ratio, Span};

use crate::action::{KeyMessage, Touch};
use crate::held::{self, Held};
use crate::notice::Notices;
use crate::output::{Event, Holding, Outputs};
use crate::playhead::{Playhead, equipped, ready_to_steer};
use crate::timeline::{Onset, Queried};

/// The seconds that a note lasts at first. An output that cannot lengthen one, such as MIDI, keeps them.
const FIRST_HOLD: f64 = 0.5;
/// How often a note is lengthened, and to how many seconds from then.
const RENEWAL: f64 = 0.2;
const LEASE: f64 = 4.0;
/// A release must reach a voice after it has started.
const SHORTEST_HOLD: f64 = 0.02;
/// The cycles within which a key's later copies are looked for, and how many notes one key can make.
const COPIES_WITHIN: i64 = 8;
const MOST_COPIES: usize = 64;
/// Beyond this many, the oldest notes end by themselves.
const MOST_NOTES: usize = 1024;
const MOST_PORTS: usize = 64;
/// In semitones, either way.
const BEND_RANGE: f64 = 2.0;
/// Moving values are read this many seconds ahead.
const STEER_AHEAD: f64 = 0.06;
const TICKS_PER_CYCLE: i64 = 1 << 20;

struct Sounding {
    id: u64,
    port: String,
    key: u8,
    /// False while only the pedal holds it.
    is_down: bool,
    starts: f64,
    /// How long after its key it starts, and so ends.
    delay: f64,
    renewed: f64,
    /// The control that a bend moves, and its value unbent.
    pitch: Option<(Control, f64)>,
}

#[derive(Clone, Copy, Default)]
struct Controllers {
    is_pedal_down: bool,
    semitones: f64,
}

#[derive(Default)]
pub struct Keyboard {
    notes: Vec<Sounding>,
    ports: HashMap<String, Controllers>,
    held: Held,
}

impl Keyboard {
    /// Carries out a message at a second. While there is no playhead, no key sounds.
    pub fn hear(
        &mut self,
        (message, seconds): (&KeyMessage, f64),
        playhead: Option<&Playhead>,
        cx: &mut Context,
        outputs: Outputs,
        notices: &mut Notices,
    ) {
        let (Some(touch), port) = (message.touch(), &message.port) else { return };
        if self.ports.len() >= MOST_PORTS && !self.ports.contains_key(port) {
            self.ports.clear();
        }
        let controllers = self.ports.entry(port.clone()).or_default();
        match touch {
            Touch::Pedal(is_down) => controllers.is_pedal_down = is_down,
            Touch::Bend(bend) => controllers.semitones = bend * BEND_RANGE,
            Touch::AllUp => *controllers = Controllers::default(),
            Touch::Down(..) | Touch::Up(_) => {}
        }
        let Controllers { is_pedal_down, semitones } = *controllers;
        for note in self.notes.iter_mut().filter(|note| note.port == *port) {
            match touch {
                Touch::Up(key) => note.is_down &= note.key != key,
                Touch::AllUp => note.is_down = false,
                Touch::Bend(_) => note.bend(semitones, seconds, outputs),
                Touch::Down(..) | Touch::Pedal(_) => {}
            }
        }
        let is_struck_again = |note: &Sounding| matches!(touch, Touch::Down(key, _) if key == note.key);
        let ends =
            |note: &mut Sounding| note.port == *port && (is_struck_again(note) || !(note.is_down || is_pedal_down));
        for note in self.notes.extract_if(.., ends) {
            let released = (seconds + note.delay).max(note.starts + SHORTEST_HOLD);
            note.hold_until(released, released, &mut self.held, outputs);
        }
        if let (Touch::Down(note, velocity), Some(playhead)) = (touch, playhead) {
            let cycle = playhead.clock.cycle_at(seconds.max(playhead.clock.began()));
            let cycle = Ratio::new((cycle * TICKS_PER_CYCLE as f64).ceil() as i64, TICKS_PER_CYCLE);
            let press = Press { port: port.clone(), note, velocity, cycle };
            self.press(&press, (seconds, semitones), playhead, cx, (outputs, notices));
        }
    }

    fn press(
        &mut self,
        press: &Press,
        (pressed, semitones): (f64, f64),
        Playhead { timeline, clock, .. }: &Playhead,
        cx: &mut Context,
        (outputs, notices): (Outputs, &mut Notices),
    ) {
        let at = press.cycle.to_f64();
        let Some((revision, _)) = timeline.revisions_within(at..at.next_up()).next() else { return };
        let keyed = revision.keyed_channels();
        let is_skipped = |channel| timeline.is_silenced(channel) || !keyed.contains(&channel);
        let span = Span::new(press.cycle.clone(), &press.cycle + &Ratio::whole(COPIES_WITHIN));
        let mut onsets_with = |keys| {
            let mut queried = Queried::default();
            cx.keys = keys;
            revision.query(&span, &(at..span.end.to_f64()), &is_skipped, cx, &mut queried);
            queried.onsets
        };
        // A track may have events of its own beside the keys.
        let (mut made, others) = (onsets_with(Keys::Down(press.clone())), onsets_with(Keys::Up));
        let mark = |onset: &Onset| (onset.lane.channel, onset.cycle.to_bits(), onset.hap.value.to_string());
        let others: std::collections::HashSet<_> = others.iter().map(mark).collect();
        made.retain(|onset| others.is_empty() || !others.contains(&mark(onset)));
        made.sort_by(|a, b| a.cycle.total_cmp(&b.cycle));

        let cps = clock.cps_at(at);
        for Onset { cycle, mut hap, lane } in made.into_iter().take(MOST_COPIES) {
            let Some((ref controls, mut values)) = equipped(&mut hap, revision, cx) else { continue };
            let is_steered = ready_to_steer(&mut values, timeline);
            let pitch = bendable(&mut values, semitones);
            let delay = (cycle - at) / cps + values.number_or_default(Control::NUDGE).max(0.0);
            let event = Event {
                controls,
                values: &values,
                cue: f64::NEG_INFINITY,
                seconds: pressed + delay,
                nudge: 0.0,
                length: FIRST_HOLD,
                cycle,
                cps,
                channel: lane.channel,
                level: lane.fader.level(cycle),
                slope: lane.fader.slope(cycle) * cps,
                is_flood: false,
            };
            let steered = is_steered.then(|| self.held.add((&event, &hap), revision.edition, clock, cx, outputs));
            let holding = steered.flatten().unwrap_or_else(|| Holding {
                id: held::new_id(),
                is_tied: false,
                is_picked_up: false,
            });
            outputs.iter_mut().for_each(|output| output.send_held(&event, holding, notices));
            // With `glide`, the newer key takes the note over.
            self.notes.retain(|note| note.id != holding.id);
            let (port, starts) = (press.port.clone(), event.seconds);
            let renewed = starts + SHORTEST_HOLD - RENEWAL;
            self.notes.push(Sounding {
                id: holding.id,
                port,
                key: press.note,
                is_down: true,
                starts,
                delay,
                renewed,
                pitch,
            });
        }
        self.notes.drain(..self.notes.len().saturating_sub(MOST_NOTES));
    }

    /// Lengthens the notes that are held, and sends their moving values.
    pub fn sustain(&mut self, now: f64, playhead: &Playhead, cx: &mut Context, outputs: Outputs) {
        for note in self.notes.iter_mut().filter(|note| now >= note.renewed + RENEWAL) {
            note.renewed = now;
            note.hold_until(now + note.delay + LEASE, now, &mut self.held, outputs);
        }
        self.held.forget_before(now);
        let committed = outputs.iter().map(|output| output.committed(now)).fold(now, f64::max);
        self.held.steer(committed + STEER_AHEAD, true, &playhead.clock, cx, outputs);
    }

    /// For when all sound has been ended in some other way.
    pub fn forget_notes(&mut self) {
        self.notes.clear();
        self.held = Held::default();
    }
}

impl Sounding {
    fn hold_until(&self, released: f64, from: f64, held: &mut Held, outputs: Outputs) {
        held.release(self.id, released);
        self.steer(Steering::Release(released), from, outputs);
    }

    fn bend(&self, semitones: f64, seconds: f64, outputs: Outputs) {
        let Some((control, unbent)) = self.pitch else { return };
        let seconds = seconds + self.delay;
        let first = (seconds / POINT_SECONDS).ceil() as i64 + 1;
        self.steer(
            Steering::Points { stage: 0, control, first, values: vec![bent(control, unbent, semitones)] },
            seconds,
            outputs,
        );
    }

    fn steer(&self, steering: Steering, seconds: f64, outputs: Outputs) {
        let steer = Steer { voices: Voices::Note(self.id), seconds, cue: f64::MIN, steering };
        outputs.iter_mut().for_each(|output| output.steer(&steer));
    }
}

/// Lets a note's pitch follow the bend, unless the score moves it already.
fn bendable(values: &mut Values, semitones: f64) -> Option<(Control, f64)> {
    let control = if values.has(Control::FREQ) { Control::FREQ } else { Control::NOTE };
    let setting = values.settings_mut().iter_mut().find(|setting| setting.control == control)?;
    let unbent = setting.datum.number().filter(|_| !matches!(setting.datum, Datum::Moving(_)))?;
    setting.datum = Datum::Moving(bent(control, unbent, semitones));
    Some((control, unbent))
}

fn bent(control: Control, pitch: f64, semitones: f64) -> f64 {
    if control == Control::FREQ { pitch * (semitones / 12.0).exp2() } else { pitch + semitones }
}

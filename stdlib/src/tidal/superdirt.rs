//! Turns the numbers of an event that was written for SuperDirt into those that sound the same in strd.

use strd_controls::Control;
use strd_controls::superdirt::{self, FULL_RESONANCE, GAIN_POWER, MIDDLE_C, MIDDLE_OCTAVE};
use strd_controls::superdirt::{MOST_GAIN, USUAL_AMP};
use strd_vm::{Controls, Key, Origin, Value};

/// How far apart the cut groups of two orbits are put.
const GROUPS_IN_AN_ORBIT: f64 = 100.0;

pub(super) struct Event<'a> {
    pub controls: &'a mut Controls,
    /// For a control that it did not have.
    pub origin: Origin,
    /// Cycles a second.
    pub tempo: f64,
    /// In cycles.
    pub length: f64,
    /// The first is 1.
    pub orbit: usize,
}

impl Event<'_> {
    pub fn convert(&mut self) {
        let sound = self.controls.get(Key::S).map(Value::to_string);
        let is_midi = self.has(Control::MIDICHAN) || sound.as_deref().is_some_and(superdirt::is_midi);
        let is_synth = is_midi || sound.as_deref().is_none_or(superdirt::is_synth);
        self.pitch(is_synth, sound.is_some());
        let seconds = self.take(Control::SUSTAIN);
        if !is_midi {
            self.level(is_synth);
            self.filters();
            self.effects();
            self.region();
        }
        self.envelope(seconds, is_synth);
    }

    fn has(&self, control: Control) -> bool {
        self.controls.get(Key::of(control)).is_some()
    }

    fn number(&self, control: Control) -> Option<f64> {
        self.controls.get(Key::of(control))?.as_f64()
    }

    fn take(&mut self, control: Control) -> Option<f64> {
        self.number(control).inspect(|_| drop(self.controls.remove(Key::of(control))))
    }

    /// Rounding keeps 0.8 × 0.5⁴ from being shown as 0.05000000000000001.
    fn set(&mut self, control: Control, number: f64) {
        let origin = self.controls.setting(Key::of(control)).map_or(self.origin, |setting| setting.origin);
        if number.is_finite() {
            self.controls.set(Key::of(control), Value::Float((number * 1e9).round() / 1e9), origin);
        }
    }

    fn change(&mut self, control: Control, how: impl Fn(f64) -> f64) {
        if let Some(number) = self.number(control) {
            self.set(control, how(number));
        }
    }

    fn pitch(&mut self, is_synth: bool, has_sound: bool) {
        let octaves = self.take(Control::OCTAVE).map(|octave| octave - MIDDLE_OCTAVE);
        let from_n = (is_synth && has_sound && !self.has(Control::NOTE)).then(|| self.take(Control::N)).flatten();
        let lowered = if is_synth { 0.0 } else { MIDDLE_C - superdirt::sample_root() };
        let moved = 12.0 * octaves.unwrap_or(0.0) - lowered;
        let unset = from_n.or(octaves.map(|_| 0.0)).map(|semitones| MIDDLE_C + semitones);
        match (self.number(Control::NOTE), unset) {
            (Some(_), _) if moved == 0.0 => {}
            (Some(note), _) | (None, Some(note)) => self.set(Control::NOTE, note + moved),
            (None, None) => {}
        }
        self.change(Control::FREQ, |hz| hz * (-lowered / 12.0).exp2());
    }

    fn level(&mut self, is_synth: bool) {
        let (gain, more, amp) = (self.number(Control::GAIN), self.take(Control::OVERGAIN), self.take(Control::AMP));
        if gain.or(more).or(amp).is_some() {
            let gain = (gain.unwrap_or(1.0).min(MOST_GAIN) + more.unwrap_or(0.0)).powf(GAIN_POWER);
            self.set(Control::GAIN, Control::GAIN.default_number() * gain * amp.unwrap_or(USUAL_AMP) / USUAL_AMP);
        }
        if !is_synth {
            self.take(Control::VELOCITY);
        }
    }

    fn filters(&mut self) {
        for peak in [Control::RESONANCE, Control::HRESONANCE] {
            self.change(peak, |share| (share.max(0.0) * FULL_RESONANCE).min(peak.row().limits.most));
        }
        self.change(Control::BANDQ, |narrowness| narrowness.max(1.0));
        if let Some(narrowness) = self.number(Control::BANDQ).filter(|it| *it > 1.0 && self.has(Control::BANDF)) {
            self.set(Control::POSTGAIN, narrowness);
        }
    }

    fn effects(&mut self) {
        self.change(Control::ROOMSIZE, superdirt::room_seconds);
        if self.take(Control::LOCK).is_some_and(|lock| lock != 0.0)
            && let Some(cycles) = self.take(Control::DELAYTIME)
        {
            self.set(Control::DELAYSYNC, cycles);
        }
        if self.has(Control::TREMOLO) {
            self.controls.set(Key::of(Control::TREMOLOSHAPE), Value::word("sine"), self.origin);
        }
        let orbit = self.number(Control::ORBIT).map_or(self.orbit as f64, |own| own + 1.0);
        match self.number(Control::CUT) {
            Some(0.0) => drop(self.take(Control::CUT)),
            Some(group) if orbit != 1.0 => self.set(Control::CUT, group.abs() + GROUPS_IN_AN_ORBIT * (orbit - 1.0)),
            _ => {}
        }
        if orbit != 1.0 && !self.has(Control::ORBIT) && (self.has(Control::ROOM) || self.has(Control::DELAY)) {
            self.set(Control::ORBIT, orbit);
        }
    }

    fn region(&mut self) {
        // There it is how often a sample plays.
        if self.number(Control::LOOP).is_some_and(|times| times <= 1.0) {
            self.take(Control::LOOP);
        }
        let (begin, end) = (self.number(Control::BEGIN), self.number(Control::END));
        if self.number(Control::SPEED).is_some_and(|speed| speed < 0.0) && begin.or(end).is_some() {
            self.set(Control::BEGIN, 1.0 - end.unwrap_or(1.0));
            self.set(Control::END, 1.0 - begin.unwrap_or(0.0));
        }
    }

    /// `seconds` is SuperDirt's `sustain`. Its envelope runs its own course within that, and never outlasts it.
    fn envelope(&mut self, seconds: Option<f64>, is_synth: bool) {
        let share = self.number(Control::CLIP).or(is_synth.then_some(1.0));
        let length = seconds.or(share.map(|share| share * self.length / self.tempo));
        let hold = self.take(Control::HOLD).unwrap_or(0.0);
        let held = self.number(Control::RELEASE).map(|release| {
            let length = length.unwrap_or(f64::INFINITY);
            let held = (self.number(Control::ATTACK).unwrap_or(0.0) + hold).min(length);
            self.set(Control::RELEASE, release.min(length - held));
            held.max(Control::ATTACK.row().limits.least)
        });
        if let Some(held) = held.or(seconds) {
            self.set(Control::DURATION, held * self.tempo);
            self.set(Control::CLIP, 1.0);
        }
    }
}

//! Plays a zone at any speed and in either direction, once or in a loop.
//!
//! Positions count frames in the order in which they play, so from the file's end when it plays backwards.

mod grains;
mod splice;

use std::ops::Range;
use std::sync::Arc;

use fundsp::math::midi_hz;
use multiversion::multiversion;
use strd_controls::words::SpeedUnit;
use strd_controls::{Control, Values};

use super::acceleration::Acceleration;
use super::bend::Bend;
use super::dc_blocker::DcBlocker;
use super::sinc::{Kernel, MOST_TAPS};
use super::touch::Touch;
use super::zone::{Sample, Zone};
use crate::engine::block::{BLOCK, Block};
use crate::engine::envelope::Adsr;
use crate::pitch;
use crate::setup::Setup;
use grains::Grains;

/// The fastest that a sample plays, as a multiple of its own speed.
const FASTEST: f64 = 1024.0;
/// Below this multiple of its own speed, the bass of a sample lies below hearing.
const SUBSONIC: f64 = 0.1;
/// How long a sample takes to fade when the next of its group starts.
const CUT_SECONDS: f64 = 0.01;
pub const PLAIN_ENVELOPE: Adsr = Adsr { attack: 0.001, decay: 0.001, sustain: 1.0, release: 0.01 };

/// The positions between which a sample repeats, at least a frame apart.
#[derive(Clone, Copy)]
struct Loop {
    start: f64,
    end: f64,
}

impl Loop {
    fn of(zone: &Zone, values: &Values, backwards: bool) -> Option<Self> {
        let frames = zone.sample.left.len() as f64;
        let checked = |start: f64, end: f64| (end - start >= 1.0).then_some(Self { start, end });
        match values.number(Control::LOOP) {
            Some(0.0) => None,
            Some(_) => {
                let place = |control| values.number_or_default(control) * frames;
                checked(place(Control::LOOP_BEGIN), place(Control::LOOP_END)).or(checked(0.0, frames))
            }
            None => {
                let own = zone.sustain_loop.as_ref()?;
                let (start, end) = (own.start as f64, (own.end as f64).min(frames));
                if backwards { checked(frames - end, frames - start) } else { checked(start, end) }
            }
        }
    }
}

pub struct Sampler {
    sample: Arc<Sample>,
    /// None for straight lines.
    kernel: Option<&'static Kernel>,
    position: f64,
    /// The sample's frames for each frame of output.
    step: f64,
    /// What `step` is while it is not detuned.
    plain_step: f64,
    backwards: bool,
    is_left_only: bool,
    repeat: Option<Loop>,
    gain: f32,
    envelope: Adsr,
    own_hold: Option<f64>,
    bend: Option<Box<Bend>>,
    /// With these, `step` is only its pitch.
    grains: Option<Box<Grains>>,
    dc_blocker: Option<DcBlocker>,
    touch: Option<Box<Touch>>,
    cut_group: Option<i64>,
    cut_frames: u64,
    /// Once it has been cut, the frames until it is silent.
    frames_left: Option<u64>,
}

impl Sampler {
    /// Gives none when there is nothing to hear: no speed, or no room between `begin` and `end`.
    pub fn new(zone: &Zone, setup: &Setup) -> Option<Self> {
        let (values, sample) = (setup.values, zone.sample.clone());
        let frames = sample.left.len() as f64;
        let seconds = frames / f64::from(sample.rate);
        let speed = values.number_or_default(Control::SPEED);
        let unit = match values.choice(Control::UNIT) {
            Some(SpeedUnit::Cycles) => seconds,
            // Only SuperDirt counts in seconds.
            Some(SpeedUnit::Rate | SpeedUnit::Seconds) | None => 1.0,
        };
        let has_grains = Grains::are_wanted(values);
        let haste = speed.abs() * unit;
        let pace =
            if has_grains && haste > 0.0 { 1.0 } else { haste } * pitch::hz(values) / midi_hz(zone.root - zone.tuning);
        if frames == 0.0 || pace.is_nan() || pace <= 0.0 {
            return None;
        }
        let pace = pace.min(FASTEST);
        let begin = values.number_or_default(Control::BEGIN);
        let end = values.number_or_default(Control::END);
        let progress = if has_grains { haste.min(FASTEST) } else { pace * Acceleration::mean(values) };
        let own_hold = (!zone.held && !is_held_like_a_note(values)).then(|| (end - begin) * seconds / progress);
        if own_hold.is_some_and(|hold| hold <= 0.0) {
            return None;
        }
        let (step, backwards) = (pace * f64::from(sample.rate) / f64::from(setup.rate), speed < 0.0);
        let repeat = Loop::of(zone, values, backwards);
        let position = repeat.filter(|repeat| begin * frames >= repeat.end).map_or(begin * frames, |it| it.start);
        let bend =
            Bend::new(setup, own_hold.unwrap_or(setup.hold), (!has_grains).then_some(Control::SPEED)).map(Box::new);
        let slowest = pace * bend.as_ref().map_or(1.0, |bend| bend.lowest());
        Some(Self {
            grains: has_grains.then(|| Grains::new(setup, unit * f64::from(sample.rate) / f64::from(setup.rate))),
            sample,
            dc_blocker: (slowest < SUBSONIC).then(|| DcBlocker::new(setup.rate)),
            touch: zone.follows_touch.then(|| Box::new(Touch::new(midi_hz(zone.root) * pace, setup))),
            kernel: (!zone.linear).then(|| Kernel::for_step(step)),
            // At its own rate, a sample that starts on a frame is copied instead of interpolated.
            position: if step == 1.0 { position.round() } else { position },
            step,
            plain_step: step,
            backwards,
            is_left_only: zone.is_mono_when_panned && values.has(Control::PAN),
            repeat,
            gain: zone.gain,
            envelope: zone.envelope.unwrap_or(PLAIN_ENVELOPE),
            own_hold,
            cut_group: values.number(Control::CUT).map(|group| group as i64),
            cut_frames: (CUT_SECONDS * f64::from(setup.rate)).ceil() as u64,
            frames_left: None,
            bend,
        })
    }

    pub fn own_hold(&self) -> Option<f64> {
        self.own_hold
    }

    pub fn is_stereo(&self) -> bool {
        self.sample.right.is_some()
    }

    /// Goes on as if it had played so many frames. Grains cannot.
    pub fn skip(&mut self, frames: u64) -> bool {
        self.position += self.step * frames as f64;
        if let Some(Loop { start, end }) = self.repeat.filter(|repeat| self.position >= repeat.end) {
            self.position = start + (self.position - end) % (end - start);
        }
        self.grains.is_none()
    }

    /// Starts no earlier than at this frame.
    pub fn skip_to(&mut self, frame: f64) {
        if !self.backwards {
            self.position = self.position.max(frame);
        }
    }

    /// Plays so many semitones above its own pitch from now on.
    pub fn detune(&mut self, semitones: f64) {
        self.step = self.plain_step * (semitones / 12.0).exp2();
    }

    pub fn leave_loop(&mut self) {
        self.repeat = None;
    }

    pub fn default_envelope(&self) -> Adsr {
        self.envelope
    }

    pub fn cut_group(&self) -> Option<i64> {
        self.cut_group
    }

    /// Starts to fade out after `delay` more frames, and leaves its group. Gives the frames until it is silent.
    pub fn cut(&mut self, delay: u64) -> u64 {
        self.cut_group = None;
        *self.frames_left.insert(delay + self.cut_frames)
    }

    fn play_through(&mut self, block: &mut Block, len: usize) {
        let mut positions = [0.0; BLOCK];
        let positions = &mut positions[..len];
        let on_frames = self.advance(positions);
        if let Some(right) = self.sample.right.as_ref().filter(|_| !self.is_left_only) {
            block.begin_stereo(len);
            let [left_out, right_out] = block.sides_mut();
            self.read(&self.sample.left, positions, on_frames, left_out);
            self.read(right, positions, on_frames, right_out);
        } else {
            self.read(&self.sample.left, positions, on_frames, block.begin_mono(len));
        }
    }

    pub fn render(&mut self, block: &mut Block, len: usize) {
        match self.grains.take() {
            Some(mut grains) => {
                grains.render(self, block, len);
                self.grains = Some(grains);
            }
            None => self.play_through(block, len),
        }
        if let Some(blocker) = &mut self.dc_blocker {
            blocker.process(block);
        }
        if let Some(touch) = &mut self.touch {
            touch.process(block);
        }
        if let Some(left) = &mut self.frames_left {
            let level = |frame: u64| (left.saturating_sub(frame) as f32 / self.cut_frames as f32).min(1.0);
            for channel in block.channels_mut() {
                (0..).zip(channel).for_each(|(frame, value)| *value *= level(frame));
            }
            *left = left.saturating_sub(len as u64);
        }
    }

    /// Fills in where each frame of a block is read from. Tells whether those are consecutive whole frames.
    fn advance(&mut self, positions: &mut [f64]) -> bool {
        let mut on_frames = self.step == 1.0 && self.position.fract() == 0.0 && self.bend.is_none();
        let reach = self.position + self.step * positions.len() as f64;
        if self.bend.is_none() && self.repeat.is_none_or(|repeat| reach < repeat.end) {
            // No frame waits for the one before.
            (0..).zip(positions).for_each(|(frame, place)| *place = self.position + self.step * f64::from(frame));
            self.position = reach;
            return on_frames;
        }
        let mut ratios = [1.0; BLOCK];
        if let Some(bend) = &mut self.bend {
            bend.fill(&mut ratios[..positions.len()]);
        }
        for (place, ratio) in positions.iter_mut().zip(ratios) {
            *place = self.position;
            self.position += self.step * f64::from(ratio);
            if let Some(Loop { start, end }) = self.repeat.filter(|repeat| self.position >= repeat.end) {
                self.position = start + (self.position - end) % (end - start);
                on_frames = false;
            }
        }
        on_frames
    }

    fn read(&self, data: &[f32], positions: &[f64], on_frames: bool, out: &mut [f32]) {
        let Some(&first) = positions.first() else { return };
        if self.repeat.is_none() && first >= (data.len() + MOST_TAPS) as f64 {
            return out.fill(0.0);
        }
        if on_frames && !self.backwards {
            let rest = data.get(first as usize..).unwrap_or_default();
            out.fill(0.0);
            return out.iter_mut().zip(rest).for_each(|(out, frame)| *out = frame * self.gain);
        }
        let unbroken = self.repeat.map_or(data.len() as f64, |repeat| repeat.end.floor());
        let clear = MOST_TAPS as f64..unbroken - MOST_TAPS as f64;
        let is_clear = !self.backwards && are_within(positions, clear);
        match self.kernel {
            None if is_clear => read_along_lines(data, positions, out, self.gain),
            Some(kernel) if is_clear => {
                kernel.read_all(data, positions, out);
                out.iter_mut().for_each(|sample| *sample *= self.gain);
            }
            Some(kernel) => self.interpolate(data, positions, out, kernel.taps(), |window, at| kernel.read(window, at)),
            None => self.interpolate(data, positions, out, 2, |pair, at| pair[0] + at * (pair[1] - pair[0])),
        }
    }

    /// `between` gives the value at a fraction of the way between the middle two of `taps` frames.
    #[inline]
    fn interpolate(
        &self,
        data: &[f32],
        positions: &[f64],
        out: &mut [f32],
        taps: usize,
        between: impl Fn(&[f32], f32) -> f32,
    ) {
        let (half, unbroken) = (taps as i64 / 2, self.repeat.map_or(data.len() as i64, |repeat| repeat.end as i64));
        for (&position, out) in positions.iter().zip(out) {
            let index = (position as i64).min(i64::MAX / 2);
            let fraction = ((position - index as f64) as f32).min(1.0);
            let from = index + 1 - half;
            let value = if from < 0 || index + half >= unbroken {
                between(&self.window_at_edge(data, from, taps)[..taps], fraction)
            } else if self.backwards {
                between(&data[data.len() - taps - from as usize..][..taps], 1.0 - fraction)
            } else {
                between(&data[from as usize..][..taps], fraction)
            };
            *out = value * self.gain;
        }
    }

    /// The frames from `from` on, where they reach past an end of the sample or round its loop.
    fn window_at_edge(&self, data: &[f32], from: i64, taps: usize) -> [f32; MOST_TAPS] {
        let mut window = [0.0; MOST_TAPS];
        for (index, frame) in (from..).zip(&mut window[..taps]) {
            let index = match self.repeat.map(|repeat| (repeat.start as i64, repeat.end as i64)) {
                Some((start, end)) if index >= end => start + (index - end) % (end - start).max(1),
                _ => index,
            };
            let index = if self.backwards { data.len() as i64 - 1 - index } else { index };
            *frame = usize::try_from(index).ok().and_then(|index| data.get(index)).copied().unwrap_or(0.0);
        }
        window
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn are_within(positions: &[f64], range: Range<f64>) -> bool {
    positions.iter().fold(true, |all, position| all & (*position >= range.start) & (*position < range.end))
}

/// For at most a block of positions, none of them near an end. Fetching cannot be vectorised, so it has a loop to itself.
#[multiversion(targets("x86_64+avx2"))]
fn read_along_lines(data: &[f32], positions: &[f64], out: &mut [f32], gain: f32) {
    /// Added to a whole number, it leaves that in the lowest bits.
    const SHIFTER: f64 = (1_u64 << 52) as f64;
    let (mut indices, mut pairs) = ([0; BLOCK], [[0.0; 2]; BLOCK]);
    for ((position, index), fraction) in positions.iter().zip(&mut indices).zip(&mut *out) {
        *index = (position.floor() + SHIFTER).to_bits() as u32;
        *fraction = (position - position.floor()) as f32;
    }
    for (pair, index) in pairs.iter_mut().zip(&indices[..positions.len()]) {
        pair.copy_from_slice(&data[*index as usize..*index as usize + 2]);
    }
    for (sample, [before, after]) in out.iter_mut().zip(&pairs) {
        *sample = (before + *sample * (after - before)) * gain;
    }
}

fn is_held_like_a_note(values: &Values) -> bool {
    [Control::CLIP, Control::LOOP, Control::RELEASE, Control::GRAIN_POSITION]
        .into_iter()
        .any(|control| values.number(control).is_some())
}

//! A synth: what sets its frequency at each frame, and the wave or noise that it makes.

use std::sync::Arc;

use strd_controls::Control;
use strd_controls::lean::IS_LEAN;

use super::bend::Bend;
use super::decimator::{Decimator, HIGHEST_FACTOR};
use super::fm::{Fm, Patch};
use super::kick::Kick;
use super::noise::{Colour, Noise};
use super::patch::{Instrument, Pitch, Workshop};
use super::pulse::Pulse;
use super::sampler::PLAIN_ENVELOPE;
use super::supersaw::Supersaw;
use super::table::Table;
use super::wave::{HIGHEST_CLEAR_STEP, Wave};
use super::waves::{Timbre, Waveform, Waves};
use super::zzfx::Zzfx;
use super::{LEVEL, Sample, Zone, seed};
use crate::engine::block::{BLOCK, Block};
use crate::engine::envelope::{Adsr, LEVEL_STAGES};
use crate::engine::parameter::Parameter;
use crate::pitch;
use crate::setup::Setup;

/// The envelope of a sound that shapes its own level.
const OPEN: Adsr = Adsr { attack: 0.0, ..PLAIN_ENVELOPE };

enum Body {
    Wave(Wave),
    Supersaw(Supersaw),
    Pulse(Box<Pulse>),
    Noise(Noise),
    Table(Box<Table>),
    Zzfx(Box<Zzfx>),
    Kick(Box<Kick>),
    Own(Box<Instrument>),
}

/// The part that may run at a multiple of the sample rate.
struct Generator {
    /// The note's frequency, in turns a frame.
    step: f32,
    fm: Option<Fm>,
    bend: Option<Bend>,
    body: Body,
}

impl Generator {
    fn render(&mut self, block: &mut Block, len: usize) {
        let signal = block.begin_mono(len);
        if let Some(fm) = &mut self.fm {
            fm.fill(signal, self.step);
        } else if !matches!(&self.body, Body::Wave(wave) if wave.is_steady()) {
            signal.fill(self.step);
        }
        // The bend comes second: it moves the carrier and the depth, but not the operators.
        if let Some(bend) = &mut self.bend {
            let ratios = &mut [0.0; BLOCK][..len];
            bend.fill(ratios);
            signal.iter_mut().zip(ratios).for_each(|(step, ratio)| *step *= *ratio);
        }
        match &mut self.body {
            Body::Wave(wave) => wave.play(signal),
            Body::Noise(noise) => noise.fill(signal, LEVEL),
            Body::Supersaw(supersaw) => {
                let steps = &mut [0.0; BLOCK][..len];
                steps.copy_from_slice(signal);
                supersaw.play(steps, block);
            }
            Body::Table(_) | Body::Zzfx(_) | Body::Own(_) if IS_LEAN => {}
            Body::Table(table) => {
                let steps = &mut [0.0; BLOCK][..len];
                steps.copy_from_slice(signal);
                table.play(steps, block);
            }
            Body::Own(instrument) => {
                let steps = &mut [0.0; BLOCK][..len];
                steps.copy_from_slice(signal);
                instrument.play(steps, block);
            }
            Body::Zzfx(zzfx) => zzfx.play(signal),
            Body::Kick(kick) => kick.fill(signal),
            Body::Pulse(pulse) => {
                pulse.play(signal);
                // The same on both sides, but `pan` treats it as stereo.
                block.sides_mut();
            }
        }
    }
}

pub struct Oscillator {
    generator: Generator,
    decimator: Option<Box<Decimator>>,
    breath: Option<Breath>,
}

/// Pink noise that is mixed with a wave.
struct Breath {
    noise: Noise,
    share: Parameter,
    age: u64,
}

impl Breath {
    /// Each side of the mix is at full level from its own end to the middle.
    fn mix_into(&mut self, block: &mut Block) {
        let ([mut noise, mut shares], len) = ([[0.0; BLOCK]; 2], block.len());
        self.noise.fill(&mut noise[..len], LEVEL);
        self.share.fill(&mut shares[..len], self.age);
        self.age += len as u64;
        for channel in block.channels_mut() {
            for ((sample, noise), share) in channel.iter_mut().zip(noise).zip(shares) {
                *sample = *sample * (2.0 - 2.0 * share).min(1.0) + noise * (2.0 * share).min(1.0);
            }
        }
    }
}

impl Oscillator {
    /// Gives none for a pitch that stays at zero, or beyond what the sample rate can carry. Only a
    /// wavetable has a `table`.
    pub fn new(timbre: Timbre, table: Option<&Arc<Sample>>, waves: &mut Waves, setup: &Setup) -> Option<Self> {
        let values = setup.values;
        let noise = |colour| Noise::new(colour, values.number_or_default(Control::DENSITY), seed(setup, 0), setup.rate);
        let unbent = match timbre {
            Timbre::Noise(colour) => Some(Body::Noise(noise(colour))),
            Timbre::Kick => Some(Body::Kick(Box::new(Kick::new(setup)))),
            _ => None,
        };
        if let Some(body) = unbent {
            let generator = Generator { step: 0.0, fm: None, bend: None, body };
            return Some(Self { generator, decimator: None, breath: None });
        }
        let step = pitch::synth_hz(values) / f64::from(setup.rate);
        let patch = Patch::read(setup);
        let bend = |rate| Bend::new(&Setup { rate, ..*setup }, setup.hold, Some(Control::OCTAVE));
        let highest_bend = bend(setup.rate).map(|bend| bend.highest().max(1.0));
        let is_steady = patch.is_empty() && highest_bend.is_none();
        let breath = setup.parameter(Control::NOISE);
        let breath = breath.filter(|share| share.constant() != Some(0.0) && matches!(timbre, Timbre::Wave(_)));
        if step <= 0.0 || (is_steady && step >= 0.5 && breath.is_none()) {
            return None;
        }
        let is_warped = timbre == Timbre::Table && Table::warp_mode(values).is_some();
        let highest_step = step * highest_bend.unwrap_or(1.0);
        let factor = if is_warped { HIGHEST_FACTOR } else { oversampling(timbre, &patch, highest_step) };
        let (step, rate) = (step / factor as f64, setup.rate * factor as u32);
        let steady = is_steady.then_some(step);
        let mut body = match timbre {
            Timbre::Wave(waveform) => {
                let partials = values.number(Control::N).map(|n| n as usize).filter(|partials| *partials > 0);
                let wave =
                    waves.partials.wave(waveform, values).unwrap_or_else(|| waves.wave(waveform, partials, steady));
                Body::Wave(Wave { gain: wave.gain * LEVEL, ..wave })
            }
            Timbre::Supersaw => Body::Supersaw(Supersaw::new(waves, &Setup { rate, ..*setup }, steady)),
            Timbre::Table | Timbre::Zzfx(_) if IS_LEAN => return None,
            Timbre::Table => Body::Table(Box::new(Table::new(table?.clone(), setup, factor))),
            Timbre::Zzfx(wave) => Body::Zzfx(Box::new(Zzfx::new(wave, setup))),
            _ => Body::Pulse(Box::new(Pulse::new(setup))),
        };
        match &mut body {
            Body::Wave(wave) if factor > 1 => wave.oversample(),
            Body::Supersaw(supersaw) if factor > 1 => supersaw.oversample(highest_step * patch.reach() / factor as f64),
            _ => {}
        }
        let fm = (!patch.is_empty()).then(|| patch.build(waves, setup, step, rate));
        let mut generator = Generator { step: step as f32, fm, bend: bend(rate), body };
        let decimator = (factor > 1).then(|| Decimator::new(factor, |block, len| generator.render(block, len)));
        let breath = breath.map(|share| Breath { noise: noise(Colour::Pink), share, age: 0 });
        Some(Self { generator, decimator, breath })
    }

    /// One that plays a score's own `synth`, unless that fails. Whatever bends or shakes a pitch moves its `hz`.
    pub fn own(recordings: &[Zone], shop: &mut Workshop, setup: &Setup) -> Option<Self> {
        let hz = pitch::synth_hz(setup.values);
        let (step, operators) = (hz / f64::from(setup.rate), Patch::read(setup));
        let fm = (!operators.is_empty()).then(|| operators.build(&mut shop.waves, setup, step, setup.rate));
        let bend = Bend::new(setup, setup.hold, Some(Control::OCTAVE));
        let pitch = if fm.is_some() || bend.is_some() { Pitch::Moving(hz) } else { Pitch::Steady(hz) };
        let body = Body::Own(Box::new(Instrument::new(setup.values.patch()?, recordings, pitch, setup, shop)?));
        Some(Self { generator: Generator { step: step as f32, fm, bend, body }, decimator: None, breath: None })
    }

    pub fn instrument(&self) -> Option<&Instrument> {
        if let Body::Own(instrument) = &self.generator.body { Some(instrument) } else { None }
    }

    pub fn hold_for(&mut self, seconds: f64) {
        if let Body::Own(instrument) = &mut self.generator.body {
            instrument.hold_for(seconds);
        }
    }

    /// How many seconds it lasts, if it shapes its own level.
    pub fn own_hold(&self) -> Option<f64> {
        match &self.generator.body {
            Body::Zzfx(zzfx) => Some(zzfx.seconds),
            Body::Kick(kick) => Some(kick.seconds),
            _ => None,
        }
    }

    /// Its amplitude envelope, given the one that the event sets.
    pub fn envelope(&self, written: Option<Adsr>) -> Adsr {
        match &self.generator.body {
            Body::Zzfx(_) | Body::Kick(_) => OPEN,
            Body::Own(instrument) if instrument.shapes_level => written.unwrap_or(OPEN),
            Body::Table(_) => written.unwrap_or(PLAIN_ENVELOPE),
            _ => written.unwrap_or_else(|| Adsr::default_of(LEVEL_STAGES)),
        }
    }

    /// Its parameter for a control, if it has one.
    pub fn parameter(&mut self, control: Control) -> Option<&mut Parameter> {
        match (&mut self.generator.body, control) {
            (Body::Pulse(pulse), Control::PW) => Some(&mut pulse.width),
            _ => None,
        }
    }

    pub fn render(&mut self, block: &mut Block, len: usize) {
        match &mut self.decimator {
            Some(decimator) => decimator.render(block, len, |block, len| self.generator.render(block, len)),
            None => self.generator.render(block, len),
        }
        self.breath.iter_mut().for_each(|breath| breath.mix_into(block));
    }
}

/// How many times faster than the sample rate a note must be made for its sidebands not to fold back into hearing.
/// `step` is its highest pitch before FM.
fn oversampling(timbre: Timbre, patch: &Patch, step: f64) -> usize {
    // The sound of the pulse's feedback, of ZzFX and of noise depends on the rate.
    if patch.is_empty() || patch.has_noise() || matches!(timbre, Timbre::Pulse | Timbre::Zzfx(_)) {
        return 1;
    }
    // Harmonics, of the note or of an operator, have sidebands without end.
    if timbre != Timbre::Wave(Waveform::Sine) || patch.has_edges() {
        return HIGHEST_FACTOR;
    }
    let needed = step * patch.reach() / f64::from(HIGHEST_CLEAR_STEP);
    (needed.ceil() as usize).clamp(1, HIGHEST_FACTOR).next_power_of_two()
}

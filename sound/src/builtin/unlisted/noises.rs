//! Drums and sound effects, as layers. Each is written as it sounds at middle C, and made for a pitch in Hz.

use crate::builtin::buffer::{Buffer, Loudness, frames};
use crate::builtin::layer::{Knobs, Layer, hiss, plate, strike, tone};
use crate::builtin::struck::MIDDLE_C;

/// About that of the instruments, which these play among.
const LOUDNESS: Loudness = Loudness { lufs: -20.0, peak: 0.7 };
/// How long a noise with no end of its own goes on, in seconds.
const LONG: f64 = 6.0;
/// How long the reversed cymbal takes to arrive, in seconds.
const SWELL: f64 = 1.4;

fn layered(layers: &[Layer], tune: f64, rate: f64) -> Buffer {
    let sound = strike(layers, Knobs { tune, ..Knobs::CENTRED }, 0, rate);
    Buffer::mono(sound).centred(rate).faded(0.0002, 0.01, rate).levelled_to(LOUDNESS, rate).0
}

/// A drum is in tune with its note.
fn drum(layers: &[Layer], hz: f64, rate: f64) -> Buffer {
    layered(layers, hz / MIDDLE_C, rate)
}

/// A noise follows its note only a little, so that it stays what it is on every key.
fn effect(layers: &[Layer], hz: f64, rate: f64) -> Buffer {
    layered(layers, (hz / MIDDLE_C).powf(0.3), rate)
}

/// It sounds two octaves above its note, as no block is large enough for the note itself.
pub fn wood_block(hz: f64, rate: f64) -> Buffer {
    let layers =
        [tone(1.0, 4.0 * MIDDLE_C, 0.035).held(0.004), tone(0.3, 1790.0, 0.012), hiss(0.25, 1500.0, 5000.0, 0.002)];
    drum(&layers, hz, rate)
}

/// It sounds an octave below its note.
pub fn taiko(hz: f64, rate: f64) -> Buffer {
    let skin = tone(1.0, 0.5 * MIDDLE_C, 0.2).swept(0.3, 0.02).driven(1.5);
    drum(&[skin, tone(0.35, 208.0, 0.08), hiss(0.5, 200.0, 1800.0, 0.025)], hz, rate)
}

pub fn tom(hz: f64, rate: f64) -> Buffer {
    let skin = tone(1.0, MIDDLE_C, 0.15).swept(0.25, 0.02);
    drum(&[skin, tone(0.3, 416.0, 0.06).swept(0.25, 0.02), hiss(0.35, 800.0, 5000.0, 0.01)], hz, rate)
}

pub fn synth_drum(hz: f64, rate: f64) -> Buffer {
    drum(&[tone(1.0, MIDDLE_C, 0.17).swept(1.2, 0.04), hiss(0.2, 1500.0, 7000.0, 0.02)], hz, rate)
}

pub fn reversed_cymbal(hz: f64, rate: f64) -> Buffer {
    let crash = [hiss(0.7, 3600.0, 11_000.0, 0.4), plate(0.8, 3600.0, 11_000.0, 0.6), plate(0.3, 700.0, 3600.0, 0.6)];
    let mut cymbal = effect(&crash, hz, rate);
    cymbal.left.truncate(frames(SWELL, rate));
    cymbal.left.reverse();
    cymbal.faded(0.3, 0.005, rate)
}

pub fn squeak(hz: f64, rate: f64) -> Buffer {
    let slide = tone(0.5, 2400.0, 0.05).rising(0.02).held(0.08).swept(-0.5, 0.06).rattling(0.004, 0.5);
    effect(&[slide, hiss(0.6, 1800.0, 3200.0, 0.05).rising(0.02).held(0.08).ringing(2.0)], hz, rate)
}

pub fn breath(hz: f64, rate: f64) -> Buffer {
    effect(&[hiss(1.0, 900.0, 2400.0, 0.15).rising(0.05).held(0.2).ringing(1.5)], hz, rate)
}

pub fn surf(hz: f64, rate: f64) -> Buffer {
    let wave = hiss(1.0, 200.0, 1100.0, 1.2).rising(0.1).held(0.8);
    let foam = hiss(0.4, 1100.0, 6000.0, 1.0).rising(0.4).held(1.2);
    effect(&[wave, foam], hz, rate)
}

pub fn bird(hz: f64, rate: f64) -> Buffer {
    let chirp = tone(1.0, 2800.0, 0.012).rising(0.008).held(0.045).swept(0.6, 0.03);
    effect(&[chirp, chirp.at(0.13), chirp.swept(-0.3, 0.025).at(0.27), chirp.at(0.45)], hz, rate)
}

/// A clapper between two bells.
pub fn telephone(hz: f64, rate: f64) -> Buffer {
    let bell = |level, hz| tone(level, hz, 0.15).held(1.6).rattling(0.05, 0.0);
    effect(&[bell(1.0, 1180.0), bell(0.8, 1510.0), bell(0.5, 2930.0), bell(0.3, 3820.0)], hz, rate)
}

pub fn helicopter(hz: f64, rate: f64) -> Buffer {
    let blades = hiss(1.0, 70.0, 700.0, 0.2).held(LONG).rattling(0.085, 0.03);
    effect(&[blades, hiss(0.07, 1500.0, 4000.0, 0.2).held(LONG)], hz, rate)
}

pub fn applause(hz: f64, rate: f64) -> Buffer {
    let hands = |low, high, gap| hiss(1.0, low, high, 0.2).rising(0.04).held(LONG).rattling(gap, 0.9);
    effect(&[hands(600.0, 1500.0, 0.031), hands(1000.0, 2600.0, 0.019), hands(1800.0, 5000.0, 0.024)], hz, rate)
}

pub fn gunshot(hz: f64, rate: f64) -> Buffer {
    let crack = hiss(1.0, 400.0, 7000.0, 0.03).held(0.01).driven(2.0);
    effect(&[crack, tone(0.5, 70.0, 0.06).swept(2.0, 0.01), hiss(0.7, 120.0, 1800.0, 0.22)], hz, rate)
}

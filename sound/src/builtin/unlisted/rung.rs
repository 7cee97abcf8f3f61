//! Strings, bars and skins, which ring at a pitch and die away. Each function makes one note from its pitch in Hz.

use crate::builtin::buffer::Buffer;
use crate::builtin::layer::{hiss, tone};
use crate::builtin::struck::{Body, bar, decay_of, note, plucked};

/// A quill, close to the end of a thin string.
pub fn harpsichord(hz: f64, rate: f64) -> Buffer {
    let mut modes = plucked(hz, 0.08, 9000.0, decay_of(hz, 0.9, 0.5), 0.07);
    for mode in &mut modes {
        mode.level *= (mode.hz / hz).sqrt();
    }
    note(modes, Body::wide(&[hiss(0.15, 2000.0, 8000.0, 0.003)], 0.0005), rate)
}

pub fn harp(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.4, 1200.0 + 2.0 * hz, decay_of(hz, 0.9, 0.6), 0.6);
    note(modes, Body::wide(&[hiss(0.05, 200.0, 1200.0, 0.01)], 0.002), rate)
}

pub fn soft_guitar(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.2, 1400.0 + 2.0 * hz, decay_of(hz, 0.6, 0.5), 0.35);
    note(modes, Body::wide(&[tone(0.12, 100.0, 0.04), tone(0.08, 196.0, 0.03)], 0.0015), rate)
}

pub fn muted_string(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.22, 1500.0 + 2.0 * hz, decay_of(hz, 0.18, 0.35), 0.5);
    note(modes, Body::wide(&[hiss(0.12, 250.0, 1800.0, 0.012)], 0.002), rate)
}

/// The skin under its bridge gives little bass, and takes the string's energy quickly.
pub fn banjo(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.07, 7000.0, decay_of(hz, 0.3, 0.4), 0.12);
    note(modes, Body::wide(&[hiss(0.3, 800.0, 4000.0, 0.008)], 0.0005), rate)
}

/// The string grazes its wide bridge, which keeps feeding the high partials.
pub fn sitar(hz: f64, rate: f64) -> Buffer {
    let mut modes = plucked(hz, 0.11, 6000.0, decay_of(hz, 1.0, 0.4), 0.02);
    for mode in &mut modes {
        mode.level *= (mode.hz / hz).powf(0.8);
    }
    note(modes, Body::wide(&[hiss(0.1, 1500.0, 6000.0, 0.004)], 0.001), rate)
}

pub fn slapped_bass(hz: f64, rate: f64) -> Buffer {
    let modes = plucked(hz, 0.12, 3500.0, decay_of(hz, 0.7, 0.35), 0.25);
    note(modes, Body::of_bass(&[hiss(0.35, 1200.0, 4500.0, 0.008)], 0.001), rate)
}

/// Two faint modes beside the first beat as the fans in its tubes do.
pub fn vibraphone(hz: f64, rate: f64) -> Buffer {
    let fan = 5.0 / hz;
    let partials =
        [(1.0, 1.0, 1.0), (1.0 - fan, 0.12, 1.0), (1.0 + fan, 0.12, 1.0), (4.0, 0.25, 0.3), (10.0, 0.08, 0.06)];
    note(bar(hz, decay_of(hz, 1.3, 0.4), &partials), Body::wide(&[hiss(0.08, 400.0, 2500.0, 0.004)], 0.001), rate)
}

pub fn xylophone(hz: f64, rate: f64) -> Buffer {
    let partials = [(1.0, 1.0, 1.0), (3.0, 0.7, 0.35), (6.2, 0.35, 0.15), (9.9, 0.15, 0.08)];
    note(bar(hz, decay_of(hz, 0.2, 0.45), &partials), Body::wide(&[hiss(0.4, 1000.0, 5000.0, 0.003)], 0.0004), rate)
}

/// A bar that is fixed at one end has its overtones far above the note.
pub fn tine(hz: f64, rate: f64) -> Buffer {
    let partials = [(1.0, 1.0, 1.0), (2.0, 0.04, 0.5), (6.27, 0.3, 0.15), (17.5, 0.1, 0.04)];
    note(bar(hz, decay_of(hz, 0.55, 0.3), &partials), Body::wide(&[hiss(0.1, 300.0, 3000.0, 0.004)], 0.0006), rate)
}

pub fn steel_drum(hz: f64, rate: f64) -> Buffer {
    let partials =
        [(1.0, 1.0, 1.0), (2.0, 0.8, 0.8), (2.012, 0.3, 0.7), (3.01, 0.35, 0.5), (4.03, 0.2, 0.35), (5.4, 0.08, 0.2)];
    note(bar(hz, decay_of(hz, 0.4, 0.35), &partials), Body::wide(&[hiss(0.12, 300.0, 2000.0, 0.008)], 0.004), rate)
}

/// The air in the kettle pulls the skin's modes close to 2, 3, 4 and 5. The first of those is the note, and the thud below
/// it dies at once.
pub fn timpani(hz: f64, rate: f64) -> Buffer {
    let partials =
        [(1.0, 1.0, 1.0), (0.62, 0.3, 0.06), (1.5, 0.25, 0.4), (1.99, 0.35, 0.6), (2.46, 0.1, 0.3), (2.96, 0.1, 0.25)];
    let mallet = [hiss(0.4, 80.0, 700.0, 0.025)];
    note(bar(hz, decay_of(hz, 0.5, 0.4), &partials), Body::of_bass(&mallet, 0.002), rate)
}

pub fn agogo(hz: f64, rate: f64) -> Buffer {
    let partials = [(1.0, 1.0, 1.0), (2.0, 0.5, 0.9), (2.63, 0.6, 0.7), (4.2, 0.4, 0.5), (6.1, 0.25, 0.3)];
    note(bar(hz, decay_of(hz, 0.22, 0.2), &partials), Body::wide(&[hiss(0.4, 2000.0, 7000.0, 0.003)], 0.0004), rate)
}

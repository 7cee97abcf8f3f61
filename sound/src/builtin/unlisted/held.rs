//! Winds, bows and synths, which sound for as long as they are held.

use crate::builtin::sustained::{CHOIR, STEADY, Sustained, below, formant, player, vowel};

/// One player, whose breath or bow is never quite steady.
const SOLOIST: Sustained = Sustained {
    at_first: |k| below(2.5, k),
    rise: 0.02,
    seconds: 3.0,
    breath: 0.015,
    drift_cents: 3.0,
    swell: 0.12,
    ..STEADY
};

/// A cone has every harmonic. The player leans up into the note, and then lets the vibrato in.
pub static SAX: Sustained = Sustained {
    spectrum: |k, hz| {
        let horn = 0.5 + 1.3 * formant(620.0, 220.0, hz) + formant(1650.0, 350.0, hz) + formant(3000.0, 450.0, hz);
        horn * below(4200.0, hz) / k.powf(1.05)
    },
    opening: 0.09,
    vibrato_cents: 9.0,
    breath: 0.04,
    swell: 0.16,
    scoop_cents: 55.0,
    ..SOLOIST
};

/// Its fundamental is weak beside the harmonics in its two formants.
pub static OBOE: Sustained = Sustained {
    spectrum: |k, hz| {
        (0.2 + formant(1150.0, 260.0, hz) + 0.5 * formant(3000.0, 400.0, hz)) * below(3800.0, hz) / k.sqrt()
    },
    opening: 0.05,
    vibrato_cents: 6.0,
    ..SOLOIST
};

pub static BASSOON: Sustained = Sustained {
    spectrum: |k, hz| {
        (0.15 + formant(480.0, 130.0, hz) + 0.35 * formant(1150.0, 200.0, hz)) * below(1900.0, hz) / k.sqrt()
    },
    opening: 0.06,
    ..SOLOIST
};

/// The many narrow resonances of a wooden body, which make each note's harmonics uneven in a way of their own.
fn wood(hz: f64) -> f64 {
    1.0 + 0.45 * (23.0 * hz.ln()).sin()
}

pub static VIOLIN: Sustained = Sustained {
    spectrum: |k, hz| {
        let body = 0.5 + formant(280.0, 50.0, hz) + formant(500.0, 90.0, hz) + 1.8 * formant(2600.0, 700.0, hz);
        body * wood(hz) * below(5500.0, hz) / k
    },
    at_first: |k| below(6.0, k),
    opening: 0.2,
    rise: 0.04,
    vibrato_cents: 16.0,
    ..SOLOIST
};

pub static CELLO: Sustained = Sustained {
    spectrum: |k, hz| {
        let body = 0.5 + formant(200.0, 60.0, hz) + formant(420.0, 100.0, hz) + formant(1500.0, 500.0, hz);
        body * wood(hz) * below(3200.0, hz) / k
    },
    vibrato_cents: 12.0,
    ..VIOLIN
};

pub static TRUMPET: Sustained = Sustained {
    spectrum: |k, hz| (0.4 + formant(1400.0, 600.0, hz)) * below(2600.0 + hz / k, hz) / k.sqrt(),
    at_first: |k| below(1.8, k),
    opening: 0.05,
    rise: 0.012,
    vibrato_cents: 4.0,
    breath: 0.006,
    scoop_cents: 40.0,
    ..SOLOIST
};

pub static HORN: Sustained = Sustained {
    spectrum: |k, hz| (0.6 + formant(450.0, 200.0, hz)) * below(700.0 + hz / k, hz) / k.powf(0.6),
    opening: 0.08,
    rise: 0.03,
    vibrato_cents: 0.0,
    ..TRUMPET
};

/// Three reeds to a note, tuned apart so that they beat.
pub static ACCORDION: Sustained = Sustained {
    spectrum: |k, hz| (if k % 2.0 == 0.0 { 0.6 } else { 1.0 }) * below(4000.0, hz) / k.powf(0.75),
    players: &[player(0.0, 1.0, 0.0, 5.0), player(-12.0, 0.55, -0.6, 5.0), player(12.0, 0.55, 0.6, 5.0)],
    drift_cents: 0.0,
    swell: 0.05,
    ..SOLOIST
};

/// Ranks of pipes in octaves, from one below the note, with fainter ones at the twelfth.
pub static PIPE_ORGAN: Sustained = Sustained {
    spectrum: |k, hz| {
        let rank = match k as u32 {
            1 => 0.4,
            number if number.is_power_of_two() => 1.0,
            number if number % 2 == 0 => 0.3,
            _ => 0.0,
        };
        rank * below(5000.0, hz) * below(hz, 30.0) / k.sqrt()
    },
    players: &[player(0.0, 1.0, 0.0, 5.0), player(-2.0, 0.4, -1.0, 5.0), player(2.0, 0.4, 1.0, 5.0)],
    rise: 0.035,
    breath: 0.01,
    lowest: 0.5,
    ..STEADY
};

pub static OOH: Sustained =
    Sustained { spectrum: |k, hz| vowel([340.0, 760.0], k, hz) * below(1300.0 + hz / k, hz), breath: 0.015, ..CHOIR };

pub static WHISTLE: Sustained =
    Sustained { spectrum: |k, _| k.powi(-4), vibrato_cents: 10.0, breath: 0.025, scoop_cents: 30.0, ..SOLOIST };

/// A stopped pipe has only odd harmonics, and much of the breath misses it.
pub static PAN_FLUTE: Sustained = Sustained {
    spectrum: |k, _| (if k % 2.0 == 0.0 { 0.1 } else { 1.0 }) / (k * k),
    at_first: |k| if k == 1.0 { 0.5 } else { 3.0 },
    vibrato_cents: 7.0,
    breath: 0.13,
    ..SOLOIST
};

/// A clipped string, through a speaker that has no top.
pub static FUZZ_GUITAR: Sustained = Sustained {
    spectrum: |k, hz| (0.6 + 1.6 * formant(2300.0, 700.0, hz)) * wood(hz) * below(3800.0, hz).powi(2) / k.powf(0.8),
    at_first: |k| 1.6 - 0.4 * below(4.0, k),
    opening: 0.5,
    vibrato_cents: 6.0,
    swell: 0.05,
    ..STEADY
};

pub static SQUARE_LEAD: Sustained = Sustained { spectrum: |k, hz| (k % 2.0) * below(7000.0, hz) / k, ..STEADY };

/// A saw, whose filter closes as the note begins.
pub static SYNTH_BASS: Sustained = Sustained {
    spectrum: |k, _| below(4.0, k) / k,
    at_first: |k| below(14.0, k) / below(4.0, k),
    opening: 0.16,
    ..STEADY
};

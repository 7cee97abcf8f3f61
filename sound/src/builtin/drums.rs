//! The drums of every kit, as layers.
//!
//! The default kit has four designs of each drum. A machine has one, and its variants are settings of its knobs.
//! The peaks of a kick, a snare and a hat add up to less than full scale at the default gain.

use super::buffer::{Buffer, Loudness};
use super::layer::{Knobs, Layer, hiss, metal, plate, squares, strike, tone};

pub const VARIANTS: usize = 4;

/// As it comes; low and long; high and short; and high and long, with the noise turned up.
const PANEL: [Knobs; VARIANTS] = [
    Knobs::CENTRED,
    Knobs { tune: 0.84, decay: 1.7, snappy: 0.7 },
    Knobs { tune: 1.22, decay: 0.55, snappy: 1.0 },
    Knobs { tune: 1.14, decay: 1.4, snappy: 2.0 },
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kit {
    Default,
    Tr808,
    Tr909,
}

type Design = &'static [Layer];

struct Designs {
    default: [Design; VARIANTS],
    tr808: Design,
    tr909: Design,
}

pub struct Drum {
    pub name: &'static str,
    pub about: &'static str,
    designs: &'static Designs,
    /// Lets drums share their designs, as the toms do.
    tune: f64,
    /// How hard it may be saturated to reach its loudness. Only noise takes much without sounding distorted.
    most_drive: u8,
    loudness: Loudness,
}

const fn drum(name: &'static str, about: &'static str, designs: &'static Designs, lufs: f32, peak: f32) -> Drum {
    Drum { name, about, designs, tune: 1.0, most_drive: 1, loudness: Loudness { lufs, peak } }
}

/// Each is as loud as in the uzu kit, which Strudel plays by default, so that a song keeps its balance.
pub static DRUMS: [Drum; 16] = [
    drum("bd", "bass drum", &KICK, -14.2, 0.56),
    Drum { most_drive: 4, ..drum("sd", "snare drum", &SNARE, -14.0, 0.52) },
    Drum { tune: 1.14, most_drive: 4, ..drum("sn", "tighter, brighter snare drum", &TIGHT_SNARE, -15.0, 0.52) },
    Drum { most_drive: 3, ..drum("rim", "rimshot", &RIM, -22.0, 0.6) },
    Drum { most_drive: 4, ..drum("cp", "hand clap", &CLAP, -14.1, 0.58) },
    Drum { most_drive: 2, ..drum("hh", "closed hi-hat", &CLOSED_HAT, -29.2, 0.2) },
    Drum { most_drive: 2, ..drum("oh", "open hi-hat", &OPEN_HAT, -20.6, 0.34) },
    drum("cr", "crash cymbal", &CRASH, -20.8, 0.36),
    drum("rd", "ride cymbal", &RIDE, -26.9, 0.28),
    drum("lt", "low tom", &TOM, -14.8, 0.6),
    Drum { tune: 1.42, ..drum("mt", "middle tom", &TOM, -13.9, 0.6) },
    Drum { tune: 1.95, ..drum("ht", "high tom", &TOM, -12.5, 0.64) },
    drum("sh", "shaker", &SHAKER, -32.4, 0.26),
    drum("cb", "cowbell", &COWBELL, -22.8, 0.68),
    drum("tb", "tambourine", &TAMBOURINE, -27.5, 0.32),
    drum("perc", "conga, wood block, claves or zap", &PERCUSSION, -21.0, 0.5),
];

impl Drum {
    pub fn render(&self, kit: Kit, variant: usize, rate: f64) -> Buffer {
        let (layers, knobs) = match kit {
            Kit::Default => (self.designs.default[variant], Knobs::CENTRED),
            Kit::Tr808 => (self.designs.tr808, PANEL[variant]),
            Kit::Tr909 => (self.designs.tr909, PANEL[variant]),
        };
        // A smaller drum also rings for less time.
        let knobs = Knobs { tune: knobs.tune * self.tune, decay: knobs.decay / self.tune.powf(0.25), ..knobs };
        let name = self.name.bytes().take(2).fold(0, |seed, byte| seed << 8 | u64::from(byte));
        let seed = name << 4 | (kit as u64) << 2 | variant as u64;
        let clean = strike(layers, knobs, seed, rate);
        let mut drive = 0;
        loop {
            let hit = Buffer::mono(clean.clone()).squashed(drive.into()).centred(rate).faded(0.0002, 0.01, rate);
            let (hit, is_loud_enough) = hit.levelled_to(self.loudness, rate);
            if is_loud_enough || drive == self.most_drive {
                return hit;
            }
            drive += 1;
        }
    }
}

static KICK: Designs = Designs {
    default: [
        &[
            tone(1.0, 48.0, 0.065).held(0.05).swept(4.2, 0.032).snapped(6.0).driven(2.0),
            hiss(0.3, 1200.0, 5000.0, 0.004),
        ],
        &[
            tone(1.0, 43.0, 0.15).held(0.04).swept(1.3, 0.035).snapped(2.0).driven(1.2),
            hiss(0.06, 300.0, 1200.0, 0.006),
        ],
        &[
            tone(1.0, 62.0, 0.045).held(0.035).swept(1.2, 0.018).snapped(3.0).driven(2.0),
            tone(0.35, 113.0, 0.03).swept(0.4, 0.01),
            hiss(0.45, 1800.0, 4500.0, 0.005),
            hiss(0.18, 120.0, 700.0, 0.04),
        ],
        &[
            tone(1.0, 54.0, 0.06).held(0.04).swept(3.6, 0.028).snapped(6.0).driven(5.0),
            hiss(0.35, 900.0, 7000.0, 0.008),
        ],
    ],
    tr808: &[
        tone(1.0, 49.0, 0.23).held(0.08).swept(0.25, 0.04).snapped(3.5).driven(0.7),
        hiss(0.05, 400.0, 1800.0, 0.002),
    ],
    tr909: &[
        tone(1.0, 53.0, 0.06).held(0.06).swept(3.4, 0.022).snapped(4.0).driven(2.2),
        hiss(0.45, 1000.0, 6000.0, 0.003),
    ],
};

static SNARE: Designs = Designs {
    default: [
        &[
            tone(0.8, 185.0, 0.05).held(0.035).swept(0.5, 0.008).driven(1.8),
            tone(0.35, 331.0, 0.035).swept(0.35, 0.008),
            hiss(1.3, 1200.0, 7500.0, 0.065).held(0.05),
            hiss(0.4, 500.0, 3500.0, 0.012),
        ],
        &[
            tone(0.9, 148.0, 0.05).swept(0.7, 0.012).driven(2.5),
            tone(0.3, 252.0, 0.04),
            hiss(0.95, 700.0, 5000.0, 0.085).held(0.015),
        ],
        &[
            tone(0.8, 212.0, 0.04).held(0.02).swept(0.25, 0.006).driven(2.0),
            tone(0.3, 338.0, 0.045),
            tone(0.2, 453.0, 0.06),
            tone(0.12, 618.0, 0.05),
            hiss(1.1, 1800.0, 7000.0, 0.05).held(0.03),
            hiss(0.1, 400.0, 4000.0, 0.1).rising(0.015),
        ],
        &[tone(0.6, 170.0, 0.025).swept(1.6, 0.01).driven(2.0), hiss(0.8, 1000.0, 12_000.0, 0.016).held(0.09)],
    ],
    tr808: &[
        tone(1.0, 176.0, 0.05).held(0.04).snapped(0.4),
        tone(0.5, 338.0, 0.025),
        hiss(0.9, 1800.0, 7500.0, 0.05).held(0.04),
    ],
    tr909: &[
        tone(0.8, 180.0, 0.04).held(0.02).swept(0.8, 0.011).driven(2.0),
        tone(0.4, 288.0, 0.022).swept(0.8, 0.011).driven(1.5),
        hiss(1.1, 600.0, 7000.0, 0.055).held(0.045),
        hiss(0.8, 4000.0, 13_000.0, 0.03),
    ],
};

static TIGHT_SNARE: Designs = Designs {
    default: [
        &[
            tone(0.75, 190.0, 0.028).swept(0.8, 0.006).driven(2.2),
            tone(0.3, 345.0, 0.02),
            hiss(1.2, 1800.0, 10_000.0, 0.045).held(0.025),
            hiss(0.5, 900.0, 2400.0, 0.01).ringing(1.4),
        ],
        &[
            tone(0.7, 255.0, 0.02).swept(0.3, 0.005).driven(2.0),
            tone(0.3, 470.0, 0.05),
            tone(0.2, 790.0, 0.035),
            hiss(0.8, 2600.0, 11_000.0, 0.028).held(0.015),
        ],
        &[tone(0.3, 175.0, 0.03), hiss(0.8, 1200.0, 6500.0, 0.08).rising(0.006)],
        &[tone(0.9, 145.0, 0.04).swept(2.4, 0.016).driven(2.0), hiss(1.0, 900.0, 3200.0, 0.05).ringing(1.5)],
    ],
    tr808: &[
        tone(0.8, 208.0, 0.028).snapped(0.4),
        tone(0.6, 417.0, 0.018),
        hiss(0.9, 2200.0, 9000.0, 0.045).held(0.025),
    ],
    tr909: &[
        tone(0.7, 185.0, 0.026).swept(0.8, 0.009).driven(2.0),
        tone(0.35, 296.0, 0.018).swept(0.8, 0.009),
        hiss(0.9, 900.0, 8000.0, 0.04).held(0.03),
        hiss(0.7, 4500.0, 13_000.0, 0.025),
    ],
};

static RIM: Designs = Designs {
    default: [
        &[tone(0.7, 430.0, 0.02).driven(2.0), tone(0.7, 1720.0, 0.016), hiss(0.6, 2000.0, 7000.0, 0.008)],
        &[tone(0.6, 310.0, 0.016), tone(0.7, 790.0, 0.014), tone(0.4, 1230.0, 0.01), hiss(0.4, 900.0, 3500.0, 0.012)],
        &[tone(0.5, 960.0, 0.005), tone(0.7, 2650.0, 0.005), hiss(0.7, 3500.0, 11_000.0, 0.003)],
        &[
            tone(0.6, 245.0, 0.02).driven(3.0),
            tone(0.4, 585.0, 0.04),
            tone(0.3, 1410.0, 0.03),
            hiss(0.6, 1500.0, 8000.0, 0.015),
        ],
    ],
    tr808: &[tone(0.7, 455.0, 0.011).driven(3.0), tone(0.9, 1667.0, 0.009), hiss(0.3, 3000.0, 9000.0, 0.002)],
    tr909: &[
        tone(0.6, 220.0, 0.012).driven(2.5),
        tone(0.8, 500.0, 0.009).driven(3.0),
        tone(0.6, 1000.0, 0.007).driven(1.5),
        hiss(0.4, 2000.0, 8000.0, 0.002),
    ],
};

/// Three hands that just miss each other, a fourth that lingers, and the room.
const fn clap(low: f64, high: f64, gap: f64, room: f64) -> [Layer; 5] {
    let hand = hiss(1.0, low, high, 0.28 * gap).ringing(1.2);
    let last = hiss(1.0, low, high, 0.022).ringing(1.2).at(2.9 * gap);
    [hand, hand.at(gap), hand.at(1.9 * gap), last, hiss(0.65, 0.9 * low, 1.2 * high, room).at(2.9 * gap).rising(0.003)]
}

static CLAP: Designs = Designs {
    default: [
        &clap(950.0, 3400.0, 0.01, 0.07),
        &clap(600.0, 1500.0, 0.013, 0.075),
        &clap(1700.0, 5500.0, 0.006, 0.022),
        &clap(1100.0, 4200.0, 0.015, 0.14),
    ],
    tr808: &clap(900.0, 1600.0, 0.0105, 0.075),
    tr909: &clap(1000.0, 3200.0, 0.009, 0.055),
};

/// The low, clanging modes of two cymbals that are pressed together. Without them a hat is only a hiss.
const fn body(level: f64, decay: f64) -> Layer {
    plate(level, 500.0, 2400.0, decay)
}

static CLOSED_HAT: Designs = Designs {
    default: [
        &[metal(0.5, 6000.0, 12_000.0, 0.03), hiss(0.7, 5500.0, 13_000.0, 0.03), body(0.4, 0.025)],
        &[plate(1.0, 4000.0, 8000.0, 0.04), hiss(0.4, 2500.0, 9000.0, 0.012), body(0.45, 0.02)],
        &[hiss(1.0, 10_000.0, 17_000.0, 0.009), metal(0.4, 10_000.0, 17_000.0, 0.008)],
        &[plate(0.9, 6000.0, 13_000.0, 0.06).rising(0.002), hiss(0.5, 6000.0, 13_000.0, 0.06), body(0.3, 0.05)],
    ],
    tr808: &[metal(0.5, 7100.0, 10_000.0, 0.018), hiss(1.0, 7000.0, 13_000.0, 0.018)],
    tr909: &[plate(0.9, 7500.0, 16_000.0, 0.032), hiss(0.6, 6000.0, 15_000.0, 0.028), body(0.42, 0.025)],
};

static OPEN_HAT: Designs = Designs {
    default: [
        &[metal(0.5, 5500.0, 12_000.0, 0.17), hiss(0.7, 5500.0, 13_000.0, 0.15), body(0.36, 0.14)],
        &[plate(1.0, 3800.0, 9000.0, 0.24), hiss(0.45, 4000.0, 10_000.0, 0.13), body(0.35, 0.15)],
        &[hiss(0.9, 9000.0, 17_000.0, 0.03).held(0.08), metal(0.6, 9000.0, 17_000.0, 0.06)],
        &[plate(0.9, 5500.0, 13_000.0, 0.3), hiss(0.7, 6000.0, 13_000.0, 0.2).rising(0.012)],
    ],
    tr808: &[metal(0.45, 6800.0, 10_000.0, 0.14), hiss(0.8, 5500.0, 9000.0, 0.14), hiss(0.7, 8500.0, 14_000.0, 0.07)],
    tr909: &[plate(0.9, 6500.0, 16_000.0, 0.16), hiss(0.5, 7500.0, 17_000.0, 0.08).held(0.05), body(0.35, 0.12)],
};

/// The stick, then a wash that blooms as the energy spreads upwards, over the lower modes that outlast it.
const fn crash(low: f64, high: f64, decay: f64) -> [Layer; 4] {
    [
        hiss(0.7, 0.3 * low, high, 0.025),
        hiss(0.65, low, high, 0.6 * decay).rising(0.02),
        plate(0.8, low, high, decay),
        plate(0.3, 0.2 * low, low, 0.8 * decay),
    ]
}

static CRASH: Designs = Designs {
    default: [
        &crash(3600.0, 11_000.0, 0.5),
        &crash(2200.0, 7000.0, 0.65),
        &crash(5500.0, 15_000.0, 0.2),
        &crash(1500.0, 5000.0, 0.3),
    ],
    // The machine's amplifiers distort its six waves into a wash, in bands of which the highest dies first.
    tr808: &[
        metal(0.4, 6800.0, 12_000.0, 0.16),
        hiss(1.0, 6500.0, 13_000.0, 0.2),
        metal(0.25, 3200.0, 5500.0, 0.5),
        hiss(0.4, 2800.0, 5500.0, 0.5),
    ],
    tr909: &crash(4200.0, 13_000.0, 0.45),
};

/// The tip of the stick, the few clear modes of the bell, and a quiet wash.
const fn ride(bell_hz: f64, bell: f64, wash_hz: f64, decay: f64) -> [Layer; 8] {
    [
        hiss(0.7, 5000.0, 14_000.0, 0.008),
        plate(0.7, 1.5 * wash_hz, 15_000.0, 0.09),
        plate(0.6, wash_hz, 2.5 * wash_hz, 1.2 * decay),
        plate(0.16, 0.7 * bell_hz, 0.6 * wash_hz, decay),
        tone(0.22 * bell, bell_hz, 0.6 * decay),
        tone(0.6 * bell, 3.37 * bell_hz, 0.55 * decay),
        tone(bell, 4.61 * bell_hz, 0.5 * decay),
        tone(0.7 * bell, 6.83 * bell_hz, 0.35 * decay),
    ]
}

static RIDE: Designs = Designs {
    default: [
        &ride(720.0, 0.12, 4200.0, 0.5),
        &ride(640.0, 0.55, 3600.0, 0.42),
        &ride(430.0, 0.07, 2400.0, 0.65),
        &ride(930.0, 0.1, 6000.0, 0.22),
    ],
    tr808: &[hiss(1.0, 7500.0, 14_000.0, 0.07), metal(0.25, 4800.0, 8000.0, 0.36), hiss(0.45, 4200.0, 8000.0, 0.36)],
    tr909: &ride(790.0, 0.16, 5000.0, 0.45),
};

static TOM: Designs = Designs {
    default: [
        &[
            tone(1.0, 88.0, 0.13).held(0.05).swept(0.45, 0.04).driven(1.4),
            tone(0.3, 140.0, 0.06).swept(0.4, 0.04),
            tone(0.15, 188.0, 0.04).swept(0.4, 0.04),
            hiss(0.35, 500.0, 3000.0, 0.009),
        ],
        &[tone(1.0, 72.0, 0.24).held(0.04).swept(0.2, 0.06), tone(0.25, 115.0, 0.1), hiss(0.1, 200.0, 900.0, 0.02)],
        &[
            tone(1.0, 104.0, 0.06).held(0.03).swept(0.3, 0.012).driven(2.2),
            tone(0.4, 222.0, 0.03),
            hiss(0.5, 900.0, 4500.0, 0.012),
        ],
        &[tone(1.0, 70.0, 0.15).held(0.03).swept(1.5, 0.1).driven(2.0), hiss(0.2, 800.0, 4000.0, 0.05)],
    ],
    tr808: &[tone(1.0, 92.0, 0.13).held(0.05).swept(0.14, 0.04).snapped(0.8), hiss(0.04, 150.0, 900.0, 0.09)],
    tr909: &[
        tone(1.0, 84.0, 0.12).held(0.05).swept(0.6, 0.055).driven(1.8),
        tone(0.4, 127.0, 0.06).swept(0.6, 0.055),
        tone(0.2, 232.0, 0.035).swept(0.6, 0.055),
        hiss(0.3, 700.0, 5000.0, 0.014),
    ],
};

static SHAKER: Designs = Designs {
    default: [
        &[hiss(1.0, 5500.0, 10_000.0, 0.022).rising(0.02).ringing(1.2)],
        &[hiss(1.0, 3000.0, 6000.0, 0.04).rising(0.035).ringing(1.2)],
        &[hiss(1.0, 8500.0, 15_000.0, 0.011).rising(0.005)],
        &[hiss(0.6, 4500.0, 9000.0, 0.014).rising(0.01), hiss(1.0, 6000.0, 12_000.0, 0.03).rising(0.012).at(0.05)],
    ],
    tr808: &[hiss(1.0, 6000.0, 13_000.0, 0.007).rising(0.015).held(0.018)],
    tr909: &[hiss(1.0, 7000.0, 13_000.0, 0.025).rising(0.012).ringing(1.3)],
};

/// A loud clank and a quieter ring, from the same waves.
const fn cowbell(pitches: &'static [f64], high: f64, decay: f64, stick: f64) -> [Layer; 3] {
    let low = 1.1 * pitches[0];
    let clank = squares(1.0, pitches, low, 1.5 * high, 0.014);
    [clank, squares(0.75, pitches, low, high, decay), hiss(stick, 1500.0, 6000.0, 0.003)]
}

static COWBELL: Designs = Designs {
    default: [
        &cowbell(&[562.0, 845.0, 1310.0], 2600.0, 0.08, 0.6),
        &cowbell(&[405.0, 617.0, 1050.0], 1700.0, 0.09, 0.4),
        &cowbell(&[790.0, 1175.0], 4000.0, 0.03, 0.8),
        &cowbell(&[935.0, 1490.0, 2210.0], 3000.0, 0.13, 0.4),
    ],
    tr808: &cowbell(&[540.0, 800.0], 2400.0, 0.1, 0.02),
    tr909: &cowbell(&[587.0, 871.0, 1395.0], 3600.0, 0.055, 0.7),
};

/// Jingles that clash again and again as they settle, and the hand on the skin.
const fn tambourine(pitches: &'static [f64], gap: f64, decay: f64, skin: f64) -> [Layer; 5] {
    const UNEVEN: f64 = 0.35;
    [
        squares(0.8, pitches, 4000.0, 14_000.0, decay).rattling(gap, UNEVEN),
        squares(0.12, pitches, 5000.0, 14_000.0, 1.2 * decay),
        plate(0.6, 1.4 * pitches[0], 15_000.0, 1.2 * decay).rattling(gap, UNEVEN),
        hiss(0.5, 1.3 * pitches[0], 14_000.0, 0.8 * decay).rattling(gap, UNEVEN),
        tone(skin, 290.0, 0.018).swept(0.3, 0.006),
    ]
}

static TAMBOURINE: Designs = Designs {
    default: [
        &tambourine(&[4870.0, 5310.0, 6930.0, 7480.0, 9120.0, 10_650.0], 0.03, 0.11, 0.1),
        &tambourine(&[3350.0, 4180.0, 4620.0, 5870.0, 7230.0, 8410.0], 0.036, 0.12, 0.5),
        &tambourine(&[6420.0, 7150.0, 8890.0, 10_240.0, 12_100.0], 0.016, 0.045, 0.0),
        &tambourine(&[5140.0, 5720.0, 6610.0, 8350.0, 9760.0, 11_300.0], 0.06, 0.22, 0.0),
    ],
    tr808: &[
        metal(0.8, 5200.0, 9000.0, 0.08).rattling(0.028, 0.2),
        hiss(0.6, 6000.0, 11_000.0, 0.07).rattling(0.028, 0.2),
    ],
    tr909: &tambourine(&[5480.0, 6170.0, 7740.0, 8620.0, 10_900.0, 12_400.0], 0.025, 0.09, 0.0),
};

static PERCUSSION: Designs = Designs {
    default: [
        &[
            tone(1.0, 262.0, 0.055).swept(0.12, 0.012).driven(1.2),
            tone(0.3, 402.0, 0.025),
            tone(0.2, 590.0, 0.015),
            hiss(0.35, 800.0, 3500.0, 0.005),
        ],
        &[
            tone(1.0, 870.0, 0.02),
            tone(0.35, 1490.0, 0.011),
            tone(0.2, 2380.0, 0.007),
            hiss(0.3, 1500.0, 5000.0, 0.002),
        ],
        &[tone(1.0, 2350.0, 0.016), tone(0.12, 3370.0, 0.006)],
        &[tone(1.0, 130.0, 0.035).swept(16.0, 0.011)],
    ],
    tr808: &[tone(1.0, 310.0, 0.045).swept(0.08, 0.02).snapped(0.5), hiss(0.03, 600.0, 2500.0, 0.003)],
    tr909: &[
        tone(1.0, 420.0, 0.03).swept(0.5, 0.012).driven(1.6),
        tone(0.3, 655.0, 0.018),
        hiss(0.3, 1200.0, 6000.0, 0.005),
    ],
};

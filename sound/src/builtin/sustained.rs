//! Instruments that sound for as long as they are held: an opening, then a stretch that repeats.
//!
//! Each is a few players reading one cycle of a wave. Every pitch, vibrato and noise fits a whole number of times into
//! the repeat, so it needs no crossfade and has no seam.

use std::f64::consts::TAU;

use fundsp::math::{Complex64, smooth3};

use super::buffer::{Buffer, Level, chance, frames, highest_hz, mix, noise};

const TABLE_BITS: u32 = 12;
const TABLE: usize = 1 << TABLE_BITS;
const MOST_HARMONICS: usize = 128;
/// After the repeat the sound goes on and fades, for those who play it backwards or in slices.
const CLOSE_SECONDS: f64 = 0.05;
/// Leaves room for chords of five notes.
const LEVEL: Level = Level { rms: 0.105, peak: 0.3 };

struct Player {
    cents: f64,
    level: f64,
    /// From -1, left, to 1.
    place: f64,
    vibrato_hz: f64,
}

const fn player(cents: f64, level: f64, place: f64, vibrato_hz: f64) -> Player {
    Player { cents, level, place, vibrato_hz }
}

const SOLO: &[Player] = &[player(0.0, 1.0, 0.0, 5.0)];
const SECTION: &[Player] = &[
    player(0.0, 1.0, 0.0, 5.3),
    player(-5.0, 0.45, -0.8, 4.7),
    player(5.0, 0.45, 0.8, 5.7),
    player(-10.0, 0.3, 0.6, 6.0),
    player(10.0, 0.3, -0.6, 5.0),
];

pub struct Sustained {
    /// The level of a harmonic, from its number and its frequency.
    spectrum: fn(f64, f64) -> f64,
    /// What a harmonic is multiplied by as the note begins, from its number.
    at_first: fn(f64) -> f64,
    /// The seconds over which the tone settles and the vibrato comes in.
    opening: f64,
    /// The seconds that the note takes to speak.
    rise: f64,
    /// About how long the repeat is. Detuning comes in steps of one over this, in Hz.
    seconds: f64,
    players: &'static [Player],
    vibrato_cents: f64,
    /// The RMS of the breath or the bow, against the tone's.
    breath: f32,
}

fn below(cutoff: f64, hz: f64) -> f64 {
    (1.0 + (hz / cutoff).powi(4)).sqrt().recip()
}

/// A resonance of the body or the mouth, with a height of 1.
fn formant(centre: f64, width: f64, hz: f64) -> f64 {
    1.0 / (1.0 + ((hz - centre) / width).powi(2))
}

pub static PAD: Sustained = Sustained {
    spectrum: |k, hz| below(900.0 + 2.0 * hz / k, hz) / k,
    at_first: |k| below(2.5, k),
    opening: 0.6,
    rise: 0.02,
    seconds: 3.0,
    players: &[
        player(0.0, 1.0, 0.0, 0.33),
        player(-6.0, 0.5, -1.0, 0.67),
        player(6.0, 0.5, 1.0, 1.0),
        player(-13.0, 0.35, 0.8, 1.0),
        player(13.0, 0.35, -0.8, 0.67),
    ],
    vibrato_cents: 2.0,
    breath: 0.0,
};

pub static STRINGS: Sustained = Sustained {
    spectrum: |k, hz| {
        let body = 0.6 + formant(290.0, 70.0, hz) + formant(520.0, 110.0, hz) + 1.3 * formant(2600.0, 800.0, hz);
        body * below(5000.0, hz) / k
    },
    at_first: |k| below(6.0, k),
    opening: 0.25,
    rise: 0.06,
    seconds: 3.0,
    players: SECTION,
    vibrato_cents: 8.0,
    breath: 0.015,
};

/// On the vowel "ah".
pub static CHOIR: Sustained = Sustained {
    spectrum: |k, hz| {
        let mouth = formant(720.0, 110.0, hz) + 0.7 * formant(1130.0, 120.0, hz) + 0.4 * formant(2850.0, 220.0, hz);
        (0.3 * below(400.0, hz) + mouth) * below(4200.0, hz) / k.powf(0.8)
    },
    at_first: |k| below(3.0, k),
    opening: 0.22,
    rise: 0.07,
    seconds: 3.0,
    players: SECTION,
    vibrato_cents: 13.0,
    breath: 0.025,
};

/// Drawbars through a turning speaker, with a struck third harmonic.
pub static ORGAN: Sustained = Sustained {
    spectrum: |k, hz| {
        const DRAWBARS: [f64; 8] = [1.0, 0.75, 0.55, 0.35, 0.08, 0.16, 0.0, 0.2];
        DRAWBARS.get(k as usize - 1).map_or(0.0, |level| level * below(7000.0, hz))
    },
    at_first: |k| if k == 3.0 { 2.2 } else { 1.0 },
    opening: 0.25,
    rise: 0.004,
    seconds: 2.0,
    players: &[player(0.0, 1.0, -0.6, 6.5), player(0.0, 1.0, 0.6, 5.5)],
    vibrato_cents: 4.0,
    breath: 0.0,
};

/// The high harmonics come late, as the lips take hold.
pub static BRASS: Sustained = Sustained {
    spectrum: |k, hz| (0.6 + formant(1200.0, 600.0, hz)) * below(2300.0 + hz / k, hz) / k.powf(0.75),
    at_first: |k| below(1.6, k),
    opening: 0.08,
    rise: 0.02,
    seconds: 2.0,
    players: &[player(0.0, 1.0, 0.0, 5.0), player(-5.0, 0.25, -0.7, 5.5), player(5.0, 0.25, 0.7, 4.5)],
    vibrato_cents: 3.0,
    breath: 0.008,
};

/// It starts a little overblown.
pub static FLUTE: Sustained = Sustained {
    spectrum: |k, hz| below(2400.0 + hz / k, hz) / k.powf(2.0),
    at_first: |k| if k == 1.0 { 0.6 } else { 1.6 },
    opening: 0.18,
    rise: 0.035,
    seconds: 1.0,
    players: SOLO,
    vibrato_cents: 9.0,
    breath: 0.045,
};

/// Like a clarinet, whose low even harmonics are weak.
pub static REED: Sustained = Sustained {
    spectrum: |k, hz| {
        let bore = if k % 2.0 == 0.0 { 0.8 - 0.7 * below(1800.0, hz) } else { 1.0 };
        bore * (1.0 + formant(1500.0, 500.0, hz)) * below(3000.0, hz) / k.powf(1.1)
    },
    at_first: |k| below(3.0, k),
    opening: 0.07,
    rise: 0.02,
    seconds: 1.0,
    players: SOLO,
    vibrato_cents: 4.0,
    breath: 0.015,
};

/// Between a saw and a square, through a resonant filter that closes a little.
pub static LEAD: Sustained = Sustained {
    spectrum: |k, hz| {
        let wave = if k % 2.0 == 0.0 { 0.6 } else { 1.0 } / k;
        wave * (1.0 + formant(3200.0, 700.0, hz)) * below(4500.0, hz)
    },
    at_first: |k| 1.0 + 0.8 * (1.0 - below(5.0, k)),
    opening: 0.2,
    rise: 0.003,
    seconds: 2.0,
    players: &[player(0.0, 1.0, 0.0, 5.5), player(-8.0, 0.25, 0.0, 5.5), player(8.0, 0.25, 0.0, 5.5)],
    vibrato_cents: 5.0,
    breath: 0.0,
};

impl Sustained {
    pub fn render(&self, hz: f64, rate: f64) -> Buffer {
        let cycles = (hz * self.seconds).round();
        let (opening, period) = (frames(self.opening, rate), frames(cycles / hz, rate));
        let len = opening + period + frames(CLOSE_SECONDS, rate);
        let levels = self.harmonics(hz, rate);
        let whole = self.tables(&levels);
        // Players who are out of tune leave most of the lowest harmonics to the one who is not, or the note would throb.
        let mut thin = whole.clone();
        let lowest: Vec<f64> = levels.iter().zip([0.75, 0.4]).map(|(level, share)| level * share).collect();
        thin.iter_mut().zip(self.tables(&lowest)).for_each(|(table, lowest)| mix(table, 0, &lowest, -1.0));
        let is_stereo = self.players.iter().any(|player| player.place != 0.0);
        let mut buffer = Buffer {
            left: vec![0.0; len],
            right: is_stereo.then(|| vec![0.0; len]),
            repeat: Some(opening..opening + period),
        };
        let mut sound = vec![0.0; len];
        for (index, player) in self.players.iter().enumerate() {
            let [first, settled] = if player.cents == 0.0 { &whole } else { &thin };
            // High notes are detuned less, since the same interval beats faster there.
            let cents = player.cents.abs() * (300.0 / hz).min(1.0).sqrt();
            // Rounded away from the note, so that low players still differ, and pairs stay centred on it.
            let detune = (cycles * ((cents / 1200.0).exp2() - 1.0)).ceil().copysign(player.cents);
            let step = (cycles + detune) / period as f64;
            let wobble = TAU * (player.vibrato_hz * self.seconds).round() / period as f64;
            let depth = step * ((self.vibrato_cents / 1200.0).exp2() - 1.0) / wobble;
            let (mut vibrato, turn) = (Complex64::cis(TAU * chance(1, index)), Complex64::cis(wobble));
            let mut turns = 1.0 + if player.cents == 0.0 { 0.0 } else { 0.3 * chance(hz as u64, index) };
            for (frame, sample) in sound.iter_mut().enumerate() {
                *sample = if frame < opening {
                    let blend = smooth3(frame as f64 / opening as f64);
                    let at = turns + blend * depth * vibrato.im;
                    read(first, at) * (1.0 - blend as f32) + read(settled, at) * blend as f32
                } else {
                    read(settled, turns + depth * vibrato.im)
                };
                turns += step;
                vibrato *= turn;
            }
            for (side, toward) in buffer.sides().zip([-1.0, 1.0]) {
                mix(side, 0, &sound, (player.level * (1.0 + toward * player.place).sqrt()) as f32);
            }
        }
        if self.breath > 0.0 {
            let low = (2.0 * hz).clamp(600.0, 3000.0);
            let breath = noise(low..2.5 * low, 0.8, hz as u64, len, period, rate);
            buffer.sides().for_each(|side| mix(side, 0, &breath, self.breath));
        }
        buffer.faded(self.rise, 0.8 * CLOSE_SECONDS, rate).levelled(LEVEL, rate)
    }

    /// The levels of the harmonics that the rate can hold, with an RMS of 1 in all.
    fn harmonics(&self, hz: f64, rate: f64) -> Vec<f64> {
        let count = ((highest_hz(rate) / hz) as usize).clamp(1, MOST_HARMONICS);
        let levels: Vec<f64> = (1..=count).map(|k| (self.spectrum)(k as f64, k as f64 * hz)).collect();
        let rms = (levels.iter().map(|level| level * level).sum::<f64>() / 2.0).sqrt();
        levels.iter().map(|level| level / rms).collect()
    }

    /// One cycle as the note begins, and one once it has settled.
    fn tables(&self, levels: &[f64]) -> [Vec<f32>; 2] {
        let sine: Vec<f32> = (0..TABLE).map(|index| (TAU * index as f64 / TABLE as f64).sin() as f32).collect();
        let (mut first, mut settled) = (vec![0.0; TABLE], vec![0.0; TABLE]);
        for (level, k) in levels.iter().zip(1_usize..) {
            let (late, early) = (*level as f32, (level * (self.at_first)(k as f64)) as f32);
            // Scattered phases keep the peaks low.
            let shift = (chance(3, k).abs() * TABLE as f64) as usize;
            for (index, (first, settled)) in first.iter_mut().zip(&mut settled).enumerate() {
                let sample = sine[(index * k + shift) % TABLE];
                *first += early * sample;
                *settled += late * sample;
            }
        }
        [first, settled]
    }
}

fn read(table: &[f32], turns: f64) -> f32 {
    const FRACTION_BITS: u32 = 16;
    const ONE: i64 = 1 << FRACTION_BITS;
    let place = (turns * (ONE << TABLE_BITS) as f64) as i64;
    let index = (place >> FRACTION_BITS) as usize % TABLE;
    let (here, next) = (table[index], table[(index + 1) % TABLE]);
    here + (next - here) * ((place & (ONE - 1)) as f32 / ONE as f32)
}

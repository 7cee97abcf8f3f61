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
/// The levels of the waves that make a player waver, from once in the repeat upwards.
const WAVERING: [f64; 14] = [0.3, 0.4, 0.4, 0.3, 0.3, 0.2, 0.2, 0.15, 0.1, 0.1, 0.1, 0.08, 0.06, 0.06];
/// About how many times in the repeat that goes up and down.
const WAVERS: f64 = 5.0;
/// Leaves room for chords of five notes.
const LEVEL: Level = Level { rms: 0.105, peak: 0.3 };

pub struct Player {
    cents: f64,
    level: f64,
    /// From -1, left, to 1.
    place: f64,
    vibrato_hz: f64,
}

pub const fn player(cents: f64, level: f64, place: f64, vibrato_hz: f64) -> Player {
    Player { cents, level, place, vibrato_hz }
}

pub const SOLO: &[Player] = &[player(0.0, 1.0, 0.0, 5.0)];
pub const SECTION: &[Player] = &[
    player(0.0, 1.0, 0.0, 5.3),
    player(-5.0, 0.45, -0.8, 4.7),
    player(5.0, 0.45, 0.8, 5.7),
    player(-10.0, 0.3, 0.6, 6.0),
    player(10.0, 0.3, -0.6, 5.0),
];
/// No voice leads, so that even one line is heard as many people.
pub const SINGERS: &[Player] = &[
    player(0.0, 0.9, 0.0, 5.3),
    player(-4.0, 0.7, -0.9, 4.7),
    player(4.0, 0.7, 0.9, 5.7),
    player(-9.0, 0.55, 0.5, 6.0),
    player(9.0, 0.55, -0.5, 5.0),
    player(-14.0, 0.4, -0.3, 6.3),
    player(14.0, 0.4, 0.3, 4.3),
];

pub struct Sustained {
    /// The level of a harmonic, from its number and its frequency.
    pub spectrum: fn(f64, f64) -> f64,
    /// What a harmonic is multiplied by as the note begins, from its number.
    pub at_first: fn(f64) -> f64,
    /// The seconds over which the tone settles and the vibrato comes in.
    pub opening: f64,
    /// The seconds that the note takes to speak.
    pub rise: f64,
    /// About how long the repeat is. Detuning comes in steps of one over this, in Hz.
    pub seconds: f64,
    pub players: &'static [Player],
    pub vibrato_cents: f64,
    /// The RMS of the breath or the bow, against the tone's.
    pub breath: f32,
    /// How far each player's pitch wanders. No breath or bow is steady, and the ear tells players apart by that.
    pub drift_cents: f64,
    /// How far each player's level wanders, as a share of it. The tone is brighter where it is louder.
    pub swell: f32,
    /// How far below the note it starts.
    pub scoop_cents: f64,
    /// Its lowest partial, against the note. `spectrum` counts harmonics from there.
    pub lowest: f64,
}

/// A machine's note, which never wavers.
pub const STEADY: Sustained = Sustained {
    spectrum: |k, _| 1.0 / k,
    at_first: |_| 1.0,
    opening: 0.1,
    rise: 0.004,
    seconds: 2.0,
    players: SOLO,
    vibrato_cents: 0.0,
    breath: 0.0,
    drift_cents: 0.0,
    swell: 0.0,
    scoop_cents: 0.0,
    lowest: 1.0,
};

pub fn below(cutoff: f64, hz: f64) -> f64 {
    (1.0 + (hz / cutoff).powi(4)).sqrt().recip()
}

/// A resonance of the body or the mouth, with a height of 1.
pub fn formant(centre: f64, width: f64, hz: f64) -> f64 {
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
    ..STEADY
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
    drift_cents: 3.0,
    swell: 0.06,
    ..STEADY
};

/// A sung vowel, from its first two formants.
pub fn vowel([first, second]: [f64; 2], k: f64, hz: f64) -> f64 {
    let pitch = hz / k;
    // Higher voices have smaller throats, and a singer opens the mouth to keep the first formant above the note.
    let size = (pitch / 220.0).clamp(0.6, 2.0).powf(0.17);
    let mouth = formant((first * size).max(pitch), 100.0, hz) + 0.7 * formant(second * size, 110.0, hz);
    let ring = 0.35 * formant(2750.0 * size, 170.0, hz) + 0.2 * formant(3500.0 * size, 200.0, hz);
    (0.3 * below(400.0, hz) + mouth + ring) * below(4200.0, hz) / k.powf(0.8)
}

/// On the vowel "ah".
pub static CHOIR: Sustained = Sustained {
    spectrum: |k, hz| vowel([720.0, 1130.0], k, hz),
    at_first: |k| below(3.0, k),
    opening: 0.22,
    rise: 0.07,
    seconds: 3.0,
    players: SINGERS,
    vibrato_cents: 20.0,
    breath: 0.035,
    drift_cents: 11.0,
    swell: 0.16,
    ..STEADY
};

/// Drawbars from an octave below the note, through a turning speaker, with a struck twelfth.
pub static ORGAN: Sustained = Sustained {
    spectrum: |k, hz| {
        const DRAWBARS: [f32; 16] =
            [0.6, 1.0, 0.0, 0.75, 0.0, 0.55, 0.0, 0.35, 0.0, 0.08, 0.0, 0.16, 0.0, 0.0, 0.0, 0.2];
        DRAWBARS.get(k as usize - 1).map_or(0.0, |level| f64::from(*level) * below(7000.0, hz) * below(hz, 30.0))
    },
    at_first: |k| if k == 6.0 { 2.2 } else { 1.0 },
    opening: 0.25,
    rise: 0.004,
    seconds: 2.0,
    players: &[player(0.0, 1.0, -0.95, 6.5), player(0.0, 1.0, 0.95, 5.5)],
    vibrato_cents: 9.0,
    lowest: 0.5,
    ..STEADY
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
    drift_cents: 2.0,
    swell: 0.06,
    ..STEADY
};

/// It starts a little overblown.
pub static FLUTE: Sustained = Sustained {
    spectrum: |k, hz| below(2400.0 + hz / k, hz) / k.powf(2.0),
    at_first: |k| if k == 1.0 { 0.6 } else { 1.6 },
    opening: 0.18,
    rise: 0.035,
    seconds: 2.0,
    players: SOLO,
    vibrato_cents: 9.0,
    breath: 0.045,
    drift_cents: 2.0,
    swell: 0.1,
    ..STEADY
};

/// Like a clarinet, whose low even harmonics are weak.
pub static REED: Sustained = Sustained {
    spectrum: |k, hz| {
        let bore = if k % 2.0 == 0.0 { 0.7 - 0.66 * below(2000.0, hz) } else { 1.0 };
        // Above the cutoff of its open holes, a bore gives the reed little help.
        bore * (1.0 + 1.2 * formant(1300.0, 450.0, hz)) * below(1700.0 + hz / k, hz) / k
    },
    at_first: |k| below(2.5, k),
    opening: 0.07,
    rise: 0.02,
    seconds: 3.0,
    breath: 0.02,
    drift_cents: 2.5,
    swell: 0.15,
    ..STEADY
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
    ..STEADY
};

impl Sustained {
    pub fn render(&self, hz: f64, rate: f64) -> Buffer {
        let hz = hz * self.lowest;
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
        let [_, wavering] = self.tables(&WAVERING);
        let mut sound = vec![0.0; len];
        for (index, player) in self.players.iter().enumerate() {
            let [first, settled] = if player.cents == 0.0 { &whole } else { &thin };
            // High notes are detuned less, since the same interval beats faster there.
            let narrowing = (300.0 / hz).min(1.0).sqrt();
            let cents = narrowing * player.cents.abs();
            // Rounded away from the note, so that low players still differ, and pairs stay centred on it.
            let detune = (cycles * ((cents / 1200.0).exp2() - 1.0)).ceil().copysign(player.cents);
            let step = (cycles + detune) / period as f64;
            let wobble = TAU * (player.vibrato_hz * self.seconds).round() / period as f64;
            let depth = step * ((self.vibrato_cents / 1200.0).exp2() - 1.0) / wobble;
            let (mut vibrato, turn) = (Complex64::cis(TAU * chance(1, index)), Complex64::cis(wobble));
            // Far enough from zero that no wavering takes it below.
            let mut turns = 64.0 + if player.cents == 0.0 { 0.0 } else { 0.3 * chance(hz as u64, index) };
            let drift = cycles * ((narrowing * self.drift_cents / 1200.0).exp2() - 1.0) / (TAU * WAVERS);
            let scoop = step * opening as f64 * ((self.scoop_cents / 1200.0).exp2() - 1.0) / 3.0;
            // Each player, on each key, is at another place in the same wavering.
            let wavers_from = 1.0 + chance(hz as u64 + 1, index);
            for (frame, sample) in sound.iter_mut().enumerate() {
                let opened = (frame as f64 / opening as f64).min(1.0);
                let blend = smooth3(opened);
                let waver = read(&wavering, wavers_from + frame as f64 / period as f64);
                let at = turns + blend * depth * vibrato.im + drift * f64::from(waver) + scoop * (1.0 - opened).powi(3);
                let push = self.swell * (waver + 0.3 * vibrato.re as f32);
                let brightness = blend as f32 * (1.0 + push);
                *sample = (1.0 + push) * (read(first, at) * (1.0 - brightness) + read(settled, at) * brightness);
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
        // It is levelled by its loudest moment, which is the top of its swell.
        let level = Level { rms: LEVEL.rms * (1.0 + 0.5 * self.swell), ..LEVEL };
        buffer.faded(self.rise, 0.8 * CLOSE_SECONDS, rate).levelled(level, rate)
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

//! The built-in drums and instruments, measured as they are played.

use std::f64::consts::TAU;

use crate::support::audio::{Audio, RATE, between, level_at, peak, rms};

const DRUMS: &str = "bd sd sn rim cp hh oh cr rd lt mt ht sh cb tb perc";
pub const KITS: [&str; 3] = ["", "RolandTR808_", "RolandTR909_"];
pub const STRUCK: [&str; 6] = ["piano", "epiano", "bell", "marimba", "pluck", "bass"];
pub const SUSTAINED: [&str; 8] = ["pad", "strings", "choir", "organ", "brass", "flute", "reed", "lead"];

/// The left side of each of the first `count` cycles of `code`, which last `seconds` each. Nothing may be noticed.
pub fn cycles(code: &str, count: usize, seconds: usize) -> Vec<Vec<f64>> {
    let (code, length) = (format!("setcps 1/{seconds}\n{code}"), (count * seconds).to_string());
    let (audio, printed) = Audio::render(&["-e", &code, "--seconds", &length, "--no-limiter"]);
    assert_eq!(printed.lines().count(), 1, "{code}: {printed}");
    audio.left.chunks(seconds * RATE as usize).map(<[f64]>::to_vec).collect()
}

/// The sounds with these names, each played alone.
pub fn hits<const N: usize>(kit: &str, names: [&str; N]) -> [Vec<f64>; N] {
    let steps = names.map(|name| format!("{kit}{name}")).join(" ");
    cycles(&format!("s <{steps}> # clip 0.99"), N, 2).try_into().unwrap()
}

/// The centre of the spectrum in Hz, from how much of the sound is left in the steps between its samples.
pub fn brightness(samples: &[f64]) -> f64 {
    let steps: Vec<f64> = samples.windows(2).map(|pair| pair[1] - pair[0]).collect();
    (rms(&steps) / rms(samples) / 2.0).asin() * 2.0 * RATE / TAU
}

/// The seconds in which a sound spends 99% of its energy.
fn length(samples: &[f64]) -> f64 {
    let mut left = 0.99 * rms(samples).powi(2) * samples.len() as f64;
    let spent = samples.iter().position(|sample| {
        left -= sample * sample;
        left <= 0.0
    });
    spent.unwrap() as f64 / RATE
}

pub fn hz_of(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

/// How far the energy within 40 cents of `hz` is centred above it.
pub fn cents_above(samples: &[f64], hz: f64) -> f64 {
    let powers = (-20..=20).map(|step| f64::from(2 * step));
    let powers = powers.map(|cents| (cents, level_at(samples, hz * (cents / 1200.0).exp2()).powi(2)));
    let (moment, total) = powers.fold((0.0, 0.0), |sum, (cents, power)| (sum.0 + cents * power, sum.1 + power));
    moment / total
}

pub fn rises(values: &[f64]) -> bool {
    values.is_sorted_by(|low, high| low < high)
}

#[test]
fn the_variants_of_every_drum_differ_in_tone_or_length() {
    for kit in KITS {
        for drum in DRUMS.split(' ') {
            let variants = cycles(&format!("n <0 1 2 3> # s {kit}{drum} # clip 0.99"), 4, 2);
            let facts: Vec<_> = variants.iter().map(|hit| (brightness(hit), length(hit))).collect();
            for (index, one) in facts.iter().enumerate() {
                for other in &facts[..index] {
                    let apart = (one.0 / other.0).ln().abs() + (one.1 / other.1).ln().abs();
                    assert!(apart > 0.15, "{kit}{drum}: {facts:?}");
                }
            }
        }
    }
}

#[test]
fn each_kit_runs_from_dark_to_bright_and_from_short_to_long() {
    for kit in KITS {
        let [bd, lt, mt, ht, cb, sd, cp, rim, hh, oh, cr] =
            hits(kit, ["bd", "lt", "mt", "ht", "cb", "sd", "cp", "rim", "hh", "oh", "cr"]);
        let tone = [&bd, &lt, &mt, &ht].map(|hit| brightness(between(hit, 0.08, 0.3)));
        assert!(rises(&tone) && (40.0..70.0).contains(&tone[0]), "{kit}: {tone:?}");
        for middle in [&cb, &sd, &cp] {
            let tone = [&ht, middle, &hh].map(|hit| brightness(hit));
            assert!(rises(&tone) && tone[2] > 7000.0, "{kit}: {tone:?}");
        }
        let lengths = [&rim, &sd, &oh, &cr].map(|hit| length(hit));
        assert!(rises(&lengths) && length(&hh) < 0.3 * length(&oh), "{kit}: {lengths:?}");
    }
}

#[test]
fn the_machines_have_their_own_characters() {
    let [long_kick, cowbell, dark_snare] = hits(KITS[1], ["bd", "cb", "sd"]);
    let [swept_kick, noisy_snare] = hits(KITS[2], ["bd", "sd"]);
    assert!(length(&long_kick) > 2.0 * length(&swept_kick));
    assert!(cents_above(between(&long_kick, 0.2, 1.0), 49.0).abs() < 10.0);
    assert!(brightness(between(&swept_kick, 0.0, 0.03)) > 2.0 * brightness(between(&swept_kick, 0.1, 0.3)));
    assert!(brightness(&noisy_snare) > 1.2 * brightness(&dark_snare));
    let level = |hz| level_at(between(&cowbell, 0.02, 0.2), hz);
    assert!(level(540.0).min(level(800.0)) > 30.0 * level(670.0));
    let banked = cycles("s bd # bank RolandTR808 # clip 0.99", 1, 2);
    assert!(banked[0] == long_kick);
}

#[test]
fn a_clap_is_several_bursts() {
    let [clap] = hits("", ["cp"]);
    for start in [0.01, 0.019, 0.029] {
        assert!(rms(between(&clap, start, start + 0.003)) > 2.0 * rms(between(&clap, start - 0.003, start)), "{start}");
    }
}

#[test]
fn a_usual_beat_does_not_clip_in_any_kit_or_variant() {
    for kit in KITS {
        let beat = format!("s [{kit}bd*4, [~ {kit}sd]*2, {kit}hh*8] # n <0 1 2 3>");
        for bar in cycles(&beat, 4, 2) {
            assert!((0.45..1.0).contains(&peak(&bar)), "{beat} peaks at {}", peak(&bar));
        }
    }
}

#[test]
fn every_instrument_is_in_tune_and_even_across_the_keyboard() {
    const NOTES: [f64; 5] = [33.0, 48.0, 60.5, 79.0, 96.0];
    for name in STRUCK.into_iter().chain(SUSTAINED) {
        let played = cycles(&format!("note <33 48 60.5 79 96> # s {name} # clip 0.5"), NOTES.len(), 4);
        for (note, sound) in NOTES.into_iter().zip(played) {
            // A high note is measured briefly, so that the steps of the search are narrower than its peak.
            let heard = between(&sound, 0.0, (400.0 / hz_of(note)).min(2.0));
            let cents = cents_above(heard, hz_of(note));
            assert!(cents.abs() < if STRUCK.contains(&name) { 1.5 } else { 5.0 }, "{name} {note}: {cents} cents");
            assert!((0.08..0.35).contains(&peak(&sound)), "{name} {note} peaks at {}", peak(&sound));
        }
    }
}

#[test]
fn an_instrument_is_held_for_its_note_and_then_released() {
    for name in STRUCK.into_iter().chain(SUSTAINED).filter(|name| *name != "bell") {
        let sound = &cycles(&format!("note [c3 ~ ~ ~] # s {name}"), 1, 2)[0];
        assert!(rms(between(sound, 0.4, 0.5)) > 0.01, "{name}");
        assert_eq!(peak(between(sound, 1.01, 2.0)), 0.0, "{name}");
    }
    for name in SUSTAINED {
        let sound = &cycles(&format!("note c4 # s {name}"), 1, 12)[0];
        let kept = rms(between(sound, 9.0, 12.0)) / rms(between(sound, 1.0, 4.0));
        assert!((0.9..1.1).contains(&kept), "{name} keeps {kept} of its level");
    }
}

#[test]
fn a_piano_has_stiff_strings_that_decay_in_two_stages() {
    let notes = cycles("note <c2 c4 c6> # s piano # clip 0.9", 3, 6);
    assert!(rises(&[length(&notes[2]), length(&notes[1]), length(&notes[0])]));
    let (middle, hz) = (&notes[1], hz_of(60.0));
    assert!((8.0..14.0).contains(&cents_above(between(middle, 0.0, 0.3), 6.0 * hz)));
    let kept = |from: f64| rms(between(middle, from + 0.8, from + 1.0)) / rms(between(middle, from, from + 0.2));
    assert!(kept(0.0) < 0.7 * kept(2.0), "{} then {}", kept(0.0), kept(2.0));
    assert!(brightness(between(middle, 2.0, 2.5)) < 0.85 * brightness(between(middle, 0.0, 0.2)));
}

#[test]
fn the_pad_is_wide() {
    let audio = Audio::of("note c4 # s pad");
    let difference: Vec<f64> = audio.left.iter().zip(&audio.right).map(|(left, right)| left - right).collect();
    assert!(rms(&difference) > 0.4 * rms(&audio.left));
}

#[test]
fn arpy_climbs_a_major_scale() {
    let notes = cycles("n <0 1 2 3 7 11> # s arpy", 6, 1);
    for (sound, note) in notes.iter().zip([60.0, 62.0, 64.0, 65.0, 72.0, 60.0]) {
        let heard = between(sound, 0.0, 0.4);
        assert!(level_at(heard, hz_of(note)) > 0.01 && cents_above(heard, hz_of(note)).abs() < 1.5, "{note}");
    }
}

#[test]
fn every_break_fills_a_cycle_and_has_its_backbeat_on_the_grid() {
    let bars = cycles("n <0 1 2 3> # s loop", 4, 2);
    for (index, bar) in bars.iter().enumerate() {
        for beat in [0.5, 1.5] {
            assert!(rms(between(bar, beat, beat + 0.02)) > 3.0 * rms(between(bar, beat - 0.02, beat)), "{index}");
        }
        assert!(rms(between(bar, 1.75, 2.0)) > 0.005 && !bars[..index].contains(bar), "{index}");
    }
    assert!(cycles("s breaks", 1, 2)[0] == bars[0]);
}

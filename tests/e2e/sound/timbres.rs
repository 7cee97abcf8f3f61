//! How loud the built-in sounds are beside recordings, and what makes each sound like its instrument.

use super::kits::{KITS, STRUCK, SUSTAINED, brightness, cents_above, cycles, hits, hz_of, rises};
use crate::support::audio::{Audio, RATE, between, level_at, peak, rms};

/// The loudest 400 ms of the first variant of each drum in the uzu kit, in LUFS at the default gain.
const UZU: [(&str, f64); 14] = [
    ("bd", -14.2),
    ("sd", -14.0),
    ("rim", -22.0),
    ("cp", -14.1),
    ("hh", -29.2),
    ("oh", -20.6),
    ("cr", -20.8),
    ("rd", -26.9),
    ("lt", -14.8),
    ("mt", -13.9),
    ("ht", -12.5),
    ("sh", -32.4),
    ("cb", -22.8),
    ("tb", -27.5),
];

/// The two stages of the K-weighting of ITU-R BS.1770, at 48 kHz.
const K_WEIGHTING: [([f64; 3], [f64; 2]); 2] = [
    ([1.535_124_86, -2.691_696_19, 1.198_392_81], [-1.690_659_29, 0.732_480_77]),
    ([1.0, -2.0, 1.0], [-1.990_047_454_8, 0.990_072_250_4]),
];

/// The loudest 400 ms, in LUFS, of a sound that is this on both sides.
fn loudness(samples: &[f64]) -> f64 {
    let mut heard = samples.to_vec();
    for (forward, back) in K_WEIGHTING {
        let mut state = [0.0; 2];
        for sample in &mut heard {
            let out = forward[0] * *sample + state[0];
            state = [forward[1] * *sample - back[0] * out + state[1], forward[2] * *sample - back[1] * out];
            *sample = out;
        }
    }
    let loudest = heard.windows((0.4 * RATE) as usize).step_by(2400).map(rms).fold(0.0, f64::max);
    10.0 * (2.0 * loudest * loudest).log10() - 0.691
}

/// The power at every `step` Hz of a band.
fn spectrum(samples: &[f64], band: std::ops::Range<u32>, step: usize) -> Vec<f64> {
    band.step_by(step).map(|hz| level_at(samples, hz.into()).powi(2)).collect()
}

/// The level of each `seconds` in turn.
fn contour(samples: &[f64], seconds: f64) -> Vec<f64> {
    samples.chunks_exact((seconds * RATE) as usize).map(rms).collect()
}

/// How far the highest of some levels is above the lowest, in dB.
fn spread(levels: &[f64]) -> f64 {
    20.0 * (peak(levels) / levels.iter().copied().fold(f64::MAX, f64::min)).log10()
}

/// Two seconds of each General MIDI sound with no font.
fn stand_ins(names: &[&str], note: &str) -> Vec<Vec<f64>> {
    let code = format!("setcps 1/4\ns <{}> # note {note} # clip 0.5", names.join(" "));
    let seconds = (4 * names.len()).to_string();
    let (audio, _) = Audio::render(&["-e", &code, "--seconds", &seconds, "--soundfont", "none", "--no-limiter"]);
    audio.left.chunks(4 * RATE as usize).map(|sound| between(sound, 0.0, 2.0).to_vec()).collect()
}

#[test]
fn every_kit_is_balanced_as_strudels_is() {
    for kit in KITS {
        for (hit, (name, wanted)) in hits(kit, UZU.map(|(name, _)| name)).iter().zip(UZU) {
            assert!((loudness(hit) - wanted).abs() < 1.0, "{kit}{name} is at {} LUFS", loudness(hit));
        }
    }
}

#[test]
fn a_tambourines_jingles_strike_again_and_again() {
    for kit in KITS {
        let [tambourine] = hits(kit, ["tb"]);
        let levels = contour(between(&tambourine, 0.0, 0.25), 0.005);
        let strikes = levels.windows(3).filter(|three| three[2] > 1.5 * three[0] && three[2] >= three[1]).count();
        assert!(strikes >= 5, "{kit}: {strikes}");
    }
}

#[test]
fn the_808s_metal_is_a_dense_wash_that_darkens() {
    let [hat, open, crash, ride] = hits(KITS[1], ["hh", "oh", "cr", "rd"]);
    for hit in [&hat, &open, &crash, &ride] {
        let powers = spectrum(between(hit, 0.0, 0.08), 5000..12_000, 25);
        let mean = |of: fn(f64) -> f64| powers.iter().copied().map(of).sum::<f64>() / powers.len() as f64;
        let flatness = 10.0 * (mean(f64::log10) - mean(|power| power).log10());
        assert!(flatness > -6.0, "{flatness} dB");
    }
    for (hit, later) in [(&open, 0.3), (&crash, 0.8), (&ride, 0.4)] {
        assert!(brightness(between(hit, later, later + 0.1)) < 0.9 * brightness(between(hit, 0.0, 0.05)), "{later}");
    }
}

#[test]
fn a_hi_hat_has_a_body_below_its_hiss() {
    for hit in [KITS[0], KITS[2]].into_iter().flat_map(|kit| hits(kit, ["hh", "oh"])) {
        let power = |band| spectrum(between(&hit, 0.0, 0.05), band, 20).iter().sum::<f64>();
        let share = 10.0 * (power(200..3000) / power(200..20_000)).log10();
        assert!((-13.0..-7.0).contains(&share), "{share} dB");
    }
}

#[test]
fn the_organ_has_a_drawbar_an_octave_below() {
    let sound = &cycles("note c4 # s organ", 1, 2)[0];
    let [below, own] = [48.0, 60.0].map(|note| level_at(between(sound, 0.5, 1.0), hz_of(note)));
    assert!((0.4..0.8).contains(&(below / own)), "{below} against {own}");
}

#[test]
fn a_reed_is_hollow_and_moves_with_the_breath() {
    let sound = &cycles("note c4 # s reed", 1, 4)[0];
    let harmonic = |number: f64| level_at(between(sound, 0.5, 0.7), number * hz_of(60.0));
    assert!(harmonic(3.0) > 8.0 * harmonic(2.0));
    assert!((2.0..6.0).contains(&spread(&contour(between(sound, 0.5, 3.5), 0.05))));
}

#[test]
fn one_line_of_the_choir_is_many_voices() {
    let sound = &cycles("note c4 # s choir", 1, 4)[0];
    // One voice would hold its first harmonics steady, and have most of each at one frequency.
    let third = 3.0 * hz_of(60.0);
    let moments = Vec::from_iter(between(sound, 0.5, 3.5).chunks(2400).map(|moment| level_at(moment, third)));
    assert!(spread(&moments) > 10.0, "{}", spread(&moments));
    assert!(level_at(between(sound, 0.5, 3.5), third) < 0.7 * rms(&moments));
}

#[test]
fn a_softer_note_is_duller_as_well_as_quieter() {
    for name in STRUCK.into_iter().chain(SUSTAINED) {
        let notes = cycles(&format!("note c4 # velocity <0.2 0.5 1> # s {name} # clip 0.2"), 3, 3);
        let tones = Vec::from_iter(notes.iter().map(|note| brightness(between(note, 0.0, 0.3))));
        assert!(rises(&tones) && tones[0] < 0.93 * tones[2], "{name}: {tones:?}");
        let own = |note: &[f64]| level_at(between(note, 0.0, 0.3), hz_of(60.0));
        assert!((0.47..0.53).contains(&(own(&notes[1]) / own(&notes[2]))), "{name}");
    }
}

#[test]
fn gain_changes_only_the_level_and_so_does_a_drums_velocity() {
    for (code, control) in [("note c4 # s piano # gain 1", "gain"), ("s sd", "velocity")] {
        let [full, half] = [1.0, 0.5].map(|level| cycles(&format!("{code} # {control} {level}"), 1, 1).remove(0));
        assert!(full.iter().zip(half).all(|(full, half)| (full - 2.0 * half).abs() < 1e-6), "{code}");
    }
}

#[test]
fn a_repeated_note_differs_a_little_and_a_render_never_does() {
    let code = "note c3 # s piano # clip 0.5";
    let notes = cycles(code, 8, 1);
    let tones = Vec::from_iter(notes.iter().map(|note| brightness(note)));
    assert!((0.5..3.5).contains(&spread(&tones)), "{tones:?}");
    assert!(spread(&Vec::from_iter(notes.iter().map(|note| rms(note)))) < 1.5);
    assert!(notes.windows(2).all(|pair| pair[0] != pair[1]) && notes == cycles(code, 8, 1));
}

#[test]
fn keyboards_and_sections_are_stereo_and_balanced() {
    for name in STRUCK.into_iter().chain(SUSTAINED) {
        let audio = Audio::of(&format!("note c4 # s {name}"));
        let difference = Vec::from_iter(audio.left.iter().zip(&audio.right).map(|(left, right)| left - right));
        let width = rms(&difference) / rms(&audio.left);
        let wanted = if ["bass", "flute", "reed", "lead"].contains(&name) { 0.0..1e-9 } else { 0.1..0.9 };
        assert!(wanted.contains(&width), "{name}: {width}");
        assert!(spread(&[rms(&audio.left), rms(&audio.right)]) < 1.5, "{name}");
    }
}

#[test]
fn a_struck_instrument_keeps_its_power_wherever_it_is_panned() {
    let unpanned = rms(&Audio::of("note c4 # s piano").left);
    for place in [0.0, 0.3, 0.5] {
        let audio = Audio::of(&format!("note c4 # s piano # pan {place}"));
        assert!((rms(&audio.left).hypot(rms(&audio.right)) / unpanned - 1.0).abs() < 0.01, "{place}");
    }
}

#[test]
fn general_midi_with_no_font_is_even_in_loudness() {
    let all = strd_runtime::sound_names();
    let names = Vec::from_iter(all.iter().map(String::as_str).filter(|name| name.starts_with("gm_")));
    for (name, sound) in names.iter().zip(stand_ins(&names, "c4")) {
        let loudest = if name.contains("bass") { -13.5 } else { -16.0 };
        assert!((-24.0..loudest).contains(&loudness(&sound)), "{name} is at {} LUFS", loudness(&sound));
    }
}

#[test]
fn general_midis_tuned_drums_play_their_notes() {
    let names = ["gm_timpani", "gm_melodic_tom", "gm_agogo", "gm_steel_drums"];
    for note in [43.0, 60.0] {
        for (name, sound) in names.iter().zip(stand_ins(&names, &note.to_string())) {
            let heard = between(&sound, 0.1, 0.6);
            assert!(level_at(heard, hz_of(note)) > rms(heard) * 0.7, "{name} {note}");
            assert!(cents_above(heard, hz_of(note)).abs() < 5.0, "{name} {note}");
        }
    }
}

#[test]
fn the_reverse_cymbal_swells_and_stops() {
    let sound = &stand_ins(&["gm_reverse_cymbal"], "c3")[0];
    assert!(rises(&contour(between(sound, 0.0, 1.4), 0.2)));
    assert!(rms(between(sound, 1.2, 1.4)) > 5.0 * rms(between(sound, 0.0, 0.3)));
    assert!(peak(between(sound, 1.5, 2.0)) < 1e-6);
}

#[test]
fn a_saxophone_has_the_even_harmonics_that_a_clarinet_lacks() {
    let sounds = stand_ins(&["gm_alto_sax", "gm_clarinet"], "c4");
    let second = |sound: &[f64]| level_at(between(sound, 0.5, 0.7), hz_of(72.0));
    assert!(second(&sounds[0]) > 10.0 * second(&sounds[1]));
}

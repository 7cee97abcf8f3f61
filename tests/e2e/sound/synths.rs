//! The waves, noises, FM and pitch bends of the built-in sound, measured from what `render` writes.

use std::f64::consts::{PI, TAU};

use crate::support::audio::{Audio, RATE, between, level_at, peak, pitch, rms};

/// Where a synth with no other controls settles: 0.3 for the source, 0.6 for the sustain and 0.8 for the gain.
const SUSTAINED: f64 = 0.144;

#[track_caller]
fn assert_within(got: f64, wanted: f64, share: f64) {
    assert!((got - wanted).abs() <= share * wanted.abs() + 1e-5, "got {got}, wanted {wanted}");
}

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert_within(got, wanted, 0.01);
}

fn render(code: &str, rate: &str) -> Audio {
    Audio::render(&["-e", code, "--seconds", "2", "--no-limiter", "--rate", rate]).0
}

fn play(code: &str) -> Audio {
    render(code, "48000")
}

/// The middle second of a note, on the left.
fn held(code: &str) -> Vec<f64> {
    between(&play(code).left, 0.5, 1.5).to_vec()
}

/// Checks how many semitones a sine is from 2 kHz at some moments.
#[track_caller]
fn assert_bends(controls: &str, points: &[(f64, f64)]) {
    let audio = play(&format!("freq [2000 ~] # s sine # release 1 # {controls}"));
    for &(seconds, wanted) in points {
        let got = 12.0 * (pitch(between(&audio.left, seconds - 0.002, seconds + 0.002)) / 2000.0).log2();
        assert!((got - wanted).abs() < 0.05, "{controls} at {seconds} s: got {got}, wanted {wanted}");
    }
}

/// The mean power in each hertz of the octave around `hz`.
fn density(samples: &[f64], hz: f64) -> f64 {
    let powers = (0..400).map(|step| {
        let piece = &samples[step % 10 * samples.len() / 10..][..samples.len() / 10];
        let level = level_at(piece, hz * ((step / 10) as f64 / 40.0 - 0.5).exp2());
        // A Hann window is one and a half bins wide.
        level * level / 2.0 / (1.5 * RATE / piece.len() as f64)
    });
    powers.sum::<f64>() / 400.0
}

/// What is left of a second of sound below 20 kHz once the harmonics of `hz` are taken out, in dB from the whole.
/// `hz` is a multiple of 100, so that everything that folds back is one too.
fn aliasing(samples: &[f64], hz: u32) -> f64 {
    let piece = &samples[..4800];
    let strays = (100..20_000).step_by(100).filter(|stray| stray % hz != 0);
    let power: f64 = strays.map(|stray| level_at(piece, stray.into()).powi(2) / 2.0).sum();
    10.0 * (power / rms(piece).powi(2)).log10()
}

/// Checks a note against a sine whose frequency, as a function of time, is `hz`.
#[track_caller]
fn assert_follows(controls: &str, mut hz: impl FnMut(f64) -> f64) {
    let audio = play(&format!("freq 200 # s sine # sustain 1 # gain 1 # {controls}"));
    let mut turns = 0.0;
    for (frame, sample) in audio.left[..24_000].iter().enumerate() {
        let wanted = 0.3 * (TAU * turns).sin();
        assert!(frame < 100 || (sample - wanted).abs() < 0.005, "{controls} at {frame}: {sample}, wanted {wanted}");
        turns += hz(frame as f64 / RATE) / RATE;
    }
}

#[test]
fn a_wave_has_the_same_harmonics_whether_or_not_its_pitch_can_move() {
    let (saw, square, triangle) = (0.848 * 2.0 / PI, 0.848 * 4.0 / PI, 8.0 / (PI * PI));
    let series =
        [("sine", [1.0, 0.0, 0.0]), ("saw", [saw, saw / 2.0, saw / 3.0]), ("sqr", [square, 0.0, square / 3.0])];
    for (name, shares) in series.into_iter().chain([("tri", [triangle, 0.0, triangle / 9.0])]) {
        for controls in ["", "# vib 5 # vibmod 0", "# fm 0.00001"] {
            let note = held(&format!("freq 2300 # s {name} {controls}"));
            for (hz, share) in [2300.0, 4600.0, 6900.0].into_iter().zip(shares) {
                assert_near(level_at(&note, hz), SUSTAINED * share);
            }
        }
    }
}

#[test]
fn partials_stay_limited_under_vibrato() {
    let note = held("freq 200 # s sawtooth # n 2 # vib 5 # vibmod 0.1");
    assert_near(peak(&note), SUSTAINED);
    assert_near(level_at(&note, 600.0), 0.0);
}

#[test]
fn waves_do_not_alias_at_high_notes_or_under_fm() {
    for name in ["sine", "triangle", "square", "sawtooth", "supersaw # detune 0"] {
        for (hz, controls, most) in [
            (2300, "", -85.0),
            (7100, "", -85.0),
            (700, "# fm 3", -75.0),
            (2300, "# fm 10 # fmh 2", -65.0),
            (700, "# fm 3 # fmwave square", -50.0),
        ] {
            let floor = aliasing(&held(&format!("freq {hz} # s {name} {controls}")), hz);
            assert!(floor < most, "{name} at {hz} Hz {controls}: {floor} dB");
        }
    }
}

#[test]
fn a_bent_wave_leaves_nothing_below_its_pitch() {
    for name in ["triangle", "square", "sawtooth", "supersaw"] {
        for bend in ["vib 6 # vibmod 3", "penv 48 # pattack 2 # panchor 0"] {
            let note = held(&format!("freq 3000 # s {name} # {bend}"));
            let floor = 10.0 * (density(&note, 1000.0) * 24_000.0 / rms(&note).powi(2)).log10();
            assert!(floor < -80.0, "{name} # {bend}: {floor} dB");
        }
    }
}

#[test]
fn a_note_above_hearing_is_heard_once_it_bends_down() {
    let audio = play("freq 32000 # s square # penv -48 # panchor 0");
    assert!(peak(between(&audio.left, 0.0, 0.01)) < 1e-6);
    assert_near(pitch(between(&audio.left, 0.5, 1.5)), 2000.0);
}

#[test]
fn octave_moves_a_synth() {
    assert_near(pitch(&held("note a3 # octave 2")), 880.0);
    assert_near(pitch(&held("freq 500 # s pulse # octave -1")), 250.0);
}

#[test]
fn noises_have_their_levels_and_slopes() {
    let [white, pink, brown] = ["white", "pink", "brown"].map(|name| held(&format!("s {name}")));
    assert_near(peak(&white), SUSTAINED);
    assert_near(rms(&white), SUSTAINED / 3_f64.sqrt());
    let flat = SUSTAINED.powi(2) / 3.0 / 24_000.0;
    for hz in [1000.0, 4000.0] {
        let lost = 1.02_f64.powi(2) - 2.0 * 1.02 * (TAU * hz / RATE).cos() + 1.0;
        assert_within(density(&white, hz), flat, 0.2);
        assert_within(density(&pink, hz), flat * 292.0 / hz, 0.2);
        assert_within(density(&brown, hz), flat * 0.02_f64.powi(2) / lost, 0.25);
    }
}

#[test]
fn crackle_pops_as_often_at_any_rate() {
    for rate in ["22050", "48000", "96000"] {
        let pops = render("s crackle # density 1", rate).left.iter().filter(|sample| **sample != 0.0).count();
        assert_within(pops as f64, 960.0, 0.12);
    }
}

#[test]
fn random_sounds_repeat_between_renders_but_not_between_notes() {
    for code in ["s [white ~ white ~]", "s [supersaw ~ supersaw ~]"] {
        let audio = play(code);
        assert!(audio.left == play(code).left);
        assert!(between(&audio.left, 0.0, 0.4) != between(&audio.left, 1.0, 1.4));
    }
}

#[test]
fn noise_fades_in_before_the_wave_fades_out() {
    let pink = density(&held("s pink"), 4000.0);
    for (mix, wave, noise) in [(0.25, 1.0, 0.5), (0.75, 0.5, 1.0)] {
        let note = held(&format!("freq 1000 # s sine # noise {mix}"));
        assert_within(level_at(&note, 1000.0), SUSTAINED * wave, 0.03);
        assert_near(density(&note, 4000.0), pink * noise * noise);
    }
}

#[test]
fn a_supersaw_spaces_its_saws_and_swaps_their_sides() {
    let fundamental = SUSTAINED * 2.0 / PI;
    for controls in ["detune 6", "n 6", "detune 6 # n 1 # vib 1 # vibmod 0"] {
        let audio = play(&format!("freq 1000 # s supersaw # unison 3 # {controls}"));
        for (semitones, right) in [(-3.0, 0.8), (0.0, 0.2), (3.0, 0.8)] {
            let level = |side| level_at(between(side, 0.5, 1.5), 1000.0 * f64::exp2(semitones / 12.0));
            assert_near(level(&audio.left), fundamental * f64::sqrt((1.0 - right) / 3.0));
            assert_near(level(&audio.right), fundamental * f64::sqrt(right / 3.0));
        }
    }
    let single = play("freq 1000 # s supersaw # unison 1 # spread 1");
    assert!(single.left == single.right);
    assert_near(level_at(between(&single.left, 0.5, 1.5), 1000.0), fundamental * 0.5_f64.sqrt());
}

#[test]
fn pulse_width_decides_which_harmonics_are_missing() {
    for (controls, missing) in [("# pw 0", 2.0), ("", 4.0), ("# pw 0.6", 5.0)] {
        let note = held(&format!("freq 200 # s pulse {controls}"));
        assert!(level_at(&note, 200.0 * missing) < level_at(&note, 200.0 * (missing - 1.0)) / 50.0, "{controls}");
    }
    // With no feedback left, it is two opposite cosines.
    assert_near(level_at(&held("freq 11000 # s pulse # pw 0"), 11_000.0), SUSTAINED);
}

#[test]
fn the_width_sweep_runs_on_from_note_to_note() {
    let swept = play("freq [400*4] # s pulse # pwrate 0.5 # pwsweep 0.8");
    for (seconds, width) in [(0.25, 0.3), (0.75, 0.7), (1.75, 0.3)] {
        let still = held(&format!("freq 400 # s pulse # pw {width}"));
        assert_near(level_at(between(&swept.left, seconds - 0.02, seconds + 0.02), 400.0), level_at(&still, 400.0));
    }
}

#[test]
fn fm_sidebands_are_bessel_functions_on_every_pitched_synth() {
    // J0, J1 and J2 of 1.
    let sidebands = [(1000.0, 0.7652), (1037.0, 0.4401), (926.0, 0.1149)];
    for name in ["sine", "sawtooth", "supersaw # unison 1", "pulse"] {
        let plain = level_at(&held(&format!("freq 1000 # s {name}")), 1000.0);
        let note = held(&format!("freq 1000 # s {name} # fm 1 # fmh 0.037"));
        sidebands.into_iter().for_each(|(hz, share)| assert_within(level_at(&note, hz), plain * share, 0.03));
    }
}

#[test]
fn fm_follows_its_envelope_and_wave() {
    let shake = |t: f64| 600.0 * (TAU * 300.0 * t).sin();
    assert_follows("fm 2:1.5", |t| 200.0 + shake(t));
    assert_follows("fm 2:1.5 # fmattack 0.5", |t| 200.0 + shake(t) * 0.001_f64.powf(1.0 - t / 0.5));
    assert_follows("fm 2:1.5 # fmattack 0.5 # fmenv lin", |t| 200.0 + shake(t) * t / 0.5);
    assert_follows("fm 2:1.5 # penv 12 # panchor 0 # pattack 1", |t| (200.0 + shake(t)) * t.exp2());
    let siren = play("freq 1000 # s sine # fm 200 # fmh 0.001 # fmwave square");
    assert_near(pitch(between(&siren.left, 0.1, 0.4)), 1000.0 + 200.0 * 0.848);
    assert_near(pitch(between(&siren.left, 0.6, 0.9)), 1000.0 - 200.0 * 0.848);
}

#[test]
fn each_operator_shakes_the_one_before() {
    let mut turns = 0.0;
    assert_follows("fm 1 # fm2 2 # fmh2 0.25", |t| {
        let first = (TAU * turns).sin();
        turns += (200.0 + 100.0 * (TAU * 50.0 * t).sin()) / RATE;
        200.0 + 200.0 * first
    });
    assert_follows("fm2 5", |_| 200.0);
}

#[test]
fn vibrato_is_a_sine_in_semitones() {
    assert_bends("vib 2", &[(0.125, 0.5), (0.25, 0.0), (0.375, -0.5)]);
    assert_bends("vib 1:7", &[(0.25, 7.0), (0.75, -7.0)]);
    assert_bends("vibmod 7", &[(0.25, 0.0)]);
}

#[test]
fn the_pitch_envelope_hangs_from_its_anchor() {
    assert_bends("penv 12", &[(0.05, -9.0), (0.5, 0.0), (1.2, -12.0)]);
    assert_bends("penv 12 # pdecay 0.4", &[(0.101, 9.0), (0.6, 0.0)]);
    assert_bends("penv -12 # panchor 0", &[(0.1, -6.0), (0.5, -12.0)]);
    assert_bends("pattack 0.2 # prelease 0.4", &[(0.1, -0.5), (0.5, 0.0), (1.2, -0.5)]);
    // From 10 semitones to a thousandth of a cent is six factors of ten.
    assert_bends("penv 10 # pdecay 0.6 # psustain 0 # pcurve 1", &[(0.101, 1.0), (0.201, 0.1)]);
}

#[test]
fn pitch_and_level_are_the_same_at_every_rate() {
    for rate in [8000.0, 44_100.0, 192_000.0] {
        for (code, hz) in [("s sine # fm 0.001 # fmwave saw", 300.0), ("s tri # n 1 # penv 12 # panchor 0", 600.0)] {
            let audio = render(&format!("freq 300 # {code}"), &rate.to_string());
            let note = &audio.left[rate as usize / 2..][..rate as usize];
            assert_near(pitch(note) * rate / RATE, hz);
            assert_near(rms(note), SUSTAINED * 0.5_f64.sqrt());
        }
    }
}

#[test]
fn wild_values_stay_at_a_synths_level() {
    let controls = "fm fmh fm2 fmh2 fmattack fmsustain vib vibmod penv panchor pdecay detune spread pw pwrate pwsweep";
    let mut random = fastrand::Rng::with_seed(5);
    for name in ["sine", "square", "supersaw", "pulse", "crackle"] {
        let mut code = format!("note [0 60 130 20]*8 # s {name} # pcurve <0 1>*5");
        for control in controls.split(' ').chain(["noise", "density", "n"]) {
            let values = ["-999999999999", "-1", "0", "0.0000001", "3", "999999999999"];
            let values: Vec<_> = (0..32).map(|_| values[random.usize(..values.len())]).collect();
            code += &format!(" # {control} [{}]", values.join(" "));
        }
        let audio = play(&code);
        assert!(audio.left.iter().all(|sample| sample.is_finite()));
        assert!((0.01..1.0).contains(&audio.peak()), "{name}: {}", audio.peak());
    }
}

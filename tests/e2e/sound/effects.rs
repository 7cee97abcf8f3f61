//! The effects on a voice and on an orbit, measured from rendered sound.

use std::f64::consts::TAU;

use crate::support::audio::{Audio, RATE, between, level_at, peak, rms};
use crate::support::strd;

/// A steady sine of 1 kHz, and its height.
const TONE: &str = "freq 1000 # s sine # sustain 1";
const HEIGHT: f64 = 0.24;
/// A burst of noise below 3 kHz that is over within 0.06 s.
const BURST: &str = "s white # slow 100 # clip 0.0002 # lpf 3000";

fn render(code: &str, seconds: f64) -> Audio {
    Audio::render(&["-e", code, "--seconds", &seconds.to_string(), "--no-limiter"]).0
}

fn tone(controls: &str) -> Vec<f64> {
    render(&format!("{TONE} # {controls}"), 2.0).left
}

/// The share of the tone's height that is left at a moment.
fn gain_at(samples: &[f64], seconds: f64) -> f64 {
    rms(between(samples, seconds - 0.0005, seconds + 0.0005)) * 2_f64.sqrt() / HEIGHT
}

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

fn energy(samples: &[f64]) -> f64 {
    samples.iter().map(|sample| sample * sample).sum()
}

/// The RMS of the steps between samples against that of the samples, which grows with their frequency.
fn brightness(samples: &[f64]) -> f64 {
    rms(&samples.windows(2).map(|pair| pair[1] - pair[0]).collect::<Vec<_>>()) / rms(samples)
}

#[track_caller]
fn assert_within(got: f64, wanted: f64, margin: f64, what: &str) {
    assert!((got - wanted).abs() <= margin, "{what}: got {got}, wanted {wanted}");
}

#[test]
fn a_vowel_passes_its_formants_eight_times_over() {
    for (vowel, hz, gain) in [("a", 660, 8.0), ("a", 1120, 4.0), ("e", 440, 8.0), ("i", 270, 8.0), ("o", 820, 2.53)] {
        let heard = tone(&format!("freq {hz} # vowel [{vowel}]"));
        assert_within(level_at(between(&heard, 1.0, 1.9), hz.into()) / HEIGHT, gain, 0.05, vowel);
    }
    assert!(gain_at(&tone("vowel [u]"), 1.0) < 0.15);
}

#[test]
fn coarse_holds_samples_on_each_side() {
    let [plain, held] = ["", "# coarse 12"].map(|controls| render(&format!("note a4 # s supersaw {controls}"), 0.5));
    for (plain, held) in [(plain.left, held.left), (plain.right, held.right)] {
        assert!((0..held.len()).all(|frame| held[frame] == plain[frame - frame % 12]));
    }
}

#[test]
fn shape_and_distort_follow_their_curves() {
    let s_curve = |k: f64, x: f64| (1.0 + k) * x / (1.0 + k * x.abs());
    let k = 2_f64.exp_m1();
    let cases: [(&str, &dyn Fn(f64) -> f64); 6] = [
        ("shape 0.6", &|x| s_curve(3.0, x)),
        ("shape 0.6:9", &|x| s_curve(3.0, x)),
        ("distort 2:0.3", &|x| 0.3 * s_curve(k, x)),
        ("distort 2:1:soft", &|x| (x * (1.0 + k)).tanh()),
        ("distort 2:1:hard", &|x| (x * (1.0 + k)).clamp(-1.0, 1.0)),
        ("postgain 0.5 # distort 2 # shape 0.6:0.5", &|x| 0.5 * s_curve(k, 0.5 * s_curve(3.0, x))),
    ];
    let plain = tone("gain 0.8");
    for (controls, curve) in cases {
        plain.iter().zip(tone(controls)).for_each(|(x, y)| assert_within(y, curve(*x), 1e-5, controls));
    }
    for kind in ["cubic", "diode", "asym", "fold", "sinefold", "chebyshev"] {
        let bent = tone(&format!("distort 3:1:{kind}"));
        assert!(peak(&bent) <= 1.0 && level_at(between(&bent, 0.5, 1.5), 3000.0) > 0.005, "{kind}");
    }
}

#[test]
fn tremolo_has_its_shapes_and_counts_from_cycle_zero() {
    type Wave = fn(f64) -> f64;
    let cases: [(&str, Wave); 9] = [
        ("tremolo 1.3", |turn| turn),
        ("tremolosync 2.6", |turn| turn),
        ("tremolo 1.3 # tremolophase 0.25", |turn| (turn + 0.25) % 1.0),
        ("tremolo 1.3 # tremoloshape [sine]", |turn| 0.5 + 0.5 * (TAU * turn).sin()),
        ("tremolo 1.3 # tremoloshape [tri]", |turn| 1.0 - (2.0 * turn - 1.0).abs()),
        ("tremolo 1.3 # tremoloshape [ramp]", |turn| turn),
        ("tremolo 1.3 # tremoloshape [saw]", |turn| 1.0 - turn),
        ("tremolo 1.3 # tremoloskew 0", |turn| 1.0 - turn),
        ("tremolo 1.3 # tremoloshape [square] # tremoloskew 0.3", |turn| f64::from(turn < 0.3)),
    ];
    for (controls, wave) in cases {
        let heard = tone(&format!("fast 4 # {controls} # tremolodepth 0.7"));
        for seconds in [0.1, 0.3, 0.7, 0.9, 1.2, 1.8] {
            let wanted = 0.3 + (0.7 * wave(1.3 * seconds % 1.0)).powf(1.5);
            assert_within(gain_at(&heard, seconds), wanted, 0.01, controls);
        }
    }
}

#[test]
fn the_compressor_is_late_makes_up_and_keeps_its_ratio() {
    let level = |gain: f64| decibels(HEIGHT * gain_at(&tone(&format!("gain {gain} # compressor -30:10:0")), 1.0));
    // Full scale would lose 27 dB.
    assert_within(level(0.01), decibels(0.003) + 0.6 * 27.0, 0.1, "below the threshold");
    assert_within(level(3.0) - level(0.3), 2.0, 0.2, "20 dB more, above it");
    let heard = tone("clip 0.5 # compressor -30");
    assert_eq!(peak(between(&heard, 0.0, 0.006)), 0.0);
    assert!(peak(between(&heard, 0.006, 0.007)) > 0.0 && peak(between(&heard, 1.012, 1.016)) > 0.0);
}

#[test]
fn the_phaser_sweeps_a_notch_by_the_clock() {
    // Lowest at 0 s and highest at 1 s, so it passes its centre at 0.5 s and 1.5 s, whenever the notes start.
    let heard = tone("fast 3 # phaser 0.5 # phasercenter 718");
    assert!(gain_at(&heard, 0.5) < 0.02 && gain_at(&heard, 1.5) < 0.02);
    let detuning = (2000.0_f64 / 1200.0).exp2() - (-2000.0_f64 / 1200.0).exp2();
    assert_within(gain_at(&heard, 1.0), detuning / detuning.hypot(2.0), 0.02, "at the top");
    assert_within(gain_at(&tone("phaser 0.5:0:718"), 0.5), 1.0, 0.01, "no depth");
}

#[test]
fn a_filter_lfo_moves_the_cutoff_about_its_place() {
    let heard = tone("lpf 2000 # lpq 12 # lpsync 1 # lpshape [square]");
    assert_within(gain_at(&heard, 0.5), gain_at(&tone("lpf 3000 # lpq 12"), 0.5), 0.01, "high");
    assert_within(gain_at(&heard, 1.5), 3.981, 0.02, "low");
}

#[test]
fn djf_is_a_low_pass_then_nothing_then_a_high_pass() {
    let gain = |hz: u32, knob: f64| gain_at(&tone(&format!("freq {hz} # djf {knob}")), 1.0);
    assert!(gain(1000, 0.15) < 0.05 && gain(1000, 0.45) > 0.85);
    assert_within(gain(1000, 0.5), 1.0, 0.001, "the middle");
    assert!(gain(1000, 0.95) < 0.15 && gain(10_000, 0.65) > 0.95);
}

#[test]
fn the_reverb_has_its_decay_and_level_at_every_size() {
    let dry = energy(&render(BURST, 0.2).left);
    for size in [0.3, 0.8, 2.0, 5.0, 12.0] {
        let wet = render(&format!("{BURST} # dry 0 # room 1 # size {size}"), size + 0.2);
        for side in [&wet.left, &wet.right] {
            assert_within(decibels(energy(side) / dry / (0.135 * size)) / 2.0, 0.0, 1.5, &format!("level at {size}"));
            let level = |share: f64| decibels(rms(between(side, 0.1 + share * size, 0.1 + (share + 0.2) * size)));
            assert_within(level(0.1) - level(0.6), 30.0, 4.0, &format!("fall at {size}"));
        }
    }
}

#[test]
fn the_reverb_is_dense_wide_and_keeps_to_its_side() {
    let click = "s white # slow 100 # clip 0.000005 # dry 0 # room 1 # size 8";
    let wet = render(click, 1.5);
    for from in [0.1, 0.2, 0.5, 1.0] {
        let [left, right] = [&wet.left, &wet.right].map(|side| between(side, from, from + 0.05));
        let kurtosis = left.iter().map(|x| x.powi(4)).sum::<f64>() / left.len() as f64 / rms(left).powi(4);
        assert_within(kurtosis, 3.0, 0.7, "Gaussian noise, with no single echoes");
        let shared: f64 = left.iter().zip(right).map(|(left, right)| left * right).sum();
        assert!(shared.abs() < 0.3 * energy(left), "the sides differ at {from}");
    }
    let one_side = render(&format!("{click} # pan 0"), 1.0);
    assert!(peak(&one_side.left) > 0.0 && peak(&one_side.right) == 0.0);
}

#[test]
fn the_reverb_fades_in_and_darkens() {
    let wet = |controls: &str| render(&format!("{BURST} # lpf 23000 # dry 0 # room 1 # {controls}"), 2.0).left;
    let early = |controls: &str| energy(between(&wet(controls), 0.0, 0.06));
    assert!(early("roomfade 0") > 2.0 * early("roomfade 0.1") && early("roomfade 0.1") > 2.0 * early("roomfade 1"));
    let late = |controls: &str| brightness(between(&wet(controls), 1.0, 1.5));
    assert!(late("roomdim 500") < 0.8 * late("roomdim 15000"));
    assert!(late("roomlp 2000") < 0.3 * late("roomlp 15000"));
}

#[test]
fn the_reverb_changes_without_a_click_and_ends_in_silence() {
    let changes = "s sine*16 # gain 0 # room 1 # size [0.3 9]*8 # roomlp [500 15000]*4";
    let heard = render(&format!("freq 200 # s sine # attack 0.2 # dry 0 # room 1; {changes}"), 1.9).left;
    let sharpest = heard.windows(3).map(|run| (run[0] - 2.0 * run[1] + run[2]).abs()).fold(0.0, f64::max);
    assert!(sharpest < 10.0 * peak(&heard) * (TAU * 200.0 / RATE).powi(2), "{sharpest}");
    let (whole, _) = Audio::render(&["-e", "s [~ ~ ~ sine] # room 1 # size 1", "--cycles", "1"]);
    assert!((3.0..4.5).contains(&(whole.left.len() as f64 / RATE)), "the reverb falls asleep");
}

#[test]
fn a_track_that_only_says_room_shares_the_room_of_another() {
    let tail = |other: &str| {
        let code = format!("{BURST} # room 1 # size 8; s [~ sine]*8 # gain 0 # room 1 {other}");
        rms(between(&render(&code, 2.0).left, 1.8, 2.0))
    };
    assert_eq!(tail(""), tail("# size 8"));
    assert!(tail("# size 1") < tail("") / 100.0);
}

#[test]
fn ducking_moves_in_straight_decibels_and_starts_early() {
    let ducked = |controls: &str| {
        let tones = format!("{TONE} # pan 0 # orbit 2; {TONE} # pan 1 # orbit 3");
        render(&format!("{tones}; s [~ sine] # gain 0 # {controls}"), 2.0)
    };
    let one = ducked("duckorbit 2");
    for (seconds, wanted) in [(0.989, 0.0), (0.995, -20.0), (1.025, -30.0), (1.05, -20.0), (1.101, 0.0)] {
        assert_within(decibels(gain_at(&one.left, seconds)), wanted, 0.3, "one orbit");
    }
    assert_within(gain_at(&one.right, 1.0), 1.0, 0.001, "another orbit");
    let two = ducked("duckorbit 2:3 # duckdepth 0.25:0.81 # duckonset 0.09 # duckattack 0.2:0.4");
    for (side, seconds, wanted) in [(&two.left, 1.04, -3.0), (&two.left, 1.19, -3.0), (&two.right, 1.29, -10.0)] {
        assert_within(decibels(gain_at(side, seconds)), wanted, 0.1, "two orbits");
    }
}

#[test]
fn an_orbit_is_ducked_before_its_first_sound() {
    let code = format!("{TONE} # struct [0 1] # orbit 5; s [sine ~] # gain 0 # duck 5 # duckattack 3");
    assert_within(decibels(gain_at(&render(&code, 2.0).left, 1.5)), -20.0, 0.2, "half way back");
}

#[test]
fn no_value_of_an_effect_spoils_the_mix() {
    let names = "coarse shape distort distorttype tremolo tremolosync tremolodepth tremoloskew tremolophase compressor \
                 compressorRatio compressorKnee compressorAttack compressorRelease phaser phaserdepth phasercenter \
                 phasersweep lprate lpdepth lpdc drive room size roomfade roomlp roomdim delayfeedback djf duckdepth \
                 duckonset duckattack";
    let base = "s sawtooth*12 # lpf 900 # lpsync 2 # distort 1 # tremolo 3 # compressor -9 # phaser 1 # room 0.3 \
                # delay 0.3 # duckorbit 2";
    for rate in ["8000", "96000"] {
        let values = "[-1e30 -1 0 1e-30 1 1e30]";
        let tracks: String = names.split_whitespace().map(|name| format!("{base} # {name} {values}\n")).collect();
        let (audio, _) = Audio::render(&["-e", &tracks, "--seconds", "2", "--rate", rate, "--no-limiter"]);
        assert!(audio.left.iter().all(|sample| sample.abs() < 200.0), "{}", audio.peak());
        assert!(peak(&audio.left[audio.left.len() * 19 / 20..]) > 0.001);
    }
}

#[test]
fn a_control_that_is_not_played_is_named_once_with_its_place() {
    let code = "s sine*4 # smear 2 # ccn 7 # warp 0.5";
    let (audio, printed) = Audio::render(&["-e", code, "--cycles", "3"]);
    assert!(audio.peak() > 0.1);
    for wanted in [":1:18: Only SuperDirt plays `smear`", "Only MIDI plays `ccn`", "`warp` is for wavetables"] {
        assert_eq!(printed.matches(wanted).count(), 1, "{printed}");
    }
    assert!(!strd(&["check", "-e", code]).stderr.contains("SuperDirt"));
    let played = strd(&["play", "-e", &format!("setcps 8; {code}"), "--cycles", "3", "--no-audio"]);
    assert_eq!((played.status, played.stderr.matches("`smear`").count()), (Some(0), 1), "{played:?}");
}

#[test]
fn a_missing_impulse_is_named_once_with_its_place_and_the_ordinary_reverb_plays() {
    let (audio, printed) = Audio::render(&["-e", "s sd*4 # room 0.5 # ir nowhere", "--cycles", "2"]);
    assert_eq!(printed.matches("I don't have an impulse response called `nowhere`").count(), 1, "{printed}");
    assert!(printed.contains(":1:24"), "{printed}");
    assert!(audio.left == Audio::render(&["-e", "s sd*4 # room 0.5", "--cycles", "2"]).0.left);
}

#[test]
fn controls_that_are_played_or_not_about_sound_get_no_notice() {
    let code = "s bd # slice 4 [0 1] # color [red] # label [kick] # param 'mine' 3 # size 4 # lpq 3 # fmh2 2 # nudge 0\n\
                chord [C] # voicing # cps 0.5 # shape 0.2:0.5";
    let (_, printed) = Audio::render(&["-e", code, "--cycles", "1"]);
    assert!(!printed.contains("changes nothing here"), "{printed}");
}

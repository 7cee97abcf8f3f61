//! The levels, envelopes, filters and echoes of the built-in sound, and the `play` and `render` commands.

use std::f64::consts::{FRAC_1_SQRT_2, PI};
use std::fs;
use std::process::Command;

use crate::support::audio::{Audio, between, level_at, onsets, peak, pitch, rms};
use crate::support::{BINARY, finish, strd};

/// Where a synth with no other controls settles: 0.3 for the source, 0.6 for the sustain and 0.8 for the gain.
const SUSTAINED: f64 = 0.144;

#[track_caller]
fn assert_near(got: f64, wanted: f64) {
    assert!((got - wanted).abs() <= 0.01 * wanted.abs() + 1e-5, "got {got}, wanted {wanted}");
}

/// The level of `hz` in the middle of a note.
fn steady(code: &str, hz: f64) -> f64 {
    level_at(between(&Audio::of(code).left, 0.5, 1.5), hz)
}

#[test]
fn gains_are_plain_factors() {
    assert_near(steady("note a4 # s sine", 440.0), SUSTAINED);
    assert_near(steady("note a4 # s sine # gain 0.4 # velocity 0.5 # postgain 3", 440.0), SUSTAINED * 0.75);
}

#[test]
fn pitch_comes_from_freq_then_note_then_the_default() {
    for (code, hz) in [
        ("note c3", 130.81),
        ("note [eb]", 155.56),
        ("note 60.5", 269.29),
        ("note c3 # freq 333", 333.0),
        ("s tri", 65.41),
    ] {
        let heard = pitch(between(&Audio::of(code).left, 0.5, 1.5));
        assert!((heard - hz).abs() < 0.02, "{code}: {heard}");
    }
}

#[test]
fn waveforms_have_their_harmonics_and_no_aliases() {
    let (saw, square, triangle) = (0.848 * 2.0 / PI, 0.848 * 4.0 / PI, 8.0 / (PI * PI));
    let series = [
        ("sawtooth", [saw, saw / 2.0, saw / 3.0]),
        ("square", [square, 0.0, square / 3.0]),
        ("triangle", [triangle, 0.0, triangle / 9.0]),
    ];
    for (name, harmonics) in series {
        let audio = Audio::of(&format!("freq 2300 # s {name}"));
        let level = |hz| level_at(between(&audio.left, 0.5, 1.5), hz);
        [2300.0, 4600.0, 6900.0]
            .into_iter()
            .zip(harmonics)
            .for_each(|(hz, share)| assert_near(level(hz), SUSTAINED * share));
        assert!(level(48_000.0 - 11.0 * 2300.0) < 1e-6, "{name} aliases");
        assert!(audio.left[2] > 0.0, "{name} starts upwards");
    }
}

#[test]
fn n_keeps_that_many_harmonics_at_full_height() {
    let audio = Audio::of("freq 200 # s sawtooth # n 2");
    let held = between(&audio.left, 0.5, 1.5);
    assert_near(peak(held), SUSTAINED);
    assert_near(level_at(held, 400.0), level_at(held, 200.0) / 2.0);
    assert_near(level_at(held, 600.0), 0.0);
}

#[test]
fn the_amplitude_envelope_is_straight_lines() {
    let check = |controls: &str, points: &[(f64, f64)]| {
        let audio = Audio::of(&format!("freq [2000 ~] # s sine # gain 1 # {controls}"));
        for &(seconds, level) in points {
            assert_near(rms(between(&audio.left, seconds - 0.001, seconds + 0.001)) / FRAC_1_SQRT_2, 0.3 * level);
        }
    };
    check(
        "attack 0.2 # decay 0.2 # sustain 0.5 # release 0.4",
        &[(0.1, 0.5), (0.3, 0.75), (0.8, 0.5), (1.2, 0.25), (1.5, 0.0)],
    );
    check("attack 2 # release 0.5", &[(0.5, 0.25), (1.25, 0.25)]);
    check("decay 0.4", &[(0.201, 0.5), (0.8, 0.001)]);
    check("release 0.2 # clip 0.5", &[(0.4, 1.0), (0.6, 0.5), (0.8, 0.0)]);
}

#[test]
fn filters_have_the_cookbook_gain_at_their_cutoff() {
    let gain = |controls: &str| steady(&format!("freq 1000 # s sine # {controls}"), 1000.0) / SUSTAINED;
    assert_near(gain("lpf 1000"), 1.122);
    assert_near(gain("lpf 1000 # lpq 12"), 3.981);
    assert_near(gain("hpf 1000 # hpq 6"), 1.995);
    assert_near(gain("bpf 1000 # bpq 9"), 1.0);
    assert_near(gain("lpf 1000 # lpq 6 # ftype [24db]"), 3.981);
    assert_near(gain("lpf 100"), 0.01003);
    assert_near(gain("bpf 500 # bpq 4"), 0.164);
    assert!(gain("hpf 100 # ftype ladder") < 0.001, "the ladder is always a low-pass");
}

#[test]
fn a_filter_envelope_moves_the_cutoff_in_octaves() {
    let resonant = "freq 1000 # s sine # lpq 12";
    assert_near(steady(&format!("{resonant} # lpf 250 # lpenv 2 # lpattack 0.01"), 1000.0), SUSTAINED * 3.981);
    assert_near(steady(&format!("{resonant} # lpf 250 # lpenv -2"), 1000.0), SUSTAINED * 3.981);
    assert_near(steady(&format!("{resonant} # lpf 2000 # lpenv 2 # fanchor 0.5"), 1000.0), SUSTAINED * 3.981);
}

#[test]
fn pan_keeps_the_power_and_no_pan_is_full_on_both_sides() {
    for (pan, left, right) in
        [("", 1.0, 1.0), ("# pan 0", 1.0, 0.0), ("# pan 0.5", FRAC_1_SQRT_2, FRAC_1_SQRT_2), ("# pan 7", 0.0, 1.0)]
    {
        let audio = Audio::of(&format!("note a4 # s sine {pan}"));
        assert_near(peak(between(&audio.left, 0.5, 1.5)), SUSTAINED * left);
        assert_near(peak(between(&audio.right, 0.5, 1.5)), SUSTAINED * right);
    }
}

#[test]
fn crush_rounds_to_its_steps() {
    let audio = Audio::of("note a4 # s sine # crush 4");
    assert!(audio.left.iter().all(|sample| (sample * 8.0).fract() == 0.0));
    assert_eq!(audio.peak(), 0.25);
}

#[test]
fn echoes_fall_by_the_feedback_on_their_own_side() {
    let audio = Audio::of("note [a4 ~] # s sine # clip 0.05 # pan 0 # delay 0.8 # delaytime 0.3 # delayfeedback 0.7");
    assert_eq!(onsets(&audio.left)[..4], [0, 14_400, 28_800, 43_200]);
    let echo = |number: f64| peak(between(&audio.left, 0.3 * number, 0.3 * number + 0.1));
    assert_near(echo(1.0), echo(0.0) * 0.8);
    assert_near(echo(3.0), echo(0.0) * 0.8 * 0.49);
    assert_eq!(peak(&audio.right), 0.0);
}

#[test]
fn the_gap_follows_the_tempo_and_each_orbit_has_its_own() {
    let blip = "note [a4 ~] # s sine # clip 0.02 # delay 0.5";
    assert_eq!(onsets(&Audio::of(blip).left)[1], 18_000);
    assert_eq!(onsets(&Audio::of(&format!("{blip} # delayfeedback 0")).left), [0]);
    let audio = Audio::of(&format!("{blip} # pan 0 # delaytime 0.2; {blip} # pan 0 # delaytime 0.33 # orbit 2"));
    assert_eq!(onsets(&audio.left)[..4], [0, 9600, 15_840, 19_200]);
}

#[test]
fn events_start_on_their_exact_frames() {
    let sevenths: Vec<_> = (0..7).map(|step| (96_000.0 * f64::from(step) / 7.0).round() as usize).collect();
    assert_eq!(onsets(&Audio::of("note a4*7 # clip 0.5").left), sevenths);
    assert_eq!(onsets(&Audio::of("note a4*2 # clip 0.1 # nudge [0.01 -0.2]").left), [480, 38_400]);
    let faster = Audio::of("note a4*4 # clip 0.5 # cps [0.5 0.5 2 1]");
    assert_eq!(onsets(&faster.left), [0, 24_000, 48_000, 54_000, 66_000, 90_000]);
}

#[test]
fn no_value_spoils_the_mix() {
    let controls = "freq note n gain velocity postgain attack decay sustain release clip duration lpf lpq lpenv lpattack \
                    fanchor hpf hpq bpf bpq drive ftype crush pan speed begin end delay delaytime delayfeedback dry orbit nudge";
    let base = "s [sawtooth, bd]*6 # lpf 900 # hpf 50 # bpf 500 # delay 0.5";
    let tracks = controls.split_whitespace().map(|name| format!("{base} # {name} [-1e30 -1 0 1e-30 24000 1e30]\n"));
    let code = tracks.collect::<String>() + "freq 10000 # s sine # orbit 9";
    let audio = Audio::of(&code);
    assert!(audio.left.iter().chain(&audio.right).all(|sample| sample.is_finite()));
    assert!(peak(between(&audio.left, 1.9, 2.0)) > 0.1);
}

#[test]
fn cycles_are_followed_by_their_tail_and_seconds_are_exact() {
    let frames = |code: &str, length: [&str; 2]| Audio::render(&["-e", code, length[0], length[1]]).0.left.len();
    assert_eq!(frames("note a4 # release 3", ["--seconds", "0.75"]), 36_000);
    assert_eq!(onsets(&Audio::render(&["-e", "once s bd*2", "--cycles", "3"]).0.left), [0, 48_000]);
    assert_eq!(frames("s bd", ["--cycles", "2"]), 192_000);
    assert_eq!(frames("s hh # cps 1", ["--cycles", "3/2"]), 72_000);
    assert!(frames("note a4 # release 3", ["--cycles", "1"]).abs_diff(240_000) <= 1);
    let (echoing, _) = Audio::render(&["-e", "s bd*2 # delay 0.5", "--cycles", "1"]);
    assert!(echoing.left.len() > 192_000 && peak(&echoing.left[echoing.left.len() - 4800..]) < 1e-4);
}

#[test]
fn every_format_and_rate_holds_the_same_sound_every_time() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.wav");
    for (format, bits, rate) in [("s16", 16, 8000), ("s24", 24, 44_100), ("f32", 32, 96_000)] {
        let render = || {
            let (out, rate) = (path.to_str().unwrap(), rate.to_string());
            let code = "s [sine ~ [hh? cp] sd] # delay 0.3";
            strd(&["render", "-e", code, "--seconds", "2", "--format", format, "--rate", &rate, "-o", out]);
            fs::read(&path).unwrap()
        };
        assert!(render() == render());
        let reader = hound::WavReader::open(&path).unwrap();
        assert_eq!(
            (reader.spec().bits_per_sample, reader.spec().sample_rate, reader.duration()),
            (bits, rate, 2 * rate)
        );
        assert_near(peak(&Audio::read(&path).left[rate as usize / 10..rate as usize / 4]), SUSTAINED);
    }
}

#[test]
fn a_render_that_fails_says_why_and_harms_nothing() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("old.wav"), "precious").unwrap();
    let cases = [
        ("s [bd", "1", "old.wav", "["),
        ("s bd", "1e9", "old.wav", "too long"),
        ("s bd", "-1", "old.wav", "above zero"),
        ("s bd", "1", "nowhere/new.wav", "folder doesn't exist"),
        ("s bd", "1", "new.mp3", "new.wav"),
        ("s bd", "1", ".", "not a file"),
    ];
    for (code, seconds, out, wanted) in cases {
        let arguments = ["render", "-e", code, "--seconds", seconds, "-o", out];
        let outcome = finish(Command::new(BINARY).args(arguments).current_dir(folder.path()));
        assert!(outcome.status != Some(0) && outcome.stderr.contains(wanted), "{arguments:?}: {outcome:?}");
        assert_eq!(fs::read_to_string(folder.path().join("old.wav")).unwrap(), "precious");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}

#[test]
fn an_unknown_sound_is_named_once_and_the_rest_plays() {
    let (audio, printed) = Audio::render(&["-e", "s [bd kazoo]", "--cycles", "4"]);
    assert_eq!(onsets(&audio.left).len(), 4);
    assert_eq!(printed.matches("sound called `kazoo`").count(), 1, "{printed}");
}

#[test]
fn no_audio_plays_its_cycles_without_a_word() {
    let outcome = strd(&["play", "-e", "setcps 8; s bd*4", "--cycles", "2", "--no-audio"]);
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
}

#[test]
#[cfg(target_os = "linux")]
fn a_missing_device_costs_one_line() {
    let no_devices = tempfile::NamedTempFile::new().unwrap();
    let arguments = ["play", "-e", "setcps 8; s bd*4", "--cycles", "2"];
    let outcome = finish(Command::new(BINARY).args(arguments).env("ALSA_CONFIG_PATH", no_devices.path()));
    assert_eq!((outcome.status, outcome.stderr.lines().count()), (Some(0), 1), "{outcome:?}");
    assert!(outcome.stderr.starts_with("No sound device") && outcome.stderr.contains("strd render"), "{outcome:?}");
}

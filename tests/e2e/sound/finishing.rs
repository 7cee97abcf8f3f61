//! Loudness, true peaks and Opus files.

use std::f64::consts::PI;

use crate::support::audio::{Audio, between, level_at, rms};
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

const BAND: &str = "drums: s [bd*2, ~ sd, hh*8]\nlow: note [a1 e2] # s saw # lpf 900 # gain 0.3";

/// Runs `strd render` in the studio, and gives what it said.
fn render(studio: &Studio, options: &str, code: &str) -> String {
    let outcome = finish(studio.command(BINARY, &format!("render {options} -e")).arg(code));
    assert_eq!(outcome.status, Some(0), "{outcome:?}");
    outcome.stderr
}

fn decibels(gain: f64) -> f64 {
    20.0 * gain.log10()
}

/// The number that stands before `unit`.
fn told(said: &str, unit: &str) -> f64 {
    said.split_once(unit).unwrap().0.split_whitespace().last().unwrap().parse().unwrap()
}

/// In dB, from a windowed sinc at three places between each two samples.
fn true_peak(samples: &[f64]) -> f64 {
    let kernel = |offset: f64| (0..16).map(move |tap| f64::from(tap) - 7.0 - offset);
    let weight = |x: f64| (PI * x).sin() / (PI * x) * (PI * x / 16.0).cos().powi(2);
    let kernels = [0.25, 0.5, 0.75].map(|offset| Vec::from_iter(kernel(offset).map(weight)));
    let at = |run: &[f64], kernel: &[f64]| run.iter().zip(kernel).map(|(a, b)| a * b).sum::<f64>().abs();
    let peaks =
        samples.windows(16).map(|run| kernels.iter().map(|kernel| at(run, kernel)).fold(run[7].abs(), f64::max));
    decibels(peaks.fold(0.0, f64::max))
}

#[test]
fn a_tone_comes_to_the_level_that_the_standard_gives() {
    // By BS.1770, a sine of 997 Hz on both sides has as many LUFS as its peak has dB.
    for (gain, lufs) in [("0.05", "-14"), ("1", "-23")] {
        let code = format!("freq 997 # s sine # sustain 1 # gain {gain}");
        let (sound, said) = Audio::render(&["-e", &code, "--seconds", "2", "--lufs", lufs]);
        let lufs: f64 = lufs.parse().unwrap();
        assert!((decibels(level_at(between(&sound.left, 0.5, 1.5), 997.0)) - lufs).abs() < 0.15, "{said}");
        assert!((told(&said, " LUFS") - lufs).abs() < 0.11 && (told(&said, " dBTP") - lufs).abs() < 0.2, "{said}");
        assert_eq!(sound.left.len(), 96_000);
    }
}

#[test]
fn a_limited_mix_keeps_its_ceiling_and_its_timing_and_its_stems_add_up() {
    let studio = Studio::new();
    render(&studio, "--seconds 4 --format f32 -o plain.wav", BAND);
    let said = render(&studio, "--seconds 4 --format f32 --lufs -14 --true-peak -2 -o mix.wav --stems stems", BAND);
    assert!(said.contains("turned down") && (told(&said, " LUFS") + 14.0).abs() < 0.11, "{said}");
    let [plain, mix, drums, low] =
        ["plain", "mix", "stems/drums", "stems/low"].map(|name| Audio::read(&studio.path(&format!("{name}.wav"))));
    assert!((-2.3..-1.9).contains(&true_peak(&mix.left)), "{}: {said}", true_peak(&mix.left));
    assert_eq!(mix.left.len(), plain.left.len());
    assert!(mix.left.iter().zip(&plain.left).all(|(mix, plain)| mix * plain >= 0.0), "only the gain has changed");
    let sums = drums.left.iter().zip(&low.left).map(|(drums, low)| drums + low);
    assert!(sums.zip(&mix.left).all(|(sum, mix)| (sum - mix).abs() < 1e-4));
}

#[test]
fn a_peak_between_samples_counts() {
    // At a quarter of the rate, the samples of a sine can all lie 3 dB below its top.
    let code = "freq 11990 # s sine # sustain 1 # gain 3";
    let (sound, said) = Audio::render(&["-e", code, "--seconds", "1", "--true-peak", "-6"]);
    assert!((-6.3..-5.8).contains(&true_peak(&sound.left)), "{}: {said}", true_peak(&sound.left));
}

#[test]
fn what_cannot_be_reached_or_measured_is_told() {
    let studio = Studio::new();
    assert!(render(&studio, "--seconds 4 --lufs -5 --true-peak -20 -o a.wav", "s rim").contains("can't reach -5 LUFS"));
    assert!(render(&studio, "--seconds 0.002 --lufs -14 -o a.wav", "s bd").contains("too short"));
    assert_eq!(Audio::read(&studio.path("a.wav")).left.len(), 96);
    assert!(render(&studio, "--seconds 1 --lufs -14 -o a.wav", "silence").contains("of silence"));
    for (options, advice) in [
        ("--lufs 14 -o b.wav", "such as -14"),
        ("--true-peak nan -o b.wav", "such as -1"),
        ("--lufs -14 -o b.mid", "are for sound"),
        ("--rate 44100 -o b.opus", "48000 Hz"),
    ] {
        let outcome = finish(studio.command(BINARY, &format!("render --seconds 1 {options} -e")).arg("s bd"));
        assert!(outcome.status != Some(0) && outcome.stderr.contains(advice), "{outcome:?}");
    }
}

#[test]
fn an_opus_file_is_small_and_plays_as_the_sound_that_it_was_made_of() {
    let studio = Studio::new();
    let code = "note [~ a4 e5 a5] # s triangle # clip 0.8 # pan 0.2";
    std::fs::create_dir(studio.path("samples")).unwrap();
    render(&studio, "--seconds 1.999 -o samples/small.opus", code);
    render(&studio, "--seconds 1.999 -o whole.wav", code);
    let [small, whole] = ["samples/small.opus", "whole.wav"].map(|name| std::fs::read(studio.path(name)).unwrap());
    assert!(small.len() * 7 < whole.len(), "{} bytes", small.len());

    render(&studio, "--seconds 1.999 -o back.wav", "s small # gain 1");
    let [whole, back] = ["whole.wav", "back.wav"].map(|name| Audio::read(&studio.path(name)));
    for (whole, back) in [(&whole.left, &back.left), (&whole.right, &back.right)] {
        let errors = Vec::from_iter(whole.iter().zip(back).map(|(whole, back)| whole - back));
        assert!(rms(&errors) < 0.1 * rms(whole), "{} beside {}", rms(&errors), rms(whole));
    }
}

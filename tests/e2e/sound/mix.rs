//! The whole mix: the limiter, `master`, and what `render` makes of it.

use std::fs;
use std::io::Read;
use std::path::Path;
use std::process::Command;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::support::audio::{Audio, between, level_at, onsets, peak, rms};
use crate::support::{BINARY, Outcome, finish, strd};

/// A steady sine of 100 Hz and amplitude 0.3, ten seconds long.
const TONE: &str = "freq 100 # s sine # sustain 1 # gain 1 # slow 5";

fn rendered(code: &str, options: &str) -> Audio {
    Audio::render(&["-e", code].into_iter().chain(options.split(' ')).collect::<Vec<_>>()).0
}

fn render_in(folder: &Path, code: &str, options: &str) -> Outcome {
    finish(Command::new(BINARY).current_dir(folder).args(["render", "-e", code]).args(options.split(' ')))
}

fn names_in(folder: &Path) -> Vec<String> {
    let mut names: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

fn difference(first: &[f64], second: &[f64]) -> f64 {
    assert_eq!(first.len(), second.len());
    first.iter().zip(second).fold(0.0, |most, (first, second)| (first - second).abs().max(most))
}

/// The sharpest corner in a wave. Clicks and zipper noise are corners.
fn roughness(samples: &[f64]) -> f64 {
    samples.windows(3).fold(0.0, |most, three| (three[0] - 2.0 * three[1] + three[2]).abs().max(most))
}

#[test]
fn the_limiter_leaves_a_quiet_mix_exactly_as_it_is() {
    for length in ["--cycles 1", "--seconds 0.7", "--seconds 0.001"] {
        let code = "s [bd hh sd hh] # gain 0.4 # pan [0 1]; note [c3 e3] # delay 0.3";
        let (limited, plain) = (rendered(code, length), rendered(code, &format!("{length} --no-limiter")));
        assert!(limited.left == plain.left && limited.right == plain.right && plain.peak() > 0.0, "{length}");
    }
}

#[test]
fn a_loud_mix_stays_within_full_scale_on_its_frames_and_unclipped() {
    let code = "freq [~ 100 ~ 100] # s sine # sustain 1 # gain 10";
    let (limited, plain) = (rendered(code, "--cycles 1"), rendered(code, "--cycles 1 --no-limiter"));
    assert!((0.97..=0.9801).contains(&limited.peak()) && plain.peak() > 2.9);
    assert_eq!((onsets(&limited.left), limited.left.len()), (vec![24_000, 72_000], plain.left.len()));
    assert!(level_at(between(&limited.left, 0.6, 0.9), 300.0) < 1e-3);
}

#[test]
fn one_huge_hit_does_not_bury_the_other_tracks() {
    let hit = "s <[bd ~!7] ~ ~> # clip 1 # gain 80 # velocity 80 # postgain 80 # delay 0.5 # orbit 2";
    let heard = rendered(&format!("freq 5000 # s sine # sustain 1 # gain 1 # slow 5; {hit}"), "--seconds 2");
    assert!(heard.peak() <= 1.0);
    assert!(level_at(between(&heard.left, 0.05, 0.2), 5000.0) > 0.05);
    assert!(level_at(between(&heard.left, 1.5, 2.0), 5000.0) > 0.29);
}

#[test]
fn master_scales_and_filters_as_a_voice_would() {
    let saw = "note c3 # s saw";
    for (master, each) in [("gain 0.5", "postgain 0.5"), ("lpf 800 # lpq 6 # hpf 300", "lpf 800 # lpq 6 # hpf 300")] {
        let (got, wanted) = (Audio::of(&format!("{saw}; master ({master})")), Audio::of(&format!("{saw} # {each}")));
        assert!(difference(between(&got.left, 0.0, 1.9), between(&wanted.left, 0.0, 1.9)) < 1e-3, "{master}");
    }
    assert!(Audio::of(&format!("master (gain 0); {saw}; master id")).left == Audio::of(saw).left);
}

#[test]
fn master_follows_a_signal_behind_a_constant() {
    let heard = Audio::of("freq 2000 # s sine # sustain 1 # gain 1; master (gain 0.5 # lpf (saw # range 200 4200))");
    let at = |second: f64| level_at(between(&heard.left, second - 0.01, second + 0.01), 2000.0) / 0.15;
    assert!(at(0.1) < 0.05 && (at(0.9) - 1.122).abs() < 0.02, "{} {}", at(0.1), at(0.9));
}

#[test]
fn master_moves_without_clicks_or_zipper_noise() {
    let moves = [("gain (sine # fast 4)", 1e-4), ("lpf (sine # range 50 400)", 1e-4), ("gain [1 0]*7", 1e-3)];
    for (master, most) in moves.into_iter().chain([("whenmod 2 1 (hpf 5000) # fast 13", 1e-3)]) {
        let heard = Audio::of(&format!("{TONE}; master ({master})"));
        assert!(
            heard.peak() > 0.2 && roughness(&heard.left[2000..]) < most,
            "{master}: {}",
            roughness(&heard.left[2000..])
        );
    }
    let steps = Audio::of(&format!("{TONE}; master (gain [1 0 ~ 0.5])"));
    assert_eq!(peak(between(&steps.left, 0.5, 1.49)), 0.0, "a step arrives on time, and a rest keeps it");
    assert!((peak(between(&steps.left, 1.5, 1.9)) - 0.15).abs() < 1e-3);
}

#[test]
fn no_master_setting_blasts_or_sticks() {
    for wild in
        ["gain 1000000", "lpf 1000000 # lpq 1000", "lpf (-5) # hpf 0 # hpq (-1000)", "hpf [1 30000]*999 # hpq 99"]
    {
        let heard = rendered(&format!("{TONE}; master <({wild}) (gain 1)>"), "--seconds 4");
        assert!(heard.left.iter().all(|sample| sample.abs() <= 1.0), "{wild}");
        assert!((rms(between(&heard.left, 3.0, 4.0)) - 0.212).abs() < 0.01, "{wild}");
    }
}

#[test]
fn master_refuses_the_controls_of_single_sounds() {
    let outcome = strd(&["check", "-e", "s bd; master (gain 0.5 # speed 2)"]);
    assert!(outcome.status == Some(1) && outcome.stderr.contains("`master` can't set `speed`"), "{outcome:?}");
}

#[test]
fn from_starts_at_a_cycle_with_the_master_as_it_is_there() {
    let code = "note <[c3 e3 g3] [d3 f3 a3]> # clip 0.5; master (gain <1 0.5>)";
    let whole = rendered(code, "--seconds 6");
    for (from, second) in [("1", 2.0), ("4/3", 8.0 / 3.0), ("1000001", 2.0)] {
        let part = rendered(code, &format!("--from {from} --cycles 1/2"));
        assert!(difference(&part.left[..48_000], between(&whole.left, second, second + 1.0)) < 1e-6, "{from}");
    }
}

#[test]
fn stems_add_up_to_the_mix_and_keep_their_ducking() {
    let folder = tempfile::tempdir().unwrap();
    let code = format!(
        "kick: s [~ bd] # gain 3 # duckorbit 2 # duckattack 0.5 # room 0.3\nKick: s hh*4 # delay 0.4\n_off: s cp
track5: {TONE} # orbit 2\ns sd\nonce s cp\nmaster (lpf 5000)"
    );
    let outcome = render_in(folder.path(), &code, "--seconds 2 --format f32 -o mix.wav --stems a/b");
    let names = names_in(&folder.path().join("a/b"));
    assert_eq!(names, ["Kick-2.wav", "kick.wav", "other.wav", "track5-2.wav", "track5.wav"], "{outcome:?}");
    let stems: Vec<_> = names.iter().map(|name| Audio::read(&folder.path().join("a/b").join(name)).left).collect();
    assert!(stems.iter().all(|stem| stem.len() == 96_000 && peak(stem) > 0.01));
    let sum: Vec<f64> = (0..96_000).map(|frame| stems.iter().map(|stem| stem[frame]).sum()).collect();
    assert!(difference(&sum, &Audio::read(&folder.path().join("mix.wav")).left) < 1e-4);
    assert!(peak(between(&stems[4], 1.0, 1.1)) < 0.02 && peak(between(&stems[4], 1.8, 2.0)) > 0.25);
}

#[test]
fn a_render_that_fails_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("stems/b.wav")).unwrap();
    for options in ["-o mix.wav --stems stems", "-o no/mix.wav --stems new/stems", "-o mix.flac --format f32"] {
        assert_eq!(render_in(folder.path(), "a: s bd; b: s sd", &format!("--cycles 1 {options}")).status, Some(1));
        assert_eq!([names_in(folder.path()), names_in(&folder.path().join("stems"))], [["stems"], ["b.wav"]]);
    }
}

#[test]
fn loud_sound_makes_a_flac_no_larger_than_its_samples() {
    let folder = tempfile::tempdir().unwrap();
    for code in ["s white*4 # gain 3", "note c7*8 # s square # gain 3"] {
        assert_eq!(render_in(folder.path(), code, "--seconds 1 --format s24 -o out.flac").status, Some(0));
        let bytes = folder.path().join("out.flac").metadata().unwrap().len();
        assert!(bytes < 48_000 * 2 * 3 + 1_000, "{code}: {bytes}");
    }
}

#[test]
fn flac_holds_the_same_samples_as_wav() {
    let folder = tempfile::tempdir().unwrap();
    let decoded = |name| Command::new("sox").current_dir(folder.path()).args([name, "-t", "s32", "-"]).output();
    for options in ["--cycles 1", "--seconds 1 --format s24 --rate 44100", "--seconds 0.0001", "--seconds 0.08535"] {
        for name in ["out.wav", "out.flac"] {
            let outcome = render_in(folder.path(), "s [bd sd] # pan [0.2 1] # gain 2", &format!("{options} -o {name}"));
            assert_eq!(outcome.status, Some(0), "{options}: {outcome:?}");
        }
        let [wav, flac] = ["out.wav", "out.flac"].map(|name| decoded(name).expect("`scripts/test` installs sox"));
        assert!(!wav.stdout.is_empty() && wav.stdout == flac.stdout && flac.stderr.is_empty(), "{options}");
    }
}

#[test]
fn progress_shows_on_a_terminal_alone() {
    let folder = tempfile::tempdir().unwrap();
    assert!(!render_in(folder.path(), "s bd", "--cycles 4 -o out.wav").stderr.contains("Rendering"));
    let pty = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(BINARY);
    command.args(["render", "-e", "s bd", "--cycles", "4", "-o", "out.wav"]);
    command.cwd(folder.path());
    command.env("TERM", "xterm");
    let mut child = pty.slave.spawn_command(command).unwrap();
    drop(pty.slave);
    let mut shown = String::new();
    pty.master.try_clone_reader().unwrap().read_to_string(&mut shown).unwrap();
    assert!(child.wait().unwrap().success() && shown.contains("Rendering") && shown.contains("Wrote"), "{shown}");
}

#[test]
fn the_prompt_takes_the_sound_options_after_any_other() {
    let outcome = strd(&["--short", "--buffer", "256", "--no-limiter", "--no-audio"]);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
}

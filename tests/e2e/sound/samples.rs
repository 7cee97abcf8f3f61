//! The user's samples: where they are found, which files play, and every sample control.

mod formats;
mod names;
mod sfz;

use std::f64::consts::TAU;
use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use hound::{SampleFormat, WavSpec, WavWriter};
use tempfile::TempDir;

use crate::support::audio::{Audio, between, level_at, onsets, peak, pitch, rms};
use crate::support::{BINARY, Outcome, finish, repository};

/// A working folder, with the data folder `home` inside it.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        path
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// A mono file whose value at each second is `signal`.
    fn record(&self, name: &str, rate: u32, seconds: f64, signal: impl Fn(f64) -> f64) {
        let spec = WavSpec { channels: 1, sample_rate: rate, bits_per_sample: 32, sample_format: SampleFormat::Float };
        let mut writer = WavWriter::create(self.path(name), spec).unwrap();
        for frame in 0..(seconds * f64::from(rate)) as u32 {
            writer.write_sample(signal(f64::from(frame) / f64::from(rate)) as f32).unwrap();
        }
        writer.finalize().unwrap();
    }

    fn tone(&self, name: &str, hz: f64) {
        self.record(name, 48_000, 0.2, |time| 0.5 * (TAU * hz * time).sin());
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(BINARY);
        command.args(arguments).current_dir(self.0.path()).env("STRD_HOME", self.path("home")).stdin(Stdio::null());
        command
    }

    fn strd(&self, arguments: &[&str]) -> Outcome {
        finish(&mut self.command(arguments))
    }

    /// The left side of one cycle, and what was printed.
    fn render(&self, arguments: &[&str]) -> (Vec<f64>, String) {
        let fixed = ["render", "--no-limiter", "--format", "f32", "--seconds", "2", "-o", "out.wav"];
        let outcome = self.strd(&[&fixed, arguments].concat());
        assert_eq!(outcome.status, Some(0), "{arguments:?}: {}", outcome.stderr);
        (Audio::read(&self.path("out.wav")).left, outcome.stderr)
    }

    fn play(&self, code: &str) -> Vec<f64> {
        self.render(&["-e", code]).0
    }
}

/// Asserts the pitch of each equal step of a cycle. 0 is silence.
#[track_caller]
fn assert_steps(sound: &[f64], wanted: &[f64]) {
    let start = |step: usize| 2.0 * step as f64 / wanted.len() as f64;
    let heard = (0..wanted.len()).map(|step| pitch(between(sound, start(step) + 0.01, start(step) + 0.08)).round());
    assert_eq!(heard.collect::<Vec<_>>(), wanted);
}

#[track_caller]
fn assert_near(found: f64, wanted: f64) {
    assert!((found - wanted).abs() < 0.003, "{found} is not {wanted}");
}

#[test]
fn the_nearest_folder_wins() {
    let desk = Desk::new();
    let folders = ["song/named", "first", "second", "song/samples", "home/samples/pack"];
    for (rank, folder) in folders.iter().enumerate() {
        for name in &["bd", "sd", "hh", "cp", "oh"][..=rank] {
            desk.tone(&format!("{folder}/{name}/1.wav"), 100.0 * (rank + 2) as f64);
        }
    }
    desk.write("song/song.strd", "samples 'named'\ns [bd sd hh cp oh]");
    let arguments = ["song/song.strd", "--samples", "first", "--samples", "second"];
    assert_steps(&desk.render(&arguments).0, &[200.0, 300.0, 400.0, 500.0, 600.0]);
}

#[test]
fn files_sort_by_name_whatever_their_case_and_hidden_ones_are_left_out() {
    let desk = Desk::new();
    for (name, hz) in [("C.WAV", 400.0), ("a.wav", 200.0), ("B.wav", 300.0), ("._a.wav", 900.0), (".b.wav", 900.0)] {
        desk.tone(&format!("samples/Beep/{name}"), hz);
    }
    desk.write("samples/Beep/0 notes.txt", "");
    desk.tone("samples/Cafe\u{301}.wav", 500.0);
    let sound = desk.play("s [beep BEEP:1 beep:2 beep:3 beep:-1 beep:0.6 ('caf\u{e9}')]");
    assert_steps(&sound, &[200.0, 300.0, 400.0, 200.0, 400.0, 300.0, 500.0]);
}

#[test]
fn banks_have_short_names_and_fall_back_with_one_notice() {
    let desk = Desk::new();
    desk.tone("samples/RolandTR707_zap/1.wav", 200.0);
    desk.tone("samples/mine/zap/1.wav", 300.0);
    desk.tone("samples/kit/zap.wav", 400.0);
    desk.tone("samples/zap.wav", 500.0);
    let code = "s zap*8 # bank [RolandTR707 tr707 707 mine kit nope nope nope]";
    let (sound, said) = desk.render(&["-e", code]);
    assert_steps(&sound, &[200.0, 200.0, 200.0, 300.0, 400.0, 500.0, 500.0, 500.0]);
    assert_eq!(said.matches("`nope`").count(), 1, "{said}");
    assert_eq!(desk.strd(&["check", "-e", code]).stderr.matches("Warning").count(), 1);
    assert!(desk.strd(&["check", "-e", "s zapp"]).stderr.contains("`zap`"));
    assert_eq!(desk.play("s bd # bank tr808"), desk.play("s bd # bank RolandTR808"));
}

#[test]
fn a_map_has_lists_single_files_and_keys() {
    let desk = Desk::new();
    for (name, hz) in [("z", 200.0), ("a b", 300.0), ("low", 400.0), ("high", 1000.0), ("high2", 1100.0)] {
        desk.tone(&format!("pack/wav/{name}.wav"), hz);
    }
    let map = r#"{"_base": "https://example.invalid/x/", "List": ["wav/z.wav", "/wav/a%20b.wav"], "one": "wav/z.wav",
        "keys": {"_base": "wav/", "c3": "low.wav", "Ds5": ["high.wav", "high2.wav"]}}"#;
    desk.write("pack/strudel.json", map);
    assert_steps(&desk.play("samples 'pack'; s [list list:1 one]"), &[200.0, 300.0, 200.0]);
    let sound = desk.play("samples 'pack'; note [c3 c2 75 87 75] # s keys # n [0 0 0 0 1]");
    assert_steps(&sound, &[400.0, 200.0, 1000.0, 2000.0, 1100.0]);
}

#[cfg(unix)]
#[test]
fn a_map_cannot_reach_outside_its_pack() {
    let desk = Desk::new();
    desk.tone("secret.wav", 300.0);
    std::os::unix::fs::symlink(desk.path("secret.wav"), desk.path("pack/link")).unwrap();
    let whole = desk.path("secret.wav").display().to_string();
    let map = format!(r#"{{"aa": "../secret.wav", "bb": "%2e%2e%2fsecret.wav", "zz": "{whole}", "dd": "link"}}"#);
    desk.write("pack/strudel.json", map);
    let (sound, said) = desk.render(&["-e", "samples 'pack'; s [aa bb zz dd]"]);
    assert_eq!(peak(&sound), 0.0);
    assert!(said.contains("`aa` and 2 more") && said.contains("outside its pack"), "{said}");
}

#[test]
fn every_format_rate_depth_and_channel_count_plays_in_tune() {
    let desk = Desk::new();
    let kinds = [
        ("wav", "-r 8000 -b 8 -c 1"),
        ("wav", "-r 192000 -b 24 -c 2"),
        ("wav", "-r 44100 -b 64 -e float -c 4"),
        ("wav", "-r 22050 -e u-law -c 1"),
        ("wav", "-r 22050 -e ima-adpcm -c 1"),
        ("wav", "-r 48000 -b 32 -c 8"),
        ("aiff", "-r 44100 -b 16 -c 2"),
        ("aif", "-r 96000 -b 24 -c 1"),
        ("flac", "-r 88200 -b 24 -c 3"),
        ("ogg", "-r 32000 -c 2"),
    ];
    for (index, (ending, options)) in kinds.iter().enumerate() {
        let mut sox = Command::new("sox");
        sox.args(["-D", "-n"]).args(options.split(' ')).arg(desk.path(&format!("samples/tone/{index}.{ending}")));
        assert_eq!(finish(sox.args("synth 0.5 sine 440 vol 0.5".split(' '))).status, Some(0));
    }
    fs::copy(repository("tests/cases/tone-440.mp3"), desk.path("samples/tone/last.mp3")).unwrap();
    for index in 0..=kinds.len() {
        let sound = desk.play(&format!("s tone:{index}"));
        let level = level_at(between(&sound, 0.1, 0.4), 440.0);
        assert!((level - 0.4).abs() < 0.03, "file {index}: {level}");
        assert!(peak(between(&sound, 0.002, 0.006)) > 0.25, "file {index} starts late");
        assert!(peak(between(&sound, 0.55, 2.0)) < 0.001, "file {index} ends late");
    }
}

#[cfg(unix)]
#[test]
fn broken_files_are_named_once_and_skipped() {
    let desk = Desk::new();
    desk.write("samples/zap/a.wav", "RIFF, and nothing more");
    desk.write("samples/zap/b.flac", "");
    desk.tone("samples/zap/c.wav", 300.0);
    let mut lying = fs::read(desk.path("samples/zap/c.wav")).unwrap();
    let data = lying.windows(4).position(|tag| tag == b"data").unwrap();
    lying[4..8].fill(0xff);
    lying[data + 4..data + 8].copy_from_slice(&0xffff_ff00_u32.to_le_bytes());
    desk.write("samples/lying.wav", lying);
    desk.record("samples/nan.wav", 48_000, 0.1, |_| f64::NAN);
    std::os::unix::fs::symlink("..", desk.path("samples/zap/loop")).unwrap();
    std::os::unix::fs::symlink("self.wav", desk.path("samples/zap/self.wav")).unwrap();
    finish(Command::new("mkfifo").arg(desk.path("samples/zap/0.wav")).arg(desk.path("samples/strudel.json")));
    let (sound, said) = desk.render(&["-e", "s [zap zap:1 zap:2 zap lying nan]"]);
    assert_steps(&sound, &[300.0, 300.0, 300.0, 300.0, 300.0, 0.0]);
    assert_eq!([said.matches("a.wav").count(), said.matches("b.flac").count()], [1, 1], "{said}");
}

#[test]
fn a_missing_folder_is_an_error_and_an_address_is_never_fetched() {
    let desk = Desk::new();
    let missing = desk.strd(&["check", "--json", "-e", "s bd\nsamples 'nowhere'"]);
    assert_eq!(missing.status, Some(1));
    assert!(missing.stdout.contains("missing-folder") && missing.stdout.contains(r#""start":13"#), "{missing:?}");
    assert_eq!(desk.strd(&["check", "-e", "s bd", "--samples", "nowhere"]).status, Some(2));

    let code = "samples 'github:someone/Zaps'; s zap";
    assert!(desk.strd(&["check", "--plain", "-e", code]).stderr.contains("strd sounds add github:someone/Zaps"));
    desk.tone("home/samples/another/zap/1.wav", 200.0);
    desk.tone("home/samples/zaps/zap/1.wav", 300.0);
    assert_steps(&desk.play(code), &[300.0]);
}

#[test]
fn a_used_file_brings_its_samples_and_the_prompt_keeps_them() {
    let desk = Desk::new();
    desk.tone("lib/sounds/zap.wav", 300.0);
    desk.write("lib/kit.strd", "samples 'sounds'\nlet beat = s zap");
    assert_steps(&desk.play("use 'lib/kit.strd'; beat"), &[300.0]);
    desk.write("typed", "samples 'lib/sounds'\nhush\ns zap\n");
    let outcome = finish(desk.command(&["--no-audio"]).stdin(fs::File::open(desk.path("typed")).unwrap()));
    assert_eq!((outcome.status, outcome.stderr.as_str()), (Some(0), ""));
}

/// A one-second file that rises from 0 to 1, so that the level tells the place.
fn ramp() -> impl Fn(&str, &[(f64, f64)]) {
    let desk = Desk::new();
    desk.record("samples/ramp.wav", 44_100, 1.0, |time| time);
    move |controls, places| {
        let sound = desk.play(&format!("s ramp # gain 1 {controls}"));
        places.iter().for_each(|(time, place)| assert_near(between(&sound, *time, 2.0)[0], *place));
    }
}

#[test]
fn speed_and_bounds_choose_what_is_played() {
    let reaches = ramp();
    reaches("", &[(0.25, 0.25), (0.9, 0.9), (1.1, 0.0)]);
    reaches("# speed 2", &[(0.25, 0.5), (0.6, 0.0)]);
    reaches("# speed 0", &[(0.25, 0.0)]);
    reaches("# note c1", &[(1.5, 0.75)]);
    reaches("# begin 0.25 # end 0.5", &[(0.1, 0.35), (0.3, 0.0)]);
    reaches("# speed (-1) # begin 0.25 # end 0.5", &[(0.1, 0.65), (0.3, 0.0)]);
    reaches("# end 0.25 # clip 0.25", &[(0.4, 0.4), (0.6, 0.0)]);
    reaches("# end 0.25 # release 0.1", &[(0.9, 0.9)]);
    reaches("# loopAt 1", &[(1.0, 0.5), (1.8, 0.9)]);
}

#[test]
fn a_loop_repeats_for_as_long_as_the_note() {
    let reaches = ramp();
    reaches("# loop 1", &[(0.5, 0.5), (1.25, 0.25)]);
    reaches("# loop 1 # begin 0.1 # loopBegin 0.4 # loopEnd 0.6", &[(0.1, 0.2), (0.55, 0.45), (1.85, 0.55)]);
    reaches("# loop 1 # speed (-1) # loopEnd 0.5", &[(0.6, 0.9)]);
    reaches("# loop 1 # loopBegin 0.8 # loopEnd 0.2", &[(1.5, 0.5)]);
}

#[test]
fn a_cut_fades_the_last_of_its_group_from_the_exact_frame() {
    let desk = Desk::new();
    desk.record("samples/level.wav", 48_000, 2.0, |_| 0.25);
    let sound = desk.play("s level*4 # cut [1 2 1 2] # gain [1 1 0 0]");
    for (time, level) in [(0.4, 0.25), (0.9, 0.5), (1.0, 0.5), (1.005, 0.375), (1.011, 0.25), (1.6, 0.0)] {
        assert_near(between(&sound, time, 2.0)[0], level);
    }
    assert_eq!(onsets(&sound), [0]);
}

#[test]
fn vibrato_and_the_pitch_envelope_bend_a_sample() {
    let desk = Desk::new();
    desk.record("samples/tone.wav", 48_000, 2.0, |time| 0.5 * (TAU * 1000.0 * time).sin());
    let near = |sound: &[f64], time: f64| (pitch(between(sound, time - 0.004, time + 0.004)) / 10.0).round() * 10.0;
    let vibrato = desk.play("s tone # vib 1 # vibmod 12");
    assert_eq!([near(&vibrato, 0.25), near(&vibrato, 0.75)], [2000.0, 500.0]);
    let rise = desk.play("s tone # penv 12");
    assert_eq!([near(&rise, 0.1), near(&rise, 0.5)], [710.0, 1000.0]);
}

#[test]
fn a_change_of_rate_keeps_the_top_and_adds_no_false_tones() {
    let desk = Desk::new();
    desk.record("samples/top.wav", 44_100, 1.0, |time| 0.5 * (TAU * 14_000.0 * time).sin());
    let same = desk.play("s top # gain 1");
    assert_near(level_at(between(&same, 0.1, 0.9), 14_000.0), 0.5);
    assert!(level_at(between(&same, 0.1, 0.9), 48_000.0 - (44_100.0 - 14_000.0)) < 0.0005);
    desk.record("samples/beyond.wav", 96_000, 1.0, |time| 0.5 * (TAU * 36_000.0 * time).sin());
    assert!(rms(between(&desk.play("s beyond # gain 1"), 0.1, 0.9)) < 0.0005);
}

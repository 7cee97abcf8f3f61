//! The `gm_` instruments: from a real SoundFont, from fonts made here, from broken ones, and from none.

mod playing;

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use crate::support::audio::{Audio, between, level_at, peak, pitch, rms};
use crate::support::{BINARY, Outcome, finish};

/// From Debian's timgm6mb-soundfont.
const REAL_FONT: &str = "/usr/share/sounds/sf2/TimGM6mb.sf2";

/// A user with an empty home folder.
struct User(TempDir);

impl User {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn save(&self, name: &str, bytes: &[u8]) -> PathBuf {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, bytes).unwrap();
        path
    }

    fn strd(&self) -> Command {
        let mut command = Command::new(BINARY);
        command.current_dir(self.0.path()).env("STRD_HOME", self.0.path()).env_remove("STRD_SOUNDFONT");
        command
    }

    fn render(&self, command: &mut Command, code: &str, seconds: usize) -> (Audio, String) {
        let options = ["--no-limiter", "--format", "f32", "-o", "out.wav", "--seconds", &seconds.to_string()];
        let outcome = finish(command.args(options).args(["-e", code]));
        assert_eq!(outcome.status, Some(0), "{code}: {}", outcome.stderr);
        (Audio::read(&self.0.path().join("out.wav")), outcome.stderr)
    }

    fn play(&self, font: impl AsRef<Path>, code: &str, seconds: usize) -> (Audio, String) {
        self.render(self.strd().args(["render", "--soundfont"]).arg(font.as_ref()), code, seconds)
    }

    fn check(&self, code: &str) -> Outcome {
        finish(self.strd().args(["check", "-e", code]))
    }
}

fn hz(note: f64) -> f64 {
    440.0 * ((note - 69.0) / 12.0).exp2()
}

fn cents(heard: f64, wanted: f64) -> f64 {
    1200.0 * (heard / wanted).log2()
}

fn names() -> Vec<String> {
    let all = strd_runtime::sound_names().into_iter().map(|name| name.to_string());
    all.filter(|name| name.starts_with("gm_")).collect()
}

/// Plays every instrument for a second, and gives each one's peak with what was printed.
fn peaks(font: &str) -> (Vec<(String, f64)>, String) {
    let names = names();
    let code = format!("s <{}> # note c4 # clip 0.9 |> fast 2", names.join(" "));
    let (audio, said) = User::new().play(font, &code, names.len());
    let peak_in = |second: f64| peak(between(&audio.left, second, second + 0.9));
    (names.into_iter().zip((0..).map(|second: u32| peak_in(second.into()))).collect(), said)
}

#[test]
fn with_no_font_every_name_has_a_stand_in_and_one_line_says_so() {
    let (peaks, said) = peaks("none");
    assert_eq!(peaks.len(), 125);
    peaks.iter().for_each(|(name, peak)| assert!((0.02..0.7).contains(peak), "{name}: {peak}"));
    assert_eq!(said.lines().filter(|line| line.contains("SoundFont")).count(), 1, "{said}");
}

#[test]
fn a_stand_in_is_in_tune_and_ends_with_its_note() {
    let (audio, _) = User::new().play("none", "s [gm_piano ~]", 2);
    let held = between(&audio.left, 0.1, 0.9);
    assert!(level_at(held, hz(48.0)) > 10.0 * level_at(held, hz(47.0)).max(level_at(held, hz(36.0))));
    assert!(peak(between(&audio.left, 1.6, 2.0)) < 1e-3);
}

#[test]
fn check_knows_every_name_and_offers_the_one_that_was_meant() {
    let user = User::new();
    let outcome = user.check(&format!("s [{}] # note c3", names().join(" ")));
    let said = outcome.stdout + &outcome.stderr;
    assert!(outcome.status == Some(0) && !said.contains("warning") && !said.contains("SoundFont"), "{said}");
    for (written, meant) in [
        ("violin", "gm_violin"),
        ("gm_violn", "gm_violin"),
        ("trumpit", "gm_trumpet"),
        ("guitar", "gm_acoustic_guitar_nylon"),
        ("gm_harp", "gm_orchestral_harp"),
        ("saxophone", "gm_alto_sax"),
        ("gm_acoustic_grand_piano", "gm_piano"),
    ] {
        let outcome = user.check(&format!("note c3 # s {written}"));
        let said = outcome.stdout + &outcome.stderr;
        assert!(said.contains(&format!("`{meant}`?")), "{written}: {said}");
    }
}

#[cfg(target_os = "linux")]
mod real_font {
    use super::*;

    #[test]
    fn every_name_sounds_at_a_fair_level() {
        let (peaks, said) = peaks(REAL_FONT);
        // The quietest is the reverse cymbal, which has only begun to swell.
        peaks.iter().for_each(|(name, peak)| assert!((0.01..0.6).contains(peak), "{name}: {peak}"));
        assert!(!said.contains("SoundFont"), "{said}");
    }

    #[test]
    fn it_is_found_without_being_named() {
        let user = User::new();
        let (audio, said) = user.render(user.strd().arg("render"), "s gm_violin", 1);
        assert!(audio.peak() > 0.02 && !said.contains("SoundFont"), "{said}");
    }

    #[test]
    fn instruments_are_in_tune_over_four_octaves() {
        for name in ["gm_piano", "gm_epiano1", "gm_clarinet", "gm_acoustic_guitar_nylon"] {
            let (audio, _) = User::new().play(REAL_FONT, &format!("note [36 48 60 72 84] # s {name} |> slow 2.5"), 5);
            for (second, note) in [36.0, 48.0, 60.0, 72.0, 84.0].into_iter().enumerate() {
                let held = between(&audio.left, second as f64 + 0.3, second as f64 + 0.9);
                let levels = (-25..=25).map(|step| (2 * step, level_at(held, hz(note + f64::from(step) / 50.0))));
                let (off, level): (i32, f64) = levels.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
                assert!(off.abs() <= 10 && level > 1e-3, "{name} {note}: {off} cents, at {level}");
            }
        }
    }

    #[test]
    fn an_organ_lasts_and_a_piano_dies_away() {
        let kept = |name: &str| {
            let (audio, _) = User::new().play(REAL_FONT, &format!("note c4 # s {name} |> slow 5"), 10);
            rms(between(&audio.left, 9.0, 10.0)) / rms(between(&audio.left, 0.2, 1.2))
        };
        assert!(kept("gm_church_organ") > 0.5);
        assert!(kept("gm_piano") < 0.1);
    }
}

/// The settings that the fonts below use, by their numbers in the format.
const PAN: u16 = 17;
const DECAY: u16 = 36;
const SUSTAIN: u16 = 37;
const KEYS: u16 = 43;
const VELOCITIES: u16 = 44;
const COARSE_TUNE: u16 = 51;
const FINE_TUNE: u16 = 52;
const MODE: u16 = 54;
const SCALE_TUNING: u16 = 56;
const ROOT_KEY: u16 = 58;
const CUTOFF: u16 = 8;

type Zone<'a> = &'a [(u16, i16)];

/// A font with a violin in each bank, of the given zones. All loop one full-scale sine at a4.
fn font(banks: &[&[Zone]]) -> Vec<u8> {
    let chunk = |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let words = |words: &[u16]| words.iter().flat_map(|word| word.to_le_bytes()).collect::<Vec<u8>>();
    let [mut phdr, mut pbag, mut pgen, mut inst, mut ibag, mut igen] = [const { Vec::new() }; 6];
    let rows = |table: &Vec<u8>| table.len() as u16 / 4;
    for bank in 0..=banks.len() as u16 {
        phdr.extend([vec![0; 20], words(&[40, bank, bank]), vec![0; 12]].concat());
        pbag.extend(words(&[bank, 0]));
        pgen.extend(words(&[41, bank]));
        inst.extend([vec![0; 20], words(&[rows(&ibag)])].concat());
        for zone in banks.get(usize::from(bank)).copied().unwrap_or(&[&[]]) {
            ibag.extend(words(&[rows(&igen), 0]));
            let settings = [&[(MODE, 1)], *zone, &[(53, 0)]].concat();
            igen.extend(settings.iter().flat_map(|&(setting, value)| words(&[setting, value as u16])));
        }
    }
    let sine: Vec<u16> = (0..1046).map(|at| (32767.0 * (TAU * f64::from(at) / 50.0).sin()) as i16 as u16).collect();
    let shdr = [vec![0; 20], words(&[0, 0, 1000, 0, 100, 0, 900, 0, 22_000, 0, 69, 0, 1]), vec![0; 46]].concat();
    let tables = [("phdr", phdr), ("pbag", pbag), ("pgen", pgen), ("inst", inst), ("ibag", ibag), ("igen", igen)];
    let tables = tables.map(|(name, table)| chunk(name.as_bytes(), &table)).concat();
    let lists = [
        [b"INFO".to_vec(), chunk(b"ifil", &words(&[2, 1]))].concat(),
        [b"sdta".to_vec(), chunk(b"smpl", &words(&sine))].concat(),
        [b"pdta".to_vec(), tables, chunk(b"shdr", &shdr)].concat(),
    ];
    chunk(b"RIFF", &[b"sfbk".to_vec(), lists.map(|list| chunk(b"LIST", &list)).concat()].concat())
}

/// Two seconds of a violin from such a font.
fn violin(banks: &[&[Zone]], controls: &str) -> Audio {
    let user = User::new();
    user.play(user.save("made.sf2", &font(banks)), &format!("s gm_violin # {controls}"), 2).0
}

#[track_caller]
fn assert_plays(audio: &Audio, note: f64) {
    let off = cents(pitch(between(&audio.left, 0.5, 1.5)), hz(note));
    assert!(off.abs() < 0.5, "{off} cents from {note}");
}

#[test]
fn pitch_follows_the_note_and_the_tuning_of_the_font() {
    for (controls, note) in [("gain 1", 48.0), ("note 24", 24.0), ("note 60.5", 60.5), ("note 96", 96.0)] {
        assert_plays(&violin(&[&[&[]]], controls), note);
    }
    assert_plays(&violin(&[&[&[]]], "note c2 # freq 440"), 69.0);
    assert_plays(&violin(&[&[&[(ROOT_KEY, 57), (COARSE_TUNE, -2), (FINE_TUNE, 25)]]], "note 60"), 70.25);
    assert_plays(&violin(&[&[&[(SCALE_TUNING, 50)]]], "note 81"), 75.0);
}

#[test]
fn key_velocity_and_n_choose_what_plays() {
    let split: &[Zone] = &[&[(KEYS, 59 << 8 | 50)], &[(KEYS, 70 << 8 | 60), (COARSE_TUNE, 1)]];
    for (note, heard) in [(30, 30.0), (59, 59.0), (60, 61.0), (90, 91.0)] {
        assert_plays(&violin(&[split], &format!("note {note}")), heard);
    }
    let layered: &[Zone] = &[&[(VELOCITIES, 63 << 8)], &[(VELOCITIES, 127 << 8 | 64), (COARSE_TUNE, 1)]];
    assert_plays(&violin(&[layered], "velocity 0.3"), 48.0);
    assert_plays(&violin(&[layered], "velocity 0.9"), 49.0);
    for (n, heard) in [(1, 55.0), (2, 48.0), (-1, 55.0)] {
        assert_plays(&violin(&[&[&[]], &[&[(COARSE_TUNE, 7)]]], &format!("n ({n})")), heard);
    }
}

#[test]
fn level_envelope_filter_and_sides_come_out_as_the_font_says() {
    let level = |side: &[f64], note| level_at(between(side, 0.9, 1.1), hz(note));
    let assert_near = |got: f64, wanted: f64| assert!((got - wanted).abs() < 0.03 * wanted + 1e-4, "{got}, {wanted}");
    assert_near(level(&violin(&[&[&[]]], "note 69").left, 69.0), 0.3 * 0.8);
    assert_near(level(&violin(&[&[&[(DECAY, -1200), (SUSTAIN, 200)]]], "note 69").left, 69.0), 0.024);
    assert_near(level(&violin(&[&[&[(MODE, 0)]]], "note 69").left, 69.0), 0.0);
    assert!(level(&violin(&[&[&[(CUTOFF, 4500)]]], "note 69").left, 69.0) < 0.03);
    let pair = violin(&[&[&[(PAN, -500)], &[(PAN, 500), (COARSE_TUNE, 12)]]], "note 69");
    for (side, own, other) in [(&pair.left, 69.0, 81.0), (&pair.right, 81.0, 69.0)] {
        assert_near(level(side, own), 0.24);
        assert_near(level(side, other), 0.0);
    }
}

#[test]
fn effects_apply() {
    let with = |controls: &str| violin(&[&[&[]]], &format!("note 69 # {controls}"));
    let level = |audio: &Audio, hz| level_at(between(&audio.left, 0.5, 1.5), hz);
    assert!(level(&with("lpf 100"), 440.0) < 0.02);
    assert!(level(&with("pan 1"), 440.0) < 1e-4);
    assert!(level(&with("distort 3"), 1320.0) > 0.02);
    assert!(level(&with("vib 6 # vibmod 0.5"), 446.0) > 0.05);
    assert!(peak(between(&with("attack 1").left, 0.0, 0.1)) < 0.03);
    assert!(peak(between(&with("clip 0.2").left, 0.42, 2.0)) < 1e-6);
    assert!(peak(between(&with("clip 0.2 # release 1").left, 0.8, 0.9)) > 0.1);
    assert!(peak(between(&with("cut 1 # clip 4 # gain [0.8 0] |> segment 2").left, 1.1, 1.9)) < 1e-6);
    assert!(peak(between(&with("clip 0.2 # room 1").left, 0.5, 0.9)) > 1e-3);
}

#[test]
fn the_flag_comes_first_then_the_variable_then_the_data_folder() {
    let user = User::new();
    let tuned = |name: &str, semitones| user.save(name, &font(&[&[&[(COARSE_TUNE, semitones)]]]));
    let (flag, variable, _) = (tuned("a.sf2", 1), tuned("b.sf2", 2), tuned("soundfonts/c.sf2", 3));
    let heard = |command: &mut Command| user.render(command, "s gm_violin", 2).0;
    assert_plays(&heard(user.strd().env("STRD_SOUNDFONT", &variable).args(["render", "--soundfont"]).arg(flag)), 49.0);
    assert_plays(&heard(user.strd().env("STRD_SOUNDFONT", &variable).arg("render")), 50.0);
    assert_plays(&heard(user.strd().arg("render")), 51.0);
}

#[test]
fn a_broken_font_is_named_once_and_the_next_one_plays() {
    let good = font(&[&[&[]]]);
    let changed = |chunk: &[u8], offset: usize, bytes: &[u8]| {
        let mut font = good.clone();
        let at = font.windows(4).position(|each| each == chunk).unwrap() + offset;
        font[at..at + bytes.len()].copy_from_slice(bytes);
        font
    };
    let user = User::new();
    user.save("soundfonts/good.sf2", &good);
    for (bytes, reason) in [
        (Vec::new(), "not a SoundFont"),
        (good[..good.len() / 2].to_vec(), "cut short"),
        (changed(b"smpl", 4, &[0xfe, 0xff, 0xff, 0xff]), "cut short"),
        (changed(b"ibag", 12, &[0xff, 0xff]), "damaged"),
        (changed(b"phdr", 70, &[0xff, 0xff]), "damaged"),
        (changed(b"shdr", 32, &[0xff, 0xff, 0xff, 0x7f]), "damaged"),
    ] {
        let (audio, said) = user.play(user.save("bad.sf2", &bytes), "s gm_violin*4", 1);
        assert!(said.matches("bad.sf2").count() == 1 && said.contains(reason), "{reason}: {said}");
        assert!(level_at(between(&audio.left, 0.1, 0.4), hz(48.0)) > 0.2);
    }
    assert!(user.play("missing.sf2", "s gm_violin", 1).1.contains("missing.sf2"));
    assert!(!user.play("bad.sf2", "s bd", 1).1.contains("bad.sf2"), "a font is opened only for a `gm_` sound");
}

#[test]
fn no_damage_to_the_tables_stops_the_music_or_makes_it_loud() {
    let good = font(&[&[&[(PAN, 100), (DECAY, 0), (CUTOFF, 9000)], &[(KEYS, 60 << 8), (ROOT_KEY, 60)]]]);
    let tables = good.windows(4).position(|each| each == b"pdta").unwrap();
    let mut random = fastrand::Rng::with_seed(5);
    let user = User::new();
    for _ in 0..60 {
        let mut bytes = good.clone();
        for _ in 0..3 {
            bytes[random.usize(tables..good.len())] = random.u8(..);
        }
        let (audio, _) = user.play(user.save("bad.sf2", &bytes), "note [0 60 127 500]*2 # s gm_violin", 1);
        assert!(audio.peak() < 2.0, "{}", audio.peak());
    }
}

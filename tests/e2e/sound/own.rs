//! A score's own synths, effects and tunings, and the shelf.

use serde_json::Value as Json;
use strd_lang::SHELF;

use super::moving::{brightness, played};
use crate::support::audio::{Audio, between, level_at, peak, rms};
use crate::support::studio::Studio;
use crate::support::{BINARY, cases, finish, strd};

fn decibels(ratio: f64) -> f64 {
    20.0 * ratio.log10()
}

#[test]
fn each_case_has_the_frequencies_that_it_should() {
    let numbers = |list: &Json| Vec::from_iter(list.as_array().unwrap().iter().map(|it| it.as_f64().unwrap()));
    for case in cases("own-sounds.jsonl") {
        let (sound, seconds) = (Audio::of(case["code"].as_str().unwrap()).left, numbers(&case["between"]));
        let levels =
            |key| numbers(&case[key]).into_iter().map(|hz| level_at(between(&sound, seconds[0], seconds[1]), hz));
        let (least, most) = (levels("strong").fold(1.0, f64::min), levels("weak").fold(0.0, f64::max));
        assert!(least > 0.001 && least > 4.0 * most, "{case}: {least} against {most}");
    }
}

#[test]
fn a_wave_is_as_loud_as_the_built_in_synth_and_takes_its_controls() {
    for (shape, controls) in
        [("sine", ""), ("saw", "# lpf 900 # gain 0.5"), ("square", "# attack 0.5"), ("triangle", "# vib 5")]
    {
        let [own, built_in] = ["mine", shape]
            .map(|sound| played(&format!("synth mine = wave {shape} hz\nnote a3 # s [{sound}] {controls}"), 1));
        assert!(decibels(rms(&own) / rms(&built_in)).abs() < 0.1, "{shape}");
        assert!((brightness(&own) / brightness(&built_in) - 1.0).abs() < 0.02, "{shape}");
    }
}

#[test]
fn a_synth_with_an_envelope_outlasts_its_note_and_a_setting_moves() {
    let ring = played("synth ring = wave sine hz * dying 3\nnote [a4 ~ ~ ~] # s ring", 1);
    let fall = decibels(rms(between(&ring, 0.8, 0.9)) / rms(between(&ring, 0.3, 0.4)));
    assert!((fall + 10.0).abs() < 0.5, "{fall}");
    let swept = played(
        "synth dark = wave saw hz # lowpass (setting lpf 1) 1\nnote a2 # s dark # lpf (saw # rangex 200 8000 # follow)",
        1,
    );
    assert!(brightness(between(&swept, 0.8, 0.9)) > 3.0 * brightness(between(&swept, 0.1, 0.2)));
}

#[test]
fn the_example_of_every_part_and_of_all_on_the_shelf_sounds() {
    let parts = strd_stdlib::library().iter().filter(|builtin| builtin.group == "waves");
    let examples = parts.flat_map(|part| part.examples()).map(|example| example.code);
    for code in examples.chain(SHELF.iter().map(|shelved| shelved.example().to_owned())) {
        let (audio, printed) = Audio::render(&["-e", &code, "--seconds", "2", "--no-limiter"]);
        assert!(printed.lines().count() == 1, "{code}: {printed}");
        assert!((0.03..1.0).contains(&audio.peak()), "{code} peaks at {}", audio.peak());
    }
}

#[test]
fn the_instruments_on_the_shelf_are_in_tune_and_about_as_loud_as_a_saw() {
    let loudest = |sound: &[f64]| sound.chunks(4_800).map(rms).fold(0.0, f64::max);
    let saw = loudest(&played("note a3 # s saw", 1));
    let pitched = SHELF.iter().filter(|shelved| shelved.is_synth() && shelved.example().starts_with("note"));
    for name in pitched.map(|shelved| shelved.name).filter(|name| *name != "synthtom") {
        let level = decibels(loudest(&played(&format!("note a3 # s {name}"), 1)) / saw);
        assert!(level.abs() < 4.0, "{name} is {level:.1} dB from a saw");
        for hz in [110.0, 880.0].into_iter().filter(|_| !["wail", "hiss"].contains(&name)) {
            let sound = played(&format!("freq {hz} # slow 2 # s {name}"), 2);
            let power =
                |cents: i32| level_at(between(&sound, 0.3, 1.3), hz * (f64::from(cents) / 1200.0).exp2()).powi(2);
            let powers = Vec::from_iter((-60..=60).step_by(2).map(|cents| (f64::from(cents), power(cents))));
            let centre = powers.iter().map(|(cents, power)| cents * power).sum::<f64>()
                / powers.iter().map(|it| it.1).sum::<f64>();
            assert!(centre.abs() < 8.0, "{name} is {centre:.1} cents from {hz} Hz");
        }
    }
}

#[test]
fn the_drums_on_the_shelf_are_about_as_loud_as_the_kit() {
    for (own, usual) in [
        ("synthkick", "bd"),
        ("subkick", "bd"),
        ("synthsnare", "sd"),
        ("synthhat", "hh"),
        ("synthclap", "cp"),
        ("synthtom # note g2", "lt"),
    ] {
        let [ours, kit] = [own, usual].map(|sound| rms(between(&played(&format!("s {sound}"), 1), 0.0, 0.1)));
        assert!(decibels(ours / kit).abs() < 3.0, "{own} is {:.1} dB from {usual}", decibels(ours / kit));
    }
}

#[test]
fn a_faulty_wave_costs_its_own_voice_and_one_message() {
    let alone = Audio::of("freq 1000 # s sine").left;
    for wave in [
        "wave sine hz / 0",
        "wave sine hz / floor (1.2 - age * 4)",
        "wave saw hz # combFilter 0.001 1.5",
        "wave saw hz # delayed 3600",
        "fedBack (\\last -> last * 2 + 0.1)",
    ] {
        let code = format!("synth bad = {wave}\na: note [c3 e3 g3 ~] # s bad\nb: freq 1000 # s sine");
        let (audio, printed) = Audio::render(&["-e", &code, "--seconds", "2", "--short"]);
        assert_eq!(
            printed.lines().filter(|line| !line.starts_with("Wrote") && !line.contains("limiter")).count(),
            1,
            "{wave}: {printed}"
        );
        let [after, wanted] = [&audio.left, &alone].map(|sound| rms(between(sound, 1.7, 1.95)));
        assert!(peak(&audio.left) <= 1.0 && decibels(after / wanted).abs() < 1.0, "{wave}: {after} against {wanted}");
    }
}

#[test]
fn too_large_a_graph_is_refused_and_a_program_can_be_read() {
    let huge = strd(&["check", "-e", "synth big = mixed (map (\\r -> wave sine (hz * r)) (upTo 2000)); s big"]);
    assert!(huge.status == Some(1) && huge.stderr.contains("1024 parts"), "{huge:?}");
    let listing = strd(&["disasm", "-e", "synth twice = wave saw hz * (2 * 3) + wave saw hz; s twice"]).stdout;
    let program = listing.rsplit_once("synth twice").unwrap().1;
    assert_eq!(program.matches("saw").count(), 1, "{listing}");
}

#[test]
fn a_synth_in_the_library_folder_and_a_scala_file_are_found_and_shared() {
    let studio = Studio::new().with_page();
    studio.write("library/mine.strd", "synth pure = wave sine hz");
    studio.write("songs/thirds.scl", "! thirds.scl\r\nThirds\r\n 2\r\n 5/4 a third\r\n 1200.0\r\n");
    studio.write("songs/song.strd", "use 'mine'\nn 3 # xen 'thirds.scl' # s pure");
    for line in ["render songs/song.strd --cycles 1 -o out.wav", "share songs/song.strd -o song.html"] {
        let outcome = finish(&mut studio.command(BINARY, line));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
    }
    assert!(level_at(&Audio::read(&studio.path("out.wav")).left, 550.0) > 0.05);
    let page = studio.read("song.html");
    assert!(page.contains("synth pure") && page.contains("5/4 a third"));
}

#[test]
fn a_roll_gives_a_pitch_between_the_keys_a_row() {
    let roll = strd(&["show", "-e", "note [c4 e4] # xen C:12ji"]).stdout;
    assert!(roll.contains("E4-14") && roll.contains("C4 "), "{roll}");
}

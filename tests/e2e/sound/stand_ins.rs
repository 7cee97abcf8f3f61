//! Sounds that are missing: what plays in their place, and what is said of them.

use crate::support::audio::{Audio, between, level_at, peak};
use crate::support::mistakes::check;
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

/// Two seconds of `code`, with what was printed.
fn played(code: &str) -> (Vec<f64>, String) {
    let (audio, said) = Audio::render(&["-e", code, "--seconds", "2", "--no-limiter"]);
    (audio.left, said)
}

fn is_at(samples: &[f64], note: f64) -> bool {
    let level = |note: f64| level_at(between(samples, 0.02, 0.2), 440.0 * ((note - 69.0) / 12.0).exp2());
    level(note) > 0.01 && level(note) > 5.0 * level(note - 12.0).max(level(note + 5.0))
}

#[test]
fn a_missing_drum_is_played_by_one_of_its_kind() {
    for (missing, built_in) in [
        ("s [kick clap 808bd:1 my_snare2]", "s [bd cp tr808_bd:1 sd]"),
        ("n [0 3 7 8] # s jazz", "s [bd hh sd bd:1]"),
        ("s [AkaiLinn_bd breaks125]", "s [bd loop]"),
        ("s kick # bank tr909", "s bd # bank tr909"),
        ("s [808 909] # n -1", "s [tr808_rim:3 tr909_bd:3]"),
    ] {
        assert!(played(missing).0 == played(built_in).0, "{missing}");
    }
}

#[test]
fn a_stand_in_for_a_recording_has_its_pitch_at_note_36_and_plays_to_its_end() {
    let own = played("s jvbass:10").0;
    assert!(is_at(&own, 54.0) && peak(between(&own, 0.35, 2.0)) == 0.0);
    assert!(played("s jvbass:10 # note 36").0 == own);
    assert!(is_at(&played("s gtr # note 43").0, 55.0));
    assert!(peak(between(&played("s [moog ~!15]").0, 1.5, 2.0)) > 0.02);
}

#[test]
fn a_stand_in_for_a_synth_or_a_keyed_instrument_plays_the_written_note() {
    for name in ["superpiano", "supersquare", "supermandolin", "steinway", "kalimba"] {
        assert!(is_at(&played(&format!("note 64 # s {name}")).0, 64.0), "{name}");
    }
    let kick = played("s synthkick").0;
    assert!(played("s superkick").0 == kick && played("s superkick # note 72").0 != kick);
}

#[test]
fn check_render_and_the_prompt_each_name_the_pack_once() {
    let studio = Studio::new();
    for (code, message, advice) in [
        ("s jvbass*4", "`jvbass` (from the pack `dirt-samples`), so `bass` stands in", "no licence is known"),
        ("s crow*4", "`crow` (from the pack `dirt-samples`)\n", "add dirt-samples`"),
        ("s superpiano*4", "(a synth of SuperDirt's), so `piano` stands in", "osc superdirt"),
        ("s [bd sd] # bank AkaiLinn", "`AkaiLinn` (from the pack `drum-machines`), so the default", "187 MB"),
    ] {
        studio.write("song.strd", code);
        for command in ["check song.strd", "render song.strd --cycles 2 -o out.wav"] {
            let outcome = finish(&mut studio.command(BINARY, command));
            let said = outcome.stdout + &outcome.stderr;
            assert_eq!(said.matches("stands in").count() + said.matches("silent").count(), 1, "{command}: {said}");
        }
        let [warning] = &check(code)[..] else { panic!("{code}") };
        assert!(format!("{}\n", warning.message).contains(message), "{}", warning.message);
        assert!(warning.help.as_ref().unwrap().contains(advice) && warning.fixes.is_empty(), "{:?}", warning.help);
    }
}

#[test]
fn a_missing_bank_does_not_hide_a_missing_sound() {
    let found = check("s [bd house nosuch] # bank AkaiLinn");
    let [house, nosuch, bank] = &found[..] else { panic!("{found:?}") };
    assert!(house.message.contains("`house` (from") && nosuch.label.contains("silent"));
    assert!(bank.message.contains("the default kit stands in") && bank.help.as_ref().unwrap().contains("`tr808`"));
}

#[test]
fn an_everyday_name_is_still_offered_its_short_one() {
    for (written, meant) in [("s kick", "s bd"), ("s clap", "s cp"), ("s db", "s bd")] {
        assert_eq!(check(written)[0].fixes[0].apply(written), meant);
    }
}

#[test]
fn a_sample_of_ones_own_comes_before_any_stand_in() {
    let studio = Studio::new();
    let run = |command| finish(&mut studio.command(BINARY, command)).stderr;
    studio.write("tone.strd", "note a4 # s sine");
    studio.write("samples/keep", "");
    run("render tone.strd --seconds 1 -o samples/jvbass.wav");
    studio.write("song.strd", "s jvbass");
    assert_eq!(run("render song.strd --seconds 1 -o out.wav").lines().count(), 1);
    assert!(is_at(&Audio::read(&studio.path("out.wav")).left, 69.0));
}

#[test]
fn a_synth_says_once_that_it_ignores_the_controls_of_a_sample() {
    let (sound, said) = played("note a4*4 # s sine # speed 2");
    assert!(is_at(&sound, 69.0));
    assert_eq!(said.matches("code:1:28: `speed` is for samples").count(), 1, "{said}");
    assert!(played("s saw # begin 0.5").1.contains("`begin` is for samples"));
    for quiet in ["s sine # speed 1", "s bd # speed 2", "note a4 # s piano # speed 2"] {
        assert_eq!(played(quiet).1.lines().count(), 1, "{quiet}");
    }
}

#[test]
fn the_second_part_of_room_is_its_size() {
    let (parts, said) = played("s bd # room [0.5:8]");
    assert!(parts == played("s bd # room 0.5 # size 8").0 && parts != played("s bd # room 0.5").0);
    assert_eq!(said.lines().count(), 1, "{said}");
}

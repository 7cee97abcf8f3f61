//! Values that move during a note, and `glide`.

use serde_json::Value as Json;

use crate::support::audio::{Audio, between, level_at, peak, pitch, rms};
use crate::support::strd;

/// At one cycle a second, so that cycles are seconds.
pub fn played(code: &str, seconds: u32) -> Vec<f64> {
    Audio::render(&["-e", &format!("setcps 1\n{code}"), "--cycles", &seconds.to_string()]).0.left
}

fn note_around(sound: &[f64], second: f64) -> f64 {
    69.0 + 12.0 * (pitch(between(sound, second - 0.02, second + 0.02)) / 440.0).log2()
}

#[track_caller]
fn assert_notes(sound: &[f64], wanted: &[(f64, f64)]) {
    for (second, note) in wanted {
        let heard = note_around(sound, *second);
        assert!((heard - note).abs() < 0.4, "{heard} at {second} s, and not {note}");
    }
}

/// The size of its changes from frame to frame, against its own.
pub fn brightness(sound: &[f64]) -> f64 {
    rms(&Vec::from_iter(sound.windows(2).map(|pair| pair[1] - pair[0]))) / rms(sound)
}

#[test]
fn a_filter_opens_under_a_held_chord() {
    let pad = played("note [a2,c3,e3]/4 # s supersaw # lpf (saw/4 # rangex 200 8000 # follow)", 4);
    let bright = [0.0, 1.0, 2.0, 3.0].map(|second| brightness(between(&pad, second + 0.2, second + 0.9)));
    assert!(bright.windows(2).all(|pair| pair[1] > 1.3 * pair[0]), "{bright:?}");
}

#[test]
fn a_wobble_changes_its_rate_in_one_note() {
    let wobble = played("note f3/4 # s saw # lpf 900 # lpsync (follow [2 4 8 6]/4)", 4);
    let bright = Vec::from_iter(wobble.chunks(550).map(brightness));
    for (second, turns) in [2, 4, 8, 6].into_iter().enumerate() {
        let run = &bright[second * 48_000 / 550..(second + 1) * 48_000 / 550];
        let middle = run.iter().sum::<f64>() / run.len() as f64;
        assert_eq!(
            run.windows(2).filter(|pair| pair[0] >= middle && pair[1] < middle).count(),
            turns,
            "second {second}"
        );
    }
}

#[test]
fn a_sweep_fills_each_note_wherever_it_is_moved() {
    let zap = "s [sine ~ sine sine]/4 # note (sweep (saw # range 84 72))";
    assert_notes(&played(zap, 4), &[(0.25, 81.0), (0.75, 75.0), (2.5, 78.0), (3.25, 81.0)]);
    assert_notes(&played(&format!("{zap} # fast 4 # rev # slow 2"), 2), &[(0.125, 81.0), (0.375, 75.0), (1.75, 78.0)]);
}

#[test]
fn a_sweep_holds_its_end_through_the_release_and_a_rest_keeps_the_last_value() {
    assert_notes(&played("s [sine ~] # note (sweep (saw # range 72 84)) # release 0.5", 1), &[(0.6, 84.0)]);
    assert_notes(
        &played("s sine # note (follow [72 ~ 79 ~])", 1),
        &[(0.1, 72.0), (0.4, 72.0), (0.6, 79.0), (0.9, 79.0)],
    );
}

#[test]
fn arithmetic_keeps_a_value_moving_at_its_own_pace() {
    let sound = played("note ([72 76] + follow saw * 8) # s sine", 1);
    assert_notes(&sound, &[(0.125, 73.0), (0.375, 75.0), (0.625, 81.0), (0.875, 83.0)]);
    let handed_over = played("s sine/2 # note (72 + (follow (saw/2) # range 0 12))", 2);
    assert_notes(&handed_over, &[(0.5, 75.0), (1.5, 81.0)]);
}

#[test]
fn a_riser_takes_its_cycles() {
    let rise = played("s white/4 # attack (inCycles 4)", 4);
    let ratio = rms(between(&rise, 2.9, 3.1)) / rms(between(&rise, 0.9, 1.1));
    assert!((ratio - 3.0).abs() < 0.15, "{ratio}");
}

#[test]
fn a_glide_slides_with_no_new_attack_and_a_zero_strikes_again() {
    let line = played("note [72 84 76 72]/4 # s sine # attack 0.1 # glide [0 0.4 0 0.4]/4", 4);
    assert_notes(&line, &[(0.9, 72.0), (1.2, 78.0), (1.6, 84.0), (2.2, 76.0), (3.2, 74.0), (3.8, 72.0)]);
    let [held, tied, struck] = [0.5, 1.02, 2.02].map(|second| peak(between(&line, second, second + 0.01)));
    assert!((tied / held - 1.0).abs() < 0.02 && struck < 0.4 * held, "{held} {tied} {struck}");
    let chord = played("note [[69,76] [72,81]]/2 # s sine # glide 0.05", 2);
    let [low, high, gone] = [523.25, 880.0, 440.0].map(|hz| level_at(between(&chord, 1.3, 1.8), hz));
    assert!(low > 0.05 && high > 0.05 && gone < 0.005, "{low} {high} {gone}");
}

#[test]
fn cut_works_on_a_synth() {
    let sound = played("note [69 76] # s sine # clip 2 # cut 1", 1);
    assert!(level_at(between(&sound, 0.6, 0.9), 440.0) < 0.005 && level_at(between(&sound, 0.1, 0.4), 440.0) > 0.05);
}

#[test]
fn a_moving_level_has_no_zipper_noise_and_is_the_same_each_time() {
    let code = "freq 1000 # s sine # sustain 1 # gain (follow (sine*2))";
    let sound = played(code, 1);
    assert_eq!(sound, played(code, 1));
    let windowed = Vec::from_iter(
        (0..)
            .zip(between(&sound, 0.0, 1.0))
            .map(|(frame, sample)| sample * (std::f64::consts::PI * f64::from(frame) / 48_000.0).sin().powi(2)),
    );
    // The sidebands of a value that stepped at each point, or at each block.
    for hz in [1248.0, 1252.0, 1373.0, 1377.0] {
        assert!(level_at(&windowed, hz) < 1e-4 * level_at(&windowed, 1000.0), "{hz}");
    }
}

#[test]
fn a_sample_changes_its_speed_while_it_plays() {
    let sound = played("note a4 # s flute # speed (follow [1 2])", 1);
    assert!(level_at(between(&sound, 0.2, 0.45), 440.0) > 10.0 * level_at(between(&sound, 0.6, 0.85), 440.0));
}

#[test]
fn a_query_gives_the_onset_and_names_what_moves() {
    let printed = strd(&["query", "--json", "-e", "note c2 # s saw # lpf (knob 74 # range 200 4000 # follow)"]).stdout;
    let json: Json = serde_json::from_str(&printed).unwrap();
    let event = json.get(0).unwrap_or(&json);
    assert_eq!((&event["value"]["cutoff"], &event["moves"]), (&2100.into(), &vec!["cutoff"].into()));
}

#[test]
fn a_value_that_is_no_number_costs_no_other_track() {
    let code = "a: s saw # lpf (follow [400 oops])\nb: note a4 # s sine";
    let outcome = strd(&["check", "-e", "s saw # lpf (follow [oops 400])"]);
    assert!(outcome.stderr.contains("`oops`"), "{outcome:?}");
    assert!(strd(&["query", "-e", code]).stdout.contains("note a4"));
}

#[test]
fn a_long_note_is_picked_up_in_its_middle_on_request() {
    let code = "setcps 1\ns sine/4 # note (sweep (saw # range 72 84)) # attack 4";
    let from_two =
        |more: &[&str]| Audio::render(&[&["-e", code, "--from", "2", "--seconds", "1"], more].concat()).0.left;
    assert_eq!(peak(&from_two(&[])), 0.0);
    let (middle, whole) = (from_two(&["--pick-up"]), played(&code[9..], 4));
    assert_notes(&middle, &[(0.1, 78.3), (0.5, 79.5)]);
    assert!((rms(between(&middle, 0.1, 0.9)) / rms(between(&whole, 2.1, 2.9)) - 1.0).abs() < 0.01);
}

#[test]
fn a_modulator_adds_to_the_control_that_was_set_last() {
    assert_notes(
        &played("s sine # freq 880 # lfo (rate: 1, shape: 'square', depthabs: 880)", 1),
        &[(0.25, 88.0), (0.75, 69.0)],
    );
    assert_notes(&played("s sine # note 69 # env (attack: 0.1, decay: 0.1, sustain: 1)", 1), &[(0.5, 81.0)]);
}

#[test]
fn a_note_with_fm_keeps_its_timbre_as_it_slides() {
    let tone = |note: &str| played(&format!("s sine # fm 2 # fmh 2 # sustain 1 # note {note}"), 1);
    let [slid, struck] = [tone("(follow [60 69])"), tone("69")];
    for hz in [440.0, 1320.0, 2200.0] {
        let level = |sound| level_at(between(sound, 0.6, 0.9), hz);
        assert!(level(&slid) > 0.2 * level(&struck), "{hz}");
    }
    assert!(level_at(between(&slid, 0.6, 0.9), 440.0 + 2.0 * 261.63) < 1e-3);
}

#[test]
fn the_filter_and_the_echo_of_an_orbit_are_turned_by_a_held_note() {
    let swept = played("note a3 # s saw # djf (follow [0.15 0.5])", 1);
    assert!(brightness(between(&swept, 0.6, 0.9)) > 5.0 * brightness(between(&swept, 0.1, 0.4)));
    let echoes = |feedback: &str| {
        let code = format!("s [bd ~@31]/2 # insert (delay 1 # delaytime 0.1 # delayfeedback {feedback})");
        rms(between(&played(&code, 2), 1.0, 1.4))
    };
    assert!(echoes("0.9") > 100.0 * echoes("[0.9 0]"));
}

#[test]
fn a_midi_file_says_once_that_nothing_moves_in_it() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("song.mid");
    let outcome =
        strd(&["render", "-e", "s saw # note (follow [60 62])", "--cycles", "4", "-o", path.to_str().unwrap()]);
    assert_eq!(outcome.stderr.matches("Only the built-in sound moves").count(), 1, "{outcome:?}");
}

#[test]
fn a_terminal_draws_which_way_a_pitch_moves() {
    let picture = strd(&["show", "-e", "s saw # note (sweep (tri # range 60 72))", "--cycles", "1"]).stdout;
    assert!(picture.contains("●╱╱") && picture.contains("╱╲"), "{picture}");
}

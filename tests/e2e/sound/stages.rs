//! `fx`, `insert`, `send`, buses and the stages of `master`.

use super::moving::played;
use crate::support::audio::{Audio, between, level_at, rms};
use crate::support::studio::Studio;
use crate::support::{BINARY, finish};

const TONE: &str = "note a4 # s sine # sustain 1";

fn tone_in(sound: &[f64], from: f64, to: f64) -> f64 {
    level_at(between(sound, from, to), 440.0)
}

#[test]
fn stages_come_in_the_order_written() {
    let bright = |stages: &str| {
        let sound = played(&format!("note a1*4 # s saw # fx ({stages})"), 1);
        level_at(between(&sound, 0.07, 0.24), 30.0 * 55.0)
    };
    let [around, last] = ["lpf 400, distort 2, lpf 3000", "lpf 3000, distort 2, lpf 400"].map(bright);
    assert!(around > 3.0 * last, "{around} {last}");
}

#[test]
fn an_insert_works_on_the_sum_and_fx_on_each_note() {
    let difference_tone = |way: &str| {
        let sound = played(&format!("freq [500,600] # s sine # sustain 1 # {way} (distort 2)"), 1);
        level_at(between(&sound, 0.2, 0.8), 400.0)
    };
    assert!(difference_tone("insert") > 0.01 && difference_tone("fx") < 1e-3);
}

#[test]
fn an_insert_follows_its_patterns_under_one_note() {
    let sound = played(&format!("{TONE} # slow 2 # insert (hpf 20 # gain [1 0.25], gain (saw/2 # range 1 0))"), 2);
    let plain = tone_in(&played(TONE, 1), 0.2, 0.3);
    for (second, wanted) in [(0.25, 0.875), (0.75, 0.156), (1.25, 0.375)] {
        let gain = tone_in(&sound, second - 0.05, second + 0.05) / plain;
        assert!((gain - wanted).abs() < 0.01, "{gain} at {second}");
    }
}

#[test]
fn two_tracks_share_no_setting() {
    let track =
        |note: &str, gap: f64| format!("$: note [{note} ~@9] # s sine # insert (delay 1 # delaytime {gap} # dry 0)");
    let sound = played(&[track("a4", 0.3), track("e5", 0.5)].join("\n"), 1);
    let levels = |from: f64| [440.0, 659.26].map(|hz| level_at(between(&sound, from, from + 0.08), hz));
    let ([first, not_yet], [_, second]) = (levels(0.31), levels(0.51));
    assert!(first > 0.03 && second > 0.03 && not_yet < first / 20.0, "{first} {not_yet} {second}");
}

#[test]
fn a_return_has_its_own_stem_and_mute() {
    let band = "pad: chord <Am F> # voicing # s pad # insert (chorus 0.5, hpf 200) # send hall 0.4
drums: s [bd sd] # insert (compressor -18:4) # send hall 0.1
hall: sent # insert (room 1 # size 5 # dry 0, hpf 300)";
    let studio = Studio::new();
    let render = |options: &str, code: &str| {
        let outcome = finish(studio.command(BINARY, &format!("render --cycles 1 --format f32 {options} -e")).arg(code));
        assert_eq!(outcome.status, Some(0), "{outcome:?}");
    };
    render("-o mix.wav --stems stems", band);
    render("-o muted.wav", &format!("{band}\nmute hall"));
    let [mix, muted, pad, drums, hall] = ["mix", "muted", "stems/pad", "stems/drums", "stems/hall"]
        .map(|name| Audio::read(&studio.path(&format!("{name}.wav"))).left);
    assert!(rms(between(&hall, 3.0, 3.5)) > 1e-4, "the hall rings on");
    for frame in 0..96_000 {
        assert!((pad[frame] + drums[frame] + hall[frame] - mix[frame]).abs() < 1e-4, "{frame}");
        assert!((pad[frame] + drums[frame] - muted[frame]).abs() < 1e-4, "{frame}");
    }
}

#[test]
fn returns_feed_returns_whatever_their_order() {
    let plain = tone_in(&played(TONE, 1), 0.2, 0.8);
    let code =
        format!("last: sent # gain 2\nfirst: sent # send last 0.5 # insert (gain 0)\na: {TONE} # send first 0.5");
    assert!((tone_in(&played(&code, 1), 0.2, 0.8) / plain - 1.5).abs() < 0.01);
}

#[test]
fn a_bus_is_played_through_the_effects_of_its_sound() {
    let plain = tone_in(&played(TONE, 1), 0.2, 0.8);
    let code = format!("$: {TONE} # bus 2 # busgain 0.5 # dry 0\n$: s bus # n 2 # gain 1\n$: s bus # n 1");
    assert!((tone_in(&played(&code, 1), 0.2, 0.8) / plain - 0.5).abs() < 0.01);
}

#[test]
fn master_takes_stages() {
    let high = |master: &str| {
        level_at(between(&played(&format!("freq 15000 # s sine # gain 0.1\n{master}"), 1), 0.3, 0.8), 15e3)
    };
    let lift = |master| 20.0 * (high(master) / high("")).log10();
    assert!((lift("master (highshelf 4000:6)") - 6.0).abs() < 0.3);
    assert!((lift("master (highshelf 4000:6, gain 0.5)")).abs() < 0.3);
    let swing = |master: &str| {
        let sound = played(&format!("note a4*2 # s sine # sustain 1 # gain [0.2 2]\n{master}"), 1);
        tone_in(&sound, 0.7, 0.9) / tone_in(&sound, 0.2, 0.4)
    };
    assert!(swing("master (highshelf 8000:2, compressor -24:3)") < 0.7 * swing(""));
}

#[test]
fn the_ceiling_can_be_set() {
    let loudest = crate::support::audio::peak(&played("s [bd sd] # gain 2\nmaster (ceiling -6)", 1));
    assert!((0.48..0.502).contains(&loudest), "{loudest}");
}

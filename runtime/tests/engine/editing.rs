//! Changing the score while it plays.

use strd_runtime::{Limits, Notice};

use crate::{peak, playing, score, steepest, take};

fn start(code: &str) -> strd_runtime::Offline {
    playing(code, Limits::default())
}

#[track_caller]
fn assert_same(got: &[f32], wanted: &[f32]) {
    assert!(got.len() == wanted.len() && peak(wanted) > 0.05);
    let difference = got.iter().zip(wanted).position(|(got, wanted)| (got - wanted).abs() > 1e-5);
    assert_eq!(difference, None, "they differ from this frame");
}

#[test]
fn sending_the_same_score_again_neither_drops_nor_doubles_an_event() {
    let code = "note [a4*16, c3(3,8)] # nudge [0 0.03 -0.06] # cps [0.5 1.5 0.75] # lpf 500 # lpenv 3";
    let mut edited = start(code);
    let mut heard = Vec::new();
    for _ in 0..160 {
        heard.extend(take(&mut edited, 0.025));
        edited.set_score(score(code));
    }
    assert_same(&heard, &take(&mut start(code), 4.0));
}

#[test]
fn a_new_score_takes_over_at_once_and_in_time() {
    let mut offline = start("note a4*8 # clip 0.5");
    let mut heard = take(&mut offline, 0.55);
    offline.set_score(score("note e5*8 # clip 0.5"));
    heard.extend(take(&mut offline, 1.45));
    assert_same(&heard, &take(&mut start("note [a4!3 e5!5] # clip 0.5"), 2.0));
}

#[test]
fn a_new_tempo_carries_on_from_the_same_cycle() {
    let mut offline = start("s [bd hh sd cp]");
    take(&mut offline, 0.9);
    offline.set_score(score("setcps 0.25; s [bd hh sd cp]"));
    assert_same(&take(&mut offline, 1.8), &take(&mut start("setcps 0.25; s [~ ~ sd cp]"), 3.6)[86_400..]);
}

#[test]
fn hush_ends_notes_and_echoes_without_a_click_and_the_clock_runs_on() {
    let mut offline = start("freq [101*2] # s sine # delay 0.9 # delayfeedback 0.9");
    let mut heard = take(&mut offline, 0.9);
    offline.hush();
    heard.extend(take(&mut offline, 0.02));
    assert!(steepest(&heard[40_000..]) < 0.01);
    assert_eq!(peak(&take(&mut offline, 0.48)), 0.0);
    offline.set_score(score("s [bd hh sd cp]"));
    assert_same(&take(&mut offline, 0.6), &take(&mut start("s [~ ~ ~ cp]"), 2.0)[67_200..]);
}

#[test]
fn once_plays_one_cycle_from_now_and_outlives_an_edit() {
    let mut offline = start("s [~]");
    take(&mut offline, 0.3);
    offline.once(score("s [bd sd]"));
    let mut heard = take(&mut offline, 0.8);
    offline.set_score(score("s [~ ~]"));
    heard.extend(take(&mut offline, 3.2));
    assert_same(&heard, &take(&mut start("s <[bd sd] ~>"), 4.0));
}

#[test]
fn a_fault_is_told_once_and_the_music_goes_on() {
    let mut offline = start("s bd*2; note ([60 60] / [1 0])");
    take(&mut offline, 8.0);
    let notices: Vec<_> = offline.notices().collect();
    assert!(matches!(notices[..], [Notice::Fault(_)]), "{notices:?}");
    assert!(peak(&take(&mut offline, 0.2)) > 0.3);
}

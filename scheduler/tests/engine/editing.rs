//! Changing the score while it plays.

use strd_scheduler::{Action, Notice, Offline};
use strd_sound::Limits;

use crate::{peak, playing, score, steepest, take};

fn start(code: &str) -> Offline {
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
    offline.perform(Action::Hush);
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
    offline.perform(Action::Once(score("s [bd sd]")));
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

/// What is heard when `first` gives way to `second` after so many seconds, for `length` seconds in all.
fn edited(first: &str, after: f64, second: &str, length: f64) -> Vec<f32> {
    let mut offline = start(first);
    let heard = take(&mut offline, after);
    offline.set_score(score(second));
    [heard, take(&mut offline, length - after)].concat()
}

#[test]
fn snap_holds_an_edit_and_its_tempo_until_the_next_multiple() {
    let heard = edited("setcps 2; note a4*2 # clip 0.5", 0.6, "snap 4; setcps 1; note e5*2 # clip 0.5", 4.0);
    assert_same(&heard, &take(&mut start("setcps 1; note <a4*4 a4*4 e5*2 e5*2> # clip 0.5"), 4.0));
}

#[test]
fn a_crossfade_brings_tracks_in_and_out_and_leaves_the_others_alone() {
    let track = |name: &str, hz: u32| format!("crossfade 2; setcps 1; {name}: freq [{hz}*4] # s sine # clip 0.5\n");
    let levels = |heard: Vec<f32>| {
        Vec::from_iter(
            heard
                .chunks(24_000)
                .map(|half| peak(&half[3000..3500]) / peak(&take(&mut start(&track("a", 400)), 0.1)[3000..3500])),
        )
    };
    let near = |levels: Vec<f32>, wanted: [f32; 7]| {
        assert!(levels.iter().zip(wanted).all(|(level, wanted)| (level - wanted).abs() < 0.05), "{levels:?}")
    };
    near(levels(edited(&track("a", 400), 1.0, "crossfade 2; setcps 1", 3.5)), [1.0, 1.0, 0.97, 0.72, 0.47, 0.22, 0.0]);
    near(levels(edited("setcps 1; b: silence", 1.0, &track("a", 400), 3.5)), [0.0, 0.0, 0.03, 0.28, 0.53, 0.78, 1.0]);
    let unchanged = edited(&track("a", 400), 0.7, &(track("a", 400) + "b: silence // new"), 3.0);
    assert_same(&unchanged, &take(&mut start(&track("a", 400)), 3.0));
}

#[test]
fn fresh_starts_at_the_next_cycle_and_only_a_change_to_its_track_restarts_it() {
    let rise = "setcps 2; a: fresh (note <c4 d4 e4 f4 g4>) # clip 0.5";
    let mut offline = start("setcps 2; a: note c3 # clip 0.5");
    let mut heard = take(&mut offline, 1.2);
    for (code, seconds) in
        [(rise.to_owned(), 0.9), (format!("b: silence; {rise} // again"), 0.5), (format!("{rise} # gain 0.8"), 1.4)]
    {
        offline.set_score(score(&code));
        heard.extend(take(&mut offline, seconds));
    }
    assert_same(&heard, &take(&mut start("setcps 2; note <c3 c3 c3 c4 d4 e4 c4 d4> # clip 0.5"), 4.0));
}

#[test]
fn a_patterned_tempo_takes_effect_on_its_own_onset() {
    let heard = take(&mut start("note [a4 c5] # cps [1 0.25] # duration [0.25 0.0625]"), 5.0);
    assert_same(&heard, &take(&mut start("setcps 0.4; note [a4 c5 ~ ~ ~] # clip 0.5"), 5.0));
}

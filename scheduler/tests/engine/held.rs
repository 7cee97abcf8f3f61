//! What a performer does to a note that is already sounding.

use strd_scheduler::Action;
use strd_sound::Limits;
use strd_vm::{Input, Value};

use crate::{peak, playing, score, steepest, take};

const DRONE: &str = "drone: note a4/8 # s sine # sustain 1";

#[test]
fn a_knob_is_heard_in_a_held_note_within_30_ms_and_without_a_click() {
    let mut offline = playing(&format!("{DRONE} # gain (follow (knob 7))"), Limits::default());
    let before = take(&mut offline, 0.5);
    offline.perform(Action::Turn(vec![(Input::Knob(7), Value::Float(1.0))]));
    let (turning, after) = (take(&mut offline, 0.03), take(&mut offline, 0.1));
    assert!((peak(&after) / peak(&before) - 2.0).abs() < 0.01);
    assert!(steepest(&turning) < 1.1 * steepest(&after));
}

#[test]
fn an_edit_reaches_a_held_note_and_its_insert() {
    for way in ["gain (follow LEVEL)", "insert (gain LEVEL)"] {
        let code = |level: &str| format!("{DRONE} # {}", way.replace("LEVEL", level));
        let mut offline = playing(&code("0.25"), Limits::default());
        let before = peak(&take(&mut offline, 0.5));
        offline.set_score(score(&code("0.75")));
        take(&mut offline, 0.03);
        assert!((peak(&take(&mut offline, 0.1)) / before - 3.0).abs() < 0.02, "{way}");
    }
}

#[test]
fn the_tail_of_an_insert_rings_on_through_an_edit() {
    let code = "a: s [sd ~@7] # insert (delay 1 # delaytime 0.3 # delayfeedback 0.8)";
    let [mut left, mut edited] = [(); 2].map(|()| playing(code, Limits::default()));
    assert_eq!(take(&mut left, 0.5), take(&mut edited, 0.5));
    edited.set_score(score("a: s [sd ~@7] # insert (crush 4)"));
    let tail = take(&mut edited, 1.0);
    assert!(peak(&tail) > 0.01 && tail == take(&mut left, 1.0));
}

#[test]
fn a_long_note_is_picked_up_after_a_seek_or_an_unmute() {
    let level = peak(&take(&mut playing(DRONE, Limits::default()), 0.5));
    let ways = [
        (Action::Pause, Action::Resume),
        (Action::Seek(1.0), Action::Seek(3.25)),
        (Action::Silence(vec![1]), Action::Silence(Vec::new())),
        (Action::Score(score(&format!("{DRONE}\nmute drone"))), Action::Score(score(DRONE))),
    ];
    for (index, (away, back)) in ways.into_iter().enumerate() {
        let mut offline = playing(if index == 3 { "_drone: note a4/8" } else { DRONE }, Limits::default());
        take(&mut offline, 0.3);
        offline.perform(away);
        take(&mut offline, 0.3);
        offline.perform(back);
        take(&mut offline, 0.2);
        assert!((peak(&take(&mut offline, 0.2)) / level - 1.0).abs() < 0.01, "way {index}");
    }
}

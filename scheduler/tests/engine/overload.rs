//! More events than the engine can hold.

use strd_scheduler::{Action, Notice};
use strd_sound::Limits;

use crate::{peak, playing, steepest, take};

#[test]
fn the_oldest_voices_give_way_without_a_click() {
    let code = "freq [53*8] # s sine # attack 0.02 # clip 100";
    let heard = take(&mut playing(code, Limits { voices: 1, ..Limits::default() }), 2.0);
    assert!((0.23..0.3).contains(&peak(&heard[48_000..])), "{}", peak(&heard));
    assert!(steepest(&heard) < 0.005, "{}", steepest(&heard));
}

#[test]
fn hush_gets_through_when_the_queue_is_full() {
    let mut offline = playing("note a4*512 # clip 1000", Limits { voices: 4, queued: 4, orbits: 1 });
    assert!(peak(&take(&mut offline, 0.5)) > 0.1);
    assert!(offline.notices().any(|notice| matches!(notice, Notice::TooManyEvents)));
    offline.perform(Action::Hush);
    assert_eq!(peak(&take(&mut offline, 0.5)[500..]), 0.0);
}

#[test]
fn a_runaway_track_does_not_silence_the_others() {
    let mut offline = playing("setcps 2; s hh*60000 # speed 0; s bd*4", Limits::default());
    let heard = take(&mut offline, 0.5);
    assert!(offline.notices().any(|notice| matches!(notice, Notice::TooManyEvents)));
    assert!(heard == take(&mut playing("setcps 2; s bd*4", Limits::default()), 0.5));
}

#[test]
fn a_flood_leaves_room_in_the_queue_for_the_other_tracks() {
    let limits = Limits { queued: 400, ..Limits::default() };
    let heard = take(&mut playing("setcps 2; s sine*4000 # gain 0 # nudge 9; note a4*4", limits), 1.0);
    assert!(heard == take(&mut playing("setcps 2; note a4*4", limits), 1.0));
}

//! More events than the engine can hold.

use assert_no_alloc::{AllocDisabler, assert_no_alloc};
use strd_runtime::{Limits, Notice, sound_names};

use crate::{peak, playing, score, steepest, take};

#[global_allocator]
static GUARD: AllocDisabler = AllocDisabler;

#[test]
fn the_audio_thread_never_touches_the_heap() {
    let code = format!(
        "s [{}]*40 # speed [1 -1 0.7]*9 # lpf 900 # lpenv 2 # hpf 60 # bpf 700 # ftype [12db 24db ladder]*5
           # crush 8 # pan rand # delay 0.5 # delaytime [0.01 0.02]*7 # orbit [1 2 3 4]*11",
        sound_names().join(" ")
    );
    for limits in [Limits { voices: 4, queued: 16, orbits: 2 }, Limits { voices: 8, ..Limits::default() }] {
        let mut offline = playing(&code, limits);
        let (mut block, mut heard) = ([[0.0; 2]; 300], false);
        for turn in 1..1000 {
            match turn % 200 {
                50 | 110 => offline.set_score(score(&code)),
                100 => offline.hush(),
                150 => offline.once(score(&code)),
                _ => {}
            }
            let engine = offline.schedule();
            assert_no_alloc(|| engine.render(&mut block));
            heard |= peak(block.as_flattened()) > 0.01;
        }
        assert!(heard, "a silent run proves nothing");
    }
}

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
    offline.hush();
    assert_eq!(peak(&take(&mut offline, 0.5)[500..]), 0.0);
}

#[test]
fn a_runaway_track_does_not_silence_the_others() {
    let mut offline = playing("setcps 2; s hh*60000 # speed 0; s bd*4", Limits::default());
    let heard = take(&mut offline, 0.5);
    assert!(offline.notices().any(|notice| matches!(notice, Notice::TooManyEvents)));
    assert!(heard == take(&mut playing("setcps 2; s bd*4", Limits::default()), 0.5));
}

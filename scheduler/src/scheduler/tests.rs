//! A day of playing, in simulated time.

use super::*;
use crate::output::{Event, Output};

/// Keeps the times of the events that have not been checked.
#[derive(Default)]
struct Listener(Vec<f64>);

impl Output for Listener {
    fn lead(&self) -> f64 {
        5.0
    }

    fn can_cancel(&self) -> bool {
        true
    }

    fn committed(&self, now: f64) -> f64 {
        now + 0.01
    }

    fn send(&mut self, event: &Event, _: &mut Notices) {
        self.0.push(event.seconds);
    }

    fn cancel(&mut self, from: f64) {
        self.0.retain(|seconds| *seconds < from);
    }

    fn is_idle(&self) -> bool {
        self.0.is_empty()
    }
}

#[test]
fn after_a_day_of_edits_each_event_is_on_its_frame_and_nothing_has_piled_up() {
    let scores = ["let k = 1", "b: silence", "crossfade 1; snap 2; c: silence"].map(|more| {
        let code = format!("setcps 0.7; a: s bd*3; {more}");
        strd_lang::Frontend::new(strd_stdlib::library()).evaluate("day", &code).score
    });
    let (mut scheduler, mut listener, mut count) = (Scheduler::new(0.0, Pace::UNHURRIED), Listener::default(), 0_u32);
    scheduler.perform_at(Action::Score(scores[0].clone()), 0.0, &mut [&mut listener]);
    for turn in 0..24 * 3600 / 4 {
        let now = f64::from(turn) * 4.0;
        if turn % 5 == 4 {
            scheduler.perform(Action::Score(scores[turn as usize % 3].clone()), now, &mut [&mut listener]);
        }
        while scheduler.step(now, &mut [&mut listener]) {}
        for seconds in listener.0.extract_if(.., |seconds| *seconds < now) {
            assert!((seconds - f64::from(count) / 2.1).abs() * 48_000.0 < 0.01, "event {count} is at {seconds}");
            count += 1;
        }
        assert!(scheduler.timeline().revisions_within(f64::NEG_INFINITY..f64::INFINITY).count() <= 2);
    }
    assert_eq!((count, scheduler.notices.drain().count()), (181_432, 0));
}

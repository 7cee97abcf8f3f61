//! Keeps a track that is slow to query from making the others late.
//!
//! Every track of a window has the same allowance of work. While queries eat into the time in hand, that allowance
//! shrinks, so the heaviest tracks lose their events and the light ones, which use a sliver of it, play on.

use strd_vm::Limit;

/// The share of a window's length that querying it may take.
const AFFORDABLE: f64 = 0.4;
/// With this many seconds queued, a slow query harms nothing.
const SAFE_LEAD: f64 = 0.4;
/// Steps of work that a track is always allowed in a window: some hundreds of events.
const LEAST_STEPS: f64 = 20_000.0;
/// The most effort in real time: a runaway that is met for the first time must fit in the time in hand.
const MOST_EFFORT: f64 = 0.1;
const RECOVERY: f64 = 1.25;

/// What one window cost.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// The seconds of music in it.
    pub length: f64,
    /// The seconds until its first event was due.
    pub in_hand: f64,
    pub effort: f64,
    pub steps: u64,
}

/// How much work the scheduler lets a query do.
pub struct Pace {
    /// The most that [`strd_vm::Context::effort`] may be.
    pub(crate) effort: f64,
}

impl Pace {
    /// For a render, which has all the time that it needs.
    pub const UNHURRIED: Self = Self { effort: 1.0 };
    /// For playing live. It needs [`Scheduler::took`](crate::Scheduler::took).
    pub const REAL_TIME: Self = Self { effort: MOST_EFFORT };

    pub(crate) fn learn(&mut self, cost: Cost, took: f64) {
        let (most, excess) = (Limit::Work.most() as f64, took / (cost.length * AFFORDABLE));
        // A query that did little was slow because the machine is busy, and that is no track's fault.
        if excess > 1.0 && cost.in_hand < SAFE_LEAD && cost.steps as f64 > LEAST_STEPS {
            self.effort = (cost.effort.min(cost.steps as f64 / most) / excess).max(LEAST_STEPS / most);
        } else if excess < 1.0 / RECOVERY {
            self.effort = (self.effort * RECOVERY).min(MOST_EFFORT);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The least time in hand while runaway tracks spend `allowances` of work in each window, at 50 ns a step.
    fn least_in_hand(pace: &mut Pace, allowances: f64) -> f64 {
        let (mut in_hand, mut least) = (0.5, 0.5_f64);
        for _ in 0..500 {
            let effort = pace.effort;
            let steps = effort * allowances * Limit::Work.most() as f64;
            pace.learn(Cost { length: 0.03, in_hand, effort, steps: steps as u64 }, steps * 50e-9);
            least = least.min(in_hand - steps * 50e-9);
            in_hand = (in_hand + 0.03 - steps * 50e-9).min(0.5);
        }
        least
    }

    #[test]
    fn runaways_never_use_up_the_time_in_hand_and_the_allowance_comes_back() {
        let mut pace = Pace::REAL_TIME;
        assert!(least_in_hand(&mut pace, 3.0) > 0.1);
        least_in_hand(&mut pace, 0.001);
        assert_eq!(pace.effort, MOST_EFFORT);
    }
}

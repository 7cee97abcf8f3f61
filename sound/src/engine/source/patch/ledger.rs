//! What the patches of all voices share: a bounded memory for their delays, and a way to tell of a failure.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use strd_controls::patch::Failure;

use crate::problem::Problem;

/// The bytes that the delays of all voices may take.
const MOST_LENT: usize = 256 << 20;

#[derive(Default)]
pub struct Ledger {
    lent: Arc<AtomicUsize>,
    /// For each patch that has a voice, with its name and origin.
    alarms: Vec<(String, u32, Alarm)>,
    problems: Vec<Problem>,
}

/// Raised on the audio thread, by a voice that has blown up.
#[derive(Clone, Default)]
pub struct Alarm(Arc<AtomicBool>);

pub struct Loan {
    lent: Arc<AtomicUsize>,
    bytes: usize,
}

impl Ledger {
    pub fn loan(&self) -> Loan {
        Loan { lent: self.lent.clone(), bytes: 0 }
    }

    pub fn alarm(&mut self, name: &str, origin: u32) -> Alarm {
        if let Some((.., alarm)) = self.alarms.iter().find(|(own, at, _)| *at == origin && own == name) {
            return alarm.clone();
        }
        let alarm = Alarm::default();
        self.alarms.push((name.to_owned(), origin, alarm.clone()));
        alarm
    }

    pub fn note(&mut self, name: &str, origin: u32, failure: Failure) {
        let problem = Problem::PatchFailed { name: name.to_owned(), origin, failure };
        if !self.problems.contains(&problem) {
            self.problems.push(problem);
        }
    }

    /// Moves what has gone wrong since the last call to `problems`.
    pub fn report(&mut self, problems: &mut Vec<Problem>) {
        problems.append(&mut self.problems);
        self.alarms.retain(|(name, origin, Alarm(is_raised))| {
            let is_in_use = Arc::strong_count(is_raised) > 1;
            if is_raised.swap(false, Relaxed) {
                problems.push(Problem::PatchFailed { name: name.clone(), origin: *origin, failure: Failure::BlewUp });
            }
            is_in_use
        });
    }
}

impl Alarm {
    pub fn raise(&self) {
        self.0.store(true, Relaxed);
    }
}

impl Loan {
    /// Tells whether there was room for so many more bytes.
    pub fn extend(&mut self, bytes: usize) -> bool {
        self.bytes += bytes;
        self.lent.fetch_add(bytes, Relaxed) + bytes <= MOST_LENT
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        self.lent.fetch_sub(self.bytes, Relaxed);
    }
}

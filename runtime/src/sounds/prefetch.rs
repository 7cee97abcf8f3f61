//! Has sounds loaded and ports opened before they are due.
//!
//! It works on the caller's thread and on one of its own, so the scheduler never waits for it.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use strd_scheduler::{Prefetcher, Timeline};
use strd_sound::Library;
use strd_vm::Score;

use super::spawn_loader;
use crate::gauge::Gauge;
use crate::outputs::Ports;

/// How long the first score waits for its sounds, and how long an edit does, while the old score plays on.
const FIRST_PATIENCE: Duration = Duration::from_secs(10);
const EDIT_PATIENCE: Duration = Duration::from_secs(1);
const LOOK_EVERY: Duration = Duration::from_micros(250);
const REST: Duration = Duration::from_millis(100);
/// The thread rests this many times as long as it works, so that a heavy score leaves the scheduler its core.
const RESTS_PER_WORK: u32 = 4;

#[derive(Clone)]
pub struct Prefetch {
    prefetcher: Prefetcher,
    ports: Arc<Ports>,
    gauge: Arc<Gauge>,
}

impl Prefetch {
    /// Its thread keeps ahead of the last timeline that it was sent, and ends when the sender is dropped.
    pub fn start(library: Library, ports: Arc<Ports>, gauge: Arc<Gauge>) -> io::Result<(Self, Sender<Timeline>)> {
        let prefetch = Self { prefetcher: Prefetcher::new(library, spawn_loader, ports.usual.clone()), ports, gauge };
        let (timelines, inbox) = mpsc::channel();
        let ahead = prefetch.clone();
        thread::Builder::new().name("prefetch".into()).spawn(move || ahead.keep_ahead(&inbox))?;
        Ok((prefetch, timelines))
    }

    pub fn warm_up(&self) {
        self.prefetcher.warm_up(self.gauge.rate());
    }

    /// Waits a moment for the sounds and ports with which `score` opens at `cycle`.
    pub fn prepare(&self, score: &Score, cycle: f64, is_first: bool) {
        let upcoming = self.prefetcher.prepare(score, cycle, self.gauge.rate());
        for destination in &upcoming.destinations {
            self.ports.prepare(destination);
        }
        let deadline = Instant::now() + if is_first { FIRST_PATIENCE } else { EDIT_PATIENCE };
        while self.prefetcher.is_loading(&upcoming) && Instant::now() < deadline {
            thread::sleep(LOOK_EVERY);
        }
    }

    fn keep_ahead(mut self, inbox: &Receiver<Timeline>) {
        let mut rest = REST;
        loop {
            match inbox.recv_timeout(rest) {
                Ok(next) => {
                    // The scheduler is busy with the same edit, and must have the processor first.
                    thread::sleep(REST / 4);
                    self.prefetcher.follow(inbox.try_iter().last().unwrap_or(next));
                }
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return,
            }
            let started = Instant::now();
            let upcoming = self.prefetcher.advance(self.gauge.now().cycle, self.gauge.rate());
            rest = REST.max(started.elapsed() * RESTS_PER_WORK);
            for destination in &upcoming.destinations {
                self.ports.prepare(destination);
            }
        }
    }
}

//! Waits for a message or a time, whichever comes first, and is punctual about the time.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

/// How late a channel's timeout can be. On Windows it falls on a tick of 15.6 ms, though a plain sleep is exact.
const COARSENESS: Duration = if cfg!(windows) { Duration::from_millis(16) } else { Duration::ZERO };
/// While it sleeps, the channel is looked at this often.
const NAP: Duration = Duration::from_millis(1);

pub fn receive_within<T>(inbox: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    receive_despite(COARSENESS, inbox, patience)
}

fn receive_despite<T>(coarseness: Duration, inbox: &Receiver<T>, patience: Duration) -> Result<T, RecvTimeoutError> {
    let deadline = Instant::now() + patience;
    let mut wait = patience.saturating_sub(coarseness);
    loop {
        let received = inbox.recv_timeout(std::mem::take(&mut wait));
        let left = deadline.saturating_duration_since(Instant::now());
        if left.is_zero() || !matches!(received, Err(RecvTimeoutError::Timeout)) {
            return received;
        }
        thread::sleep(left.min(NAP));
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn the_part_that_is_slept_neither_ends_early_nor_misses_a_message() {
        let (sender, inbox) = mpsc::channel();
        let hour = Duration::from_secs(3600);
        let began = Instant::now();
        assert_eq!(receive_despite(hour, &inbox, NAP * 20), Err(RecvTimeoutError::Timeout));
        assert!(began.elapsed() >= NAP * 20);
        thread::spawn(move || {
            thread::sleep(NAP * 5);
            sender.send(7)
        });
        assert_eq!(receive_despite(hour, &inbox, hour), Ok(7));
        assert_eq!(receive_despite(hour, &inbox, hour), Err(RecvTimeoutError::Disconnected));
    }
}

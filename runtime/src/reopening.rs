//! Looks for a sound device that is missing, on a thread of its own, since opening one can take seconds.

use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::{Duration, Instant};

const RETRY_EVERY: Duration = Duration::from_secs(2);

pub enum Reopening<T> {
    Idle,
    Due(Instant),
    Trying(Receiver<T>),
}

impl<T: Send + 'static> Reopening<T> {
    /// For a device that has gone after playing for so long. One that played for a while is looked for at once, since
    /// that is how Windows says that another has become the default.
    pub fn after_playing_for(length: Duration) -> Self {
        Self::Due(Instant::now() + RETRY_EVERY.saturating_sub(length))
    }

    /// Gives the device once it is open. It never waits. `opener` gives what to do for one try.
    pub fn poll<F: FnOnce() -> Option<T> + Send + 'static>(&mut self, opener: impl FnOnce() -> F) -> Option<T> {
        match self {
            Self::Due(due) if Instant::now() >= *due => {
                let (sender, opened) = mpsc::channel();
                let open = opener();
                drop(
                    thread::Builder::new()
                        .name("device".into())
                        .spawn(move || open().map(|device| sender.send(device).ok())),
                );
                *self = Self::Trying(opened);
            }
            Self::Trying(opened) => match opened.try_recv() {
                Ok(device) => {
                    *self = Self::Idle;
                    return Some(device);
                }
                Err(TryRecvError::Disconnected) => *self = Self::after_playing_for(Duration::ZERO),
                Err(TryRecvError::Empty) => {}
            },
            Self::Due(_) | Self::Idle => {}
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_device_that_had_played_is_tried_at_once_and_polling_never_waits_for_it() {
        let (release, released) = mpsc::channel();
        let mut reopening = Reopening::after_playing_for(Duration::from_secs(60));
        assert_eq!(reopening.poll(|| move || released.recv().ok()), None);
        assert_eq!(reopening.poll(|| || Some("a second try")), None);
        release.send("speakers").unwrap();
        let opened = std::iter::repeat_with(|| reopening.poll(|| || Some("a second try"))).flatten().next();
        assert_eq!(opened, Some("speakers"));
    }

    #[test]
    fn one_that_fails_at_once_is_given_a_rest() {
        let mut reopening = Reopening::<()>::after_playing_for(Duration::ZERO);
        reopening.poll(|| || None);
        assert!(matches!(reopening, Reopening::Due(_)));
    }
}

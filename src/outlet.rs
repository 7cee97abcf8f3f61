//! Standard output and standard error, which a performance must never wait for.
//!
//! A terminal can be stopped with Ctrl-S, and a pipe can fill. So once a performance has begun, each stream is written
//! by a thread of its own, and text waits for it in a bounded queue.

use std::collections::VecDeque;
use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Condvar, Mutex, OnceLock};
use std::thread;
use std::time::Duration;

use anyhow::Result;
use strd_runtime::lock;

use crate::signals::{self, Flag};

/// Text that comes while this much is waiting is left out.
const MOST_WAITING_BYTES: usize = 16 << 20;
/// A stream that takes its text within this long keeps in step with the other.
const COURTESY: Duration = Duration::from_millis(100);
/// After a signal to quit, a stream has this long to take what is left.
const LAST_CHANCE: Duration = Duration::from_secs(1);

/// The streams are the process's own, so there is one of these.
static DETACHED: OnceLock<Detached> = OnceLock::new();

struct Detached {
    output: Arc<Queue>,
    error: Arc<Queue>,
    is_signalled: Flag,
}

#[derive(Clone, Copy)]
pub enum Stream {
    Output,
    Error,
}

impl Stream {
    pub fn write(self, text: &str) {
        match (DETACHED.get(), self) {
            _ if text.is_empty() => {}
            (Some(detached), Self::Output) => detached.output.push(text),
            (Some(detached), Self::Error) => detached.error.push(text),
            (None, _) => self.write_now(text),
        }
    }

    fn write_now(self, text: &str) {
        let write = |stream: &mut dyn Write| stream.write_all(text.as_bytes()).and_then(|()| stream.flush());
        // If it is closed, there is nowhere left to complain.
        drop(match self {
            Self::Output => write(&mut io::stdout()),
            Self::Error => write(&mut io::stderr()),
        });
    }
}

/// From now on no write waits for more than a moment.
pub fn detach() -> Result<()> {
    if !is_detached() {
        let output = Queue::start(|text| Stream::Output.write_now(text))?;
        let error = Queue::start(|text| Stream::Error.write_now(text))?;
        DETACHED.set(Detached { output, error, is_signalled: signals::any_with_patience()? }).ok();
    }
    Ok(())
}

pub fn is_detached() -> bool {
    DETACHED.get().is_some()
}

/// Waits until all has been written, unless the program has been asked to quit.
pub fn drain() {
    let Some(Detached { output, error, is_signalled }) = DETACHED.get() else { return };
    for queue in [output, error] {
        while !queue.empties_within(LAST_CHANCE) && !is_signalled.load(Ordering::Relaxed) {}
    }
    let left_out = output.take_left_out() + error.take_left_out();
    if left_out > 0 {
        error.push(&format!("{left_out} messages were left out while nothing read them.\n"));
    }
}

#[derive(Default)]
struct Queue {
    waiting: Mutex<Waiting>,
    changed: Condvar,
}

#[derive(Default)]
struct Waiting {
    texts: VecDeque<String>,
    /// Of those, and of the one that is being written.
    bytes: usize,
    left_out: usize,
}

impl Queue {
    fn start(mut write: impl FnMut(&str) + Send + 'static) -> io::Result<Arc<Self>> {
        let queue = Arc::new(Self::default());
        let own = queue.clone();
        thread::Builder::new().name("outlet".into()).spawn(move || {
            while let Some(text) = own.next() {
                write(&text);
                lock(&own.waiting).bytes -= text.len();
                own.changed.notify_all();
            }
        })?;
        Ok(queue)
    }

    fn next(&self) -> Option<String> {
        self.changed.wait_while(lock(&self.waiting), |waiting| waiting.texts.is_empty()).ok()?.texts.pop_front()
    }

    fn push(&self, text: &str) {
        let mut waiting = lock(&self.waiting);
        if waiting.bytes >= MOST_WAITING_BYTES {
            waiting.left_out += 1;
            return;
        }
        let was_keeping_up = waiting.bytes == 0;
        waiting.bytes += text.len();
        waiting.texts.push_back(text.to_owned());
        drop(waiting);
        self.changed.notify_all();
        if was_keeping_up {
            self.empties_within(COURTESY);
        }
    }

    fn empties_within(&self, patience: Duration) -> bool {
        let waited = self.changed.wait_timeout_while(lock(&self.waiting), patience, |waiting| waiting.bytes > 0);
        waited.map_or(true, |(_waiting, outcome)| !outcome.timed_out())
    }

    fn take_left_out(&self) -> usize {
        std::mem::take(&mut lock(&self.waiting).left_out)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn a_stream_that_is_blocked_keeps_the_first_texts_in_order_and_counts_the_rest() {
        let (sender, written) = mpsc::sync_channel(0);
        let queue = Queue::start(move |text| _ = sender.send(text[..1].to_owned())).unwrap();
        for letter in ["a", "b", "c", "d", "e"] {
            queue.push(&letter.repeat(MOST_WAITING_BYTES / 2 - 1));
        }
        assert_eq!(String::from_iter(written.iter().take(3)), "abc");
        assert!(queue.empties_within(Duration::from_secs(60)));
        assert_eq!(queue.take_left_out(), 2);
    }
}

//! Writes what is being played to a file, on a thread of its own, so that a slow disk delays nothing.

use std::io;
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use strd_sound::Frame;

use crate::sound_file::{Container, Format, SoundFile};

const FORMAT: Format = Format::S24;
/// About a minute of sound may wait for the disk.
const MOST_WAITING: usize = 8192;

/// The scheduler's end of a recording. Dropping it completes the file.
pub struct Feed {
    pub chunks: SyncSender<Vec<Frame>>,
    pub rate: u32,
}

pub struct Recording(JoinHandle<io::Result<f64>>);

impl Recording {
    pub(crate) fn start(path: &Path, container: Container, rate: u32) -> io::Result<(Self, Feed)> {
        let (file, (chunks, inbox)) =
            (SoundFile::create(path, rate, container, FORMAT)?, mpsc::sync_channel(MOST_WAITING));
        let run = move || Ok(write(file, inbox, container.most_frames(FORMAT))? as f64 / f64::from(rate));
        Ok((Self(thread::Builder::new().name("recorder".into()).spawn(run)?), Feed { chunks, rate }))
    }

    /// Waits for the file to be whole, and gives its length in seconds.
    pub(crate) fn wait(self) -> io::Result<f64> {
        self.0.join().unwrap_or_else(|_| Err(io::Error::other("the recorder failed")))
    }
}

/// Gives the count of frames. A file that is full ends there, with all that it has.
fn write(mut file: SoundFile, inbox: Receiver<Vec<Frame>>, most: u64) -> io::Result<u64> {
    let mut written = 0;
    for chunk in inbox {
        if written + chunk.len() as u64 > most {
            break;
        }
        file.write(&chunk)?;
        written += chunk.len() as u64;
    }
    file.close()?.finish()?;
    Ok(written)
}

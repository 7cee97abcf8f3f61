//! Writes what is being played to a file, on a thread of its own, so that a slow disk delays nothing.
//!
//! The file has its own name from the start, and its header is brought up to date twice a second. So whatever stops the
//! recording, even the end of the process, leaves a file that plays.

use std::fs::{self, File};
use std::io::{self, Read, Seek, Write};
use std::path::Path;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::thread::{self, JoinHandle};

use strd_sound::Frame;

use crate::sound_file::{Container, Format, SoundFile};

const FORMAT: Format = Format::S24;
/// About a minute of sound may wait for the disk.
const MOST_WAITING: usize = 8192;
const CHECKPOINTS_A_SECOND: u32 = 2;
/// More than the header of either kind of file.
const HEADER_BYTES: u64 = 128;

/// The scheduler's end of a recording. Dropping it completes the file.
pub struct Feed {
    pub chunks: SyncSender<Vec<Frame>>,
    pub rate: u32,
}

pub struct Recording(JoinHandle<io::Result<f64>>);

impl Recording {
    pub(crate) fn start(path: &Path, container: Container, rate: u32) -> io::Result<(Self, Feed)> {
        let file = File::create(path)?;
        let recorder = Recorder::begin(file, path, container, rate).inspect_err(|_| _ = fs::remove_file(path))?;
        let (chunks, inbox) = mpsc::sync_channel(MOST_WAITING);
        let run = move || Ok(recorder.run(inbox)? as f64 / f64::from(rate));
        Ok((Self(thread::Builder::new().name("recorder".into()).spawn(run)?), Feed { chunks, rate }))
    }

    /// Whether it has ended by itself, as when its disk is full.
    pub fn has_ended(&self) -> bool {
        self.0.is_finished()
    }

    /// Waits for the file to be whole, and gives its length in seconds.
    pub(crate) fn wait(self) -> io::Result<f64> {
        self.0.join().unwrap_or_else(|_| Err(io::Error::other("the recorder failed")))
    }
}

/// The file as it was when it was last whole.
struct Checkpoint {
    /// Opened apart from the writer, so that each has its own position.
    file: File,
    frames: u64,
    bytes: u64,
    header: Vec<u8>,
}

impl Checkpoint {
    fn take(&mut self, sound: &mut SoundFile, frames: u64) -> io::Result<()> {
        sound.checkpoint()?;
        let mut header = Vec::new();
        self.file.rewind()?;
        (&self.file).take(HEADER_BYTES).read_to_end(&mut header)?;
        self.bytes = self.file.metadata()?.len();
        self.frames = frames;
        self.header = header;
        Ok(())
    }

    /// It takes no more room, so it works on a full disk. Gives the frames that are kept.
    fn restore(mut self) -> io::Result<u64> {
        self.file.set_len(self.bytes)?;
        self.file.rewind()?;
        self.file.write_all(&self.header)?;
        Ok(self.frames)
    }
}

struct Recorder {
    sound: SoundFile,
    checkpoint: Checkpoint,
    frames: u64,
    most_frames: u64,
    between_checkpoints: u64,
}

impl Recorder {
    fn begin(file: File, path: &Path, container: Container, rate: u32) -> io::Result<Self> {
        let mut sound = SoundFile::new(file, rate, container, FORMAT)?;
        let file = File::options().read(true).write(true).open(path)?;
        let mut checkpoint = Checkpoint { file, frames: 0, bytes: 0, header: Vec::new() };
        checkpoint.take(&mut sound, 0)?;
        let between_checkpoints = (rate / CHECKPOINTS_A_SECOND).into();
        Ok(Self { sound, checkpoint, frames: 0, most_frames: container.most_frames(FORMAT), between_checkpoints })
    }

    /// Gives the count of frames in the file.
    fn run(mut self, inbox: Receiver<Vec<Frame>>) -> io::Result<u64> {
        let written = self.write_all(inbox);
        let closed = self.sound.close();
        match written.and(closed) {
            Ok(()) => self.checkpoint.file.sync_all().map(|()| self.frames),
            Err(_) => self.checkpoint.restore(),
        }
    }

    /// A file that is as long as its kind allows ends there, with all that it has.
    fn write_all(&mut self, inbox: Receiver<Vec<Frame>>) -> io::Result<()> {
        for chunk in inbox {
            if self.frames + chunk.len() as u64 > self.most_frames {
                break;
            }
            self.sound.write(&chunk)?;
            self.frames += chunk.len() as u64;
            if self.frames >= self.checkpoint.frames + self.between_checkpoints {
                self.checkpoint.take(&mut self.sound, self.frames)?;
            }
        }
        Ok(())
    }
}

//! A session with no I/O: its time is counted, its files are in memory, and its output is a list.

mod editing;
mod journal;
mod playing_in;
mod remote;
mod room;
mod sliding;
mod sounding;

use std::sync::Arc;

use strd_session::{Command, Control, Document, Environment, Event, LocalPlayer, MemoryStorage};
use strd_session::{Notices, Output, Session, Update};

/// The cycle and the sound of each event.
#[derive(Default)]
struct Heard(Vec<(f64, String)>);

impl Output for Heard {
    fn send(&mut self, event: &Event, _: &mut Notices) {
        self.0.push((event.cycle, event.values.word(Control::S).unwrap_or_default().to_owned()));
    }
}

struct Host {
    session: Session<LocalPlayer<Heard>>,
    ticks: u32,
}

impl Host {
    fn new() -> Self {
        Self::with_files(&[])
    }

    fn with_files(files: &[(&str, &str)]) -> Self {
        let mut storage = MemoryStorage::default();
        for (path, text) in files {
            storage.insert(path, *text);
        }
        let environment = Environment { storage: Arc::new(storage), ..Environment::default() };
        Self { session: Session::new(LocalPlayer::new(Heard::default()), environment), ticks: 0 }
    }

    /// The command and its updates go through JSON, as they would to a worker.
    fn apply(&mut self, command: Command) -> Vec<Update> {
        through_json(&self.session.apply(through_json(&command)))
    }

    fn enter(&mut self, line: &str) -> Vec<Update> {
        self.apply(enter(line))
    }

    fn play(&mut self, text: &str) -> Vec<Update> {
        self.apply(Command::Play(Document::new("song", text)))
    }

    fn wait(&mut self, seconds: f64) -> Vec<Update> {
        let mut updates = Vec::new();
        for _ in 0..(seconds * 100.0).round() as u32 {
            self.ticks += 1;
            updates.extend(self.session.tick(f64::from(self.ticks) / 100.0));
        }
        through_json(&updates)
    }

    /// The sounds of one cycle, once the music has gone past it.
    fn sounds_in(&self, cycle: u32) -> String {
        let heard = self.session.player().output.0.iter().filter(|(at, _)| *at as u32 == cycle);
        Vec::from_iter(heard.map(|(_, sound)| sound.as_str())).join(" ")
    }
}

fn enter(line: &str) -> Command {
    Command::Enter { line: line.to_owned() }
}

fn through_json<T: serde::Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

/// A WAV file of a tenth of a second, all at one level.
fn steady_wav(level: i16) -> Vec<u8> {
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 48_000,
        bits_per_sample: 16,
        sample_format: hound::SampleFormat::Int,
    };
    let mut bytes = std::io::Cursor::new(Vec::new());
    let mut writer = hound::WavWriter::new(&mut bytes, spec).unwrap();
    for _ in 0..4_800 {
        writer.write_sample(level).unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

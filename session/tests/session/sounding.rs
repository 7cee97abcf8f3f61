//! A session over the built-in sound.

use strd_session::{Command, Document, Environment, Frame, Library, Limits, Offline, Session, Update};

use crate::{enter, steady_wav};

pub const RATE: u32 = 48_000;
const PAD: &str = "setcps 1\npad: note a3 # s sine # slow 16\nrest: silence";

pub struct Speakers {
    pub session: Session<Offline>,
    pub library: Library,
    pub frames: Vec<Frame>,
    pub updates: Vec<Update>,
}

impl Speakers {
    pub fn new() -> Self {
        let environment = Environment::default();
        let library = environment.library.clone();
        let mut offline = Offline::new(RATE, Limits::default());
        offline.use_library(library.clone());
        Self { session: Session::new(offline, environment), library, frames: Vec::new(), updates: Vec::new() }
    }

    pub fn apply(&mut self, command: Command) {
        self.updates.extend(self.session.apply(command));
    }

    /// Lets some seconds pass, and gives their peak.
    pub fn listen(&mut self, seconds: f64) -> f32 {
        let start = self.frames.len();
        let mut block = [[0.0; 2]; RATE as usize / 100];
        for _ in 0..(seconds * 100.0).round() as u32 {
            self.session.player_mut().fill(&mut block);
            self.frames.extend_from_slice(&block);
            self.updates.extend(self.session.tick(self.frames.len() as f64 / f64::from(RATE)));
        }
        self.frames[start..].iter().fold(0.0, |peak, frame| peak.max(frame[0].abs()))
    }
}

#[test]
fn a_track_that_a_statement_silences_lets_go_of_its_held_note_without_a_click() {
    let whole = |text: String| Command::Play(Document::new("song", text));
    let ways = [
        enter("mute pad rest"),
        enter("solo rest"),
        whole(format!("{PAD}\nmute pad")),
        whole(PAD.replace("pad:", "_pad:")),
    ];
    for way in ways {
        let mut speakers = Speakers::new();
        speakers.apply(whole(PAD.to_owned()));
        let level = speakers.listen(0.5);
        speakers.apply(way.clone());
        speakers.listen(0.05);
        assert!(level > 0.05 && speakers.listen(0.5) == 0.0, "{way:?}");
        let steepest =
            speakers.frames[4_800..].windows(2).fold(0.0_f32, |most, pair| most.max((pair[1][0] - pair[0][0]).abs()));
        assert!(steepest < level / 20.0, "{way:?}");
    }
}

#[test]
fn a_mute_that_snaps_fades_when_it_lands_and_one_that_is_taken_back_never_does() {
    for (then, is_silenced) in [("let other = 1", true), ("unmute pad", false)] {
        let mut speakers = Speakers::new();
        speakers.apply(enter(&format!("snap 2\n{PAD}")));
        speakers.listen(0.5);
        speakers.apply(enter("mute pad"));
        speakers.listen(0.5);
        speakers.apply(enter(then));
        speakers.listen(0.9);
        assert!(speakers.listen(0.09) > 0.05, "{then}");
        speakers.listen(0.06);
        assert_eq!(speakers.listen(0.5) == 0.0, is_silenced, "{then}");
    }
}

#[test]
fn a_track_that_was_faded_comes_back() {
    let mut speakers = Speakers::new();
    for (line, is_heard) in [("a: note a3*8 # s sine", true), ("mute a", false), ("unmute a", true)] {
        speakers.apply(enter(line));
        speakers.listen(0.1);
        assert_eq!(speakers.listen(0.5) > 0.05, is_heard, "{line}");
    }
}

#[test]
fn each_project_plays_its_own_samples() {
    let mut speakers = Speakers::new();
    speakers.library.add_file("one/samples/bd.wav", steady_wav(4_000)).unwrap();
    speakers.library.add_file("two/samples/bd.wav", steady_wav(12_000)).unwrap();
    let levels = ["one/song.strd", "two/song.strd"].map(|path| {
        speakers.apply(Command::Play(Document { path: Some(path.into()), ..Document::new("song", "s bd*8") }));
        speakers.listen(1.0)
    });
    assert!((levels[1] / levels[0] - 3.0).abs() < 0.01, "{levels:?}");
}

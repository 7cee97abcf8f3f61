//! `midikeys`, heard through the built-in sound, and capture.

use strd_session::{Capture, Command, Document, Environment, Limits, Offline, Session, Update};

const RATE: usize = 48_000;

struct Keys {
    session: Session<Offline>,
    updates: Vec<Update>,
}

impl Keys {
    fn playing(code: &str) -> Self {
        let session = Session::new(Offline::new(RATE as u32, Limits::default()), Environment::default());
        let mut keys = Self { session, updates: Vec::new() };
        keys.play(code);
        keys.listen(0.1);
        keys
    }

    fn play(&mut self, code: &str) {
        let updates = self.session.apply(Command::Play(Document::new("song", code)));
        assert!(updates.iter().any(|update| matches!(update, Update::Played { .. })), "{updates:?}");
    }

    fn send(&mut self, bytes: [u8; 3]) {
        self.session.apply(Command::Key { port: "Little Keys".to_owned(), bytes });
    }

    fn listen(&mut self, seconds: f64) -> Vec<f32> {
        let mut frames = vec![[0.0; 2]; (seconds * RATE as f64).round() as usize];
        for block in frames.chunks_mut(RATE / 100) {
            self.session.player_mut().fill(block);
            self.updates.extend(self.session.tick(0.0));
        }
        frames.iter().map(|frame| frame[0]).collect()
    }

    /// The pitch of a tone after a moment, or 0 for silence.
    fn hz(&mut self) -> u32 {
        self.listen(0.1);
        self.listen(0.5).windows(2).filter(|pair| pair[0] < 0.0 && pair[1] >= 0.0).count() as u32 * 2 / 4 * 4
    }

    fn captured(&self) -> Option<&str> {
        self.updates.iter().find_map(|update| if let Update::Captured { code } = update { Some(&**code) } else { None })
    }
}

fn peak(sound: &[f32]) -> f32 {
    sound.iter().fold(0.0, |peak, sample| sample.abs().max(peak))
}

const A4: [u8; 3] = [0x90, 69, 127];
const A4_UP: [u8; 3] = [0x80, 69, 0];

#[test]
fn a_key_sounds_at_once_and_for_as_long_as_it_is_down() {
    for sound in ["sine", "mine", "sine # insert (lpf 5000)", "sine # lpf (sine # range 4000 5000 # follow)"] {
        let mut keys = Keys::playing(&format!("synth mine = wave sine hz\nmidikeys little # s {sound}"));
        assert_eq!(keys.hz(), 0);
        keys.send(A4);
        assert!(peak(&keys.listen(0.003)) > 0.05, "{sound}");
        keys.listen(9.0);
        assert!(keys.hz().abs_diff(440) <= 4, "{sound}");
        keys.send(A4_UP);
        keys.listen(0.1);
        assert!(peak(&keys.listen(0.1)) < 1e-4, "{sound}");
        assert!(
            !keys.updates.iter().any(|it| matches!(it, Update::Reviewed { new, .. } if !new.is_empty())),
            "{:?}",
            keys.updates
        );
    }
}

#[test]
fn it_has_velocity_pedal_and_bend_and_may_be_changed_and_copied() {
    let mut keys = Keys::playing("midikeys any # transpose 12 # s sine");
    keys.send([0xb0, 64, 127]);
    keys.send(A4);
    let loud = peak(&keys.listen(0.2));
    keys.send(A4_UP);
    assert!(keys.hz().abs_diff(880) <= 4);
    keys.send([0xe0, 127, 127]);
    assert!(keys.hz().abs_diff(988) <= 4);
    keys.send([0xb0, 64, 0]);
    assert_eq!(keys.hz(), 0);
    keys.send([0x90, 69, 32]);
    assert!((peak(&keys.listen(0.2)) / loud - 0.25).abs() < 0.02);

    let mut keys = Keys::playing("setcps 1\nmidikeys any # s sine # echo 2 0.5 0.5");
    keys.send(A4);
    let first = peak(&keys.listen(0.1));
    keys.send(A4_UP);
    let rest = keys.listen(0.9);
    let [gap, copy, after] = [(0.1, 0.39), (0.4, 0.5), (0.6, 0.9)]
        .map(|(from, to)| peak(&rest[(from * RATE as f64) as usize..(to * RATE as f64) as usize]));
    assert!(gap == 0.0 && copy > 0.3 * first && copy < 0.8 * first && after == 0.0, "{first} {gap} {copy} {after}");
}

#[test]
fn no_note_hangs_after_an_edit_a_hush_or_a_pulled_cable() {
    let endings: [fn(&mut Keys); 4] = [
        |keys| {
            keys.play("s [~]");
            assert_ne!(keys.hz(), 0);
            keys.send(A4_UP);
        },
        |keys| drop(keys.session.apply(Command::Stop)),
        |keys| drop(keys.session.apply(Command::Pause)),
        |keys| keys.send([0xb0, 123, 0]),
    ];
    for end in endings {
        let mut keys = Keys::playing("midikeys any # s sine");
        keys.send(A4);
        keys.listen(1.0);
        end(&mut keys);
        assert_eq!(keys.hz(), 0);
    }
}

#[test]
fn a_bar_that_is_played_loosely_is_written_on_its_grid() {
    let mut keys = Keys::playing("setcps 1\nmidikeys any # s sine");
    keys.session.apply(Command::Capture(Capture::Keys { cycles: 1, grid: 8 }));
    keys.listen(0.87);
    for (key, held, gap) in [(60, 0.5, 0.05), (64, 0.21, 0.02), (67, 0.22, 0.1)] {
        keys.send([0x90, key, 100]);
        keys.listen(held);
        keys.send([0x90, key, 0]);
        keys.listen(gap);
    }
    assert_eq!(keys.captured(), Some("note [c4@2 e4 g4]"));
}

#[test]
fn the_cycle_just_heard_is_kept() {
    let mut keys = Keys::playing("setcps 1\ntune: note <[c4 d4] [e4 [f4 g4]] a4> # s sine");
    keys.listen(2.2);
    keys.updates = keys.session.apply(Command::Capture(Capture::Track { name: "tune".to_owned() }));
    assert_eq!(keys.captured(), Some("note [e4@2 f4 g4] # s [sine]"));
}

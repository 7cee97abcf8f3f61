//! A session whose sound is on another thread, as on the page.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use strd_outputs::PortQueue;
use strd_session::{Command, Document, Environment, Frame, Playback, RemotePlayer, Session, Unreachable};
use strd_sound::remote::{Receiver, Sender};

use crate::journal::{reader, written};
use crate::sounding::{RATE, Speakers};
use crate::{enter, steady_wav};

const BLOCK: usize = RATE as usize / 100;

struct Page {
    session: Session<RemotePlayer>,
    receiver: Rc<RefCell<Receiver>>,
    seconds: Rc<Cell<f64>>,
}

impl Page {
    fn new(environment: Environment) -> Self {
        let receiver = Rc::new(RefCell::new(Receiver::new(RATE)));
        let seconds = Rc::new(Cell::new(0.0));
        let (far_end, clock) = (receiver.clone(), seconds.clone());
        let sender =
            Sender::new(environment.library.clone(), RATE, 1, move |packet| far_end.borrow_mut().receive(packet));
        let player =
            RemotePlayer::new(sender, PortQueue::new(|_| Err(Unreachable::NoSuchPort(Vec::new()))), move || {
                clock.get()
            });
        Self { session: Session::new(player, environment), receiver, seconds }
    }

    /// Makes some seconds of sound. Between blocks, `tick` may let the session work.
    fn listen(&mut self, seconds: f64, mut tick: impl FnMut(&mut Session<RemotePlayer>, f64)) -> Vec<Frame> {
        let mut frames = vec![[0.0; 2]; (seconds * 100.0).round() as usize * BLOCK];
        for block in frames.chunks_mut(BLOCK) {
            tick(&mut self.session, self.seconds.get());
            self.receiver.borrow_mut().render(block);
            self.seconds.set(self.seconds.get() + 0.01);
        }
        frames
    }
}

fn ticking(session: &mut Session<RemotePlayer>, now: f64) {
    session.tick(now);
}

fn from_first_sound(frames: &[Frame]) -> &[Frame] {
    &frames[frames.iter().position(|frame| frame[0].abs() > 1e-3).expect("there is sound")..]
}

fn widest_gap(ours: &[Frame], theirs: &[Frame]) -> f32 {
    let pairs = from_first_sound(ours).as_flattened().iter().zip(from_first_sound(theirs).as_flattened());
    pairs.fold(0.0, |widest, (a, b)| widest.max((a - b).abs()))
}

fn peak(frames: &[Frame]) -> f32 {
    frames.iter().fold(0.0, |peak, frame| peak.max(frame[0].abs()))
}

#[test]
fn it_sounds_as_it_would_on_one_thread() {
    // The two start at different seconds, so nothing is played that varies with the clock, as an instrument's touch does.
    let score = "setcps 1\n$: s [bd thud cp hh] # gain 0.3\n$: note [c3 e3] # s [saw cb] # lpf 900 # gain 0.2";
    let mut speakers = Speakers::new();
    speakers.library.add_file("samples/thud.wav", steady_wav(9_000)).unwrap();
    let mut page = Page::new(Environment { library: speakers.library.clone(), ..Environment::default() });
    speakers.apply(Command::Play(Document::new("song", score)));
    page.session.apply(Command::Play(Document::new("song", score)));
    speakers.listen(2.0);
    let gap = widest_gap(&page.listen(2.0, ticking), &speakers.frames);
    assert!(gap < 1e-3, "{gap}");
}

#[test]
fn the_music_outlasts_a_busy_session_and_an_edit_takes_back_what_was_sent_ahead() {
    let mut page = Page::new(Environment::default());
    page.session.apply(enter("setcps 1; note [a4*16] # s sine"));
    page.listen(0.1, ticking);
    let unattended = page.listen(8.0, |_, _| {});
    assert!(unattended.chunks(10 * BLOCK).all(|tenth| peak(tenth) > 0.05));
    page.session.apply(enter("silence"));
    page.listen(0.2, ticking);
    assert_eq!(peak(&page.listen(3.0, ticking)), 0.0);
}

#[test]
fn a_journal_is_performed_as_it_was_heard_and_can_be_taken_over() {
    let mut speakers = Speakers::new();
    for line in ["setcps 1; a: note [a4*4] # s sine # gain 0.3", "a: note [e5*8] # s sine # gain 0.3", "hush"] {
        speakers.apply(enter(line));
        speakers.listen(0.66);
    }
    let performed = |seconds: f64| {
        let mut page = Page::new(Environment::default());
        let (mut playback, _) = Playback::start(reader(&written(&speakers)), 0.0, &mut page.session);
        let frames = page.listen(seconds, |session, now| {
            playback.advance(session);
            session.tick(now);
        });
        (page, frames)
    };
    let gap = widest_gap(&performed(1.3).1, &speakers.frames);
    assert!(gap < 1e-3, "{gap}");
    assert_eq!(peak(&performed(2.0).0.listen(0.5, ticking)), 0.0);

    let (mut page, _) = performed(1.0);
    assert!(page.session.text().contains("e5*8"));
    page.listen(2.0, ticking);
    assert!(peak(&page.listen(0.5, ticking)) > 0.01);
}

//! What another program relies on when it plays a score itself.

use std::hint::black_box;

use strd_scheduler::{Action, Event, Length, Notices, Output, Pace, Piece, Scheduler, render_frames};
use strd_sound::{CEILING, Library, Limits};

use crate::{RATE, peak, playing, score, take, wav};

#[test]
fn rendering_leaves_the_floating_point_mode_as_it_was() {
    assert!(peak(&take(&mut playing("s [bd piano] # room 0.5", Limits::default()), 0.1)) > 0.1);
    assert!((black_box(f32::MIN_POSITIVE) * black_box(0.5)).to_bits() != 0);
}

#[test]
fn a_render_is_limited_and_lasts_until_its_tail_has_died() {
    let score = Box::new(score("setcps 4; s bd*4 # gain 4 # delay 0.5 # delaytime 0.2"));
    let piece = Piece::Excerpt { score, from: 0.0, length: Length::Cycles(1.0) };
    let (frames, notices) = render_frames(piece, RATE, &Library::default());
    assert!(notices.is_empty() && (0.9..=CEILING).contains(&peak(frames.as_flattened())));
    assert!((RATE as usize..10 * RATE as usize).contains(&frames.len()), "{}", frames.len());
    assert!(peak(frames[frames.len() - 100..].as_flattened()) < 1e-4);
}

#[test]
fn files_in_memory_become_sounds_by_the_rules_of_folders() {
    let library = Library::default();
    for path in ["samples/kick/0.wav", "samples/kick/1.wav", "samples/Kit/snap/a.wav", "samples/kick.txt", "song/x.wav"]
    {
        library.add_file(path, wav()).unwrap();
    }
    library.add_file("samples/strudel.json", &br#"{"keys": {"c4": "kick/0.wav"}}"#[..]).unwrap();
    let own = library.catalogue().into_iter().take(3).map(|entry| (entry.name, entry.variants));
    assert_eq!(Vec::from_iter(own), [("keys".into(), 1), ("kick".into(), 2), ("kit_snap".into(), 1)]);
    assert!(library.is_pitched("keys") && library.problems().is_empty());
    assert!(!library.has("x", None) && library.with_folders(&["song".into()]).has("x", None));
}

/// An output that writes nothing but `send`.
struct Cycles(Vec<f64>);

impl Output for Cycles {
    fn send(&mut self, event: &Event, _: &mut Notices) {
        self.0.push(event.cycle);
    }
}

#[test]
fn an_output_that_takes_nothing_back_gets_each_event_once_through_edits() {
    for cps in [0.5, 0.7, 3.0] {
        let score = score(&format!("setcps {cps}; s hh*64"));
        let mut scheduler = Scheduler::new(0.0, Pace::UNHURRIED);
        let mut output = Cycles(Vec::new());
        for turn in 0..400 {
            let now = f64::from(turn) * 0.01;
            for _ in 0..[2, 0, 0, 1, 0, 0, 0][turn as usize % 7] {
                scheduler.perform(Action::Score(score.clone()), now, &mut [&mut output]);
            }
            while scheduler.step(now, &mut [&mut output]) {}
        }
        assert!(output.0.len() as f64 > 3.9 * 64.0 * cps);
        assert_eq!(output.0, Vec::from_iter((0..output.0.len()).map(|step| step as f64 / 64.0)), "at {cps}");
    }
}

//! What a session writes down is what it played.

use std::io::Cursor;
use std::sync::Arc;

use strd_session::journal::{self, Reader};
use strd_session::{Command, Document, Frame, Limits, MemoryStorage, Offline, Update};

use crate::sounding::{RATE, Speakers};
use crate::{Host, enter, steady_wav};

pub fn reader(text: &str) -> Reader<Cursor<String>> {
    Reader::new("journal", Cursor::new(text.to_owned()), Arc::new(MemoryStorage::default())).unwrap()
}

pub fn written(speakers: &Speakers) -> String {
    let entries = speakers.updates.iter().filter_map(|update| match update {
        Update::Journal { entry } => Some(serde_json::to_string(entry).unwrap() + "\n"),
        _ => None,
    });
    serde_json::to_string(speakers.session.journal_header()).unwrap() + "\n" + &String::from_iter(entries)
}

fn rendered(text: &str, speakers: &Speakers, seconds: f64) -> Vec<Frame> {
    let actions = Box::new(journal::replay(reader(text), Vec::new(), |line| panic!("{line}")));
    let mut offline = Offline::new(RATE, Limits::default());
    offline.use_library(speakers.library.clone());
    let piece = strd_scheduler::Piece::Performance { actions, end: seconds };
    let mut mixdown = strd_scheduler::Mixdown::new(offline, piece, false, &[]);
    let mut frames = Vec::new();
    while let Some(chunks) = mixdown.next_chunks() {
        frames.extend_from_slice(&chunks[0]);
    }
    frames
}

#[test]
fn a_journal_renders_what_was_heard() {
    let mut speakers = Speakers::new();
    speakers.library.add_file("two/samples/thud.wav", steady_wav(9_000)).unwrap();
    let elsewhere = Document { path: Some("two/song.strd".into()), ..Document::new("song", "s thud*4") };
    let performance = [
        enter("setcps 1; pad: note a3 # s sine # slow 8; tick: s hh*4"),
        enter("mute pad"),
        enter("once s cp"),
        enter("s [oops"),
        Command::Mute { channel: 2, is_on: true },
        Command::Play(elsewhere),
        Command::Undo,
        Command::Seek { to: 8.0 },
        enter("unmute pad tick"),
        Command::Stop,
        Command::Replay,
    ];
    for command in performance {
        speakers.apply(command);
        speakers.listen(0.33);
    }
    speakers.apply(Command::End);
    let again = rendered(&written(&speakers), &speakers, speakers.frames.len() as f64 / f64::from(RATE));
    assert!(again.len() >= speakers.frames.len() - 1);
    let gaps = speakers.frames.iter().zip(&again).map(|(heard, again)| (heard[0] - again[0]).abs());
    let (at, widest) = gaps.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
    assert!(widest < 1e-3, "{widest} at frame {at}");
}

#[test]
fn an_action_within_a_frame_of_an_edit_does_not_cost_it_its_tempo() {
    let edit = r#"{"strd-journal":1}
{"at":0,"cycle":0,"do":"score","keep":[0,0],"text":"s hh*4\n"}
{"at":0.100001,"cycle":0.05,"do":"score","keep":[1,0],"text":"setcps 2\n"}
"#;
    let silence = r#"{"at":0.100011,"cycle":0.05,"do":"silence","tracks":[]}"#;
    let [alone, followed] =
        [edit.to_owned(), edit.to_owned() + silence].map(|text| rendered(&text, &Speakers::new(), 1.0));
    assert!(alone == followed);
}

#[test]
fn a_stored_mute_with_no_silence_after_it_still_lets_its_note_ring() {
    let stored = r#"{"strd-journal":1}
{"at":0,"cycle":0,"do":"score","keep":[0,0],"text":"pad: note a3 # s sine\n"}
{"at":0.5,"cycle":0.25,"do":"score","keep":[1,0],"text":"mute pad\n"}
"#;
    let frames = rendered(stored, &Speakers::new(), 1.5);
    assert!(frames[RATE as usize..].iter().any(|frame| frame[0] > 0.05));
}

#[test]
fn entries_keep_the_fields_of_format_1() {
    let mut speakers = Speakers::new();
    for command in [enter("a: s bd"), enter("once s cp"), Command::Skip { by: -1.0 }, Command::End] {
        speakers.apply(command);
    }
    let text = written(&speakers);
    let lines = Vec::from_iter(text.lines());
    assert_eq!(lines[0], r#"{"strd-journal":1,"started":"","folder":"","samples":["samples"],"soundfont":null}"#);
    assert_eq!(lines[1], r#"{"at":0.0,"cycle":0.0,"do":"score","keep":[0,0],"text":"a: s bd\n"}"#);
    assert!(lines[2].ends_with(r#""do":"score","keep":[1,0],"text":"once s cp\n","once":[0]}"#), "{text}");
    assert!(lines[3].ends_with(r#""do":"skip","by":-1.0}"#) && lines[4].ends_with(r#""do":"end"}"#), "{text}");
}

#[test]
fn a_session_resumes_a_journal_with_its_history() {
    let mut speakers = Speakers::new();
    for command in [enter("a: s bd"), enter("b: s sd"), Command::Seek { to: 5.5 }] {
        speakers.apply(command);
    }
    let mut host = Host::new();
    host.session.resume(reader(&written(&speakers)));
    assert_eq!(host.sounds_in(5), "bd sd");
    host.apply(Command::Undo);
    assert_eq!(host.session.text(), "a: s bd\n");
}

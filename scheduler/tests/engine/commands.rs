//! The plain data between the scheduler and the sound.

use assert_no_alloc::assert_no_alloc;
use strd_controls::{Command, Control, Fade, Note, Values, Voices};
use strd_scheduler::{Action, Offline, Pace, Scheduler, SoundOutput};
use strd_sound::{Engine, Frame, Limits, Problem, Synth};

use crate::{RATE, peak, score, wav};

const CHUNK: usize = 480;

#[test]
fn commands_give_the_same_frames_after_they_have_been_text() {
    let first = "setcps 2; crossfade 0.5\na: s [bd mine] # duckorbit 2:3 # duckdepth 1:0.5\n\
                 b: note [c3 e3] # s supersaw # orbit 2 # lpf 900 # room 0.3\nmaster (lpf (sine # range 500 9000))";
    let second = first.replace("c3 e3", "g3 a3 b3");
    let actions = [
        (0, Action::Score(score(first))),
        (30, Action::Score(score(&second))),
        (45, Action::Once(score("s cp*2"))),
        (60, Action::Silence(vec![2])),
        (80, Action::Hush),
    ];
    let load = Command::Load { path: "samples/mine/0.wav".into(), bytes: wav() };

    let mut near = Offline::new(RATE, Limits::default());
    near.send(load.clone());
    let mut scheduler = Scheduler::new(0.0, Pace::UNHURRIED);
    let mut output = SoundOutput::new(vec![load]);
    let (mut synth, mut engine) = Synth::new(RATE, Limits::default());
    let mut sent = String::new();
    let mut loudest = 0.0_f32;
    for turn in 0..90 {
        for (_, action) in actions.iter().filter(|(at, _)| *at == turn) {
            near.perform(action.clone());
            scheduler.perform(action.clone(), synth.now(), &mut [&mut output]);
        }
        while scheduler.step(synth.now(), &mut [&mut output]) {}
        let text = serde_json::to_string(&std::mem::take(&mut output.sink)).unwrap();
        for command in serde_json::from_str::<Vec<Command>>(&text).unwrap() {
            synth.apply(&command);
        }
        sent += &text;

        let [mut wanted, mut got] = [[Frame::default(); CHUNK]; 2];
        near.fill(&mut wanted);
        engine.render(&mut got);
        synth.poll();
        assert!(got == wanted, "they differ in chunk {turn}");
        loudest = loudest.max(peak(got.as_flattened()));
    }
    assert!(loudest > 0.3 && synth.problems().next().is_none());
    for kind in ["Start", "Duck", "Fade", "Master", "Cancel", "Flush", "Hush", "Load"] {
        assert!(sent.contains(&format!("\"{kind}\"")), "no {kind} was sent");
    }
}

/// A steady tone on the left for channel 1, and two on the right for channel 2. Their ids are 1, 2 and 3.
fn three_tones() -> (Synth, Engine) {
    let (mut synth, engine) = Synth::new(RATE, Limits::default());
    for (id, channel, pan) in [(1, 1, 0.0), (2, 2, 1.0), (3, 2, 1.0)] {
        let numbers = [(Control::FREQ, 400.0), (Control::PAN, pan), (Control::SUSTAIN, 1.0), (Control::GAIN, 1.0)];
        let mut values = Values::from_iter(numbers.map(|(control, number)| (control, number.into())));
        values.set(Control::S, "sine".into(), 0);
        synth.apply(&Command::Start(Note { id, channel, values, hold: 10.0, ..Note::default() }));
    }
    (synth, engine)
}

/// The level of each side at the end of the next tenth of a second, in tenths of one tone.
fn levels(engine: &mut Engine) -> [u32; 2] {
    let mut frames = [Frame::default(); 4800];
    assert_no_alloc(|| engine.render(&mut frames));
    let side = |side: usize| Vec::from_iter(frames[3600..].iter().map(|frame| frame[side]));
    [0, 1].map(|index| (peak(&side(index)) / 0.03).round() as u32)
}

fn set(voices: Voices, value: f64, seconds: f64) -> Command {
    Command::Set { voices, control: Control::POSTGAIN, value, seconds }
}

#[test]
fn a_value_reaches_the_sounding_voices_of_a_note_a_channel_or_all_at_its_time() {
    let (mut synth, mut engine) = three_tones();
    synth.apply(&set(Voices::Note(3), 0.0, 0.1));
    synth.apply(&set(Voices::Channel(1), 0.5, 0.2));
    synth.apply(&set(Voices::All, 0.2, 0.3));
    synth.apply(&set(Voices::All, f64::NAN, 0.4));
    assert_eq!([(); 5].map(|()| levels(&mut engine)), [[10, 20], [10, 10], [5, 10], [2, 4], [2, 4]]);
}

#[test]
fn an_edit_takes_back_a_value_and_a_fade_that_are_still_to_come() {
    let (mut synth, mut engine) = three_tones();
    let fade = |channel, seconds| Command::Fade(Fade { voices: Voices::Channel(channel), seconds, length: 0.01 });
    for command in
        [fade(1, 0.1), set(Voices::All, 0.0, 0.2), fade(2, 0.2), Command::Cancel { from: 0.15 }, Command::Flush]
    {
        synth.apply(&command);
    }
    assert_eq!([(); 3].map(|()| levels(&mut engine)), [[10, 20], [0, 20], [0, 20]]);
}

#[test]
fn a_file_that_is_no_sound_is_a_problem_and_can_be_replaced() {
    let (mut synth, mut engine) = Synth::new(RATE, Limits::default());
    let values = Values::from_iter([(Control::S, "mine".into())]);
    let mut load_and_play = |bytes: Vec<u8>| {
        synth.apply(&Command::Load { path: "./samples/mine.wav".into(), bytes });
        synth.apply(&Command::Start(Note { values: values.clone(), ..Note::default() }));
        Vec::from_iter(synth.problems())
    };
    // No other sound has its name. The session's message for that says which file could not be read, and why.
    assert!(matches!(&load_and_play(b"RIFF".to_vec())[..], [Problem::UnknownSound { name, .. }] if name == "mine"));
    assert_eq!(load_and_play(wav()), []);
    let mut frames = [Frame::default(); CHUNK];
    engine.render(&mut frames);
    assert!(peak(frames.as_flattened()) > 0.1);
}

//! Appends to a journal.

use std::fs::File;
use std::io::{self, Write};
use std::path::{self, Path};
use std::time::SystemTime;

use serde_json::{Value, json};
use strd_runtime::{Action, Moment, Sources};
use strd_vm::Input;

use super::{MARK, VERSION, lines, shelf};
use crate::files::{Files, Written};
use crate::report;

/// While nothing else is written, the time is noted this often, so that a crash loses little of the last stretch.
const HEARTBEAT_SECONDS: f64 = 5.0;

/// The bytes of entries that are kept from before the first score.
const MOST_WAITING: usize = 1 << 20;

enum State {
    /// There is no file until there is a score. These lines wait for it.
    Unopened(String),
    Open(File),
    Closed,
}

pub struct Journal {
    state: State,
    started: String,
    /// What the last entry for a score left, against which the next is written.
    text: String,
    uses: Value,
    folders: Value,
    written_at: f64,
    failure: Option<io::Error>,
}

fn absolute(path: &Path) -> String {
    path::absolute(Path::new(".").join(path)).unwrap_or_else(|_| path.to_owned()).to_string_lossy().into_owned()
}

impl Journal {
    /// For a score whose paths start from `folder`.
    pub fn new(folder: &Path, sources: &Sources) -> Self {
        let started = humantime::format_rfc3339_seconds(SystemTime::now().max(SystemTime::UNIX_EPOCH)).to_string();
        let header = json!({
            MARK: VERSION,
            "started": started,
            "folder": absolute(folder),
            "samples": Vec::from_iter(sources.folders.iter().map(|folder| absolute(folder))),
            "soundfont": sources.soundfont.as_ref().map(|font| if font.exists() { absolute(font) } else { font.display().to_string() }),
        });
        Self { state: State::Unopened(report::json_line(&header)), started, ..Self::none() }
    }

    /// One that writes nothing.
    pub fn none() -> Self {
        let (started, text) = Default::default();
        Self {
            state: State::Closed,
            started,
            text,
            uses: json!([]),
            folders: json!([]),
            written_at: 0.0,
            failure: None,
        }
    }

    /// `once` says which of the score's `once` statements were played.
    pub fn note_score(&mut self, moment: Moment, text: &str, files: &Files, once: &[usize]) {
        if let State::Unopened(waiting) = &self.state {
            let opened =
                shelf::create(&self.started).and_then(|mut file| file.write_all(waiting.as_bytes()).map(|()| file));
            self.state = opened.map_err(|error| self.failure = Some(error)).map_or(State::Closed, State::Open);
        }
        let (old, new) = (lines(&self.text), lines(text));
        let head = old.iter().zip(&new).take_while(|(old, new)| old == new).count();
        let tail = old[head..].iter().rev().zip(new[head..].iter().rev()).take_while(|(old, new)| old == new).count();
        let mut entry = json!({"do": "score", "keep": [head, tail], "text": new[head..new.len() - tail].concat()});
        if !once.is_empty() {
            entry["once"] = once.into();
        }
        let link = |(from, path): &Written, to: &Path| json!({"in": from.as_ref().map(|from| from.to_string_lossy()), "path": path, "is": to.to_string_lossy()});
        let uses = files.found.iter().map(|(written, file)| {
            let mut used = link(written, &file.identity);
            used["text"] = files.texts.get(&file.identity).map_or("", |text| text).into();
            used
        });
        let folders = files.folders.iter().map(|(written, folder)| link(written, folder));
        for (name, now, before) in
            [("uses", uses.collect::<Value>(), &mut self.uses), ("folders", folders.collect(), &mut self.folders)]
        {
            if now != *before {
                before.clone_from(&now);
                entry[name] = now;
            }
        }
        text.clone_into(&mut self.text);
        self.write(moment, entry);
    }

    /// The entry for an action that carries no score.
    pub fn entry(action: &Action) -> Value {
        match action {
            Action::Score(_) | Action::Once(_) => json!({"do": "wait"}),
            Action::Hush => json!({"do": "hush"}),
            Action::Pause => json!({"do": "pause"}),
            Action::Resume => json!({"do": "resume"}),
            Action::Seek(cycle) => json!({"do": "seek", "to": cycle}),
            Action::Skip(cycles) => json!({"do": "skip", "by": cycles}),
            Action::Silence(channels) => json!({"do": "silence", "tracks": channels}),
            Action::Follow(beat) => json!({"do": "follow", "beat": [beat.seconds, beat.cycle, beat.cps]}),
            Action::Turn(turns) => {
                let turn = |(input, value): &(Input, strd_vm::Value)| match (
                    input,
                    strd_session::events::value_to_json(value),
                ) {
                    (Input::Knob(number), value) => json!([number, value]),
                    (Input::Named(name), value) => json!([name, value]),
                };
                json!({"do": "turn", "inputs": Vec::from_iter(turns.iter().map(turn))})
            }
        }
    }

    pub fn heartbeat(&mut self, now: Moment) {
        if now.seconds > self.written_at + HEARTBEAT_SECONDS && matches!(self.state, State::Open(_)) {
            self.write(now, json!({"do": "wait"}));
        }
    }

    pub fn close(&mut self, now: Moment) {
        self.write(now, json!({"do": "end"}));
        self.state = State::Closed;
    }

    pub fn write(&mut self, moment: Moment, entry: Value) {
        self.written_at = moment.seconds;
        let mut line = json!({"at": moment.seconds, "cycle": (moment.cycle * 1e4).round() / 1e4});
        entry.as_object().into_iter().flatten().for_each(|(name, value)| line[name] = value.clone());
        match &mut self.state {
            State::Unopened(waiting) if waiting.len() < MOST_WAITING => *waiting += &report::json_line(&line),
            State::Open(file) => {
                if let Err(error) = file.write_all(report::json_line(&line).as_bytes()) {
                    (self.state, self.failure) = (State::Closed, Some(error));
                }
            }
            State::Unopened(_) | State::Closed => {}
        }
    }

    /// Why it has stopped, the first time that it is asked.
    pub fn take_failure(&mut self) -> Option<String> {
        let error = self.failure.take()?;
        Some(format!("I can't keep a journal ({error}), so `strd --resume` won't bring this back. The music goes on."))
    }
}

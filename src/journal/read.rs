//! Reads a journal, an entry at a time.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use serde_json::Value;
use strd_lang::{Location, MAX_SCORE_BYTES};
use strd_runtime::{Action, Beat, LATEST_CYCLE, Moment, Sources};

use super::{MARK, VERSION, lines};
use crate::files::{Files, Written};

/// Room for the longest score and all that it uses, however much of them is escaped.
const LONGEST_LINE: u64 = 20 * MAX_SCORE_BYTES as u64;
/// Beyond this many seconds, which is three years, a time is taken for damage.
const LATEST_SECOND: f64 = 1e8;

pub enum Deed {
    /// The score is now [`Reader::text`], and these of its `once` statements are played.
    Score {
        once: Vec<usize>,
    },
    Act(Box<Action>),
    /// Only time has passed.
    Wait,
}

pub struct Reader {
    lines: BufReader<File>,
    /// How many lines have been read.
    count: usize,
    /// The sounds that the performance had.
    pub sources: Sources,
    /// The score, the files that it uses and the time, as of the last entry.
    pub text: String,
    pub files: Files,
    pub moment: Moment,
    /// The lines that could not be read, other than a last one that was cut short.
    pub damaged: Vec<usize>,
}

impl Reader {
    pub fn open(path: &Path) -> Result<Self> {
        let name = path.display();
        ensure!(path.is_file(), "I can't find the journal `{name}`");
        let mut lines = BufReader::new(File::open(path).with_context(|| format!("I can't read `{name}`"))?);
        let header = next_line(&mut lines).and_then(|line| parse(&line)).unwrap_or_default();
        let version = header[MARK].as_u64().ok_or_else(|| anyhow!("`{name}` is not a journal of strd's"))?;
        ensure!(
            version <= VERSION,
            "`{name}` was written by a newer strd. Its format is {version}, and I read up to {VERSION}"
        );
        let folders = header["samples"].as_array().into_iter().flatten().filter_map(path_in).collect();
        let sources = Sources { folders, soundfont: path_in(&header["soundfont"]), data: None };
        let files = Files::in_folder(&path_in(&header["folder"]).unwrap_or_default());
        Ok(Self {
            lines,
            count: 1,
            sources,
            text: String::new(),
            files,
            moment: Moment::default(),
            damaged: Vec::new(),
        })
    }

    fn entry(&mut self, entry: &Value) -> Option<Deed> {
        let within = |name: &str, most: f64| entry[name].as_f64().filter(|number| number.abs() <= most);
        let numbers = |name: &str| entry[name].as_array().into_iter().flatten().filter_map(Value::as_u64);
        let moment = Moment { seconds: within("at", LATEST_SECOND)?, cycle: within("cycle", 2.0 * LATEST_CYCLE)? };
        let act = |action| Deed::Act(Box::new(action));
        let deed = match entry["do"].as_str()? {
            "score" => {
                let (old, keep) = (lines(&self.text), Vec::from_iter(numbers("keep").map(|count| count as usize)));
                let (head, rest) = old.split_at_checked(*keep.first()?)?;
                let tail = rest.get(rest.len().checked_sub(*keep.get(1)?)?..)?;
                let text = head.concat() + entry["text"].as_str()? + &tail.concat();
                self.text = Some(text).filter(|text| text.len() <= MAX_SCORE_BYTES)?;
                self.read_files(entry);
                Deed::Score { once: numbers("once").map(|index| index as usize).collect() }
            }
            "hush" => act(Action::Hush),
            "pause" => act(Action::Pause),
            "resume" => act(Action::Resume),
            "seek" => act(Action::Seek(within("to", LATEST_CYCLE)?)),
            "skip" => act(Action::Skip(within("by", LATEST_CYCLE)?)),
            "silence" => act(Action::Silence(numbers("tracks").map(|channel| channel as u32).collect())),
            "follow" => {
                let [seconds, cycle, cps] =
                    [0, 1, 2].map(|index| entry["beat"][index].as_f64().filter(|it| it.abs() <= LATEST_CYCLE));
                act(Action::Follow(Beat { seconds: seconds?, cycle: cycle?, cps: cps.filter(|cps| *cps > 0.0)? }))
            }
            "turn" => act(Action::Turn(entry["inputs"].as_array()?.iter().map(turn).collect::<Option<_>>()?)),
            "wait" | "end" => Deed::Wait,
            _ => return None,
        };
        self.moment = Moment { seconds: moment.seconds.max(self.moment.seconds), ..moment };
        Some(deed)
    }

    fn read_files(&mut self, entry: &Value) {
        let link = |link: &Value| -> Option<(Written, PathBuf)> {
            Some(((path_in(&link["in"]), link["path"].as_str()?.to_owned()), path_in(&link["is"])?))
        };
        if let Some(folders) = entry["folders"].as_array() {
            self.files.folders = folders.iter().filter_map(link).collect();
        }
        let Some(uses) = entry["uses"].as_array() else { return };
        (self.files.found, self.files.texts) = Default::default();
        for ((written, identity), text) in uses.iter().filter_map(|used| link(used).zip(used["text"].as_str())) {
            self.files.texts.insert(identity.clone(), text.into());
            let name = written.1.clone();
            self.files.found.insert(written, Location { name, identity, bytes: text.len() as u64 });
        }
    }

    /// What to say about the lines that were left out, if there were any.
    pub fn complaint(&self) -> Option<String> {
        let more = if self.damaged.len() > 1 { ", as are later ones" } else { "" };
        Some(format!("Line {} of the journal is damaged and was left out{more}.", self.damaged.first()?))
    }
}

impl Iterator for Reader {
    type Item = Deed;

    fn next(&mut self) -> Option<Deed> {
        loop {
            let line = next_line(&mut self.lines)?;
            self.count += 1;
            match parse(&line).and_then(|entry| self.entry(&entry)) {
                Some(deed) => return Some(deed),
                None if line.ends_with(b"\n") && !line.trim_ascii().is_empty() && self.damaged.len() < 2 => {
                    self.damaged.push(self.count)
                }
                None => {}
            }
        }
    }
}

fn turn(pair: &Value) -> Option<(strd_vm::Input, strd_vm::Value)> {
    use strd_vm::{Input, Value};
    let input = pair[0]
        .as_str()
        .map(|name| Input::Named(name.to_owned()))
        .or_else(|| Some(Input::Knob(pair[0].as_u64()? as u8)))?;
    Some((input, pair[1].as_str().map(Value::word).or_else(|| Value::float(pair[1].as_f64()?).ok())?))
}

fn next_line(lines: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut line = Vec::new();
    lines.take(LONGEST_LINE).read_until(b'\n', &mut line).ok().filter(|count| *count > 0).map(|_| line)
}

fn parse(line: &[u8]) -> Option<Value> {
    serde_json::from_slice(line.strip_prefix("\u{feff}".as_bytes()).unwrap_or(line)).ok()
}

fn path_in(value: &Value) -> Option<PathBuf> {
    value.as_str().map(PathBuf::from)
}

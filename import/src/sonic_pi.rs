//! Turns Sonic Pi's plays and sleeps into patterns, by following them on a clock of beats.

use std::collections::BTreeMap;

use strd_grammar::Span;

use crate::comment::Comment;
use crate::{Names, span_in};

/// Divisible by every usual way of splitting a beat.
const TICKS_PER_BEAT: u64 = 20_160;
const BEATS_PER_CYCLE: u64 = 4;
const MOST_LINES: usize = 400;
const MOST_SOUNDS: usize = 256;
const MOST_DEPTH: usize = 16;

const COMMANDS: [&str; 11] = [
    "live_loop",
    "in_thread",
    "with_fx",
    "with_synth",
    "use_bpm",
    "use_synth",
    "use_random_seed",
    "sleep",
    "play_pattern",
    "play_pattern_timed",
    "play_chord",
];

/// Parts of the names of samples and synths, each with the nearest sound here.
const SAMPLES: [(&str, &str); 12] = [
    ("bd_", "bd"),
    ("kick", "bd"),
    ("drum_bass", "bd"),
    ("sn_", "sd"),
    ("snare", "sd"),
    ("cymbal_open", "oh"),
    ("cymbal_closed", "hh"),
    ("cymbal_pedal", "hh"),
    ("hat_", "hh"),
    ("tom_lo", "lt"),
    ("tom_mid", "mt"),
    ("tom_hi", "ht"),
];
const SYNTHS: [(&str, &str); 8] = [
    ("beep", "sine"),
    ("saw", "sawtooth"),
    ("tb303", "sawtooth"),
    ("prophet", "sawtooth"),
    ("tri", "triangle"),
    ("pulse", "square"),
    ("chip", "square"),
    ("noise", "white"),
];
const OPTIONS: [(&str, &str); 5] =
    [("amp", "gain"), ("rate", "speed"), ("attack", "attack"), ("decay", "decay"), ("release", "release")];
const EFFECTS: [(&str, &str); 4] =
    [("reverb", "room 0.4"), ("echo", "delay 0.5"), ("distortion", "distort 1"), ("bitcrusher", "crush 8")];

/// Lines of Sonic Pi's that follow one another in a score.
pub struct SonicPi {
    pub span: Span,
    pub first_word: Span,
    /// `None` if strd has no plain way to say it.
    pub score: Option<String>,
}

impl SonicPi {
    /// The run that begins at `start`, if there is one.
    pub fn read(text: &str, start: usize, names: &Names) -> Option<Self> {
        let (mut lines, mut comments) = (Vec::new(), Vec::new());
        let (mut at, mut end) = (start, start);
        let mut comments_before_end = 0;
        let mut depth = 0_usize;
        for whole in text[start..].split_inclusive('\n').take(MOST_LINES) {
            let is_sharp = |at: &usize| whole[..*at].ends_with(char::is_alphabetic);
            let hash = whole.match_indices('#').map(|(at, _)| at).find(|at| !is_sharp(at));
            let line = whole[..hash.unwrap_or(whole.len())].trim();
            comments.extend(hash.map(|hash| Comment::line(&whole[hash + 1..], true).text));
            if !line.is_empty() {
                if depth == 0 && (!is_sonic_pi(line) || names.contains(command(line).0)) {
                    break;
                }
                depth = (depth + usize::from(opens_block(line))).saturating_sub(usize::from(line == "end"));
                lines.extend(line.split(';').map(str::trim).filter(|part| !part.is_empty()));
                end = at + whole.trim_end().len();
                comments_before_end = comments.len();
            }
            at += whole.len();
        }
        comments.truncate(comments_before_end);
        let first_word = span_in(text, command(lines.first()?).0);
        let score = score(&lines).map(|score| [comments, score].concat().join("\n"));
        Some(Self { span: Span::new(start, end), first_word, score: score.filter(|score| !score.is_empty()) })
    }
}

fn command(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find([' ', '(']).unwrap_or(line.len()));
    (word, rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(rest).trim())
}

fn opens_block(line: &str) -> bool {
    line.ends_with(" do") || line.contains(" do |") || line.starts_with("if ")
}

fn is_sonic_pi(line: &str) -> bool {
    match command(line) {
        ("play", rest) => {
            rest.starts_with(|c: char| c == ':' || c.is_ascii_digit())
                || ["chord(", "scale(", "rrand", "choose("].iter().any(|start| rest.starts_with(start))
        }
        ("sample" | "synth" | "define", rest) => rest.starts_with(':'),
        ("loop", rest) => rest == "do",
        (word, _) => COMMANDS.contains(&word) || (word.ends_with(".times") && opens_block(line)),
    }
}

fn score(lines: &[&str]) -> Option<Vec<String>> {
    let (mut player, mut run) = (Player { statements: Vec::new(), lines_left: 8 * MOST_LINES }, Run::default());
    player.block(lines, &mut run, &mut Voice::default(), 0)?;
    player.statements.extend(run.pattern());
    Some(player.statements)
}

#[derive(Clone, Default)]
struct Voice {
    synth: String,
    effects: String,
}

/// Sounds in time. Those with the same control and settings share a layer.
#[derive(Default)]
struct Run {
    now: u64,
    sounds: usize,
    layers: BTreeMap<(&'static str, String), BTreeMap<u64, Vec<String>>>,
}

impl Run {
    fn add(&mut self, control: &'static str, settings: String, step: String) -> Option<()> {
        self.layers.entry((control, settings)).or_default().entry(self.now).or_default().push(step);
        self.sounds += 1;
        (self.sounds <= MOST_SOUNDS).then_some(())
    }

    fn pattern(&self) -> Option<String> {
        let times = || self.layers.values().flat_map(BTreeMap::keys).copied();
        let last = times().max()?;
        // A last sound with no sleep after it lasts as long as the one before.
        let before = times().filter(|time| *time < last).max();
        let cycle = TICKS_PER_BEAT * BEATS_PER_CYCLE;
        let total = if self.now > last { self.now } else { last + before.map_or(cycle, |before| last - before) };
        let layer = |((control, settings), sounds): (&(&str, String), &BTreeMap<u64, Vec<String>>)| {
            let mut steps: Vec<_> = sounds.iter().map(|(time, together)| (*time, step(together))).collect();
            if steps[0].0 > 0 {
                steps.insert(0, (0, "~".to_owned()));
            }
            let unit = steps.iter().fold(total, |unit, (time, _)| divisor(unit, *time));
            let ends = steps.iter().skip(1).map(|(time, _)| *time).chain([total]);
            let weighted = steps.iter().zip(ends).map(|((time, step), end)| match (end - time) / unit {
                1 => step.clone(),
                weight => format!("{step}@{weight}"),
            });
            format!("{control} [{}]{settings}", weighted.collect::<Vec<_>>().join(" "))
        };
        let layers: Vec<_> = self.layers.iter().map(layer).collect();
        let all = if let [only] = &layers[..] { only.clone() } else { format!("stack ({})", layers.join(", ")) };
        let common = divisor(total, cycle);
        Some(match (total / common, cycle / common) {
            (1, 1) => all,
            (1, times) => format!("{all} # fast {times}"),
            (times, 1) => format!("{all} # slow {times}"),
            (above, below) => format!("{all} # slow {above}/{below}"),
        })
    }
}

struct Player {
    statements: Vec<String>,
    lines_left: usize,
}

impl Player {
    fn block(&mut self, mut lines: &[&str], run: &mut Run, voice: &mut Voice, depth: usize) -> Option<()> {
        self.lines_left = self.lines_left.checked_sub(1 + lines.len()).filter(|_| depth < MOST_DEPTH)?;
        while let Some((line, rest)) = lines.split_first() {
            lines = rest;
            let Some(head) = line.strip_suffix(" do") else {
                self.line(line, run, voice)?;
                continue;
            };
            let mut open = 1;
            let end = rest.iter().position(|line| {
                open += i32::from(opens_block(line)) - i32::from(*line == "end");
                open == 0
            })?;
            let (body, mut inner) = (&rest[..end], voice.clone());
            lines = &rest[end + 1..];
            let (word, given) = command(head);
            let name = || symbol(given.split(',').next()?);
            let mut times = 1;
            match word {
                "live_loop" | "loop" | "in_thread" => {
                    let mut own = Run::default();
                    self.block(body, &mut own, &mut inner, depth + 1)?;
                    let label = name().map(|name| format!("{name}: ")).unwrap_or_default();
                    self.statements.extend(own.pattern().map(|pattern| label + &pattern));
                    continue;
                }
                "with_fx" => inner.effects += &format!(" # {}", find(&EFFECTS, name()?)?),
                "with_synth" => inner.synth = synth(name()?),
                _ => times = word.strip_suffix(".times")?.parse().ok()?,
            }
            for _ in 0..times {
                self.block(body, run, &mut inner, depth + 1)?;
            }
        }
        Some(())
    }

    fn line(&mut self, line: &str, run: &mut Run, voice: &mut Voice) -> Option<()> {
        let (word, given) = command(line);
        let (first, rest) = list(given)?;
        let notes = || first.iter().map(|each| note(each));
        let tone = |options: &str| Some(format!("{}{}{}", voice.synth, settings(options)?, voice.effects));
        match word {
            "sleep" => run.now += ticks(given)?,
            "use_bpm" => self.statements.push(format!("setbpm {}", number(given)?)),
            "use_synth" => voice.synth = synth(symbol(given)?),
            "sample" => {
                let name = symbol(first.first()?)?;
                run.add("s", settings(rest)? + &voice.effects, find(&SAMPLES, name).unwrap_or(name).to_owned())?;
            }
            "play" | "play_chord" => notes().try_for_each(|each| run.add("note", tone(rest)?, each?))?,
            "play_pattern" | "play_pattern_timed" => {
                let (lengths, rest) = if word == "play_pattern" { (vec!["1"], rest) } else { list(rest)? };
                for (each, length) in notes().zip(lengths.iter().cycle()) {
                    run.add("note", tone(rest)?, each?)?;
                    run.now += ticks(length)?;
                }
            }
            _ => return None,
        }
        Some(())
    }
}

/// The first argument, as a list, and the arguments after it.
fn list(given: &str) -> Option<(Vec<&str>, &str)> {
    let (first, rest) = match given.strip_prefix('[') {
        Some(inside) => inside.split_once(']')?,
        None => given.split_once(',').unwrap_or((given, "")),
    };
    Some((first.split(',').map(str::trim).collect(), rest.trim_start_matches([',', ' '])))
}

fn settings(options: &str) -> Option<String> {
    let setting = |option: &str| {
        let (name, value) = option.split_once(':')?;
        let (name, value) = (name.trim(), number(value.trim())?);
        Some(match name {
            "pan" => format!(" # pan {}", (value + 1.0) / 2.0),
            "cutoff" => format!(" # lpf {:.0}", 440.0 * ((value - 69.0) / 12.0).exp2()),
            _ => format!(" # {} {value}", OPTIONS.iter().find(|(theirs, _)| *theirs == name)?.1),
        })
    };
    options.split(',').filter(|option| !option.trim().is_empty()).map(setting).collect()
}

fn symbol(text: &str) -> Option<&str> {
    text.strip_prefix(':').filter(|name| name.chars().all(|c| c.is_alphanumeric() || c == '_'))
}

fn number(text: &str) -> Option<f64> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    Some(above.trim().parse::<f64>().ok()? / below.trim().parse::<f64>().ok()?).filter(|value| value.abs() < 1e5)
}

fn ticks(beats: &str) -> Option<u64> {
    number(beats).filter(|beats| *beats >= 0.0).map(|beats| (beats * TICKS_PER_BEAT as f64).round() as u64)
}

fn note(text: &str) -> Option<String> {
    let Some(name) = symbol(text).map(str::to_lowercase) else { return number(text).map(|_| text.to_owned()) };
    Some(match &*name {
        "r" | "rest" => "~".to_owned(),
        _ if name.ends_with(|c: char| c.is_ascii_digit()) => name.replace('s', "#"),
        // Sonic Pi's usual octave is one above strd's.
        _ => name.replace('s', "#") + "4",
    })
}

fn synth(name: &str) -> String {
    format!(" # s {}", find(&SYNTHS, name).unwrap_or(name))
}

fn find(table: &[(&str, &'static str)], name: &str) -> Option<&'static str> {
    table.iter().find(|(part, _)| name.contains(part)).map(|(_, ours)| *ours)
}

fn step(together: &[String]) -> String {
    if let [only] = together { only.clone() } else { format!("[{}]", together.join(",")) }
}

fn divisor(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { divisor(b, a % b) }
}

//! Writes events down as the shortest plain notation that has them.

use std::collections::BTreeMap;

use strd_vm::{Hap, Key, Ratio, Value};

use crate::help::control_name;

const REST: &str = "~";
/// A rhythm that fits no coarser grid is moved to this one.
const FINEST_GRID: u32 = 3840;
/// Brackets are tried this deep, with so many steps in each. More would be shorter at times, but no clearer.
const DEEPEST: u32 = 3;
const DIVISIONS: [u32; 3] = [4, 2, 3];

/// Its times are in steps of a grid.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Note {
    pub start: u32,
    pub length: u32,
    pub word: String,
}

impl Note {
    fn end(&self) -> u32 {
        self.start + self.length
    }
}

pub fn note_name(key: u8) -> String {
    const NAMES: [&str; 12] = ["c", "c#", "d", "eb", "e", "f", "f#", "g", "ab", "a", "bb", "b"];
    if key < 12 { key.to_string() } else { format!("{}{}", NAMES[usize::from(key % 12)], key / 12 - 1) }
}

/// Has a pattern of some cycles come round at the cycle where it was first played.
pub fn in_place(code: String, first: f64, cycles: u32) -> String {
    match first as u64 % u64::from(cycles) {
        0 => code,
        late => format!("{code} # late {late}"),
    }
}

/// Notes that lie within so many cycles of `grid` steps, as one bracket that repeats.
pub fn phrase(mut notes: Vec<Note>, cycles: u32, grid: u32) -> String {
    notes.sort();
    let mut chords = BTreeMap::<_, Vec<_>>::new();
    for note in notes {
        chords.entry((note.start, note.length.min(cycles * grid - note.start))).or_default().push(note.word);
    }
    let chord = |((start, length), words): (_, Vec<String>)| Note {
        start,
        length,
        word: if words.len() == 1 { words.concat() } else { format!("[{}]", words.join(",")) },
    };
    let written = |voice: Vec<Note>| {
        let Some(bars) = split(&voice, cycles * grid, cycles) else {
            return format!("[{}]/{cycles}", steps(&voice, cycles * grid, DEEPEST));
        };
        let period =
            (1..=bars.len()).find(|period| bars.chunks(*period).all(|run| run == &bars[..*period])).unwrap_or(1);
        match period {
            1 => steps(&bars[0], grid, DEEPEST),
            _ => format!("<{}>", row(bars[..period].iter().map(|bar| as_one_step(steps(bar, grid, DEEPEST))))),
        }
    };
    let voices = Vec::from_iter(voices(chords.into_iter().map(chord), |note| note).into_iter().map(written));
    bracketed(voices.join(", "))
}

/// The events of one cycle, with all their controls that are words or numbers.
pub fn of_events(haps: &[Hap], cycle: &Ratio) -> String {
    let times =
        |hap: &Hap| [&hap.whole_or_part().begin, &hap.whole_or_part().end].map(|time| (time - cycle).to_f64().min(1.0));
    let all_times = Vec::from_iter(haps.iter().flat_map(times));
    let fits = |grid: &u32| {
        all_times.iter().map(|time| time * f64::from(*grid)).all(|step| (step - step.round()).abs() < 1e-6)
    };
    let grid = (1..FINEST_GRID).find(fits).unwrap_or(FINEST_GRID);

    // Events that set the same controls can share their lines.
    let mut kinds = BTreeMap::<Vec<String>, Vec<(Note, Vec<String>)>>::new();
    for hap in haps {
        let [start, end] = times(hap).map(|time| (time * f64::from(grid)).round() as u32);
        let start = start.min(grid - 1);
        let mut settings = Vec::from_iter(
            hap.controls().into_iter().flat_map(|it| it.iter()).filter_map(|it| Some((&it.key, word(&it.value)?))),
        );
        settings.sort_by_key(|(key, _)| {
            [Key::NOTE, Key::N, Key::FREQ, Key::S].iter().position(|lead| lead == *key).unwrap_or(usize::MAX)
        });
        let name = |key: &Key| if key.control().is_some() { control_name(key) } else { format!("param '{key}'") };
        let (names, words) = settings.into_iter().map(|(key, word)| (name(key), word)).unzip();
        kinds
            .entry(names)
            .or_default()
            .push((Note { start, length: end.saturating_sub(start).max(1), word: String::new() }, words));
    }
    let mut layers = Vec::new();
    for (names, mut events) in kinds.into_iter().filter(|(names, _)| !names.is_empty()) {
        events.sort();
        let varies = |index: usize| events.iter().any(|(_, words)| words[index] != events[0].1[index]);
        // Where only the first control varies, notes that sound together can stay together.
        let groups = if (1..names.len()).any(varies) { voices(events, |(note, _)| note) } else { vec![events] };
        layers.extend(groups.iter().map(|events| {
            let control = |(index, name): (usize, &String)| {
                let notes = Vec::from_iter(
                    events.iter().map(|(note, words)| Note { word: words[index].clone(), ..note.clone() }),
                );
                match &notes[0].word {
                    same if index == 0 || notes.iter().any(|note| note.word != *same) => {
                        format!("{name} {}", phrase(notes, 1, grid))
                    }
                    same if same.parse::<f64>().is_ok_and(f64::is_sign_positive) => format!("{name} {same}"),
                    same => format!("{name} [{same}]"),
                }
            };
            Vec::from_iter(names.iter().enumerate().map(control)).join(" # ")
        }));
    }
    if layers.len() == 1 { layers.concat() } else { format!("stack ({})", layers.join(", ")) }
}

/// A value as one step, if it can be one. In brackets `1/3` would be a slow 1, so numbers are decimals.
fn word(value: &Value) -> Option<String> {
    match value {
        Value::Word(word) => {
            Some(word.to_string()).filter(|word| word.chars().all(|it| it.is_alphanumeric() || "_#^+-.".contains(it)))
        }
        Value::Parts(parts) => parts.iter().map(word).collect::<Option<Vec<_>>>().map(|parts| parts.join(":")),
        _ => value.as_f64().map(|number| ((number * 1e4).round() / 1e4 + 0.0).to_string()),
    }
}

/// Shares things that are in order of their start among as few voices as leave none overlapping.
fn voices<T>(things: impl IntoIterator<Item = T>, note: fn(&T) -> &Note) -> Vec<Vec<T>> {
    let mut voices = Vec::<Vec<T>>::new();
    for thing in things {
        let is_free = |voice: &&mut Vec<T>| voice.last().is_some_and(|last| note(last).end() <= note(&thing).start);
        match voices.iter_mut().find(is_free) {
            Some(voice) => voice.push(thing),
            None => voices.push(vec![thing]),
        }
    }
    voices
}

/// One voice in equal parts, unless that would cut a note.
fn split(notes: &[Note], length: u32, count: u32) -> Option<Vec<Vec<Note>>> {
    let each = Some(length / count).filter(|each| each * count == length)?;
    let mut parts = vec![Vec::new(); count as usize];
    for note in notes {
        let moved = Some(Note { start: note.start % each, ..note.clone() }).filter(|moved| moved.end() <= each)?;
        parts[(note.start / each) as usize].push(moved);
    }
    Some(parts)
}

/// What goes inside the brackets for one voice.
fn steps(notes: &[Note], length: u32, depth: u32) -> String {
    let repeats =
        (2..=notes.len() as u32).rev().filter(|count| (notes.len() as u32).is_multiple_of(*count)).find_map(|count| {
            let parts = split(notes, length, count).filter(|parts| parts.iter().all(|part| *part == parts[0]))?;
            let once = steps(&parts[0], length / count, depth);
            Some(format!(
                "{}*{count}",
                if is_one_step(&once) && !once.ends_with(|it: char| it.is_ascii_digit() && once.contains('*')) {
                    once
                } else {
                    format!("[{once}]")
                }
            ))
        });
    let nested = DIVISIONS.into_iter().filter(|_| depth > 0 && !notes.is_empty()).filter_map(|count| {
        let parts = split(notes, length, count)?;
        Some(row(parts.iter().map(|part| as_one_step(steps(part, length / count, depth - 1)))))
    });
    // Of two that are as short, the more familiar comes first.
    repeats.into_iter().chain([flat(notes, length)]).chain(nested).min_by_key(String::len).unwrap_or_default()
}

fn flat(notes: &[Note], length: u32) -> String {
    let times = || notes.iter().flat_map(|note| [note.start, note.end()]);
    let unit = (1..=length)
        .rev()
        .find(|unit| length.is_multiple_of(*unit) && times().all(|time| time.is_multiple_of(*unit)))
        .unwrap_or(1);
    let weighted = |word: &str, length: u32| match length / unit {
        0 => None,
        1 => Some(word.to_owned()),
        weight => Some(format!("{word}@{weight}")),
    };
    let (mut words, mut reached) = (Vec::new(), 0);
    for note in notes {
        words.extend(weighted(REST, note.start - reached).into_iter().chain(weighted(&note.word, note.length)));
        reached = note.end();
    }
    row(words.into_iter().chain(weighted(REST, length - reached)))
}

/// Steps one after another, with three or more of a kind written once.
fn row(steps: impl Iterator<Item = String>) -> String {
    let steps = Vec::from_iter(steps);
    let run = |same: &[String]| match same.len() {
        count @ 3.. if !same[0].contains(['@', '*']) => format!("{}!{count}", same[0]),
        _ => same.join(" "),
    };
    Vec::from_iter(steps.chunk_by(|a, b| a == b).map(run)).join(" ")
}

/// Whether nothing outside its brackets parts it, weighs it or repeats it.
fn is_one_step(text: &str) -> bool {
    let mut depth = 0;
    text.chars().all(|each| {
        depth += i32::from("[<".contains(each)) - i32::from("]>".contains(each));
        depth > 0 || !" ,@!".contains(each)
    })
}

fn as_one_step(text: String) -> String {
    if is_one_step(&text) { text } else { format!("[{text}]") }
}

fn bracketed(text: String) -> String {
    if is_one_step(&text) && text.starts_with(['[', '<']) { text } else { format!("[{text}]") }
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::LoadedScore;

    fn written(notes: &[(u32, u32, u8)], cycles: u32, grid: u32) -> String {
        phrase(
            notes.iter().map(|&(start, length, key)| Note { start, length, word: note_name(key) }).collect(),
            cycles,
            grid,
        )
    }

    #[test]
    fn it_finds_repeats_chords_and_bars() {
        assert_eq!(written(&[(0, 4, 60), (4, 4, 60), (8, 4, 60), (12, 4, 60)], 1, 16), "[c4*4]");
        assert_eq!(written(&[(0, 12, 60), (0, 12, 64), (12, 4, 67)], 1, 16), "[[c4,e4]@3 g4]");
        assert_eq!(written(&[(0, 8, 60), (8, 4, 62), (12, 4, 64)], 2, 8), "<c4 [d4 e4]>");
        assert_eq!(written(&[(0, 6, 60), (6, 2, 62)], 2, 4), "[c4@3 d4]/2");
        assert_eq!(written(&[(0, 4, 48), (0, 2, 60), (2, 2, 62)], 1, 4), "[c4 d4, c3]");
    }

    #[test]
    fn any_bars_come_back_from_their_notation() {
        let mut rng = Rng::with_seed(21);
        for _ in 0..500 {
            let (cycles, grid) = (rng.u32(1..=4), rng.choice([3, 4, 8, 12, 16]).unwrap());
            let (total, coarse) = (cycles * grid, rng.u32(1..=4));
            let mut notes = Vec::from_iter((0..rng.usize(1..=12)).map(|_| {
                let start = rng.u32(0..total) / coarse * coarse;
                (start, (rng.u32(1..=2) * coarse).min(total - start), rng.choice([5, 60, 60, 61, 70]).unwrap())
            }));
            let first = rng.u32(0..8);
            let code = in_place(format!("note {}", written(&notes, cycles, grid)), first.into(), cycles);
            let step = |time: &Ratio| ((time.to_f64() - f64::from(first)) * f64::from(grid)).round() as u32;
            let haps = LoadedScore::new(&code).query(first.into()..(first + cycles).into());
            let mut back = Vec::from_iter(haps.iter().filter(|hap| hap.has_onset()).map(|hap| {
                let (whole, key) =
                    (hap.whole_or_part(), hap.controls().unwrap().get(Key::NOTE).unwrap().to_f64().unwrap());
                (step(&whole.begin), step(&whole.end) - step(&whole.begin), key as u8)
            }));
            notes.sort_unstable();
            back.sort_unstable();
            assert_eq!(back, notes, "{code}");
        }
    }

    #[test]
    fn a_cycle_of_a_random_track_comes_back_with_its_controls() {
        let listed = |code: &str, cycle: i64| {
            let line = |hap: &Hap| {
                let mut settings = Vec::from_iter(
                    hap.controls().unwrap().iter().map(|it| format!("{} {}", it.key, word(&it.value).unwrap())),
                );
                settings.sort();
                format!("{} {} {settings:?}", hap.part.begin.to_f64() - cycle as f64, hap.whole_or_part().length())
            };
            let haps = LoadedScore::new(code).query(cycle..cycle + 1);
            let mut lines = Vec::from_iter(haps.iter().map(line));
            lines.sort();
            (of_events(&haps, &Ratio::whole(cycle)), lines)
        };
        for code in [
            "n (irand 8 # segment 8) # degradeBy 0.3 # scale C:minor # s piano # lpf (rand # range 200 900)",
            "stack (s [bd:2 sd, hh*8] # sometimes (speed -1), note [c3,e3]*2 # s saw # pan rand)",
        ] {
            for cycle in 0..8 {
                let (captured, lines) = listed(code, cycle);
                assert_eq!(listed(&captured, 0).1, lines, "{captured}");
            }
        }
    }
}

//! A few cycles of an example, with each event's values written where it starts.

use std::ops::Range;

use strd_vm::{Context, Hap, Key, Ratio, Score, Span};
use unicode_width::UnicodeWidthStr;

use super::curve::{self, Curve};
use super::screen::{Ink, Screen, fit, pad};
use super::{SLACK, brief, control, grid, sounding};

const MOST_CYCLES: usize = 8;
/// A pattern with more events than this in its first cycles is too dense for a timeline.
const MOST_EVENTS: usize = 600;
const MOST_COMPARED: i64 = 4;
const MOST_COMPARED_LINES: usize = 16;
const NARROWEST_CYCLE: usize = 16;
const LONGEST_VALUE: usize = 14;

struct Event<'a> {
    begin: f64,
    end: f64,
    hap: &'a Hap,
}

/// One control of events that do not overlap. The first of a voice also shows how long they last.
struct Line<'a> {
    label: String,
    key: &'a Key,
    is_first: bool,
    events: &'a [Event<'a>],
}

/// Draws the score that `code` gave, for as many cycles as it takes to repeat. A control in `focus` always has a line.
pub fn timeline(score: &Score, code: &str, focus: &[Key], screen: Screen) -> Vec<String> {
    let (mut cx, mut haps) = (Context::for_score(score), Vec::new());
    let span = Span::new(Ratio::ZERO, cycles_needed(score, &mut cx).into());
    score.query(&span, &mut cx, &mut haps);
    if haps.iter().any(|hap| hap.whole.is_none()) {
        let curves = curve::signals(score, &Span::new(Ratio::ZERO, Ratio::whole(2)), &Ratio::ZERO, &mut cx);
        return curves.values().flatten().flat_map(|curve| draw_curve(curve, screen)).collect();
    }
    let name = |hap: &Hap| score.track(hap).and_then(|track| track.name.as_ref()).map(|name| name.as_str());
    let (keys, constants) = choose_keys(&haps, code, focus);
    let mut drawn = draw(&haps, 0..span.end.floor_i64(), (&keys, code), &name, screen);
    if !constants.is_empty() {
        drawn.extend(screen.wrap("all with ", &constants.join(", ")).lines().map(String::from));
    }
    drawn
}

/// Scores with names, one above the other on one grid, in the cycles up to `last` or a few more. `None` if that is too
/// much to take in.
pub fn comparison(scores: &[(&'static str, &Score)], last: i64, screen: Screen) -> Option<Vec<String>> {
    let needed = scores.iter().map(|(_, score)| cycles_needed(score, &mut Context::for_score(score)) as i64).max()?;
    let first = last - last % MOST_COMPARED;
    let (cycles, mut haps) = (first..(last + 1).max(first + needed.min(MOST_COMPARED)), Vec::new());
    for (index, (_, score)) in scores.iter().enumerate() {
        let start = haps.len();
        score.query(&Span::new(cycles.start.into(), cycles.end.into()), &mut Context::for_score(score), &mut haps);
        haps[start..].iter_mut().for_each(|hap| hap.track = index as u32);
        if !haps[start..].iter().any(Hap::has_onset) || haps.len() > MOST_EVENTS {
            return None;
        }
    }
    let keys = choose_keys(&haps, "", &[]).0;
    let code = Vec::from_iter(keys.iter().map(crate::help::control_name)).join(" ");
    let drawn = draw(&haps, cycles, (&keys, &code), &|hap| Some(scores[hap.track as usize].0), screen);
    Some(drawn).filter(|drawn| drawn.len() <= MOST_COMPARED_LINES)
}

/// Draws these keys, under the names that `code` gives them.
fn draw<'a>(
    haps: &[Hap],
    cycles: Range<i64>,
    (keys, code): (&[Key], &str),
    track_name: &dyn Fn(&Hap) -> Option<&'a str>,
    screen: Screen,
) -> Vec<String> {
    let (voices, mut lines) = (voices(haps, &cycles.start.into()), Vec::new());
    for events in &voices {
        let used = keys.iter().filter(|key| events.iter().any(|event| control(event.hap, *key).is_some()));
        lines.extend(used.enumerate().map(|(index, key)| {
            let track = track_name(events[0].hap).filter(|_| index == 0);
            let label = track.map_or_else(|| name_in(code, key).into(), |name| format!("{name}:"));
            Line { label: fit(&label, screen.width / 3), key, is_first: index == 0, events }
        }));
    }
    if lines.is_empty() { vec!["(silence)".to_owned()] } else { draw_lines(&lines, cycles, screen) }
}

/// A timeline of a score of the user's, or a line about it if it is too dense for one.
pub fn small_timeline(score: &Score, code: &str, screen: Screen) -> Vec<String> {
    let (cycles, mut haps) = (Score::LONGEST_QUERY as i64, Vec::new());
    score.query(&Span::new(Ratio::ZERO, Ratio::whole(cycles)), &mut Context::for_score(score), &mut haps);
    match haps.len() {
        0..=MOST_EVENTS => timeline(score, code, &[], screen),
        count => vec![screen.paint(Ink::Faint, &format!("about {} events a cycle", count as i64 / cycles))],
    }
}

/// The period of the score, or if it has none that is short, enough cycles to see it change.
fn cycles_needed(score: &Score, cx: &mut Context) -> usize {
    let describe = |cycle: usize| {
        let (start, mut haps) = (Ratio::from(cycle), Vec::new());
        score.query(&Span::cycle(start.clone()), cx, &mut haps);
        let text = |hap: &Hap| format!("{:?} {}", hap.whole_or_part().map(|time| time - &start), hap.value);
        let mut events: Vec<_> = haps.iter().map(text).collect();
        events.sort();
        events
    };
    let cycles: Vec<_> = (0..2 * MOST_CYCLES).map(describe).collect();
    let period = (1..=MOST_CYCLES).find(|period| cycles.iter().zip(&cycles[*period..]).all(|(a, b)| a == b));
    let first_change = cycles.iter().position(|cycle| *cycle != cycles[0]).map_or(1, |cycle| cycle + 1);
    period.unwrap_or_else(|| first_change.clamp(if cycles[0].len() > 4 { 2 } else { 4 }, MOST_CYCLES))
}

/// Deals events into voices in which none overlap. Taking them in the order of the query keeps a layer together.
fn voices<'a>(haps: &'a [Hap], from: &Ratio) -> Vec<Vec<Event<'a>>> {
    let mut voices: Vec<Vec<Event>> = Vec::new();
    for hap in haps {
        let Some((begin, end)) = sounding(hap, &Ratio::ZERO, from) else { continue };
        let event = Event { begin, end: end.max(begin + 1e-3), hap };
        let is_clear = |other: &Event| {
            other.hap.track == hap.track && (other.end < event.begin + SLACK || event.end < other.begin + SLACK)
        };
        match voices.iter_mut().find(|voice| voice.iter().all(is_clear)) {
            Some(voice) => voice.push(event),
            None => voices.push(vec![event]),
        }
    }
    voices
}

/// The controls that get a line, and those that never change but cannot be read off the code either.
fn choose_keys(haps: &[Hap], code: &str, focus: &[Key]) -> (Vec<Key>, Vec<String>) {
    let set = haps.iter().filter_map(Hap::controls).flat_map(|controls| controls.iter().map(|each| &each.key));
    let (mut keys, mut constants, mut seen) = (Vec::new(), Vec::new(), Vec::new());
    for key in [Key::VALUE, Key::NOTE, Key::FREQ, Key::CHORD, Key::S, Key::N].iter().chain(set) {
        if seen.contains(&key) {
            continue;
        }
        seen.push(key);
        let Some(first) = haps.iter().find_map(|hap| control(hap, key)) else { continue };
        let changes = haps.iter().any(|hap| !control(hap, key).is_some_and(|value| value.equals(first)));
        let setting = format!("{} {}", name_in(code, key), brief(first));
        if keys.is_empty() || changes || focus.contains(key) {
            keys.push(key.clone());
        } else if !code.contains(&setting) {
            constants.push(setting);
        }
    }
    (keys, constants)
}

/// A control's name as the code spells it: `lpf` for `cutoff`.
fn name_in<'a>(code: &str, key: &'a Key) -> &'a str {
    let aliases = strd_stdlib::library().get(key.name()).map_or(&[][..], |control| &control.names);
    let used =
        aliases.iter().find(|alias| code.split(|each: char| !each.is_alphanumeric()).any(|word| word == **alias));
    used.copied().unwrap_or(if *key == Key::VALUE { "" } else { key.name() })
}

fn draw_lines(lines: &[Line], cycles: Range<i64>, screen: Screen) -> Vec<String> {
    let margin =
        lines.iter().map(|line| line.label.width()).max().filter(|width| *width > 0).map_or(0, |most| most + 1);
    let room = screen.width.saturating_sub(margin + 2).max(LONGEST_VALUE + 1);
    let scale = columns_to_the_cycle(lines, room);
    // Each piece is its bar line, its cycle's number if it starts one, and its text on every line.
    let mut pieces = Vec::new();
    for cycle in cycles {
        let mut waiting = vec![(cycle as f64, cycle as f64 + 1.0)];
        while let Some((from, to)) = waiting.pop() {
            let texts = draw_stretch(lines, from, to, scale);
            if texts[0].width() > room && to - from > 1e-2 {
                waiting.extend([((from + to) / 2.0, to), (from, (from + to) / 2.0)]);
            } else {
                pieces.push(((from == cycle as f64).then_some(cycle), texts));
            }
        }
    }
    let (mut out, mut rest) = (Vec::new(), &pieces[..]);
    while !rest.is_empty() {
        let mut used = 0;
        let fits = |(_, texts): &&(_, Vec<String>)| {
            used += texts[0].width() + 1;
            used <= room + 1
        };
        let count = rest.iter().take_while(fits).count().max(1);
        let (system, later) = rest.split_at(if count < rest.len() { 1 << count.ilog2() } else { count });
        let number = |cycle: &Option<i64>| cycle.map(|cycle| cycle.to_string()).unwrap_or_default();
        let ruler: String =
            system.iter().map(|(cycle, texts)| pad(&number(cycle), texts[0].width() + 1, " ")).collect();
        out.push(screen.paint(Ink::Faint, (" ".repeat(margin) + &ruler).trim_end()));
        let bar = |starts_cycle: bool| screen.paint(Ink::Faint, if starts_cycle { "│" } else { "┊" });
        for (index, line) in lines.iter().enumerate() {
            let ink = if line.is_first { Ink::Theme(0) } else { Ink::Theme(1) };
            let body: String =
                system.iter().map(|(cycle, texts)| bar(cycle.is_some()) + &screen.paint(ink, &texts[index])).collect();
            out.push(pad(&line.label, margin, " ") + &body + &bar(later.first().is_none_or(|next| next.0.is_some())));
        }
        rest = later;
    }
    out
}

/// Enough for every value to fit its event with equal times equally wide, if there is room for that.
fn columns_to_the_cycle(lines: &[Line], room: usize) -> f64 {
    let needs = lines.iter().flat_map(|line| {
        line.events.iter().map(|event| (line.text(event).width() + 1) as f64 / (event.end - event.begin))
    });
    let needed =
        (needs.fold(0.0, f64::max) - 1e-6).ceil().clamp(NARROWEST_CYCLE as f64, room.max(NARROWEST_CYCLE) as f64);
    let times = lines.iter().flat_map(|line| line.events).flat_map(|event| [event.begin, event.end]);
    let step = grid(times, room).unwrap_or(1);
    (needed as usize).next_multiple_of(step).min(room / step * step) as f64
}

/// The text of every line for a stretch of time, all equally wide. Time is stretched wherever a value needs more room.
fn draw_stretch(lines: &[Line], from: f64, to: f64, scale: f64) -> Vec<String> {
    let mut shown = Vec::new();
    for (index, line) in lines.iter().enumerate() {
        for event in line.events.iter().filter(|event| event.end > from + SLACK && event.begin < to - SLACK) {
            let text =
                if event.hap.has_onset() && event.begin > from - SLACK { line.text(event) } else { String::new() };
            shown.push((index, event.begin.max(from), event.end.min(to), text));
        }
    }
    shown.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut times: Vec<_> = shown.iter().flat_map(|(_, begin, end, _)| [*begin, *end]).chain([from, to]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup_by(|a, b| *a - *b < SLACK);
    let index_of = |time: f64| times.partition_point(|each| *each < time - SLACK).min(times.len() - 1);
    let mut columns = vec![0];
    for (index, pair) in times.windows(2).enumerate() {
        let even = columns[index] + (((pair[1] * scale).round() - (pair[0] * scale).round()) as usize).max(1);
        let ending = shown.iter().filter(|(_, begin, end, _)| index_of(*end) == index + 1 && index_of(*begin) <= index);
        columns.push(
            ending.map(|(_, begin, _, text)| columns[index_of(*begin)] + text.width() + 1).fold(even, usize::max),
        );
    }
    let mut texts = vec![String::new(); lines.len()];
    for (index, begin, end, text) in &shown {
        let started = pad(&texts[*index], columns[index_of(*begin)], " ") + text;
        texts[*index] = pad(&started, columns[index_of(*end)], if lines[*index].is_first { "─" } else { " " });
    }
    texts.iter().map(|text| pad(text, columns[columns.len() - 1], " ")).collect()
}

impl Line<'_> {
    fn text(&self, event: &Event) -> String {
        control(event.hap, self.key).map(|value| fit(&brief(value), LONGEST_VALUE)).unwrap_or_default()
    }
}

fn draw_curve(curve: &Curve, screen: Screen) -> Vec<String> {
    let [top, bottom] = curve.labels();
    let labels = [&top, &*curve.name, "", &bottom];
    let margin = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let columns = (screen.width.saturating_sub(margin + 4) / 2).clamp(4, 24);
    let cycles = [0, 1].map(|cycle| curve.dots(cycle, columns, labels.len()));
    let bar = screen.paint(Ink::Faint, "│");
    let rows = labels.iter().enumerate().map(|(row, label)| {
        let [first, second] = [0, 1].map(|cycle| screen.paint(Ink::Theme(0), &cycles[cycle][row]));
        format!("{label:>margin$} {bar}{first}{bar}{second}{bar}")
    });
    [screen.paint(Ink::Faint, &format!("{:margin$} 0{:columns$}1", "", ""))].into_iter().chain(rows).collect()
}

//! What the prompt shows of a score: a line's timeline or value, the tracks, and a piano roll.

use anyhow::{Result, bail};
use strd_lang::{Frontend, TypedScore};
use strd_vm::{Context, Score, Span, Track, Value};

use crate::files::Files;
use strd_session::picture::screen::{Ink, Screen, fit, pad};
use strd_session::picture::{self, Roll};

const MOST_TIMELINE_LINES: usize = 7;
const LONGEST_VALUE: usize = 2_000;
const SHOWN_CYCLES: i64 = 4;

/// The value of a line that is a number, a word, or a list or record of them, and so is nothing to play.
pub fn value(session: &TypedScore, files: &Files, line: &str) -> Option<String> {
    let text = strd_lang::is_expression(line).then(|| format!("{}let it = {}", session.definitions(), line.trim()))?;
    let compiled = Frontend::new(strd_stdlib::library()).compile_with("", &text, &mut files.clone());
    let value = compiled.program.last_value(&mut Context::new())?;
    let (mut written, is_sound) = (String::new(), compiled.diagnostics.iter().all(|each| !each.is_error()));
    write_data(&value, &mut written).filter(|()| is_sound).map(|()| fit(&written, LONGEST_VALUE) + "\n")
}

/// Writes a value as it would be typed, until that is too long to show. Gives `None` if it holds a pattern or a function.
fn write_data(value: &Value, out: &mut String) -> Option<()> {
    let (Value::List(items) | Value::Record(items)) = value else {
        return value.is_plain().then(|| *out += &value.to_string());
    };
    out.push('(');
    for (index, item) in items.iter().enumerate() {
        if out.len() > LONGEST_VALUE {
            break;
        }
        *out += match (index, value) {
            (0, _) => "",
            (_, Value::Record(_)) if index % 2 == 1 => ": ",
            _ => ", ",
        };
        write_data(&item.value, out)?;
    }
    out.push(')');
    Some(())
}

/// A small timeline of the tracks that `after` plays and `before` did not.
pub fn timeline(before: &Score, after: &Score, code: &str, screen: Screen) -> String {
    let was_playing =
        |track: &Track| before.tracks().iter().any(|old| (old.name, old.identity) == (track.name, track.identity));
    let tracks = after.tracks().iter().filter(|track| !track.muted && !was_playing(track));
    let tracks =
        Vec::from_iter(tracks.chain(after.once.iter().flat_map(Score::tracks)).take(MOST_TIMELINE_LINES).cloned());
    let mut score = Score::new(tracks);
    score.tempo.clone_from(&after.tempo);
    if score.tracks().is_empty() {
        return String::new();
    }
    let mut lines = picture::small_timeline(&score, code, Screen { width: screen.width - 6, ..screen });
    if lines.len() > MOST_TIMELINE_LINES {
        lines.splice(MOST_TIMELINE_LINES - 1.., [screen.paint(Ink::Faint, "… `:show` draws more")]);
    }
    lines.iter().map(|line| format!("      {line}\n")).collect()
}

fn name_of(track: &Track, index: usize) -> String {
    track.name.map_or_else(|| format!("track {}", index + 1), |name| name.to_string())
}

pub fn tracks(score: &Score, text: &str, screen: Screen) -> String {
    let names = Vec::from_iter(score.tracks().iter().enumerate().map(|(index, track)| fit(&name_of(track, index), 20)));
    let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let rows = names.iter().zip(score.tracks()).zip(strd_lang::track_texts(text)).map(|((name, track), code)| {
        let code =
            fit(&Vec::from_iter(code.split_whitespace()).join(" "), screen.width.saturating_sub(widest + 12).max(16));
        let state = if track.muted { screen.paint(Ink::Faint, "muted  ") } else { "playing".to_owned() };
        format!("{}  {state}  {}\n", screen.paint(Ink::Bold, &pad(name, widest, " ")), screen.paint_code(&code, None))
    });
    if names.is_empty() { "There are no tracks yet. Try `drums: s [bd sd]`.\n".to_owned() } else { rows.collect() }
}

/// The score and a roll of the cycles that are playing, or the roll of one track.
pub fn show(score: &Score, text: &str, track: &str, cycle: f64, screen: Screen) -> Result<String> {
    let named = score
        .tracks()
        .iter()
        .enumerate()
        .find(|(index, each)| name_of(each, *index) == track || (index + 1).to_string() == track);
    let (mut shown, drawn) = match named {
        _ if text.is_empty() => return Ok("The score is empty. Try `s [bd sd]`.\n".to_owned()),
        Some((_, track)) => (String::new(), Score::new(vec![Track { muted: false, ..track.clone() }])),
        None if track.is_empty() => (screen.paint_code(text, None) + "\n", score.clone()),
        None => bail!("There is no track called `{}`. `:tracks` lists them", fit(track, 40)),
    };
    let from = cycle as i64 / SHOWN_CYCLES * SHOWN_CYCLES;
    match Roll::new(&drawn, &Span::new(from.into(), (from + SHOWN_CYCLES).into()), &mut Context::for_score(score)) {
        Ok(roll) if roll.is_empty() => {
            shown += &format!("Nothing plays from cycle {from} to {}.\n", from + SHOWN_CYCLES)
        }
        Ok(roll) => shown += &picture::text(&roll, screen),
        Err(_) => shown += "There are too many events to draw.\n",
    }
    Ok(shown)
}

//! What the prompt shows of a score: a line's timeline, the tracks, and a piano roll.

use anyhow::{Result, bail};
use strd_session::picture::screen::{Ink, Screen, fit, pad};
use strd_session::picture::{self, Roll};
use strd_session::words::listed;
use strd_session::{Status, TrackStatus};
use strd_vm::{Context, Score, Span, Track};

const MOST_TIMELINE_LINES: usize = 7;
const SHOWN_CYCLES: i64 = 4;

/// What the stage view's keys have left silent, which the score does not show.
pub fn why_silent(status: &Status) -> Option<String> {
    if status.is_paused || status.is_stopped {
        let state = if status.is_paused { "paused" } else { "hushed" };
        return Some(format!("The music is {state}. `:resume` goes on."));
    }
    let names = |is_it: fn(&TrackStatus) -> bool| {
        let tracks = status.tracks.iter().filter(|track| is_it(track)).take(8);
        listed(&Vec::from_iter(tracks.map(|track| format!("`{}`", fit(&track.name, 20)))))
    };
    match (names(|track| track.is_soloed), names(|track| track.is_muted)) {
        (soloed, _) if !soloed.is_empty() => Some(format!("The stage view has soloed {soloed}. `unsolo` ends that.")),
        (_, muted) if !muted.is_empty() => {
            Some(format!("The stage view has muted {muted}. `unmute` and a track's name brings it back."))
        }
        _ => None,
    }
}

/// A small timeline of the tracks that `after` plays and `before` did not. `lands` is its cycle, if it has to wait.
pub fn timeline(before: &Score, after: &Score, code: &str, lands: Option<f64>, screen: Screen) -> String {
    let was_playing =
        |track: &Track| before.tracks().iter().any(|old| old.name == track.name && old.identity == track.identity);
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
    if let Some(cycle) = lands.filter(|_| after.once.is_empty()) {
        lines.push(format!("from cycle {}", (cycle * 100.0).round() / 100.0));
    }
    lines.iter().map(|line| format!("      {line}\n")).collect()
}

fn name_of(track: &Track, index: usize) -> String {
    track.name.as_ref().map_or_else(|| format!("track {}", index + 1), |name| name.to_string())
}

pub fn tracks(tracks: &[TrackStatus], text: &str, screen: Screen) -> String {
    let names = Vec::from_iter(tracks.iter().map(|track| fit(&track.name, 20)));
    let widest = names.iter().map(|name| name.chars().count()).max().unwrap_or(0);
    let rows = names.iter().zip(tracks).zip(strd_lang::track_texts(text)).map(|((name, track), code)| {
        let code =
            fit(&Vec::from_iter(code.split_whitespace()).join(" "), screen.width.saturating_sub(widest + 12).max(16));
        let state = if track.is_heard { "playing".to_owned() } else { screen.paint(Ink::Faint, "muted  ") };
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

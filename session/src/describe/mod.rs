//! Says in plain sentences what a score does, for learners and for screen readers.

pub(crate) mod sound;

use std::ops::Range;

use anyhow::{Result, ensure};
use strd_lang::Place;
use strd_lang::assist::{self, Hue};
use strd_vm::{Context, Key, Origin, Ratio, Score, Setting, Span};

use self::sound::{Sound, beats_a_minute, cycles_a_second, setting_words, sounds, spoken};
use crate::help;
use crate::loaded::LoadedScore;
use crate::picture::screen::fit;
use crate::words::{counted, duration, listed, moment};

/// How far ahead a repeat is looked for.
const LONGEST_PERIOD: usize = 8;
const USUAL_CYCLES: usize = 4;
/// Past these, the rest is counted and not told.
const MOST_TRACKS: usize = 64;
const MOST_SENTENCES: usize = 32;
const MOST_SOUNDS: usize = 512;

/// Every line is a sentence or a heading. `only` may name one track, and `cycles` is how many to tell of.
pub fn describe(loaded: &LoadedScore, only: Option<&str>, from: i64, cycles: Option<usize>) -> Result<String> {
    let (score, tracks) = (&loaded.score, loaded.score.tracks());
    let is_wanted = |index: usize| {
        only.is_none_or(|only| {
            (index + 1).to_string() == only || tracks[index].name.as_ref().is_some_and(|name| name.as_str() == only)
        })
    };
    let wanted = Vec::from_iter((0..tracks.len()).filter(|index| is_wanted(*index)).take(MOST_TRACKS));
    ensure!(only.is_none() || !wanted.is_empty(), "there is no track called `{}`", fit(only.unwrap_or_default(), 40));
    let tidy = |number: f64| (number * 100.0).round() / 100.0;
    let mut text = format!(
        "The score has {}. A cycle lasts {} seconds, which is {} beats a minute at four beats a cycle.\n",
        counted(tracks.len(), "track"),
        tidy(1.0 / cycles_a_second(score)),
        tidy(beats_a_minute(score))
    );
    let describer = Describer { loaded, about: loaded.sounds().library().catalogue() };
    let mut context = Context::for_score(score);
    let count = cycles.unwrap_or(0).max(2 * LONGEST_PERIOD) as i64;
    let mut heard = vec![vec![Vec::new(); count as usize]; wanted.len()];
    for (index, cycle) in (from..from + count).enumerate() {
        for sound in sounds(score, cycle, &mut context) {
            let own = wanted
                .binary_search(&(sound.track as usize).saturating_sub(1))
                .ok()
                .map(|place| &mut heard[place][index]);
            own.filter(|own| own.len() <= MOST_SOUNDS).into_iter().for_each(|own| own.push(sound.clone()));
        }
    }
    for (&index, heard) in wanted.iter().zip(heard) {
        let track = &tracks[index];
        let name = track.name.as_ref().map_or_else(|| (index + 1).to_string(), |name| fit(name.as_str(), 40));
        let statement = describer.statement(track.origin);
        text += &format!("\nTrack {name} is on {}.\n", line_of(statement.clone()));
        let sentences = match track.muted {
            true => vec!["It is muted.".to_owned()],
            false if heard.iter().all(Vec::is_empty) => {
                vec![silence(&Score::new(vec![track.clone()]), from..from + count)]
            }
            false => [
                statement.as_ref().map(|place| functions(place.text())).unwrap_or_default(),
                describer.cycles(&heard, from, cycles),
            ]
            .concat(),
        };
        text.extend(sentences.iter().map(|sentence| format!("  {sentence}\n")));
    }
    if tracks.len() > MOST_TRACKS && only.is_none() {
        text += &format!("\nI have left out the last {}.\n", counted(tracks.len() - MOST_TRACKS, "track"));
    }
    Ok(strd_lang::harmless(&text))
}

fn silence(track: &Score, cycles: Range<i64>) -> String {
    let mut haps = Vec::new();
    track.query(&Span::cycle(cycles.start.into()), &mut Context::for_score(track), &mut haps);
    match haps.iter().any(|hap| hap.whole.is_none()) {
        true => {
            "It is a signal, which changes smoothly and has no sounds. `# segment 8` cuts it into steps.".to_owned()
        }
        false => format!("No sound starts in cycles {} to {}.", cycles.start, cycles.end - 1),
    }
}

fn is_repeat(cycle: &[Sound], other: &[Sound]) -> bool {
    cycle.len() == other.len() && cycle.iter().zip(other).all(|(a, b)| a.matches(b))
}

struct Describer<'a> {
    loaded: &'a LoadedScore,
    about: Vec<strd_sound::Entry>,
}

fn line_of(place: Option<Place>) -> String {
    let Some(place) = place else { return "no line".to_owned() };
    let file = place.source.used_at.map(|_| format!(" of {}", place.source.name)).unwrap_or_default();
    format!("line {}{file}", place.line_and_column().0)
}

/// What each function in some code does.
fn functions(code: &str) -> Vec<String> {
    let mut told = Vec::new();
    for (span, _) in assist::colours(code, strd_stdlib::library()).into_iter().filter(|(_, hue)| *hue == Hue::Function)
    {
        let sentence =
            help::summary(&code[span.range()]).map(|help| format!("It uses {}: {help}", &code[span.range()]));
        told.extend(sentence.filter(|sentence| told.len() < MOST_SENTENCES && !told.contains(sentence)));
    }
    told
}

impl Describer<'_> {
    fn line(&self, origin: Origin) -> String {
        line_of(self.loaded.place(origin))
    }

    /// A track's origin is only the last step of its chain.
    fn statement(&self, track: Origin) -> Option<Place> {
        let place = self.loaded.place(track)?;
        Some(place.moved(assist::statement_at(&place.source.text, place.span.start)?))
    }

    fn cycles(&self, heard: &[Vec<Sound>], from: i64, wanted: Option<usize>) -> Vec<String> {
        let period =
            (1..=LONGEST_PERIOD).find(|period| heard.iter().zip(&heard[*period..]).all(|(a, b)| is_repeat(a, b)));
        let mut told = vec![match period {
            Some(1) => "It is the same in every cycle.".to_owned(),
            Some(period) => format!("It repeats every {period} cycles."),
            None => format!("It does not repeat within {LONGEST_PERIOD} cycles."),
        }];
        let all = || heard.iter().flatten();
        let others = all().next().into_iter().flat_map(|first| first.settings.iter().skip(1));
        let steady = Vec::from_iter(others.filter(|setting| all().all(|sound| sound.has(setting))));
        told.extend(steady.iter().map(|setting| match setting.key {
            Key::S => format!("Its sound is {}, from {}.", self.sound_name(setting), self.line(setting.origin)),
            _ => format!("Every sound has {}, from {}.", setting_words(setting), self.line(setting.origin)),
        }));
        let steady = Vec::from_iter(steady.iter().map(|setting| setting.key.clone()));
        let count = wanted.unwrap_or(period.unwrap_or(2).min(USUAL_CYCLES));
        for (index, cycle) in heard.iter().enumerate().take(count) {
            let number = from + index as i64;
            if let Some(earlier) = heard[..index].iter().position(|earlier| is_repeat(earlier, cycle)) {
                told.push(format!("Cycle {number} is like cycle {}.", from + earlier as i64));
            } else if cycle.len() > MOST_SOUNDS {
                told.push(format!("Cycle {number} has over {MOST_SOUNDS} sounds."));
            } else {
                told.push(format!("Cycle {number} has {}.", counted(cycle.len(), "sound")));
                told.extend(self.one_cycle(cycle, &steady).iter().map(|sentence| format!("  {sentence}")));
            }
        }
        told
    }

    fn sound_name(&self, setting: &Setting) -> String {
        let name = spoken(&setting.value);
        let about = self.about.iter().find(|entry| entry.name == name).map(|entry| entry.about.as_str());
        about.filter(|about| !about.is_empty()).map_or(name.clone(), |about| format!("{name} ({about})"))
    }

    /// A sound that keeps a pulse gets one sentence, and the rest are told in order.
    fn one_cycle(&self, cycle: &[Sound], steady: &[Key]) -> Vec<String> {
        let (mut left, mut told) = (Vec::from_iter(cycle), Vec::new());
        while let Some(first) = left.first().copied() {
            if told.len() == MOST_SENTENCES {
                told.push(format!("There are {} after that.", counted(left.len(), "more sound")));
                break;
            }
            let line =
                |sound: &Sound| sound.settings.first().map(|setting| self.line(setting.origin)).unwrap_or_default();
            let is_alike =
                |other: &Sound| other.sounds_like(first) && other.length == first.length && line(other) == line(first);
            let alike = Vec::from_iter(left.iter().filter(|other| is_alike(other)));
            let gap = Ratio::new(1, alike.len() as i64);
            let is_pulse = alike.len() > 2 && alike.windows(2).all(|pair| &pair[1].begin - &pair[0].begin == gap);
            let name = match first.settings.first() {
                Some(setting) if setting.key == Key::S => self.sound_name(setting),
                _ => first.name(),
            };
            let changing = first.settings.iter().skip(1).filter(|setting| !steady.contains(&setting.key));
            let with = Some(listed(&Vec::from_iter(changing.map(setting_words)))).filter(|list| !list.is_empty());
            let with = with.map(|list| format!(", with {list}")).unwrap_or_default();
            let how = if is_pulse {
                format!(" {} times, evenly spaced", alike.len())
            } else {
                format!(" for {}", duration(&first.length))
            };
            let when = format!("{} {}", if is_pulse { "From" } else { "At" }, moment(&first.begin));
            told.push(format!("{when}, {} plays {name}{how}{with}.", line(first)));
            if is_pulse {
                left.retain(|other| !is_alike(other));
            } else {
                left.remove(0);
            }
        }
        told
    }
}

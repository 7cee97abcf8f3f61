//! Plays the start of a score in silence, to find the mistakes that show only in its events.

use std::collections::HashSet;

use strd_vm::{Context, Hap, Key, Limit, Origin, Ratio, Score, Span, Track};

use crate::{Diagnostic, Frontend, MAX_DIAGNOSTICS, merge, wording};

pub const REHEARSED_CYCLES: i64 = 16;

/// No further cycle of any track is begun after this much work, so that a check is quick however costly the score.
const MOST_WORK: u64 = 3 * Limit::Work.most() as u64;

/// What a score is being checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Plain values are as good as any.
    Inspect,
    /// A track of plain values is a mistake, since it makes no sound.
    Play,
}

/// One track on its own, so that a passed limit can stop it alone.
struct Part {
    solo: Score,
    origin: Origin,
    cycles: i64,
    has_plain_values: bool,
    has_controls: bool,
}

impl Part {
    fn new(track: &Track, cycles: i64) -> Self {
        let solo = Score::new(vec![track.clone()]);
        Self { solo, origin: track.origin, cycles, has_plain_values: false, has_controls: false }
    }
}

impl Frontend {
    /// `sounds` are the names that `s` can play.
    pub fn rehearse(&self, score: &Score, sounds: &[String], purpose: Purpose) -> Vec<Diagnostic> {
        let tracks = score.tracks().iter().filter(|track| !track.muted).map(|track| Part::new(track, REHEARSED_CYCLES));
        let once = score.once.iter().flat_map(Score::tracks).map(|track| Part::new(track, 1));
        let mut parts: Vec<_> = tracks.chain(once).collect();
        let mut context = Context::for_score(score);
        let mut names: HashSet<String> = sounds.iter().cloned().collect();
        let (mut diagnostics, mut haps, mut faults) = (Vec::new(), Vec::new(), Vec::new());

        for cycle in 0..REHEARSED_CYCLES {
            let span = Span { begin: Ratio::whole(cycle), end: Ratio::whole(cycle + 1) };
            for part in parts.iter_mut().filter(|part| cycle < part.cycles) {
                if context.spent() > MOST_WORK {
                    break;
                }
                part.solo.query(&span, &mut context, &mut haps);
                for fault in context.take_faults() {
                    if fault.is_limit() {
                        part.cycles = 0;
                    }
                    let has_room = faults.len() < MAX_DIAGNOSTICS * if fault.is_warning() { 1 } else { 2 };
                    if has_room && !faults.iter().any(|known| fault.repeats(known)) {
                        faults.push(fault);
                    }
                }
                for hap in haps.drain(..) {
                    part.has_plain_values |= hap.value.is_plain();
                    part.has_controls |= hap.controls().is_some();
                    if let Some((name, origin)) = sound_of(&hap)
                        && diagnostics.len() < MAX_DIAGNOSTICS
                        && !names.contains(&name.to_lowercase())
                        && names.insert(name.clone())
                    {
                        diagnostics.extend(self.unknown_sound(&name, origin, sounds));
                    }
                }
            }
        }

        if purpose == Purpose::Play {
            let plain = parts.iter().filter(|part| part.has_plain_values && !part.has_controls).take(MAX_DIAGNOSTICS);
            diagnostics.extend(plain.filter_map(|part| self.place(part.origin)).map(|at| wording::plain_track(&at)));
        }
        let mut all = Vec::new();
        merge(&mut all, faults.iter().filter_map(|fault| self.explain(fault)).chain(diagnostics).collect());
        all
    }
}

fn sound_of(hap: &Hap) -> Option<(String, Origin)> {
    let sound = hap.controls()?.setting(Key::S)?;
    Some((sound.value.to_string(), sound.origin.or(hap.origin)))
}

//! Plays the start of a score in silence, to find the mistakes that show only in its events.

use std::collections::{BTreeMap, HashSet};

use strd_vm::{Context, Hap, Key, Limit, Origin, Ratio, Score, Span, Track};

use crate::{Diagnostic, Frontend, MAX_DIAGNOSTICS, merge, wording};

pub const REHEARSED_CYCLES: i64 = 16;

/// No further cycle of any track is begun after this much work, so that a check is quick however costly the score.
const MOST_WORK: u64 = 3 * Limit::Work.most() as u64;

/// The controls that send an event elsewhere than the built-in sound.
const OUTPUTS: [&str; 4] = ["midi", "osc", "serial", "csound"];

/// What a score is being checked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// Plain values are as good as any.
    Inspect,
    /// A track of plain values is a mistake, since it makes no sound.
    Play,
}

/// One track on its own, so that a passed limit can stop it alone, or the mix as `all` leaves it.
struct Part {
    score: Score,
    cycles: i64,
    /// Whether its events are those that are heard. Under an `all`, a track is played only for its faults.
    is_heard: bool,
}

impl Part {
    fn new(track: &Track, cycles: i64, is_heard: bool) -> Self {
        Self { score: Score::new(vec![track.clone()]), cycles, is_heard }
    }
}

/// Notes what is wrong with the events that would be heard.
struct Listener<'a> {
    frontend: &'a Frontend,
    sounds: &'a [String],
    purpose: Purpose,
    outputs: [Key; 4],
    /// The sounds and the outputs that need no warning, or no further one.
    names: HashSet<String>,
    outputs_met: HashSet<Key>,
    /// Whether each track has had controls, by its origin.
    has_controls: BTreeMap<u32, bool>,
    diagnostics: Vec<Diagnostic>,
}

impl Listener<'_> {
    fn hear(&mut self, hap: &Hap, track: Option<&Track>) {
        if let Some(track) = track {
            *self.has_controls.entry(track.origin.0).or_default() |= hap.controls().is_some();
        }
        let Some(controls) = hap.controls().filter(|_| self.diagnostics.len() < MAX_DIAGNOSTICS) else { return };
        if let Some(output) = controls.iter().find(|setting| self.outputs.contains(&setting.key)) {
            // Only the program at the other end knows which sounds it has.
            if self.purpose == Purpose::Play && self.outputs_met.insert(output.key) {
                let place = self.frontend.place(output.origin.or(hap.origin));
                self.diagnostics.extend(place.map(|place| wording::missing_output(output.key.name(), &place)));
            }
        } else if let Some(sound) = controls.setting(Key::S) {
            let name = sound.value.to_string();
            if !self.names.contains(&name.to_lowercase()) && self.names.insert(name.clone()) {
                self.diagnostics.extend(self.frontend.unknown_sound(&name, sound.origin.or(hap.origin), self.sounds));
            }
        }
    }

    fn finish(mut self) -> Vec<Diagnostic> {
        if self.purpose == Purpose::Play {
            let plain = self.has_controls.iter().filter(|(_, has_controls)| !**has_controls).take(MAX_DIAGNOSTICS);
            let places = plain.filter_map(|(origin, _)| self.frontend.place(Origin(*origin)));
            self.diagnostics.extend(places.map(|place| wording::plain_track(&place)));
        }
        self.diagnostics
    }
}

impl Frontend {
    /// `sounds` are the names that `s` can play.
    pub fn rehearse(&self, score: &Score, sounds: &[String], purpose: Purpose) -> Vec<Diagnostic> {
        let has_mix = score.is_transformed();
        let mix = has_mix.then(|| Part { score: score.clone(), cycles: REHEARSED_CYCLES, is_heard: true });
        let tracks = score.tracks().iter().filter(|track| !track.muted);
        let tracks = tracks.map(|track| Part::new(track, REHEARSED_CYCLES, !has_mix));
        let once = score.once.iter().flat_map(Score::tracks).map(|track| Part::new(track, 1, true));
        let mut parts: Vec<_> = mix.into_iter().chain(tracks).chain(once).collect();
        let mut context = Context::for_score(score);
        let mut listener = Listener {
            frontend: self,
            sounds,
            purpose,
            outputs: OUTPUTS.map(Key::named),
            names: sounds.iter().cloned().collect(),
            outputs_met: HashSet::new(),
            has_controls: BTreeMap::new(),
            diagnostics: Vec::new(),
        };
        let (mut haps, mut faults) = (Vec::new(), Vec::new());

        for cycle in 0..REHEARSED_CYCLES {
            let span = Span { begin: Ratio::whole(cycle), end: Ratio::whole(cycle + 1) };
            for part in parts.iter_mut().filter(|part| cycle < part.cycles) {
                if context.spent() > MOST_WORK {
                    break;
                }
                part.score.query(&span, &mut context, &mut haps);
                for fault in context.take_faults() {
                    if fault.is_limit() {
                        part.cycles = 0;
                    }
                    let has_room = faults.len() < MAX_DIAGNOSTICS * if fault.is_warning() { 1 } else { 2 };
                    if has_room && !faults.iter().any(|known| fault.repeats(known)) {
                        faults.push(fault);
                    }
                }
                for hap in haps.drain(..).filter(|_| part.is_heard) {
                    listener.hear(&hap, part.score.track(&hap));
                }
            }
        }

        let mut all = Vec::new();
        merge(&mut all, faults.iter().filter_map(|fault| self.explain(fault)).chain(listener.finish()).collect());
        all
    }
}

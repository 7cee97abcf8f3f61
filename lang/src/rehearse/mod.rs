//! Plays the start of a score in silence, to find the mistakes that show only in its events.

mod instruments;
mod later;
mod listener;
mod rules;
mod sections;
mod sounds;
mod synths;
mod verdict;

use std::ops::Range;

use strd_controls::Clamp;
use strd_grammar::ast::StatementKind;
use strd_vm::{Context, Destination, Fault, Hap, Limit, Origin, Ratio, Score, Setting, Span, Track, Unreachable};

pub(crate) use rules::{Bounds, choices};
pub(crate) use sounds::sound_called;
pub use sounds::{Absence, EVERYDAY_NAMES, Sounds};

use crate::lint::{self, Outline};
use crate::{Diagnostic, Frontend, MAX_DIAGNOSTICS, Place, codes, merge, wording};
use listener::{Listener, muffler};
use synths::WithSynths;
use verdict::Judge;

pub const REHEARSED_CYCLES: i64 = 16;

/// A track that is silent at first is followed this far, since it may be a part that comes in late.
const LATEST_ENTRY: i64 = 1_024;

/// How many silent tracks are followed.
const MOST_FOLLOWED: usize = 32;

/// No further cycle of any track is begun after this much work, so that a check is quick however costly the score.
const MOST_WORK: u64 = 3 * Limit::Work.most() as u64;
const MOST_WORK_IN_A_GLANCE: u64 = 20_000;

/// Turning to another track and listening to it, which is most of the cost in a score of very many small ones.
const COST_OF_A_TURN: u64 = 64;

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
    /// The place of the track, for as long as it has had neither an event to hear nor a fault to explain that.
    silent: Option<Origin>,
    /// What silenced its first event.
    muffler: Option<Setting>,
}

impl Part {
    fn new(score: Score, cycles: i64, is_heard: bool) -> Self {
        Self { score, cycles, is_heard, silent: None, muffler: None }
    }

    fn track(track: &Track, is_heard: bool) -> Self {
        let silent = is_heard.then_some(track.origin);
        Self { silent, ..Self::new(Score::new(vec![track.clone()]), REHEARSED_CYCLES, is_heard) }
    }

    fn play(&mut self, from: i64, to: i64, context: &mut Context, haps: &mut Vec<Hap>) -> Vec<Fault> {
        haps.clear();
        self.score.query(&Span { begin: Ratio::whole(from), end: Ratio::whole(to) }, context, haps);
        let faults = context.take_faults();
        for hap in haps.iter() {
            let Some(setting) = self.silent.and(hap.controls()).and_then(muffler) else {
                self.silent = None;
                break;
            };
            self.muffler.get_or_insert_with(|| setting.clone());
        }
        self.silent = self.silent.filter(|_| faults.is_empty());
        faults
    }

    /// Its place, if it is still silent long after the rehearsal.
    fn stays_silent(&mut self, context: &mut Context) -> Option<Origin> {
        let mut haps = Vec::new();
        for from in (REHEARSED_CYCLES..LATEST_ENTRY).step_by(Score::LONGEST_QUERY) {
            self.silent.filter(|_| context.spent() <= MOST_WORK)?;
            self.play(from, from + Score::LONGEST_QUERY as i64, context, &mut haps);
        }
        self.silent
    }
}

/// The same outputs, with every sound taken to exist, so that no folder need be listed.
struct AnySound<'a>(&'a dyn Sounds);

impl Sounds for AnySound<'_> {
    fn usual_destinations(&self) -> &[Destination] {
        self.0.usual_destinations()
    }

    fn reach(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.0.reach(destination)
    }

    fn names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn has(&self, _: &str, _: Option<&str>) -> bool {
        true
    }
}

fn parts(score: &Score, is_wanted: impl Fn(&Track) -> bool) -> Vec<Part> {
    let has_mix = score.is_transformed();
    let mix = has_mix.then(|| Part::new(score.clone(), REHEARSED_CYCLES, true));
    let tracks = score
        .tracks()
        .iter()
        .filter(|track| !track.muted && is_wanted(track))
        .map(|track| Part::track(track, !has_mix));
    let once = score.once.iter().map(|once| Part::new(once.clone(), 1, true));
    mix.into_iter().chain(tracks).chain(once).collect()
}

/// Plays every part to the listener, and gives the different faults that they meet. No cycle is begun after `most_work`.
fn perform(
    parts: &mut [Part],
    cycles: Range<i64>,
    most_work: u64,
    context: &mut Context,
    listener: &mut Listener,
) -> Vec<Fault> {
    let (mut haps, mut faults) = (Vec::new(), Vec::<Fault>::new());
    let mut turns = 0;
    for cycle in cycles {
        for part in parts.iter_mut().filter(|part| cycle < part.cycles) {
            turns += 1;
            if context.spent() + turns * COST_OF_A_TURN > most_work {
                return faults;
            }
            for fault in part.play(cycle, cycle + 1, context, &mut haps) {
                if fault.is_limit() {
                    part.cycles = 0;
                }
                let has_room = faults.len() < MAX_DIAGNOSTICS * if fault.is_warning() { 1 } else { 2 };
                if has_room && !faults.iter().any(|known| fault.repeats(known)) {
                    faults.push(fault);
                }
            }
            for hap in haps.iter().filter(|_| part.is_heard) {
                listener.hear(hap, part.score.track(hap).map(|track| track.origin));
            }
        }
    }
    faults
}

/// Whether `general` says less well what `particular` says of the same text.
fn is_said_better(general: &Diagnostic, particular: &Diagnostic) -> bool {
    let (a, b) = (general.place.span, particular.place.span);
    let pair = (general.code, particular.code);
    a.start < b.end
        && b.start < a.end
        && general.place.source.name == particular.place.source.name
        && matches!(
            pair,
            (codes::NO_NUMBER_TO_CHANGE, codes::SPACED_SPEED)
                | (codes::PLAIN_TRACK | codes::UNNAMED_VALUES, codes::NAME_AS_WORD)
                | (codes::PLAIN_TRACK, codes::TRACK_NAME)
                | (codes::INAUDIBLE | codes::OUT_OF_RANGE, codes::RANGE_AS_RHYTHM | codes::RANGE_TOO_LATE)
                | (codes::CLAMPED, codes::OUT_OF_RANGE | codes::INAUDIBLE | codes::TOO_LOUD)
                | (codes::CLAMPED, codes::RANGE_AS_RHYTHM | codes::RANGE_TOO_LATE)
        )
}

/// Whether `known` has said as much already, here or of another number.
fn is_told(clamped: &Diagnostic, known: &[Diagnostic]) -> bool {
    known.iter().any(|other| other.message.starts_with(&clamped.message) || is_said_better(clamped, other))
}

fn cps_of(score: &Score) -> f64 {
    score.tempo.clone().unwrap_or_else(Context::default_tempo).to_f64()
}

/// How far a review goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Depth {
    /// A trial of a repair, which must be cheap.
    Glance,
    /// The first cycles.
    Start,
    /// Also the rest of an arrangement, and what a beginner may have meant.
    Whole,
}

impl Depth {
    fn most_work(self) -> u64 {
        if self == Self::Glance { MOST_WORK_IN_A_GLANCE } else { MOST_WORK }
    }
}

impl Frontend {
    /// What is wrong with a score of which nothing is known yet. See [`Self::review`].
    pub fn rehearse(&self, score: &Score, sounds: &(impl Sounds + ?Sized), purpose: Purpose) -> Vec<Diagnostic> {
        let mut found = Vec::new();
        self.review(score, sounds, purpose, &mut found);
        found
    }

    /// Whether a review would find an error in the tracks that are not `is_known` to have none. It is much the quicker,
    /// which lets an edit be heard before it is reviewed.
    pub fn fails_rehearsal(&self, score: &Score, sounds: &dyn Sounds, is_known: impl Fn(&Track) -> bool) -> bool {
        let Some(start) = self.newest_text() else { return false };
        let (mut parts, sounds) = (parts(score, |track| !is_known(track)), &AnySound(sounds));
        let mut listener = Listener::new(sounds, cps_of(score));
        let faults = perform(
            &mut parts,
            0..REHEARSED_CYCLES,
            MOST_WORK,
            &mut Context::for_score(score).trying_keys(),
            &mut listener,
        );
        let outline = Outline::new(&start, &[], self.library());
        let judge = Judge { frontend: self, outline: &outline, sounds, purpose: Purpose::Inspect, cps: cps_of(score) };
        faults
            .iter()
            .filter_map(|fault| self.explain(fault))
            .chain(judge.verdicts(&listener))
            .any(|each| each.is_error())
    }

    /// Reads a score for what is surely not meant, plays its start in silence, and adds what it finds to `known`.
    /// Nothing is added that only follows from what is known already.
    pub fn review(
        &self,
        score: &Score,
        sounds: &(impl Sounds + ?Sized),
        purpose: Purpose,
        known: &mut Vec<Diagnostic>,
    ) {
        self.review_to(Depth::Whole, score, &sounds, purpose, known);
    }

    pub(crate) fn review_to(
        &self,
        depth: Depth,
        score: &Score,
        sounds: &dyn Sounds,
        purpose: Purpose,
        known: &mut Vec<Diagnostic>,
    ) {
        let own_text = |track: &Track| self.place(track.origin).filter(|place| place.source.used_at.is_none());
        let Some(start) = score.tracks().first().and_then(own_text).or_else(|| self.newest_text()) else { return };
        let text = Some(&start.source.text[..]).filter(|text| text.len() <= crate::MAX_SCORE_BYTES);
        let parsed = strd_grammar::parse(text.unwrap_or_default());
        let outline = Outline::new(&start, &parsed.statements, self.library());
        let written = parsed.statements.iter().filter_map(|statement| match &statement.kind {
            StatementKind::Synth { name, .. } => Some(name.text.to_lowercase()),
            _ => None,
        });
        let sounds: &dyn Sounds = &WithSynths { sounds, synths: &score.synths, written: written.collect() };
        let statement = |place: &Place| outline.statement_index(place.span_in_score());

        let (mut parts, mut context) = (parts(score, |_| true), Context::for_score(score).trying_keys());
        let mut listener = Listener::new(sounds, cps_of(score));
        let faults = perform(&mut parts, 0..REHEARSED_CYCLES, depth.most_work(), &mut context, &mut listener);
        merge(known, faults.iter().filter_map(|fault| self.explain(fault)).collect());

        // A full list may have left errors out, and then any statement may have one.
        let is_flooded = known.len() >= MAX_DIAGNOSTICS;
        let failed: Vec<_> = known.iter().filter(|each| each.is_error()).map(|each| statement(&each.place)).collect();
        let is_sound = |index| !is_flooded && !failed.contains(&Some(index));
        let mut found =
            if crate::GIVES_ADVICE { lint::lint(&outline, score, sounds, purpose, is_sound) } else { Vec::new() };
        let judge = Judge { frontend: self, outline: &outline, sounds, purpose, cps: cps_of(score) };
        found.extend(judge.verdicts(&listener));
        if crate::GIVES_ADVICE && failed.is_empty() {
            found.extend(sections::slips(self, score));
        }

        // Whatever is wrong with a track or a `let` may be the reason for a silence.
        let explained = found.iter().filter(|each| each.code == codes::RANGE_AS_RHYTHM);
        let suspects: Vec<_> = known.iter().chain(explained).filter_map(|each| statement(&each.place)).collect();
        let is_let = |index: &usize| matches!(parsed.statements[*index].kind, StatementKind::Let { .. });
        let may_follow = depth != Depth::Glance && !suspects.iter().any(is_let);
        for part in parts.iter_mut().filter(|part| may_follow && part.silent.is_some()).take(MOST_FOLLOWED) {
            let index = part.silent.and_then(|origin| statement(&self.place(origin)?));
            if index.is_some_and(|index| !suspects.contains(&index))
                && let Some(origin) = part.stays_silent(&mut context)
            {
                found.extend(judge.silent_track(origin, part.muffler.as_ref()));
            }
        }

        known.retain(|general| !found.iter().any(|particular| is_said_better(general, particular)));
        let is_wanted =
            |each: &&Diagnostic| !each.is_silenced() && !found.iter().any(|other| is_said_better(each, other));
        merge(known, found.iter().filter(is_wanted).cloned().collect());
        if crate::GIVES_ADVICE && depth == Depth::Whole {
            let late = later::follow(&mut parts, &judge, known);
            merge(known, late.into_iter().filter(|each| !each.is_silenced()).collect());
            // Listing the sounds may read folders, which a faultless score can do without.
            let names =
                if known.is_empty() { Vec::new() } else { sounds.names().into_iter().map(String::from).collect() };
            crate::reread::reread(&start, known, self.library(), &names);
        }
    }

    /// The warning for a number that the player has clamped, unless `known` has said as much or a comment silences it.
    pub fn clamped(&self, clamp: &Clamp, known: &[Diagnostic]) -> Option<Diagnostic> {
        let place = self.place(Origin(clamp.origin))?;
        let parsed = strd_grammar::parse(&place.source.text);
        let outline = Outline::new(&place, &parsed.statements, self.library());
        verdict::clamped(self, &outline, clamp).filter(|warning| !warning.is_silenced() && !is_told(warning, known))
    }

    /// The warning for a sound that the player could not find, unless a comment silences it.
    pub fn unknown_sound(&self, name: &str, origin: Origin, sounds: &(impl Sounds + ?Sized)) -> Option<Diagnostic> {
        if let Some((unread, step)) = sounds.unread(&name.to_lowercase(), None).zip(self.place(origin)) {
            let warning =
                wording::unread::unread_sound(name, &wording::rehearsal::at_word(&step, name), &unread, false);
            return Some(warning).filter(|each| !each.is_silenced());
        }
        let place = wording::rehearsal::at_word(&self.place(origin).or_else(|| self.newest_text())?, name);
        Some(verdict::unknown_sound(name, &place, &sounds, &sounds.names(), None)).filter(|each| !each.is_silenced())
    }
}

//! What is wrong with a text that was tried, and how it sounds.

use std::collections::HashSet;
use std::hash::{DefaultHasher, Hash, Hasher};

use strd_grammar::Span;
use strd_vm::{Context, Key, Ratio};

use crate::trial::{Trials, Tried};
use crate::{Diagnostic, REHEARSED_CYCLES, codes, merge};

/// Enough to tell most edits apart. All the rehearsed cycles are played only for a mistake that comes later.
const FIRST_CYCLES: i64 = 4;
/// No further cycle of a trial is begun after this much work.
const MOST_WORK: u64 = 50_000;
const COST_OF_AN_EVENT: u64 = 16;

pub(crate) struct Outcome {
    diagnostics: Vec<Diagnostic>,
    /// How many of the errors are in reading the text.
    pub misreadings: usize,
    pub is_silent: bool,
    /// The same for texts with the same events. It is 0 if they have none, or an error.
    pub music: u64,
    cycles: i64,
}

/// Positions move with every edit, so a mistake is known by its kind and its text.
fn is_same(a: &Diagnostic, b: &Diagnostic) -> bool {
    a.code == b.code && a.place.text() == b.place.text()
}

impl Outcome {
    /// The text as it stands, played for a few cycles.
    pub fn of(text: &str, trials: &mut Trials, sounds: &[String]) -> Option<Self> {
        Self::new(text, FIRST_CYCLES, trials, sounds)
    }

    /// The text as it stands, played for as long as it takes to meet `mistake`.
    pub fn before(text: &str, mistake: &Diagnostic, trials: &mut Trials, sounds: &[String]) -> Option<Self> {
        let brief = Self::of(text, trials, sounds)?;
        if brief.count(mistake) > 0 { Some(brief) } else { Self::new(text, REHEARSED_CYCLES, trials, sounds) }
    }

    pub fn after(&self, text: &str, trials: &mut Trials, sounds: &[String]) -> Option<Self> {
        Self::new(text, self.cycles, trials, sounds)
    }

    fn new(text: &str, cycles: i64, trials: &mut Trials, sounds: &[String]) -> Option<Self> {
        let Tried { frontend, score, mut diagnostics } = trials.run(text)?;
        let misreadings = strd_grammar::parse(text).errors.iter().filter(|error| !error.is_warning()).count();
        let (mut context, mut haps) = (Context::for_score(&score), Vec::new());
        for cycle in 0..cycles {
            if context.spent() < MOST_WORK {
                let span = strd_vm::Span { begin: Ratio::whole(cycle), end: Ratio::whole(cycle + 1) };
                score.query(&span, &mut context, &mut haps);
            }
        }
        trials.spend(context.spent() + COST_OF_AN_EVENT * haps.len() as u64);
        merge(&mut diagnostics, context.take_faults().iter().filter_map(|fault| frontend.explain(fault)).collect());

        let (mut music, mut met) = (0u64, HashSet::new());
        for hap in &haps {
            let mut hasher = DefaultHasher::new();
            format!("{} {} {}", hap.part.begin, hap.part.end, hap.value).hash(&mut hasher);
            music = music.wrapping_add(hasher.finish());
            let Some(sound) = hap.controls().and_then(|controls| controls.setting(Key::S)) else { continue };
            let name = sound.value.to_string();
            if met.len() < crate::MAX_DIAGNOSTICS && met.insert(name.clone()) && !sounds.contains(&name.to_lowercase())
            {
                diagnostics.extend(frontend.unknown_sound(&name, sound.origin.or(hap.origin), &[]));
            }
        }
        let music = if diagnostics.iter().any(Diagnostic::is_error) { 0 } else { music };
        Some(Self { diagnostics, misreadings, is_silent: haps.is_empty(), music, cycles })
    }

    pub fn count(&self, mistake: &Diagnostic) -> usize {
        self.diagnostics.iter().filter(|each| is_same(each, mistake)).count()
    }

    pub fn unknown_names(&self) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(|each| each.code == codes::UNKNOWN_NAME)
    }

    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|each| each.is_error()).count()
    }

    /// Sounds that are not to hand say little about an edit, so they do not count.
    pub fn warnings(&self) -> usize {
        self.diagnostics.iter().filter(|each| !each.is_error() && each.code != codes::UNKNOWN_SOUND).count()
    }

    /// The places of the errors that `before` did not have.
    pub fn errors_beyond(&self, before: &Self) -> Vec<Span> {
        let is_new = |each: &&Diagnostic| each.is_error() && self.count(each) > before.count(each);
        self.diagnostics.iter().filter(is_new).map(|each| each.place.span_in_score()).collect()
    }
}

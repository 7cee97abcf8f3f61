//! What a program evaluates to: tracks and a tempo.
//!
//! Evaluating has no effect on anything, so a failed edit changes nothing. Each track contains its own faults and has
//! its own fuel, so one that goes wrong never costs another its events.

mod budget;
mod cue;
mod evaluate;
mod form;
mod identity;
mod master;
mod scope;
mod sends;
mod stages;
mod switches;
mod synths;
mod transform;
mod wave_stage;

pub(crate) use budget::Budget;
pub use cue::Cue;
pub use evaluate::{BEATS_A_CYCLE, LONGEST_TRANSITION};
pub use form::{Form, Forms, Section};
pub use identity::Identity;
pub use master::MASTER_CONTROLS;
pub(crate) use scope::CustomKeys;
pub use stages::MOST_STAGES;
pub use synths::Synths;

use strd_controls::OutputKind::BuiltIn;

use crate::{Context, Fault, Hap, Holds, Kind, Limit, Operand, Origin, Pattern, Problem, Ratio, Result, Span, Traits};
use crate::{Value, Word, retain_events};

#[derive(Clone, Debug)]
pub struct Track {
    pub name: Option<Word>,
    /// As `each` has left it.
    pub pattern: Pattern,
    /// The place of its expression.
    pub origin: Origin,
    /// By `_`, by `mute`, or by the `solo` of another.
    pub muted: bool,
    pub identity: Identity,
}

impl Track {
    fn nameless(pattern: Pattern, origin: Origin) -> Self {
        Self { name: None, pattern, origin, muted: false, identity: Identity::default() }
    }
}

#[derive(Clone, Debug)]
pub struct Score {
    tracks: Vec<Track>,
    mix: Pattern,
    /// The mix as `all` has left it, and the place of the last `all`.
    transformed: Option<(Pattern, Origin)>,
    /// That of every `all` together.
    pub transforms: Identity,
    /// An edit that brings this score waits for the next multiple of so many cycles, unless that is 0.
    pub snap: Ratio,
    /// The cycles over which that edit fades the tracks that it changes.
    pub crossfade: Ratio,
    /// Whether it is the score before with a slider moved. It then takes that one's place with no wait, fade or fresh start.
    pub is_slid: bool,
    /// Whether an excerpt of it picks up the long notes that began before its first cycle.
    pub picks_up: bool,
    /// Cycles a second, if the score says.
    pub tempo: Option<Ratio>,
    /// What `once` asked to be played for one cycle. Each is a score of one track.
    pub once: Vec<Score>,
    /// What `master` set: a score of one continuous track, whose controls are among [`MASTER_CONTROLS`].
    pub master: Option<Box<Score>>,
    /// Where its sections lie.
    pub forms: std::sync::Arc<Forms>,
    /// The sounds that it has made.
    pub synths: std::sync::Arc<Synths>,
    /// The MIDI ports whose keys it plays.
    pub keyboards: std::collections::BTreeSet<String>,
    /// The folders of samples that it names, in order.
    pub samples: Vec<std::path::PathBuf>,
}

impl Default for Score {
    fn default() -> Self {
        Self::new(Vec::new())
    }
}

impl Score {
    pub fn new(tracks: Vec<Track>) -> Self {
        let sounding = tracks.iter().zip(1..).filter(|(track, _)| !track.muted);
        let mix =
            Pattern::stack(sounding.map(|(track, number)| contain(&track.pattern, track.origin, number)).collect());
        Self {
            tracks,
            mix,
            transformed: None,
            transforms: Identity::default(),
            snap: Ratio::ZERO,
            crossfade: Ratio::ZERO,
            is_slid: false,
            picks_up: false,
            tempo: None,
            once: Vec::new(),
            master: None,
            forms: Default::default(),
            synths: Default::default(),
            keyboards: Default::default(),
            samples: Vec::new(),
        }
    }

    /// Makes all its patterns answer in the scope that they were built in.
    fn enclose(&mut self, scope: &scope::Scope) {
        for track in &mut self.tracks {
            scope.enclose(&mut track.pattern);
        }
        scope.enclose(&mut self.mix);
        if let Some((mix, _)) = &mut self.transformed {
            scope.enclose(mix);
        }
        for part in self.once.iter_mut().chain(self.master.as_deref_mut()) {
            part.enclose(scope);
        }
    }

    /// Every track, muted ones too.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// Whether an `all` stands between the tracks and what is heard.
    pub fn is_transformed(&self) -> bool {
        self.transformed.is_some()
    }

    /// The track that an event of this score belongs to.
    pub fn track(&self, hap: &Hap) -> Option<&Track> {
        self.tracks.get((hap.track as usize).checked_sub(1)?)
    }

    /// Appends the events that touch the span, in no particular order, at the context's tempo. Faults are left in the
    /// context. Limits grow with the span, but memory is bounded: ask for a long stretch [`Self::LONGEST_QUERY`] cycles at
    /// a time.
    pub fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) {
        cx.overspent.clear();
        cx.custom_keys.forget_recent();
        cx.speed = cx.cues.iter().any(|cue| cue.start.is_positive()).then_some(Ratio::ONE);
        if let Some((mix, origin)) = &self.transformed {
            let transformed = |cx: &mut Context, out: &mut Vec<Hap>| {
                let (start, reported) = (out.len(), cx.faults.len());
                let result = cx.as_mix(self.tracks.len(), out, |cx, out| mix.query(span, cx, out));
                let result = result.and_then(|()| finish_events(cx, out, start, *origin, |_| {}));
                place_faults(cx, reported, *origin);
                result.map_err(|fault| fault.at(*origin))
            };
            // If `all` passes a limit, the tracks play without it.
            if self.attempt(span, cx, out, transformed) {
                return;
            }
        }
        self.attempt(span, cx, out, |cx, out| self.mix.query(span, cx, out));
    }

    /// Runs a query on a fresh budget, and tells whether it came to its end.
    #[inline]
    fn attempt(
        &self,
        span: &Span,
        cx: &mut Context,
        out: &mut Vec<Hap>,
        query: impl FnOnce(&mut Context, &mut Vec<Hap>) -> Result<()>,
    ) -> bool {
        let start = out.len();
        cx.open_budget(span, self.tracks.len(), start);
        let result = if span.begin <= span.end { query(cx, out) } else { Ok(()) };
        cx.close_budget();
        let Err(fault) = result else { return true };
        out.truncate(start);
        cx.report(fault);
        false
    }

    /// The most cycles that one query can cover and still have room for as many events as the limit allows.
    pub const LONGEST_QUERY: usize = 8;
}

/// Makes a pattern a track: its events carry the track's number, and its faults go no further.
fn contain(pattern: &Pattern, origin: Origin, number: u32) -> Pattern {
    let source = pattern.clone();
    let tagged = move |span: &Span, cx: &mut Context, out: &mut Vec<Hap>| -> Result<()> {
        let start = out.len();
        source.query(span, cx, out)?;
        if out.len() - start > cx.budget.most_events {
            return Err(Limit::Events.into());
        }
        finish_events(cx, out, start, origin, |hap| hap.track = number)
    };
    Pattern::computed(Traits::like(pattern), move |span, cx, out| {
        let (start, reported) = (out.len(), cx.faults.len());
        if let Err(fault) = cx.on_cue(number, |cx| cx.as_track(number, start, |cx| tagged(span, cx, out))) {
            cx.overspent.push(number);
            out.truncate(start);
            cx.report(fault.at(origin));
        }
        place_faults(cx, reported, origin);
        Ok(())
    })
}

/// Refuses the events that hold functions, and gives the rest a place.
#[inline]
fn finish_events(
    cx: &mut Context,
    out: &mut Vec<Hap>,
    start: usize,
    origin: Origin,
    mark: impl Fn(&mut Hap),
) -> Result<()> {
    retain_events(cx, out, start, |cx, hap| {
        hap.origin = hap.origin.or(origin);
        if cx.has_moving {
            warn_of_what_cannot_move(cx, hap);
        }
        if matches!(hap.value, Value::Function(_)) {
            return Err(Fault::wrong_kind(Kind::Pattern, &hap.value));
        }
        mark(hap);
        Ok(true)
    })
}

#[cold]
fn warn_of_what_cannot_move(cx: &mut Context, hap: &Hap) {
    for setting in hap.controls().into_iter().flat_map(|controls| controls.moving()) {
        if setting.key.control().is_some_and(|control| !control.row().moves && control.is_played_by(BuiltIn)) {
            cx.report(Fault::new(Problem::CannotMove { key: setting.key.clone() }).at(setting.origin.or(hap.origin)));
        }
    }
}

/// Gives a place to each fault after the first `reported` that has none.
#[inline]
fn place_faults(cx: &mut Context, reported: usize, origin: Origin) {
    cx.faults.iter_mut().skip(reported).for_each(|fault| *fault = fault.clone().at(origin));
}

/// The pattern that a value stands for, unless it is still waiting for one.
fn finished(operand: &Operand) -> Result<Pattern> {
    if operand.value.holds() == Holds::Functions {
        return Err(Fault::new(Problem::Unfinished { function: operand.value.clone() }).at(operand.origin));
    }
    operand.to_pattern()
}

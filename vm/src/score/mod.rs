//! What a program evaluates to: tracks and a tempo.
//!
//! Evaluating has no effect on anything, so a failed edit changes nothing. Each track contains its own faults and has
//! its own fuel, so one that goes wrong never costs another its events.

mod budget;
mod evaluate;

pub(crate) use budget::Budget;

use crate::{
    Context, Fault, Hap, Kind, Limit, Origin, Pattern, Ratio, Result, Span, Traits, Value, Word, retain_events,
};

#[derive(Clone, Debug)]
pub struct Track {
    pub name: Option<Word>,
    pub pattern: Pattern,
    /// The place of its expression.
    pub origin: Origin,
    pub muted: bool,
}

#[derive(Clone, Debug)]
pub struct Score {
    tracks: Vec<Track>,
    mix: Pattern,
    /// Cycles a second, if the score says.
    pub tempo: Option<Ratio>,
    /// What `once` asked to be played for one cycle. Each is a score of one track.
    pub once: Vec<Score>,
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
        Self { tracks, mix, tempo: None, once: Vec::new() }
    }

    /// Every track, muted ones too.
    pub fn tracks(&self) -> &[Track] {
        &self.tracks
    }

    /// The track that an event of this score belongs to.
    pub fn track(&self, hap: &Hap) -> Option<&Track> {
        self.tracks.get((hap.track as usize).checked_sub(1)?)
    }

    /// Appends the events that touch the span, in no particular order, at the context's tempo. Faults are left in the
    /// context. Limits grow with the span, but memory is bounded: ask for a long stretch [`Self::LONGEST_QUERY`] cycles at
    /// a time.
    pub fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) {
        let start = out.len();
        cx.open_budget(span, self.tracks.len(), start);
        if span.begin <= span.end
            && let Err(fault) = self.mix.query(span, cx, out)
        {
            out.truncate(start);
            cx.report(fault);
        }
        cx.close_budget();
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
        retain_events(cx, out, start, |_, hap| match hap.value {
            Value::Function(_) => Err(Fault::wrong_kind(Kind::Pattern, &hap.value).at(hap.origin.or(origin))),
            _ => {
                (hap.track, hap.origin) = (number, hap.origin.or(origin));
                Ok(true)
            }
        })
    };
    Pattern::computed(Traits::like(pattern), move |span, cx, out| {
        let (start, reported) = (out.len(), cx.faults.len());
        if let Err(fault) = cx.as_track(number, start, |cx| tagged(span, cx, out)) {
            out.truncate(start);
            cx.report(fault.at(origin));
        }
        cx.faults.iter_mut().skip(reported).for_each(|fault| *fault = fault.clone().at(origin));
        Ok(())
    })
}

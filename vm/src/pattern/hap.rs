//! Events.

use super::Trail;
use crate::{Context, Controls, Origin, Ratio, Result, Span, Value};

/// An event, or the fragment of one that a query caught.
#[derive(Clone, Debug, Default)]
pub struct Hap {
    /// When the whole event happens. A signal has none.
    pub whole: Option<Span>,
    /// The piece of it that this fragment covers.
    pub part: Span,
    pub value: Value,
    /// The step that the value came from.
    pub origin: Origin,
    /// Which track it belongs to, for [`crate::Score::track`]. Zero is none.
    pub track: u32,
    /// The scale that its note was taken from, as the standard library numbers them. Zero is none.
    pub scale: u16,
    pub trail: Trail,
}

impl Hap {
    #[inline]
    pub fn new(whole: Option<Span>, part: Span, value: Value, origin: Origin) -> Self {
        Self { whole, part, value, origin, track: 0, scale: 0, trail: origin.into() }
    }

    /// A value dressed as an event, for code that changes values and ignores time.
    #[inline]
    pub fn timeless(value: Value, origin: Origin) -> Self {
        Self::new(None, Span::default(), value, origin)
    }

    /// Whether the event starts in this fragment.
    #[inline]
    pub fn has_onset(&self) -> bool {
        self.whole.as_ref().is_some_and(|whole| whole.begin == self.part.begin)
    }

    #[inline]
    pub fn whole_or_part(&self) -> &Span {
        self.whole.as_ref().unwrap_or(&self.part)
    }

    pub fn controls(&self) -> Option<&Controls> {
        if let Value::Controls(controls) = &self.value { Some(controls) } else { None }
    }

    /// Its controls, to be changed. A plain value first becomes controls, under the key `value`.
    #[inline]
    pub fn controls_mut(&mut self) -> Result<&mut Controls> {
        self.value.controls_mut(self.origin)
    }

    /// Moves its times by a rule that keeps their order.
    #[inline(always)]
    pub fn retime(&mut self, moved: impl Fn(&Ratio) -> Ratio) {
        self.part = self.part.map(&moved);
        if let Some(whole) = &mut self.whole {
            *whole = whole.map(&moved);
        }
    }

    /// Swaps everything but the times.
    #[inline]
    pub(crate) fn swap_contents(&mut self, other: &mut Self) {
        std::mem::swap(&mut self.value, &mut other.value);
        std::mem::swap(&mut self.origin, &mut other.origin);
        std::mem::swap(&mut self.track, &mut other.track);
        std::mem::swap(&mut self.scale, &mut other.scale);
        std::mem::swap(&mut self.trail, &mut other.trail);
    }
}

/// Edits the events from `start` on in place, and keeps those that `edit` says stay. A fault costs only its own event.
#[inline]
pub fn retain_events(
    cx: &mut Context,
    out: &mut Vec<Hap>,
    start: usize,
    mut edit: impl FnMut(&mut Context, &mut Hap) -> Result<bool>,
) -> Result<()> {
    let mut kept = start;
    for index in start..out.len() {
        match edit(cx, &mut out[index]) {
            Ok(true) => {
                if kept != index {
                    out.swap(kept, index);
                }
                kept += 1;
            }
            Ok(false) => {}
            Err(fault) => cx.survive(fault.at(out[index].origin))?,
        }
    }
    out.truncate(kept);
    Ok(())
}

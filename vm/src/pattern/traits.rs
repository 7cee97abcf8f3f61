//! What a pattern records about itself, so that it need not be queried to find out.

use crate::{Pattern, Ratio};

/// The kind of value that a pattern's events carry. `#` decides what to do from it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// It has no events.
    Nothing,
    Plain,
    Controls,
    Functions,
    /// It is treated as controls.
    Unknown,
}

impl Holds {
    /// What a pattern made of both would hold. Among functions, controls count as functions too.
    pub fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, any) | (any, Self::Nothing) => any,
            (Self::Functions, _) | (_, Self::Functions) => Self::Functions,
            _ if self == other => self,
            _ => Self::Unknown,
        }
    }
}

/// Whether a pattern's answer depends on where a query starts, as a signal's does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flow {
    /// It has events, and any query only cuts them. This is a hint that saves work: joins still notice a signal.
    Steady,
    /// It has only continuous values.
    Signal,
    /// It may have both.
    Mixed,
}

impl Flow {
    pub fn or(self, other: Self) -> Self {
        if self == other { self } else { Self::Mixed }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Traits {
    pub holds: Holds,
    pub flow: Flow,
    /// How many steps it has in a cycle, if that is known.
    pub steps: Option<Ratio>,
    /// How many layers of patterns lie below it.
    pub depth: u32,
}

impl Traits {
    pub const SILENT: Self = Self { holds: Holds::Nothing, flow: Flow::Steady, steps: None, depth: 0 };
    pub const UNKNOWN: Self = Self { holds: Holds::Unknown, flow: Flow::Mixed, steps: None, depth: 0 };

    /// The traits of a pattern made from these. It has no step count until it is given one.
    pub fn of<'a>(sources: impl IntoIterator<Item = &'a Pattern>) -> Self {
        sources.into_iter().map(Pattern::traits).fold(Self::SILENT, |sum, each| Self {
            flow: match (sum.holds, each.holds) {
                (Holds::Nothing, _) => each.flow,
                (_, Holds::Nothing) => sum.flow,
                _ => sum.flow.or(each.flow),
            },
            holds: sum.holds.or(each.holds),
            steps: None,
            depth: sum.depth.max(each.depth.saturating_add(1)),
        })
    }

    /// The traits of a pattern that changes one other, and keeps its step count.
    pub fn like(source: &Pattern) -> Self {
        Self::of([source]).with_steps(source.steps().cloned())
    }

    pub fn with_steps(self, steps: Option<Ratio>) -> Self {
        Self { steps: steps.map(|steps| steps.reduced()), ..self }
    }

    pub fn holding(self, holds: Holds) -> Self {
        Self { holds, ..self }
    }

    pub fn flowing(self, flow: Flow) -> Self {
        Self { flow, ..self }
    }
}

//! Joins whose inner patterns are built from the outer pattern's values as it is queried.

use std::borrow::Borrow;

use super::{Cache, Hap, Holds, Join, Pattern, Traits};
use crate::{Context, Ratio, Result, Span};

/// The cycles in which to look for a first value, in order.
const PROBES: [(i64, i64); 3] = [(0, 1), (1, 4), (4, 16)];

fn inherit(cx: &mut Context, event: &mut Hap, _: bool, hap: &mut Hap) -> Result<bool> {
    cx.inherit(hap, event);
    Ok(true)
}

impl Pattern {
    /// Plays the pattern that `inner_for` gives for each event. `inner` describes those patterns.
    pub fn bind_as<P: Borrow<Pattern>>(
        &self,
        join: Join,
        inner: Traits,
        inner_for: impl Fn(&mut Context, &Hap) -> Result<P> + Send + Sync + 'static,
    ) -> Self {
        let outer = self.clone();
        Self::computed(join.traits(self, &inner), move |span, cx, out| {
            join.query((&outer, inner.flow), span, cx, out, &inner_for, inherit)
        })
    }

    /// Plays, for each event, the one of the choices whose index `choose` gives.
    pub fn select(
        &self,
        join: Join,
        choices: Vec<Pattern>,
        choose: impl Fn(&Hap) -> Result<usize> + Send + Sync + 'static,
    ) -> Self {
        let (outer, inner, nothing) = (self.clone(), Traits::of(&choices), Self::silence());
        Self::retimed(choices, join.traits(self, &inner), move |choices, span, cx, out| {
            let chosen = |_: &mut Context, event: &Hap| Ok(choices.get(choose(event)?).unwrap_or(&nothing));
            join.query((&outer, inner.flow), span, cx, out, chosen, inherit)
        })
    }

    /// Plays `then` while this pattern is true, and `otherwise` while it is false.
    pub fn switch(&self, then: Pattern, otherwise: Pattern) -> Self {
        self.select(Join::Inner, vec![otherwise, then], |event| Ok(event.value.is_true().into()))
    }

    /// Plays the pattern that `build` makes from each event's value. It must depend on nothing else, since what it
    /// makes is kept for the next time that the value comes.
    pub fn bind(
        &self,
        cx: &mut Context,
        join: Join,
        build: impl Fn(&mut Context, &Hap) -> Result<Pattern> + Send + Sync + 'static,
    ) -> Self {
        let inner = self.probe(cx, &build).unwrap_or(Traits::UNKNOWN);
        self.bind_cached(join, inner, build)
    }

    pub(crate) fn bind_cached(
        &self,
        join: Join,
        inner: Traits,
        build: impl Fn(&mut Context, &Hap) -> Result<Pattern> + Send + Sync + 'static,
    ) -> Self {
        let owner = Cache::new_owner();
        self.bind_as(join, inner, move |cx, hap| Cache::get_or_build(cx, owner, &hap.value, |cx| build(cx, hap)))
    }

    /// Finds out what `build` makes by trying it on this pattern's first values.
    pub(crate) fn probe(
        &self,
        cx: &mut Context,
        build: impl Fn(&mut Context, &Hap) -> Result<Pattern>,
    ) -> Option<Traits> {
        let attempt = |cx: &mut Context| {
            let mut events = Vec::new();
            for (begin, end) in PROBES {
                self.query(&Span::new(Ratio::whole(begin), Ratio::whole(end)), cx, &mut events)?;
                for event in events.drain(..).take(4) {
                    let built = build(cx, &event)?;
                    if built.holds() != Holds::Nothing {
                        return Ok(Some(built.traits().clone()));
                    }
                }
            }
            Ok(None)
        };
        cx.trial(attempt).flatten()
    }
}

//! Plain values given to a control.

use std::sync::Arc;

use super::{Hap, Holds, Join, Pattern, Shape, Traits, retain_events};
use crate::{Context, Controls, Key, Origin, Result, Span, Value};

pub(super) struct Named {
    values: Pattern,
    keys: Vec<Key>,
    /// The place of any value that has none, such as a signal's.
    origin: Origin,
}

impl Named {
    fn name(&self, hap: &mut Hap) -> Result<bool> {
        hap.origin = hap.origin.or(self.origin);
        let mut controls = Controls::default();
        controls.set_named(&self.keys, std::mem::take(&mut hap.value), hap.origin)?;
        hap.value = Value::Controls(controls);
        Ok(true)
    }

    pub(super) fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        let start = out.len();
        self.values.query(span, cx, out)?;
        retain_events(cx, out, start, |_, hap| self.name(hap))
    }
}

impl Pattern {
    /// Makes its values those of a control. `keys` are those that `a:b:c` fills, and `origin` is the argument's place.
    pub fn name_as(&self, cx: &mut Context, keys: Vec<Key>, origin: Origin) -> Self {
        let named = Named { values: self.clone(), keys, origin };
        let folded = self.try_fold(cx, Holds::Controls, &|_, hap| named.name(hap));
        folded.unwrap_or_else(|| Self::new(Shape::Named(Arc::new(named)), Traits::like(self).holding(Holds::Controls)))
    }

    /// Sets `controls` straight from their plain values, if it is one control whose values were not folded.
    pub(crate) fn set_named(&self, cx: &mut Context, controls: &Pattern) -> Option<Self> {
        let Shape::Named(named) = &controls.0.shape else { return None };
        let (named, values) = (named.clone(), cx.folding.then_some(&named.values)?);
        Some(self.pair(cx, Join::Outer, values, Holds::Controls, move |_, hap, value| {
            let origin = value.origin.or(named.origin);
            let set = hap.controls_mut()?.set_named(&named.keys, std::mem::take(&mut value.value), origin);
            set.map(|()| true).map_err(|fault| fault.at(origin))
        }))
    }
}

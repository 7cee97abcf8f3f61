//! A continuous value. It is a shape of its own so that changes of its speed and values fuse into it, and an event can
//! read it in place, with no query.

use std::sync::Arc;

use super::{Flow, Hap, Holds, Pattern, Shape, Traits};
use crate::{Context, Ratio, Result, Span, Value};

/// Fused changes call each other, so their depth is bounded well below the stack's.
const DEEPEST: u32 = 32;

/// Gives an event the value at a time, and says whether there is one.
type Read = dyn Fn(&Ratio, &mut Context, &mut Hap) -> Result<bool> + Send + Sync;

#[derive(Clone)]
pub(super) struct Signal(Arc<Read>);

impl Signal {
    /// It has no times. A fault that the music survives leaves no value.
    #[inline]
    pub fn at(&self, time: &Ratio, cx: &mut Context, hap: &mut Hap) -> Result<bool> {
        cx.spend_on(time)?;
        (self.0)(time, cx, hap).or_else(|fault| cx.survive(fault.at(hap.origin)).map(|()| false))
    }

    pub fn query(&self, span: &Span, cx: &mut Context, out: &mut Vec<Hap>) -> Result<()> {
        let mut hap = Hap { part: span.clone(), ..Hap::default() };
        if self.at(&span.begin, cx, &mut hap)? { cx.emit(out, || hap) } else { Ok(()) }
    }
}

impl Pattern {
    /// A continuous value, read at the start of each query.
    pub fn signal(read: impl Fn(&Ratio, &Context) -> Value + Send + Sync + 'static) -> Self {
        let signal = Signal(Arc::new(move |time, cx, hap| {
            hap.value = read(time, cx);
            Ok(true)
        }));
        Self::new(Shape::Signal(signal), Traits::SILENT.holding(Holds::Plain).flowing(Flow::Signal))
    }

    /// Its signal, if it is one that can be fused with.
    pub(super) fn as_signal(&self, cx: &Context) -> Option<&Signal> {
        let Shape::Signal(signal) = &self.0.shape else { return None };
        (cx.folding && self.traits().depth < DEEPEST).then_some(signal)
    }

    /// A signal made from this one.
    pub(super) fn fused(
        &self,
        Signal(source): Signal,
        holds: Holds,
        read: impl Fn(&Read, &Ratio, &mut Context, &mut Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Self {
        let signal = Signal(Arc::new(move |time, cx, hap| cx.spend(2).and_then(|()| read(&*source, time, cx, hap))));
        Self::new(Shape::Signal(signal), Traits::like(self).holding(holds))
    }
}

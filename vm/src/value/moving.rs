//! A number that goes on changing while its event sounds.
//!
//! It knows time only as shares of its event's length. So whatever later moves or squeezes the event does the same to
//! the movement, at no cost, and nothing turns it round.

use std::fmt;
use std::sync::Arc;

use crate::{Context, Controls, Fault, Limit, Result, Span, Value};

/// Changes of a moving value call each other, so their depth is bounded well below the stack's.
const DEEPEST: u32 = 64;
/// The steps of work that one reading may take.
const FUEL: i64 = 20_000;

/// A time within an event, where 0 is its start and 1 its end. Its release lies beyond 1.
#[derive(Clone, Copy)]
pub struct Moment {
    /// In the event that sounds.
    pub share: f64,
    /// In the event for which the value was first read, which may have had another length.
    pub along: f64,
}

/// Gives none in a rest.
type Motion = dyn Fn(&mut Context, Moment) -> Result<Option<f64>> + Send + Sync;

#[derive(Clone)]
pub struct Moving(Arc<Course>);

struct Course {
    onset: f64,
    depth: u32,
    motion: Box<Motion>,
}

impl Moving {
    /// A value that is `onset` as its event starts.
    pub fn new(
        cx: &mut Context,
        onset: f64,
        motion: impl Fn(&mut Context, Moment) -> Result<Option<f64>> + Send + Sync + 'static,
    ) -> Self {
        cx.has_moving = true;
        Self(Arc::new(Course { onset, depth: 0, motion: Box::new(motion) }))
    }

    fn layered(
        onset: f64,
        depth: u32,
        motion: impl Fn(&mut Context, Moment) -> Result<Option<f64>> + Send + Sync + 'static,
    ) -> Result<Value> {
        if depth >= DEEPEST {
            return Err(Limit::Work.into());
        }
        Ok(Value::Moving(Self(Arc::new(Course { onset, depth: depth + 1, motion: Box::new(motion) }))))
    }

    /// What it is as its event starts.
    pub fn onset(&self) -> f64 {
        self.0.onset
    }

    /// What it is after this share of its event, on a budget of its own. It has no value in a rest.
    pub fn read(&self, cx: &mut Context, share: f64) -> Result<Option<f64>> {
        let outer = (cx.fuel, cx.room);
        (cx.fuel, cx.room) = (FUEL, Limit::Events.most());
        let value = (self.0.motion)(cx, Moment { share, along: share });
        (cx.fuel, cx.room) = outer;
        value
    }

    /// The same movement with each of its values changed.
    pub fn map(&self, change: impl Fn(&Value) -> Result<Value> + Send + Sync + 'static) -> Result<Value> {
        let change = move |number| change(&Value::Float(number))?.to_f64();
        let source = self.clone();
        Self::layered(change(self.onset())?, self.0.depth, move |cx, moment| {
            (source.0.motion)(cx, moment)?.map(&change).transpose()
        })
    }

    /// Combines two numbers, of which one or both move.
    #[cold]
    pub(crate) fn combine(
        a: &Value,
        b: &Value,
        operate: impl Fn(&Value, &Value) -> Result<Value> + Send + Sync + 'static,
    ) -> Result<Value> {
        let operate = move |a, b| operate(&Value::Float(a), &Value::Float(b))?.to_f64();
        let depth = |value: &Value| if let Value::Moving(moving) = value { moving.0.depth } else { 0 };
        let (onset, depth) = (operate(a.to_f64()?, b.to_f64()?)?, depth(a).max(depth(b)));
        let sides = [a.clone(), b.clone()];
        Self::layered(onset, depth, move |cx, moment| {
            cx.spend(1)?;
            let mut read = |side: &Value| match side {
                Value::Moving(moving) => (moving.0.motion)(cx, moment),
                still => Ok::<_, Fault>(still.as_f64()),
            };
            read(&sides[0])?.zip(read(&sides[1])?).map(|(a, b)| operate(a, b)).transpose()
        })
    }

    /// Keeps what `value` follows at its own pace, as it passes from an event at `from` to one at `to`.
    pub(crate) fn hand_over(cx: &mut Context, value: &mut Value, from: &Span, to: &Span) -> Result<()> {
        match value {
            Value::Moving(moving) if from.length().is_positive() => {
                let lead = ((&to.begin - &from.begin) / from.length()).to_f64();
                let scale = (to.length() / from.length()).to_f64();
                let source = moving.clone();
                let motion = move |cx: &mut Context, Moment { share, along }| {
                    (source.0.motion)(cx, Moment { share, along: lead + along * scale })
                };
                let onset = motion(cx, Moment { share: 0.0, along: 0.0 })?.unwrap_or(moving.onset());
                *value = Self::layered(onset, moving.0.depth, motion)?;
            }
            Value::Controls(controls) if controls.moving().next().is_some() => {
                for key in Vec::from_iter(controls.moving().map(|setting| setting.key.clone())) {
                    let Some(setting) = controls.get_mut(key) else { continue };
                    Self::hand_over(cx, &mut setting.value, from, to)?;
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl Controls {
    /// The settings whose values move.
    pub fn moving(&self) -> impl Iterator<Item = &crate::Setting> {
        self.iter().filter(|setting| matches!(setting.value, Value::Moving(_)))
    }
}

impl fmt::Debug for Moving {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Moving(from {})", self.onset())
    }
}

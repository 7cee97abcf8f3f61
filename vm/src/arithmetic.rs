//! The operations that combine two values, and the alignments that combine two patterns.

use std::cmp::Ordering;

use crate::{Context, Controls, Fault, Hap, Holds, Join, Key, Kind, Moving, Operand, Origin, Pattern, Problem, Ratio};
use crate::{Result, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operation {
    Set,
    Keep,
    KeepIf,
    Add,
    Sub,
    Mul,
    Div,
    Mod,
    Pow,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

/// Where the rhythm comes from when two patterns meet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// From the left.
    In,
    /// From the right.
    Out,
    /// From both: an event for each overlap.
    Mix,
    /// A whole cycle of the right in each event of the left.
    Squeeze,
    /// A whole cycle of the left in each event of the right.
    SqueezeOut,
    /// The left starts its current cycle again at each event of the right.
    Reset,
    /// The left starts from cycle 0 at each event of the right.
    Restart,
    /// From the left, with the right running at the same pace of steps.
    Poly,
}

impl Operation {
    /// `a` op `b`, for plain values. It is exact if both are.
    #[inline]
    pub fn apply(self, a: &Value, b: &Value) -> Result<Value> {
        let bits = |operate: fn(i32, i32) -> i32| Ok(Value::from(i64::from(operate(to_bits(a)?, to_bits(b)?))));
        let order = |holds: fn(Ordering) -> bool| Ok(Value::Bool(holds(compare(a, b)?)));
        match self {
            Self::Set => Ok(b.clone()),
            Self::Keep | Self::KeepIf => Ok(a.clone()),
            _ if matches!(a, Value::Moving(_)) || matches!(b, Value::Moving(_)) => {
                Moving::combine(a, b, move |a, b| self.apply(a, b))
            }
            Self::Add => calculate(a, b, |a, b| a + b, |a, b| a + b),
            Self::Sub => calculate(a, b, |a, b| a - b, |a, b| a - b),
            Self::Mul => calculate(a, b, |a, b| a * b, |a, b| a * b),
            Self::Div | Self::Mod if b.as_exact().map_or(b.as_f64() == Some(0.0), |b| b.is_zero()) => {
                Err(Problem::DivisionByZero.into())
            }
            Self::Div => calculate(a, b, |a, b| a / b, |a, b| a / b),
            Self::Mod => calculate(a, b, Ratio::modulo, |a, b| (a % b + b) % b),
            Self::Pow => power(a, b),
            Self::BitAnd => bits(|a, b| a & b),
            Self::BitOr => bits(|a, b| a | b),
            Self::BitXor => bits(|a, b| a ^ b),
            Self::ShiftLeft => bits(|a, b| a.wrapping_shl(b as u32)),
            Self::ShiftRight => bits(|a, b| a.wrapping_shr(b as u32)),
            Self::Less => order(Ordering::is_lt),
            Self::Greater => order(Ordering::is_gt),
            Self::AtMost => order(Ordering::is_le),
            Self::AtLeast => order(Ordering::is_ge),
            Self::Equal => Ok(Value::Bool(a.equals(b))),
            Self::Unequal => Ok(Value::Bool(!a.equals(b))),
            Self::And => Ok(if a.is_true() { b } else { a }.clone()),
            Self::Or => Ok(if a.is_true() { a } else { b }.clone()),
        }
    }

    /// [`Self::apply`] with its price, and with the blame on the side at fault.
    #[inline]
    fn apply_at(self, cx: &mut Context, a: (&Value, Origin), b: (&Value, Origin)) -> Result<Value> {
        let result = self.apply(a.0, b.0);
        if let Ok(Value::Exact(exact)) = &result {
            cx.spend_on(exact)?;
        }
        result.map_err(|fault| fault.at(if a.0.as_f64().is_none() { a.1 } else { b.1.or(a.1) }))
    }

    /// Changes the left event's value by the right value, and says whether the event stays.
    #[inline]
    pub fn merge(self, cx: &mut Context, left: &mut Hap, right: &Value, right_origin: Origin) -> Result<bool> {
        match (&mut left.value, right) {
            _ if self == Self::KeepIf => return Ok(right.is_true()),
            (Value::Controls(controls), Value::Controls(others)) => self.merge_controls(cx, controls, others)?,
            (Value::Function(_), _) | (_, Value::Function(_)) if self == Self::Keep => {}
            (_, Value::Function(_)) => return Err(Fault::wrong_kind(Kind::Pattern, right).at(right_origin)),
            (Value::Function(_), _) => return Err(Fault::wrong_kind(Kind::Pattern, &left.value)),
            (Value::Controls(controls), plain) => {
                if let Some(setting) = self.target(cx, controls, right_origin).and_then(|key| controls.get_mut(key)) {
                    setting.value = self.apply_at(cx, (&setting.value, setting.origin), (plain, right_origin))?;
                }
            }
            (plain, Value::Controls(others)) if matches!(self, Self::Set | Self::Keep) => {
                self.merge_controls(cx, plain.controls_mut(left.origin)?, others)?;
            }
            (plain, Value::Controls(others)) => {
                let mut controls = others.clone();
                if let Some(setting) = self.target(cx, others, left.origin).and_then(|key| controls.get_mut(key)) {
                    setting.value = self.apply_at(cx, (plain, left.origin), (&setting.value, setting.origin))?;
                }
                left.value = Value::Controls(controls);
            }
            (a, b) => {
                *a = self.apply_at(cx, (a, left.origin), (b, right_origin))?;
                left.origin = if self == Self::Set { right_origin } else { left.origin };
            }
        }
        Ok(true)
    }

    /// Works on the controls that both sides have, and takes over those that only the right has.
    #[inline]
    pub fn merge_controls(self, cx: &mut Context, controls: &mut Controls, others: &Controls) -> Result<()> {
        cx.spend(controls.len() * others.len() / 16)?;
        if self == Self::Set {
            controls.set_all(others);
            return Ok(());
        }
        for other in others.iter() {
            match controls.get_mut(&other.key) {
                Some(own) => own.value = self.apply_at(cx, (&own.value, own.origin), (&other.value, other.origin))?,
                None => controls.set(&other.key, other.value.clone(), other.origin),
            }
        }
        Ok(())
    }

    /// The control that a plain number works on. Where there is none, it warns.
    pub fn target(self, cx: &mut Context, controls: &Controls, origin: Origin) -> Option<Key> {
        let mut numeric = controls.iter().filter(|each| each.value.is_number()).map(|each| &each.key);
        let named = [Key::NOTE, Key::N, Key::VALUE].into_iter().find(|key| controls.get(key).is_some());
        let key = named.or_else(|| numeric.next().filter(|_| numeric.next().is_none()).cloned());
        let problem = match (self, &key) {
            (Self::Keep, _) => return None,
            (Self::Set, _) | (_, None) => {
                let keys = controls.iter().map(|each| each.key.clone()).collect();
                cx.report(Fault::new(Problem::NoNumberToChange { operation: self, keys }).at(origin));
                return None;
            }
            (Self::Mul | Self::Div, Some(Key::NOTE)) => Problem::NoteScaled { operation: self },
            _ => return key,
        };
        cx.report(Fault::new(problem).at(origin));
        key
    }

    /// The operation on two arguments. Two single values give a single value; anything else gives a pattern.
    pub fn on(self, cx: &mut Context, alignment: Alignment, left: &Operand, right: &Operand) -> Result<Value> {
        if matches!(left.value, Value::Wave(_)) || matches!(right.value, Value::Wave(_)) {
            return crate::Wave::operate(cx, self, left, right);
        }
        if left.is_single() && right.is_single() {
            let mut hap = Hap::timeless(left.value.clone(), left.origin);
            let stays = self.merge(cx, &mut hap, &right.value, right.origin)?;
            return Ok(if stays { hap.value } else { Pattern::silence().into() });
        }
        Ok(left.to_pattern()?.combine(cx, self, alignment, &right.to_pattern()?).into())
    }
}

#[inline]
fn calculate(
    a: &Value,
    b: &Value,
    exactly: impl Fn(&Ratio, &Ratio) -> Ratio,
    roughly: impl Fn(f64, f64) -> f64,
) -> Result<Value> {
    match (a.as_exact(), b.as_exact()) {
        (Some(a), Some(b)) => exactly(&a, &b).checked().map(Value::Exact),
        _ => Value::float(roughly(a.to_f64()?, b.to_f64()?)),
    }
}

fn power(base: &Value, exponent: &Value) -> Result<Value> {
    let whole = exponent.as_exact().filter(Ratio::is_whole).and_then(|whole| i32::try_from(whole.floor_i64()).ok());
    match (base.as_exact(), whole) {
        (Some(base), Some(..0)) if base.is_zero() => Err(Problem::DivisionByZero.into()),
        (Some(base), Some(whole)) => base.pow(whole).map(Value::Exact),
        _ => Value::float(base.to_f64()?.powf(exponent.to_f64()?)),
    }
}

/// The low 32 bits of a number's whole part.
fn to_bits(value: &Value) -> Result<i32> {
    Ok((value.to_f64()?.trunc() % 2_f64.powi(32)) as i64 as i32)
}

fn compare(a: &Value, b: &Value) -> Result<Ordering> {
    Ok(match (a, b, a.as_exact(), b.as_exact()) {
        (.., Some(a), Some(b)) => a.cmp(&b),
        (Value::Word(a), Value::Word(b), ..) => a.as_str().cmp(b.as_str()),
        _ => a.to_f64()?.partial_cmp(&b.to_f64()?).unwrap_or(Ordering::Equal),
    })
}

impl Pattern {
    /// Combines each value of this pattern with the values of `right` that it meets.
    pub fn combine(&self, cx: &mut Context, operation: Operation, alignment: Alignment, right: &Pattern) -> Pattern {
        match (operation, alignment) {
            (Operation::Set, Alignment::In) if let Some(set) = self.set_named(cx, right) => return set,
            (Operation::KeepIf, Alignment::Out) if self.as_constant().is_none() => {
                return self.in_rhythm(Join::Outer, right.clone());
            }
            (Operation::KeepIf, Alignment::Reset) => return self.in_rhythm(Join::Reset, right.clone()),
            (Operation::KeepIf, Alignment::Restart) => return self.in_rhythm(Join::Restart, right.clone()),
            _ => {}
        }
        let holds = match operation {
            Operation::KeepIf => self.holds(),
            _ if self.holds() == Holds::Controls || right.holds() == Holds::Controls => Holds::Controls,
            _ => self.holds().or(right.holds()),
        };
        let merge =
            move |cx: &mut Context, left: &mut Hap, right: &Hap| operation.merge(cx, left, &right.value, right.origin);
        self.align(cx, alignment, right, holds, merge)
    }

    /// Pairs the events of this pattern with those of `right`. `merge` changes the left event's value by the right's,
    /// without looking at their times, and says whether the event stays.
    pub fn align(
        &self,
        cx: &mut Context,
        alignment: Alignment,
        right: &Pattern,
        holds: Holds,
        merge: impl Fn(&mut Context, &mut Hap, &Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Pattern {
        let (join, left_is_outer) = match alignment {
            Alignment::In => (Join::Outer, true),
            Alignment::Out => (Join::Outer, false),
            Alignment::Mix => (Join::Both, true),
            Alignment::Squeeze => (Join::Squeeze, true),
            Alignment::SqueezeOut => (Join::Squeeze, false),
            Alignment::Reset => (Join::Reset, false),
            Alignment::Restart => (Join::Restart, false),
            Alignment::Poly => {
                let paced = right.fast(cx, &(self.steps_or_one() / right.steps_or_one()));
                return self.align(cx, Alignment::In, &paced, holds, merge);
            }
        };
        let (outer, inner) = if left_is_outer { (self, right) } else { (right, self) };
        let merge = move |cx: &mut Context, outer: &mut Hap, inner: &mut Hap| match left_is_outer {
            true => merge(cx, outer, inner),
            false => {
                outer.swap_contents(inner);
                merge(cx, outer, inner)
            }
        };
        outer.pair(cx, join, inner, holds, merge)
    }
}

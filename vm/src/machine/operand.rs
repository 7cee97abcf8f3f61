//! A value together with the place that it came from.

use crate::{Callable, Context, Fault, Function, Hap, Holds, Kind, Origin, Pattern, Result, Value};

#[derive(Clone, Debug, Default)]
pub struct Operand {
    pub value: Value,
    pub origin: Origin,
}

impl Operand {
    #[inline]
    pub fn new(value: Value, origin: Origin) -> Self {
        Self { value, origin }
    }

    /// Whether it is what one event could carry: a plain value, or one event's controls.
    pub fn is_single(&self) -> bool {
        self.value.is_plain() || matches!(self.value, Value::Controls(_))
    }

    /// The pattern that it is or stands for.
    pub fn to_pattern(&self) -> Result<Pattern> {
        match &self.value {
            Value::Pattern(pattern) => Ok(pattern.clone()),
            _ if self.is_single() => Ok(Pattern::pure(self.value.clone(), self.origin)),
            other => Err(Fault::wrong_kind(Kind::Pattern, other).at(self.origin)),
        }
    }

    /// Its items. Any other value stands for a list of one.
    pub fn items(&self) -> &[Operand] {
        match &self.value {
            Value::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    /// Controls become the function that sets them. Anything else stays as it is.
    pub fn as_function(&self) -> Self {
        match self.value.holds() {
            Holds::Controls | Holds::Unknown => {
                Self::new(Function::new(Callable::Set(self.clone())).into(), self.origin)
            }
            _ => self.clone(),
        }
    }

    /// Edits its value, or each value of its pattern. A single value stays single, as long as `edit` says that it stays.
    pub fn map_values(
        &self,
        cx: &mut Context,
        holds: Holds,
        edit: impl Fn(&mut Context, &mut Hap) -> Result<bool> + Send + Sync + 'static,
    ) -> Result<Value> {
        if !self.is_single() {
            return Ok(self.to_pattern()?.map_values(cx, holds, edit).into());
        }
        let mut hap = Hap::timeless(self.value.clone(), self.origin);
        let stays = edit(cx, &mut hap).map_err(|fault| fault.at(self.origin))?;
        Ok(if stays { hap.value } else { Pattern::silence().into() })
    }
}

impl<T: Into<Value>> From<T> for Operand {
    fn from(value: T) -> Self {
        Self::new(value.into(), Origin::NONE)
    }
}

impl From<&Hap> for Operand {
    fn from(hap: &Hap) -> Self {
        Self::new(hap.value.clone(), hap.origin)
    }
}

/// The patterns for the steps of a bracket or the items of a list. If any is a function, all are patterns of functions.
pub fn patterns_of(items: &[Operand]) -> Result<Vec<Pattern>> {
    let among_functions = items.iter().any(|item| item.value.holds() == Holds::Functions);
    let pattern = |item: &Operand| match &item.value {
        Value::Function(_) => Ok(Pattern::pure(item.value.clone(), item.origin)),
        _ => item.to_pattern(),
    };
    items.iter().map(|item| if among_functions { pattern(&item.as_function()) } else { pattern(item) }).collect()
}

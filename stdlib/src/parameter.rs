//! The types that a standard function's parameters can have. Each says what it takes, and reads and checks an argument.

use std::marker::PhantomData;
use std::ops::Deref;

use strd_vm::{Builtin, Context, Fault, Holds, Kind, Limit, Operand, Origin, Parameter, Pattern, Problem, Ratio};
use strd_vm::{Result, Value, patterns_of};

pub(crate) trait Read: Sized {
    const KIND: Kind;
    /// Whether the body wants one plain value, and should run for each value of a pattern.
    const LIFTED: bool = false;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self>;
}

pub(crate) fn describe<T: Read>(name: &'static str, purpose: &'static str) -> Parameter {
    let name = if name == "pat" { "pattern" } else { name.trim_start_matches('_') };
    Parameter { name, kind: T::KIND, purpose, lifted: T::LIFTED }
}

pub(crate) fn read_next<'a, T: Read>(
    cx: &mut Context,
    arguments: &mut impl Iterator<Item = (&'a Operand, Argument)>,
) -> Result<T> {
    let (operand, place) = arguments.next().expect("the VM gives one operand for each parameter");
    T::read(cx, operand, place).map_err(|fault| place.blame(fault))
}

/// Which argument of which call something came from.
#[derive(Clone, Copy)]
pub(crate) struct Argument {
    function: &'static Builtin,
    index: usize,
    pub origin: Origin,
}

impl Argument {
    pub fn all<'a>(function: &'static Builtin, operands: &'a [Operand]) -> impl Iterator<Item = (&'a Operand, Self)> {
        operands
            .iter()
            .enumerate()
            .map(move |(index, operand)| (operand, Self { function, index, origin: operand.origin }))
    }

    pub fn blame(self, fault: impl Into<Fault>) -> Fault {
        fault.into().within(self.function, Some(self.index)).at(self.origin)
    }

    /// Warns that a number here makes no sense. `used` is taken in its place, or else there is silence.
    pub fn senseless(self, cx: &mut Context, found: &Ratio, sensible: &'static str, used: Option<Ratio>) {
        cx.report(self.blame(Problem::Senseless { found: found.clone(), sensible, used }));
    }
}

/// A parameter whose body needs to say where it came from.
#[derive(Clone)]
pub(crate) struct At<T> {
    pub value: T,
    pub place: Argument,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Read> Read for At<T> {
    const KIND: Kind = T::KIND;
    const LIFTED: bool = T::LIFTED;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        Ok(Self { value: T::read(cx, operand, place)?, place })
    }
}

/// Implements [`Read`] for types whose body runs once for each value of a pattern.
macro_rules! lifted {
    ($($type:ty: $kind:ident, |$cx:tt, $value:ident, $place:tt| $read:expr;)*) => {$(
        impl Read for $type {
            const KIND: Kind = Kind::$kind;
            const LIFTED: bool = true;

            fn read($cx: &mut Context, operand: &Operand, $place: Argument) -> Result<Self> {
                let $value = &operand.value;
                if !$value.is_plain() {
                    return Err(Fault::wrong_kind(Self::KIND, $value));
                }
                $read
            }
        }
    )*};
}

/// A number that stays exact if it was.
#[derive(Clone)]
pub(crate) struct Number(pub Value);

/// A whole number of things, at least one. Anything else gets a warning, and the nearest count is used.
#[derive(Clone, Copy)]
pub(crate) struct Count(pub usize);

/// A [`Count`] that may be zero.
#[derive(Clone, Copy)]
pub(crate) struct CountOrNone(pub usize);

/// How many times something happens in a cycle or an event. Zero or less gets a warning, and means silence.
pub(crate) struct Rate(pub Ratio);

/// A factor of speed. Zero is a way to ask for silence; less gets a warning too.
pub(crate) struct Speed(pub Ratio);

/// A plain value where a lone name is a word.
#[derive(Clone)]
pub(crate) struct Name(pub Value);

lifted! {
    Ratio: Number, |_, value, _| amount(value);
    f64: Number, |_, value, _| no_pitch(value)?.to_f64();
    bool: Condition, |_, value, _| Ok(value.is_true());
    Value: Value, |_, value, _| Ok(value.clone());
    Name: Word, |_, value, _| Ok(Self(value.clone()));
    Number: Number, |_, value, _| Ok(Self(value.as_exact().map_or(Value::Float(value.to_f64()?), Value::Exact)));
    Count: Count, |cx, value, place| count(cx, value, place, 1, "a whole number, at least 1").map(Self);
    CountOrNone: Count, |cx, value, place| count(cx, value, place, 0, "a whole number, at least 0").map(Self);
    Rate: Count, |cx, value, place| above_zero(cx, value, place, false).map(Self);
    Speed: Number, |cx, value, place| above_zero(cx, value, place, true).map(Self);
}

/// A pitch counts as a number in arithmetic, but as a speed or a count it is surely a slip.
pub(crate) fn no_pitch(value: &Value) -> Result<&Value> {
    match value {
        Value::Word(word) if word.pitch().is_some() => Err(Fault::wrong_kind(Kind::Number, value)),
        _ => Ok(value),
    }
}

/// An exact time, speed, count or index.
pub(crate) fn amount(value: &Value) -> Result<Ratio> {
    no_pitch(value)?.to_ratio()?.checked()
}

pub(crate) fn count(
    cx: &mut Context,
    value: &Value,
    place: Argument,
    least: i64,
    sensible: &'static str,
) -> Result<usize> {
    let found = amount(value)?;
    let nearest = found.round().floor_i64().max(least);
    if nearest > Limit::Count.most() as i64 {
        return Err(place.blame(Limit::Count));
    }
    if found != Ratio::whole(nearest) {
        place.senseless(cx, &found, sensible, Some(nearest.into()));
    }
    Ok(nearest as usize)
}

fn above_zero(cx: &mut Context, value: &Value, place: Argument, zero_is_meant: bool) -> Result<Ratio> {
    let found = amount(value)?;
    if found.is_negative() || (found.is_zero() && !zero_is_meant) {
        place.senseless(cx, &found, "more than 0", None);
    }
    Ok(found.max(Ratio::ZERO))
}

impl<T> At<T> {
    /// Reads something found inside this argument, such as a part of `a:b` or the value of one of its events.
    pub fn inner<U: Read>(&self, cx: &mut Context, operand: &Operand) -> Result<U> {
        let place = Argument { origin: operand.origin.or(self.place.origin), ..self.place };
        U::read(cx, operand, place).map_err(|fault| place.blame(fault))
    }
}

impl Count {
    pub fn ratio(self) -> Ratio {
        self.0.into()
    }
}

impl Read for Pattern {
    const KIND: Kind = Kind::Pattern;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        operand.to_pattern()
    }
}

/// A pattern or a single value, for functions that give a single value when they get one.
impl Read for Operand {
    const KIND: Kind = Kind::Pattern;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        if !operand.is_single() {
            operand.to_pattern()?;
        }
        Ok(operand.clone())
    }
}

/// A pattern of `T` that the body takes whole, because its rhythm matters.
pub(crate) struct Patterned<T>(pub Pattern, PhantomData<T>);

impl<T> Deref for Patterned<T> {
    type Target = Pattern;

    fn deref(&self) -> &Pattern {
        &self.0
    }
}

impl<T: Read> Read for Patterned<T> {
    const KIND: Kind = T::KIND;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        match operand.to_pattern() {
            Ok(pattern) if pattern.holds() != Holds::Functions => Ok(Self(pattern, PhantomData)),
            _ => Err(Fault::wrong_kind(T::KIND, &operand.value)),
        }
    }
}

/// A function, a pattern of functions, or controls to set.
#[derive(Clone)]
pub(crate) struct Change(pub At<Operand>);

impl Change {
    /// Calls it with a pattern and, if it takes one more argument, a number.
    pub fn of_numbered(&self, cx: &mut Context, pattern: &Pattern, number: usize) -> Result<Pattern> {
        let mut call = || {
            let result = Operand::new(cx.apply(&self.0, &pattern.clone().into())?, self.0.origin);
            match result.value {
                Value::Function(_) => Operand::new(cx.call(&result, &[number.into()])?, result.origin).to_pattern(),
                _ => result.to_pattern(),
            }
        };
        call().map_err(|fault| self.0.place.blame(fault))
    }

    /// Calls it with any value.
    pub fn of_value(&self, cx: &mut Context, value: &Operand) -> Result<Operand> {
        let result = cx.apply(&self.0, value).map_err(|fault| self.0.place.blame(fault))?;
        Ok(Operand::new(result, value.origin.or(self.0.origin)))
    }

    pub fn of(&self, cx: &mut Context, pattern: &Pattern) -> Result<Pattern> {
        cx.transform(&self.0, pattern).map_err(|fault| self.0.place.blame(fault))
    }
}

impl Read for Change {
    const KIND: Kind = Kind::Function;

    fn read(_: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        match operand.value.holds() {
            Holds::Plain => Err(Fault::wrong_kind(Kind::Function, &operand.value).at(operand.origin)),
            _ => Ok(Self(At { value: operand.clone(), place: Argument { origin: operand.origin, ..place } })),
        }
    }
}

impl Read for Vec<Change> {
    const KIND: Kind = Kind::Functions;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        items(cx, operand)?.iter().map(|item| Change::read(cx, item, place)).collect()
    }
}

impl Read for Vec<Pattern> {
    const KIND: Kind = Kind::Patterns;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        patterns_of(items(cx, operand)?)
    }
}

/// A list of short lists, such as counts paired with patterns. An item that is no list is a list of one.
pub(crate) struct Tuples(Operand);

impl Tuples {
    /// A flat list that `is_one` recognises stands for a list of that one tuple.
    pub fn each(&self, is_one: impl Fn(&[Operand]) -> bool) -> &[Operand] {
        let items = self.0.items();
        let is_flat = items.iter().all(|item| !matches!(item.value, Value::List(_)));
        if is_flat && is_one(items) { std::slice::from_ref(&self.0) } else { items }
    }

    /// Each tuple, where those that have a number have it first.
    pub fn numbers_first(&self) -> &[Operand] {
        self.each(|items| matches!(items, [count, _] if count.value.is_number()))
    }

    pub fn misshapen(tuple: &Operand) -> Fault {
        Fault::wrong_kind(Kind::Tuples, &tuple.value).at(tuple.origin)
    }
}

impl Read for Tuples {
    const KIND: Kind = Kind::Tuples;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let inner: usize = items(cx, operand)?.iter().map(|tuple| tuple.items().len()).sum();
        cx.spend(inner * strd_vm::cost::BUILD)?;
        Ok(Self(operand.clone()))
    }
}

/// The items of a list that must have some, paid for.
pub(crate) fn items<'a>(cx: &mut Context, list: &'a Operand) -> Result<&'a [Operand]> {
    cx.spend(list.items().len() * strd_vm::cost::BUILD)?;
    if list.items().is_empty() { Err(Problem::EmptyList.into()) } else { Ok(list.items()) }
}

//! Exact fractions that never overflow.
//!
//! Nearly every time in music fits two machine words, and nearly all the cost of a fraction is its greatest common
//! divisor. So a small fraction is left unreduced until a product no longer fits, and comparing cross-multiplies. What
//! does not fit even when reduced becomes a shared `BigRational`, and turns small again as soon as it can.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use super::big;
use super::packed::Packed;
use crate::{Limit, Result};

/// An exact fraction: a time in cycles, or a number in a program.
#[derive(Clone)]
pub struct Ratio(Packed);

impl Packed {
    fn to_big(&self) -> Cow<'_, BigRational> {
        match self.view() {
            Ok((top, bottom)) => {
                let (top, bottom) = num_rational::Ratio::new(i128::from(top), bottom.into()).into_raw();
                Cow::Owned(BigRational::new_raw(top.into(), bottom.into()))
            }
            Err(big) => Cow::Borrowed(big),
        }
    }
}

impl Ratio {
    pub const ZERO: Self = Self::whole(0);
    pub const ONE: Self = Self::whole(1);

    #[inline]
    pub const fn whole(number: i64) -> Self {
        Self(Packed::whole(number))
    }

    /// `numerator / denominator`. Like every division here, it gives zero if the denominator is zero: callers rule that
    /// out where it means something, and nothing panics where they cannot.
    #[inline]
    pub fn new(numerator: i64, denominator: i64) -> Self {
        Packed::small(numerator, denominator)
            .map_or_else(|| Self::from_wide(numerator.into(), denominator.into()), Self)
    }

    #[cold]
    fn from_wide(numerator: i128, denominator: i128) -> Self {
        if denominator == 0 {
            return Self::ZERO;
        }
        let (top, bottom) = num_rational::Ratio::new(numerator, denominator).into_raw();
        let small = top.to_i64().zip(bottom.to_i64()).and_then(|(top, bottom)| Packed::small(top, bottom));
        Self(small.unwrap_or_else(|| Packed::big(BigRational::new_raw(top.into(), bottom.into()))))
    }

    pub(super) fn from_big(big: BigRational) -> Self {
        let small = big.numer().to_i64().zip(big.denom().to_i64()).and_then(|(top, bottom)| Packed::small(top, bottom));
        Self(small.unwrap_or_else(|| Packed::big(big)))
    }

    fn to_big(&self) -> Cow<'_, BigRational> {
        self.0.to_big()
    }

    /// The numerator and denominator, perhaps not in lowest terms, if both fit a machine word.
    #[inline(always)]
    fn small(&self) -> Option<(i64, i64)> {
        self.0.as_small()
    }

    /// Works on it as a big fraction, out of line.
    #[inline(always)]
    fn rarely<T>(&self, slow: impl FnOnce(&BigRational) -> T) -> T {
        self.0.rarely(&self.0, |packed, _| slow(&packed.to_big()))
    }

    /// The same number in lowest terms. Worth its cost for a number that is kept and used many times.
    pub fn reduced(&self) -> Self {
        match self.small() {
            Some((top, bottom)) if bottom > 1 => {
                let divisor = top.unsigned_abs().gcd(&bottom.unsigned_abs()) as i64;
                Self::new(top / divisor, bottom / divisor)
            }
            _ => self.clone(),
        }
    }

    pub fn denominator(&self) -> Self {
        match self.reduced().0.view() {
            Ok((_, bottom)) => Self::whole(bottom),
            Err(big) => Self::from_big(big.denom().clone().into()),
        }
    }

    #[inline(always)]
    pub fn is_big(&self) -> bool {
        self.small().is_none()
    }

    /// The bits of its longer half, or 64 for any small fraction.
    #[inline]
    pub fn bits(&self) -> u64 {
        if self.is_big() { self.rarely(|big| big.numer().bits().max(big.denom().bits())) } else { 64 }
    }

    /// The number itself, unless it has passed the limit on the size of fractions.
    #[inline]
    pub fn checked(self) -> Result<Self> {
        if self.bits() > Limit::FractionBits.most() as u64 { Err(Limit::FractionBits.into()) } else { Ok(self) }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.small(), Some((0, _)))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        self.0.view().map_or_else(Signed::is_negative, |(top, _)| top < 0)
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    pub fn is_whole(&self) -> bool {
        self.0.view().map_or_else(BigRational::is_integer, |(top, bottom)| top % bottom == 0)
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    pub fn recip(&self) -> Self {
        Self::ONE / self
    }

    /// The start of the cycle that this time lies in.
    #[inline(always)]
    pub fn floor(&self) -> Self {
        match self.small() {
            Some((top, 1)) => Self::whole(top),
            Some((top, bottom)) => Self::whole(top.div_euclid(bottom)),
            None => self.rarely(|big| Self::from_big(big.numer().div_floor(big.denom()).into())),
        }
    }

    pub fn ceil(&self) -> Self {
        -(-self).floor()
    }

    /// The nearest whole number. A half goes up.
    pub fn round(&self) -> Self {
        (self + Self::new(1, 2)).floor()
    }

    /// The whole number next to it on the side of zero.
    pub fn trunc(&self) -> Self {
        if self.is_negative() { self.ceil() } else { self.floor() }
    }

    /// How far into its cycle this time lies: from 0 up to 1, before cycle 0 too.
    #[inline]
    pub fn fract(&self) -> Self {
        match self.small() {
            Some((top, bottom)) => Self::new(top.rem_euclid(bottom), bottom),
            None => self - self.floor(),
        }
    }

    /// The remainder, with the sign of the divisor.
    pub fn modulo(&self, divisor: &Self) -> Self {
        self - (self / divisor).floor() * divisor
    }

    /// Its floor, wrapped round into `0..length`. The length must not be zero.
    #[inline]
    pub fn wrapped(&self, length: usize) -> usize {
        let index = match self.small() {
            Some((top, 1)) => top.rem_euclid(length as i64),
            _ => self.modulo(&length.into()).floor_i64(),
        };
        index as usize
    }

    /// Its floor, held within what an `i64` can store.
    #[inline]
    pub fn floor_i64(&self) -> i64 {
        self.floor().small().map_or(if self.is_negative() { i64::MIN } else { i64::MAX }, |(top, _)| top)
    }

    /// The nearest float.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        const EXACT: u64 = 1 << f64::MANTISSA_DIGITS;
        match self.small() {
            Some((top, bottom)) if top.unsigned_abs() | bottom.unsigned_abs() < EXACT => top as f64 / bottom as f64,
            _ => self.rarely(|big| big.to_f64().unwrap_or(f64::NAN)),
        }
    }

    /// The least number that is a whole multiple of both.
    pub fn lcm(&self, other: &Self) -> Self {
        if self == other || other.is_zero() {
            return other.abs();
        }
        (self * (self / other).denominator()).abs().reduced()
    }

    pub fn pow(&self, exponent: i32) -> Result<Self> {
        let big = self.to_big();
        let bits = big.numer().bits().max(big.denom().bits()) - 1;
        if bits * u64::from(exponent.unsigned_abs()) > Limit::FractionBits.most() as u64 {
            return Err(Limit::FractionBits.into());
        }
        if self.is_zero() && exponent < 0 {
            return Ok(Self::ZERO);
        }
        Self::from_big(big.pow(exponent)).checked()
    }

    /// Reads `3`, `-0.25`, `.5` or `1e3` exactly. `None` if the text is no such number.
    pub fn parse_decimal(text: &str) -> Option<Result<Self>> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (units, decimals) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [units, decimals].concat();
        let all_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
        if !all_digits(&digits) || !all_digits(exponent.strip_prefix(['-', '+']).unwrap_or(exponent)) {
            return None;
        }
        let Some(exponent) = exponent.parse::<i16>().ok().filter(|_| digits.len() <= Limit::FractionBits.most()) else {
            return Some(Err(Limit::FractionBits.into()));
        };
        let size = match digits.parse() {
            Ok(small) => Self::whole(small),
            Err(_) => Self::from_big(digits.parse::<BigInt>().ok()?.into()),
        };
        let signed = if mantissa.starts_with('-') { -size } else { size };
        Some(match i32::from(exponent) - decimals.len() as i32 {
            0 => signed.checked(),
            shift @ -18..0 => (signed / Self::whole(10_i64.pow(shift.unsigned_abs()))).reduced().checked(),
            shift => Self::whole(10).pow(shift).and_then(|scale| (signed * scale).reduced().checked()),
        })
    }

    /// The slow way to do arithmetic, for operands or results that do not fit.
    #[inline(always)]
    fn widely(
        &self,
        other: &Self,
        wide: impl Fn(i128, i128, i128, i128) -> (i128, i128),
        big: impl Fn(&BigRational, &BigRational) -> BigRational,
    ) -> Self {
        self.0.rarely(&other.0, |one, other| match (one.as_small(), other.as_small()) {
            (Some((a, b)), Some((c, d))) => {
                let (top, bottom) = wide(a.into(), b.into(), c.into(), d.into());
                Self::from_wide(top, bottom)
            }
            _ => Self::from_big(big(&one.to_big(), &other.to_big())),
        })
    }

    /// The fast way: `None` if anything overflows.
    #[inline(always)]
    fn quickly(&self, other: &Self, small: impl Fn(i64, i64, i64, i64) -> Option<(i64, i64)>) -> Option<Self> {
        let ((a, b), (c, d)) = (self.small()?, other.small()?);
        let (top, bottom) = small(a, b, c, d)?;
        Packed::small(top, bottom).map(Self)
    }

    #[inline(always)]
    fn plus(&self, other: &Self) -> Self {
        let result = self.quickly(other, |a, b, c, d| match b == d {
            true => Some((a.checked_add(c)?, b)),
            false => Some((a.checked_mul(d)?.checked_add(c.checked_mul(b)?)?, b.checked_mul(d)?)),
        });
        if let Some(result) = result {
            result
        } else {
            self.widely(other, |a, b, c, d| (a * d + c * b, b * d), big::sum)
        }
    }

    #[inline(always)]
    fn minus(&self, other: &Self) -> Self {
        let result = self.quickly(other, |a, b, c, d| match b == d {
            true => Some((a.checked_sub(c)?, b)),
            false => Some((a.checked_mul(d)?.checked_sub(c.checked_mul(b)?)?, b.checked_mul(d)?)),
        });
        if let Some(result) = result {
            result
        } else {
            self.widely(other, |a, b, c, d| (a * d - c * b, b * d), |x, y| big::sum(x, &-y))
        }
    }

    /// `self + cycle`. It is quicker than `+` for what [`Self::floor`] gives, and slower for any other fraction.
    #[inline(always)]
    pub(crate) fn plus_whole(&self, cycle: &Self) -> Self {
        let sum = self.quickly(cycle, |a, b, c, d| Some((a.checked_add(c.checked_mul(b).filter(|_| d == 1)?)?, b)));
        if let Some(sum) = sum { sum } else { self.widely(cycle, |a, b, c, d| (a * d + c * b, b * d), big::sum) }
    }

    /// `self - cycle`, as [`Self::plus_whole`].
    #[inline(always)]
    pub(crate) fn minus_whole(&self, cycle: &Self) -> Self {
        let rest = self.quickly(cycle, |a, b, c, d| Some((a.checked_sub(c.checked_mul(b).filter(|_| d == 1)?)?, b)));
        if let Some(rest) = rest {
            rest
        } else {
            self.widely(cycle, |a, b, c, d| (a * d - c * b, b * d), |x, y| big::sum(x, &-y))
        }
    }

    #[inline(always)]
    fn times(&self, other: &Self) -> Self {
        let result = self.quickly(other, |a, b, c, d| Some((a.checked_mul(c)?, b.checked_mul(d)?)));
        if let Some(result) = result { result } else { self.widely(other, |a, b, c, d| (a * c, b * d), big::product) }
    }

    #[inline(always)]
    fn over(&self, other: &Self) -> Self {
        let quotient = self.quickly(other, |a, b, c, d| Some((a.checked_mul(d)?, b.checked_mul(c).filter(|_| c > 0)?)));
        match quotient {
            Some(quotient) => quotient,
            None if other.is_zero() => Self::ZERO,
            None => self.widely(other, |a, b, c, d| (a * d, b * c), |x, y| big::product(x, &y.recip())),
        }
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $how:ident;)*) => {$(
        operators!(@one $name $method $how Ratio, Ratio);
        operators!(@one $name $method $how Ratio, &Ratio);
        operators!(@one $name $method $how &Ratio, Ratio);
        operators!(@one $name $method $how &Ratio, &Ratio);
    )*};
    (@one $name:ident $method:ident $how:ident $left:ty, $right:ty) => {
        impl $name<$right> for $left {
            type Output = Ratio;

            #[inline(always)]
            fn $method(self, other: $right) -> Ratio {
                self.$how(&other)
            }
        }
    };
}

operators! { Add add plus; Sub sub minus; Mul mul times; Div div over; }

impl Neg for &Ratio {
    type Output = Ratio;

    #[inline]
    fn neg(self) -> Ratio {
        Ratio::ZERO - self
    }
}

impl Neg for Ratio {
    type Output = Ratio;

    #[inline]
    fn neg(self) -> Ratio {
        -&self
    }
}

impl Ord for Ratio {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (self.small(), other.small()) {
            (Some((a, b)), Some((c, d))) => (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b))),
            _ => self.0.rarely(&other.0, |a, b| {
                let (a, b) = (a.to_big(), b.to_big());
                (a.numer() * b.denom()).cmp(&(b.numer() * a.denom()))
            }),
        }
    }
}

impl PartialOrd for Ratio {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Ratio {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Ratio {}

/// Equal fractions have one nearest float, however they are stored.
impl Hash for Ratio {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.to_f64().to_bits().hash(state);
    }
}

impl Default for Ratio {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Ratio {
    fn from(number: i64) -> Self {
        Self::whole(number)
    }
}

impl From<usize> for Ratio {
    fn from(number: usize) -> Self {
        i64::try_from(number).map_or_else(|_| Self::from_wide(number as i128, 1), Self::whole)
    }
}

/// Prints `3` or `-1/4`, in lowest terms.
impl fmt::Display for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reduced().0.view() {
            Ok((top, 1)) => top.fmt(f),
            Ok((top, bottom)) => f.pad(&format!("{top}/{bottom}")),
            Err(big) => f.pad(&big.to_string()),
        }
    }
}

impl fmt::Debug for Ratio {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn any_size() -> impl Strategy<Value = i64> {
        prop_oneof![-20_i64..20, any::<i32>().prop_map(i64::from), any::<i64>(), Just(i64::MIN), Just(i64::MAX)]
    }

    fn fraction() -> impl Strategy<Value = Ratio> {
        (any_size(), any_size(), any_size()).prop_map(|(a, b, c)| Ratio::new(a, b) * Ratio::whole(c))
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 3000, ..Default::default() })]

        #[test]
        fn agrees_with_unbounded_fractions(a in fraction(), b in fraction()) {
            let (x, y) = (a.to_big().into_owned(), b.to_big().into_owned());
            prop_assert_eq!((&a + &b).to_string(), (&x + &y).to_string());
            prop_assert_eq!((&a - &b).to_string(), (&x - &y).to_string());
            prop_assert_eq!((&a * &b).to_string(), (&x * &y).to_string());
            prop_assert_eq!(a.cmp(&b), x.cmp(&y));
            prop_assert_eq!(a.floor().to_string(), x.floor().to_string());
            prop_assert_eq!(a.floor() + a.fract(), a.clone());
            if !b.is_zero() {
                prop_assert_eq!((&a / &b).to_string(), (&x / &y).to_string());
            }
        }
    }

    #[test]
    fn a_big_fraction_turns_small_when_it_fits() {
        let huge = Ratio::whole(i64::MAX) * Ratio::whole(6);
        assert!(huge.is_big());
        assert!(!(huge / Ratio::whole(i64::MAX)).is_big());
    }

    #[test]
    fn decimals_are_exact() {
        let read = |text| Ratio::parse_decimal(text).map(|number| number.map(|n| n.to_string()).ok());
        assert_eq!(read("-.25"), Some(Some("-1/4".into())));
        assert_eq!(read("1.5e3"), Some(Some("1500".into())));
        assert_eq!(read("1e99999"), Some(None));
        assert_eq!(read("1e9999"), Some(None));
        assert_eq!(read("e3"), None);
    }

    #[test]
    fn fractions_have_a_least_common_multiple() {
        assert_eq!(Ratio::new(3, 2).lcm(&Ratio::whole(2)), Ratio::whole(6));
        assert_eq!(Ratio::ZERO.lcm(&Ratio::whole(2)), Ratio::ZERO);
    }
}

//! Arithmetic on fractions that outgrew machine words.
//!
//! Usually only one operand is big. `BigRational`'s own operators would still run a binary search for divisors, a bit at
//! a time; one remainder first makes that work linear. The price of an operation therefore varies a thousandfold, so it
//! is metered here, for the context to pay.

use std::cell::Cell;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

thread_local! {
    static UNPAID: Cell<u64> = const { Cell::new(0) };
}

/// The steps of work that big fractions have taken on this thread since the last call.
pub(crate) fn take_unpaid_work() -> u64 {
    UNPAID.take()
}

fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (longer, shorter) = if a.bits() >= b.bits() { (a, b) } else { (b, a) };
    let bits = shorter.bits();
    UNPAID.set(UNPAID.get() + 24 + longer.bits() / 64 + bits + bits * bits / 1024);
    if shorter.is_zero() { longer.gcd(shorter) } else { (longer % shorter).gcd(shorter) }
}

pub(super) fn sum(a: &BigRational, b: &BigRational) -> BigRational {
    let shared = gcd(a.denom(), b.denom());
    let (a_rest, b_rest) = (a.denom() / &shared, b.denom() / &shared);
    let top = a.numer() * b_rest + b.numer() * &a_rest;
    if top.is_zero() {
        return BigRational::zero();
    }
    let left_over = gcd(&top, &shared);
    BigRational::new_raw(top / &left_over, a_rest * (b.denom() / left_over))
}

pub(super) fn product(a: &BigRational, b: &BigRational) -> BigRational {
    let (one, other) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    BigRational::new_raw(a.numer() / &one * (b.numer() / &other), a.denom() / other * (b.denom() / one))
}

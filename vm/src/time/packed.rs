//! How a fraction is stored: two plain words, which the compiler keeps in registers.
//!
//! An enum of a small and a big fraction has the same size, but is moved through memory, and that stalls the processor
//! at every step of a query. So a big fraction's pointer hides in the numerator, at the price of the only unsafe code in
//! this crate.
#![allow(unsafe_code)]

use std::mem::ManuallyDrop;
use std::num::NonZeroI64;
use std::sync::Arc;

use num_rational::BigRational;

/// If `bottom` is positive, this is the fraction `top / bottom`. Otherwise `top` is the address from one
/// `Arc::into_raw`, whose count this value owns.
pub(super) struct Packed {
    top: i64,
    bottom: NonZeroI64,
}

const BIG: NonZeroI64 = NonZeroI64::new(-1).unwrap();
const ONE: NonZeroI64 = NonZeroI64::new(1).unwrap();

fn pointer(top: i64) -> *const BigRational {
    std::ptr::with_exposed_provenance(top as usize)
}

impl Packed {
    #[inline(always)]
    pub const fn whole(top: i64) -> Self {
        Self { top, bottom: ONE }
    }

    /// `None` unless `bottom` is positive.
    #[inline(always)]
    pub fn small(top: i64, bottom: i64) -> Option<Self> {
        NonZeroI64::new(bottom).filter(|bottom| bottom.is_positive()).map(|bottom| Self { top, bottom })
    }

    pub fn big(big: BigRational) -> Self {
        Self { top: Arc::into_raw(Arc::new(big)).expose_provenance() as i64, bottom: BIG }
    }

    #[inline(always)]
    pub fn as_small(&self) -> Option<(i64, i64)> {
        self.bottom.is_positive().then_some((self.top, self.bottom.get()))
    }

    #[inline(always)]
    pub fn view(&self) -> Result<(i64, i64), &BigRational> {
        // SAFETY: it is not small, so `top` is the address of a fraction that lives at least as long as `self`.
        self.as_small().ok_or_else(|| unsafe { &*pointer(self.top) })
    }

    /// Calls a rarely needed function out of line. Handing it copies keeps the originals out of memory on the usual path.
    #[inline(always)]
    pub fn rarely<T>(&self, other: &Self, slow: impl FnOnce(&Self, &Self) -> T) -> T {
        #[cold]
        #[inline(never)]
        fn call<T>(a: ManuallyDrop<Packed>, b: ManuallyDrop<Packed>, slow: impl FnOnce(&Packed, &Packed) -> T) -> T {
            slow(&a, &b)
        }
        // The copies own no count: they are never dropped, and are gone before the originals.
        let copy = |packed: &Self| ManuallyDrop::new(Self { top: packed.top, bottom: packed.bottom });
        call(copy(self), copy(other), slow)
    }
}

impl Clone for Packed {
    #[inline(always)]
    fn clone(&self) -> Self {
        if self.bottom.is_negative() {
            // SAFETY: `self` owns a count, so the fraction is alive.
            unsafe { Arc::increment_strong_count(pointer(self.top)) }
        }
        Self { top: self.top, bottom: self.bottom }
    }
}

impl Drop for Packed {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        extern "C" fn release(top: i64) {
            // SAFETY: the value being dropped owns this count, and is not used again.
            unsafe { Arc::decrement_strong_count(pointer(top)) }
        }
        if self.bottom.is_negative() {
            release(self.top);
        }
    }
}

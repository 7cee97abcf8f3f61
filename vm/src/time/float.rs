//! The one rule by which a float becomes a time: the fraction that a Stern-Brocot search finds.

use num_rational::BigRational;

use super::Ratio;

/// A numerator and a denominator.
type Bound = (i64, i64);

impl Ratio {
    /// The search for a float's fraction ends at this denominator.
    pub const FINEST_DENOMINATOR: i64 = 10_000_000;

    /// The simple fraction that a float stands for, so that 0.333333333 is 1/3. `None` for infinity and NaN.
    pub fn from_f64(float: f64) -> Option<Self> {
        if float.fract() == 0.0 && float.abs() < 1e18 {
            return Some(Self::whole(float as i64));
        }
        if !float.is_finite() || float.fract() == 0.0 {
            return BigRational::from_float(float).map(Self::from_big);
        }
        let size = float.abs();
        let scale = if size < 1.0 { 1 } else { 10_i64.pow(1 + size.log10().floor() as u32) };
        let (top, bottom) = search(size / scale as f64);
        Some((Self::new(top, bottom) * Self::whole(scale * float.signum() as i64)).reduced())
    }
}

/// Narrows two bounds round a target between 0 and 1, until one's denominator would be too fine; then the other wins.
///
/// A plain search takes up to ten million steps, since one bound may creep a long way towards the other. Each such run
/// is crossed here by bisection.
fn search(target: f64) -> Bound {
    let (mut near, mut far): (Bound, Bound) = ((0, 1), (1, 1));
    let mut near_is_below = true;
    loop {
        let after = |steps: i64| (near.0 + steps * far.0, near.1 + steps * far.1);
        let value = |(top, bottom): Bound| top as f64 / bottom as f64;
        let falls_short =
            |steps| if near_is_below { value(after(steps)) < target } else { value(after(steps)) > target };
        let too_fine = (Ratio::FINEST_DENOMINATOR - near.1) / far.1 + 1;
        if falls_short(too_fine) {
            return far;
        }
        let (mut short, mut reached) = (0, too_fine);
        while reached - short > 1 {
            let middle = short.midpoint(reached).min(short * 2 + 1);
            if falls_short(middle) { short = middle } else { reached = middle }
        }
        let (last_short, first_reached) = (after(short), after(reached));
        match (value(first_reached) == target, reached == too_fine) {
            (true, false) => return first_reached,
            (true, true) => return if far.1 > last_short.1 { far } else { last_short },
            (false, true) => return last_short,
            (false, false) => (near, far, near_is_below) = (first_reached, last_short, !near_is_below),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_become_simple_fractions() {
        let found = |float| Ratio::from_f64(float).map(|ratio| ratio.to_string());
        let cases =
            [(0.333333333, "1/3"), (0.1 + 0.2, "3/10"), (-2.5, "-5/2"), (1e-12, "0"), (1e20, "100000000000000000000")];
        for (float, fraction) in cases {
            assert_eq!(found(float).as_deref(), Some(fraction));
        }
        assert_eq!(found(f64::NAN), None);
    }
}

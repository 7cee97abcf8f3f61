//! What the parts of a voice are built from.

use strd_controls::Values;

pub struct Setup<'a> {
    pub values: &'a Values,
    pub rate: u32,
    /// Seconds until the note is released.
    pub hold: f64,
    pub cps: f64,
    /// The cycle at which the score places the event.
    pub cycle: f64,
    /// When the event starts, on the scheduler's clock.
    pub seconds: f64,
}

//! An open port or address.

pub use strd_outputs::Item;

/// Each has a few words on why.
pub enum Trouble {
    /// The port is still there, and worth sending to.
    Refused(String),
    Gone(String),
}

/// An open connection. Its times are [`wall`](crate::timebase::wall) times. Dropping it ends its notes.
pub trait Port {
    /// `at` is when it should take effect.
    fn deliver(&mut self, item: Item, channel: u32, at: f64) -> Result<(), Trouble>;

    /// When it next has something of its own to do, such as ending a note.
    fn next_due(&self) -> Option<f64> {
        None
    }

    /// Does all such that is due by `now`.
    fn tend(&mut self, _now: f64) {}

    fn hush(&mut self) {}

    /// Whether it is still there, which may take a moment to find out.
    fn look(&mut self) -> Result<(), Trouble> {
        Ok(())
    }
}

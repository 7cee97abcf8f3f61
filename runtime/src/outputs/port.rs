//! An open port or address, and what it can be sent.

pub enum Item {
    Midi(MidiMessages),
    Pulse(u64),
    Osc(rosc::OscMessage),
    Bytes(Vec<u8>),
    Csound(CsoundLine),
    /// Ends the notes of a track. With none, it ends them all, and the clock has stopped or jumped.
    Cut(Option<u32>),
}

#[derive(Clone, Copy)]
pub struct MidiNote {
    pub key: u8,
    pub velocity: u8,
    pub seconds: f64,
}

/// All that one event sends.
pub struct MidiMessages {
    /// Counted from 0, if the event chooses one.
    pub channel: Option<u8>,
    /// Each lacks its channel. They go before the note, so that it starts with its program, knobs and bend in place.
    pub settings: Vec<Vec<u8>>,
    pub note: Option<MidiNote>,
}

/// An `i` statement, but for its start.
pub struct CsoundLine {
    pub instrument: String,
    pub seconds: f64,
    /// From p4 on.
    pub rest: String,
}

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

//! What can go wrong while a program runs, as data. The words for it are chosen elsewhere.

use std::fmt;

use strd_controls::patch;

use crate::{Builtin, Confusion, Depths, Key, Kind, Operation, Ratio, Value, Word};

/// A place in a program's text. Only the compiler that numbered it knows where it is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Origin(pub u32);

impl Origin {
    /// No place is known.
    pub const NONE: Self = Self(0);

    /// This place if it is known, and otherwise `other`.
    #[inline]
    pub fn or(self, other: Self) -> Self {
        if self == Self::NONE { other } else { self }
    }
}

/// The bounds that keep any program from hanging the VM or exhausting memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    /// Calls inside calls.
    CallDepth,
    /// Layers of a pattern. One standard function may add several.
    PatternDepth,
    /// A count, or the items of a list.
    Count,
    /// The parts of one `a:b:c`.
    Parts,
    /// Events in one cycle of one track.
    Events,
    /// Bits above or below the line of a fraction.
    FractionBits,
    /// Steps of work to build a score, or for one cycle of one track.
    Work,
    /// Different control names in one score, the standard ones included.
    ControlNames,
    /// Parts of one synth or effect.
    WaveParts,
    /// Controls that one synth or effect reads.
    Settings,
    /// Recordings that one synth plays.
    Recordings,
}

impl Limit {
    /// The most that is allowed, unless the host has set other [`Depths`].
    pub const fn most(self) -> usize {
        match self {
            Self::CallDepth => Depths::DEFAULT.calls,
            Self::PatternDepth => Depths::DEFAULT.layers,
            Self::Count => 65_536,
            Self::Parts => 1_024,
            Self::Events => 131_072,
            Self::FractionBits => 8_192,
            Self::Work => 10_000_000,
            Self::ControlNames => 8_192,
            Self::WaveParts => patch::MOST_PARTS,
            Self::Settings => patch::MOST_SETTINGS,
            Self::Recordings => patch::MOST_RECORDINGS,
        }
    }
}

/// A closed set of words, such as the names of scales.
pub struct Vocabulary {
    /// What one of them is called: "scale".
    pub noun: &'static str,
    /// All of them, most usual first, so that a near one can be offered.
    pub words: fn() -> Vec<String>,
}

impl fmt::Debug for Vocabulary {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.noun)
    }
}

/// What went wrong.
#[derive(Clone, Debug)]
pub enum Problem {
    /// A value of the wrong kind: a word for a number, a list for a pattern.
    WrongKind {
        wanted: Kind,
        found: Value,
    },
    /// An argument given to something that takes none, or no more. The origin is the argument's.
    NotAFunction {
        callee: Value,
        callee_origin: Origin,
        argument: Value,
    },
    /// A function where a finished pattern is needed: a track, a pattern argument, or among events of controls.
    Unfinished {
        function: Value,
    },
    /// The right side of `#` holds plain values, which name no control.
    PlainAfterThen,
    /// A control was given controls for its value.
    NestedControls,
    /// A touching `*` or `/` on a plain number, or on a signal inside arithmetic.
    RhythmOrArithmetic {
        on_signal: bool,
    },
    DivisionByZero,
    /// Arithmetic whose result is infinite or not a real number.
    NoSuchNumber,
    /// A word outside the set that was wanted. `word` is only the part at fault: `minr` of `C:minr`.
    UnknownWord {
        vocabulary: &'static Vocabulary,
        word: String,
    },
    /// A record has nothing under this key.
    MissingKey {
        key: Value,
        known: Vec<Value>,
    },
    /// A list has no item at this place.
    NoSuchItem {
        index: Ratio,
        length: usize,
    },
    /// A chain can reach a step that it has no rule for.
    MissingRule {
        step: Value,
        known: Vec<Value>,
    },
    /// Something of the right kind that cannot be used, and has no nearest sense. Both fields are phrases: "a chord",
    /// "one step at a time".
    Unusable {
        found: String,
        wanted: &'static str,
    },
    EmptyList,
    /// An event that names no chord, where one is needed.
    NoChord {
        found: Value,
    },
    /// A note cannot move along its scale: it was never put in one, or else it has left it.
    OffScale {
        note: Value,
        has_scale: bool,
    },
    /// A tempo must be above zero.
    TempoOutOfRange {
        found: Value,
    },
    /// `snap` or `crossfade` was given something other than a number of cycles.
    NoTransition {
        found: Value,
    },
    /// `master` was given a control that the mix does not have.
    NotForMaster {
        key: Key,
    },
    /// A control that is read only once was given a moving value.
    CannotMove {
        key: Key,
    },
    /// A stage of `fx`, `insert` or `master` was given a control that is no effect.
    NotAnEffect {
        key: Key,
    },
    /// More stages than [`crate::MOST_STAGES`].
    TooManyStages,
    /// `send` names no track.
    NoReturn {
        name: String,
    },
    /// What is sent to this track would come back to its sender.
    SendCircle {
        name: String,
    },
    Confused(Confusion),
    Limit(Limit),
    /// The statement uses a `let` that has already failed. It is never reported.
    Inherited,

    /// Warning: a number that makes no sense there. `sensible` says what would ("at least 1"), and `used` is the number
    /// taken in its place, or `None` for silence.
    Senseless {
        found: Ratio,
        sensible: &'static str,
        used: Option<Ratio>,
    },
    /// Warning: arithmetic between a plain number and controls with no single number to work on. It is ignored.
    NoNumberToChange {
        operation: Operation,
        keys: Vec<Key>,
    },
    /// Warning: a function that works on notes met an event with none. The event plays on.
    NoNote {
        found: Value,
    },
    /// Warning: a plain number multiplies or divides `note`.
    NoteScaled {
        operation: Operation,
    },
    /// Warning: a function that counts steps was given a pattern with no step count.
    NoSteps,
    /// Warning: a synth or an effect would fail in every note, so it is silent.
    FaultyWave(patch::Failure),
    /// Warning: a second track with this name replaces the first.
    TrackReplaced {
        name: Word,
    },
}

/// A [`Problem`] with its place. It is boxed so that a `Result` stays small on the paths that never fail.
#[derive(Clone, Debug)]
pub struct Fault(Box<FaultDetails>);

#[derive(Clone, Debug)]
pub struct FaultDetails {
    pub problem: Problem,
    pub origin: Origin,
    /// The standard function that met the problem, if one did.
    pub function: Option<&'static Builtin>,
    /// The index of its parameter at fault, if one is.
    pub parameter: Option<usize>,
    /// The limit that was in force, if one on depth was passed.
    depth_allowed: Option<usize>,
}

pub type Result<T, E = Fault> = std::result::Result<T, E>;

impl Fault {
    #[cold]
    pub fn new(problem: Problem) -> Self {
        Self(Box::new(FaultDetails {
            problem,
            origin: Origin::NONE,
            function: None,
            parameter: None,
            depth_allowed: None,
        }))
    }

    #[cold]
    pub(crate) fn too_deep(limit: Limit, allowed: usize) -> Self {
        let mut fault = Self::from(limit);
        fault.0.depth_allowed = Some(allowed);
        fault
    }

    /// The most that `limit` allowed where this fault was met.
    pub fn most_allowed(&self, limit: Limit) -> usize {
        self.depth_allowed.unwrap_or(limit.most())
    }

    /// The same problem, blamed on another place alone.
    pub(crate) fn moved_to(&self, origin: Origin) -> Self {
        Self(Box::new(FaultDetails { origin, function: None, parameter: None, ..(*self.0).clone() }))
    }

    #[cold]
    pub fn wrong_kind(wanted: Kind, found: &Value) -> Self {
        Self::new(match found {
            Value::Function(_) if wanted == Kind::Pattern => Problem::Unfinished { function: found.clone() },
            Value::Wave(_) if wanted != Kind::Function => Problem::Confused(Confusion::WaveForPattern),
            Value::Pattern(_) | Value::Controls(_) if wanted == Kind::Wave => {
                Problem::Confused(Confusion::PatternForWave)
            }
            _ => Problem::WrongKind { wanted, found: found.clone() },
        })
    }

    /// Gives the fault a place, unless something nearer to the cause already has.
    pub fn at(mut self, origin: Origin) -> Self {
        self.0.origin = self.0.origin.or(origin);
        self
    }

    /// Names the function that met the fault, unless the fault already has a place inside some other code.
    pub fn within(mut self, function: &'static Builtin, parameter: Option<usize>) -> Self {
        if self.function.is_none() {
            (self.0.function, self.0.parameter) = (Some(function), parameter);
        }
        self
    }

    pub fn is_warning(&self) -> bool {
        matches!(
            self.problem,
            Problem::Senseless { .. }
                | Problem::NoNumberToChange { .. }
                | Problem::NoNote { .. }
                | Problem::NoteScaled { .. }
                | Problem::NoSteps
                | Problem::FaultyWave(_)
                | Problem::CannotMove { .. }
                | Problem::TrackReplaced { .. }
        )
    }

    /// Whether it ends the whole query. Any other fault costs only the event that met it.
    pub fn is_limit(&self) -> bool {
        matches!(self.problem, Problem::Limit(_))
    }

    /// Whether reporting both would say the same thing twice.
    pub fn repeats(&self, other: &Self) -> bool {
        self.origin == other.origin && std::mem::discriminant(&self.problem) == std::mem::discriminant(&other.problem)
    }
}

impl std::ops::Deref for Fault {
    type Target = FaultDetails;

    fn deref(&self) -> &FaultDetails {
        &self.0
    }
}

impl From<Problem> for Fault {
    fn from(problem: Problem) -> Self {
        Self::new(problem)
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Self {
        Self::new(Problem::Limit(limit))
    }
}

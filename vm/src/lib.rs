//! Runs bytecode to build patterns, and answers "what happens in this span of time?".
//!
//! # Invariants
//! - Time is an exact fraction of a cycle and never wraps, so triplets never drift. Seconds belong to the runtime.
//! - Queries are pure, randomness included: the same span and tempo give the same events.
//! - Splitting a query never adds, loses or changes an onset, so the scheduler may pick any window.
//! - No program can panic or hang the VM: runaway size, depth and work are faults with a place.
//! - A fault costs only the event that met it, and a passed limit only its own track.
//! - One score leaves nothing behind for the next: its words and control names are freed with it.
//! - Nothing here knows of syntax, files, clocks or devices, so tests need none of them.

mod arithmetic;
pub mod bytecode;
mod compat;
mod context;
mod depth;
mod destination;
mod fault;
mod inputs;
mod machine;
mod memo;
mod pattern;
pub mod random;
mod score;
mod signature;
mod time;
mod value;
mod wave;

pub use arithmetic::{Alignment, Operation};
pub use bytecode::{Chunk, Coverage, Layout, Op, Program, Statement, Switch, TempoUnit};
pub use context::{Context, cost};
pub use depth::{Depths, with_stack};
pub use destination::{Destination, Medium};
pub use fault::{Fault, FaultDetails, Limit, Origin, Problem, Result, Vocabulary};
pub use inputs::{Asked, Input, Inputs, Keys, Press};
pub use machine::{Callable, Function, Operand, patterns_of};
pub use pattern::{Flow, Hap, Holds, Join, Pattern, Trail, Traits, retain_events};
pub use score::{BEATS_A_CYCLE, Cue, Identity, LONGEST_TRANSITION, MASTER_CONTROLS, MOST_STAGES, Score, Track};
pub use score::{Form, Forms, Section, Synths};
pub use signature::{Body, Builtin, Control, Example, Kind, Library, Parameter, StepRule};
pub use strd_controls::Unreachable;
pub use time::{Ratio, Span};
pub use value::{Controls, Key, List, Moment, Moving, Pitch, Setting, Value, Word};
pub use wave::{Confusion, Purpose, Wave};

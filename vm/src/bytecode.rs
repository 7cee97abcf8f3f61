//! The instructions of the stack machine.
//!
//! Each statement and each lambda is one [`Chunk`]. Every instruction has an [`Origin`], and whatever it pushes carries
//! that origin, so a standard function can blame one argument rather than the whole call.
//!
//! Closures copy what they use when they are made. The price is a copy for each captured name; the gain is that a
//! closure is immutable, and a query can run it on any thread long after the statements have finished.

use std::ops::Range;
use std::sync::Arc;

use crate::{Builtin, Operation, Origin, Ratio, Value, Word};

/// One instruction. In the stack pictures the top is on the right.
#[derive(Clone, Copy, Debug, PartialEq, Hash)]
pub enum Op {
    /// `-- value`: pushes `constants[n]`.
    Constant(u32),
    /// `-- value`: pushes parameter `n` of the running lambda.
    Local(u32),
    /// `-- value`: pushes captured value `n` of the running lambda.
    Captured(u32),
    /// `-- value`: pushes what the `let` with slot `n` defined. Only in a statement's own chunk; lambdas capture it.
    Global(u32),
    /// `-- value`: pushes the function `builtins[n]`, or its result if it has no parameters, like `sine`.
    Builtin(u32),
    /// `captured… -- function`: makes a closure of `lambdas[n]` from that chunk's `captures` values.
    Closure(u32),
    /// `function argument… -- result`: calls with `n` arguments. Too few give a function that waits for the rest, and
    /// spare ones go to the result.
    Call(u32),
    /// `x function argument… -- result`: calls with `n` arguments and then `x`, as `x*2` calls `fast 2 x`.
    Modify(u32),
    /// `x function argument… -- result`: `x(a, b)`. If `x` is a function it is called with the list of the `n`
    /// arguments. Otherwise it is as `Modify`.
    CallOrModify(u32),
    /// `x y -- result`: `x # y`.
    Then,
    /// `f e -- result`: `f $ e`.
    Feed,
    /// `f g -- function`: `f . g`.
    Compose,
    /// `a b -- result`: spaced arithmetic, with the rhythm of `a` unless only `b` has one.
    Arithmetic(Operation),
    /// `item… -- list`: a list of `n` items.
    List(u32),
    /// `key value … -- record`: a record of `n` pairs. Each key is a word or a number.
    Record(u32),
    /// `value -- value`: a name in a bare word's place. Controls and functions give way to the word `constants[n]`.
    WordUnlessPlain(u32),
    /// `value -- value`: a step where a function is wanted. Controls become the function that sets them.
    AsFunction,
    /// `value -- value`: guards a touching `*` or `/` in code, which must not be mistaken for arithmetic. A plain number
    /// is a fault, and so is a signal if the result is an operand of arithmetic.
    Rhythmic { in_arithmetic: bool },

    /// `step… -- pattern`: puts patterns together as `layouts[n]` says.
    Bracket(u32),
    /// `step count -- pattern`: `step!count`, squeezed into one cycle. Its weight is the enclosing layout's business.
    Replicate,
    /// `step chance -- pattern`: `step?chance` in brackets, as random draw number `n` of the outermost bracket.
    Degrade(u32),
    /// `a b -- a:b`. Plain values give a plain value.
    Tail,
    /// `a b -- pattern`: `a .. b`.
    Range,

    /// `condition -- condition`: opens an `if`. A plain false condition pushes a placeholder for the `then` value and
    /// jumps to instruction `n`, the start of the `else` code.
    If(u32),
    /// `condition then -- …`: ends the `then` code. A plain condition is dropped, with a jump to instruction `n`, just
    /// past the `EndIf`. A pattern needs both values, so it runs on into the `else` code.
    Else(u32),
    /// `condition then else -- result`.
    EndIf,
}

/// How the steps on the stack make up one bracket.
///
/// `counted` lists the steps that are marked with `^` or hold such a mark: they set the bracket's step count.
#[derive(Clone, Debug, PartialEq, Hash)]
pub enum Layout {
    /// `a b@2 c!3`: one weight for each step. No steps make silence.
    Sequence { weights: Vec<Ratio>, counted: Vec<u32> },
    /// `a, b`
    Stack { count: u32, counted: Vec<u32> },
    /// `a | b`, as random draw number `draw` of the outermost bracket.
    Choice { count: u32, counted: Vec<u32>, draw: u32 },
    /// `a . b`
    Feet { count: u32 },
    /// `<a b, c>`: one sequence for each layer, with the sum of its weights.
    Alternation { lengths: Vec<Ratio>, counted: Vec<u32> },
    /// `{a b, c}`: layers as for `Alternation`. With `has_rate`, the value after `%` lies on top of them.
    Polymeter { lengths: Vec<Ratio>, has_rate: bool },
}

impl Layout {
    /// How many values the bracket takes off the stack.
    pub fn operands(&self) -> usize {
        match self {
            Self::Sequence { weights, .. } => weights.len(),
            Self::Stack { count, .. } | Self::Choice { count, .. } | Self::Feet { count } => *count as usize,
            Self::Alternation { lengths, .. } => lengths.len(),
            Self::Polymeter { lengths, has_rate } => lengths.len() + usize::from(*has_rate),
        }
    }
}

/// The code of one expression, which leaves one value on the stack.
#[derive(Debug, Default)]
pub struct Chunk {
    /// How many parameters a lambda takes. A statement's chunk has none.
    pub arity: u32,
    /// How many values a lambda captures.
    pub captures: u32,
    pub code: Vec<(Op, Origin)>,
    pub constants: Vec<Value>,
    pub builtins: Vec<&'static Builtin>,
    pub layouts: Vec<Layout>,
    pub lambdas: Vec<Arc<Chunk>>,
}

/// The unit in which a tempo is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TempoUnit {
    CyclesPerSecond,
    CyclesPerMinute,
    BeatsPerMinute,
}

/// What is done to the track of one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Mute,
    Unmute,
    Solo,
    Unsolo,
}

/// What a transform is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Coverage {
    /// Every track on its own.
    Each,
    /// The mix of the tracks, after every `Each`.
    All,
}

/// What one statement does to the score.
#[derive(Debug)]
pub enum Statement {
    /// `let`: stores the value in a slot of its own. Shadowing takes a new slot. If the code faults, or the slot is
    /// never defined, whatever uses it fails without a second report.
    Define {
        slot: u32,
        name: Word,
        value: Chunk,
    },
    /// `synth`: makes a sound that `s` can name, anywhere in the score.
    Synth {
        name: Word,
        wave: Chunk,
        /// As [`strd_controls::patch::Patch::is_shelved`].
        is_shelved: bool,
    },
    /// A track. One with a name replaces an earlier track of that name.
    Track {
        name: Option<Word>,
        muted: bool,
        pattern: Chunk,
    },
    Tempo {
        unit: TempoUnit,
        value: Chunk,
    },
    /// The cycles to whose next multiple an edit waits.
    Snap(Chunk),
    /// The cycles over which an edited track fades.
    Crossfade(Chunk),
    /// Drops the tracks and switches above it.
    Hush,
    Switch {
        switch: Switch,
        track: Word,
    },
    /// Ends every solo.
    Unsolo,
    /// `each` or `all`. `origins` are those of its own code, lambdas included.
    Transform {
        coverage: Coverage,
        change: Chunk,
        origins: Range<u32>,
    },
    /// A pattern to play for one cycle only.
    Once(Chunk),
    /// The controls of the whole mix, as a function that sets them. It replaces an earlier one.
    Master(Chunk),
}

/// A compiled score. The `let`s of the files that it uses come first.
#[derive(Debug, Default)]
pub struct Program {
    pub statements: Vec<Statement>,
    /// The folders that its `samples` statements lead to, in order.
    pub samples: Vec<std::path::PathBuf>,
}

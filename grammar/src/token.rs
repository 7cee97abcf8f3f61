//! Tokens as the parser sees them, with spacing and line breaks already taken into account.

use crate::Span;
use crate::ast::{Brackets, Operator, TempoUnit, Transition};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    /// Empty for a token that is not written: a hole, a line's end, or a closer that was missing.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A name in code.
    Name,
    /// A word among steps, or a name after a touching `:`.
    Word,
    /// `'C major'`
    Quoted,
    /// A number with its sign and, if it is a fraction, all its parts.
    Number,
    /// The number that touches `@`, `_`, `!` or `?`.
    Amount,
    /// `~` or `-` among steps.
    Rest,
    /// `c'maj`
    Chord,

    Let,
    /// It is a keyword only in `synth name =`.
    Synth,
    Tempo(TempoUnit),
    Transition(Transition),
    Hush,
    Mute,
    Unmute,
    Solo,
    Unsolo,
    Once,
    All,
    Each,
    Master,
    Samples,
    Use,
    If,
    Then,
    Else,

    /// The `:` after a track's name or a record's key, or the `$` of `d1 $`.
    Label,
    /// The `$` of `$:`, or the `_$` of `_$:`.
    Nameless,
    Equals,
    Backslash,
    Arrow,
    Dollar,
    /// A spaced `.` in code.
    Compose,
    Comma,
    /// The missing left side of a leading operator.
    Hole,
    /// The `-` of `-x`.
    Negate,
    /// `#`, `|>` or a bar operator.
    Pipe(Operator),
    /// `+` or `-` between values.
    Sum(Operator),
    /// A spaced `*`, `/` or `%`.
    Product(Operator),

    /// The `*` of `x*2`.
    Fast,
    /// The `/` of `x/2`.
    Slow,
    /// The `:` of `x:2`.
    Tail,
    /// `?`
    Degrade,
    /// `!`
    Replicate,
    /// `@` or `_`
    Weight,
    /// `..`
    Range,
    /// The `%` of `{…}%4`.
    PerCycle,
    /// `|` among steps.
    Choice,
    /// `.` among steps.
    Foot,
    /// `^` at the start of a sequence.
    Mark,

    Open(Brackets),
    Close(Brackets),
    /// A `(` that starts code.
    OpenParen,
    /// A `(` that touches a value in code.
    OpenArguments,
    /// A `(` that starts a step's Euclid rhythm.
    OpenEuclid,
    CloseParen,

    /// `;`, or the end of a statement's last line.
    End,
    /// Text that no rule accepts.
    Invalid,
}

impl TokenKind {
    /// Whether a value or a step may end with this.
    pub(crate) fn ends_value(self) -> bool {
        use TokenKind::*;
        self.takes_amount()
            || matches!(self, Name | Word | Quoted | Number | Amount | Rest | Chord | Close(_) | CloseParen)
    }

    pub(crate) fn takes_amount(self) -> bool {
        matches!(self, Self::Degrade | Self::Replicate | Self::Weight)
    }

    /// Whether this is a touching operator that needs a right side.
    pub fn takes_operand(self) -> bool {
        use TokenKind::*;
        matches!(self, Fast | Slow | Tail | Range | PerCycle)
    }

    /// Whether, in code, a whole expression comes next.
    pub(crate) fn precedes_expression(self) -> bool {
        use TokenKind::*;
        matches!(
            self,
            End | OpenParen
                | OpenArguments
                | Comma
                | Equals
                | Label
                | Dollar
                | Arrow
                | If
                | Then
                | Else
                | Tempo(_)
                | Transition(_)
                | Once
                | All
                | Each
                | Master
        )
    }

    /// Whether a line that ends with this goes on in the next.
    pub(crate) fn continues_line(self) -> bool {
        use TokenKind::*;
        matches!(self, Pipe(_) | Sum(_) | Product(_) | Compose | Dollar | Equals | Arrow | Label | If | Then | Else)
    }

    pub fn opens(self) -> bool {
        use TokenKind::*;
        matches!(self, Open(_) | OpenParen | OpenArguments | OpenEuclid)
    }

    pub fn closes(self) -> bool {
        matches!(self, Self::Close(_) | Self::CloseParen)
    }
}

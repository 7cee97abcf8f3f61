//! Syntax errors as data. Their wording belongs to whoever shows them.

use crate::ast::Brackets;
use crate::{MAX_ERRORS, Span};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    pub kind: SyntaxErrorKind,
    /// What to underline. Each kind says what that is.
    pub span: Span,
}

impl SyntaxError {
    pub fn new(kind: SyntaxErrorKind, span: Span) -> Self {
        Self { kind, span }
    }

    /// Whether the text was read as meant all the same, so that the score may play.
    pub fn is_warning(&self) -> bool {
        matches!(self.kind, SyntaxErrorKind::Lookalike { .. })
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SyntaxErrorKind {
    /// At an opening bracket or parenthesis. `closer` most likely belongs at byte `close_at`.
    Unclosed { closer: char, close_at: usize },
    /// At a closing bracket that should be `expected`, to match `opener`.
    WrongCloser { opener: Span, expected: char },
    /// At a closing bracket with nothing to close.
    StrayCloser,
    /// At an opening `"` or `'`. Its partner most likely belongs at byte `close_at`.
    UnclosedQuote { quote: char, close_at: usize },
    /// At a `/*` with no `*/`.
    UnclosedComment,
    /// At the bracket, `\`, `if` or `$` that nests deeper than [`crate::MAX_NESTING`].
    TooDeep,
    /// At `*`, `/`, `%`, `.` or `:` in code with a space on one side only: `x *2`, `x* 2`.
    /// `gap` is that space.
    MixedSpacing { operator: char, gap: Span },
    /// At the operator of `(*2)` or `(/2)`: rhythm or arithmetic?
    TouchingSection { operator: char },
    /// At the `%` of `7%4` in code: a fraction or a remainder?
    TouchingRemainder,
    /// At the `+` of `x # gain 0.5 + 12`. `operand` is all that follows the `#`, `left` the part
    /// of it before the operator.
    ArithmeticAfterThen { operand: Span, left: Span },
    /// At a `#` that touches what stands before it: `bd#fast 2`.
    TouchingHash,
    /// At `--` or a longer run among steps.
    RunOfDashes,
    /// At a `,`, `|` or `.` with no steps on one side: `[a,]`.
    EmptyPart { separator: char },
    /// At a `|` or `.` in `<…>` or `{…}`.
    MisplacedSeparator { separator: char, brackets: Brackets },
    /// At a list or record that stands as a step. In `[bd (3,8)]`, `gap` is the space that keeps
    /// it from being Euclid's rhythm.
    ListAsStep { gap: Option<Span> },
    /// At the `*` or `/` of `[bd* sd]`; `gap` is the space after it.
    SpaceAfterModifier { operator: char, gap: Span },
    /// At the parentheses of a step's Euclid rhythm that hold `found` numbers, not two or three.
    EuclidCount { found: usize },
    /// At `()`, as in `sine()`.
    EmptyParentheses,
    /// At the comma of `0,5` outside any list.
    DecimalComma,
    /// At `name` in the statement `name = e`, which is read as a `let`.
    MissingLet,
    /// At `const` or `var`, which is read as `let`.
    ForeignLet,
    /// At the `.fast` of `s("bd").fast(2)`.
    MethodCall,
    /// At JavaScript's `=>`.
    ArrowFunction,
    /// At Tidal's `<~` (`earlier`) or `~>`.
    TimeShift { earlier: bool },
    /// At a word processor's quote, dash or `×`, which was read as `plain`. Only a warning.
    /// A pair of quotes is one of these, from the first to the last, and `plain` replaces it all.
    Lookalike { plain: String },
    /// At characters that mean nothing where they stand.
    UnknownCharacter,
    /// At a token that cannot come next. `after` is the token before it in the statement.
    /// If `found` is [`Found::End`], something is missing and the span is that of `after`.
    Unexpected { found: Found, after: Option<Span>, reading: Reading },
}

/// What stood in the way, roughly. The text under the error's span says exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Found {
    /// The end of the statement.
    End,
    /// A closing bracket, parenthesis or quote.
    Closer,
    /// A name, word, number or opening bracket.
    Value,
    /// `if`, `then` or `else`.
    Keyword,
    /// An operator or other punctuation.
    Symbol,
}

/// What was being read when something unexpected came.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    /// The start of a statement, or what follows a complete one.
    Statement,
    /// The name, parameters and `=` of a `let`.
    Let,
    /// The track's name after `mute`, `unmute` or `solo`.
    TrackName,
    /// The quoted path after `samples` or `use`.
    Path,
    /// Code, where a value had to come.
    Value,
    /// Code, after a complete value.
    Expression,
    /// The parameters and `->` of a function.
    Lambda,
    /// An `if` that lacks its `then`.
    Then,
    /// An `if` that lacks its `else`.
    Else,
    /// Parentheses in which only some items have keys.
    Record,
    /// Steps in brackets or quotes.
    Steps,
    /// What follows `*`, `/`, `:`, `..` or `%` in a step.
    Amount,
    /// The parentheses of a step's Euclid rhythm.
    Euclid,
}

/// The errors of one text, up to [`MAX_ERRORS`].
#[derive(Default)]
pub(crate) struct Errors(Vec<SyntaxError>);

impl Errors {
    pub(crate) fn report(&mut self, kind: SyntaxErrorKind, span: Span) {
        let error = SyntaxError::new(kind, span);
        // Warnings get only half of the room, so that they can never crowd out the first error.
        let room = if error.is_warning() { MAX_ERRORS / 2 } else { MAX_ERRORS };
        if self.0.len() < room {
            self.0.push(error);
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    pub(crate) fn into_sorted(mut self) -> Vec<SyntaxError> {
        self.0.sort_by_key(|error| error.span.start);
        self.0
    }
}

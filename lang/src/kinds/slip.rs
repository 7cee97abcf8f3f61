//! The mistakes that inference finds, as data. Each comes with the span that is at fault.

use strd_grammar::Span;

use super::{Need, Shape};

/// What the place of an undefined name asks for.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Vacancy {
    Argument {
        owner: Span,
        need: Need,
    },
    /// It follows `#`.
    Change,
}

#[derive(Clone, Debug)]
pub(crate) enum Slip {
    /// `owner` is the function as it was written.
    WrongKind {
        owner: Span,
        need: Need,
        found: Shape,
    },
    Confused(strd_vm::Confusion),
    /// `need` is unknown for some of the score's own functions.
    MissingArgument {
        owner: Span,
        need: Option<Need>,
    },
    /// `call` has all that it needs. If it holds the whole call, `takes` says how many arguments are written.
    TooMany {
        call: Span,
        owner: Span,
        takes: Option<usize>,
    },
    MissingHash {
        starts_line: bool,
        is_indented: bool,
    },
    /// A `#` is missing inside an argument, which then needs parentheses too.
    MissingInnerHash {
        chain: Span,
    },
    /// A track that is read as part of the one above.
    StrayIndent,
    /// A function and its arguments, which stand as one argument of `owner`.
    MissingParentheses {
        owner: Span,
    },
    /// `call` runs from the function to the last of the two.
    Swapped {
        call: Span,
        first: Span,
        second: Span,
    },
    /// Steps with nothing, or with parentheses, round them. `steps` leaves the parentheses out.
    MissingBrackets {
        steps: Span,
    },
    /// A word in brackets that is the name of what is wanted there, with any arguments.
    NameInBrackets {
        is_function: bool,
    },
    WordForNumber {
        owner: Span,
        need: Need,
    },
    PlainAfterThen {
        found: Shape,
    },
    ListAsStep,
    /// A track that is a function.
    NoPattern,
    /// The root and the name of a scale, which should be joined by colons.
    SplitScale {
        parts: Vec<Span>,
    },
    /// A word with a dash in it, which reads as a subtraction.
    DashedWord,
    /// Patterns side by side, or joined by a word or a sign that does not play them together.
    SeveralPatterns {
        first: Span,
        others: Vec<Span>,
    },
    /// Patterns that should be the items of a list.
    LoosePatterns {
        owner: Span,
        items: Vec<Span>,
    },
    ListOfSteps {
        steps: Vec<Span>,
    },
    /// `bd x 4`
    SpokenRepeat {
        step: Span,
        count: Span,
    },
    /// `A minor`, where a chord is wanted or else a note.
    SplitChord {
        root: Span,
        quality: Span,
        is_chord: bool,
    },
    EuclidWithoutComma {
        numbers: Vec<u32>,
    },
}

//! What the translators have to tell, as data.

use strd_grammar::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    /// In the text that was translated.
    pub span: Span,
    pub concern: Concern,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Concern {
    /// It is now a comment.
    LeftOut(Obstacle),
    /// A call that only draws or prints has been dropped.
    Drawing,
    Differs(Difference),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    /// It is not valid in its own language.
    Syntax,
    UnknownName(String),
    /// A part of the language that strd has nothing like.
    Construct,
    /// The function of this name is given too many values, or too few.
    Arguments(String),
    Notation,
    /// A word with a quote or a line's end in it.
    Word,
    UnknownScale(String),
    /// Samples that are listed one by one with their addresses.
    SampleMap,
    TooMuch,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Difference {
    /// A pattern with no label that Strudel would not play.
    Unheard,
    /// The last pattern, which Strudel would not play because another statement follows it.
    NotLastStatement,
    /// A later track has its name, or a later `each` its place.
    Replaced,
    /// A `hush` or a `silence` at the end, which would leave nothing to hear.
    Ending,
    Transition,
    Interpolation,
    SingleQuotes,
    /// A control with several values, which older Strudels played in turn.
    SeveralValues,
    NumberWithControls,
    OldVoicings,
    Options,
    Random,
    Signal,
    /// A control whose numbers are on another scale.
    Range(&'static str),
    SampleNumberAsNote,
    PanBeforeJux,
    FalseRests,
    /// A transition has become a statement, which holds for later edits too.
    LastingTransition,
    /// A control that neither strd nor the song defines.
    OtherControl(String),
    /// A value on one of SuperDirt's control buses.
    Bus,
    /// Strudel's events depend on how it cuts time into queries.
    Windows,
}

/// Why a piece of the text could not be translated.
#[derive(Clone, Debug)]
pub(crate) struct Failure {
    pub span: Span,
    pub obstacle: Obstacle,
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

impl Remark {
    /// Why its part of the text is left out, if it is.
    pub fn obstacle(&self) -> Option<&Obstacle> {
        if let Concern::LeftOut(obstacle) = &self.concern { Some(obstacle) } else { None }
    }
}

impl Obstacle {
    pub(crate) fn at(self, span: Span) -> Failure {
        Failure { span, obstacle: self }
    }
}

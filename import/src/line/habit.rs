//! The ways of other languages that have a message of their own.

use crate::Language;

/// Of the habits that one statement shows, the first in this order is named.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Habit {
    WebSamples,
    Picture,
    Const,
    MethodChain,
    Arrow,
    Await,
    Widget,
    Commas,
    Tempo,
    EmptyCall,
    Array,
    Backticks,
    DoBlock,
    List,
    TimeShift,
    Infix,
    Operator,
    TidalName,
    Channel,
    /// Every word and sign is strd's too, but they only make sense as Tidal takes them.
    TidalCall,
    SonicPi,
}

impl Habit {
    /// Whether the statement is foreign beyond doubt, so that a mistake of its own may wait for the next check.
    pub fn is_unmistakable(self) -> bool {
        use Habit::*;
        matches!(self, Picture | Const | MethodChain | Arrow | DoBlock | List | TimeShift)
    }

    /// `None` for Sonic Pi, which has no songs to import.
    pub fn language(self) -> Option<Language> {
        match self {
            Self::SonicPi => None,
            _ if self >= Self::DoBlock => Some(Language::Tidal),
            _ => Some(Language::Strudel),
        }
    }
}

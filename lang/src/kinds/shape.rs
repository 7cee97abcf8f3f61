//! What is known of a value without running the score.

use strd_vm::{Builtin, Kind, Parameter};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Shape {
    /// It could be anything, or it has a mistake that has been reported. Nothing is said of it.
    Unknown,
    Number,
    Word,
    /// Numbers or words, or a pattern of them.
    Plain,
    Controls,
    /// A pattern of plain values or of controls, but not of functions.
    Pattern,
    List,
    Record,
    Wave,
    Function(Function),
    /// A function only because a link of its chain is short of an argument: a mistake once it is used as a pattern.
    /// The number is its place among the doubts.
    Doubtful(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Function {
    pub definition: Definition,
    pub given: usize,
    /// The least that can be said of the patterns that it has been given, which may end up in its result.
    pub mixes: Option<Mix>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Definition {
    Standard(&'static Builtin),
    /// One of the score's own, with its place among the signatures.
    Own {
        index: usize,
        arity: usize,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mix {
    Plain,
    Controls,
    Either,
    Unknown,
}

/// What a lambda's body shows of it.
pub(super) struct Signature {
    /// The standard parameter that each of its own is handed on to.
    pub needs: Vec<Option<Need>>,
    pub result: Shape,
    /// A section's result holds only when it is given a pattern.
    pub is_section: bool,
}

/// One parameter of a standard function.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Need {
    pub builtin: &'static Builtin,
    pub parameter: &'static Parameter,
}

impl Need {
    pub fn kind(self) -> Kind {
        self.parameter.kind
    }

    pub fn is_numeric(self) -> bool {
        matches!(self.kind(), Kind::Number | Kind::Count)
    }

    pub fn is_function(self) -> bool {
        matches!(self.kind(), Kind::Function | Kind::Functions)
    }

    /// Whether a value of this shape is sure to be refused.
    pub fn refuses(self, shape: Shape) -> bool {
        let is_parts = matches!(shape, Shape::List) && self.builtin.takes_parts(self.parameter);
        let is_data = matches!(shape, Shape::List | Shape::Record) && !is_parts;
        let is_function = matches!(shape, Shape::Function(_) | Shape::Doubtful(_));
        match self.kind() {
            // A pattern of numbers may be meant for a stage, which only running can tell.
            Kind::Wave => is_data || is_function || matches!(shape, Shape::Controls | Shape::Word),
            _ if matches!(shape, Shape::Wave) => self.builtin.control.is_some() || self.is_function(),
            Kind::Number | Kind::Count | Kind::Word => {
                is_data || is_function || (self.parameter.lifted && matches!(shape, Shape::Controls))
            }
            Kind::Condition | Kind::Pattern | Kind::Controls => is_data || is_function,
            Kind::Value => is_function,
            Kind::Function => is_data || shape.is_plain(),
            Kind::Functions => shape.is_plain(),
            Kind::List | Kind::Patterns => matches!(shape, Shape::Record),
            Kind::Note | Kind::Tuples | Kind::Table | Kind::Anything => false,
        }
    }
}

impl Shape {
    pub fn is_plain(self) -> bool {
        matches!(self, Self::Number | Self::Word | Self::Plain)
    }

    /// Whether it is sure to take no argument.
    pub fn is_finished(self) -> bool {
        !matches!(self, Self::Unknown | Self::Function(_) | Self::Doubtful(_))
    }

    pub(super) fn of(builtin: &'static Builtin) -> Self {
        let function = Function { definition: Definition::Standard(builtin), given: 0, mixes: None };
        if builtin.parameters.is_empty() { function.result_of(builtin) } else { Self::Function(function) }
    }

    pub(super) fn mix(self) -> Mix {
        match self {
            Self::Number | Self::Word | Self::Plain => Mix::Plain,
            Self::Controls => Mix::Controls,
            Self::Pattern => Mix::Either,
            _ => Mix::Unknown,
        }
    }
}

impl Mix {
    pub(super) fn or(self, other: Self) -> Self {
        match (self, other) {
            _ if self == other => self,
            (Self::Unknown, _) | (_, Self::Unknown) => Self::Unknown,
            _ => Self::Either,
        }
    }

    pub(super) fn shape(self) -> Shape {
        match self {
            Self::Plain => Shape::Plain,
            Self::Controls => Shape::Controls,
            Self::Either => Shape::Pattern,
            Self::Unknown => Shape::Unknown,
        }
    }
}

impl Function {
    pub fn builtin(self) -> Option<&'static Builtin> {
        if let Definition::Standard(builtin) = self.definition { Some(builtin) } else { None }
    }

    pub fn missing(self) -> usize {
        match self.definition {
            Definition::Standard(builtin) => builtin.parameters.len() - self.given,
            Definition::Own { arity, .. } => arity - self.given,
        }
    }

    pub fn is_control(self) -> bool {
        self.builtin().is_some_and(|builtin| builtin.control.is_some())
    }

    /// Whether its last parameter is the pattern that `#` hands to it.
    pub fn changes_a_pattern(self) -> bool {
        self.builtin().and_then(|builtin| builtin.parameters.last()).is_some_and(|last| last.kind == Kind::Pattern)
    }

    /// Whether its last parameter is the wave that `#` hands to it.
    pub fn changes_a_wave(self) -> bool {
        self.builtin().is_some_and(Builtin::changes_a_wave)
    }

    /// How many more arguments are written when it follows `#`.
    pub fn missing_after_hash(self) -> usize {
        self.missing() - usize::from(self.changes_a_pattern() || self.changes_a_wave())
    }

    /// The standard function with one more argument.
    pub(super) fn given_more(self, builtin: &'static Builtin, argument: Shape) -> Shape {
        let adds = match builtin.parameters[self.given].kind {
            _ if matches!(argument, Shape::Wave) => Some(Mix::Unknown),
            Kind::Number | Kind::Count | Kind::Condition => None,
            Kind::Pattern | Kind::Controls => Some(argument.mix()),
            // These can turn values into anything at all, functions included.
            Kind::Function if builtin.group == "values" => Some(Mix::Unknown),
            Kind::Function | Kind::Functions | Kind::Word | Kind::Value => Some(Mix::Either),
            _ => Some(Mix::Unknown),
        };
        let mixes = [self.mixes, adds].into_iter().flatten().reduce(Mix::or);
        let next = Self { given: self.given + 1, mixes, ..self };
        if next.missing() == 0 { next.result_of(builtin) } else { Shape::Function(next) }
    }

    fn result_of(self, builtin: &Builtin) -> Shape {
        match builtin.result {
            Kind::Controls => Shape::Controls,
            Kind::Number => Shape::Number,
            Kind::List => Shape::List,
            Kind::Wave => Shape::Wave,
            // Silence stands for a pattern of anything.
            Kind::Pattern if matches!(builtin.name(), "silence" | "gap") => Shape::Unknown,
            Kind::Pattern => self.mixes.unwrap_or(Mix::Plain).shape(),
            Kind::Anything if self.changes_a_pattern() => self.mixes.unwrap_or(Mix::Unknown).or(Mix::Either).shape(),
            _ => Shape::Unknown,
        }
    }
}

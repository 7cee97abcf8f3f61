//! The syntax tree.
//!
//! Whatever reads left to right (`a # f # g`, `f a b`, `x*2*2`, `f . g . h`) is one node with a
//! `Vec`, so the tree grows deeper only where the text nests, and [`crate::MAX_NESTING`] bounds that.
//! All names and words are in Unicode's composed form (NFC).

use crate::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StatementKind {
    /// `let name a b = value`.
    Let {
        name: Name,
        parameters: Vec<Name>,
        value: Expr,
    },
    /// `synth name = wave`.
    Synth {
        name: Name,
        wave: Expr,
    },
    /// `name: body`, `_name: body`, `$: body`, `_$: body` or `d1 $ body`.
    /// `name` lacks the muting `_`, and `label` covers all that stands before the body.
    Track {
        name: Option<Name>,
        muted: bool,
        label: Span,
        body: Expr,
    },
    /// An expression alone. If it starts with an operator, it starts with an [`ExprKind::Hole`].
    Expr(Expr),
    /// `setcps e`, `setcpm e` or `setbpm e`.
    Tempo {
        unit: TempoUnit,
        value: Expr,
    },
    /// `snap e` or `crossfade e`.
    Transition {
        kind: Transition,
        cycles: Expr,
    },
    Hush,
    Mute(Name),
    Unmute(Name),
    Solo(Name),
    Unsolo,
    /// `mute a b` and its kin with several tracks, or `unsolo` with any. [`Self::switch`] reads every form.
    Switch {
        switch: Switch,
        tracks: Vec<Name>,
    },
    Once(Expr),
    All(Expr),
    Each(Expr),
    Master(Expr),
    /// `samples 'folder'`.
    Samples(Path),
    /// `use 'file.strd'`.
    Use(Path),
    /// A statement that could not be read. Its error has been reported.
    Error,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TempoUnit {
    /// `setcps`
    CyclesPerSecond,
    /// `setcpm`
    CyclesPerMinute,
    /// `setbpm`
    BeatsPerMinute,
}

/// The keyword of a statement that chooses which tracks are heard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Switch {
    Mute,
    Unmute,
    Solo,
    Unsolo,
}

impl StatementKind {
    pub(crate) fn switching(switch: Switch, mut tracks: Vec<Name>) -> Self {
        match (switch, tracks.len()) {
            (Switch::Mute, 1) => Self::Mute(tracks.remove(0)),
            (Switch::Unmute, 1) => Self::Unmute(tracks.remove(0)),
            (Switch::Solo, 1) => Self::Solo(tracks.remove(0)),
            (Switch::Unsolo, 0) => Self::Unsolo,
            _ => Self::Switch { switch, tracks },
        }
    }

    /// The keyword and the tracks of a `mute`, `unmute`, `solo` or `unsolo`. Only `unsolo` can have no tracks.
    pub fn switch(&self) -> Option<(Switch, &[Name])> {
        match self {
            Self::Mute(track) => Some((Switch::Mute, std::slice::from_ref(track))),
            Self::Unmute(track) => Some((Switch::Unmute, std::slice::from_ref(track))),
            Self::Solo(track) => Some((Switch::Solo, std::slice::from_ref(track))),
            Self::Unsolo => Some((Switch::Unsolo, &[])),
            Self::Switch { switch, tracks } => Some((*switch, tracks)),
            _ => None,
        }
    }
}

/// A statement about how an edit takes over. Its keyword is one only until a `let` takes that name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Transition {
    Snap,
    Crossfade,
}

impl Transition {
    pub const ALL: [Self; 2] = [Self::Snap, Self::Crossfade];

    pub fn keyword(self) -> &'static str {
        match self {
            Self::Snap => "snap",
            Self::Crossfade => "crossfade",
        }
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|each| each.keyword() == name)
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A quoted path. It is not normalised, since file systems tell the forms apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Path {
    pub text: String,
    /// Includes the quotes.
    pub span: Span,
}

/// A number as written: the first part divided by each of the others (`130/60/4`, `1%4`).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Number {
    pub negative: bool,
    /// One or more unsigned ASCII decimals: `3`, `007`, `0.25`, `.25`, `5.`, `1e3`, `2.5E-3`.
    /// Nothing here bounds their size or keeps a divisor from being zero.
    pub parts: Vec<String>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    Number(Number),
    /// A variable or a bare word: `fast`, `add.squeeze`, `808bd`, `f#4`, `C^7`.
    Name(String),
    /// Certainly a word: `'C major'`, a name after a touching `:`, or a record's key.
    Word(String),
    /// `[…]`, `<…>`, `{…}` or `"…"`.
    Pattern(Group),
    /// `(e)`.
    Paren(Box<Expr>),
    /// `(a, b)` or `(a,)`. Never empty.
    List(Vec<Expr>),
    /// `(verse: a, chorus: b)`. Never empty.
    Record(Vec<Field>),
    /// `base` and all that touches it, in written order: `bd:3*4?`, `f(a)`.
    Touching {
        base: Box<Expr>,
        suffixes: Vec<Suffix>,
    },
    /// `-x`. The sign of a literal is part of its [`Number`] instead.
    Negate(Box<Expr>),
    /// `f a b`, with at least one argument.
    Call {
        function: Box<Expr>,
        arguments: Vec<Expr>,
    },
    /// `f . g . h`, two or more in written order.
    Compose(Vec<Expr>),
    /// Operators of one precedence, applied left to right: `a * b / c`, `a + b - c`, `a # f |+ b`.
    Chain {
        first: Box<Expr>,
        links: Vec<Link>,
    },
    /// `function $ argument`, where `function` is the call or composition just before the `$`.
    Dollar {
        function: Box<Expr>,
        argument: Box<Expr>,
    },
    /// `\a b -> body`, with at least one parameter.
    Lambda {
        parameters: Vec<Name>,
        body: Box<Expr>,
    },
    If {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    /// The missing left side of an expression that starts with an operator; its span is empty.
    /// It is only found by following [`ExprKind::Chain`]'s `first` down from a whole expression,
    /// which is then a function of it: see [`Expr::starts_with_hole`].
    Hole,
    /// Something that could not be read. Its error has been reported.
    Error,
}

impl Expr {
    /// Whether this is a section such as `# rev` or `* 2 + 1`. It does not look inside parentheses.
    pub fn starts_with_hole(&self) -> bool {
        match &self.kind {
            ExprKind::Chain { first, .. } => first.starts_with_hole(),
            kind => matches!(kind, ExprKind::Hole),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    /// An [`ExprKind::Word`] or an [`ExprKind::Number`].
    pub key: Expr,
    pub value: Expr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Suffix {
    pub kind: SuffixKind,
    /// From the operator to the end of its operand.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SuffixKind {
    /// `*e`
    Fast(Expr),
    /// `/e`
    Slow(Expr),
    /// `?` or `?0.3`
    Degrade(Option<Number>),
    /// `:e`
    Tail(Expr),
    /// Touching parentheses: a call `f(a)` or Euclid's rhythm `x(3,8)`, as what they touch decides.
    /// Holds an [`ExprKind::Paren`], [`ExprKind::List`], [`ExprKind::Record`] or [`ExprKind::Error`].
    Arguments(Expr),
}

/// An operator and its right side.
#[derive(Clone, Debug, PartialEq)]
pub struct Link {
    pub operator: Operator,
    pub operator_span: Span,
    pub operand: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `#` or `|>`.
    Then,
    /// Spaced `+ - * / %`. Never [`Operation::Set`] or [`Operation::Keep`].
    Arithmetic(Operation),
    /// `|+`, `*|`, `|>|`, `||<` and their kin.
    Bar(Operation, Alignment),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    /// `>`
    Set,
    /// `<`
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alignment {
    /// `|+`
    In,
    /// `+|`
    Out,
    /// `|+|`
    Mix,
    /// `||+`
    Squeeze,
    /// `+||`
    SqueezeOut,
}

/// Steps in brackets or quotes: layers of choices of feet, each foot a sequence.
///
/// `[a b]` is one layer of one choice of one foot. `[]` has no layers; no other list here is empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Group {
    pub brackets: Brackets,
    /// Separated by `,`.
    pub layers: Vec<Layer>,
    /// The `4` of `{…}%4`.
    pub steps_per_cycle: Option<Box<Atom>>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brackets {
    /// `[…]`
    Square,
    /// `<…>`, where `|` and `.` are errors.
    Angle,
    /// `{…}`, where `|` and `.` are errors.
    Curly,
    /// `"…"`, which groups as `[…]` does.
    Quotes,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Layer {
    /// Separated by `|`.
    pub choices: Vec<Choice>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Choice {
    /// Separated by `.`.
    pub feet: Vec<Sequence>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Sequence {
    /// It starts with `^`, so its steps are the ones that count.
    pub marked: bool,
    pub steps: Vec<Step>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Step {
    pub atom: Atom,
    /// In written order.
    pub modifiers: Vec<Modifier>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Atom {
    pub kind: AtomKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AtomKind {
    /// `~` or `-`.
    Rest,
    Word(String),
    Number(Number),
    /// `c'maj'ii'4` has the root `c` and the modifiers `maj`, `ii` and `4`. There is at least one.
    Chord {
        root: Name,
        modifiers: Vec<Name>,
    },
    Group(Group),
    /// `(code)`, without its parentheses; also the `k` of `{…}%k` in code.
    Code(Box<Expr>),
    /// Something that could not be read. Its error has been reported.
    Error,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Modifier {
    pub kind: ModifierKind,
    /// From the operator to the end of its operand.
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ModifierKind {
    /// `*2`
    Fast(Atom),
    /// `/2`
    Slow(Atom),
    /// `!` or `!3`
    Replicate(Option<Number>),
    /// `@`, `@3`, `_` or `_3`: the two signs mean the same.
    Weight(Option<Number>),
    /// `?` or `?0.3`
    Degrade(Option<Number>),
    /// `:3`
    Tail(Atom),
    /// `..7`
    Range(Atom),
    /// `(3,8)` or `(3,8,2)`
    Euclid(Box<Euclid>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Euclid {
    pub pulses: Step,
    pub steps: Step,
    pub rotation: Option<Step>,
}

//! Strudel's JavaScript. The meaning is that of Strudel 1.2.

mod arguments;
mod branches;
mod constant;
mod expression;
mod function;
#[cfg(feature = "javascript")]
mod javascript;
mod method;
mod mixed;
mod quirks;
mod statement;
mod tracks;
pub(crate) mod tree;

use std::collections::HashMap;

use strd_grammar::Span;

use self::constant::Constant;
pub(crate) use self::method::WRAPPERS;
pub use self::method::is_drawing;
use self::tracks::Tracks;
use self::tree::{Arguments, Expr, Form, Statement};
use crate::code::Code;
use crate::comment::Comments;
use crate::draft::{Draft, Translation};
use crate::remark::{Failure, Obstacle};
use crate::scope::{Scope, Shape};

struct Reader<'a> {
    draft: Draft<'a>,
    scope: Scope<'a>,
    tracks: Tracks,
    /// The values that are known without running anything, by their names in strd.
    constants: HashMap<String, Constant>,
    /// For each of the song's functions, what each parameter is if it is left out.
    defaults: HashMap<String, Vec<Option<Code>>>,
    /// The methods that the song has added, and their names in strd.
    methods: HashMap<String, String>,
    /// The keys of each of the song's records.
    records: HashMap<String, Vec<String>>,
    /// The song's functions, in order. In JavaScript they see a variable's latest value, so they may have to be defined again.
    functions: Vec<(String, Code)>,
    /// The song's functions that only set the tempo, and the statement that each stands for.
    tempo_setters: HashMap<&'a str, String>,
    /// The song sets its tempo, but has not done so yet.
    is_before_tempo: bool,
    /// The last `each`, which takes the place of any other.
    last_each: Option<Span>,
    /// What `setDefaultVoicings` chose.
    dictionary: Option<Code>,
    /// What the next function's first parameter will be given.
    subject: Shape,
    /// The text is a line with strd in it. Names stay as they are, and those that are unknown are left to the checker.
    is_mixed: bool,
}

#[cfg(feature = "javascript")]
pub(crate) fn translate(text: &str, scope: Scope) -> Translation {
    let arena = bumpalo::Bump::new();
    let (statements, comments) = javascript::parse(text, &arena);
    Reader::new(Draft::new(text, comments), scope).program(&statements)
}

#[cfg(not(feature = "javascript"))]
pub(crate) fn translate(text: &str, scope: Scope) -> Translation {
    let unread = Statement { form: tree::StatementForm::Failed(Obstacle::Syntax), span: Span::new(0, text.len()) };
    Reader::new(Draft::new(text, Comments::default()), scope).program(&[unread])
}

/// Translates what the lenient reader made of `text`.
pub(crate) fn translate_mixed(text: &str, statement: Statement, comments: Comments, scope: Scope) -> Translation {
    Reader { is_mixed: true, ..Reader::new(Draft::new(text, comments), scope) }.program(&[statement])
}

fn unsupported(expr: Expr) -> Failure {
    Obstacle::Construct.at(expr.span)
}

fn wrong_arguments(name: &str, given: Arguments) -> Failure {
    Obstacle::Arguments(name.to_owned()).at(given.span)
}

impl<'a> Reader<'a> {
    fn new(draft: Draft<'a>, scope: Scope<'a>) -> Self {
        Self {
            draft,
            scope,
            tracks: Tracks::default(),
            constants: HashMap::new(),
            defaults: HashMap::new(),
            methods: HashMap::new(),
            records: HashMap::new(),
            functions: Vec::new(),
            tempo_setters: HashMap::new(),
            is_before_tempo: false,
            last_each: None,
            dictionary: None,
            subject: Shape::Unknown,
            is_mixed: false,
        }
    }

    fn text(&self, expr: Expr) -> &'a str {
        self.text_at(expr.span)
    }

    fn text_at(&self, span: Span) -> &'a str {
        &self.draft.text[span.range()]
    }

    /// The text of what a call calls, and its arguments.
    fn as_call<'t>(&self, expr: Expr<'t>) -> Option<(&'a str, &'t [Expr<'t>])> {
        let Form::Call(function, arguments) = expr.unwrapped().form else { return None };
        Some((self.text(*function), arguments.values))
    }
}

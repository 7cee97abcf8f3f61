//! Refuses a statement that would take the parser too deep, or too long.

use super::lex::{Kind, Token};
use crate::MAX_DEPTH;
use crate::table::lists;

/// Each of these holds a statement, which a comma does not end.
const STATEMENT_WORDS: &str = "do else export for if while with";

/// The parser tries `(a = b)` as an arrow's parameters first, and reads it again if no arrow follows. This many
/// tokens may be read again in a song, and this many more for each that it has.
const LEAST_REREADS: usize = 1_000_000;
const REREADS_FOR_A_TOKEN: usize = 4;

pub(super) struct Limits {
    rereads_left: usize,
}

/// An upper bound on how deep the parser is inside one pair of brackets.
#[derive(Clone, Copy, Default)]
struct Level {
    /// What the brackets around it come to.
    outer_depth: usize,
    outer_guesses: usize,
    /// Since the last comma.
    operators: usize,
    arrows: usize,
    /// Those that hold the present one, and the most that there have been, which an `else` may go back to.
    statements: usize,
    most_statements: usize,
}

impl Level {
    fn depth(&self) -> usize {
        self.outer_depth + self.operators + self.statements
    }

    /// How many times the parser may come back to a token here.
    fn guesses(&self) -> usize {
        self.outer_guesses + self.arrows
    }

    fn end_expression(&mut self) {
        self.operators = 0;
        self.arrows = 0;
    }

    fn end_statement(&mut self) {
        self.end_expression();
        self.statements = 0;
    }

    fn enter_statement(&mut self) {
        self.statements += 1;
        self.most_statements = self.most_statements.max(self.statements);
    }
}

impl Limits {
    pub fn new(tokens: usize) -> Self {
        Self { rereads_left: LEAST_REREADS + REREADS_FOR_A_TOKEN * tokens }
    }

    pub fn allow(&mut self, text: &str, tokens: &[Token]) -> bool {
        let mut level = Level::default();
        let mut outer_levels = Vec::new();
        let mut rereads = 0_usize;
        for (index, token) in tokens.iter().enumerate() {
            let before = |count: usize| index.checked_sub(count).map(|at| &tokens[at]);
            if before(1).is_some_and(|previous| token.starts_statement(previous)) {
                level.end_statement();
            }
            match (token.kind, token.text(text)) {
                (Kind::Semicolon, _) => level.end_statement(),
                (Kind::Comma, _) => level.end_expression(),
                (Kind::Colon, _) if before(2).is_some_and(|it| it.kind == Kind::Colon) => level.enter_statement(),
                // The parser reads TypeScript's `A<B, C>` too, if only to refuse it.
                (Kind::Operator, "<" | "<<") => level.enter_statement(),
                (Kind::LeadingWord | Kind::JoiningWord, word) if lists(STATEMENT_WORDS, word) => {
                    if matches!(word, "else" | "while") {
                        level.statements = level.most_statements;
                    }
                    level.enter_statement();
                }
                (Kind::Operator | Kind::LeadingWord | Kind::JoiningWord, written) => {
                    level.operators += 1;
                    level.arrows += usize::from(written == "=>");
                }
                // As do these, in a type.
                (Kind::Name, "keyof" | "readonly" | "unique" | "infer" | "asserts" | "is") => level.operators += 1,
                _ => {}
            }
            if token.closes() {
                level = outer_levels.pop().unwrap_or(level);
            }
            if token.opens() {
                let is_guess = token.text(text) == "(" && before(1).is_none_or(|previous| !previous.ends_value);
                outer_levels.push(level);
                level = Level {
                    outer_depth: level.depth() + 1,
                    outer_guesses: level.guesses() + usize::from(is_guess),
                    ..Level::default()
                };
            }
            rereads += level.guesses();
            if level.depth() > MAX_DEPTH || rereads > self.rereads_left {
                return false;
            }
        }
        self.rereads_left -= rereads;
        true
    }
}

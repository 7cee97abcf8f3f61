//! Reads JavaScript into the translator's tree, with oxc.
//!
//! oxc gives up at the first mistake, and recurses as deep as the text nests. So the text is first cut into statements
//! (`split`), each is measured (`limits`), and oxc is given one at a time. It sees only the tokens that were measured:
//! comments and the insides of strings are blanked, so no text can look shallow here and be deep there.

mod lex;
mod limits;
mod lower;
mod split;

use bumpalo::Bump;
use oxc_allocator::Allocator;
use oxc_parser::{ParseOptions, Parser};
use oxc_span::SourceType;

use self::lex::{Kind, Token};
use self::limits::Limits;
use self::lower::Lowering;
use super::tree::{Statement, StatementForm};
use crate::comment::Comments;
use crate::remark::Obstacle;

pub(super) fn parse<'t>(text: &'t str, arena: &'t Bump) -> (Vec<Statement<'t>>, Comments) {
    let (tokens, comments) = lex::lex(text);
    let mut limits = Limits::new(tokens.len());
    let mut allocator = Allocator::default();
    let mut statements = Vec::new();
    for run in split::statements(text, &tokens) {
        let read = if run.iter().any(|token| token.kind == Kind::Invalid) {
            Err(Obstacle::Syntax)
        } else if limits.allow(text, run) {
            allocator.reset();
            parse_run(text, run, &allocator, arena)
        } else {
            Err(Obstacle::TooMuch)
        };
        match read {
            Ok(read) => statements.extend(read),
            Err(obstacle) => {
                let span = run[0].span.to(run[run.len() - 1].span);
                statements.push(Statement { form: StatementForm::Failed(obstacle), span });
            }
        }
    }
    (statements, comments)
}

fn parse_run<'t>(
    text: &'t str,
    run: &[Token],
    allocator: &Allocator,
    arena: &'t Bump,
) -> Result<Vec<Statement<'t>>, Obstacle> {
    let blanked = blanked(text, run);
    let options = ParseOptions { allow_return_outside_function: true, ..ParseOptions::default() };
    let parsed = Parser::new(allocator, &blanked, SourceType::mjs()).with_options(options).parse();
    if parsed.panicked || !parsed.diagnostics.is_empty() {
        return Err(Obstacle::Syntax);
    }
    let lowering = Lowering { text, blanked: &blanked, start: run[0].span.start, arena };
    Ok(lowering.statements(&parsed.program.body))
}

/// What oxc is given starts with this, or it would take a lone string for a directive such as `"use strict"`.
const PREFIX: &str = ";";

/// The tokens at their own distances, with nothing left in them that two lexers could read differently.
fn blanked(text: &str, run: &[Token]) -> String {
    let mut blanked = PREFIX.to_owned();
    let mut end = run[0].span.start;
    let spaces = |count| std::iter::repeat_n(' ', count);
    for token in run {
        let gap = token.span.start - end;
        let has_line_end = token.starts_line && gap > 0;
        blanked.extend(has_line_end.then_some('\n'));
        blanked.extend(spaces(gap - usize::from(has_line_end)));
        let written = token.text(text);
        let (opening, closing) = match token.kind {
            Kind::String | Kind::Regex => ("'", "'"),
            Kind::Template => ("`", "`"),
            Kind::TemplateStart => ("`", "${"),
            Kind::TemplateMiddle => ("}", "${"),
            Kind::TemplateEnd => ("}", "`"),
            // `%` binds as `/` does, and cannot start a regular expression.
            Kind::Operator if written == "/" => ("%", ""),
            Kind::Operator if written == "/=" => ("%=", ""),
            _ => (written, ""),
        };
        blanked += opening;
        blanked.extend(spaces(written.len() - opening.len() - closing.len()));
        blanked += closing;
        end = token.span.end;
    }
    blanked
}

//! Rehearses what is left of broken chains, so that a wrong scale or sound is found along with the mistake beside it.
//!
//! The broken links are blanked out in a copy of the text, which keeps every place where it was. The copy is never
//! played, and only what cannot depend on the missing links is reported from it.

use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind, Operator, StatementKind};

use crate::rehearse::Depth;
use crate::{Diagnostic, Frontend, MAX_DIAGNOSTICS, Purpose, codes};

/// A longer score is not worth a second rehearsal.
const LONGEST_SCORE: usize = 256 << 10;

/// The codes for a word that is wrong whatever stands round it.
const INDEPENDENT: [&str; 2] = [codes::UNKNOWN_WORD, codes::UNKNOWN_SOUND];

impl Frontend {
    /// What else is wrong in the statements that the errors among `known` have stopped.
    pub fn rehearse_remains(&self, known: &[Diagnostic], sounds: &(impl crate::Sounds + ?Sized)) -> Vec<Diagnostic> {
        let errors: Vec<_> =
            known.iter().filter(|each| each.is_error() && each.place.source.used_at.is_none()).collect();
        let Some(place) = errors.first().map(|error| &error.place) else { return Vec::new() };
        let is_hopeless = errors.len() >= MAX_DIAGNOSTICS || errors.iter().any(|error| error.code == codes::LIMIT);
        if is_hopeless || place.source.text.len() > LONGEST_SCORE {
            return Vec::new();
        }
        let faults: Vec<_> = errors.iter().map(|error| error.place.span).collect();
        let Some(remains) = without_links(&place.source.text, &faults) else { return Vec::new() };
        let mut frontend = Self::new(self.library());
        let evaluated = frontend.evaluate(&place.source.name, &remains);
        let mut heard = Vec::new();
        frontend.review_to(Depth::Start, &evaluated.score, &sounds, Purpose::Inspect, &mut heard);
        let found = evaluated.diagnostics.into_iter().chain(heard).filter(|each| INDEPENDENT.contains(&each.code));
        let is_new = |each: &Diagnostic| !known.iter().any(|other| overlap(other.place.span, each.place.span));
        let moved = |each: Diagnostic| Diagnostic { place: place.moved(each.place.span), related: Vec::new(), ..each };
        found.filter(is_new).map(moved).collect()
    }
}

/// The text with each link that holds one of `faults` blanked out, if there are any such links.
fn without_links(text: &str, faults: &[Span]) -> Option<String> {
    let parsed = strd_grammar::parse(text);
    let mut remains = text.as_bytes().to_vec();
    let is_broken = |span: Span| faults.iter().any(|fault| overlap(*fault, span));
    for statement in &parsed.statements {
        let body = match &statement.kind {
            // A bare word may be one of a used file's names, and the copy has no files.
            StatementKind::Use(_) => return None,
            StatementKind::Let { value: body, .. } | StatementKind::Track { body, .. } => body,
            StatementKind::Expr(body) | StatementKind::Once(body) => body,
            _ => continue,
        };
        let is_misread = || parsed.errors.iter().any(|it| !it.is_warning() && overlap(it.span, statement.span));
        let Expr { kind: ExprKind::Chain { first, links }, .. } = body else { continue };
        if !is_broken(body.span) || is_misread() || !links.iter().any(|link| link.operator == Operator::Then) {
            continue;
        }
        let mut end = first.span.end;
        if is_broken(first.span) && !first.starts_with_hole() {
            remains[first.span.range()].fill(b' ');
            remains[first.span.start] = b'0';
        }
        for link in links {
            if is_broken(link.operand.span) {
                remains[end..link.operand.span.end].fill(b' ');
            }
            end = link.operand.span.end;
        }
    }
    String::from_utf8(remains).ok().filter(|remains| remains != text)
}

fn overlap(a: Span, b: Span) -> bool {
    a.start < b.end && b.start < a.end
}

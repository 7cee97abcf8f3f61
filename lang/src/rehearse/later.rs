//! Follows each track past the first cycles, to the end of its arrangement.

use strd_grammar::ast::{Brackets, Expr, ExprKind, SuffixKind};
use strd_vm::Context;

use super::listener::Listener;
use super::verdict::Judge;
use super::{Part, Purpose, REHEARSED_CYCLES, is_told, perform};
use crate::lint::{Outline, tree};
use crate::{Diagnostic, Severity, wording};

const LONGEST_PIECE: f64 = 4_096.0;
const MOST_TRACKS: usize = 64;
/// The steps of work for all tracks together. While a score plays, its review must not hold up the next edit.
const WORK_TO_INSPECT: u64 = 20_000_000;
const WORK_TO_PLAY: u64 = 1_000_000;

/// The functions whose first number is a count of cycles, after which something else happens.
const COUNTING_CYCLES: [&str; 5] = ["every", "lastOf", "whenmod", "chunk", "iter"];

/// What goes wrong only after the first cycles. `known` has all that went wrong in those.
pub(super) fn follow(parts: &mut [Part], judge: &Judge, known: &[Diagnostic]) -> Vec<Diagnostic> {
    let cycles = length_of(judge.outline) as i64;
    let mut parts = Vec::from_iter(parts.iter_mut().filter(|part| part.cycles == REHEARSED_CYCLES).take(MOST_TRACKS));
    if cycles <= REHEARSED_CYCLES || parts.is_empty() {
        return Vec::new();
    }
    let work = if judge.purpose == Purpose::Inspect { WORK_TO_INSPECT } else { WORK_TO_PLAY } / parts.len() as u64;
    let mut found = Vec::new();
    for part in &mut parts {
        part.cycles = cycles;
        let mut listener = Listener::new(judge.sounds, judge.cps);
        let mut context = Context::for_score(&part.score);
        let faults = perform(std::slice::from_mut(part), REHEARSED_CYCLES..cycles, work, &mut context, &mut listener);
        // What is said of a track as a whole has been said.
        listener.tracks.clear();
        listener.clamps.retain(|(_, clamp)| judge.clamped(clamp).is_some_and(|late| !is_told(&late, known)));
        let all = faults.iter().filter_map(|fault| judge.frontend.explain(fault)).chain(judge.verdicts(&listener));
        let name = if let [track] = part.score.tracks() { track.name.as_ref() } else { None };
        for mut late in all.filter(|each| !known.iter().any(|other| other.repeats(each))) {
            // A score that plays at first is never refused. Its track drops out when it comes to the mistake.
            if judge.purpose == Purpose::Play {
                late.severity = Severity::Warning;
            }
            found.push(wording::rehearsal::met_later(late, name.map(|name| name.as_str())));
        }
    }
    found
}

/// The cycles after which a score has surely shown all its parts, as far as its text tells.
fn length_of(outline: &Outline) -> f64 {
    let mut longest = 1.0_f64;
    let mut slowest = 1.0_f64;
    for expr in outline.statements.iter().filter_map(|statement| statement.body()).flat_map(Expr::descendants) {
        longest = longest.max(cycles_in(outline, expr).unwrap_or(1.0));
        slowest = slowest.max(slowing_of(outline, expr).unwrap_or(1.0));
    }
    (longest * slowest).ceil().min(LONGEST_PIECE)
}

fn cycles_in(outline: &Outline, expr: &Expr) -> Option<f64> {
    if let ExprKind::Pattern(group) = &expr.kind {
        let steps = tree::all_steps(group).into_iter();
        let inner = steps.filter_map(|step| {
            if let strd_grammar::ast::AtomKind::Group(it) = &step.atom.kind { Some(it) } else { None }
        });
        let turns = inner.chain([group]).filter(|group| group.brackets == Brackets::Angle);
        return turns.map(|group| group.steps().map(tree::width).sum()).reduce(f64::max);
    }
    let call = outline.call(expr)?;
    let first = outline.resolved(call.arguments.first()?);
    match &first.kind {
        ExprKind::List(sections) if call.is(&["arrange"]) => {
            let cycles = |section| tree::literal(outline.resolved(outline.resolved(section).children().first()?));
            Some(sections.iter().map(|section| cycles(section).unwrap_or(REHEARSED_CYCLES as f64)).sum())
        }
        ExprKind::List(items) if call.is(&["cat"]) => Some(items.len() as f64),
        _ => tree::literal(first).filter(|_| call.is(&COUNTING_CYCLES)),
    }
}

fn slowing_of(outline: &Outline, expr: &Expr) -> Option<f64> {
    let factor = match &expr.kind {
        ExprKind::Touching { suffixes, .. } if let SuffixKind::Slow(factor) = &suffixes.last()?.kind => factor,
        _ => outline.call(expr).filter(|call| call.is(&["slow"]))?.arguments.first()?,
    };
    tree::literal(outline.resolved(factor))
}

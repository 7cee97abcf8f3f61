//! Finds, in the tree, valid code that is surely not what was meant.
//!
//! A warning that cries wolf is a fault, so each rule asks for a form that has no sensible reading, and says nothing
//! when the text alone cannot tell. What shows only in the events is found by `rehearse`.

mod brackets;
mod chains;
mod measure;
mod misconceptions;
mod misread;
mod outline;
mod silencing;
pub(crate) mod tree;

use strd_grammar::ast::{Expr, ExprKind, Statement, StatementKind, TempoUnit};
use strd_vm::Score;

pub(crate) use outline::{Call, Outline};

use crate::wording::lint as words;
use crate::{Diagnostic, MAX_DIAGNOSTICS, MAX_SCORE_BYTES, Purpose, Sounds, TypedScore};

/// The tempos, in cycles a second, beyond which a number was surely meant for another unit.
const FASTEST_TEMPO: f64 = 8.0;
const SLOWEST_TEMPO: f64 = 1.0 / 50.0;

struct Linter<'a> {
    outline: &'a Outline<'a>,
    sounds: &'a dyn Sounds,
    found: Vec<Diagnostic>,
    /// How many more bytes may be read by following names, since one long `let` can be named many times.
    allowance: usize,
}

/// Looks at each statement for which `is_sound` holds, given its index.
pub(crate) fn lint(
    outline: &Outline,
    score: &Score,
    sounds: &dyn Sounds,
    purpose: Purpose,
    is_sound: impl Fn(usize) -> bool,
) -> Vec<Diagnostic> {
    let mut linter = Linter { outline, sounds, found: Vec::new(), allowance: MAX_SCORE_BYTES };
    for (index, statement) in outline.statements.iter().enumerate().filter(|(index, _)| is_sound(*index)) {
        let before = linter.found.len();
        linter.statement(statement, score.is_transformed());
        if !score.is_transformed() {
            linter.stray_setting(statement, index.checked_sub(1).map(|above| &outline.statements[above]), purpose);
        }
        let new = linter.found.split_off(before);
        linter.found.extend(new.into_iter().take(MAX_DIAGNOSTICS).filter(|each| !each.is_silenced()));
        if linter.found.len() >= MAX_DIAGNOSTICS {
            break;
        }
    }
    if (0..outline.statements.len()).all(&is_sound) {
        linter.nothing_plays();
    }
    linter.tempo(score, is_sound);
    linter.found
}

impl<'a> Linter<'a> {
    /// How many stages of a chain are read for one use of its name.
    const MOST_STAGES: usize = 32;

    fn may_measure(&mut self, expr: &Expr) -> bool {
        self.allowance = self.allowance.saturating_sub(expr.span.range().len());
        self.allowance > 0
    }

    fn statement(&mut self, statement: &'a Statement, is_transformed: bool) {
        let Some(body) = statement.body() else { return };
        self.setting_as_track(statement);
        let is_track = matches!(statement.kind, StatementKind::Track { .. } | StatementKind::Expr(_));
        if is_track && !is_transformed {
            self.rhythm_comes_second(body);
        }
        if is_track && !matches!(body.kind, ExprKind::Chain { .. } | ExprKind::Paren(_)) {
            self.misconceptions(&[body]);
        }
        body.descendants().for_each(|expr| match &expr.kind {
            ExprKind::Chain { .. } => self.chain(expr),
            ExprKind::Pattern(group) => self.repeated_phrases(group),
            ExprKind::Call { .. } | ExprKind::Touching { .. } => {
                self.range_as_rhythm(expr);
                if let Some(call) = self.outline.call(expr) {
                    self.function_arguments(&call);
                    self.bracket_arguments(&call);
                }
            }
            _ => {}
        });
    }

    /// A score of `let`s, the last of which is music. At the prompt, its track is still to be typed.
    fn nothing_plays(&mut self) {
        let outline = self.outline;
        let only_prepares = |each: &Statement| {
            matches!(
                each.kind,
                StatementKind::Let { .. } | StatementKind::Tempo { .. } | StatementKind::Transition { .. }
            )
        };
        let last_let = outline.statements.iter().rev().find_map(|each| match &each.kind {
            StatementKind::Let { name, parameters, value } => Some((name, parameters, value)),
            _ => None,
        });
        if let Some((name, parameters, value)) = last_let
            && outline.statements.iter().all(only_prepares)
            && (outline.leading_control(value).is_some_and(|call| call.is(&chains::VOICES))
                || outline.call(value).is_some_and(|call| call.is(&["stack", "arrange"])))
        {
            self.spaced_name(name, parameters, value);
            if parameters.is_empty() && outline.place(name.span).source.name != TypedScore::SOURCE_NAME {
                self.found.push(words::never_played(&outline.place(name.span)));
            }
        }
    }

    fn tempo(&mut self, score: &Score, is_sound: impl Fn(usize) -> bool) {
        let last = self.outline.statements.iter().enumerate().rev().find_map(|(index, each)| match &each.kind {
            StatementKind::Tempo { unit, value } => Some((index, each.span, *unit, value)),
            _ => None,
        });
        let (Some((index, statement, unit, value)), Some(tempo)) = (last, &score.tempo) else { return };
        let tempo = tempo.to_f64();
        if !is_sound(index) || (SLOWEST_TEMPO..=FASTEST_TEMPO).contains(&tempo) {
            return;
        }
        let written = match unit {
            TempoUnit::CyclesPerSecond => tempo,
            TempoUnit::CyclesPerMinute => tempo * 60.0,
            TempoUnit::BeatsPerMinute => tempo * 240.0,
        };
        let meant = match written {
            0.1..=3.0 => Some(TempoUnit::CyclesPerSecond),
            10.0..50.0 => Some(TempoUnit::CyclesPerMinute),
            50.0..=300.0 => Some(TempoUnit::BeatsPerMinute),
            _ => None,
        };
        self.found.push(words::strange_tempo(&self.outline.place(value.span), statement.start, tempo, meant));
    }
}

//! The sliders in a text. Moving one rewrites its first number.

use std::collections::HashMap;

use strd_grammar::ast::{Expr, ExprKind, StatementKind, SuffixKind};
use strd_grammar::{Span, parse};

const SLIDER: &str = "slider";
/// Any further ones stay plain numbers.
const MOST_SLIDERS: usize = 256;
/// A slider whose whole ends are closer than this moves finely, as `slider 1 0 1` must.
const SHORTEST_WHOLE_RANGE: f64 = 4.0;
/// A fine slider has at least this many steps.
const FINE_STEPS: f64 = 100.0;
const MOST_DECIMALS: f64 = 9.0;

/// A `slider` whose three arguments are written as numbers.
#[derive(Clone, Debug, PartialEq)]
pub struct Slider {
    /// What it is known by as its number changes, and as other statements come and go.
    pub id: String,
    /// Its track or `let`, and the function that it is given to, such as `bass lpf`.
    pub label: String,
    /// The place of its first number.
    pub number: Span,
    pub value: f64,
    pub least: f64,
    pub most: f64,
    /// How many digits it has after the point.
    decimals: usize,
}

impl Slider {
    /// The least by which it moves.
    pub fn step(&self) -> f64 {
        10_f64.powi(-(self.decimals as i32))
    }

    /// The text of its first number at the step that is nearest to `value`.
    pub fn written(&self, value: f64) -> String {
        let stepped = (value.clamp(self.least, self.most) / self.step()).round() * self.step();
        // Adding zero takes the sign off minus zero.
        format!("{:.*}", self.decimals, stepped + 0.0)
    }
}

/// In the order of the text.
pub fn sliders(text: &str) -> Vec<Slider> {
    let mut found = Vec::new();
    let mut counts = HashMap::<String, usize>::new();
    let statements = if text.contains(SLIDER) { parse(text).statements } else { Vec::new() };
    for statement in &statements {
        let owner = match &statement.kind {
            StatementKind::Let { name, .. }
            | StatementKind::Synth { name, .. }
            | StatementKind::Track { name: Some(name), .. } => name.text.as_str(),
            StatementKind::Tempo { .. } => "tempo",
            _ => "",
        };
        let mut waiting = Vec::from_iter(statement.body().map(|body| (body, "")));
        while let Some((expr, taker)) = waiting.pop().filter(|_| found.len() < MOST_SLIDERS) {
            let call = call(expr);
            if let Some(mut slider) = call.filter(|(name, _)| *name == SLIDER).and_then(|(_, numbers)| read(numbers)) {
                slider.label = format!("{owner} {taker}").trim().to_owned();
                let kind = format!("{} {} {}", slider.label, slider.least, slider.most);
                let count = counts.entry(kind.clone()).or_default();
                *count += 1;
                slider.id = format!("{kind} {count}");
                found.push(slider);
            }
            let taker = call.map_or(taker, |(name, _)| name);
            waiting.extend(expr.children().into_iter().rev().map(|child| (child, taker)));
        }
        // From here on the name is the user's own.
        if matches!(statement.kind, StatementKind::Let { .. }) && owner == SLIDER {
            break;
        }
    }
    found.sort_by_key(|slider| slider.number);
    found
}

/// The name and the arguments of `f a b` or `f(a, b)`.
fn call(expr: &Expr) -> Option<(&str, &[Expr])> {
    let (function, arguments) = match &expr.kind {
        ExprKind::Call { function, arguments } => (function, &arguments[..]),
        ExprKind::Touching { base, suffixes } => match &suffixes.first()?.kind {
            SuffixKind::Arguments(Expr { kind: ExprKind::List(items), .. }) => (base, &items[..]),
            SuffixKind::Arguments(only) => (base, std::slice::from_ref(only)),
            _ => return None,
        },
        _ => return None,
    };
    let ExprKind::Name(name) = &function.kind else { return None };
    Some((name, arguments))
}

fn read(arguments: &[Expr]) -> Option<Slider> {
    let [value, first, second] = arguments else { return None };
    let [value, first, second] = [number(value)?, number(first)?, number(second)?];
    let least = first.value.min(second.value);
    let most = first.value.max(second.value);
    let is_whole = value.is_whole && first.is_whole && second.is_whole && most - least >= SHORTEST_WHOLE_RANGE;
    let fine = (FINE_STEPS / (most - least)).log10().ceil().clamp(1.0, MOST_DECIMALS);
    (least < most && (most - least).is_finite()).then(|| Slider {
        id: String::new(),
        label: String::new(),
        number: value.span,
        value: value.value,
        least,
        most,
        decimals: if is_whole { 0 } else { fine as usize },
    })
}

struct Written {
    value: f64,
    span: Span,
    is_whole: bool,
}

fn number(expr: &Expr) -> Option<Written> {
    let expr = if let ExprKind::Paren(inner) = &expr.kind { inner } else { expr };
    let ExprKind::Number(number) = &expr.kind else { return None };
    let parts: Vec<f64> = number.parts.iter().map(|part| part.parse().ok()).collect::<Option<_>>()?;
    let size = parts.into_iter().reduce(|above, below| above / below).filter(|size| size.is_finite())?;
    let is_whole = matches!(&number.parts[..], [only] if only.bytes().all(|each| each.is_ascii_digit()));
    Some(Written { value: if number.negative { -size } else { size }, span: number.span, is_whole })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_slider_has_a_label_and_an_id_that_outlasts_its_value() {
        let found = |text| Vec::from_iter(sliders(text).into_iter().map(|slider| (slider.id, slider.value)));
        let text = "setbpm (slider 120 60 180)
bass: s saw # lpf(slider(1/2, 0, 1)) # lpf (slider (-3) 1 0)";
        let wanted = [("tempo 60 180 1", 120.0), ("bass lpf 0 1 1", 0.5), ("bass lpf 0 1 2", -3.0)];
        assert_eq!(found(text), wanted.map(|(id, value)| (id.to_owned(), value)));
        assert_eq!(
            found("n (slider x 0 1); n (slider 1 2 2); n (slider 1/0 0 1); let slider a b c = a; slider 1 0 9"),
            []
        );
    }

    #[test]
    fn it_moves_in_whole_steps_or_fine_ones_and_stays_within_its_ends() {
        let written = |text, value| sliders(text)[0].written(value);
        assert_eq!([1234.6, 9e9].map(|value| written("slider 800 200 4000", value)), ["1235", "4000"]);
        assert_eq!([0.456, -0.001].map(|value| written("slider 1 -1 1", value)), ["0.46", "0.00"]);
        assert_eq!(written("slider 2.5 0 8", 2.0), "2.00");
    }
}

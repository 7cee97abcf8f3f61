//! Chains whose stages are in an order, or of a kind, that loses what was written.

use strd_grammar::Span;
use strd_grammar::ast::{Expr, ExprKind, Operation, Operator};
use strd_vm::Kind;

use super::tree::{literal, stages, unwrapped};
use super::{Call, Linter};
use crate::wording::lint as words;

/// The controls that say what is played, as opposed to how.
pub(super) const VOICES: [&str; 5] = ["s", "n", "note", "freq", "chord"];

/// The functions that change a whole cycle now and then, and so can bring in a fill.
const OCCASIONAL: [&str; 7] = ["every", "lastOf", "everyOffset", "whenmod", "when", "someCycles", "someCyclesBy"];

/// The groups of functions that act on when events happen, which a constant control has no use for.
const TIMING_GROUPS: [&str; 4] = ["time", "layer", "samples", "condition"];

impl<'a> Linter<'a> {
    /// `s piano # note [c e g]`, as a whole track or a layer of one.
    pub(super) fn rhythm_comes_second(&mut self, track: &'a Expr) {
        if let Some(call) = self.outline.call(track).filter(|call| call.is(&["stack"]))
            && let [Expr { kind: ExprKind::List(layers), .. }] = call.arguments
        {
            return layers.iter().for_each(|layer| self.rhythm_of_layer(layer));
        }
        self.rhythm_of_layer(track);
    }

    fn rhythm_of_layer(&mut self, layer: &'a Expr) {
        let outline = self.outline;
        let calls: Option<Vec<_>> = stages(layer).into_iter().map(|stage| outline.call(stage)).collect();
        let Some((first, rest)) = calls.as_ref().and_then(|calls| calls.split_first()) else { return };
        // Any other function may cut the one event up, and so bring out the later values.
        let keeps_rhythm = |call: &Call| {
            call.setting().is_some() || call.is(&["scale", "voicing", "transpose", "slow", "fast", "jux", "adsr"])
        };
        let density = |call: &Call<'a>| outline.density(call.setting()?);
        if !first.is(&VOICES) || density(first) != Some(1.0) || !rest.iter().all(keeps_rhythm) {
            return;
        }
        let mut busy = rest.iter().map_while(|call| call.setting().map(|_| call));
        let has_tune = |call: &&Call<'a>| density(call).is_some_and(|density| density >= 2.0);
        if let Some(tune) = busy.clone().find(|call| call.is(&VOICES) && has_tune(call)).or_else(|| busy.find(has_tune))
        {
            let is_next = rest[0].span == tune.span;
            let blamed = if is_next { first.span.to(tune.span) } else { tune.span };
            let (first, tune) = (outline.place(first.span), outline.place(tune.span));
            self.found.push(words::rhythm_comes_first(&outline.place(blamed), &first, &tune));
        }
    }

    pub(super) fn chain(&mut self, chain: &'a Expr) {
        self.spaced_speed(chain);
        let stages = stages(chain);
        if stages.len() < 2 {
            return;
        }
        self.echo_and_gain(&stages);
        self.misconceptions(&stages);
        for (index, stage) in stages.iter().enumerate().skip(1) {
            self.named_chain(stage);
            if let Some(call) = self.outline.call(stage).filter(|call| call.is(&OCCASIONAL))
                && let Some(change) = call.arguments.last()
            {
                self.fill(change, &stages[..index]);
            }
        }
    }

    /// `s [bd sd] * 2`
    fn spaced_speed(&mut self, chain: &'a Expr) {
        let outline = self.outline;
        let ExprKind::Chain { first, links } = &chain.kind else { return };
        let [link] = &links[..] else { return };
        let function = match link.operator {
            Operator::Arithmetic(Operation::Multiply) => "fast",
            Operator::Arithmetic(Operation::Divide) => "slow",
            _ => return,
        };
        let is_sound =
            outline.call(outline.resolved(first)).is_some_and(|call| call.is(&["s"]) && call.setting().is_some());
        if is_sound && matches!(link.operand.kind, ExprKind::Number(_)) {
            let place = outline.place(link.operator_span.to(link.operand.span));
            let (sign, amount) = (outline.text(link.operator_span), outline.text(link.operand.span));
            let spaced = Span::new(first.span.end, link.operand.span.end);
            self.found.push(words::spaced_speed(&place, spaced, sign, amount, function));
        }
    }

    /// `gain 0.2 # echo 2 1/8 0.5`, and the other way round.
    fn echo_and_gain(&mut self, stages: &[&'a Expr]) {
        let outline = self.outline;
        let find = |names: &[&str]| {
            stages
                .iter()
                .filter_map(|stage| outline.call(stage))
                .find(|call| call.is(names) && !call.arguments.is_empty())
        };
        if let (Some(gain), Some(echo)) = (find(&["gain"]), find(&["echo", "stut"]))
            && gain.setting().and_then(literal) != Some(1.0)
        {
            let (name, echo_name) = (outline.place(gain.name), outline.text(echo.name));
            self.found.push(match gain.span.start < echo.span.start {
                true => words::echo_replaces_gain(&outline.place(echo.span), echo_name, &name),
                false => words::gain_replaces_echo(&outline.place(gain.span), echo_name, &name),
            });
        }
    }

    pub(super) fn function_arguments(&mut self, call: &Call<'a>) {
        for (argument, parameter) in call.arguments.iter().zip(&call.builtin.parameters) {
            if matches!(parameter.kind, Kind::Function | Kind::Functions) {
                self.named_chain(argument);
            }
        }
    }

    /// `wild` as a change, after `let wild = speed 2 # ply 2`.
    fn named_chain(&mut self, change: &'a Expr) {
        let (outline, change) = (self.outline, unwrapped(change));
        if !matches!(change.kind, ExprKind::Name(_)) {
            return;
        }
        let held = outline.resolved(change);
        let ExprKind::Chain { first, links } = &held.kind else { return };
        let is_constant = |call: &Call| call.setting().and_then(literal).is_some() && !call.is(&VOICES);
        let rest = links.iter().take_while(|link| link.operator == Operator::Then).map(|link| &link.operand);
        let mut calls = [&**first].into_iter().chain(rest).take(Self::MOST_STAGES).map(|stage| outline.call(stage));
        if calls.next().flatten().is_some_and(|call| is_constant(&call))
            && let Some(Some(lost)) = calls.find(|call| !call.as_ref().is_some_and(is_constant))
            && TIMING_GROUPS.contains(&lost.builtin.group)
        {
            let (place, lost) = (outline.place(change.span), outline.place(lost.span));
            self.found.push(words::chain_as_function(&place, &lost, held.span.start));
        }
    }

    /// `s bd*2 # lastOf 4 (s sd*4)`, where `before` are the stages that the fill would stand in for.
    fn fill(&mut self, change: &'a Expr, before: &[&'a Expr]) {
        let outline = self.outline;
        if before.len() > Self::MOST_STAGES || !self.may_measure(outline.resolved(change)) {
            return;
        }
        let density = |expr: &'a Expr| {
            let voice = outline.leading_control(expr).filter(|call| call.is(&VOICES))?;
            Some((voice.builtin.name(), outline.density(voice.setting()?)?))
        };
        let Some((voice, fill)) = density(change).filter(|(_, fill)| *fill >= 2.0) else { return };
        let is_control = |stage: &&'a Expr| outline.call(stage).is_some_and(|call| call.setting().is_some());
        let is_plain = |expr: &'a Expr| stages(outline.resolved(expr)).iter().all(is_control);
        if !self.may_measure(outline.resolved(before[0])) || !is_plain(before[0]) || !before[1..].iter().all(is_control)
        {
            return;
        }
        let is_named = matches!(unwrapped(change).kind, ExprKind::Name(_));
        // A named part with no more steps than the track is as surely a fill, if it has a different number of them.
        if density(before[0]).is_some_and(|(own, steps)| own == voice && (fill > steps || is_named && fill != steps)) {
            self.found.push(words::fill_only_renames(&outline.place(change.span)));
        }
    }
}

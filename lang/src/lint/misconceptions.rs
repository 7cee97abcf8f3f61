//! Code that is correct, and shows a beginner's wrong idea of what a comma, a `#` or a new line does.

use strd_grammar::Span;
use strd_grammar::ast::{AtomKind, Brackets, Expr, ExprKind, Group, Statement, StatementKind, Step};
use strd_vm::Pitch;

use super::chains::VOICES;
use super::tree::{all_steps, literal_atom, stages, unwrapped};
use super::{Call, Linter};
use crate::wording::misconceptions as words;
use crate::{Purpose, TypedScore};

/// Two layers of these would only play each event twice.
const NEVER_LAYERED: [&str; 7] = ["chord", "gain", "velocity", "cutoff", "room", "delay", "clip"];
/// A line with one of these may be sending its values somewhere.
const OWN_OUTPUTS: [&str; 5] = ["midi", "osc", "serial", "csound", "orbit"];

impl<'a> Linter<'a> {
    pub(super) fn misconceptions(&mut self, chain: &[&'a Expr]) {
        if chain.len() > Self::MOST_STAGES {
            return;
        }
        let calls = Vec::from_iter(chain.iter().map(|stage| self.outline.call(stage)));
        for (index, call) in calls.iter().enumerate().filter_map(|(index, call)| Some((index, (*call)?))) {
            let only_sets = |other: &&Option<Call>| other.is_some_and(|other| other.setting().is_some());
            let settings = || calls[index + 1..].iter().take_while(only_sets).flatten();
            if let Some(later) = settings().find(|later| later.builtin.name() == call.builtin.name()) {
                self.overwritten(&call, later, chain, index == 0);
            }
            if let Some(Some(range)) = calls.get(index + 1).filter(|_| index > 0) {
                self.range_too_late(&call, range);
            }
            let has_rhythm_later = settings().count() < calls.len() - index - 1;
            self.commas_for_spaces(&call, index == 0 && !has_rhythm_later);
        }
    }

    /// `note [c4 d4] # note [e4 f4]`
    fn overwritten(&mut self, lost: &Call<'a>, later: &Call<'a>, chain: &[&'a Expr], is_first: bool) {
        let outline = self.outline;
        let (Some(old), Some(new)) = (lost.setting(), later.setting()) else { return };
        let has_steps = |value: &Expr| match &unwrapped(value).kind {
            ExprKind::Pattern(group) => {
                let steps = all_steps(group)
                    .into_iter()
                    .filter(|step| matches!(step.atom.kind, AtomKind::Word(_) | AtomKind::Number(_)));
                let texts = Vec::from_iter(steps.map(|step| outline.text(step.atom.span)));
                texts.iter().any(|text| *text != texts[0])
            }
            _ => false,
        };
        // At the prompt, a line that starts with `#` is the way to change a track's mind.
        let is_typed = outline.place(lost.span).source.name == TypedScore::SOURCE_NAME;
        let is_afterthought = is_typed && outline.text(Span::new(lost.span.end, later.span.start)).contains('\n');
        let is_real_voice = lost.is(&VOICES) && (is_first || lost.is(&["s"])) && !outline.text(old.span).contains('x');
        if is_afterthought || !(has_steps(old) || is_real_voice) {
            return;
        }
        let before = chain.iter().map(|stage| stage.span.end).filter(|end| *end <= later.span.start).max();
        let link = Span::new(before.unwrap_or(lost.span.end), later.span.end);
        let (old, new) = (outline.place(old.span), outline.place(new.span));
        let plays_together = lost.is(&["s"]);
        self.found.push(words::overwritten(
            &outline.place(later.span),
            &outline.place(lost.span),
            [&old, &new],
            link,
            plays_together,
        ));
    }

    /// `s hh*8 # lpf sine # range 200 800`
    fn range_too_late(&mut self, control: &Call<'a>, range: &Call<'a>) {
        let outline = self.outline;
        let Some(signal) = control.setting().filter(|value| !matches!(value.kind, ExprKind::Paren(_))) else { return };
        if range.is(&["range", "rangex"]) && range.arguments.len() == 2 && outline.has_signal(signal) {
            let (whole, control) = (outline.place(signal.span.to(range.span)), outline.text(control.name));
            self.found.push(words::range_too_late(&whole, control));
        }
    }

    /// `s [bd, hh, sd, hh]`. `is_whole_rhythm` if nothing else gives these steps a rhythm.
    fn commas_for_spaces(&mut self, call: &Call<'a>, is_whole_rhythm: bool) {
        let is_for_steps = call.builtin.control.is_some() || call.is(&["struct", "mask"]);
        let Some(ExprKind::Pattern(group)) = call.arguments.first().filter(|_| is_for_steps).map(|value| &value.kind)
        else {
            return;
        };
        let steps = Vec::from_iter(group.steps());
        let is_list = group.layers.len() > 1 && steps.len() == group.layers.len() && group.brackets != Brackets::Curly;
        if !is_list || steps.len() > 64 {
            return;
        }
        let texts = Vec::from_iter(steps.iter().map(|step| self.outline.text(step.span)));
        let is_plain = |step: &&Step| {
            step.modifiers.is_empty() && matches!(step.atom.kind, AtomKind::Word(_) | AtomKind::Number(_))
        };
        let is_repeat = |(index, step): (usize, &&Step)| is_plain(step) && texts[..index].contains(&texts[index]);
        let is_pointless =
            steps.iter().enumerate().any(is_repeat) || steps.iter().any(|step| step.atom.kind == AtomKind::Rest);
        let takes_no_turns = group.brackets == Brackets::Angle && self.outline.text(group.span).contains(", ");
        let is_beat = call.is(&["s"]) && is_whole_rhythm && steps.len() > 2;
        let is_tune = call.is(&["note", "n"]) && self.is_tune(call, group);
        let is_odd = takes_no_turns || is_beat || is_tune || call.is(&NEVER_LAYERED);
        if is_pointless || (is_odd && steps.iter().all(is_plain)) {
            let gaps = steps.windows(2).map(|pair| Span::new(pair[0].span.end, pair[1].span.start));
            self.found.push(words::commas_for_spaces(&self.outline.place(group.span), gaps.collect()));
        }
    }

    /// Whether its steps move as a tune does, and so would clash as a chord: by seconds again and again, or up and down.
    fn is_tune(&self, call: &Call, group: &Group) -> bool {
        let height = |step: &Step| {
            literal_atom(&step.atom).or_else(|| Some(Pitch::parse(self.outline.text(step.atom.span))?.midi() as f64))
        };
        let Some(heights) = group.steps().map(height).collect::<Option<Vec<_>>>() else { return false };
        let second = if call.is(&["n"]) { 1.0 } else { 2.0 };
        let is_second = |pair: &[f64]| (1.0..=second).contains(&(pair[1] - pair[0]).abs());
        heights.windows(3).any(|three| three.windows(2).all(is_second))
    }

    /// `room 0.5` or `s piano` on a line of its own, which was meant for the line above.
    pub(super) fn stray_setting(&mut self, statement: &'a Statement, above: Option<&'a Statement>, purpose: Purpose) {
        let outline = self.outline;
        let StatementKind::Expr(body) = &statement.kind else { return };
        let setting = |stage: &'a Expr| outline.call(stage).filter(|call| call.setting().is_some());
        let Some(own) = stages(body).into_iter().map(setting).collect::<Option<Vec<_>>>() else { return };
        let track = above.filter(|above| matches!(above.kind, StatementKind::Expr(_) | StatementKind::Track { .. }));
        let lacks_sound = track.and_then(Statement::body).is_some_and(|body| {
            let is_tune = outline.leading_control(body).is_some_and(|call| call.is(&["note", "n", "chord"]));
            is_tune && stages(body).iter().all(|stage| outline.call(stage).is_some_and(|call| !call.is(&["s"])))
        });
        let is_one_word = |call: &Call| matches!(call.setting().map(|value| &value.kind), Some(ExprKind::Name(_)));
        let is_instrument = lacks_sound && own[0].is(&["s"]) && is_one_word(&own[0]) && self.is_instrument(&own[0]);
        let is_for_speakers = |call: &Call| {
            let control = strd_controls::Control::named(call.builtin.name());
            !call.is(&VOICES)
                && !call.is(&OWN_OUTPUTS)
                && control.is_some_and(|it| it.is_played_by(strd_controls::OutputKind::BuiltIn))
        };
        let is_effect = own[1..].iter().all(is_for_speakers) && (is_instrument || is_for_speakers(&own[0]));
        if is_effect && (track.is_some() || (purpose == Purpose::Play && self.sounds.usual_destinations().is_empty())) {
            let joins =
                track.is_some_and(|track| !outline.text(Span::new(track.span.end, statement.span.start)).contains(';'));
            self.found.push(words::stray_setting(&outline.place(body.span), joins));
        }
    }

    fn is_instrument(&self, sound: &Call) -> bool {
        sound.setting().is_some_and(|name| self.sounds.is_instrument(self.outline.text(name.span)))
    }
}

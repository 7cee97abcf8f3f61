//! Where Strudel does not do what the same words do in strd.

use strd_grammar::Span;

use super::Reader;
use crate::code::Code;
use crate::comment::Comment;
use crate::remark::Difference;
use crate::scope::Shape;
use crate::table::lists;

const SIGNALS: &str = "sine cosine saw isaw tri itri square sine2 cosine2 saw2 isaw2 tri2 itri2 square2 time rand rand2 \
    irand perlin berlin brand brandBy choose";

/// Before cycle 0, Strudel's `every` plays only the cycles that it changes.
const FROM_ZERO: &str = "count = filterWhen (\\t -> or (gte 0 t) (eq 0 (floor t % count)))";

/// The cycles a minute that Strudel starts with.
const FIRST_TEMPO: u8 = 30;

impl Reader<'_> {
    /// The step that does what Strudel does with this one, if that is anything. `shape` is that of its pattern.
    pub(super) fn as_strudel_plays(&mut self, step: Code, shape: Shape, span: Span) -> Option<Code> {
        let (Some(builtin), Code::Call(_, arguments)) = (self.scope.builtin(&step), &step) else { return Some(step) };
        let (name, alignment) = builtin.name().split_at(builtin.name().find('.').unwrap_or(builtin.name().len()));
        let Some(amount) = arguments.first() else { return Some(step) };
        let is_plain = matches!(self.scope.shape(amount), Shape::Number | Shape::Values);
        if lists("add sub mul div mod pow", name) && shape == Shape::Controls && is_plain {
            if self.is_mixed {
                self.draft.differs(span, Difference::NumberWithControls);
                return Some(step);
            }
            // The numbers are ignored, but their rests and layers are not.
            let has_no_effect = match amount {
                Code::Steps(text) => {
                    alignment.is_empty() && !text.contains([',', '~', '?', '(']) && !text.contains("- ")
                }
                _ => self.scope.shape(amount) == Shape::Number && alignment.is_empty(),
            };
            return match has_no_effect {
                true => arguments.get(1).cloned(),
                false => Some(Code::call(&format!("keep{alignment}"), arguments.clone())),
            };
        }
        if lists("fast slow hurry", name) && self.is_smooth(amount) {
            self.draft.differs(span, Difference::Windows);
        }
        // It is measured against the tempo of the moment, and not the song's last.
        if name == "cpm" && self.is_before_tempo {
            let factor = amount.clone().arithmetic('/', Code::number(FIRST_TEMPO));
            return Some(Code::call("fast", [factor].into_iter().chain(arguments.get(1).cloned())));
        }
        Some(step)
    }

    /// What stands in the place of a step that Strudel ignores.
    pub(super) fn ignored(&self, span: Span, starts_line: bool) -> Comment {
        Comment::of_code(&format!("{} does nothing in Strudel", self.text_at(span)), starts_line)
    }

    /// The step to follow an `every` with, if a `late` brings the time before cycle 0 into the song.
    pub(super) fn silence_before_zero(&mut self, step: &Code) -> Option<Code> {
        let Code::Call(_, arguments) = step else { return None };
        let count @ Code::Number(_) = arguments.first()? else { return None };
        lists("every lastOf", self.scope.builtin(step)?.name())
            .then(|| self.draft.helper(&mut self.scope, "fromZero", FROM_ZERO).applied(vec![count.clone()]))
    }

    /// Whether it is surely a signal, with no events.
    pub(super) fn is_smooth(&self, code: &Code) -> bool {
        let Some(builtin) = self.scope.builtin(code) else {
            let Code::Chain(Some(start), links) = code else { return false };
            let keeps = |step: &Code| {
                self.scope.builtin(step).is_some_and(|builtin| {
                    builtin.control.is_some()
                        || lists("range rangex range2 slow fast early late add mul scale", builtin.name())
                })
            };
            return self.is_smooth(start) && links.iter().flat_map(|link| &link.code).all(keeps);
        };
        match code {
            Code::Call(_, values) if builtin.control.is_some() => values.first().is_some_and(|it| self.is_smooth(it)),
            _ => lists(SIGNALS, builtin.name()),
        }
    }
}

//! One faulty statement of a score, taken for Strudel or Tidal.
//!
//! If it is wholly in one of them, it goes to that language's translator, as a song does. If it mixes one with strd,
//! no parser can read it, so a lenient reader takes the foreign parts and lets the strd stand.

mod habit;
mod strudel;
mod tidal;
mod trees;

use bumpalo::Bump;
use strd_grammar::Span;
use strd_vm::Library;

pub use self::habit::Habit;
use self::trees::Tree;
pub use self::trees::near;
use crate::comment::{Comment, Comments, starts_line};
use crate::scope::Scope;
use crate::{Names, READS_JAVASCRIPT, Remark, Translation};

/// A statement as a lenient reader sees it, which may be longer than strd's own grammar would say.
pub struct Line<'a> {
    pub span: Span,
    /// Those inside it, and one that ends its last line.
    pub comments: Vec<Span>,
    text: &'a str,
    trees: Vec<Tree<'a>>,
}

/// What a statement may mean in strd. Nothing has checked it yet.
pub struct Rewrite {
    pub habit: Habit,
    pub text: String,
    /// With their places in the score.
    pub remarks: Vec<Remark>,
}

impl<'a> Line<'a> {
    /// The statement that begins at `start`, if its brackets and quotes are in order.
    pub fn read(score: &'a str, start: usize) -> Option<Self> {
        let trees::Statement { trees, span, comments } = trees::read(score, start)?;
        Some(Self { span, comments, text: &score[span.range()], trees })
    }

    /// The translators' rewrites first, and then the lenient readers'.
    pub fn rewrites(&self, library: &'static Library, names: &Names) -> Vec<Rewrite> {
        let scope = || Scope::in_score(library, self.text, names);
        let arena = Bump::new();
        let (script, strudel_habit) = strudel::read(self.text, &self.trees, library, names, &arena);
        let (respelt, tidal_habit) = tidal::respell(&self.trees, library, names);

        let mut rewrites = Vec::new();
        if let Some(habit) = strudel_habit.filter(|_| READS_JAVASCRIPT) {
            rewrites.extend(self.rewrite(habit, crate::strudel::translate(self.text, scope())));
        }
        if let Some(habit) = tidal_habit.filter(|_| !crate::tidal::has_strd(self.text, &scope())) {
            let rewrite = self.rewrite(habit, crate::tidal::translate(self.text, scope()));
            // With nothing but its look to say that it is Tidal, what is left out is likelier a mistake in strd.
            rewrites.extend(rewrite.filter(|rewrite| habit != Habit::TidalCall || rewrite.is_whole()));
        }
        if let (Some(habit), Some(script)) = (strudel_habit, script) {
            let translation = crate::strudel::translate_mixed(self.text, script, self.inner_comments(), scope());
            rewrites.extend(self.rewrite(habit, translation).filter(Rewrite::is_whole));
        }
        if let (Some(habit), Some(text)) = (tidal_habit, respelt) {
            rewrites.push(Rewrite { habit, text, remarks: Vec::new() });
        }
        rewrites
    }

    fn rewrite(&self, habit: Habit, translation: Translation) -> Option<Rewrite> {
        let has_code = translation.pieces.iter().any(|piece| piece.source.is_some());
        let text = translation.text();
        let in_score = |Remark { span, concern }| Remark {
            span: Span::new(self.span.start + span.start, self.span.start + span.end),
            concern,
        };
        let remarks = translation.remarks.into_iter().map(in_score).collect();
        (has_code || habit == Habit::WebSamples).then_some(Rewrite { habit, text, remarks })
    }

    fn inner_comments(&self) -> Comments {
        let inside = self.comments.iter().filter(|comment| comment.end <= self.span.end);
        let each = inside.map(|comment| {
            let span = Span::new(comment.start - self.span.start, comment.end - self.span.start);
            (span, Comment::written(&self.text[span.range()], starts_line(self.text, span.start)))
        });
        Comments(each.collect())
    }
}

impl Rewrite {
    fn is_whole(&self) -> bool {
        self.remarks.iter().all(|remark| remark.obstacle().is_none())
    }
}

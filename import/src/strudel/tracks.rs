//! Which patterns Strudel would play, and what their tracks are called.

use std::collections::{HashMap, HashSet};

use strd_grammar::Span;

use super::Reader;
use super::tree::{Expr, Form, Statement, StatementForm};
use crate::notation::is_name;
use crate::remark::{Difference, Result};

#[derive(Default)]
pub(super) struct Tracks {
    /// The last statement with each label that is not muted.
    labelled: HashMap<String, Span>,
    /// The last pattern with no label, and the last statement of all.
    last_pattern: Option<Span>,
    last_statement: Option<Span>,
    /// The names that have been given out.
    names: HashSet<String>,
}

fn is_muted(label: &str) -> bool {
    label.starts_with('_') || label.ends_with('_')
}

impl Reader<'_> {
    pub(super) fn survey(&mut self, statements: &[Statement]) {
        for statement in statements {
            match self.as_track(statement) {
                Some((Some(label), _)) if is_muted(&label) => {}
                Some((Some(label), _)) => _ = self.tracks.labelled.insert(label, statement.span),
                Some((None, _)) => self.tracks.last_pattern = Some(statement.span),
                None => {}
            }
        }
        let runs = |statement: &&Statement| !matches!(statement.form, StatementForm::Unreached);
        self.tracks.last_statement = statements.iter().rfind(runs).map(|last| last.span);
    }

    /// The label, if it has one, and the pattern.
    pub(super) fn as_track<'t>(&self, statement: &Statement<'t>) -> Option<(Option<String>, Expr<'t>)> {
        let pattern = match statement.form {
            StatementForm::Labelled(label, pattern) => {
                return Some((Some(self.text_at(label).to_owned()), pattern.unwrapped()));
            }
            StatementForm::Expression(pattern) => pattern.unwrapped(),
            _ => return None,
        };
        // Before there were labels, there were `.p('name')`, `.d1` and `.p1`, and `.q` to mute them.
        let last = if let Form::Call(function, _) = pattern.form { *function } else { pattern };
        if let Form::Member(member) = last.form {
            let (object, name) = (member.object, self.text_at(member.name));
            let given = self.as_call(pattern).and_then(|(_, arguments)| arguments.first().copied());
            let given = given.map(|expr| self.contents(expr).unwrap_or_else(|| format!("d{}", self.text(expr))));
            match (name.as_bytes(), given) {
                (b"p", Some(label)) => return Some((Some(label), object)),
                (b"q", Some(label)) => return Some((Some(format!("_{label}")), object)),
                ([b'd' | b'p', b'1'..=b'9'], None) => return Some((Some(format!("d{}", &name[1..])), object)),
                ([b'q', b'1'..=b'9'], None) => return Some((Some(format!("_d{}", &name[1..])), object)),
                _ => {}
            }
        }
        (!self.is_command(pattern)).then_some((None, pattern))
    }

    pub(super) fn track(&mut self, statement: Span, label: Option<String>, pattern: Expr) -> Result<Vec<String>> {
        let (code, id) = (self.expression(pattern)?, Some(statement));
        let code = self.in_turn(code);
        if self.is_mixed {
            return Ok(vec![label.map_or_else(|| code.to_string(), |label| format!("{label}: {code}"))]);
        }
        let Some(label) = label else {
            if !self.tracks.labelled.is_empty() || self.tracks.last_pattern != id {
                self.draft.differs(statement, Difference::Unheard);
                return Ok(vec![format!("_$: {code}")]);
            }
            if self.tracks.last_statement != id {
                self.draft.differs(statement, Difference::NotLastStatement);
            }
            return Ok(vec![code.to_string()]);
        };
        let is_last = self.tracks.labelled.get(&label).copied() == id;
        let is_replaced = !is_muted(&label) && !label.contains('$') && !is_last;
        if is_replaced {
            self.draft.differs(statement, Difference::Replaced);
        }
        let is_heard = !is_muted(&label) && !is_replaced;
        let is_solo = is_heard && label.len() > 1 && label.starts_with('S');
        let stem = label.trim_matches(['_', '$']).replace(|c: char| !c.is_alphanumeric(), "_");
        let name = match stem.as_str() {
            "" => "$".to_owned(),
            "S" if label.contains('$') => self.scope.unused("lead"),
            _ if !is_name(&format!("{stem}_")) => self.scope.unused("track"),
            // The track that plays keeps the name.
            _ if label != stem && self.tracks.labelled.contains_key(&stem) => self.scope.unused(&stem),
            _ if !is_replaced && self.tracks.names.insert(stem.clone()) => stem,
            _ => self.scope.unused(&stem),
        };
        let track = format!("{}{name}: {code}", if is_heard { "" } else { "_" });
        Ok([track].into_iter().chain(is_solo.then(|| format!("solo {name}"))).collect())
    }
}

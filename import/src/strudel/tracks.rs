//! Which patterns Strudel would play, and what their tracks are called.

use std::collections::{HashMap, HashSet};

use tree_sitter::Node;

use super::{Reader, children, field, span, unwrapped};
use crate::notation::is_name;
use crate::remark::{Difference, Result};

#[derive(Default)]
pub(super) struct Tracks {
    /// The last statement with each label that is not muted.
    labelled: HashMap<String, usize>,
    /// The last pattern with no label, and the last statement of all.
    last_pattern: Option<usize>,
    last_statement: Option<usize>,
    /// The names that have been given out.
    names: HashSet<String>,
}

fn is_muted(label: &str) -> bool {
    label.starts_with('_') || label.ends_with('_')
}

impl Reader<'_> {
    pub(super) fn survey(&mut self, statements: &[Node]) {
        for statement in statements {
            match self.as_track(*statement) {
                Some((Some(label), _)) if is_muted(&label) => {}
                Some((Some(label), _)) => _ = self.tracks.labelled.insert(label, statement.id()),
                Some((None, _)) => self.tracks.last_pattern = Some(statement.id()),
                None => {}
            }
        }
        self.tracks.last_statement = statements.last().map(Node::id);
    }

    /// The label, if it has one, and the pattern.
    pub(super) fn as_track<'t>(&self, statement: Node<'t>) -> Option<(Option<String>, Node<'t>)> {
        let (label, body) = match statement.kind() {
            "labeled_statement" => (Some(self.text(field(statement, "label").ok()?)), field(statement, "body").ok()?),
            _ => (None, statement),
        };
        let pattern = unwrapped(*children(body).first().filter(|_| body.kind() == "expression_statement")?);
        if label.is_some() {
            return Some((label.map(String::from), pattern));
        }
        // Before there were labels, there were `.p('name')`, `.d1` and `.p1`, and `.q` to mute them.
        let member = if pattern.kind() == "call_expression" { field(pattern, "function").ok()? } else { pattern };
        if member.kind() == "member_expression" {
            let (object, name) = (field(member, "object").ok()?, self.text(field(member, "property").ok()?));
            let given = self.as_call(pattern).and_then(|(_, arguments)| arguments.first().copied());
            let given = given.map(|node| self.contents(node).unwrap_or_else(|| format!("d{}", self.text(node))));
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

    pub(super) fn track(&mut self, statement: Node, label: Option<String>, pattern: Node) -> Result<Vec<String>> {
        let (code, id) = (self.expression(pattern)?, Some(statement.id()));
        let code = self.in_turn(code);
        let Some(label) = label else {
            if !self.tracks.labelled.is_empty() || self.tracks.last_pattern != id {
                self.draft.differs(span(statement), Difference::Unheard);
                return Ok(vec![format!("_$: {code}")]);
            }
            if self.tracks.last_statement != id {
                self.draft.differs(span(statement), Difference::NotLastStatement);
            }
            return Ok(vec![code.to_string()]);
        };
        let is_last = self.tracks.labelled.get(&label).copied() == id;
        let is_replaced = !is_muted(&label) && !label.contains('$') && !is_last;
        if is_replaced {
            self.draft.differs(span(statement), Difference::Replaced);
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

//! Respells the Tidal in a line that mixes it with strd, by the translator's tables. The values are taken for strd's,
//! and stay where they are.

use strd_vm::{Kind, Library};

use super::Habit;
use super::trees::{Shape, Tree, indent, items};
use crate::Names;
use crate::table::partner;
use crate::tidal::names::{JOINS, LEFT_FIRST, RIGHT_FIRST, helper, is_channel, is_transition, renamed};

/// The line in strd's spelling if it has any of Tidal's, and the habit of Tidal's that it shows.
pub(super) fn respell(trees: &[Tree], library: &Library, names: &Names) -> (Option<String>, Option<Habit>) {
    let mut writer = Writer { library, names, habits: Vec::new(), helpers: Vec::new() };
    let text = writer.statement(trees);
    match (text, writer.habits.into_iter().min()) {
        (Some(text), Some(habit)) => (Some(writer.helpers.concat() + &text), Some(habit)),
        _ => {
            let has_dollar = trees.windows(2).any(|pair| pair[0].is("$") && !pair[1].is(":"));
            (None, has_dollar.then_some(Habit::TidalCall))
        }
    }
}

struct Writer<'a> {
    library: &'a Library,
    names: &'a Names,
    habits: Vec<Habit>,
    /// The lines that define the functions that strd lacks.
    helpers: Vec<String>,
}

impl Writer<'_> {
    fn statement(&mut self, trees: &[Tree]) -> Option<String> {
        let head = trees.first()?;
        let (start, body) = match (head.text, &trees[1..]) {
            ("do", [first, ..]) if first.starts_line() || first.shape == Shape::Group('{') => {
                self.habits.push(Habit::DoBlock);
                return self.block(if trees.len() == 2 && first.is_value() { &first.children } else { &trees[1..] });
            }
            ("p", [name, body @ ..]) if name.is_quoted() && !body.is_empty() => {
                (format!("{}:", name.inside().replace([' ', '-'], "_")), body)
            }
            (word, [number, body @ ..])
                if number.shape == Shape::Number
                    && body.first().is_some_and(|next| next.is("$") || word == "p")
                    && (word == "p" || is_transition(word)) =>
            {
                (format!("d{}:", number.text), body)
            }
            ("mute" | "unmute" | "solo" | "unsolo", [number]) if number.shape == Shape::Number => {
                self.habits.push(Habit::Channel);
                return Some(format!("{} d{}", head.text, number.text));
            }
            (_, body @ [first, ..]) if is_channel(head.text) && first.is_value() => (format!("{}:", head.text), body),
            _ => return Some(self.sequence(trees)[head.gap.len()..].to_owned()),
        };
        self.habits.push(Habit::Channel);
        let body = if body[0].is("$") { &body[1..] } else { body };
        Some(format!("{start} {}", self.sequence(body).trim_start_matches(' ')))
    }

    fn block(&mut self, trees: &[Tree]) -> Option<String> {
        let depth = indent(trees.first()?.gap);
        let is_start = |tree: &Tree| tree.starts_line() && indent(tree.gap) <= depth && tree.is_value();
        let mut lines = Vec::new();
        for statement in trees.split(|tree| tree.is(";")).flat_map(|part| part.chunk_by(|_, next| !is_start(next))) {
            let comments = statement[0].gap.lines().map(str::trim).filter(|line| !line.is_empty());
            lines.extend(comments.map(str::to_owned));
            // One `let` may hold several names, each on its own line.
            let mut from = 0;
            for at in 1..=statement.len() {
                let is_name =
                    |at: usize| statement[at].starts_line() && statement.get(at + 1).is_some_and(|next| next.is("="));
                if at == statement.len() || (at > 1 && statement[0].is("let") && is_name(at)) {
                    let word = if from > 0 { "let " } else { "" };
                    lines.push(format!("{word}{}", self.statement(&statement[from..at])?));
                    from = at;
                }
            }
        }
        Some(lines.join("\n"))
    }

    /// The trees, each after its gap.
    fn sequence(&mut self, trees: &[Tree]) -> String {
        let is_operand =
            |tree: &&Tree| (tree.is_value() && tree.shape != Shape::Quoted('`')) || (tree.is("/") && tree.touches());
        let mut text = String::new();
        // Where the call that is being written starts in `text`, and the last function that was named at a start.
        let (mut call_start, mut callee, mut at) = (None, None, 0);
        while let Some(tree) = trees.get(at) {
            at += 1;
            if let Some((name, habit)) = infix(tree) {
                self.habits.push(habit);
                let count = trees[at..].iter().take_while(is_operand).count();
                let start = call_start.unwrap_or(text.len());
                let (left, right) = (text.split_off(start), self.sequence(&trees[at..at + count]));
                let (left, right) = (left.trim(), right.trim());
                let is_arithmetic = self.library.get(name).is_some_and(|builtin| builtin.group == "arithmetic");
                let ends_line = trees.get(at + count).is_none_or(|next| next.is("#"));
                text += &if habit == Habit::TimeShift
                    && count > 0
                    && ends_line
                    && !text.trim_end().ends_with(['#', '+', '|', '*'])
                {
                    format!("{right} # {name} {}", argument(left))
                } else {
                    let operands = if is_arithmetic { [right, left] } else { [left, right] };
                    let operands = operands.into_iter().filter(|each| !each.is_empty());
                    operands.fold(name.to_owned(), |call, each| format!("{call} {}", argument(each)))
                };
                at += count;
                continue;
            }
            text += tree.gap;
            if !is_operand(&tree) {
                call_start = None;
            } else if call_start.is_none() {
                call_start = Some(text.len());
                callee = if tree.shape == Shape::Group('[') && at > 1 && trees[at - 2].is("$") {
                    callee
                } else {
                    Some(tree.text)
                };
            }
            text += &self.tree(tree, callee.unwrap_or_default());
        }
        text
    }

    fn tree(&mut self, tree: &Tree, callee: &str) -> String {
        match tree.shape {
            Shape::Name if self.library.get(tree.text).is_none() && !self.names.contains(tree.text) => {
                let new = self.name(tree.text);
                self.habits.extend((new.is_some() || tree.text.ends_with('\'')).then_some(Habit::TidalName));
                new.unwrap_or(tree.text).to_owned()
            }
            Shape::Sign if let Some(new) = operator(tree.text).filter(|_| !tree.touches()) => {
                self.habits.push(Habit::Operator);
                new
            }
            Shape::Group('(') => format!("({}{})", self.sequence(&tree.children), tree.last_gap),
            Shape::Group('[') if self.is_list(tree, renamed(callee).unwrap_or(callee)) => {
                let parts = items(&tree.children);
                // Plain steps, as in `choose [1,2,3]`, are a slip that anyone might make.
                let is_code = |part: &&[Tree]| {
                    part.iter().any(|each| each.is_quoted() || each.is("#") || each.is("$"))
                        || part[0].children.iter().any(|each| each.is(","))
                        || (part.len() > 1 && self.library.get(part[0].text).is_some())
                };
                self.habits.extend(parts.iter().any(is_code).then_some(Habit::List));
                let comma = if parts.len() == 1 { "," } else { "" };
                format!("({}{comma}{})", self.sequence(&tree.children), tree.last_gap)
            }
            _ => tree.text.to_owned(),
        }
    }

    /// Our name for one of Tidal's that strd lacks.
    fn name<'n>(&mut self, name: &'n str) -> Option<&'n str> {
        let Some((stem, rest, _)) = helper(name) else {
            // In strd, `up` is likelier a way to play an arpeggio.
            return renamed(name).filter(|new| *new != name && name != "up");
        };
        let definition = format!("let {stem} {rest}\n");
        if !self.names.has_let(stem, &definition) {
            if self.names.contains(stem) {
                return None;
            }
            if !self.helpers.contains(&definition) {
                self.helpers.push(definition);
            }
        }
        Some(stem)
    }

    fn is_list(&self, group: &Tree, callee: &str) -> bool {
        let is_list = |kind| matches!(kind, Kind::Patterns | Kind::Functions | Kind::Tuples | Kind::Table | Kind::List);
        match self.library.get(callee) {
            Some(builtin) => builtin.parameters.iter().any(|parameter| is_list(parameter.kind)),
            None => group.children.iter().any(Tree::is_quoted) && group.children.iter().any(|child| child.is(",")),
        }
    }
}

/// What joins two patterns in strd, for a sign of Tidal's that strd lacks.
fn operator(sign: &str) -> Option<String> {
    match sign {
        "|=|" => partner(JOINS, sign).map(String::from),
        _ if sign.contains("**") => partner(RIGHT_FIRST, sign).map(|name| format!("# {name}")),
        _ => None,
    }
}

/// The function that an operator between two values stands for.
fn infix<'a>(tree: &'a Tree) -> Option<(&'a str, Habit)> {
    match partner(LEFT_FIRST, tree.text) {
        Some(name @ ("early" | "late")) => Some((name, Habit::TimeShift)),
        Some(name) => Some((name, Habit::Operator)),
        None if tree.shape == Shape::Quoted('`') && tree.inside().chars().all(char::is_alphanumeric) => {
            Some((tree.inside(), Habit::Infix))
        }
        None => None,
    }
}

fn argument(code: &str) -> String {
    let is_one = !code.contains(' ') || super::trees::read(code, 0).is_some_and(|read| read.trees.len() == 1);
    if is_one { code.to_owned() } else { format!("({code})") }
}

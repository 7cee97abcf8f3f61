//! Rewrites the parts of Tidal's Haskell that strd does not share. Spacing and comments stay where they are.

use strd_vm::{Kind, Library};

use super::trees::{Shape, Tree, indent, items};
use super::{Habit, Names, Rewrite};

const OPERATORS: [(&str, &str); 5] =
    [("|=|", "#"), ("|**", "# pow"), ("**|", "# pow.out"), ("|**|", "# pow.mix"), ("**", "# pow")];

/// The importer's names serve, but for two. `up` may be an arpeggio, and `chunk'` starts at another part than `chunkBack`.
fn new_name(name: &str) -> Option<&str> {
    match name {
        "up" => None,
        "chunk'" => Some("chunkBack"),
        _ => strd_import::tidal_renamed(name).filter(|new| *new != name),
    }
}

pub(super) fn rewrite(trees: &[Tree], library: &Library, names: &Names) -> Option<Rewrite> {
    let mut writer = Writer { library, names, habits: Vec::new() };
    let text = writer.statement(trees)?;
    Some(Rewrite { habit: writer.habits.into_iter().min()?, text: Some(text) })
}

struct Writer<'a> {
    library: &'a Library,
    names: &'a Names,
    habits: Vec<Habit>,
}

impl Writer<'_> {
    fn statement(&mut self, trees: &[Tree]) -> Option<String> {
        let head = trees.first()?;
        let is_numbered = head.text.strip_prefix('d').is_some_and(|number| number.parse::<u8>().is_ok());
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
                    && (word == "p" || strd_import::is_tidal_transition(word)) =>
            {
                (format!("d{}:", number.text), body)
            }
            ("mute" | "unmute" | "solo", [number]) if number.shape == Shape::Number => {
                self.habits.push(Habit::Channel);
                return Some(format!("{} d{}", head.text, number.text));
            }
            ("unsolo", [number]) if number.shape == Shape::Number => {
                self.habits.push(Habit::Channel);
                return Some("unsolo".to_owned());
            }
            (_, body @ [first, ..]) if is_numbered && first.is_value() => (format!("{}:", head.text), body),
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
            Shape::Name if self.library.get(tree.text).is_none() && !self.names.all.contains(tree.text) => {
                self.habits.extend(new_name(tree.text).map(|_| Habit::TidalName));
                new_name(tree.text).unwrap_or(tree.text).to_owned()
            }
            Shape::Sign => {
                let new = OPERATORS.iter().find(|(old, _)| tree.is(old) && !tree.touches()).map(|(_, new)| *new);
                self.habits.extend(new.map(|_| Habit::Operator));
                new.unwrap_or(tree.text).to_owned()
            }
            Shape::Group('(') => format!("({}{})", self.sequence(&tree.children), tree.last_gap),
            Shape::Group('[') if self.is_list(tree, new_name(callee).unwrap_or(callee)) => {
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

    fn is_list(&self, group: &Tree, callee: &str) -> bool {
        let is_list = |kind| matches!(kind, Kind::Patterns | Kind::Functions | Kind::Tuples | Kind::Table | Kind::List);
        match self.library.get(callee) {
            Some(builtin) => builtin.parameters.iter().any(|parameter| is_list(parameter.kind)),
            None => group.children.iter().any(Tree::is_quoted) && group.children.iter().any(|child| child.is(",")),
        }
    }
}

/// The function that an operator between two values stands for.
fn infix<'a>(tree: &'a Tree) -> Option<(&'a str, Habit)> {
    match tree.text {
        "<~" => Some(("early", Habit::TimeShift)),
        "~>" => Some(("late", Habit::TimeShift)),
        "<>" => Some(("overlay", Habit::Operator)),
        "<$>" => Some(("fmap", Habit::Operator)),
        _ if tree.shape == Shape::Quoted('`') && tree.inside().chars().all(char::is_alphanumeric) => {
            Some((tree.inside(), Habit::Infix))
        }
        _ => None,
    }
}

fn argument(code: &str) -> String {
    let is_one = !code.contains(' ') || super::trees::read(code, 0).is_some_and(|read| read.trees.len() == 1);
    if is_one { code.to_owned() } else { format!("({code})") }
}

//! The controls. Each is one row of `table.tsv`.

mod shorthand;

use strd_vm::{Builtin, Control, Key, Kind, Parameter, Pattern, Problem, Result, StepRule, Value, Vocabulary, Word};

use crate::parameter::{Argument, read_next};

/// The first name is the key in an event. `parts` are the keys that `a:b:c` fills, and `usual` is `LOW HIGH`.
const TABLE: &str = include_str!("table.tsv");

/// The controls of frequency modulation, which exist once for each operator.
const FOR_EACH_OPERATOR: [&str; 8] = ["fmi", "fmh", "fmenv", "fmwave", "fmattack", "fmdecay", "fmsustain", "fmrelease"];
const OPERATORS: [&str; 8] = ["1", "2", "3", "4", "5", "6", "7", "8"];

#[derive(Clone)]
struct Row {
    names: Vec<&'static str>,
    kind: Kind,
    keys: Vec<&'static str>,
    usual: Option<(f64, f64)>,
    group: &'static str,
    example: &'static str,
    help: &'static str,
}

pub(crate) fn builtins() -> Vec<Builtin> {
    let mut rows = Vec::new();
    for mut row in TABLE.lines().skip(1).map(Row::parse) {
        let mut others = Vec::new();
        if FOR_EACH_OPERATOR.contains(&row.names[0]) {
            others.extend(OPERATORS[1..].iter().map(|digit| row.for_operator(digit)));
            row.names.extend(with_ending(&row.names, OPERATORS[0]));
        }
        rows.push(row);
        rows.append(&mut others);
    }
    rows.into_iter().map(Row::define).chain(shorthand::builtins()).collect()
}

static CONTROL_NAMES: Vocabulary = Vocabulary {
    noun: "control",
    words: || {
        let controls = crate::library().iter().filter(|each| each.control.is_some());
        controls.flat_map(|each| &each.names).map(|name| name.to_string()).collect()
    },
};

/// The key of the standard control with this name or alias.
fn key_for(name: Word) -> Option<Key> {
    Some(crate::library().get(name.as_str())?.control.as_ref()?.keys[0])
}

/// The key of a standard control, or of one that the program has made.
pub(crate) fn known_key(name: &Value) -> Result<Key> {
    let key = if let Value::Word(word) = name { key_for(*word).or_else(|| Key::existing(*word)) } else { None };
    key.ok_or_else(|| Problem::UnknownWord { vocabulary: &CONTROL_NAMES, word: name.to_string() }.into())
}

fn with_ending(names: &[&str], ending: &str) -> Vec<&'static str> {
    names.iter().map(|name| &*[name, ending].concat().leak()).collect()
}

impl Row {
    fn parse(line: &'static str) -> Self {
        let mut columns = line.split('\t');
        let mut column = || columns.next().unwrap_or_default();
        let names: Vec<_> = column().split(' ').collect();
        let kind = if column() == "word" { Kind::Word } else { Kind::Number };
        let keys = Some(column()).filter(|parts| !parts.is_empty()).unwrap_or(names[0]).split(' ').collect();
        let usual = column().split_once(' ').and_then(|(low, high)| Some((low.parse().ok()?, high.parse().ok()?)));
        Self { names, kind, keys, usual, group: column(), example: column(), help: column() }
    }

    fn for_operator(&self, digit: &str) -> Self {
        let names = with_ending(&self.names, digit);
        let example = [self.example, " # ", names[0], if self.kind == Kind::Word { " sine" } else { " 1" }].concat();
        let help = ["`", self.names[0], "` for modulator ", digit, "."].concat();
        Self { names, keys: with_ending(&self.keys, digit), example: example.leak(), help: help.leak(), ..self.clone() }
    }

    fn define(self) -> Builtin {
        let keys: Vec<_> = self.keys.into_iter().map(Key::named).collect();
        Builtin {
            names: self.names,
            group: self.group,
            parameters: vec![Parameter { name: "value", kind: self.kind, purpose: "its value", lifted: false }],
            result: Kind::Controls,
            steps: StepRule::Lost,
            control: Some(Control { keys: keys.clone(), usual: self.usual }),
            doc: [self.help, "\nexample: ", self.example].concat().leak(),
            body: Box::new(move |builtin, cx, operands| {
                let values: Pattern = read_next(cx, &mut Argument::all(builtin, operands))?;
                Ok(values.name_as(cx, keys.clone(), operands[0].origin).into())
            }),
        }
    }
}

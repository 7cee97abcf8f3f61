//! What the VM, the checker and the manual know about a standard function.

use std::collections::HashMap;
use std::fmt;

use crate::{Context, Key, Operand, Result, Value};

/// What a parameter takes, or what a function gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// A number, or a pattern of them.
    Number,
    /// A whole number of things, or a pattern of them.
    Count,
    /// True or false, or a pattern of them.
    Condition,
    /// Any plain value or pattern, but no bare word.
    Value,
    /// Words or other plain values. A lone name is a bare word here.
    Word,
    /// A pitch. Found only in faults.
    Note,
    /// A pattern, or a plain value that stands for one.
    Pattern,
    /// A pattern of controls.
    Controls,
    /// A function, a pattern of functions, or controls to set.
    Function,
    /// A list of patterns.
    Patterns,
    /// A list of functions.
    Functions,
    /// A list of short lists, such as counts paired with patterns.
    Tuples,
    /// A list or record to pick from.
    Table,
    /// A list of anything.
    List,
    /// A wave, or a number that stands for one.
    Wave,
    /// Not known until the program runs.
    Anything,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    pub name: &'static str,
    pub kind: Kind,
    /// What it is for, in a musician's words: "how often each event sounds".
    pub purpose: &'static str,
    /// Whether the body takes one plain value here. Given a pattern, it then runs for each of the pattern's values.
    pub lifted: bool,
}

/// How the step count of a result is found when a lifted parameter is a pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StepRule {
    /// It has none.
    Lost,
    /// It is that of the last argument, with plain parameters too.
    Kept,
    /// Each value's result takes as long as its own step count says.
    Stepwise,
    /// As `Kept`, for a shift in time: a signal moves each event by its value at the onset, later or earlier.
    Shift { later: bool },
}

/// What makes a standard function a control.
#[derive(Clone, Debug)]
pub struct Control {
    /// The keys that `a:b:c` fills, the control's own first.
    pub keys: Vec<Key>,
    /// The range that its numbers usually lie in.
    pub usual: Option<(f64, f64)>,
}

/// A program and another, plainer one that must give the same events.
#[derive(Clone, Debug)]
pub struct Example {
    pub code: String,
    pub same_as: Option<String>,
}

/// The body of a standard function. It gets exactly one operand for each parameter.
pub type Body = Box<dyn Fn(&'static Builtin, &mut Context, &[Operand]) -> Result<Value> + Send + Sync>;

/// The one definition of a standard function or control.
pub struct Builtin {
    /// Its name, then its aliases.
    pub names: Vec<&'static str>,
    pub group: &'static str,
    pub parameters: Vec<Parameter>,
    pub result: Kind,
    pub steps: StepRule,
    pub control: Option<Control>,
    /// Paragraphs of help, then lines of the form `example: CODE => SAME`.
    pub doc: &'static str,
    pub body: Body,
}

const EXAMPLE: &str = "example:";

impl Builtin {
    /// Whether one of its parameters can be `a:b:c`, and so the list `(a, b, c)` too.
    pub fn takes_parts(&self, parameter: &Parameter) -> bool {
        match &self.control {
            Some(control) => control.keys.len() > 1 || control.keys[0].control().is_some_and(|it| it.row().is_list),
            None => matches!(parameter.kind, Kind::Word | Kind::Value),
        }
    }

    /// Whether its last parameter is a wave that `#` can hand to it.
    pub fn changes_a_wave(&self) -> bool {
        self.parameters.last().is_some_and(|last| last.kind == Kind::Wave && last.name == "input")
    }

    pub fn name(&self) -> &'static str {
        self.names[0]
    }

    /// The help as paragraphs, without the examples.
    pub fn help(&self) -> Vec<String> {
        let lines: Vec<_> = self.doc.lines().map(str::trim).take_while(|line| !line.starts_with(EXAMPLE)).collect();
        lines.split(|line| line.is_empty()).filter(|lines| !lines.is_empty()).map(|lines| lines.join(" ")).collect()
    }

    /// The first paragraph of the help.
    pub fn summary(&self) -> String {
        self.help().into_iter().next().unwrap_or_default()
    }

    pub fn examples(&self) -> Vec<Example> {
        let lines = self.doc.lines().filter_map(|line| line.trim().strip_prefix(EXAMPLE));
        lines
            .map(|line| match line.split_once(" => ") {
                Some((code, same)) => Example { code: code.trim().into(), same_as: Some(same.trim().into()) },
                None => Example { code: line.trim().into(), same_as: None },
            })
            .collect()
    }
}

impl fmt::Debug for Builtin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// All the standard names. There is no second list of them.
pub struct Library {
    builtins: Vec<Builtin>,
    by_name: HashMap<&'static str, usize>,
}

impl Library {
    pub fn new(builtins: Vec<Builtin>) -> Self {
        let named = builtins.iter().enumerate().flat_map(|(i, each)| each.names.iter().map(move |name| (*name, i)));
        Self { by_name: named.collect(), builtins }
    }

    /// The function with this name or alias. Aligned arithmetic has names such as `add.squeeze`.
    pub fn get(&self, name: &str) -> Option<&Builtin> {
        self.by_name.get(name).map(|&i| &self.builtins[i])
    }

    pub fn iter(&self) -> impl Iterator<Item = &Builtin> {
        self.builtins.iter()
    }
}

//! Pieces of strd that know when they need parentheses.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Atom,
    Call,
    /// Arithmetic, or steps joined by `#`.
    Chain,
    /// A function that reaches as far right as it can.
    Open,
}

#[derive(Clone, Debug)]
pub(super) struct Code {
    pub text: String,
    pub binding: Binding,
}

impl Code {
    pub fn new(text: impl Into<String>, binding: Binding) -> Self {
        Self { text: text.into(), binding }
    }

    pub fn atom(text: impl Into<String>) -> Self {
        Self::new(text, Binding::Atom)
    }

    pub fn call(name: &str, arguments: impl IntoIterator<Item = Code>) -> Self {
        let join = |call: Self, argument: Self| {
            Self::new(format!("{} {}", call.text, argument.within(Binding::Atom)), Binding::Call)
        };
        arguments.into_iter().fold(Self::atom(name), join)
    }

    pub fn list(items: impl IntoIterator<Item = Code>, is_tall: bool) -> Self {
        let items: Vec<_> = items.into_iter().map(|item| item.text).collect();
        Self::atom(match &items[..] {
            [only] => format!("({only},)"),
            _ if is_tall => format!("(\n  {}\n)", items.join(",\n").replace('\n', "\n  ")),
            _ => format!("({})", items.join(", ")),
        })
    }

    /// Mini-notation, in brackets wherever they are sure to mean what quotes do.
    pub fn steps(notation: &str) -> Self {
        let notation = notation.trim();
        let is_plain =
            notation.chars().all(|c| c.is_alphanumeric() || c.is_whitespace() || "~*<>[](),.:!@#^?|_-".contains(c))
                && !["* ", " (", "[(", "<(", "--"].iter().any(|differs| notation.contains(differs));
        let is_one_angle = notation.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).is_some_and(|inner| {
            let step = |depth: u32, c| (depth + u32::from(c == '<')).checked_sub(u32::from(c == '>'));
            inner.chars().try_fold(0, step).is_some()
        });
        Self::atom(match (is_plain, is_one_angle) {
            (true, true) => notation.to_owned(),
            (true, false) => format!("[{notation}]"),
            (false, _) => format!("\"{}\"", notation.split_whitespace().collect::<Vec<_>>().join(" ")),
        })
    }

    pub fn then(self, step: Self, is_on_new_line: bool) -> Self {
        let space = if is_on_new_line { "\n  " } else { " " };
        Self::new(format!("{}{space}# {}", self.within(Binding::Chain), step.within(Binding::Call)), Binding::Chain)
    }

    /// The text for a place that takes nothing looser than `loosest`.
    pub fn within(self, loosest: Binding) -> String {
        if self.binding > loosest { format!("({})", self.text) } else { self.text }
    }
}

/// The names that occur in a piece of code.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}

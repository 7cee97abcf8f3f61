//! Trees as s-expressions. Words are quoted, and written parentheses show as `paren`.

use strd_grammar::ast::*;

fn join<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

fn names(names: &[Name]) -> String {
    join(names, " ", |name| name.text.clone())
}

pub fn statements(statements: &[Statement]) -> String {
    join(statements, "; ", |statement| match &statement.kind {
        StatementKind::Let { name, parameters, value } => {
            format!("(let {} ({}) {})", name.text, names(parameters), expr(value))
        }
        StatementKind::Track { name, muted, body, .. } => {
            let name = name.as_ref().map_or("$", |name| &name.text);
            format!("({} {name} {})", if *muted { "muted" } else { "track" }, expr(body))
        }
        StatementKind::Synth { name, wave } => format!("(synth {} {})", name.text, expr(wave)),
        StatementKind::Expr(value) => expr(value),
        StatementKind::Tempo { unit, value } => format!("({unit:?} {})", expr(value)),
        StatementKind::Mute(name) => format!("(Mute {})", name.text),
        StatementKind::Unmute(name) => format!("(Unmute {})", name.text),
        StatementKind::Solo(name) => format!("(Solo {})", name.text),
        StatementKind::Switch { switch, tracks } => {
            format!("({switch:?} {})", Vec::from_iter(tracks.iter().map(|name| name.text.as_str())).join(" "))
        }
        StatementKind::Once(value) => format!("(Once {})", expr(value)),
        StatementKind::All(value) => format!("(All {})", expr(value)),
        StatementKind::Each(value) => format!("(Each {})", expr(value)),
        StatementKind::Transition { kind, cycles } => format!("({kind:?} {})", expr(cycles)),
        StatementKind::Master(value) => format!("(Master {})", expr(value)),
        StatementKind::Samples(path) => format!("(Samples {})", path.text),
        StatementKind::Use(path) => format!("(Use {})", path.text),
        kind @ (StatementKind::Hush | StatementKind::Unsolo | StatementKind::Error) => format!("{kind:?}"),
    })
}

fn number(number: &Number) -> String {
    format!("{}{}", if number.negative { "-" } else { "" }, number.parts.join("/"))
}

fn amount(sign: &str, amount: &Option<Number>) -> String {
    format!("{sign}{}", amount.as_ref().map(number).unwrap_or_default())
}

fn expr(value: &Expr) -> String {
    match &value.kind {
        ExprKind::Number(value) => number(value),
        ExprKind::Name(name) => name.clone(),
        ExprKind::Word(word) => format!("'{word}'"),
        ExprKind::Pattern(value) => group(value),
        ExprKind::Paren(inner) => format!("(paren {})", expr(inner)),
        ExprKind::List(items) => format!("(list {})", join(items, " ", expr)),
        ExprKind::Record(fields) => {
            let field = |field: &Field| format!("{}={}", expr(&field.key), expr(&field.value));
            format!("(record {})", join(fields, " ", field))
        }
        ExprKind::Touching { base, suffixes } => format!("(touch {} {})", expr(base), join(suffixes, " ", suffix)),
        ExprKind::Negate(inner) => format!("(negate {})", expr(inner)),
        ExprKind::Call { function, arguments } => format!("({} {})", expr(function), join(arguments, " ", expr)),
        ExprKind::Compose(functions) => format!("(compose {})", join(functions, " ", expr)),
        ExprKind::Chain { first, links } => format!("({} {})", expr(first), join(links, " ", link)),
        ExprKind::Dollar { function, argument } => format!("($ {} {})", expr(function), expr(argument)),
        ExprKind::Lambda { parameters, body } => format!("(fn ({}) {})", names(parameters), expr(body)),
        ExprKind::If { condition, then, otherwise } => {
            format!("(if {} {} {})", expr(condition), expr(then), expr(otherwise))
        }
        ExprKind::Hole => "_".into(),
        ExprKind::Error => "Error".into(),
    }
}

fn link(link: &Link) -> String {
    let operand = expr(&link.operand);
    match link.operator {
        Operator::Then => format!("# {operand}"),
        Operator::Arithmetic(operation) => format!("{operation:?} {operand}"),
        Operator::Bar(operation, alignment) => format!("{operation:?}.{alignment:?} {operand}"),
    }
}

fn suffix(suffix: &Suffix) -> String {
    match &suffix.kind {
        SuffixKind::Fast(by) => format!("*{}", expr(by)),
        SuffixKind::Slow(by) => format!("/{}", expr(by)),
        SuffixKind::Degrade(by) => amount("?", by),
        SuffixKind::Tail(tail) => format!(":{}", expr(tail)),
        SuffixKind::Arguments(arguments) => expr(arguments),
    }
}

fn group(group: &Group) -> String {
    let sequence = |sequence: &Sequence| {
        format!("{}{}", if sequence.marked { "^ " } else { "" }, join(&sequence.steps, " ", step))
    };
    let choice = |choice: &Choice| join(&choice.feet, " . ", sequence);
    let inner = join(&group.layers, " , ", |layer| join(&layer.choices, " | ", choice));
    let per_cycle = group.steps_per_cycle.as_ref().map(|steps| format!("%{}", atom(steps)));
    match group.brackets {
        Brackets::Square => format!("[{inner}]"),
        Brackets::Angle => format!("<{inner}>"),
        Brackets::Curly => format!("{{{inner}}}{}", per_cycle.unwrap_or_default()),
        Brackets::Quotes => format!("\"{inner}\""),
    }
}

fn step(step: &Step) -> String {
    if step.modifiers.is_empty() {
        return atom(&step.atom);
    }
    format!("({} {})", atom(&step.atom), join(&step.modifiers, " ", modifier))
}

fn modifier(modifier: &Modifier) -> String {
    match &modifier.kind {
        ModifierKind::Fast(by) => format!("*{}", atom(by)),
        ModifierKind::Slow(by) => format!("/{}", atom(by)),
        ModifierKind::Replicate(by) => amount("!", by),
        ModifierKind::Weight(by) => amount("@", by),
        ModifierKind::Degrade(by) => amount("?", by),
        ModifierKind::Tail(tail) => format!(":{}", atom(tail)),
        ModifierKind::Range(end) => format!("..{}", atom(end)),
        ModifierKind::Euclid(euclid) => {
            let amounts = [&euclid.pulses, &euclid.steps].into_iter().chain(&euclid.rotation);
            format!("(euclid {})", amounts.map(step).collect::<Vec<_>>().join(" "))
        }
    }
}

fn atom(atom: &Atom) -> String {
    match &atom.kind {
        AtomKind::Rest => "~".into(),
        AtomKind::Word(word) => format!("'{word}'"),
        AtomKind::Number(value) => number(value),
        AtomKind::Chord { root, modifiers } => format!("(chord {} {})", root.text, names(modifiers)),
        AtomKind::Group(inner) => group(inner),
        AtomKind::Code(code) => format!("(code {})", expr(code)),
        AtomKind::Error => "Error".into(),
    }
}

//! Times, counts and lists as they are said aloud.

use strd_vm::Ratio;

/// A place in a cycle.
pub fn moment(begin: &Ratio) -> String {
    if *begin == Ratio::ZERO { "the start".to_owned() } else { amount(begin) }
}

/// A fraction that is too fine to say becomes a decimal.
fn amount(cycles: &Ratio) -> String {
    Some(cycles.to_string()).filter(|text| text.len() <= 7).unwrap_or_else(|| format!("{:.3}", cycles.to_f64()))
}

/// A length of time.
pub fn duration(cycles: &Ratio) -> String {
    match cycles.cmp(&Ratio::ONE) {
        std::cmp::Ordering::Less => format!("{} of a cycle", amount(cycles)),
        std::cmp::Ordering::Equal => "a whole cycle".to_owned(),
        std::cmp::Ordering::Greater => format!("{} cycles", amount(cycles)),
    }
}

/// `1 sound` or `2 sounds`.
pub fn counted(count: usize, noun: &str) -> String {
    match count {
        0 => format!("no {noun}s"),
        1 => format!("1 {noun}"),
        _ => format!("{count} {noun}s"),
    }
}

/// `a, b and c`.
pub fn listed(items: &[String]) -> String {
    match items {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => items.concat(),
    }
}

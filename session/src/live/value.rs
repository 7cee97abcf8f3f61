//! Lines that are nothing to play, such as `130/60/4`.

use strd_lang::{Diagnostic, Frontend};
use strd_vm::{Context, Value};

use super::history::Version;
use crate::picture::screen::fit;

const LONGEST_VALUE: usize = 2_000;

/// The value of a line that is a number, a word, or a list or record of them.
pub(super) fn of_line(version: &Version, line: &str) -> Option<String> {
    if !strd_lang::is_expression(line) {
        return None;
    }
    let text = format!("{}let it = {}", version.statements().definitions(), line.trim());
    let compiled = Frontend::new(strd_stdlib::library()).compile_with("", &text, &mut version.files.clone());
    if compiled.diagnostics.iter().any(Diagnostic::is_error) {
        return None;
    }
    let mut written = String::new();
    write_data(&compiled.program.last_value(&mut Context::new())?, &mut written)?;
    Some(fit(&written, LONGEST_VALUE))
}

/// Writes a value as it would be typed, until that is too long to show. Gives `None` if it holds a pattern or a function.
fn write_data(value: &Value, out: &mut String) -> Option<()> {
    let (Value::List(items) | Value::Record(items)) = value else {
        return value.is_plain().then(|| *out += &value.to_string());
    };
    out.push('(');
    for (index, item) in items.iter().enumerate() {
        if out.len() > LONGEST_VALUE {
            break;
        }
        *out += match (index, value) {
            (0, _) => "",
            (_, Value::Record(_)) if index % 2 == 1 => ": ",
            _ => ", ",
        };
        write_data(&item.value, out)?;
    }
    out.push(')');
    Some(())
}

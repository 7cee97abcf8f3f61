//! Mini-notation that Tidal reads more freely than strd does, in a form that both read alike.

/// What is inside one bracket so far.
struct Open {
    bracket: char,
    /// The layers before this one, with the signs between them.
    done: String,
    /// This layer, cut at its dots.
    feet: Vec<String>,
}

impl Open {
    fn new(bracket: char) -> Self {
        Self { bracket, done: String::new(), feet: vec![String::new()] }
    }

    fn push(&mut self, text: &str) {
        self.feet.last_mut().expect("there is always one").push_str(text);
    }

    fn end_layer(&mut self, sign: Option<char>) {
        let mut feet = std::mem::replace(&mut self.feet, vec![String::new()]);
        let is_empty = |foot: &String| foot.trim().is_empty();
        let needs_brackets = feet.len() > 1 && (matches!(self.bracket, '<' | '{') || feet.iter().any(is_empty));
        let layer = if needs_brackets {
            feet.pop_if(|last| is_empty(last));
            let bracketed = |foot: &String| if is_empty(foot) { "~".to_owned() } else { format!("[{}]", foot.trim()) };
            Vec::from_iter(feet.iter().map(bracketed)).join(" ")
        } else {
            feet.join(".")
        };
        // Each number of a Euclid rhythm may be a sequence.
        let is_sequence = self.bracket == '(' && has_outer_space(layer.trim());
        self.done += &if is_sequence { format!("[{}]", layer.trim()) } else { layer };
        self.done.extend(sign);
    }
}

fn has_outer_space(text: &str) -> bool {
    let mut depth = 0;
    text.chars().any(|letter| {
        depth += i32::from("[<{(".contains(letter)) - i32::from("]>})".contains(letter));
        depth == 0 && letter.is_whitespace()
    })
}

/// `None` if it nests too deep.
pub(super) fn regular(notation: &str) -> Option<String> {
    let mut open = vec![Open::new('"')];
    for (at, letter) in notation.char_indices() {
        let before = notation[..at].chars().next_back().unwrap_or(' ');
        let after = notation[at + letter.len_utf8()..].chars().next().unwrap_or(' ');
        let is_nested = open.len() > 1;
        let inner = open.last_mut()?;
        match letter {
            '[' | '<' | '{' | '(' => {
                inner.push(&letter.to_string());
                open.push(Open::new(letter));
            }
            ']' | '>' | '}' | ')' if is_nested => {
                inner.end_layer(Some(letter));
                let text = open.pop()?.done;
                open.last_mut()?.push(&text);
            }
            ',' | '|' => inner.end_layer(Some(letter)),
            '.' if !before.is_alphanumeric() && before != '.' && after != '.' && !after.is_ascii_digit() => {
                inner.feet.push(String::new());
            }
            // A rest is never part of a word.
            '~' => {
                let space = |is_needed| if is_needed { " " } else { "" };
                let (left, right) = (before.is_alphanumeric(), after.is_alphanumeric() || "~-".contains(after));
                inner.push(&format!("{}~{}", space(left), space(right)));
            }
            _ => inner.push(&letter.to_string()),
        }
        if open.len() > crate::MAX_DEPTH {
            return None;
        }
    }
    let [mut whole] = <[Open; 1]>::try_from(open).ok()?;
    whole.end_layer(None);
    Some(whole.done)
}

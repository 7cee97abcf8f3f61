//! The pieces that the formatter moves, and the space that belongs before each.

use strd_grammar::{LINE_ENDS, Span, TAB_WIDTH, Token, TokenKind, tokens_and_comments};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::source::count_line_ends;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Token(TokenKind),
    /// A whole bracket, with all that is in it.
    Steps,
    Comment,
}

pub struct Cell<'a> {
    pub role: Role,
    pub text: &'a str,
    pub space: usize,
    pub starts_statement: bool,
    /// It is an operator, or follows one.
    pub carries_on: bool,
    /// How it stood in the original.
    pub column: usize,
    pub line_ends_before: usize,
}

pub fn width(text: &str) -> usize {
    text.width()
}

impl Cell<'_> {
    pub fn is_tall(&self) -> bool {
        self.text.contains(LINE_ENDS)
    }

    /// The further lines of a bracket move with its first, if all of them can.
    pub fn write(&self, column: usize, out: &mut String) {
        let margin = |line: &str| line.len() - line.trim_start_matches(' ').len();
        let has_room =
            |line: &str| line.trim().is_empty() || (margin(line) + column >= self.column && !line.contains('\t'));
        let mut lines = self.text.split_inclusive('\n');
        if self.role != Role::Steps || self.text.contains("/*") || !lines.clone().skip(1).all(has_room) {
            return out.push_str(self.text);
        }
        out.extend(lines.next());
        // Lines that hang from the margin, and not from the bracket, stay there.
        let is_beneath = lines.clone().all(|line| line.trim().is_empty() || margin(line) >= self.column);
        for line in lines {
            if is_beneath && !line.trim().is_empty() {
                out.extend(std::iter::repeat_n(' ', margin(line) + column - self.column));
                out.push_str(line.trim_start_matches(' '));
            } else {
                out.push_str(line);
            }
        }
    }
}

pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, sign| match sign {
        '\t' => (column / TAB_WIDTH + 1) * TAB_WIDTH,
        _ if LINE_ENDS.contains(&sign) => 0,
        _ => column + sign.width().unwrap_or(0),
    })
}

fn is_operator(kind: TokenKind) -> bool {
    use TokenKind::*;
    matches!(kind, Pipe(_) | Sum(_) | Product(_) | Compose | Dollar | Then | Else | Arrow)
}

/// The tokens, with each outermost bracket as one.
fn outside_brackets(tokens: Vec<Token>) -> Vec<(Span, Role)> {
    let (mut parts, mut depth): (Vec<(Span, Role)>, _) = (Vec::new(), 0);
    for Token { kind, span } in tokens {
        match parts.last_mut().filter(|_| depth > 0) {
            Some((whole, _)) => whole.end = span.end,
            None if matches!(kind, TokenKind::Open(_)) => parts.push((span, Role::Steps)),
            None if kind != TokenKind::Hole => parts.push((span, Role::Token(kind))),
            None => {}
        }
        depth += i32::from(matches!(kind, TokenKind::Open(_))) - i32::from(matches!(kind, TokenKind::Close(_)));
    }
    parts
}

pub fn read(text: &str) -> Vec<Cell<'_>> {
    use TokenKind::*;
    let (tokens, comments) = tokens_and_comments(text);
    let mut parts = outside_brackets(tokens);
    parts.extend(comments.into_iter().map(|span| (span, Role::Comment)));
    parts.sort_by_key(|(span, _)| *span);
    let (mut cells, mut end, mut column, mut last_code) = (Vec::<Cell>::new(), 0, 0, Role::Token(End));
    // For each open parenthesis, whether it holds the numbers of a Euclid rhythm.
    let mut open = Vec::new();
    for (index, &(span, role)) in parts.iter().enumerate() {
        if span.start < end {
            continue;
        }
        if role == Role::Token(End) {
            last_code = role;
            continue;
        }
        let (gap, written) = (&text[end..span.start], &text[span.range()]);
        let touches = match (cells.last().map(|cell| cell.role), role) {
            (Some(Role::Comment), _) | (_, Role::Comment) => false,
            (_, Role::Token(Label)) => written == ":",
            (_, Role::Token(CloseParen | Comma | OpenArguments | Degrade | Amount)) => true,
            (_, Role::Token(kind)) if kind.takes_operand() => true,
            (Some(Role::Token(Comma)), _) => open.last() == Some(&true),
            (Some(Role::Token(kind)), _) => kind.opens() || kind.takes_operand() || matches!(kind, Backslash | Negate),
            _ => false,
        };
        match role {
            Role::Token(OpenParen) => open.push(false),
            Role::Token(OpenArguments) => open.push(is_euclid(&parts[index + 1..], text)),
            Role::Token(CloseParen) => drop(open.pop()),
            _ => {}
        }
        column = column_after(column, gap);
        cells.push(Cell {
            role,
            text: if role == Role::Comment { written.trim_end() } else { written },
            space: usize::from(!touches),
            starts_statement: role != Role::Comment && last_code == Role::Token(End),
            carries_on: [last_code, role].iter().any(|role| matches!(role, Role::Token(kind) if is_operator(*kind))),
            column,
            line_ends_before: count_line_ends(gap),
        });
        (end, column) = (span.end, column_after(column, written));
        last_code = if role == Role::Comment { last_code } else { role };
    }
    cells
}

/// Whether all that comes before the next `)` is two or three numbers, or alternations of them.
fn is_euclid(parts: &[(Span, Role)], text: &str) -> bool {
    let is_amount = |(span, role): &(Span, Role)| match role {
        Role::Steps => text[span.range()].starts_with('<'),
        _ => matches!(role, Role::Token(TokenKind::Number | TokenKind::Comma)),
    };
    parts
        .iter()
        .take(6)
        .find(|part| !is_amount(part))
        .is_some_and(|(_, role)| *role == Role::Token(TokenKind::CloseParen))
}

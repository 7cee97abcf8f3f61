//! Lays a score out in one style.
//!
//! It works on tokens, and changes only the gaps between them. Brackets are kept as they are written, since people
//! line their steps up, and so are the places where lines break.

mod cells;

use strd_grammar::ast::Operator;
use strd_grammar::{TokenKind, parse, tokens_and_comments};

use self::cells::{Cell, Role, column_after, width};

/// A longer line is broken before a `#`.
const WIDEST: usize = 100;
const INDENT: usize = 2;
const MOST_PASSES: usize = 4;

/// The score in the usual layout, or `None` if it cannot be read.
pub fn format(text: &str) -> Option<String> {
    let parsed = parse(text);
    if parsed.errors.iter().any(|error| !error.is_warning()) {
        return None;
    }
    // A pass can bring cells into one column by chance, which the next takes to be meant. So it goes on until they rest.
    let mut current = laid_out(text);
    let has_settled = (0..MOST_PASSES).any(|_| {
        let next = laid_out(&current);
        std::mem::replace(&mut current, next) == current
    });
    // A layout that would be read in another way is no use, however tidy.
    Some(if has_settled && reading(&current) == reading(text) { current } else { text.to_owned() })
}

fn laid_out(text: &str) -> String {
    let mut lines = lines(cells::read(text));
    indent(&mut lines);
    let mut lines = Vec::from_iter(lines.into_iter().flat_map(wrapped));
    align_tracks(&mut lines);
    keep_aligned(&mut lines, |line| line.cells.iter().position(|cell| cell.role == Role::Token(TokenKind::Equals)));
    keep_aligned(&mut lines, |line| line.cells.iter().position(|cell| cell.role == Role::Steps));
    keep_aligned(&mut lines, |line| line.cells.iter().rposition(|cell| cell.role == Role::Comment));
    let line_end = crate::line_end(text);
    let mut formatted = String::new();
    for line in &lines {
        formatted += if line.follows_empty_line && !formatted.is_empty() { line_end } else { "" };
        line.write(&mut formatted);
        formatted += line_end;
    }
    formatted
}

/// All that a text means, and its comments.
fn reading(text: &str) -> (Vec<(TokenKind, &str)>, Vec<&str>) {
    let (tokens, comments) = tokens_and_comments(text);
    let written =
        |kind, span: strd_grammar::Span| (kind, if kind == TokenKind::End { "" } else { &text[span.range()] });
    let tokens = tokens.iter().map(|token| written(token.kind, token.span));
    (tokens.collect(), comments.iter().map(|span| text[span.range()].trim_end()).collect())
}

#[derive(Default)]
struct Line<'a> {
    /// The first one's space is the indent.
    cells: Vec<Cell<'a>>,
    follows_empty_line: bool,
    /// The indent of a line that carries this one on.
    hanging: usize,
}

impl<'a> Line<'a> {
    fn first_code(&self) -> Option<&Cell<'a>> {
        self.cells.iter().find(|cell| cell.role != Role::Comment)
    }

    /// Where a cell starts.
    fn column(&self, index: usize) -> usize {
        self.cells[..index].iter().fold(0, |column, cell| column_after(column + cell.space, cell.text))
            + self.cells[index].space
    }

    fn write(&self, out: &mut String) {
        let mut column = 0;
        for cell in &self.cells {
            out.extend(std::iter::repeat_n(' ', cell.space));
            let start = out.len();
            cell.write(column + cell.space, out);
            column = column_after(column + cell.space, &out[start..]);
        }
    }
}

fn lines(cells: Vec<Cell>) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for cell in cells {
        let is_crowded = cell.starts_statement && lines.last().is_some_and(|line| line.first_code().is_some());
        match lines.last_mut() {
            Some(line) if cell.line_ends_before == 0 && !is_crowded => line.cells.push(cell),
            _ => lines.push(Line { follows_empty_line: cell.line_ends_before > 1, cells: vec![cell], hanging: 0 }),
        }
    }
    lines
}

/// A line is indented one step from the line of its open parenthesis, or of its statement.
fn indent(lines: &mut [Line]) {
    // For each open parenthesis, the indent of its line, and whether its items start lines of their own.
    let mut open: Vec<(usize, bool)> = Vec::new();
    let (mut waiting, mut statement_column) = (0, None);
    for index in 0..lines.len() {
        let Some(first) = lines[index].first_code() else { continue };
        let (outer, is_tall) = open.last().copied().unwrap_or_default();
        let (inner, hanging) = (outer + INDENT, outer + INDENT * (1 + usize::from(is_tall)));
        let (indent, of_comments) = match first.role {
            _ if first.starts_statement => (0, 0),
            Role::Token(kind) if kind.closes() => (outer, inner),
            _ if first.carries_on => (hanging, hanging),
            _ => (inner, inner),
        };
        let starts_statement = first.starts_statement;
        indent_comments(&mut lines[waiting..index], of_comments, statement_column.filter(|_| starts_statement));
        let line = &mut lines[index];
        statement_column = if starts_statement { Some(line.cells[0].column) } else { statement_column };
        (line.cells[0].space, waiting) = (indent, index + 1);
        let last = line.cells.iter().rposition(|cell| cell.role != Role::Comment);
        let mut least = open.len();
        for (place, cell) in line.cells.iter().enumerate() {
            match cell.role {
                Role::Token(kind) if kind.opens() => open.push((indent, Some(place) == last)),
                Role::Token(kind) if kind.closes() => drop(open.pop()),
                _ => {}
            }
            least = least.min(open.len());
        }
        let (outer, is_tall) = open[..least].last().copied().unwrap_or_default();
        line.hanging = outer + INDENT * (1 + usize::from(is_tall));
    }
    indent_comments(&mut lines[waiting..], 0, statement_column);
}

/// A comment goes with the code below it, unless it hangs under a statement, as a step that is switched off does.
fn indent_comments(lines: &mut [Line], indent: usize, mut statement_above: Option<usize>) {
    for line in lines {
        statement_above = statement_above.filter(|column| !line.follows_empty_line && line.cells[0].column > *column);
        line.cells[0].space = if statement_above.is_some() { INDENT } else { indent };
    }
}

/// Breaks a long line before as few of its outermost `#`s as it can. A comment is about its whole line, so it keeps it
/// whole, and so does a parenthesis that is open at either end.
fn wrapped(line: Line) -> Vec<Line> {
    let (mut depth, mut starts) = (0, vec![0]);
    for (index, cell) in line.cells.iter().enumerate() {
        match cell.role {
            Role::Token(TokenKind::Pipe(Operator::Then)) if depth == 0 && index > 0 => starts.push(index),
            Role::Token(kind) => depth += i32::from(kind.opens()) - i32::from(kind.closes()),
            _ => {}
        }
        if depth < 0 || cell.role == Role::Comment || cell.is_tall() {
            return vec![line];
        }
    }
    if depth > 0 {
        return vec![line];
    }
    let (Line { mut cells, follows_empty_line, hanging }, mut steps) = (line, Vec::new());
    starts.into_iter().rev().for_each(|start| steps.push(cells.split_off(start)));
    let (mut lines, mut used) = (vec![Line { cells, follows_empty_line, hanging }], 0);
    for mut step in steps.into_iter().rev() {
        let room = |step: &[Cell]| step.iter().map(|cell| cell.space + width(cell.text)).sum::<usize>();
        if used > 0 && used + room(&step) > WIDEST {
            (step[0].space, used) = (hanging, 0);
            lines.push(Line { hanging, ..Line::default() });
        }
        used += room(&step);
        lines.last_mut().into_iter().for_each(|line| line.cells.append(&mut step));
    }
    lines
}

/// The patterns of neighbouring tracks start in one column.
fn align_tracks(lines: &mut [Line]) {
    let is_track = |line: &Line| {
        matches!(&line.cells[..], [name, colon, body, ..]
            if name.starts_statement && colon.role == Role::Token(TokenKind::Label) && colon.text == ":" && body.role != Role::Comment)
    };
    let parts = |next: &Line| {
        next.follows_empty_line || (next.first_code().is_some_and(|it| it.starts_statement) && !is_track(next))
    };
    for group in lines.chunk_by_mut(|_, next| !parts(next)) {
        align(&mut Vec::from_iter(group.iter_mut().filter(|line| is_track(line)).map(|line| (line, 2))));
    }
}

/// Cells that stood in one column on neighbouring lines still do.
fn keep_aligned(lines: &mut [Line], choose: fn(&Line) -> Option<usize>) {
    let can_move = |line: &Line, index: usize| {
        index > 0 && line.cells[index].space > 0 && !line.cells[..index].iter().any(Cell::is_tall)
    };
    for paragraph in lines.chunk_by_mut(|_, next| !next.follows_empty_line) {
        let chosen = paragraph
            .iter_mut()
            .filter_map(|line| choose(line).filter(|index| can_move(line, *index)).map(|index| (line, index)));
        let column = |(line, index): &(&mut Line, usize)| line.cells[*index].column;
        Vec::from_iter(chosen).chunk_by_mut(|cell, next| column(cell) == column(next)).for_each(align);
    }
}

fn align(cells: &mut [(&mut Line, usize)]) {
    let widest = cells.iter().map(|(line, index)| line.column(*index)).max().unwrap_or(0);
    for (line, index) in cells {
        line.cells[*index].space += widest - line.column(*index);
    }
}

//! Elementary cellular automata on a ring. The rows are worked out once, until one comes again.

use std::collections::HashMap;

use strd_vm::{Context, Kind, Operand, Ratio, Result, Value};

use super::rules::{steps_of, unusable};
use crate::parameter::{Argument, Count, Read};

/// One bit for each cell, the first step lowest.
type Row = u128;

/// If no row has come again by then, the automaton starts afresh.
const MOST_ROWS: usize = 16_384;

/// Wolfram's number for a rule: bit `4 * before + 2 * own + after` says whether a cell is alive in the next row.
#[derive(Clone, Copy)]
pub(super) struct RuleNumber(u8);

impl Read for RuleNumber {
    const KIND: Kind = Kind::Count;
    const LIFTED: bool = true;

    fn read(cx: &mut Context, operand: &Operand, place: Argument) -> Result<Self> {
        let number = Ratio::read(cx, operand, place)?;
        let rule = u8::try_from(number.floor_i64()).ok().filter(|_| number.is_whole());
        rule.map(Self).ok_or_else(|| unusable(&operand.value, "a whole number from 0 to 255"))
    }
}

/// A rhythm, a list of cells, or how many cells there are.
pub(super) struct FirstRow(Operand);

impl Read for FirstRow {
    const KIND: Kind = Kind::Anything;

    fn read(_: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        Ok(Self(operand.clone()))
    }
}

impl FirstRow {
    pub fn cells(&self, cx: &mut Context, place: Argument) -> Result<Vec<bool>> {
        let cells: Vec<_> = match &self.0.value {
            Value::Pattern(_) | Value::List(_) => {
                let cells = steps_of(cx, &self.0)?.into_iter();
                cells.map(|cell| cell.map_or(Ok(false), |cell| bool::read(cx, &cell, place))).collect::<Result<_>>()?
            }
            _ => (0..Count::read(cx, &self.0, place)?.0).map(|cell| cell == 0).collect(),
        };
        match cells.len() <= Row::BITS as usize {
            true => Ok(cells),
            false => Err(unusable(format!("{} steps", cells.len()), "128 steps at most")),
        }
    }
}

pub(super) struct History {
    width: usize,
    rows: Vec<Row>,
    /// The row that follows the last.
    loop_start: usize,
}

impl History {
    pub fn new(cx: &mut Context, rule: RuleNumber, cells: &[bool]) -> Result<Self> {
        let mut row = cells.iter().rev().fold(0, |row, is_alive| row << 1 | Row::from(*is_alive));
        let (mut rows, mut seen) = (Vec::new(), HashMap::new());
        while rows.len() < MOST_ROWS && !seen.contains_key(&row) {
            cx.spend(2)?;
            seen.insert(row, rows.len());
            rows.push(row);
            row = next_row(rule, row, cells.len() as u32);
        }
        Ok(Self { width: cells.len(), rows, loop_start: seen.get(&row).copied().unwrap_or(0) })
    }

    /// The cell at a step. Before cycle 0, the loop runs on backwards.
    pub fn is_alive(&self, step: &Ratio) -> bool {
        let cycle = (step / Ratio::from(self.width)).floor();
        let row = match !cycle.is_negative() && cycle < self.loop_start.into() {
            true => cycle.wrapped(self.loop_start),
            false => {
                self.loop_start + (cycle - Ratio::from(self.loop_start)).wrapped(self.rows.len() - self.loop_start)
            }
        };
        self.rows[row] >> step.wrapped(self.width) & 1 == 1
    }
}

fn next_row(rule: RuleNumber, own: Row, width: u32) -> Row {
    let (before, after) = (own << 1 | own >> (width - 1), own >> 1 | own << (width - 1));
    let alive = (0..8).filter(|case| rule.0 >> case & 1 == 1).fold(0, |alive, case| {
        let fits = |cells: Row, bit: u8| if case & bit == 0 { !cells } else { cells };
        alive | (fits(before, 4) & fits(own, 2) & fits(after, 1))
    });
    alive & (Row::MAX >> (Row::BITS - width))
}

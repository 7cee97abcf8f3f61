//! Shares out fuel and room among the tracks of one query.
//!
//! Each track may use a full allowance. Many runaway tracks could still add up to a hang, so all draw on one pool as
//! well; when that is empty, each still gets an equal share, which is plenty for any track that is not the cause.

use super::Score;
use crate::{Context, Hap, Limit, Result, Span};

/// How many full allowances the pool holds.
const POOL: i64 = 3;
/// A join holds its outer events while it makes its own, so a track needs more room than it fills.
const WORKING_ROOM: usize = 3;

#[derive(Default)]
pub(crate) struct Budget {
    allowance: i64,
    pool: i64,
    /// What each track has spent in this query, which may come to it many times.
    spent: Vec<i64>,
    pub(super) most_events: usize,
    /// The room in the buffer for all tracks together.
    room: usize,
}

impl Context {
    #[inline]
    pub(super) fn open_budget(&mut self, span: &Span, tracks: usize, already_held: usize) {
        let cycles = (span.end.to_f64() - span.begin.to_f64()).max(1.0).min(Score::LONGEST_QUERY as f64);
        // Arithmetic that the caller did between queries is not the tracks' to pay for.
        crate::time::take_unpaid_work();
        let budget = &mut self.budget;
        budget.allowance = (Limit::Work.most() as f64 * cycles * self.effort) as i64;
        budget.pool = budget.allowance * POOL;
        budget.most_events = (Limit::Events.most() as f64 * cycles) as usize;
        budget.room = already_held + Limit::Events.most() * Score::LONGEST_QUERY * (WORKING_ROOM + 1);
        budget.spent.clear();
        budget.spent.resize(tracks + 1, 0);
        (self.fuel, self.room) = (budget.pool, budget.room);
    }

    #[inline]
    pub(super) fn close_budget(&mut self) {
        self.spent += (self.budget.allowance * POOL).abs_diff(self.fuel.max(0));
    }

    /// Runs the query of a transformed mix, which may have as many events as its tracks could.
    pub(super) fn as_mix(
        &mut self,
        tracks: usize,
        out: &mut Vec<Hap>,
        query: impl FnOnce(&mut Self, &mut Vec<Hap>) -> Result<()>,
    ) -> Result<()> {
        let (held, most) = (out.len(), self.budget.most_events.saturating_mul(tracks.max(1)));
        self.room = self.room.min(most.saturating_mul(WORKING_ROOM + 1).saturating_add(held));
        self.worst_speedup = 1.0;
        query(self, out)?;
        if out.len() - held > most { Err(Limit::Events.into()) } else { Ok(()) }
    }

    /// Runs part of a query on a track's own fuel and room. `held` is how many events the buffer already holds.
    #[inline]
    pub(super) fn as_track(
        &mut self,
        number: u32,
        held: usize,
        query: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let budget = &self.budget;
        let Some(spent) = budget.spent.get(number as usize) else { return query(self) };
        let mut fuel = budget.allowance - spent;
        if budget.pool < fuel {
            fuel = fuel.min(budget.pool.max(budget.allowance * POOL / budget.spent.len() as i64 - spent));
        }
        let outer = (self.fuel, self.room);
        (self.fuel, self.worst_speedup) = (fuel, 1.0);
        self.room = self.room.min(held + budget.most_events * WORKING_ROOM);
        let result = self.spend(1).and_then(|()| query(self));
        let used = (fuel - self.fuel.max(0)).max(0);
        self.budget.spent[number as usize] += used;
        self.budget.pool -= used;
        self.spent += used as u64;
        (self.fuel, self.room) = outer;
        result
    }
}

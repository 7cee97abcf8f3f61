//! Markov chains that can be read at any step without walking there.
//!
//! The state far ahead is drawn first, from a high power of the table of chances. The state midway between two known
//! ones, `a` and `b`, is then `m` with a chance in proportion to that of going from `a` to `m` and on to `b`. Halving
//! down to one step gives exactly the chances of a walk made in order, even for rules that go round in circles or end
//! in a trap. Each draw is a hash of the seed and the step's number, so all queries agree.

use strd_vm::{Context, Fault, Operand, Problem, Ratio, Result, Value};

use super::rules::{Rules, events_of, unusable};

/// The walk covers 2 to this power steps on each side of step 0, and then repeats.
const HALVINGS: usize = 40;
const REACH: u64 = 1 << HALVINGS;
const MOST_RULES: usize = 128;
/// A bracket is weighed over this many cycles, so that `<a b>` and `[a | b]` offer both.
const CYCLES_WEIGHED: i64 = 240;
/// Multiplications that cost about as much as one step of work.
const PRODUCTS_PER_STEP: usize = 16;

/// For each state, the chance of each other.
type Table = Vec<Vec<f64>>;

pub(super) struct Chain {
    states: Vec<Operand>,
    /// The chances over 1, 2, 4 and so on up to [`REACH`] steps. A rest counts as staying.
    leaps: Vec<Table>,
    /// For each state, the share of its stays that are rests.
    rests: Vec<f64>,
}

impl Chain {
    pub fn new(cx: &mut Context, rules: &Rules) -> Result<Self> {
        let size = rules.0.len();
        if size > MOST_RULES {
            return Err(unusable(format!("{size} rules"), "128 rules at most"));
        }
        cx.spend(HALVINGS * (size + size.pow(3) / PRODUCTS_PER_STEP))?;
        let mut states: Vec<_> = rules.0.iter().map(|(name, _)| name.clone()).collect();
        let (mut table, mut rests) = (Table::new(), Vec::new());
        for (state, (_, body)) in rules.0.iter().enumerate() {
            let (choices, rest) = choices(cx, rules, body).map_err(|fault| fault.at(body.origin))?;
            let mut row = vec![0.0; size];
            for (choice, weight) in choices {
                let known = || rules.0.iter().map(|(name, _)| name.value.clone()).collect();
                let missing = || Problem::MissingRule { step: choice.value.clone(), known: known() };
                let next = rules.find(cx, &choice)?.ok_or_else(|| Fault::new(missing()).at(choice.origin))?;
                row[next] += weight;
                if matches!(choice.value, Value::Parts(_)) {
                    states[next] = choice;
                }
            }
            row[state] += rest;
            rests.push(if rest > 0.0 { rest / row[state] } else { 0.0 });
            if !row.iter().sum::<f64>().is_normal() {
                return Err(
                    unusable(row.iter().sum::<f64>(), "weights that add up to a number above 0").at(body.origin)
                );
            }
            table.push(normalised(row));
        }
        let leaps = std::iter::successors(Some(table), |table| Some(squared(table))).take(HALVINGS + 1).collect();
        Ok(Self { states, leaps, rests })
    }

    pub fn at(&self, cx: &mut Context, number: &Ratio) -> Result<Option<Operand>> {
        cx.spend(HALVINGS * (1 + self.states.len() / PRODUCTS_PER_STEP))?;
        let place = number.modulo(&Ratio::whole(2 * REACH as i64)).floor_i64() as u64;
        if place == 0 {
            return Ok(Some(self.states[0].clone()));
        }
        let (before, state) = self.move_to(place, cx.seed);
        let is_rest = before == state && chance(cx.seed, !place) < self.rests[state];
        Ok((!is_rest).then(|| self.states[state].clone()))
    }

    /// The states just before a place and at it. Places above [`REACH`] are negative time, which leads up to the start.
    fn move_to(&self, place: u64, seed: f64) -> (usize, usize) {
        let far = &self.leaps[HALVINGS];
        let from_start = || (0, draw(far[0].iter().copied(), chance(seed, REACH)).unwrap_or(0));
        let (mut begin, (mut first, mut last)) = match place <= REACH {
            true => (0, from_start()),
            // Where nothing leads back to the start, the past is a walk of its own.
            false => {
                (REACH, draw(far.iter().map(|row| row[0]), chance(seed, 0)).map_or_else(from_start, |first| (first, 0)))
            }
        };
        for (level, table) in self.leaps[..HALVINGS].iter().enumerate().rev() {
            let middle = begin + (1 << level);
            let ways = table[first].iter().zip(table).map(|(there, onward)| there * onward[last]);
            let state = draw(ways, chance(seed, middle)).unwrap_or(first);
            match place <= middle {
                true => last = state,
                false => (begin, first) = (middle, state),
            }
        }
        (first, last)
    }
}

/// What a rule may choose, each with its weight, and the weight of a rest.
fn choices(cx: &mut Context, rules: &Rules, body: &Operand) -> Result<(Vec<(Operand, f64)>, f64)> {
    let weighed = |(choice, weight): (&Operand, &Operand)| match weight.value.as_f64() {
        Some(number) if number >= 0.0 && weight.value.is_number() => Ok((choice.clone(), number)),
        _ => Err(unusable(&weight.value, "a weight: a number, at least 0").at(weight.origin)),
    };
    match &body.value {
        Value::Record(weights) => Ok((weights.pairs().map(weighed).collect::<Result<_>>()?, 0.0)),
        Value::List(weights) if weights.len() != rules.0.len() => {
            Err(unusable(format!("a list of {}", weights.len()), "one weight for each rule"))
        }
        Value::List(weights) => {
            let names = rules.0.iter().map(|(name, _)| name);
            Ok((names.zip(weights.iter()).map(weighed).collect::<Result<_>>()?, 0.0))
        }
        _ => {
            let mut events = events_of(cx, body, CYCLES_WEIGHED)?;
            events.sort_by(|a, b| a.part.begin.cmp(&b.part.begin));
            let (mut rest, mut filled) = (0.0, Ratio::ZERO);
            for event in &events {
                rest += (&event.part.begin - &filled).to_f64().max(0.0);
                filled = filled.max(event.part.end.clone());
            }
            rest += (Ratio::whole(CYCLES_WEIGHED) - filled).to_f64();
            Ok((events.iter().map(|event| (event.into(), event.part.length().to_f64())).collect(), rest))
        }
    }
}

fn normalised(mut row: Vec<f64>) -> Vec<f64> {
    let total: f64 = row.iter().sum();
    row.iter_mut().for_each(|weight| *weight /= total);
    row
}

/// The chances over twice as many steps. Rows are scaled back to 1, or rounding errors would double each time.
fn squared(table: &Table) -> Table {
    let onward = |row: &Vec<f64>| {
        let mut sums = vec![0.0; row.len()];
        for (there, next) in row.iter().zip(table) {
            sums.iter_mut().zip(next).for_each(|(sum, onward)| *sum += there * onward);
        }
        normalised(sums)
    };
    table.iter().map(onward).collect()
}

/// The place of the weight that a chance from 0 to 1 falls on, if any is above 0.
fn draw(weights: impl Iterator<Item = f64> + Clone, chance: f64) -> Option<usize> {
    let mut left = chance * weights.clone().sum::<f64>();
    let mut drawn = None;
    for (place, weight) in weights.enumerate().filter(|(_, weight)| *weight > 0.0) {
        (drawn, left) = (Some(place), left - weight);
        if left < 0.0 {
            break;
        }
    }
    drawn
}

/// A number from 0 up to 1, by SplitMix64. `rand` would not do: it repeats, and its values at related times are related.
fn chance(seed: f64, place: u64) -> f64 {
    let mix = |bits: u64| {
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        bits ^ (bits >> 31)
    };
    let state = mix(seed.to_bits()).wrapping_add(place.wrapping_add(2).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    (mix(state) >> 11) as f64 / (1_u64 << 53) as f64
}

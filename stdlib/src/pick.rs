//! Choosing patterns from a list or a record, by a pattern of numbers or names.

use std::collections::HashMap;

use strd_vm::{Context, Fault, Join, Kind, Operand, Origin, Pattern, Problem, Result, Value, Word, cost, patterns_of};

use crate::parameter::{Argument, Change, Patterned, Read, amount, items};

builtins! {
    group "pick";

    /// Plays the pattern that each number or name picks, with its own rhythm. Numbers count from 0, and one past the end picks the last.
    ///
    /// example: <verse chorus> # pick (verse: s [bd sd], chorus: s hh*4) => s <[bd sd] hh*4>
    fn pick (cx, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick_sections(cx, &selector, Join::Inner, Beyond::Clamp)
    }

    /// `pick`, where a number past either end of the list wraps round.
    ///
    /// example: [0 1 2 -1] # pickmod (s bd*4, s sd*4) => s [bd sd bd sd]
    fn pickmod (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Inner, Beyond::Wrap)
    }

    /// `pick`, with the rhythm of the numbers or names.
    ///
    /// example: [0 1 0] # pickOut (s bd, s sd) => s [bd sd bd]
    fn pickOut (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Outer, Beyond::Clamp)
    }

    /// `pickOut`, where a number past either end of the list wraps round.
    ///
    /// example: [0 1 2] # pickmodOut (s bd, s sd) => s [bd sd bd]
    fn pickmodOut (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Outer, Beyond::Wrap)
    }

    /// `pick`, where each pattern starts from its very beginning when it is picked. Use it for the sections of a song.
    ///
    /// example: <a@2 b> # pickRestart (a: n <0 1 2>, b: n <7 8>) => n <0 1 7>
    fn pickRestart (cx, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick_sections(cx, &selector, Join::Restart, Beyond::Clamp)
    }

    /// Plays a track's part for each section of a song, from its beginning, and rests in a section that it has no part for.
    ///
    /// example: <intro verse@2> # sections (intro: n 7, verse: n <0 1 2>) => n <7 0 1>
    fn sections (cx, parts: Table = "a record of what to play in each section", form: Pattern = "the names of the sections, in order") -> Pattern {
        parts.pick_sections(cx, &form, Join::Restart, Beyond::Rest)
    }

    /// `pickRestart`, where a number past either end of the list wraps round.
    ///
    /// example: <0@2 3> # pickmodRestart (n <0 1 2>, n <7 8>) => n <0 1 7>
    fn pickmodRestart (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Restart, Beyond::Wrap)
    }

    /// `pick`, where each pattern starts its current cycle again when it is picked.
    ///
    /// example: [0 1] # pickReset (n [0 1 2 3], n [4 5 6 7]) => n [0 1 4 5]
    fn pickReset (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Reset, Beyond::Clamp)
    }

    /// `pickReset`, where a number past either end of the list wraps round.
    ///
    /// example: [0 3] # pickmodReset (n [0 1 2 3], n [4 5 6 7]) => n [0 1 4 5]
    fn pickmodReset (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Reset, Beyond::Wrap)
    }

    /// `pick`, where a whole cycle of the pattern fits into the event that picks it.
    ///
    /// example: [a b] # inhabit (a: s [bd sd], b: s hh*3) => s [[bd sd] hh*3]
    fn inhabit | pickSqueeze (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Squeeze, Beyond::Clamp)
    }

    /// `inhabit`, where a number past either end of the list wraps round.
    ///
    /// example: [2 3] # inhabitmod (s [bd sd], s hh*3) => s [[bd sd] hh*3]
    fn inhabitmod | pickmodSqueeze (_, choices: Table = "the list or record to pick from", selector: Pattern = "the numbers or names that pick") -> Pattern {
        choices.pick(&selector, Join::Squeeze, Beyond::Wrap)
    }

    /// Changes a pattern by the function that each number picks from a list.
    ///
    /// example: n [0 1] # pickF <0 1> (rev, add 7) => n <[1 0] [7 8]>
    fn pickF(
        cx, selector: Patterned<f64> = "which function, from 0", changes: Vec<Change> = "the functions to pick from", pat: Pattern
    ) -> Pattern {
        Table::of_changes(cx, &changes, &pat)?.pick(&selector, Join::Inner, Beyond::Clamp)
    }

    /// `pickF`, where a number past either end of the list wraps round.
    ///
    /// example: n [0 1] # pickmodF <2 3> (rev, add 7) => n <[1 0] [7 8]>
    fn pickmodF(
        cx, selector: Patterned<f64> = "which function, from 0", changes: Vec<Change> = "the functions to pick from", pat: Pattern
    ) -> Pattern {
        Table::of_changes(cx, &changes, &pat)?.pick(&selector, Join::Inner, Beyond::Wrap)
    }
}

/// What a number outside a list picks.
#[derive(Clone, Copy)]
pub(crate) enum Beyond {
    Clamp,
    Wrap,
    /// Nothing, as does a name that a record lacks.
    Rest,
}

/// Patterns to pick from, and their keys if they came from a record.
pub(crate) struct Table {
    choices: Vec<Pattern>,
    keys: Option<Keys>,
}

struct Keys {
    in_order: Vec<Value>,
    origins: Vec<Origin>,
    words: HashMap<Word, usize>,
    /// By the bits of their worth as floats, so that a pitch finds its key however it is spelt.
    numbers: HashMap<u64, usize>,
}

impl Keys {
    fn new(in_order: Vec<Value>, origins: Vec<Origin>) -> Self {
        let (mut words, mut numbers) = (HashMap::new(), HashMap::new());
        for (index, key) in in_order.iter().enumerate() {
            words.extend(if let Value::Word(word) = key { Some((word.clone(), index)) } else { None });
            numbers.extend(key.as_f64().map(|number| (number.to_bits(), index)));
        }
        Self { in_order, origins, words, numbers }
    }

    fn place_of(&self, key: &Value) -> Option<usize> {
        let spelt_alike = if let Value::Word(word) = key { self.words.get(word) } else { None };
        spelt_alike.or_else(|| self.numbers.get(&key.as_f64()?.to_bits())).copied()
    }

    fn find(&self, key: &Value) -> Result<usize> {
        /// A message lists no more keys than this.
        const MOST_LISTED: usize = 64;
        self.place_of(key).ok_or_else(|| {
            Problem::MissingKey { key: key.clone(), known: self.in_order.iter().take(MOST_LISTED).cloned().collect() }
                .into()
        })
    }
}

impl Read for Table {
    const KIND: Kind = Kind::Table;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        let Value::Record(record) = &operand.value else {
            return Ok(Self::of_list(patterns_of(items(cx, operand)?)?));
        };
        cx.spend(record.len() * cost::BUILD)?;
        let (keys, choices): (Vec<_>, Vec<_>) =
            record.pairs().map(|(key, choice)| (key.value.clone(), choice.clone())).unzip();
        let origins = record.pairs().map(|(key, _)| key.origin).collect();
        Ok(Self { choices: patterns_of(&choices)?, keys: Some(Keys::new(keys, origins)) })
    }
}

impl Table {
    /// The list must not be empty.
    pub(crate) fn of_list(choices: Vec<Pattern>) -> Self {
        Self { choices, keys: None }
    }

    fn of_changes(cx: &mut Context, changes: &[Change], pat: &Pattern) -> Result<Self> {
        changes.iter().map(|change| change.of(cx, pat)).collect::<Result<_>>().map(Self::of_list)
    }

    /// As [`Self::pick`], and lets the music be started from any of the names.
    fn pick_sections(self, cx: &mut Context, form: &Pattern, join: Join, beyond: Beyond) -> Pattern {
        if let Some(keys) = &self.keys {
            cx.note_form(form, &keys.in_order, &keys.origins, matches!(beyond, Beyond::Rest));
        }
        self.pick(form, join, beyond)
    }

    pub(crate) fn pick(self, selector: &Pattern, join: Join, beyond: Beyond) -> Pattern {
        let (keys, count) = (self.keys, self.choices.len());
        selector.select(join, self.choices, move |hap| match (&keys, beyond) {
            _ if !hap.value.is_plain() => Err(Fault::wrong_kind(Kind::Value, &hap.value)),
            (Some(keys), Beyond::Rest) => Ok(keys.place_of(&hap.value).unwrap_or(count)),
            (None, Beyond::Rest) => Ok(usize::try_from(amount(&hap.value)?.round().floor_i64()).unwrap_or(count)),
            (Some(keys), _) => keys.find(&hap.value),
            (None, Beyond::Wrap) => Ok(amount(&hap.value)?.round().wrapped(count)),
            (None, Beyond::Clamp) => Ok(amount(&hap.value)?.round().floor_i64().clamp(0, count as i64 - 1) as usize),
        })
    }
}

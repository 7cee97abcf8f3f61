//! Playing the notes of a chord one after another.
//!
//! A chord is the events that share a whole. A control that changes under it, or the edge of a query, cuts its notes
//! into fragments. So notes are counted at each instant, where every note has one fragment whatever the window.

use strd_vm::{Context, Flow, Hap, Join, Pattern, Ratio, Result, Span, Traits, Value, Vocabulary};

use super::unknown;
use crate::parameter::{At, Name, Patterned};

builtins! {
    group "tonal";

    /// Breaks each chord into single notes, played one after another.
    ///
    /// Numbers pick notes in a rhythm of your own, counting from 0 and going round again after the last. A word spreads
    /// the notes evenly over the chord's time: `up`, `down`, `updown`, `downup`, `'up&down'`, `'down&up'`, `converge`,
    /// `diverge`, `disconverge`, `pinkyup`, `pinkyupdown`, `thumbup` or `thumbupdown`.
    ///
    /// example: note [c,e,g] # arp [0 2 1 -1] => note [c g e g]
    /// example: note [c,e,g] # arp updown => note [c e g e]
    /// example: note [c'maj] # arp <up down> => note <[48 52 55] [55 52 48]>
    fn arp(cx, order: At<Patterned<Name>> = "which notes to play, or a word such as `up`", pat: Pattern) -> Pattern {
        let (place, traits) = (order.place, Traits::of([&pat]));
        let mut only = |numbers: bool| order.map_values(cx, order.holds(), move |_, hap| Ok(is_index(&hap.value) == numbers));
        let (indices, modes, chords) = (only(true), only(false), pat.clone());
        // A number brings its own rhythm, and a mode leaves that to the chord.
        let picked = indices.bind(cx, Join::Outer, move |_, index| Ok(pick(&chords, index.value.to_ratio()?)));
        let spread = modes.bind(cx, Join::Inner, move |_, mode| match order_named(&mode.value) {
            Ok(order) => Ok(spread(&pat, order)),
            Err(fault) => Err(place.blame(fault.at(mode.origin))),
        });
        let flow = if traits.flow == Flow::Steady && order.flow() == Flow::Steady { Flow::Steady } else { Flow::Mixed };
        let both = Pattern::stack(vec![picked, spread]);
        let depth = both.traits().depth.max(traits.depth);
        both.with_traits(Traits { flow, depth, ..traits })
    }
}

pub(super) mod tidal {
    use strd_vm::Pattern;

    builtins! {
        group "tidal";

        /// Plays the notes of each chord one after another, in the time that the chord took.
        ///
        /// example: note [[c,e,g] [d,f]] # arpeggiate => note [[c e g] [d f]]
        fn arpeggiate(_, pat: Pattern) -> Pattern {
            super::spread(&pat, super::up)
        }
    }
}

/// Which notes to play in turn, of a chord that has so many. There is at least one.
type Order = fn(usize) -> Vec<usize>;

const ORDERS: [(&str, Order); 13] = [
    ("up", up),
    ("down", |count| (0..count).rev().collect()),
    ("updown", |count| (0..count - 1).chain((1..count).rev()).collect()),
    ("downup", |count| (1..count).rev().chain(0..count - 1).collect()),
    ("up&down", |count| (0..count).chain((0..count).rev()).collect()),
    ("down&up", |count| (0..count).rev().chain(0..count).collect()),
    ("converge", |count| inwards(count).collect()),
    ("diverge", |count| inwards(count).rev().collect()),
    ("disconverge", |count| inwards(count).chain(inwards(count).rev().skip(1)).collect()),
    ("pinkyup", |count| (0..count - 1).flat_map(|note| [note, count - 1]).collect()),
    ("pinkyupdown", |count| (0..count - 1).chain((1..count - 1).rev()).flat_map(|note| [note, count - 1]).collect()),
    ("thumbup", |count| (1..count).flat_map(|note| [0, note]).collect()),
    ("thumbupdown", |count| (1..count).chain((1..count - 1).rev()).flat_map(|note| [0, note]).collect()),
];

pub(super) static ORDER_NAMES: Vocabulary =
    Vocabulary { noun: "arpeggio mode", words: || ORDERS.map(|(name, _)| name.to_owned()).into() };

fn up(count: usize) -> Vec<usize> {
    (0..count).collect()
}

fn inwards(count: usize) -> impl DoubleEndedIterator<Item = usize> {
    (0..count).map(move |turn| if turn % 2 == 0 { turn / 2 } else { count - 1 - turn / 2 })
}

fn is_index(value: &Value) -> bool {
    value.as_f64().is_some() && !matches!(value, Value::Word(word) if word.pitch().is_some())
}

fn order_named(name: &Value) -> Result<Order> {
    let name = name.to_string();
    ORDERS.iter().find(|(each, _)| *each == name).map(|(_, order)| *order).ok_or_else(|| unknown(&ORDER_NAMES, &name))
}

/// One note of each chord.
fn pick(chords: &Pattern, index: Ratio) -> Pattern {
    for_each_chord(chords, move |cx, notes, part, out| {
        cx.emit(out, || Hap { part: part.clone(), ..notes[index.wrapped(notes.len())].clone() })
    })
}

/// Shares each chord's time among its notes. A signal has no time to share.
fn spread(chords: &Pattern, order: Order) -> Pattern {
    for_each_chord(chords, move |cx, notes, part, out| {
        let Some(whole) = &notes[0].whole else { return Ok(()) };
        let turns = order(notes.len());
        cx.spend(turns.len())?;
        let length = whole.length() / Ratio::from(turns.len().max(1));
        for (turn, note) in turns.into_iter().enumerate() {
            let begin = &whole.begin + &length * Ratio::from(turn);
            let whole = Span::new(begin.clone(), begin + &length);
            if let Some(part) = whole.intersection(part) {
                cx.emit(out, || Hap { whole: Some(whole), part, ..notes[note].clone() })?;
            }
        }
        Ok(())
    })
}

/// Calls `play` with each chord's notes, in the order of their layers, for each stretch in which none of them is cut.
fn for_each_chord(
    source: &Pattern,
    play: impl Fn(&mut Context, &[Hap], &Span, &mut Vec<Hap>) -> Result<()> + Send + Sync + 'static,
) -> Pattern {
    let source = source.clone();
    Pattern::computed(Traits::of([&source]), move |span, cx, out| {
        source.with_events(span, cx, out, |cx, events, out| {
            events.sort_by(|a, b| a.whole.cmp(&b.whole));
            for chord in events.chunk_by(|a, b| a.whole == b.whole) {
                if chord.iter().all(|note| note.part == chord[0].part) {
                    play(cx, chord, &chord[0].part, out)?;
                    continue;
                }
                let mut cuts: Vec<_> = chord.iter().flat_map(|note| [&note.part.begin, &note.part.end]).collect();
                cuts.sort();
                cuts.dedup();
                for pair in cuts.windows(2) {
                    cx.spend(chord.len())?;
                    let sounds = |note: &&Hap| note.part.begin <= *pair[0] && *pair[1] <= note.part.end;
                    let notes: Vec<_> = chord.iter().filter(sounds).cloned().collect();
                    if !notes.is_empty() {
                        play(cx, &notes, &Span::new(pair[0].clone(), pair[1].clone()), out)?;
                    }
                }
            }
            Ok(())
        })
    })
}

//! Tells which steps of a score's text are sounding.

use std::collections::HashSet;
use std::sync::OnceLock;

use strd_grammar::{Span, TokenKind, tokens};
use strd_vm::{Context, Depths, Hap, Key, Program, Ratio, Score};

use crate::source::Sites;

/// Moments are read on this grid, which keeps the fractions in a query small.
const TICKS_PER_CYCLE: i64 = 1 << 12;
/// A step goes dark for the end of its event, so that one that repeats is seen to.
const LIT_SHARE: f64 = 0.85;

const MOST_BYTES_SEARCHED: usize = 16 << 20;

/// It costs nothing until it is first asked, and then works on the asker's thread.
pub struct Spotlight {
    program: Program,
    sites: Sites,
    depths: Depths,
    /// The score as it is written, with no step folded into another, and the places of the steps.
    prepared: OnceLock<(Score, HashSet<Span>)>,
}

impl Spotlight {
    pub(crate) fn new(program: Program, sites: Sites, depths: Depths) -> Self {
        Self { program, sites, depths, prepared: OnceLock::new() }
    }

    fn text(&self) -> &str {
        &self.sites.source.text
    }

    /// As [`Self::lit`], in a text that may have been edited since: wherever the steps' lines still stand.
    pub fn lit_in(&self, text: &str, cycle: f64, cx: &mut Context) -> Vec<Span> {
        let lit = self.lit(cycle, cx);
        if self.text() == text {
            return lit;
        }
        let moved = |span| self.sites.place(span).span_in(text);
        lit.into_iter().take(MOST_BYTES_SEARCHED / text.len().max(1)).filter_map(moved).collect()
    }

    /// The steps that sound at `cycle`, in the order of the text.
    pub fn lit(&self, cycle: f64, cx: &mut Context) -> Vec<Span> {
        let prepare = || {
            let mut unfolded = Context::without_folding();
            unfolded.depths = self.depths;
            (self.program.evaluate(&mut unfolded), steps(self.text()))
        };
        let (score, steps) = self.prepared.get_or_init(prepare);
        let (tick, mut haps) = ((cycle * TICKS_PER_CYCLE as f64) as i64, Vec::new());
        let [begin, end] = [tick, tick + 1].map(|tick| Ratio::new(tick, TICKS_PER_CYCLE));
        cx.tempo = score.tempo.clone().unwrap_or_else(Context::default_tempo);
        cx.start_tracing();
        score.query(&strd_vm::Span { begin, end }, cx, &mut haps);
        cx.take_faults();
        let origins = cx.steps_of(haps.iter().filter(|hap| is_sounding(hap, cycle)));
        let spans = origins.into_iter().filter_map(|origin| Some(self.sites.get(origin)?.span));
        let mut lit: Vec<_> = spans.filter(|span| steps.contains(span)).collect();
        lit.sort();
        lit.dedup();
        lit
    }
}

fn is_sounding(hap: &Hap, cycle: f64) -> bool {
    let clip = hap.controls().and_then(|controls| controls.get(Key::CLIP)?.as_f64()).unwrap_or(1.0);
    hap.whole.as_ref().is_some_and(|whole| cycle - whole.begin.to_f64() < whole.length().to_f64() * clip.min(LIT_SHARE))
}

/// Words, and numbers in brackets. A number outside them is a setting, and would only ever be lit.
fn steps(text: &str) -> HashSet<Span> {
    let (mut depth, mut steps) = (0, HashSet::new());
    for token in tokens(text) {
        match token.kind {
            TokenKind::Open(_) => depth += 1,
            TokenKind::Close(_) => depth -= 1,
            TokenKind::Number if depth == 0 => {}
            TokenKind::Number | TokenKind::Word | TokenKind::Name | TokenKind::Quoted | TokenKind::Chord => {
                _ = steps.insert(token.span)
            }
            _ => {}
        }
    }
    steps
}

//! What a score allocates is freed with it.

use allocation_counter::measure;
use strd_lang::Frontend;
use strd_vm::{Context, Ratio, Span};

#[test]
fn memory_stays_flat_over_many_edits_with_fresh_words() {
    let mut frontend = Frontend::new(strd_stdlib::library());
    let mut cx = Context::new();
    let mut edits = |numbers: std::ops::Range<u32>| {
        for number in numbers {
            let text = format!(
                "let own = param 'control{number}'\n\
                 track{number}: s [w{number} a_word_too_long_to_lie_in_a_value_{number}] # own 1\n\
                 chord C{number} # rootNotes 2"
            );
            let evaluated = frontend.evaluate("edit", &text);
            let mut haps = Vec::new();
            evaluated.score.query(&Span::cycle(Ratio::ZERO), &mut cx, &mut haps);
            assert_eq!((haps.len(), evaluated.diagnostics.len()), (3, 0));
        }
    };
    // Every number has five digits, and these are enough to fill whatever is bounded.
    edits(10_000..13_000);
    let kept = measure(|| edits(13_000..16_000)).bytes_current;
    assert!(kept <= 0, "{kept} bytes were kept");
}

#[test]
fn a_folded_pattern_is_queried_without_allocating() {
    let code = "s [bd gm_acoustic_guitar_nylon é] # note c4 # gain 0.5 # rev # param 'tilt' 1";
    let score = Frontend::new(strd_stdlib::library()).evaluate("test", code).score;
    let mut cx = Context::new();
    let mut haps = Vec::new();
    let mut query = |cycle| {
        haps.clear();
        score.query(&Span::cycle(Ratio::whole(cycle)), &mut cx, &mut haps);
        assert_eq!(haps.len(), 3);
    };
    query(0);
    assert_eq!(measure(|| (1..100).for_each(&mut query)).count_total, 0);
}

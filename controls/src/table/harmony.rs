//! The controls that `voicing` reads.

use super::*;

controls! {
    group "harmony", from super::modulation::END;

    /// Names a chord, such as C, Am, G7 or Fmaj7. Follow it with `voicing` to turn it into notes.
    ///
    /// example: chord <C Am F G> # voicing # s triangle
    CHORD = Row::text("chord");

    /// The note that `voicing` builds each chord next to, which makes the chords higher or lower.
    ///
    /// example: chord <C Am F G> # anchor <c4 c5> # voicing
    ANCHOR = Row::text("anchor").default_word("c5");

    /// How `voicing` places a chord: below the `anchor`, above it, duck (below, leaving that note out) or root (with
    /// its root in the bass). `mode above:c3` also sets the anchor.
    ///
    /// example: chord <C Am F G> # mode <below root:c3> # voicing
    MODE = Row::text("mode").parts(&[Control::ANCHOR]);

    /// Makes `voicing` choose a higher arrangement (inversion) of the same chord, or a lower one if negative.
    ///
    /// example: chord C*4 # offset [0 1 2 3] # voicing
    OFFSET = Row::number("offset", Plain).usual(-12.0, 12.0);

    /// How many octaves `voicing` jumps when `n` counts past the chord's last note.
    ///
    /// example: n [0 2 4 6] # chord Am # octaves <1 2> # voicing
    OCTAVES = Row::number("octaves", Plain).default(1.0).usual(0.0, 6.0);

    /// The set of chord shapes that `voicing` uses, such as ireal, lefthand, triads or guidetones.
    ///
    /// example: chord <Dm7 G7 C^7> # dict lefthand # voicing
    DICTIONARY = Row::text("dictionary dict");
}

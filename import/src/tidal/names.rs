//! What each of Tidal's names and signs is in strd. A name that is not here is not translated, even if strd has one like it, since
//! it may not do the same. The tests check these against events recorded from Tidal 1.7.

use crate::table::{lists, partner};

const SAME: &str = "silence pure stack cat slowcat fastcat timeCat timecat run scan binary id const overlay \
    append fastAppend wedge sine saw isaw tri square range rangex segment fast slow sparsity hurry rev iter ply plyWith \
    compress fastGap zoom linger trunc bite press pressBy brak inside outside struct mask inv every whenmod foldEvery \
    chunk superimpose layer off jux juxBy sew stitch rot fix unfix squeeze loopFirst spin stutter ghost \
    euclidInv euclidFull arp arpeggiate quantise chop striate slice splice loopAt pickF map length fmap \
    floor round never always";

/// These do the same, but draw other random numbers.
pub(super) const RANDOM: &str = "rand irand perlin brand brandBy choose wchoose cycleChoose randcat wrandcat \
    degrade degradeBy unDegradeBy sometimes sometimesBy someCycles someCyclesBy somecycles somecyclesBy often rarely \
    almostNever almostAlways shuffle scramble randslice";

pub(super) const SIGNALS: &str = "sine cosine saw isaw tri square";

const RENAMED: &str = "every' everyOffset  iter' iterBack  cycleChoose chooseCycles  unDegradeBy undegradeBy  \
    somecycles someCycles  somecyclesBy someCyclesBy  slowAppend append  slowappend append  fastappend fastAppend  \
    fastCat fastcat  slowCat slowcat  discretise segment  density fast  densityGap fastGap  arpg arpeggiate  \
    mempty silence  rotL early  rotR late  fromList cat  fastFromList seq  listToPat seq  ceiling ceil  \
    fromIntegral id  toRational id  realToFrac id  subtract sub  up note  midinote note  \
    sound s  cutoff lpf  hcutoff hpf  bandf bpf";

/// Functions that strd lacks, or that do something else there: each name, the name to define, and the rest of its `let`.
const HELPERS: [(&str, &str, &str); 17] = [
    ("cosine", "lateSine", "= sine # late 1/4"),
    ("palindrome", "thereAndBack", "p = cat (p, rev p)"),
    ("euclid", "euclidEach", "hits steps p = p # keepif.squeezeout [1((hits),(steps))]"),
    ("euclidOff", "euclidOff", "hits steps turn p = p # keepif.squeezeout [1((hits),(steps))] # early (turn / steps)"),
    ("binaryN", "bitsOf", "bits number = binaryN number bits"),
    (
        "within",
        "during",
        "from to f p = stack (\n  f p # filterWhen (\\t -> and (gte from (t % 1)) (lt to (t % 1))),\n  \
         p # filterWhen (\\t -> or (lt from (t % 1)) (gte to (t % 1)))\n)",
    ),
    (
        "swingBy",
        "swingLate",
        "amount slices p = p # inside slices (\\q -> stack (\n  q # filterWhen (\\t -> lt 1/2 (t % 1)),\n  \
         q # late amount # filterWhen (\\t -> gte 1/2 (t % 1))\n))",
    ),
    (
        "chunk'",
        "chunkFromEnd",
        "parts f p = stack (\n  f p # filterWhen (\\t -> eq (parts - 1) ((floor t + floor (t * parts)) % parts)),\n  \
         p # filterWhen (\\t -> ne (parts - 1) ((floor t + floor (t * parts)) % parts))\n)",
    ),
    ("echo", "echoOnce", "wait p = stack (p, late wait p)"),
    (
        "stut",
        "fadingEchoes",
        "count last wait p = p\n  # echoWith count wait (\\q i -> if i then q |* gain (1 - (1 - last) * i / count) else q)",
    ),
    ("stutWith", "echoAgain", "count wait f p = p # applyN (count - 1) (\\q -> stack (p, f (late wait q)))"),
    ("while", "while", "condition f p = sew condition (f p) p"),
    ("spread", "spreadOver", "f values p = cat (map (\\value -> f value p) values)"),
    ("slowspread", "spreadOver", "f values p = cat (map (\\value -> f value p) values)"),
    ("fastspread", "fastspread", "f values p = seq (map (\\value -> f value p) values)"),
    ("spreadChoose", "spreadChoose", "f values p = chooseCycles (map (\\value -> f value p) values)"),
    ("flip", "flip", "f a b = f b a"),
];

/// Tidal's operators that join two patterns, in pairs with ours.
pub(crate) const JOINS: &str = "# #  |> #  |=| #  >| >|  |>| |>|  |< |<  <| <|  |<| |<|  |+ |+  +| +|  |+| |+|  |- |-  -| -|  \
    |-| |-|  |* |*  *| *|  |*| |*|  |/ |/  /| /|  |/| |/|  |% |%  %| %|  |%| |%|  + |+|  - |-|  * |*|  / |/|";

/// Those that are a function of the right side and then the left, and those that take them the other way round.
pub(crate) const RIGHT_FIRST: &str = "** pow.mix  |** pow  **| pow.out  |**| pow.mix  ^ pow  == eq  /= ne  < lt  > gt  <= lte  \
    >= gte  && and  || or  `mod` mod  !! nth";
pub(crate) const LEFT_FIRST: &str = "<~ early  ~> late  <> overlay  <$> fmap";

/// Controls that both have, but whose numbers are on another scale.
const OTHER_RANGES: [&str; 7] = ["resonance", "hresonance", "roomsize", "sustain", "octave", "distort", "hold"];

/// Ways of changing to a new pattern. Each takes a track's number first, and the pattern last.
const TRANSITIONS: &str = "xfade xfadeIn clutch clutchIn anticipate anticipateIn jump jumpIn jumpIn' jumpMod \
    interpolate interpolateIn histpan";

/// Whether it is `d1` or the like.
pub(crate) fn is_channel(name: &str) -> bool {
    name.strip_prefix('d').is_some_and(|number| number.parse::<u8>().is_ok())
}

pub fn is_transition(name: &str) -> bool {
    lists(TRANSITIONS, name)
}

/// strd's name for one of Tidal's, which may be the same.
pub fn renamed(name: &str) -> Option<&str> {
    partner(RENAMED, name).or((lists(SAME, name) || lists(RANDOM, name)).then_some(name))
}

/// The name to define, the rest of its `let`, and how many parameters it has.
pub(crate) fn helper(name: &str) -> Option<(&'static str, &'static str, usize)> {
    let (_, stem, rest) = HELPERS.iter().find(|(theirs, ..)| *theirs == name)?;
    Some((stem, rest, rest.split_whitespace().take_while(|word| *word != "=").count()))
}

pub(super) fn other_range(control: &str) -> Option<&'static str> {
    OTHER_RANGES.into_iter().find(|each| *each == control)
}

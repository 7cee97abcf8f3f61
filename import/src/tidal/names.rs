//! What each of Tidal's names and signs is in strd. A name that is not here is not translated, even if strd has one like it, since
//! it may not do the same. The tests check these against events recorded from Tidal 1.7.

use crate::table::{lists, partner};

const SAME: &str = "silence pure stack cat slowcat fastcat timeCat timecat run scan binary id const overlay \
    append fastAppend wedge sine saw isaw tri square range rangex segment fast slow sparsity hurry rev iter ply \
    compress fastGap zoom linger trunc bite press pressBy brak inside outside struct mask inv every whenmod foldEvery \
    chunk superimpose layer off jux juxBy sew stitch rot fix unfix squeeze loopFirst spin stutter ghost \
    euclidInv euclidFull arp arpeggiate quantise chop striate slice splice loopAt pickF map length fmap \
    floor round never always while slowspread fastspread weave toScale striateBy mono smooth repeatCycles";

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
    sound s  cutoff lpf  hcutoff hpf  bandf bpf  number n  striate' striateBy  spread slowspread  chooseBy chooseWith  \
    tremolorate tremolo  tremr tremolo  tremdp tremolodepth  phasr phaser  voi voice";

/// Tidal's controls that strd lacks. Its synths and effects in SuperDirt use them.
pub(super) const OTHER_CONTROLS: &str = "pitch1 pitch2 pitch3 rate lfo real imag portamento modwheel timescale timescalewin \
    stutterdepth stuttertime lfoint lfodelay lfoshape lfosync lfocutoffint lfopitchint";

/// The rest of the `let` of a function that starts a pattern at one time and stops it at another.
pub(super) const PLAY_FROM: &str = "from to p = p # late (floor from) # filterWhen (\\t -> and (gte from t) (lt to t))";

/// Functions that strd lacks, or that do something else there: each name, the name to define, and the rest of its `let`.
const HELPERS: &[(&str, &str, &str)] = &[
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
    ("plyWith", "plyAgain", "count f p = p # applyN (count - 1) (\\q -> stack (p, f q)) # arpeggiate"),
    ("striate", "striateEach", "count p = count # innerBind (\\k -> p # repeatCycles k # striate k)"),
    (
        "linger",
        "lingerOrWait",
        "share p = share # innerBind (\\k -> if gt 1 k then p # fastGap k # slow k else p # linger k)",
    ),
    ("samples", "numbered", "names numbers = [(names |<| numbers):(numbers)]"),
    ("fit", "stepThrough", "stride values p = p |+ (time # floor # mul stride) # pickmodOut values"),
    ("cc", "numberAndValue", "pairs = pairs # as [ccn:ccv]"),
    ("select", "select", "place patterns = place # mul (length patterns - 1) # floor # pick patterns"),
    ("playFor", "playFor", "from to p = p # filterWhen (\\t -> and (gte from t) (lt to t))"),
    ("spaceOut", "spaceOut", "lengths p = stepcat (map (\\each -> (each, p)) lengths) # pace 1"),
    ("soak", "soak", "depth f p = cat (map (\\times -> applyN times f p) (upTo depth))"),
    (
        "jux'",
        "juxEach",
        "changes p = stack (map (\\i -> nth i changes p |+ pan (i / length changes)) (upTo (length changes)))",
    ),
    ("spread'", "spreadIn", "f values p = values # innerBind (\\value -> f value p)"),
    ("envL", "firstRise", "= time # fmap (\\t -> if lt 1 t then t else 1)"),
    ("replicate", "copies", "count value = map (\\i -> value) (upTo count)"),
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

/// Ways of changing to a new pattern. Each takes a track's number first, and the pattern last.
const TRANSITIONS: &str = "xfade xfadeIn clutch clutchIn anticipate anticipateIn jump jumpIn jumpIn' jumpMod \
    interpolate interpolateIn histpan mortal wait";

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

//! The names of the sounds that Strudel and Tidal load by default, in lower case, and what stands in for each.
//!
//! A name that is built in, such as `bd` or `piano`, is left out. Where two packs share one, the first here has it.

use super::Likeness::{self, Hits, Keyed, Nothing, Recorded};
use super::{Home, packs};

type Row = (&'static str, Likeness);

pub static HOMES: [(Option<Home>, &[Row]); 6] = [
    (Some(Home::Pack(packs::DIRT)), DIRT),
    (Some(Home::SuperDirt), SUPERDIRT),
    (Some(Home::Pack(packs::UZU)), &[("brk", Hits("loop")), ("misc", Hits("perc"))]),
    (Some(Home::Pack(packs::VCSL)), VCSL),
    (Some(Home::Pack(packs::MRIDANGAM)), MRIDANGAM),
    (Some(Home::Strudel), STRUDEL),
];

/// The names of Dirt-Samples that are built in too.
pub const ALSO_IN_DIRT: &str = "arpy bass bd cb cp cr hh ht lt mt pad perc pluck sd sn";

/// A folder that holds a whole kit has its drums here in the order of its files, so that `n` picks the same kind. The
/// keys and lengths are those of the recordings.
const DIRT: &[Row] = &[
    ("808", Hits("tr808_cb tr808_hh perc:2 tr808_cp tr808_sh tr808_rim")),
    ("808bd", Hits("tr808_bd")),
    ("808sd", Hits("tr808_sd")),
    ("808cy", Hits("tr808_cr")),
    ("808oh", Hits("tr808_oh")),
    ("808ht", Hits("tr808_ht")),
    ("808mt", Hits("tr808_mt")),
    ("808lt", Hits("tr808_lt")),
    ("808hc", Hits("tr808_perc:2")),
    ("808mc", Hits("tr808_perc:0")),
    ("808lc", Hits("tr808_perc:1")),
    ("909 bassdm clubkick popkick", Hits("tr909_bd")),
    ("kicklinn reverbkick techno tok stomp", Hits("bd")),
    ("gabba gabbaloud gabbalouder hardkick bass0 bass2 bassfoo off", Hits("bd:3")),
    ("hc", Hits("tr909_hh")),
    ("ho co oc", Hits("tr909_oh")),
    ("cc", Hits("tr909_cr")),
    ("linnhats", Hits("hh")),
    ("realclaps", Hits("cp")),
    ("rm rs", Hits("rim")),
    ("ab", Hits("hh cr perc perc:1 bd bd:2 oh perc:2 rim rd sd sn")),
    ("db electro1 hh27 jungle tech", Hits("hh cr perc perc:1 perc:3 bd bd:2 oh perc:2 rim rd sd sn")),
    ("hardcore", Hits("hh perc cr perc:3 bd:3 bd oh perc:2 rim rd sd sn")),
    ("glitch glitch2 house jazz", Hits("bd cb perc:3 hh oh perc perc:1 sd")),
    ("auto", Hits("bd:2 rd sd:2 cr bd bd:1 sd sd:1 sh sh:1 sh:2")),
    ("dr dr_few", Hits("hh bd sd rim oh cp lt cb")),
    ("dr2", Hits("tr808_hh tr808_cp tr808_cr tr808_bd tr808_oh tr808_sd")),
    ("dr55", Hits("tr808_hh tr808_bd:2 tr808_rim tr808_sd")),
    ("drum", Hits("bd sd hh sn rim oh")),
    ("drumtraks", Hits("sh cp cb cr hh oh bd rd rim sd tb ht lt")),
    ("feel", Hits("bd hh sd sn sd:1 hh:1 bd:1")),
    ("future", Hits("tr808_bd tr808_bd:1 bd bd:1 bd:2 bd bd:3 bd bd:1 bd:2 bd bd:2 hh sh sh:1 perc perc")),
    (
        "gretsch",
        Hits("ht lt sn:2 sn:2 hh:1 hh:3 cb cr:2 rd:2 sd:2 hh hh ht bd:2 sd:1 lt oh:2 oh:1 rd:1 rd sd:2 sn sd sd:1"),
    ),
    ("haw", Hits("hh bd perc sd perc:1 perc:2")),
    ("ifdrums", Hits("bd hh sd")),
    ("incoming", Hits("sd ht:2 cr hh bd ht mt lt")),
    ("less", Hits("bd:1 hh bd sd")),
    ("odx", Hits("bd sd sh rim rd oh mt cr lt cr:1 ht cr:2 hh cp hh:3")),
    ("peri", Hits("bd bd:1 hh hh:2 sd:3 sd sd:1 cr:3 cb:1 perc:1 cb:3 perc:3 perc:3 perc:3 cb")),
    ("sequential", Hits("cp cr hh bd oh sd ht lt")),
    ("ul", Hits("perc:2 perc:3 hh bd bd:3 sh:3 sn:3 sd sd:1 sd:3")),
    ("voodoo", Hits("bd hh rim sd mt")),
    ("world", Hits("bd bd:3 sn")),
    ("casio", Hits("perc:2 perc:1 hh:3")),
    ("east", Hits("perc:1 perc:0 ht:2 rim:3 rim:1 perc:0 lt:1 lt mt:1")),
    ("tabla tabla2 tablex", Hits("lt:3 mt:3 lt:1 perc:0 rim:1 perc:0 ht:2 perc:1")),
    ("amencutup", Hits("bd:2 bd:2 sd:2 rd:3 hh:1 bd:2 sd:2 rd:3")),
    ("breaks125 breaks152 breaks157 breaks165 foo alex dist mash2", Hits("loop")),
    ("click chin clak d e glasstap lighter msg ades2 ades4 mouth hand", Hits("rim:2")),
    ("metal industrial can bin", Hits("cb")),
    ("bottle", Hits("perc:2")),
    ("short print psr ades3 control circus hit bubble", Hits("perc")),
    ("armora cosmicg invaders space subroc3d tacscan monsterb bend feelfx procshort", Hits("perc:3")),
    ("gab ulgab if mash made", Hits("bd:3 sn:3")),
    ("battles seawolf sundance", Hits("cr:1")),
    ("noise noise2 insect pebbles mp3 proc made2", Hits("sh")),
    ("wind fire outdoor sheffield", Recorded("noise", &[60], 2.0)),
    ("breath", Recorded("breath", &[60], 1.0)),
    ("jvbass", Recorded("bass", &[30, 32, 34, 37, 39, 42, 44, 46, 49, 51, 54, 56, 58], 0.3)),
    ("bass1", Recorded("bass", &[24], 1.7)),
    ("bass3", Recorded("bass", &[33, 37, 37, 37, 37, 32, 26, 35, 24, 35, 35], 1.0)),
    ("jungbass", Recorded("bass", &[28], 1.2)),
    ("wobble sf uxay", Recorded("bass", &[32], 0.4)),
    ("ade koy arp", Recorded("bass", &[25], 4.0)),
    ("moog", Recorded("lead", &[24, 36, 48, 19, 31, 43, 55], 4.0)),
    ("juno", Recorded("lead", &[24, 48, 72], 0.35)),
    ("sid rave2 latibro flick", Recorded("lead", &[32], 0.4)),
    ("hoover stab rave ravemono fm f", Recorded("brass", &[48], 0.5)),
    ("trump", Recorded("trumpet", &[59], 0.3)),
    ("mute", Recorded("trumpet", &[46], 0.3)),
    ("sax", Recorded("sax", &[45, 57, 47, 46, 58, 48, 36, 49, 37, 50, 40, 52, 39, 51, 41], 4.0)),
    ("gtr", Recorded("pluck", &[48], 4.0)),
    ("sitar", Recorded("sitar", &[50], 4.0)),
    ("notes newnotes", Recorded("marimba", &[61, 63, 85, 87, 90, 92, 94, 66, 68, 70, 73, 75, 78, 80, 82], 0.15)),
    ("blip bleep v simplesine", Recorded("flute", &[60], 0.15)),
    ("tink coins", Recorded("bell", &[102], 0.6)),
    ("em2 toys", Recorded("bell", &[80], 2.0)),
    ("padlong bev led", Recorded("pad", &[48], 8.0)),
    ("birds birds3", Recorded("bird", &[60, 66, 54], 0.4)),
    (
        "alphabet num numbers speech speechless speakspell speedupdown diphone diphone2 kurt yeah miniyeah h hmm blue \
         erk fest",
        Recorded("choir", &[55], 0.35),
    ),
    ("baa baa2 crow sugar dork2 dorkbot xmas", Nothing),
];

/// The shelf has stand-ins for the rest.
const SUPERDIRT: &[Row] = &[
    ("superpiano", Keyed("piano")),
    ("psin pmsin gabor cyclo", Keyed("sine")),
    ("soskick", Hits("bd:0")),
    ("sossnare", Hits("sd:0")),
    ("soshats", Hits("hh:0")),
    ("sostoms", Hits("mt:0")),
    ("imp dirac", Hits("rim:2")),
];

const VCSL: &[Row] = &[
    ("bassdrum1 bassdrum2 cajon", Hits("bd:2")),
    ("snare_modern snare_hi snare_low", Hits("sd")),
    ("snare_rim tom_rim tom2_rim slapstick", Hits("rim")),
    ("tom_mallet tom_stick", Hits("ht")),
    ("tom2_mallet tom2_stick framedrum", Hits("mt")),
    ("timpani timpani_roll timpani2", Recorded("timpani", &[43], 3.0)),
    ("bongo conga darbuka slitdrum", Hits("perc:0")),
    ("woodblock", Hits("perc:1")),
    ("clave", Hits("perc:2")),
    ("clap", Hits("cp")),
    ("hihat", Hits("hh")),
    ("cowbell anvil brakedrum", Hits("cb")),
    ("agogo", Hits("cb:3")),
    ("clash clash2 sus_cymbal sus_cymbal2", Hits("cr")),
    ("cabasa shaker_large shaker_small guiro ratchet vibraslap", Hits("sh")),
    ("tambourine tambourine2 sleighbells", Hits("tb")),
    ("oceandrum", Recorded("noise", &[60], 4.0)),
    ("gong gong2", Recorded("bell", &[43], 4.0)),
    ("fingercymbal triangles marktrees flexatone handbells", Recorded("bell", &[96], 2.0)),
    ("ballwhistle trainwhistle siren", Recorded("flute", &[88], 1.0)),
    ("didgeridoo", Recorded("reed", &[37], 3.0)),
    ("kawai steinway piano1", Keyed("piano")),
    ("fmpiano", Keyed("epiano")),
    ("vibraphone vibraphone_soft", Keyed("vibes")),
    (
        "recorder_alto_stacc recorder_alto_vib recorder_alto_sus recorder_bass_stacc recorder_bass_vib \
         recorder_bass_sus recorder_soprano_stacc recorder_soprano_sus recorder_tenor_stacc recorder_tenor_vib \
         recorder_tenor_sus ocarina ocarina_vib ocarina_small ocarina_small_stacc wineglass wineglass_slow \
         vibraphone_bowed",
        Keyed("flute"),
    ),
    (
        "pipeorgan_loud pipeorgan_loud_pedal pipeorgan_quiet pipeorgan_quiet_pedal organ_4inch organ_8inch organ_full",
        Keyed("pipes"),
    ),
    ("harmonica harmonica_soft harmonica_vib super64 super64_acc super64_vib", Keyed("accordion")),
    ("sax_stacc sax_vib saxello saxello_stacc saxello_vib", Keyed("sax")),
    ("harp folkharp", Keyed("harp")),
    ("kalimba kalimba2 kalimba3 kalimba4 kalimba5", Keyed("tine")),
    (
        "strumstick dantranh dantranh_tremolo dantranh_vibrato psaltery_pluck psaltery_spiccato \
         clavisynth",
        Keyed("pluck"),
    ),
    ("psaltery_bow", Keyed("strings")),
    ("belltree glockenspiel handchimes tubularbells tubularbells2", Keyed("bell")),
    (
        "balafon balafon_hard balafon_soft xylophone_hard_pp \
         xylophone_hard_ff xylophone_medium_pp xylophone_medium_ff xylophone_soft_pp xylophone_soft_ff",
        Keyed("marimba"),
    ),
];

const MRIDANGAM: &[Row] = &[
    ("thom dhum", Hits("lt:1")),
    ("gumki", Hits("lt:3")),
    ("dhin dhi nam na chaapu ardha", Hits("perc:0")),
    ("ta tha ka ki", Hits("rim:1")),
];

const STRUDEL: &[Row] = &[("bytebeat wt_vgame", Keyed("square")), ("wt_digital", Keyed("sawtooth"))];

/// The banks of tidal-drum-machines, without their makers.
pub const MACHINES: &str = "ajkpercusyn percysyn linn mpc60 xr10 hr16 sr16 dr110 dr220 dr55 dr550 rz1 sk1 vl1 ms404 \
    drumulator modular sp12 ddm110 kpr77 kr55 krz m1 minipops poly800 t3 9000 drum lm1 lm2 512 mpc1000 concertmatemg1 \
    dmx polaris rhythmace compurhythm1000 compurhythm78 compurhythm8000 d110 d70 ddr30 jd990 mc202 mc303 mt32 r8 s50 \
    sh09 system100 tr505 tr606 tr626 tr707 tr727 tr808 tr909 dpm48 drumtracks tom sergemodular sds400 sds5 sr88 \
    microrhythmer12 spacedrum xdrumlm8953 rm50 rx21 rx5 ry30 tg33";

pub const MACHINE_DRUMS: &str = "bd sd rim cp hh oh cr rd lt mt ht sh cb tb perc misc fx";

/// Words that say what kind of sound a name is. The first row that fits decides, so `bassdrum` is no bass.
pub static KINDS: [Row; 31] = [
    ("kick kicks kik bassdrum bd kd", Hits("bd")),
    ("snare snr sd sn", Hits("sd")),
    ("clap claps clp cp snap", Hits("cp")),
    ("openhat openhihat oh ohh", Hits("oh")),
    ("hihat highhat closedhat hat hats hh ch chh", Hits("hh")),
    ("rimshot sidestick rim", Hits("rim")),
    ("crash cymbal cym cy", Hits("cr")),
    ("ride", Hits("rd")),
    ("lowtom floortom", Hits("lt")),
    ("hightom hitom", Hits("ht")),
    ("midtom tom toms", Hits("mt")),
    ("cowbell", Hits("cb")),
    ("shaker maraca", Hits("sh")),
    ("tamb", Hits("tb")),
    ("conga bongo djembe tabla", Hits("perc:0")),
    ("perc fx", Hits("perc")),
    ("break amen loop", Hits("loop")),
    ("glitch gltch click", Hits("rim:2")),
    ("drum kit cpu", Hits("bd sd hh")),
    ("bass sub", Keyed("bass")),
    ("rhodes epiano", Keyed("epiano")),
    ("piano keys", Keyed("piano")),
    ("pluck guitar gtr", Keyed("pluck")),
    ("organ", Keyed("organ")),
    ("bell bells chime", Keyed("bell")),
    ("flute", Keyed("flute")),
    ("pad pads drone", Keyed("pad")),
    ("lead synth moog acid", Keyed("lead")),
    ("noise", Hits("sh")),
    ("stab", Recorded("brass", &[48], 0.5)),
    ("vox vocal voice", Recorded("choir", &[55], 0.35)),
];

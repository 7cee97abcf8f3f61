//! Sounds that no score names. They only stand in: for General MIDI with no font, and for samples that are missing.
//!
//! A build that reads no sound files has none of them, which keeps them out of a page's first download. There, each
//! General MIDI name is played by a listed sound of its family.

mod held;
mod noises;
mod rung;

use super::sustained::Sustained;
use super::{Buffer, Instrument, Maker, instrument};

/// A sound, and the General MIDI names that it plays, without their `gm_`.
type Row = (Instrument, &'static str);

pub fn all() -> &'static [Row] {
    if cfg!(feature = "decoding") { ROWS } else { &[] }
}

const fn held(name: &'static str, about: &'static str, sound: &'static Sustained, release: f64) -> Instrument {
    instrument(name, about, Maker::Sustained(sound), release)
}

const fn struck(name: &'static str, about: &'static str, make: fn(f64, f64) -> Buffer, release: f64) -> Instrument {
    instrument(name, about, Maker::Struck(make), release)
}

static ROWS: &[Row] = &[
    (held("sax", "saxophone", &held::SAX, 0.07), "soprano_sax alto_sax tenor_sax baritone_sax"),
    (held("oboe", "oboe", &held::OBOE, 0.06), "oboe english_horn bagpipe shanai"),
    (held("bassoon", "bassoon", &held::BASSOON, 0.06), "bassoon"),
    (held("violin", "violin", &held::VIOLIN, 0.15), "violin viola fiddle"),
    (held("cello", "cello", &held::CELLO, 0.2), "cello contrabass"),
    (held("trumpet", "trumpet", &held::TRUMPET, 0.06), "trumpet muted_trumpet"),
    (held("horn", "horn", &held::HORN, 0.1), "trombone tuba french_horn"),
    (held("accordion", "accordion", &held::ACCORDION, 0.05), "reed_organ accordion harmonica bandoneon"),
    (held("pipes", "pipe organ", &held::PIPE_ORGAN, 0.3), "church_organ"),
    (held("ooh", "choir", &held::OOH, 0.25), "voice_oohs synth_choir pad_choir"),
    (held("whistle", "whistle", &held::WHISTLE, 0.06), "whistle ocarina recorder"),
    (held("panpipe", "pan flute", &held::PAN_FLUTE, 0.1), "pan_flute blown_bottle shakuhachi"),
    (held("fuzz", "distorted guitar", &held::FUZZ_GUITAR, 0.06), "overdriven_guitar distortion_guitar"),
    (held("hollow", "square lead", &held::SQUARE_LEAD, 0.05), "lead_1_square"),
    (held("synthbass", "synth bass", &held::SYNTH_BASS, 0.04), "synth_bass_1 synth_bass_2"),
    (struck("harpsichord", "harpsichord", rung::harpsichord, 0.08), "harpsichord clavinet"),
    (struck("harp", "harp", rung::harp, 0.5), "orchestral_harp"),
    (struck("nylon", "soft guitar", rung::soft_guitar, 0.15), "acoustic_guitar_nylon electric_guitar_jazz"),
    (struck("muted", "muted string", rung::muted_string, 0.15), "pizzicato_strings electric_guitar_muted"),
    (struck("banjo", "banjo", rung::banjo, 0.15), "banjo shamisen"),
    (struck("sitar", "sitar", rung::sitar, 0.4), "sitar"),
    (struck("slap", "slapped bass", rung::slapped_bass, 0.04), "slap_bass_1 slap_bass_2 electric_bass_pick"),
    (struck("vibes", "vibraphone", rung::vibraphone, 0.4), "vibraphone"),
    (struck("xylophone", "xylophone", rung::xylophone, 0.3), "xylophone"),
    (struck("tine", "thumb piano", rung::tine, 0.6), "kalimba music_box celesta"),
    (struck("pan", "steel drum", rung::steel_drum, 0.5), "steel_drums"),
    (struck("timpani", "kettledrum", rung::timpani, 1.0), "timpani"),
    (struck("agogo", "agogo", rung::agogo, 0.3), "agogo"),
    (struck("woodblock", "wood block", noises::wood_block, 0.2), "woodblock"),
    (struck("taiko", "taiko", noises::taiko, 0.6), "taiko_drum"),
    (struck("tom", "tuned tom", noises::tom, 0.4), "melodic_tom"),
    (struck("syndrum", "synth drum", noises::synth_drum, 0.4), "synth_drum"),
    (struck("reverse", "reversed cymbal", noises::reversed_cymbal, 0.03), "reverse_cymbal"),
    (struck("squeak", "squeak of a string", noises::squeak, 0.1), "guitar_fret_noise"),
    (struck("breath", "breath", noises::breath, 0.1), "breath_noise"),
    (struck("noise", "gust of noise", noises::surf, 0.6), "seashore"),
    (struck("bird", "bird", noises::bird, 0.1), "bird_tweet"),
    (struck("telephone", "telephone", noises::telephone, 0.1), "telephone"),
    (struck("helicopter", "helicopter", noises::helicopter, 0.3), "helicopter"),
    (struck("applause", "applause", noises::applause, 0.5), "applause"),
    (struck("gunshot", "gunshot", noises::gunshot, 0.6), "gunshot"),
];

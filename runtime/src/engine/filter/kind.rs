//! The controls of `lpf`, `hpf` and `bpf`.

use fundsp::math::db_amp;

use crate::sound::Control;

/// In the order that the signal meets them, which is Strudel's.
pub static KINDS: [&Kind; 3] = [&LOW_PASS, &HIGH_PASS, &BAND_PASS];

/// What tells the three filters apart.
pub struct Kind {
    pub cutoff: Control,
    pub resonance: Control,
    pub depth: Control,
    pub envelope: [Control; 4],
    /// The LFO's speed in Hz and in turns a cycle, then its depth as a share of the cutoff and in Hz.
    pub lfo_size: [Control; 4],
    /// The LFO's shape, skew and offset.
    pub lfo_form: [Control; 3],
    /// The cookbook's Q for a value of the resonance control.
    pub quality: fn(f64) -> f64,
    /// How much it passes of what is below, around and above the cutoff.
    pub passes: [f64; 3],
}

static LOW_PASS: Kind = Kind {
    cutoff: Control::new("cutoff"),
    resonance: Control::new("resonance"),
    depth: Control::new("lpenv"),
    envelope: Control::four(["lpattack", "lpdecay", "lpsustain", "lprelease"]),
    lfo_size: Control::four(["lprate", "lpsync", "lpdepth", "lpdepthfrequency"]),
    lfo_form: [Control::new("lpshape"), Control::new("lpskew"), Control::new("lpdc")],
    quality: quality_from_decibels,
    passes: [1.0, 0.0, 0.0],
};

static HIGH_PASS: Kind = Kind {
    cutoff: Control::new("hcutoff"),
    resonance: Control::new("hresonance"),
    depth: Control::new("hpenv"),
    envelope: Control::four(["hpattack", "hpdecay", "hpsustain", "hprelease"]),
    lfo_size: Control::four(["hprate", "hpsync", "hpdepth", "hpdepthfrequency"]),
    lfo_form: [Control::new("hpshape"), Control::new("hpskew"), Control::new("hpdc")],
    quality: quality_from_decibels,
    passes: [0.0, 0.0, 1.0],
};

static BAND_PASS: Kind = Kind {
    cutoff: Control::new("bandf"),
    resonance: Control::new("bandq"),
    depth: Control::new("bpenv"),
    envelope: Control::four(["bpattack", "bpdecay", "bpsustain", "bprelease"]),
    lfo_size: Control::four(["bprate", "bpsync", "bpdepth", "bpdepthfrequency"]),
    lfo_form: [Control::new("bpshape"), Control::new("bpskew"), Control::new("bpdc")],
    quality: |q| q.clamp(0.001, 1000.0),
    passes: [0.0, 1.0, 0.0],
};

fn quality_from_decibels(decibels: f64) -> f64 {
    db_amp(decibels.clamp(-50.0, 50.0))
}

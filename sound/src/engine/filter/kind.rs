//! The controls of `lpf`, `hpf` and `bpf`.

use fundsp::math::db_amp;
use strd_controls::Control;

use crate::engine::envelope::Stages;

/// In the order that the signal meets them, which is Strudel's.
pub static KINDS: [&Kind; 3] = [&LOW_PASS, &HIGH_PASS, &BAND_PASS];

/// What tells the three filters apart.
pub struct Kind {
    pub cutoff: Control,
    pub resonance: Control,
    pub sweep: Control,
    pub stages: Stages,
    pub wobble: Wobble,
    /// The cookbook's Q for a value of the resonance control.
    pub quality: fn(f64) -> f64,
    /// How much it passes of what is below, around and above the cutoff.
    pub passes: [f64; 3],
}

/// The controls of a filter's LFO.
pub struct Wobble {
    pub rate: Control,
    pub sync: Control,
    pub depth: Control,
    pub depth_in_hz: Control,
    pub shape: Control,
    pub skew: Control,
    pub offset: Control,
}

static LOW_PASS: Kind = Kind {
    cutoff: Control::CUTOFF,
    resonance: Control::RESONANCE,
    sweep: Control::LPENV,
    stages: [Control::LPATTACK, Control::LPDECAY, Control::LPSUSTAIN, Control::LPRELEASE],
    wobble: Wobble {
        rate: Control::LPRATE,
        sync: Control::LPSYNC,
        depth: Control::LPDEPTH,
        depth_in_hz: Control::LPDEPTHFREQUENCY,
        shape: Control::LPSHAPE,
        skew: Control::LPSKEW,
        offset: Control::LPDC,
    },
    quality: db_amp,
    passes: [1.0, 0.0, 0.0],
};

static HIGH_PASS: Kind = Kind {
    cutoff: Control::HCUTOFF,
    resonance: Control::HRESONANCE,
    sweep: Control::HPENV,
    stages: [Control::HPATTACK, Control::HPDECAY, Control::HPSUSTAIN, Control::HPRELEASE],
    wobble: Wobble {
        rate: Control::HPRATE,
        sync: Control::HPSYNC,
        depth: Control::HPDEPTH,
        depth_in_hz: Control::HPDEPTHFREQUENCY,
        shape: Control::HPSHAPE,
        skew: Control::HPSKEW,
        offset: Control::HPDC,
    },
    quality: db_amp,
    passes: [0.0, 0.0, 1.0],
};

static BAND_PASS: Kind = Kind {
    cutoff: Control::BANDF,
    resonance: Control::BANDQ,
    sweep: Control::BPENV,
    stages: [Control::BPATTACK, Control::BPDECAY, Control::BPSUSTAIN, Control::BPRELEASE],
    wobble: Wobble {
        rate: Control::BPRATE,
        sync: Control::BPSYNC,
        depth: Control::BPDEPTH,
        depth_in_hz: Control::BPDEPTHFREQUENCY,
        shape: Control::BPSHAPE,
        skew: Control::BPSKEW,
        offset: Control::BPDC,
    },
    quality: std::convert::identity,
    passes: [0.0, 1.0, 0.0],
};

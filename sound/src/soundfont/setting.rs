//! The settings of a zone, which the format calls generators, by their numbers.

pub type Setting = usize;

pub const START: Setting = 0;
pub const END: Setting = 1;
pub const LOOP_START: Setting = 2;
pub const LOOP_END: Setting = 3;
pub const START_COARSE: Setting = 4;
pub const LFO_TO_PITCH: Setting = 5;
pub const VIBRATO_TO_PITCH: Setting = 6;
pub const ENVELOPE_TO_PITCH: Setting = 7;
pub const CUTOFF: Setting = 8;
pub const RESONANCE: Setting = 9;
pub const LFO_TO_CUTOFF: Setting = 10;
pub const ENVELOPE_TO_CUTOFF: Setting = 11;
pub const END_COARSE: Setting = 12;
pub const LFO_TO_VOLUME: Setting = 13;
pub const PAN: Setting = 17;
/// Each LFO has a delay, and then a frequency.
pub const LFO: Setting = 21;
pub const VIBRATO: Setting = 23;
/// Each envelope has a delay, attack, hold, decay, sustain and release, and then how the key shortens its hold and decay.
pub const MODULATION_ENVELOPE: Setting = 25;
pub const VOLUME_ENVELOPE: Setting = 33;
pub const INSTRUMENT: Setting = 41;
pub const KEYS: Setting = 43;
pub const VELOCITIES: Setting = 44;
pub const LOOP_START_COARSE: Setting = 45;
pub const ATTENUATION: Setting = 48;
pub const LOOP_END_COARSE: Setting = 50;
pub const COARSE_TUNE: Setting = 51;
pub const FINE_TUNE: Setting = 52;
pub const RECORDING: Setting = 53;
pub const LOOP_MODE: Setting = 54;
pub const SCALE_TUNING: Setting = 56;
pub const ROOT_KEY: Setting = 58;

pub type Settings = [i16; 60];

/// What a preset's zone starts from. Its settings are added to an instrument's.
pub fn of_preset() -> Settings {
    let mut settings = [0; 60];
    settings[KEYS] = 127 << 8;
    settings[VELOCITIES] = 127 << 8;
    settings
}

/// What an instrument's zone starts from.
pub fn of_instrument() -> Settings {
    const AT_ONCE: i16 = -12_000;
    let mut settings = of_preset();
    settings[CUTOFF] = 13_500;
    settings[LFO] = AT_ONCE;
    settings[VIBRATO] = AT_ONCE;
    for envelope in [MODULATION_ENVELOPE, VOLUME_ENVELOPE] {
        for stage in [0, 1, 2, 3, 5] {
            settings[envelope + stage] = AT_ONCE;
        }
    }
    settings[SCALE_TUNING] = 100;
    settings[ROOT_KEY] = -1;
    settings
}

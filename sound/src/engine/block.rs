//! The unit of work for everything that makes sound: a short run of frames, one array a channel.
//!
//! Separate channels let the compiler vectorise the loops, and let a mono voice do half the work. The busiest loops are
//! compiled a second time for wider vectors, and the processor chooses. Both give the same numbers.

use multiversion::multiversion;

use crate::denormals::noise_floor;

/// The most frames that are worked on at once.
pub const BLOCK: usize = 128;

/// One instant of sound: left, then right.
pub type Frame = [f32; 2];

/// A sample as a whole number of so many bits, for a file. What lies beyond full scale is clipped.
#[inline]
pub fn whole_sample(sample: f32, bits: u16) -> i32 {
    let full = f64::from(1_u32 << (bits - 1));
    // This rounds as `round` does, without a call for each sample.
    (f64::from(sample) * full + 0.5_f64.copysign(sample.into())).clamp(-full, full - 1.0) as i32
}

#[derive(Clone)]
pub struct Block {
    samples: [[f32; BLOCK]; 2],
    len: usize,
    stereo: bool,
}

impl Block {
    pub const fn new() -> Self {
        Self { samples: [[0.0; BLOCK]; 2], len: 0, stereo: false }
    }

    /// Makes this a mono block of `len` frames, which the caller must then fill.
    pub fn begin_mono(&mut self, len: usize) -> &mut [f32] {
        (self.len, self.stereo) = (len, false);
        &mut self.samples[0][..len]
    }

    /// Makes this a silent stereo block of `len` frames.
    pub fn begin_stereo(&mut self, len: usize) {
        (self.len, self.stereo) = (len, true);
        self.channels_mut().for_each(|channel| channel.fill(0.0));
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_stereo(&self) -> bool {
        self.stereo
    }

    /// The one or two channels in use.
    pub fn channels_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        let len = self.len;
        self.samples[..1 + usize::from(self.stereo)].iter_mut().map(move |channel| &mut channel[..len])
    }

    /// Left and right. A mono block is heard on both sides at full level.
    pub fn sides(&self) -> [&[f32]; 2] {
        [&self.samples[0][..self.len], &self.samples[usize::from(self.stereo)][..self.len]]
    }

    /// Left and right, to be changed apart. A mono block becomes stereo.
    pub fn sides_mut(&mut self) -> [&mut [f32]; 2] {
        let [left, right] = &mut self.samples;
        let (left, right) = (&mut left[..self.len], &mut right[..self.len]);
        if !self.stereo {
            right.copy_from_slice(left);
            self.stereo = true;
        }
        [left, right]
    }

    /// Adds `other` times `gain`, starting `offset` frames in.
    pub fn add(&mut self, other: &Block, offset: usize, gain: f32) {
        if other.stereo {
            self.sides_mut();
        }
        self.channels_mut().zip(other.sides()).for_each(|(into, from)| add(&mut into[offset..], from, gain));
    }

    /// Readies it for filters. See [`noise_floor`].
    pub fn add_noise_floor(&mut self) {
        for channel in self.channels_mut() {
            for (sample, noise) in channel.iter_mut().zip(noise_floor()) {
                *sample += noise;
            }
        }
    }

    /// Multiplies each frame by its own gain.
    pub fn scale(&mut self, gains: &[f32; BLOCK]) {
        for channel in self.channels_mut() {
            channel.iter_mut().zip(gains).for_each(|(sample, gain)| *sample *= gain);
        }
    }

    /// The size of its largest sample, which is NaN if any is.
    pub fn peak(&self) -> f32 {
        let [left, right] = self.sides();
        f32::from_bits(peak(left).to_bits().max(if self.stereo { peak(right).to_bits() } else { 0 }))
    }

    /// Whether every sample is a number within `limit` of zero.
    pub fn is_within(&self, limit: f32) -> bool {
        self.peak() <= limit
    }
}

/// Adds `samples` times `gain` to `sums`.
#[multiversion(targets("x86_64+avx2"))]
pub fn add(sums: &mut [f32], samples: &[f32], gain: f32) {
    sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += sample * gain);
}

/// The size of the largest sample, which is NaN if any is.
#[multiversion(targets("x86_64+avx2"))]
pub fn peak(samples: &[f32]) -> f32 {
    // As whole numbers, sizes keep their order, NaN is the greatest, and the loop is vectorised.
    f32::from_bits(samples.iter().fold(0, |most, sample| most.max(sample.abs().to_bits() as i32)) as u32)
}

/// Multiplies `samples` by a straight line that starts at `from` and moves by `slope` a frame.
#[multiversion(targets("x86_64+avx2"))]
pub fn ramp(samples: &mut [f32], from: f32, slope: f32) {
    for (index, sample) in (0_i32..).zip(samples) {
        *sample *= from + slope * index as f32;
    }
}

//! The parts that change a wave, or put several together.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use strd_controls::patch::{Calculation, Form, Part, Pass, SIXTY_DB};
use strd_vm::{Context, Kind, Operand, Result, Wave};

use crate::parameter::{Argument, Change, Read, items};

builtins! {
    group "waves";

    /// Lets through what lies below a frequency. It is the filter of `lpf`, as a part of a synth or an effect.
    ///
    /// example: synth mellow = wave saw hz # lowpass (hz * 4) 2; note [c3 c4] # s mellow
    fn lowpass(_, hz: Wave = "its cutoff", q: Wave = "how much it rings there, where 0.7 is not at all", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Filter(Pass::Low), &[&hz, &q, &input])
    }

    /// Lets through what lies above a frequency.
    ///
    /// example: synth tick = whiteNoise * dying 0.2 # highpass 6000 1; s tick*8
    fn highpass(_, hz: Wave = "its cutoff", q: Wave = "how much it rings there, where 0.7 is not at all", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Filter(Pass::High), &[&hz, &q, &input])
    }

    /// Lets through what lies round a frequency.
    ///
    /// example: synth breath = whiteNoise * 8 # bandpass hz 30; note [c5 g5] # s breath
    fn bandpass(_, hz: Wave = "its centre", q: Wave = "how narrow it is", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Filter(Pass::Band), &[&hz, &q, &input])
    }

    /// A steep, warm low-pass, like that of `ftype ladder`.
    ///
    /// example: synth squelch = wave saw hz # ladder (dying 0.8 # range 300 4000) 0.7; note c2*4 # s squelch
    fn ladder(_, hz: Wave = "its cutoff", resonance: Wave = "how much it rings, from 0 to 1", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Ladder, &[&hz, &resonance, &input])
    }

    /// Rings at one pitch, like one mode of a bell. A `strike` makes it ring at full level, so keep a longer input quiet.
    ///
    /// example: synth bar = (strike # resonator hz 1) + (strike * 0.3 # resonator (hz * 4) 0.2); note [c5 e5] # s bar
    fn resonator(_, hz: Wave = "its pitch", seconds: Wave = "the time in which it falls to a thousandth", input: Wave = "what makes it ring") -> Wave {
        let quality = &(&hz * &seconds) * (TAU / 2.0 / SIXTY_DB);
        // A sharp low-pass answers a strike with a sine whose height is its radians a frame.
        let radians = &(&hz * TAU) / &Wave::part(Part::Rate, &[]);
        &Wave::part(Part::Filter(Pass::Low), &[&hz, &quality, &input]) / &radians
    }

    /// The wave as it was a moment ago, and at least a sample ago. A time that moves bends its pitch, as tape does.
    ///
    /// example: let slap x = x + (x # delayed 0.08) * 0.6; s [bd sd] # insert slap
    fn delayed(_, seconds: Wave = "how long ago", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Delay, &[&seconds, &input])
    }

    /// The wave with ever fainter echoes of itself. Very quick ones make a pitch, as in a string.
    ///
    /// example: synth wire = whiteNoise * envelope 0 0.004 0 0 # combFilter (1 / hz) 0.99; note [c3 g3] # s wire
    fn combFilter(
        _, seconds: Wave = "from one echo to the next", feedback: Wave = "how much of each is left in the next, below 1", input: Wave = "the wave to change"
    ) -> Wave {
        Wave::part(Part::Comb, &[&seconds, &feedback, &Wave::number(0.0), &input])
    }

    /// A `combFilter` in which each echo is duller than the last, as in a real string.
    ///
    /// example: synth gut = whiteNoise * dying 0.02 # dampedComb (1 / hz) 0.995 1; note [c3 g3] # s gut
    fn dampedComb(
        _,
        seconds: Wave = "from one echo to the next",
        feedback: Wave = "how much of each is left in the next, below 1",
        damping: Wave = "how much duller, from 0 to 1",
        input: Wave = "the wave to change",
    ) -> Wave {
        Wave::part(Part::Comb, &[&seconds, &feedback, &damping, &input])
    }

    /// Smears a wave in time, and leaves its tone as it is. Several in a row make a reverb.
    ///
    /// example: let smeared x = x # allpass 0.023 0.7 # allpass 0.041 0.7; s [rim cp] # insert smeared
    fn allpass(_, seconds: Wave = "its delay", feedback: Wave = "how long it rings, below 1", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Allpass, &[&seconds, &feedback, &input])
    }

    /// Turns a wave up, and rounds off what goes near 1 or -1, for warmth or fuzz.
    ///
    /// example: synth fuzz = wave sine hz # saturated 6; note [c2 g2] # s fuzz
    fn saturated(_, drive: Wave = "how much it is turned up", input: Wave = "the wave to change") -> Wave {
        (&input * &drive).through(Calculation::Tanh)
    }

    /// Turns a wave up, and folds what passes 1 or -1 back on itself, for a hollow, metallic tone.
    ///
    /// example: synth westcoast = wave sine hz # folded (1 + dying 1 * 4); note [c3 g3] # s westcoast
    fn folded(_, drive: Wave = "how much it is turned up", input: Wave = "the wave to change") -> Wave {
        (&input * &drive).through(Calculation::Fold)
    }

    /// Keeps a wave between two numbers.
    ///
    /// example: synth flattened = wave sine hz * 3 # clipped -1 1; note c3 # s flattened
    fn clipped(_, least: Wave = "the lowest that it may go", most: Wave = "the highest", input: Wave = "the wave to change") -> Wave {
        input.calculate(Calculation::Max, &least).calculate(Calculation::Min, &most)
    }

    /// Follows a wave sluggishly, which smooths its jumps.
    ///
    /// example: synth warble = wave saw (hz * (wave square 4 # lagged 0.1 # range2 1 1.5)); note c3 # s warble
    fn lagged(_, seconds: Wave = "the time in which it catches up", input: Wave = "the wave to change") -> Wave {
        Wave::part(Part::Lag, &[&seconds, &input])
    }

    /// Reads a wave now and then, and holds what it finds. With noise, that makes random steps.
    ///
    /// example: synth computer = wave saw hz # lowpass (whiteNoise # sampleHold 8 # range2 400 3000) 6; note c3 # s computer
    fn sampleHold(_, hz: Wave = "how many times a second", input: Wave = "the wave to read") -> Wave {
        Wave::part(Part::Hold, &[&hz, &input])
    }

    /// The wave that a function makes when it is given its own last sample.
    ///
    /// example: synth rasp = fedBack (\last -> phaseWave sine hz (last * 0.15)); note c3 # s rasp
    fn fedBack(cx, make: Change = "from the last sample to the next") -> Wave {
        Wave::feeding_back(|last| Wave::of(&make.of_value(cx, &last.clone().into())?))?
    }

    /// The sum of a list of waves.
    ///
    /// example: synth stack3 = mixed (map (\r -> wave sine (hz * r) / r) (1, 2, 3)); note c3 # s stack3
    fn mixed(_, waves: Waves = "the waves to add") -> Wave {
        waves.0.iter().fold(Wave::number(0.0), |sum, wave| &sum + wave)
    }

    /// One wave on the left, and another on the right. Any part that is given a stereo wave works on each side.
    ///
    /// example: synth wide = stereo (wave saw (hz * 0.997)) (wave saw (hz * 1.003)); note c3 # s wide
    fn stereo(_, left: Wave = "for the left ear", right: Wave = "for the right ear") -> Wave {
        Wave::stereo(&left, &right)
    }

    /// The left side of a stereo wave.
    ///
    /// example: let swapped x = stereo (rightOf x) (leftOf x); s [bd sd] # pan 0 # insert swapped
    fn leftOf(_, input: Wave = "the wave") -> Wave {
        input.side(0)
    }

    /// The right side of a stereo wave.
    ///
    /// example: let narrow x = (leftOf x + rightOf x) / 2; s [bd sd] # pan [0 1] # insert narrow
    fn rightOf(_, input: Wave = "the wave") -> Wave {
        input.side(1)
    }

    /// Places a wave between the speakers. It is as loud as before in the middle.
    ///
    /// example: synth circling = wave saw hz # panned (wave sine 2 # fromBipolar); note c3 # s circling
    fn panned(_, place: Wave = "from 0 on the left to 1 on the right", input: Wave = "the wave to place") -> Wave {
        let sine_at = |turns: &Wave| Wave::part(Part::Shifted(Form::Sine), &[&Wave::number(0.0), turns]);
        let turns = &place / 4.0;
        &(&input / FRAC_1_SQRT_2) * &Wave::stereo(&sine_at(&(&turns + 0.25)), &sine_at(&turns))
    }
}

struct Waves(Vec<Wave>);

impl Read for Waves {
    const KIND: Kind = Kind::List;

    fn read(cx: &mut Context, operand: &Operand, _: Argument) -> Result<Self> {
        items(cx, operand)?.iter().map(Wave::of).collect::<Result<_>>().map(Self)
    }
}

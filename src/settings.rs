//! The options of everything that plays in real time, and the settings file that lies beneath them.

use std::path::PathBuf;
use std::sync::Arc;
use std::{env, fs};

use anyhow::{Context, Result, anyhow, bail, ensure};
use strd_runtime::{Audio, BUFFERS, Framing, Incoming, MOST_CHANNELS, Playback, Ports, Settings, Volume, find_device};
use strd_session::{Destinations, notices};
use strd_vm::{Destination, Medium, Unreachable};

use crate::room::{Guest, Hearing, Joining};
use crate::{files, messages};

/// The options that a render shares with playing.
#[derive(clap::Args, Clone, Default)]
pub struct Routing {
    /// Where the tracks go that name no output, such as 'osc superdirt' or 'midi any'
    #[arg(long, value_name = "'OUTPUT PORT'", help_heading = "Outputs")]
    send: Vec<String>,
    /// The settings file [default: config.toml in strd's settings folder]
    #[arg(long, value_name = "FILE.toml", help_heading = "Outputs")]
    config: Option<PathBuf>,
}

#[derive(clap::Args, Clone, Default)]
pub struct SpeakerOptions {
    /// Keep time without opening a sound device
    #[arg(long)]
    no_audio: bool,
    /// The sound device: its number in `strd devices`, or part of its name
    #[arg(long, value_name = "NAME", conflicts_with = "no_audio")]
    device: Option<String>,
    /// Frames in the device's buffer: fewer answer sooner, more ride out a busy machine [default: 1024]
    #[arg(long, value_name = "FRAMES", value_parser = buffer)]
    buffer: Option<u32>,
    /// How many of the device's channels to play on, for the control `channels` [default: 2]
    #[arg(long, value_name = "COUNT", value_parser = channels)]
    channels: Option<u16>,
    /// Leave out the limiter, which keeps the sound within full scale
    #[arg(long)]
    no_limiter: bool,
    /// The loudest that the sound may be, whatever the score says: from 0 to 1. It cannot raise the setting's cap
    #[arg(long, value_name = "SHARE", value_parser = volume)]
    max_volume: Option<Volume>,
}

#[derive(clap::Args, Clone, Default)]
pub struct PlayOptions {
    #[command(flatten)]
    speakers: SpeakerOptions,
    #[command(flatten)]
    routing: Routing,
    /// The milliseconds that an output takes to sound, such as midi=12; also osc, serial, csound and sound
    #[arg(long, value_name = "OUTPUT=MS", help_heading = "Outputs")]
    latency: Vec<String>,
    /// Send MIDI clock, start and stop to this port
    #[arg(long, value_name = "PORT", help_heading = "Outputs")]
    midi_clock: Vec<String>,
    /// Let scores send OSC to this other computer
    #[arg(long, value_name = "HOST", help_heading = "Outputs")]
    allow_osc: Vec<String>,
    /// Send levels, resonances and envelopes as the score has them, and not on SuperDirt's scales
    #[arg(long, help_heading = "Outputs")]
    osc_as_written: bool,
    /// The speed of serial ports [default: 115200]
    #[arg(long, value_name = "RATE", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Outputs")]
    baud: Option<u32>,
    /// How serial messages are framed: a line each, or exactly as Strudel does [default: lines]
    #[arg(long, value_name = "FRAMING", value_parser = ["lines", "strudel"], help_heading = "Outputs")]
    serial_framing: Option<String>,
    /// Use Strudel's serial framing with its checksum
    #[arg(long, help_heading = "Outputs")]
    serial_crc: bool,
    /// Cut the names in a serial action to one letter
    #[arg(long, help_heading = "Outputs")]
    serial_short_names: bool,
    /// Start Csound with this orchestra
    #[arg(long, value_name = "FILE.orc", help_heading = "Outputs")]
    csound: Option<PathBuf>,
    /// An option for Csound, such as -+rtaudio=jack
    #[arg(long, value_name = "OPTION", allow_hyphen_values = true, help_heading = "Outputs")]
    csound_option: Vec<String>,
    /// The MIDI port that `knob` and `midikeys any` listen to [default: the first]
    #[arg(long, value_name = "PORT", help_heading = "Inputs")]
    midi_in: Vec<String>,
    /// Follow the MIDI clock, start and stop of this port
    #[arg(long, value_name = "PORT", help_heading = "Inputs")]
    midi_follow: Option<String>,
    /// Listen for the OSC that `input` follows: a port on this computer such as 6010, or ADDRESS:PORT
    #[arg(long, value_name = "PORT", help_heading = "Inputs")]
    osc_in: Option<String>,
    /// Share tempo and phase through Ableton Link
    #[arg(long, conflicts_with = "midi_follow", help_heading = "Inputs")]
    link: bool,
    /// Open the sound device's input, for `s mic` and `:capture mic`
    #[arg(long, help_heading = "Inputs")]
    mic: bool,
    /// Play in a room, by the link that `strd web --room` printed
    #[arg(long, value_name = "LINK", conflicts_with_all = ["link", "midi_follow"], help_heading = "Rooms")]
    join: Option<String>,
    /// Your nickname there [default: player]
    #[arg(long, requires = "join", help_heading = "Rooms")]
    name: Option<String>,
    /// Whom you hear there [default: everyone]
    #[arg(long, value_name = "WHOM", requires = "join", help_heading = "Rooms")]
    hear: Option<Hearing>,
}

/// All that a performance plays through and listens to.
pub struct Devices {
    pub audio: Audio,
    pub ports: Arc<Ports>,
    pub incoming: Incoming,
    pub guest: Option<Guest>,
}

impl Routing {
    /// Never a file beside the score, which a stranger could have put there.
    fn read(&self) -> Result<Settings> {
        let home = env::var_os("STRD_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let usual = home.or_else(|| Some(dirs::config_dir()?.join("strd"))).map(|folder| folder.join("config.toml"));
        let Some(path) = self.config.clone().or(usual.filter(|usual| fs::exists(usual).unwrap_or(false))) else {
            return Ok(Settings::default());
        };
        let text = files::read_file(&path).map_err(|error| anyhow!("I can't read the settings: {error}"))?.0;
        let mut settings: Settings = toml::from_str(&text).map_err(|error| {
            let line =
                error.span().map_or(1, |span| text.bytes().take(span.start).filter(|byte| *byte == b'\n').count() + 1);
            anyhow!("in `{}`, line {line}: {}", path.display(), error.message())
        })?;
        settings.csound.orchestra = settings.csound.orchestra.map(|orchestra| path.with_file_name("").join(orchestra));
        let key = |name: String| {
            strd_stdlib::library()
                .get(&name)
                .and_then(|it| it.control.as_ref())
                .map_or(name, |control| control.keys[0].to_string())
        };
        for map in settings.midi.maps.values_mut() {
            *map = std::mem::take(map).into_iter().map(|(name, mapping)| (key(name), mapping)).collect();
        }
        Ok(settings)
    }

    fn ports_with(&self, settings: Settings) -> Result<Ports> {
        let written = if self.send.is_empty() { &settings.send } else { &self.send };
        let usual = written.iter().map(|each| destination(each)).collect::<Result<_>>()?;
        Ok(Ports::new(settings, usual))
    }

    /// The other computers that the settings let a score send OSC to.
    pub fn allowed_hosts(config: Option<PathBuf>) -> Result<Vec<String>> {
        Ok(Self { config, ..Self::default() }.ports()?.settings.osc.allow.clone())
    }

    /// Opens nothing.
    pub fn ports(&self) -> Result<Ports> {
        self.ports_with(self.read()?)
    }
}

impl PlayOptions {
    fn settings(&self) -> Result<Settings> {
        let (mut settings, options) = (self.routing.read()?, self.clone());
        for written in &self.latency {
            let advice = || format!("`--latency {written}` should be an output and milliseconds, such as `midi=12`");
            let (name, number) = written.split_once('=').with_context(advice)?;
            let milliseconds: f64 = number.trim_end_matches("ms").parse().ok().with_context(advice)?;
            *settings.latency_mut(name).with_context(advice)? = milliseconds.try_into().map_err(anyhow::Error::msg)?;
        }
        settings.sound.max_volume = self.speakers.max_volume(&settings);
        settings.sound.mic |= self.mic;
        settings.sound.channels = self.speakers.channels.or(settings.sound.channels);
        let Settings { midi, osc, serial, csound, link, .. } = &mut settings;
        for (list, more) in [
            (&mut midi.clock, options.midi_clock),
            (&mut midi.inputs, options.midi_in),
            (&mut osc.allow, options.allow_osc),
            (&mut csound.options, options.csound_option),
        ] {
            let more = Vec::from_iter(more.into_iter().filter(|each| !list.contains(each)));
            list.extend(more);
        }
        midi.follow = options.midi_follow.or(midi.follow.take());
        osc.as_written |= options.osc_as_written;
        osc.listen = options.osc_in.or(osc.listen.take());
        if let Some(name) = options.serial_framing {
            serial.framing = if name == "lines" { Framing::Lines } else { Framing::Strudel };
        }
        serial.baud = options.baud.or(serial.baud);
        serial.crc |= options.serial_crc;
        serial.short_names |= options.serial_short_names;
        csound.orchestra = options.csound.or(csound.orchestra.take());
        *link |= options.link;
        ensure!(
            cfg!(feature = "link") || !*link,
            "this strd was built without Ableton Link. Build it with `--features link`"
        );
        Ok(settings)
    }

    /// Opens every port that the options and the settings name.
    pub fn devices(&self) -> Result<Devices> {
        let mut settings = self.settings()?;
        let audio = self.speakers.audio(&settings)?;
        let Some(link) = self.join.clone() else { return Devices::new(audio, self.routing.ports_with(settings)?) };
        // The room's is the one clock.
        (settings.link, settings.midi.follow) = (false, None);
        let guest = Guest::join(Joining {
            link,
            name: self.name.clone().unwrap_or_default(),
            hearing: self.hear.unwrap_or_default(),
        })?;
        Ok(Devices { guest: Some(guest), ..Devices::new(audio, self.routing.ports_with(settings)?.sealed())? })
    }
}

impl SpeakerOptions {
    fn audio(&self, Settings { sound, .. }: &Settings) -> Result<Audio> {
        if self.no_audio {
            return Ok(Audio::Off);
        }
        let device =
            self.device.as_deref().or(sound.device.as_deref()).map(find_device).transpose()?.map(|device| device.id);
        let buffer =
            self.buffer.or(sound.buffer).unwrap_or(Playback::default().buffer).clamp(*BUFFERS.start(), *BUFFERS.end());
        Ok(Audio::On(Playback { device, buffer, limiter: !self.no_limiter }))
    }

    /// The lower of the flag and the setting.
    fn max_volume(&self, settings: &Settings) -> Option<Volume> {
        self.max_volume.into_iter().chain(settings.sound.max_volume).min_by(|a, b| a.share().total_cmp(&b.share()))
    }

    /// The built-in sound alone, whatever the settings send elsewhere.
    pub fn devices(&self) -> Result<Devices> {
        let settings = Routing::default().read()?;
        let mut sound_alone = Settings::default();
        sound_alone.sound.max_volume = self.max_volume(&settings);
        sound_alone.sound.channels = self.channels.or(settings.sound.channels);
        Devices::new(self.audio(&settings)?, Ports::new(sound_alone, Vec::new()))
    }
}

impl Devices {
    pub fn destinations(&self) -> Arc<dyn Destinations> {
        Arc::new(LiveOutputs(self.ports.clone()))
    }

    fn new(audio: Audio, ports: Ports) -> Result<Self> {
        for destination in ports.asked_for() {
            ports.reach(&destination).map_err(|why| unreachable(&destination, &why))?;
        }
        ports.take_notices().iter().for_each(|notice| messages::write(&messages::paragraph(&notice.to_string())));
        let ports = Arc::new(ports);
        let incoming = Incoming::open(ports.clone()).map_err(|(destination, why)| unreachable(&destination, &why))?;
        Ok(Self { audio, ports, incoming, guest: None })
    }
}

fn unreachable(destination: &Destination, why: &Unreachable) -> anyhow::Error {
    anyhow!(notices::unreachable(destination, why))
}

/// The outputs of a performance, as the checker sees them.
struct LiveOutputs(Arc<Ports>);

impl Destinations for LiveOutputs {
    fn usual(&self) -> &[Destination] {
        &self.0.usual
    }

    fn check(&self, destination: &Destination) -> Result<(), Unreachable> {
        self.0.check(destination)
    }
}

/// The outputs of a file, for which no port need be there.
pub struct UsualOutputs(Vec<Destination>);

impl UsualOutputs {
    pub fn of(ports: &Ports) -> Arc<dyn Destinations> {
        Arc::new(Self(ports.usual.clone()))
    }
}

impl Destinations for UsualOutputs {
    fn usual(&self) -> &[Destination] {
        &self.0
    }

    fn check(&self, _: &Destination) -> Result<(), Unreachable> {
        Ok(())
    }
}

/// Reads `osc superdirt`.
fn destination(written: &str) -> Result<Destination> {
    let (name, target) = written.trim().split_once(char::is_whitespace).unwrap_or((written.trim(), ""));
    let medium = Medium::named(name);
    let (medium, target) = match (medium, target.trim().trim_matches(['\'', '"'])) {
        (Some(Medium::Osc), "") => (Medium::Osc, "superdirt"),
        (Some(medium @ (Medium::Midi | Medium::Serial)), "") => (medium, "any"),
        (Some(medium), target) if !target.is_empty() => (medium, target),
        _ => {
            bail!("I can't send to `{written}`. Write 'midi PORT', 'osc ADDRESS', 'serial PORT' or 'csound INSTRUMENT'")
        }
    };
    Ok(Destination { medium, target: target.to_owned() })
}

fn buffer(text: &str) -> Result<u32, String> {
    let advice = || format!("give a whole number from {} to {}, such as 256", BUFFERS.start(), BUFFERS.end());
    text.parse().ok().filter(|frames| BUFFERS.contains(frames)).ok_or_else(advice)
}

/// Reads a count of output channels.
pub fn channels(text: &str) -> Result<u16, String> {
    let advice = || format!("give a whole number from 2 to {MOST_CHANNELS}, such as 4");
    text.parse().ok().filter(|count| (2..=MOST_CHANNELS as u16).contains(count)).ok_or_else(advice)
}

fn volume(text: &str) -> Result<Volume, &'static str> {
    text.parse().unwrap_or(f64::NAN).try_into()
}

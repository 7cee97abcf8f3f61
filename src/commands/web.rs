//! `strd web`: serves the page.

use std::io::{self, IsTerminal};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, anyhow};

use crate::settings::Routing;
use crate::web::{self, Folder, Home, Page};
use crate::{messages, signals};

/// A browser keeps its saved scores by the port, so the port must be the same each time.
const USUAL_PORT: u16 = 7873;

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder whose scores and samples the page can open [default: the working folder]
    #[arg(conflicts_with = "lan")]
    folder: Option<PathBuf>,
    /// Serve every computer on the network, with the page alone: no folder and no OSC
    #[arg(long)]
    lan: bool,
    /// The port to listen on, or 0 for any that is free
    #[arg(long, default_value_t = USUAL_PORT)]
    port: u16,
    /// Only print the address, and open no browser
    #[arg(long)]
    no_open: bool,
    /// Let scores send OSC to this other computer
    #[arg(long, value_name = "HOST", conflicts_with = "lan")]
    allow_osc: Vec<String>,
    /// The settings file [default: config.toml in strd's settings folder]
    #[arg(long, value_name = "FILE.toml", conflicts_with = "lan")]
    config: Option<PathBuf>,
}

pub fn run(Arguments { folder, lan, port, no_open, allow_osc, config }: Arguments) -> Result<ExitCode> {
    let page = Page::find()?;
    let home = if lan {
        None
    } else {
        let folder = Folder::open(&folder.unwrap_or_else(|| ".".into()))?;
        Some(Home::new(folder, [Routing::allowed_hosts(config)?, allow_osc].concat()))
    };
    let listener = TcpListener::bind((if lan { Ipv4Addr::UNSPECIFIED } else { Ipv4Addr::LOCALHOST }, port));
    let listener = listener.map_err(|error| match error.kind() {
        io::ErrorKind::AddrInUse => {
            anyhow!("port {port} is in use. Is `strd web` running already? `--port` chooses another")
        }
        _ => anyhow!("I can't listen on port {port}: {error}"),
    })?;
    let port = listener.local_addr()?.port();
    let address = |host: Ipv4Addr| format!("http://{host}:{port}/");
    let interrupt = signals::any()?;
    if lan {
        let hosts = network_addresses();
        if hosts.is_empty() {
            messages::line("This computer is on no network yet. Connect it, and start again to see its address.");
        } else {
            messages::line("Anyone on this network can open the page here. Ctrl-C stops serving it.");
        }
        hosts.into_iter().for_each(|host| messages::print(&format!("{}\n", address(host))));
    } else {
        messages::line("The page is here, for this computer only. Ctrl-C stops serving it.");
        messages::print(&format!("{}\n", address(Ipv4Addr::LOCALHOST)));
        if !no_open && io::stdout().is_terminal() {
            // The address has been printed, which will do where there is no browser.
            open::that_detached(address(Ipv4Addr::LOCALHOST)).ok();
        }
    }
    web::serve(listener, page, home, &interrupt)?;
    Ok(ExitCode::SUCCESS)
}

fn network_addresses() -> Vec<Ipv4Addr> {
    let interfaces = if_addrs::get_if_addrs().unwrap_or_default().into_iter();
    let addresses = interfaces.filter_map(|interface| match interface.addr {
        if_addrs::IfAddr::V4(address) => Some(address.ip),
        if_addrs::IfAddr::V6(_) => None,
    });
    addresses.filter(|address| !address.is_loopback()).collect()
}

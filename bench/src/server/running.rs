//! A server's process, on loopback. It stops when dropped.

use std::io::{BufRead, BufReader};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};

use crate::error::{Error, Result};

pub struct Running(Child);

impl Running {
    pub fn start(command: &mut Command) -> Result<(Self, SocketAddr)> {
        let binary = PathBuf::from(command.get_program());
        command.args(["--listen", "127.0.0.1:0"]).stdout(Stdio::piped());
        let mut process = Self(command.spawn().map_err(Error::in_file(&binary))?);
        let greeting = process.0.stdout.take().and_then(|output| BufReader::new(output).lines().next()?.ok());
        let address = greeting.and_then(|line| line.strip_prefix("listening on http://")?.parse().ok());
        Ok((process, address.ok_or_else(|| Error::Failed(format!("{} did not start", binary.display())))?))
    }

    pub fn id(&self) -> u32 {
        self.0.id()
    }

    /// The lines of its standard error, if that is piped.
    pub fn log(&mut self) -> impl Iterator<Item = String> + use<> {
        self.0.stderr.take().into_iter().flat_map(|log| BufReader::new(log).lines().map_while(std::io::Result::ok))
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Either fails only if the server has already ended.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

//! The writing end of a stream.

use super::position::StreamPosition;
use super::system_error;
use crate::encoding::Encoding;
use crate::platform::files::File;
use crate::system::host::Host;
use crate::term::control::reserve;
use crate::term::{Fallible, Fault};
use std::io::{BufWriter, Seek, SeekFrom, Write};
use std::sync::Arc;

/// Where a stream's bytes go.
pub enum Destination {
    Host(Arc<dyn Host>),
    HostErrors(Arc<dyn Host>),
    File(BufWriter<File>),
    Memory(Vec<u8>),
    Nowhere,
}

pub struct OutputEnd {
    pub sink: Destination,
    pub position: StreamPosition,
    pub encoding: Encoding,
    pub has_mark: bool,
    /// Whether a line feed is written with a carriage return before it.
    pub has_dos_line_ends: bool,
    /// When it is flushed: `full`, `line` or `false`, which is at once.
    pub buffering: &'static str,
    /// The number of its stream, for errors.
    pub(super) number: usize,
}

impl OutputEnd {
    pub fn new(sink: Destination) -> OutputEnd {
        let buffering = if matches!(sink, Destination::HostErrors(_)) { "false" } else { "full" };
        OutputEnd {
            sink,
            position: StreamPosition::default(),
            encoding: Encoding::default(),
            has_mark: false,
            has_dos_line_ends: false,
            buffering,
            number: 0,
        }
    }

    /// Writes up to the first character that the encoding lacks. The standard streams write an escape for it.
    pub fn write(&mut self, text: &str) -> Fallible<()> {
        if self.encoding.is_utf8() && !self.has_dos_line_ends {
            self.position.pass_text(text);
            return self.send(text.as_bytes());
        }
        let is_standard = matches!(self.sink, Destination::Host(_) | Destination::HostErrors(_));
        let mut written = String::new();
        let mut lacking = None;
        for character in text.chars() {
            match character {
                '\n' if self.has_dos_line_ends => written += "\r\n",
                _ if self.encoding.can_write(character) => written.push(character),
                _ if is_standard => written += &format!("\\x{:X}\\", character as u32),
                _ => {
                    lacking = Some(character);
                    break;
                }
            }
            self.position.pass(character);
        }
        let mut bytes = Vec::new();
        lacking = self.encoding.encode(&written, &mut bytes).err().or(lacking);
        self.send(&bytes)?;
        if lacking.is_some() { Fault::Unwritable(self.number).into() } else { Ok(()) }
    }

    pub fn write_byte(&mut self, byte: u8) -> Fallible<()> {
        self.position.pass(byte.into());
        self.send(&[byte])
    }

    pub fn write_mark(&mut self) -> Fallible<()> {
        self.has_mark = !self.encoding.mark().is_empty();
        self.send(self.encoding.mark())
    }

    fn send(&mut self, bytes: &[u8]) -> Fallible<()> {
        self.position.bytes += bytes.len();
        match &mut self.sink {
            Destination::Host(host) => host.output(bytes).map_err(system_error)?,
            Destination::HostErrors(host) => host.error_output(bytes),
            Destination::File(file) => file.write_all(bytes).map_err(system_error)?,
            Destination::Memory(memory) => {
                reserve(memory, bytes.len());
                memory.extend(bytes);
            }
            Destination::Nowhere => {}
        }
        match self.buffering {
            "full" => Ok(()),
            "line" if !bytes.contains(&b'\n') => Ok(()),
            _ => self.flush(),
        }
    }

    pub fn flush(&mut self) -> Fallible<()> {
        match &mut self.sink {
            Destination::Host(host) => host.flush(),
            Destination::File(file) => file.flush().map_err(system_error)?,
            Destination::HostErrors(_) | Destination::Memory(_) | Destination::Nowhere => {}
        }
        Ok(())
    }

    pub fn seek(&mut self, position: StreamPosition) -> Fallible<()> {
        if let Destination::File(file) = &mut self.sink {
            file.seek(SeekFrom::Start(position.bytes as u64)).map_err(system_error)?;
        }
        self.position = position;
        Ok(())
    }
}

//! The file around a saved state: a first line with its version, length and checksum.

use crate::platform::errors::plain_cause;
use crate::platform::files::{self, Access, File, Kind};
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;

const MAGIC: &str = "bbl saved state ";
const VERSION: u64 = 2;
pub const DAMAGED: &str = "it is damaged";

/// The file is replaced only once all of the new one is on the disk.
pub fn write(path: &Path, body: &[u8]) -> Result<(), String> {
    if files::kind(path).is_some_and(|old| old != Kind::File) {
        return Err("it is not an ordinary file".to_owned());
    }
    let fill = |file: &mut dyn Write| {
        writeln!(file, "{MAGIC}{VERSION} {} {:08x}", body.len(), crc32fast::hash(body))?;
        file.write_all(body)
    };
    files::replace_atomically(path, fill).map_err(|error| plain_cause(&error))
}

/// Returns the version of the file's format, and its body.
pub fn read(path: &Path) -> Result<(u64, Vec<u8>), String> {
    let cause = |error| plain_cause(&error);
    let mut file = BufReader::new(File::open(path, Access::Read).map_err(cause)?);
    let mut first = Vec::new();
    file.by_ref().take(100).read_until(b'\n', &mut first).map_err(cause)?;
    let first = String::from_utf8_lossy(&first);
    let mut fields = first.strip_prefix(MAGIC).ok_or("it is not a saved state")?.split_whitespace();
    let mut number = |base| fields.next().and_then(|field| u64::from_str_radix(field, base).ok()).ok_or(DAMAGED);
    let version = number(10)?;
    match version {
        1..=VERSION => {}
        0 => return Err(DAMAGED.to_owned()),
        newer => {
            return Err(format!("it is from a newer bbl: its format is {newer}, and this one reads up to {VERSION}"));
        }
    }
    let length = number(10)?;
    let checksum = number(16)?;
    let mut body = Vec::new();
    file.take(length.saturating_add(1)).read_to_end(&mut body).map_err(cause)?;
    if (body.len() as u64) < length {
        return Err(format!("{DAMAGED}: it has been cut short"));
    }
    if u64::from(crc32fast::hash(&body)) != checksum {
        return Err(format!("{DAMAGED}: its checksum is wrong"));
    }
    Ok((version, body))
}

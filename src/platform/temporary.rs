//! Temporary files. They are kept in a folder that only this user can enter, so nobody else can take their names.

use parking_lot::Mutex;
use std::fs::Permissions;
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;

/// The folders that exist, for an exit that runs no destructors.
static FOLDERS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// A supply of new file names. Whatever has been made under those names is removed when it is dropped.
#[derive(Default)]
pub struct TemporaryFiles {
    folder: Option<PathBuf>,
    count: usize,
}

impl TemporaryFiles {
    /// A path that names nothing yet, and whose last part has the word in it.
    pub fn new_path(&mut self, word: &str) -> io::Result<PathBuf> {
        let folder = match &mut self.folder {
            Some(folder) => folder,
            none => {
                let private = Permissions::from_mode(0o700);
                let folder = tempfile::Builder::new().prefix("bbl_").permissions(private).tempdir()?.keep();
                FOLDERS.lock().push(folder.clone());
                none.insert(folder)
            }
        };
        self.count += 1;
        Ok(folder.join(format!("tmp_{}_{}", word.replace('/', "_"), self.count)))
    }
}

impl Drop for TemporaryFiles {
    fn drop(&mut self) {
        if let Some(folder) = &self.folder {
            let _ = std::fs::remove_dir_all(folder);
            FOLDERS.lock().retain(|other| other != folder);
        }
    }
}

/// Removes all the temporary files of the process, which is about to end.
pub fn remove_all() {
    for folder in FOLDERS.lock().drain(..) {
        let _ = std::fs::remove_dir_all(folder);
    }
}

/// Bytes that are in memory while they are few, and then in a file that has no name.
pub type Spool = tempfile::SpooledTempFile;

pub fn spool() -> Spool {
    tempfile::spooled_tempfile(1 << 20)
}

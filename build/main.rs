//! The build script. It decides whether bbl has native code, and indexes the Prolog library.

mod library;
mod native;

use std::path::{Path, PathBuf};

const LIBRARY: &str = "stdlib/prolog";

fn main() {
    // Naming a folder stops Cargo from running this script after every edit in the package.
    println!("cargo::rerun-if-changed={LIBRARY}");
    native::configure();
    let output = PathBuf::from(std::env::var_os("OUT_DIR").expect("Cargo sets it"));
    match library::index(Path::new(LIBRARY)) {
        Ok(index) => {
            for (name, contents) in [("library.rs", index.tables), ("library.txt", index.text)] {
                std::fs::write(output.join(name), contents).expect("Cargo's output folder is writable");
            }
        }
        Err(message) => println!("cargo::error={message}"),
    }
}

//! Tells the dispatch loop whether the optimiser will turn its last calls into jumps.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded_code)");
    let setting = |name: &str| std::env::var(name).ok();
    let optimised = matches!(setting("OPT_LEVEL").as_deref(), Some("2" | "3"));
    let unchecked = setting("CARGO_CFG_DEBUG_ASSERTIONS").is_none();
    let has_jumps = matches!(setting("CARGO_CFG_TARGET_ARCH").as_deref(), Some("x86_64" | "aarch64"));
    if optimised && unchecked && has_jumps {
        println!("cargo::rustc-cfg=threaded_code");
    }
}

//! Tells the engine whether the optimiser will turn its last calls into jumps, and whether it has native code.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded_code, native_code)");
    let setting = |name: &str| std::env::var(name).ok();
    let architecture = setting("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let optimised = matches!(setting("OPT_LEVEL").as_deref(), Some("2" | "3"));
    let unchecked = setting("CARGO_CFG_DEBUG_ASSERTIONS").is_none();
    if optimised && unchecked && matches!(&*architecture, "x86_64" | "aarch64") {
        println!("cargo::rustc-cfg=threaded_code");
    }
    // Only there does Cranelift's convention for tail calls agree with that of the handlers.
    if setting("CARGO_FEATURE_NATIVE").is_some() && architecture == "x86_64" && setting("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-cfg=native_code");
    }
}

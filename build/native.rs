//! Tells the engine whether it has native code.

pub fn configure() {
    println!("cargo::rustc-check-cfg=cfg(native_code)");
    let setting = |name: &str| std::env::var(name).ok();
    let architecture = setting("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    // Only there does Cranelift's convention for tail calls agree with that of the handlers.
    if setting("CARGO_FEATURE_NATIVE").is_some() && architecture == "x86_64" && setting("CARGO_CFG_UNIX").is_some() {
        println!("cargo::rustc-cfg=native_code");
    }
}

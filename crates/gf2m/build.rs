//! Tells the crate whether it is built without optimisation, which no built-in `cfg` says.
//! `src/simd/relay.rs` explains what changes then.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if std::env::var("OPT_LEVEL").is_ok_and(|level| level == "0") {
        println!("cargo::rustc-cfg=gf2m_unoptimized");
    }
}

//! Links `std:english` as native code, if `FUFCC_ENGLISH_OBJECT` names the file that this same
//! source's `fufcc std:english --emit=obj` wrote. `tools/release` does that.

fn main() {
    println!("cargo::rerun-if-env-changed=FUFCC_ENGLISH_OBJECT");
    println!("cargo::rustc-check-cfg=cfg(native_english)");
    // Its calls must reach its own runtime, whatever other grammar the process has loaded.
    println!("cargo::rustc-link-arg=-Wl,-Bsymbolic");
    if let Ok(object) = std::env::var("FUFCC_ENGLISH_OBJECT") {
        println!("cargo::rerun-if-changed={object}");
        println!("cargo::rustc-link-arg={object}");
        println!("cargo::rustc-cfg=native_english");
    }
}

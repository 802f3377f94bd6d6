//! Compiles the example's grammars with `$FUFCC`, or the `fufcc` on the search path.

use std::env;
use std::process::Command;

fn main() {
    let [out, target] = ["OUT_DIR", "TARGET"].map(|name| env::var(name).expect("cargo sets it"));
    let fufcc = env::var_os("FUFCC").unwrap_or_else(|| "fufcc".into());
    for (name, source) in [("tiny", "std:tiny"), ("weather", "../weather.fuf")] {
        let status = Command::new(&fufcc)
            .args([source, "--emit=staticlib", "--target", &target, "-o"])
            .arg(format!("{out}/lib{name}.a"))
            .status();
        assert!(status.expect("cannot run fufcc").success(), "cannot compile {source}");
        println!("cargo::rustc-link-lib=static={name}");
    }
    println!("cargo::rustc-link-search={out}");
    println!("cargo::rerun-if-changed=../weather.fuf");
    println!("cargo::rerun-if-env-changed=FUFCC");
}

//! Compiles the shim around `KnownBits`, and links the installed LLVM.

use std::process::Command;

fn llvm_config(arguments: &[&str]) -> String {
    let output = Command::new("llvm-config-22").args(arguments).output();
    let output = output.expect("cannot run llvm-config-22; install llvm-22-dev");
    assert!(output.status.success(), "llvm-config-22 failed");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

fn main() {
    // Linting links nothing, and so works without LLVM.
    if cfg!(clippy) {
        return;
    }
    println!("cargo::rerun-if-changed=src/llvm.cpp");
    // The repository sets this for the SAT solver, and LLVM's headers need a newer standard.
    // SAFETY: no other thread runs yet.
    unsafe { std::env::remove_var("HOST_CXXFLAGS") };
    cc::Build::new()
        .cpp(true)
        .std("c++17")
        .define("NDEBUG", None)
        .flag("-fno-exceptions")
        .flag(format!("-isystem{}", llvm_config(&["--includedir"])))
        .warnings_into_errors(true)
        .file("src/llvm.cpp")
        .compile("llvm_shim");
    // Statically, so that LLVM's calls to itself pay for no indirection.
    println!("cargo::rustc-link-search={}", llvm_config(&["--libdir"]));
    println!("cargo::rustc-link-lib=static=LLVMSupport");
    println!("cargo::rustc-link-lib=static=LLVMDemangle");
    println!(
        "cargo::rustc-env=LLVM_VERSION={}",
        llvm_config(&["--version"])
    );
}

//! What each target and each level asks of LLVM.

use std::sync::Once;

use inkwell::OptimizationLevel;
use inkwell::attributes::AttributeLoc;
use inkwell::module::Module;
use inkwell::targets::{
    self, CodeModel, InitializationConfig, RelocMode, TargetMachine, TargetTriple,
};

use crate::{Error, OptLevel, Platform, Target};

/// The family's baseline, even for the host, so that a program runs where it is copied to.
fn cpu_and_features(target: Platform) -> (&'static str, &'static str) {
    let Some(target) = target.linux() else { return ("generic", "") };
    match target {
        Target::X86_64 => ("x86-64", ""),
        Target::Aarch64 => ("generic", ""),
        // The older kind of PLT needs memory that is both writable and executable.
        Target::PowerPc => ("ppc", "+secure-plt"),
        Target::PowerPc64Le => ("ppc64le", ""),
    }
}

pub(crate) fn machine(target: Platform, level: OptLevel) -> Result<TargetMachine, Error> {
    register_targets();
    let action = format!("generate code for {target}");
    let triple = TargetTriple::create(target.triple());
    let (cpu, features) = cpu_and_features(target);
    let effort = match level {
        OptLevel::O0 => OptimizationLevel::None,
        OptLevel::O1 => OptimizationLevel::Less,
        OptLevel::O2 => OptimizationLevel::Default,
        OptLevel::O3 => OptimizationLevel::Aggressive,
    };
    let addressing = if target.linux().is_some() { RelocMode::PIC } else { RelocMode::Static };
    targets::Target::from_triple(&triple)
        .map_err(|cause| Error::new(&action, cause.to_string_lossy()))?
        .create_target_machine(&triple, cpu, features, effort, addressing, CodeModel::Small)
        .ok_or_else(|| Error::new(&action, "this LLVM was built without it"))
}

/// Writes the processor and its features on each function, for another tool that reads the IR.
pub(crate) fn record_features(module: &Module, target: Platform) {
    let (cpu, features) = cpu_and_features(target);
    let settings = [("target-cpu", cpu), ("target-features", features)];
    for (key, value) in settings.into_iter().filter(|(_, value)| !value.is_empty()) {
        let attribute = module.get_context().create_string_attribute(key, value);
        let defined = module.get_functions().filter(|function| function.count_basic_blocks() > 0);
        defined.for_each(|function| function.add_attribute(AttributeLoc::Function, attribute));
    }
}

/// LLVM's own passes for the level, in the syntax of `opt -passes`.
pub(crate) fn default_pipeline(level: OptLevel) -> &'static str {
    match level {
        OptLevel::O0 => "default<O0>",
        OptLevel::O1 => "default<O1>",
        OptLevel::O2 => "default<O2>",
        OptLevel::O3 => "default<O3>",
    }
}

pub(crate) fn register_targets() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let everything = InitializationConfig::default();
        targets::Target::initialize_x86(&everything);
        targets::Target::initialize_aarch64(&everything);
        targets::Target::initialize_power_pc(&everything);
        targets::Target::initialize_webassembly(&everything);
    });
}

//! The machines that code is generated for.

use std::{fmt, str::FromStr, sync::Once};

use inkwell::targets::{
    self, CodeModel, InitializationConfig, RelocMode, TargetMachine, TargetTriple,
};

use crate::{Error, OptLevel};

/// A processor family, under Linux with the GNU C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    X86_64,
    Aarch64,
    /// 32 bits, big-endian.
    PowerPc,
    PowerPc64Le,
}

impl Target {
    pub const ALL: [Self; 4] = [Self::X86_64, Self::Aarch64, Self::PowerPc, Self::PowerPc64Le];

    /// The machine that the compiler itself runs on.
    pub const HOST: Self = if cfg!(target_arch = "x86_64") {
        Self::X86_64
    } else if cfg!(target_arch = "aarch64") {
        Self::Aarch64
    } else if cfg!(all(target_arch = "powerpc64", target_endian = "little")) {
        Self::PowerPc64Le
    } else {
        panic!("fufcc runs on x86_64, aarch64 and powerpc64le")
    };

    pub fn is_host(self) -> bool {
        self == Self::HOST
    }

    /// The name that both LLVM and Rust know the target by.
    pub fn triple(self) -> &'static str {
        match self {
            Self::X86_64 => "x86_64-unknown-linux-gnu",
            Self::Aarch64 => "aarch64-unknown-linux-gnu",
            Self::PowerPc => "powerpc-unknown-linux-gnu",
            Self::PowerPc64Le => "powerpc64le-unknown-linux-gnu",
        }
    }

    pub fn pointer_bytes(self) -> u32 {
        if self == Self::PowerPc { 4 } else { 8 }
    }

    pub fn is_big_endian(self) -> bool {
        self == Self::PowerPc
    }

    /// The family's baseline, even for the host, so that a program runs where it is copied to.
    fn cpu_and_features(self) -> (&'static str, &'static str) {
        match self {
            Self::X86_64 => ("x86-64", ""),
            Self::Aarch64 => ("generic", ""),
            // The older kind of PLT needs memory that is both writable and executable.
            Self::PowerPc => ("ppc", "+secure-plt"),
            Self::PowerPc64Le => ("ppc64le", ""),
        }
    }

    pub(crate) fn machine(self, level: OptLevel) -> Result<TargetMachine, Error> {
        register_targets();
        let action = format!("generate code for {self}");
        let triple = TargetTriple::create(self.triple());
        let (cpu, features) = self.cpu_and_features();
        let effort = level.code_generation();
        targets::Target::from_triple(&triple)
            .map_err(|cause| Error::new(&action, cause.to_string_lossy()))?
            .create_target_machine(&triple, cpu, features, effort, RelocMode::PIC, CodeModel::Small)
            .ok_or_else(|| Error::new(&action, "this LLVM was built without it"))
    }
}

pub(crate) fn register_targets() {
    static REGISTERED: Once = Once::new();
    REGISTERED.call_once(|| {
        let everything = InitializationConfig::default();
        targets::Target::initialize_x86(&everything);
        targets::Target::initialize_aarch64(&everything);
        targets::Target::initialize_power_pc(&everything);
    });
}

impl fmt::Display for Target {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.triple())
    }
}

/// Reads a triple, or `host`.
impl FromStr for Target {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        if name == "host" {
            return Ok(Self::HOST);
        }
        Self::ALL.into_iter().find(|target| target.triple() == name).ok_or_else(|| {
            let triples = Self::ALL.map(Self::triple).join(", ");
            Error(format!("unknown target `{name}`; the supported targets are host, {triples}"))
        })
    }
}

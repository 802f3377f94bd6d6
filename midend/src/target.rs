//! What native code is generated for, and how hard. Naming them needs no LLVM.

use std::fmt;
use std::str::FromStr;

/// A processor family, under Linux with the GNU C library.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// Intel's and AMD's: 64 bits, little-endian.
    X86_64,
    /// Arm's: 64 bits, little-endian.
    Aarch64,
    /// 32 bits, big-endian.
    PowerPc,
    /// 64 bits, little-endian.
    PowerPc64Le,
}

impl Target {
    /// Every supported target, in the order in which messages list them.
    pub const ALL: [Self; 4] = [Self::X86_64, Self::Aarch64, Self::PowerPc, Self::PowerPc64Le];

    /// The machine that the compiler itself runs on.
    #[cfg(any(
        target_arch = "x86_64",
        target_arch = "aarch64",
        all(target_arch = "powerpc64", target_endian = "little")
    ))]
    pub const HOST: Self = Self::host().unwrap();

    /// The machine that the compiler runs on. `None` if it cannot be a host, and so has no `HOST`.
    pub const fn host() -> Option<Self> {
        if cfg!(target_arch = "x86_64") {
            Some(Self::X86_64)
        } else if cfg!(target_arch = "aarch64") {
            Some(Self::Aarch64)
        } else if cfg!(all(target_arch = "powerpc64", target_endian = "little")) {
            Some(Self::PowerPc64Le)
        } else {
            None
        }
    }

    /// Whether code for this target can run in the compiler's own process.
    pub fn is_host(self) -> bool {
        Some(self) == Self::host()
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

    /// The size of a pointer, and of C's `size_t`: 4 or 8.
    pub fn pointer_bytes(self) -> u32 {
        if self == Self::PowerPc { 4 } else { 8 }
    }

    /// Whether a word's most significant byte comes first, as only on 32-bit PowerPC.
    pub fn is_big_endian(self) -> bool {
        self == Self::PowerPc
    }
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
        find(name, &Self::ALL)
    }
}

fn find<T: Copy + fmt::Display + From<Target>>(name: &str, known: &[T]) -> Result<T, Error> {
    if let ("host", Some(host)) = (name, Target::host()) {
        return Ok(host.into());
    }
    let triples: Vec<_> = known.iter().map(T::to_string).collect();
    triples.iter().position(|triple| triple == name).map(|index| known[index]).ok_or_else(|| {
        let triples = triples.join(", ");
        Error(format!("unknown target `{name}`; the supported targets are host, {triples}"))
    })
}

/// Whatever code is generated for, as `--target` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Platform {
    /// A processor under Linux, for which there are programs and C libraries.
    Linux(Target),
    /// WebAssembly with no system below it: 32 bits, little-endian.
    Wasm32,
}

impl Platform {
    /// The name that both LLVM and Rust know it by.
    pub fn triple(self) -> &'static str {
        self.linux().map_or("wasm32-unknown-unknown", Target::triple)
    }

    /// Its processor, if it is Linux.
    pub fn linux(self) -> Option<Target> {
        match self {
            Self::Linux(target) => Some(target),
            Self::Wasm32 => None,
        }
    }

    /// Whether code for it can run in the compiler's own process.
    pub fn is_host(self) -> bool {
        self.linux().is_some_and(Target::is_host)
    }

    /// The size of a pointer, and of C's `size_t`: 4 or 8.
    pub fn pointer_bytes(self) -> u32 {
        self.linux().map_or(4, Target::pointer_bytes)
    }
}

impl From<Target> for Platform {
    fn from(target: Target) -> Self {
        Self::Linux(target)
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.triple())
    }
}

/// Reads a triple, or `host`.
impl FromStr for Platform {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        find(name, &[&Target::ALL.map(Self::Linux)[..], &[Self::Wasm32]].concat())
    }
}

/// The effort that LLVM spends, as `-O` gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum OptLevel {
    /// No optimisation by LLVM, for the quickest compilation.
    O0,
    /// Light optimisation, with LLVM's code generator at its `Less` level.
    O1,
    /// The usual optimisation, with LLVM's code generator at its `Default` level.
    O2,
    /// LLVM's whole pipeline for every language, with its code generator at `Aggressive`.
    O3,
}

impl OptLevel {
    /// Every level, each at the index of its digit.
    pub const ALL: [Self; 4] = [Self::O0, Self::O1, Self::O2, Self::O3];
}

/// Reads the digit that follows `-O`.
impl FromStr for OptLevel {
    type Err = Error;

    fn from_str(digit: &str) -> Result<Self, Error> {
        match digit {
            "0" => Ok(Self::O0),
            "1" => Ok(Self::O1),
            "2" => Ok(Self::O2),
            "3" => Ok(Self::O3),
            _ => Err(Error(format!("unknown optimisation level `{digit}`; use 0, 1, 2 or 3"))),
        }
    }
}

/// A form in which a whole program can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Emit {
    /// LLVM IR as text, after optimisation.
    LlvmIr,
    /// The same IR as bitcode.
    LlvmBc,
    /// The target's assembly language.
    Asm,
    /// One position-independent object file, yet to be linked with the runtime.
    Obj,
}

/// Why there is no native code.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(String);

impl Error {
    /// Reads as "cannot `action`: `cause`".
    pub fn new(action: &str, cause: impl fmt::Display) -> Self {
        Self(format!("cannot {action}: {}", cause.to_string().trim_end()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

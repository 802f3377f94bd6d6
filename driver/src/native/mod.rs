//! Native code: loaded into this process, as object files to link, or as LLVM IR.

#[cfg_attr(feature = "llvm", path = "llvm.rs")]
#[cfg_attr(not(feature = "llvm"), path = "absent.rs")]
mod backend;

pub(crate) use backend::Loaded;

use crate::module::Code;
use crate::{
    Emit, Error, Grammar, Language, LibraryName, Module, OptLevel, Platform, Result, Target,
};

/// The bytes of an object file. For Linux it is ELF, and position-independent.
pub type ObjectFile = Vec<u8>;

/// Keeps generated code from one compilation to the next.
///
/// # Safety
///
/// What it gives back is run. So `get` must give exactly what `put` was given for that key by this
/// same build of the driver, or nothing.
pub unsafe trait ObjectCache: Sync {
    /// The entry with this key, which may be of any length.
    fn get(&self, key: &[u8]) -> Option<Vec<Vec<u8>>>;

    /// Stores an entry, if there is room.
    fn put(&self, key: &[u8], entry: &[Vec<u8>]);
}

/// How native code is generated. The code depends only on the module, the target and the level.
///
/// ```
/// use fufcc_driver::{Codegen, Compiler, Emit, OptLevel, Passes, Target};
///
/// let module = Compiler::new().load(["std:tiny"])?.compile(Passes::ALL)?;
/// let codegen = Codegen::new().target(Target::PowerPc).level(OptLevel::O1);
/// if Codegen::IS_AVAILABLE {
///     let text = module.emit(Emit::LlvmIr, &"tiny".parse()?, &codegen)?;
///     assert!(String::from_utf8_lossy(&text).contains("@tiny_grammar("));
/// }
/// # Ok::<(), fufcc_driver::Error>(())
/// ```
#[derive(Clone, Copy, Default)]
pub struct Codegen<'c> {
    target: Option<Platform>,
    level: Option<OptLevel>,
    cache: Option<&'c dyn ObjectCache>,
    #[cfg_attr(not(feature = "llvm"), allow(dead_code))]
    progress: Option<&'c (dyn Fn(usize, usize) + Sync)>,
}

impl<'c> Codegen<'c> {
    /// Whether this build has the feature `llvm`.
    pub const IS_AVAILABLE: bool = cfg!(feature = "llvm");

    /// For the host, at level 2, with no cache.
    pub fn new() -> Self {
        Self::default()
    }

    /// Generates code for this machine.
    #[must_use]
    pub fn target(self, target: impl Into<Platform>) -> Self {
        Self { target: Some(target.into()), ..self }
    }

    /// Sets LLVM's effort.
    #[must_use]
    pub fn level(self, level: OptLevel) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Looks in `cache` before generating object files, and puts new ones there.
    #[must_use]
    pub fn cache(self, cache: &'c dyn ObjectCache) -> Self {
        Self { cache: Some(cache), ..self }
    }

    /// Tells `progress`, from any thread, how many parts have been begun, and how many there are.
    #[must_use]
    pub fn progress(self, progress: &'c (dyn Fn(usize, usize) + Sync)) -> Self {
        Self { progress: Some(progress), ..self }
    }

    fn settings(&self) -> Result<(Platform, OptLevel)> {
        if !Self::IS_AVAILABLE {
            return Err(Error::NoLlvm);
        }
        let target = self.target.or(Target::host().map(Platform::from));
        let target = target.ok_or_else(|| Error::usage("fufcc has no code for this machine"))?;
        Ok((target, self.level.unwrap_or(OptLevel::O2)))
    }
}

impl Module {
    /// The grammar that runs this module as native code, in this process.
    pub fn load_native(&self, codegen: &Codegen) -> Result<Grammar> {
        let objects = self.objects_to_load(codegen)?;
        // SAFETY: they are this module's, for the host.
        let loaded = unsafe { Loaded::new(self.language(), &objects) }?;
        Ok(Grammar::native(loaded, self.warnings.clone()))
    }

    /// What [`Grammar::from_objects`] takes. Cached objects serve even if alts have been renamed or
    /// moved, which changes only the names of their functions.
    pub fn objects_to_load(&self, codegen: &Codegen) -> Result<Vec<ObjectFile>> {
        if !codegen.settings()?.0.is_host() {
            return Err(Error::usage("code for another target cannot run in this process"));
        }
        self.objects(codegen, Names::Any)
    }

    /// What [`objects_to_load`](Self::objects_to_load) gives, if the cache has it. It never
    /// generates code.
    pub fn cached_objects(&self, codegen: &Codegen) -> Option<Vec<ObjectFile>> {
        let settings = codegen.settings().ok().filter(|(target, _)| target.is_host())?;
        let mut entry = codegen.cache?.get(&self.cache_key(settings))?;
        entry.pop().map(|_naming| entry)
    }

    /// The objects that make a program, with its `main`, when they are linked with the runtime.
    pub fn program_objects(&self, codegen: &Codegen) -> Result<Vec<ObjectFile>> {
        self.with_entry(None, codegen)
    }

    /// The objects that make a library, with its entry, when they are linked with the runtime.
    pub fn library_objects(
        &self,
        name: &LibraryName,
        codegen: &Codegen,
    ) -> Result<Vec<ObjectFile>> {
        self.with_entry(Some(name), codegen)
    }

    /// The grammar as one LLVM module, whose only public symbol is the entry, in one of four forms.
    pub fn emit(&self, form: Emit, name: &LibraryName, codegen: &Codegen) -> Result<Vec<u8>> {
        self.stack.run(|| backend::emit(self, form, &name.entry(), codegen))
    }

    fn with_entry(&self, name: Option<&LibraryName>, codegen: &Codegen) -> Result<Vec<ObjectFile>> {
        let mut objects = self.objects(codegen, Names::Own)?;
        let entry = name.map(LibraryName::entry);
        objects.extend(backend::entry(self.language(), entry.as_deref(), codegen)?);
        Ok(objects)
    }

    /// They are cached by the content of the code, so a change to a test costs no code generation.
    /// An entry is the objects, and then what their functions were named after.
    fn objects(&self, codegen: &Codegen, names: Names) -> Result<Vec<ObjectFile>> {
        let settings = codegen.settings()?;
        let generate = || self.stack.run(|| backend::objects(self, codegen));
        let Some(cache) = codegen.cache else { return generate() };
        let key = self.cache_key(settings);
        let naming = match &*self.code {
            Code::Fuf(module) => module.naming_fingerprint(),
            Code::Patti(_) | Code::Ale(_) => Vec::new(),
        };
        if let Some(mut entry) = cache.get(&key)
            && entry.pop().is_some_and(|cached| names == Names::Any || cached == naming)
        {
            return Ok(entry);
        }
        let mut entry = generate()?;
        entry.push(naming);
        cache.put(&key, &entry);
        entry.pop();
        Ok(entry)
    }

    fn cache_key(&self, settings: (Platform, OptLevel)) -> Vec<u8> {
        let code = match &*self.code {
            Code::Fuf(module) => module.fingerprint(),
            Code::Patti(module) => module.fingerprint(),
            Code::Ale(module) => module.fingerprint(),
        };
        let heading = format!("{:?}\n", (self.language(), settings, backend::version()));
        [heading.into_bytes(), code].concat()
    }
}

/// What the functions in cached objects must be named after.
#[derive(Clone, Copy, PartialEq)]
enum Names {
    Own,
    Any,
}

impl Grammar {
    /// Loads objects that were kept, with no need of the sources. The grammar has no warnings.
    ///
    /// # Safety
    ///
    /// They must be what [`Module::objects_to_load`] gave for a module of this language, in this
    /// same build of the driver.
    pub unsafe fn from_objects(language: Language, objects: &[ObjectFile]) -> Result<Self> {
        // SAFETY: the caller's promise.
        Ok(Self::native(unsafe { Loaded::new(language, objects) }?, Default::default()))
    }
}

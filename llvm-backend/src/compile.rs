//! Generates, optimises and compiles the parts of a program, on all cores.

use std::{
    num::NonZero,
    panic::resume_unwind,
    sync::atomic::{AtomicUsize, Ordering},
    thread,
};

use inkwell::{
    GlobalVisibility,
    context::Context,
    memory_buffer::MemoryBuffer,
    module::{FlagBehavior, Linkage, Module},
    passes::PassBuilderOptions,
    targets::{FileType, TargetMachine},
};

use crate::target::{machine, record_features};
use crate::{Emit, Error, Generator, OptLevel, Platform, Target};

/// LLVM's passes are written for a main thread's stack, not for Rust's default of 2 MiB.
const WORKER_STACK_BYTES: usize = 16 << 20;

/// One position-independent object file for each part, in order.
pub fn objects(
    generator: &dyn Generator,
    target: Target,
    level: OptLevel,
) -> Result<Vec<Vec<u8>>, Error> {
    objects_for(generator, target.into(), level)
}

/// As [`objects`], for any platform. Only those for Linux are position-independent.
pub fn objects_for(
    generator: &dyn Generator,
    target: Platform,
    level: OptLevel,
) -> Result<Vec<Vec<u8>>, Error> {
    map_parts(generator, target, level, |module, machine| {
        machine_code(module, machine, FileType::Object)
    })
}

/// The parts, optimised as for [`objects`] and joined in one module. The symbols by which they
/// refer to each other become local, so those of two programs do not clash.
pub fn emit(
    generator: &dyn Generator,
    kind: Emit,
    target: Target,
    level: OptLevel,
) -> Result<Vec<u8>, Error> {
    emit_for(generator, kind, target.into(), level)
}

/// As [`emit`], for any platform.
pub fn emit_for(
    generator: &dyn Generator,
    kind: Emit,
    target: Platform,
    level: OptLevel,
) -> Result<Vec<u8>, Error> {
    let parts = map_parts(generator, target, level, |module, _| Ok(bitcode(module)))?;
    let machine = machine(target, level)?;
    let context = Context::create();
    let whole = empty_module(&context, &machine);
    for part in &parts {
        let buffer = MemoryBuffer::create_from_memory_range(part, "part");
        Module::parse_bitcode_from_buffer(&buffer, &context)
            .and_then(|module| whole.link_in_module(module))
            .map_err(|cause| Error::new("join the parts", cause.to_string_lossy()))?;
    }
    localise_hidden_symbols(&whole);
    match kind {
        Emit::LlvmIr => Ok(whole.print_to_string().to_bytes().to_vec()),
        Emit::LlvmBc => Ok(bitcode(&whole)),
        Emit::Asm => machine_code(&whole, &machine, FileType::Assembly),
        Emit::Obj => machine_code(&whole, &machine, FileType::Object),
    }
}

/// Applies `finish` to each optimised part. Each has a context of its own, so that the result
/// does not depend on which thread took which part.
fn map_parts(
    generator: &dyn Generator,
    target: Platform,
    level: OptLevel,
    finish: impl Fn(&Module, &TargetMachine) -> Result<Vec<u8>, Error> + Sync,
) -> Result<Vec<Vec<u8>>, Error> {
    in_parallel(generator.parts(), |part| {
        let machine = machine(target, level)?;
        let context = Context::create();
        let module = empty_module(&context, &machine);
        generator.generate_for(part, &context, &module, target, level);
        record_features(&module, target);
        if target.linux().is_some() {
            // As `-fPIC`: at level 1, 32-bit PowerPC's global offset table is limited to 64 KiB.
            let large_pic = context.i32_type().const_int(2, false);
            module.add_basic_value_flag("PIC Level", FlagBehavior::Error, large_pic);
        }
        if cfg!(debug_assertions) {
            module.verify().map_err(|cause| {
                Error::new(
                    &format!("compile the invalid IR of part {part}"),
                    cause.to_string_lossy(),
                )
            })?;
        }
        module
            .run_passes(generator.pipeline(level), &machine, PassBuilderOptions::create())
            .map_err(|cause| Error::new("optimise", cause.to_string_lossy()))?;
        finish(&module, &machine)
    })
}

/// `(0..count).map(job)`, with each core taking the next job when it is free.
#[allow(clippy::disallowed_methods, clippy::disallowed_types)]
fn in_parallel<T: Send>(
    count: usize,
    job: impl Fn(usize) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let next = AtomicUsize::new(0);
    let work = || {
        std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed))
            .take_while(|&index| index < count)
            .map(|index| (index, job(index)))
            .collect::<Vec<_>>()
    };
    let cores = thread::available_parallelism().map_or(1, NonZero::get);
    let mut results = thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let spawn =
            |_| thread::Builder::new().stack_size(WORKER_STACK_BYTES).spawn_scoped(scope, work);
        let helpers: Vec<_> = (1..cores.min(count)).flat_map(spawn).collect();
        let mut results = work();
        for helper in helpers {
            results.extend(helper.join().unwrap_or_else(|panic| resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

fn empty_module<'c>(context: &'c Context, machine: &TargetMachine) -> Module<'c> {
    let module = context.create_module("grammar");
    module.set_triple(&machine.get_triple());
    module.set_data_layout(&machine.get_target_data().get_data_layout());
    module
}

fn localise_hidden_symbols(module: &Module) {
    let functions = module.get_functions().map(|function| function.as_global_value());
    for symbol in functions.chain(module.get_globals()) {
        if symbol.get_visibility() == GlobalVisibility::Hidden && !symbol.is_declaration() {
            symbol.set_linkage(Linkage::Internal);
        }
    }
}

fn bitcode(module: &Module) -> Vec<u8> {
    module.write_bitcode_to_memory().as_slice().to_vec()
}

fn machine_code(
    module: &Module,
    machine: &TargetMachine,
    kind: FileType,
) -> Result<Vec<u8>, Error> {
    match machine.write_to_memory_buffer(module, kind) {
        Ok(buffer) => Ok(buffer.as_slice().to_vec()),
        Err(cause) => Err(Error::new("generate machine code", cause.to_string_lossy())),
    }
}

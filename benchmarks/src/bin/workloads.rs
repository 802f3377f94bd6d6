//! The command line of [`fufcc_benchmarks::workloads`].

use std::io::Write;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Parser, ValueEnum};
use fufcc_benchmarks::workloads::Family;

/// Writes FAMILY-SIZE.lisp (a grammar), .fd (its inputs) and .out (their sentences).
#[derive(Parser)]
struct Arguments {
    /// Where to write; made if missing
    folder: PathBuf,
    /// What to generate [default: all]
    families: Vec<Family>,
    /// The sizes [default: 10 to 100 by tens for the thesis; 10 to 10,000 by powers of ten]
    #[arg(long, value_name = "N,...", value_delimiter = ',')]
    sizes: Option<Vec<NonZeroUsize>>,
}

fn main() -> Result<()> {
    let Arguments { folder, families, sizes } = Arguments::parse();
    let families = if families.is_empty() { Family::value_variants() } else { &families };
    for family in families {
        for size in sizes.clone().unwrap_or_else(|| family.sizes()) {
            let name = format!("{family}-{size}");
            let written = family.generate(size).write(&folder, &name);
            written.with_context(|| format!("cannot write {name} in {}", folder.display()))?;
            writeln!(std::io::stdout(), "{name}")?;
        }
    }
    Ok(())
}

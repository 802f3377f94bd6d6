//! The command's library: its cache, its linker and its output files.

mod cache;
mod linking;
mod output_files;
mod released_paths;

//! Where a file that a loader names is looked for, and the folder that `cd` changes.
//!
//! That folder is only a variable: the process stays where it is. A loader was written for one
//! starting folder, and often for one machine, so a name is tried in several places.

use std::io::{self, ErrorKind};
use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;

use crate::fuf::lisp::{Eval, Lisp, NOWHERE, Value};
use crate::source::without_dots;

/// The variable that holds the current folder.
pub const CURRENT_FOLDER: &str = "*default-pathname-defaults*";

const SOURCE_EXTENSIONS: [&str; 5] = ["lisp", "l", "fuf", "lsp", "cl"];
const COMPILED_EXTENSIONS: [&str; 7] = ["fasl", "fas", "fsl", "o", "ofasl", "x86f", "lx64fsl"];
/// How far above a loader the folder in which it expects to start may be.
const MOST_CLIMBS: usize = 3;

/// `cd`. Returns the new current folder.
pub fn change_folder<'a>(lisp: &mut Lisp<'a>, folder: Value<'a>) -> Eval<'a> {
    let (given, current) = (as_folder(lisp.string(folder)?), current_folder(lisp).to_owned());
    lisp.spend(8 + (given.len() + current.len()) / 2)?;
    // Lisp would have made these absolute: they come from `pwd`, or from `*load-truename*`.
    let is_complete = given.is_empty()
        || lisp.world.folders.contains_key(&given)
        || lisp.loading.iter().any(|file| file.parent() == Some(Path::new(&given)));
    let entered = match is_complete {
        true => given.clone(),
        false => as_folder(&without_dots(&Path::new(&current).join(&given)).to_string_lossy()),
    };
    lisp.world.folders.entry(current.clone()).or_insert(current);
    lisp.world.folders.entry(entered.clone()).or_insert(given);
    let entered = lisp.new_string(&entered)?;
    lisp.assign(CURRENT_FOLDER, entered, None);
    Ok(entered)
}

/// `name` with a slash at its end, unless it is empty.
pub fn as_folder(name: &str) -> String {
    let is_closed = name.is_empty() || name.ends_with(std::path::is_separator);
    if is_closed { name.to_owned() } else { format!("{name}/") }
}

fn current_folder<'a>(lisp: &Lisp<'a>) -> &'a str {
    let defaults = lisp.global(CURRENT_FOLDER).as_str().unwrap_or("");
    &defaults[..defaults.rfind(std::path::is_separator).map_or(0, |slash| slash + 1)]
}

/// `probe-file`: where the file or folder `name` is.
pub fn probe<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a, Option<PathBuf>> {
    for path in places(lisp, name)? {
        let text = read(lisp, &path)?;
        if !is_missing(&text) {
            lisp.spend(text.map_or(0, |text| text.len() / 32))?;
            return Ok(Some(path));
        }
    }
    Ok(None)
}

/// Reads a file, and charges for the attempt.
pub fn read<'a>(lisp: &mut Lisp<'a>, path: &Path) -> Eval<'a, io::Result<String>> {
    lisp.spend(50)?;
    let text = lisp.fs.read(path);
    // A file that is too large has been read up to the limit.
    if text.as_ref().is_err_and(|error| error.kind() == ErrorKind::Other) {
        lisp.spend((lisp.options.limits.source_size / 32).min(1 << 20))?;
    }
    Ok(text)
}

pub fn is_missing(text: &io::Result<String>) -> bool {
    text.as_ref()
        .is_err_and(|it| matches!(it.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory))
}

/// The files that `(load name)` may mean, the likeliest first.
pub fn sources<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a, Vec<PathBuf>> {
    let places = places(lisp, name)?;
    let typed = |place: &PathBuf| SOURCE_EXTENSIONS.map(|it| place.with_extension(it));
    let retyped = places.iter().flat_map(typed);
    let found: IndexSet<_> = match Path::new(name).extension().map(|it| it.to_str().unwrap_or("")) {
        None => places.iter().flat_map(|it| typed(it).into_iter().chain([it.clone()])).collect(),
        Some(given) if COMPILED_EXTENSIONS.contains(&given) => retyped.collect(),
        // Files get renamed for another Lisp, and their loader does not.
        Some(given) if SOURCE_EXTENSIONS.contains(&given) => {
            let is_loading = |path: &PathBuf| lisp.loading.contains(path);
            places.iter().cloned().chain(retyped.filter(|path| !is_loading(path))).collect()
        }
        Some(_) => return Ok(places),
    };
    Ok(found.into_iter().collect())
}

/// The paths that `name` may stand for, the likeliest first.
fn places<'a>(lisp: &mut Lisp<'a>, name: &str) -> Eval<'a, Vec<PathBuf>> {
    let current = current_folder(lisp);
    lisp.spend(8 + 4 * (name.len() + current.len()))?;
    if name.starts_with("std:") || Path::new(name).is_absolute() {
        return Ok(vec![name.into()]);
    }
    // FUF's own `cd` does not go on from the current folder, so its argument counts alone too.
    let as_given = lisp.world.folders.get(current).map_or(current, String::as_str);
    let entered = [current, as_given].into_iter().filter(|folder| !folder.is_empty());
    let mut names: Vec<_> = entered.map(|folder| format!("{folder}{name}")).collect();
    let mut found: IndexSet<PathBuf> = names.iter().map(PathBuf::from).collect();
    found.extend([beside(lisp, name), name.into()]);
    names.push(name.to_owned());
    // The file in which the form is written may have ended, having defined a function.
    let written_in = (lisp.here != NOWHERE).then(|| Path::new(lisp.sources.name(lisp.here.file)));
    let files = lisp.loading.last().map(PathBuf::as_path).into_iter().chain(written_in);
    for file in files.filter(|file| !is_standard(file)) {
        for name in &names {
            // A bare name that far away would more likely be some other file.
            let climbs = if Path::new(name).components().count() > 1 { MOST_CLIMBS } else { 0 };
            let above = |climbs| file.with_file_name("").join("../".repeat(climbs)).join(name);
            found.extend((0..=climbs).map(|climbs| without_dots(&above(climbs))));
        }
    }
    Ok(found.into_iter().collect())
}

fn is_standard(file: &Path) -> bool {
    file.to_string_lossy().starts_with("std:")
}

/// `name` in the folder of the file being loaded.
pub fn beside(lisp: &Lisp, name: &str) -> PathBuf {
    let file = lisp.loading.last().filter(|_| !name.starts_with("std:"));
    match file.and_then(|file| file.parent()) {
        // `std:` is a folder, though no slash follows it.
        Some(folder) if folder.as_os_str().is_empty() && file.is_some_and(|it| is_standard(it)) => {
            format!("std:{name}").into()
        }
        Some(folder) => {
            folder.join(name).components().filter(|part| *part != Component::CurDir).collect()
        }
        None => name.into(),
    }
}

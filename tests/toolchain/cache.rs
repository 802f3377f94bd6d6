//! The cache gives back exactly what was put, or nothing.

use std::{
    env,
    fs::{self, File},
    path::Path,
    process::Command,
    thread,
    time::{Duration, SystemTime},
};

use fufcc::{Cache, Key};
use fufcc_tests::process::{is_rerun, names_in, output_of, rerun};
use tempfile::{TempDir, tempdir};

fn cache_of(capacity_bytes: u64) -> (Cache, TempDir) {
    let root = tempdir().unwrap();
    (Cache::at(root.path(), capacity_bytes), root)
}

fn key(input: &str) -> Key {
    Key::new("test").with(input)
}

#[test]
fn an_entry_is_found_by_its_key_alone() {
    let (cache, _root) = cache_of(1 << 20);
    let items = [b"one".to_vec(), Vec::new(), b"three".to_vec()];
    cache.put_list(&key("ab").with("c"), &items);
    assert_eq!(cache.get_list(&key("ab").with("c")).unwrap(), items);
    for other in [key("a").with("bc"), key("abc"), Key::new("other").with("ab").with("c")] {
        assert_eq!(cache.get(&other), None);
    }
}

#[test]
fn a_damaged_entry_is_a_miss_until_it_is_put_again() {
    let (cache, root) = cache_of(1 << 20);
    cache.put(&key("a"), b"contents");
    let entries = root.path().join("entries");
    let file = entries.join(&names_in(&entries)[0]);
    let sound = fs::read(&file).unwrap();
    for position in 0..sound.len() {
        let mut flipped = sound.clone();
        flipped[position] ^= 1;
        for damaged in [&flipped, &sound[..position]] {
            fs::write(&file, damaged).unwrap();
            assert_eq!(cache.get(&key("a")), None);
        }
    }
    cache.put(&key("a"), b"contents");
    assert_eq!(cache.get(&key("a")).unwrap(), b"contents");
}

#[test]
fn an_unwritable_cache_only_misses() {
    let not_a_directory = tempfile::NamedTempFile::new().unwrap();
    let cache = Cache::at(not_a_directory.path(), 1 << 20);
    cache.put(&key("a"), b"contents");
    assert_eq!(cache.get(&key("a")), None);
}

#[test]
fn the_entry_used_longest_ago_is_evicted() {
    let (cache, root) = cache_of(2500);
    cache.put(&key("used"), &[1; 1000]);
    cache.put(&key("idle"), &[2; 1000]);
    let entries = root.path().join("entries");
    fs::write(entries.join("notes"), [0; 5000]).unwrap();
    for name in names_in(&entries) {
        let earlier = SystemTime::now() - Duration::from_secs(60);
        File::open(entries.join(name)).unwrap().set_modified(earlier).unwrap();
    }
    cache.get(&key("used")).unwrap();
    cache.put(&key("new"), &[3; 1000]);
    let kept = ["used", "idle", "new"].map(|name| cache.get(&key(name)).is_some());
    assert_eq!(kept, [true, false, true]);
    assert!(entries.join("notes").exists());
}

#[test]
fn concurrent_writers_never_show_a_partial_entry() {
    let (cache, _root) = cache_of(1 << 20);
    thread::scope(|scope| {
        for writer in 0..4 {
            let cache = &cache;
            scope.spawn(move || {
                for _ in 0..10 {
                    cache.put(&key("shared"), &[writer; 50_000]);
                    let found = cache.get(&key("shared")).unwrap();
                    assert!(found == [found[0]; 50_000]);
                }
            });
        }
    });
}

#[test]
fn the_environment_chooses_the_directory() {
    if is_rerun() {
        return Cache::from_environment().put(&key("a"), b"contents");
    }
    for (settings, expected) in [
        ("FUFCC_CACHE=own XDG_CACHE_HOME=$PWD/xdg", "own"),
        ("FUFCC_CACHE= XDG_CACHE_HOME=$PWD/xdg", "xdg/fufcc"),
        ("FUFCC_CACHE= XDG_CACHE_HOME=relative", ".cache/fufcc"),
    ] {
        let home = tempdir().unwrap();
        output_of(&mut rerun(home.path(), &format!("export HOME=$PWD {settings}")));
        assert_eq!(names_in(&home.path().join(expected).join("entries")).len(), 1);
    }
}

#[test]
fn another_build_has_other_keys() {
    if is_rerun() {
        return Cache::at(Path::new("."), 1 << 20).put(&key("a"), b"contents");
    }
    let root = tempdir().unwrap();
    output_of(Command::new("cp").arg(env::current_exe().unwrap()).arg(root.path().join("other")));
    for (prepare, entries) in [("", 1), ("", 1), ("shift; set -- ./other \"$@\"", 2)] {
        output_of(&mut rerun(root.path(), prepare));
        assert_eq!(names_in(&root.path().join("entries")).len(), entries);
    }
}

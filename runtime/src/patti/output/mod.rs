//! Matches and readings as text.

#[cfg(feature = "program")]
pub(super) mod sentence;

use std::fmt::Write;

use super::tables::Tables;

/// Appends a reading, such as `NOUN[Case=Nom|Acc, Number=Sing]`.
pub fn write_reading(tables: &Tables, reading: &[u32], out: &mut String) {
    out.push_str(&tables.type_of(reading).name);
    let length = out.len();
    for (path, values) in tables.values_of(reading) {
        let before = if out.len() == length { "[" } else { ", " };
        let _ = write!(out, "{before}{path}={}", values.join("|"));
    }
    if out.len() > length {
        out.push(']');
    }
}

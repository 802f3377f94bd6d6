//! Hash tables.

use super::{MANY, Native, native, optional};
use crate::fuf::lisp::world::Table;
use crate::fuf::lisp::{Equality, Eval, Kind, Lisp, Style, Value};

pub const FUNCTIONS: &[Native] = &[
    native("make-hash-table", 0..=MANY, |l, a| {
        let known = [":test", ":size", ":rehash-size", ":rehash-threshold", ":synchronized"];
        let [test, ..] = l.keywords(a, known)?;
        let test = test.unwrap_or(l.new_symbol("eql"));
        let equality = match test.kind {
            Kind::Symbol("eq" | "eql") | Kind::Native(("eq" | "eql", _)) => Equality::Eql,
            Kind::Symbol("equal") | Kind::Native(("equal", _)) => Equality::Equal,
            Kind::Symbol("equalp") | Kind::Native(("equalp", _)) => Equality::Equalp,
            _ => return l.expected("`eq`, `eql`, `equal` or `equalp`", test),
        };
        Ok(l.new_table(equality))
    }),
    native("gethash", 2..=3, |l, a| {
        let found = l.entry(a[1], a[0])?;
        l.values(found.unwrap_or(optional(a, 2)), &[l.truth(found.is_some())?])
    }),
    native("remhash", 2..=2, |l, a| {
        l.set_entry(a[1], a[0], None).and_then(|was_there| l.truth(was_there))
    }),
    native("clrhash", 1..=1, |l, a| {
        l.impure = true;
        l.table(a[0])?.entries.clear();
        Ok(a[0])
    }),
    native("hash-table-count hash-table-size", 1..=1, |l, a| {
        let count = l.table(a[0])?.entries.len();
        Ok(l.new_integer(count as i64))
    }),
    native("maphash", 2..=2, |l, a| {
        l.entries(a[1])?.iter().try_fold(Value::NIL, |nil, entry| l.call(a[0], entry).map(|_| nil))
    }),
    native("hash-table-test", 1..=1, |l, a| {
        let name = match l.table(a[0])?.equality {
            Equality::Eql => "eql",
            Equality::Equal => "equal",
            Equality::Equalp => "equalp",
        };
        Ok(l.new_symbol(name))
    }),
];

impl<'a> Lisp<'a> {
    pub fn new_table(&mut self, equality: Equality) -> Value<'a> {
        self.world.tables.push(Table { equality, entries: Default::default() });
        self.value(Kind::Table(self.world.tables.len() - 1))
    }

    fn table(&mut self, table: Value<'a>) -> Eval<'a, &mut Table<'a>> {
        match table.kind {
            Kind::Table(index) => Ok(&mut self.world.tables[index]),
            _ => self.expected("a hash table", table),
        }
    }

    fn hash_key(&mut self, table: Value<'a>, key: Value<'a>) -> Eval<'a, String> {
        match (self.table(table)?.equality, key.address()) {
            _ if matches!(key.kind, Kind::Partial(_)) => self.expected("a key", key),
            (Equality::Eql, Some(address)) => Ok(format!("#<{address}>")),
            (Equality::Equal, Some(address)) if matches!(key.kind, Kind::Structure(_)) => {
                Ok(format!("#<{address}>"))
            }
            (Equality::Equalp, _) => Ok(self.print(key, Style::Source)?.to_lowercase()),
            _ => self.print(key, Style::Source),
        }
    }

    /// The value under `key`.
    pub fn entry(&mut self, table: Value<'a>, key: Value<'a>) -> Eval<'a, Option<Value<'a>>> {
        let key = self.hash_key(table, key)?;
        Ok(self.table(table)?.entries.get(&key).map(|[_, value]| *value))
    }

    /// Each key with its value, in order of insertion.
    pub fn entries(&mut self, table: Value<'a>) -> Eval<'a, Vec<[Value<'a>; 2]>> {
        let entries: Vec<_> = self.table(table)?.entries.values().copied().collect();
        self.spend(entries.len()).map(|()| entries)
    }

    /// Sets or removes an entry. Returns whether there was one.
    pub fn set_entry(
        &mut self,
        table: Value<'a>,
        key: Value<'a>,
        value: Option<Value<'a>>,
    ) -> Eval<'a, bool> {
        self.impure = true;
        let hash_key = self.hash_key(table, key)?;
        let entries = &mut self.table(table)?.entries;
        let former = match value {
            Some(value) => entries.insert(hash_key, [key, value]),
            None => entries.shift_remove(&hash_key),
        };
        Ok(former.is_some())
    }
}

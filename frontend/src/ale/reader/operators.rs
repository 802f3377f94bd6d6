//! The table of operators: Prolog's, ALE's, and those that a grammar declares.

use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

/// An operator's priority, and the highest that each operand may have.
#[derive(Clone, Copy)]
pub struct Operator {
    pub priority: u32,
    pub left: u32,
    pub right: u32,
}

pub const HIGHEST_PRIORITY: u32 = 1200;

const STANDARD: &[(u32, &str, &str)] = &[
    (1200, "xfx", ":- -->"),
    (1200, "fx", ":- ?-"),
    (1175, "xfx", "rule lex_rule"),
    (1175, "fx", "semantics"),
    (1160, "xfx", "morphs"),
    (1150, "xfx", "===> ---> +++> macro if"),
    (1150, "fx", "empty mode dynamic discontiguous multifile initialization"),
    (1125, "xfx", "**>"),
    (1100, "xfy", "; |"),
    (1050, "xfy", "-> *->"),
    (1000, "xfy", ","),
    (950, "xfx", "when"),
    (900, "xfx", "sub cons becomes"),
    (900, "fy", "\\+"),
    (800, "xfx", "intro goal"),
    (800, "xfy", ":"),
    (775, "fx", "=\\="),
    (700, "xfx", "=@ = \\= == \\== @< @> @=< @>= =.. is =:= =\\= < > =< >="),
    (500, "yfx", "+ - /\\ \\/"),
    (400, "yfx", "* / // mod rem << >>"),
    (375, "fx", "a_ @"),
    (200, "xfx", "**"),
    (200, "xfy", "^"),
    (200, "fy", "- + \\"),
];

pub struct Operators(FxHashMap<String, [Option<Operator>; 3]>);

impl Default for Operators {
    fn default() -> Self {
        let mut operators = Self(FxHashMap::default());
        for &(priority, kind, names) in STANDARD {
            for name in names.split(' ') {
                operators.declare(priority, kind, name);
            }
        }
        operators
    }
}

impl Operators {
    /// As Prolog's `op/3`. False if `kind` is not one of its kinds.
    pub fn declare(&mut self, priority: u32, kind: &str, name: &str) -> bool {
        let fixity = match kind {
            "fx" | "fy" => Fixity::Prefix,
            "xfx" | "xfy" | "yfx" => Fixity::Infix,
            "xf" | "yf" => Fixity::Postfix,
            _ => return false,
        };
        let operand = |is_y: bool| priority - u32::from(!is_y);
        self.0.entry(name.to_owned()).or_default()[fixity as usize] = (priority > 0).then(|| {
            let (left, right) = (operand(kind.starts_with('y')), operand(kind.ends_with('y')));
            Operator { priority, left, right }
        });
        true
    }

    pub fn get(&self, name: &str, fixity: Fixity) -> Option<Operator> {
        self.0.get(name)?[fixity as usize]
    }
}

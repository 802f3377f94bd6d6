//! The built-in functions of a `control` or `test`, in terms of the few that [`Expr`] has.

use super::expr::{Operand, Translator, choose, truth};
use crate::diagnostic::Diagnostic;
use crate::fuf::lisp::{Eval, Kind, Value};
use crate::fuf::tree::{Atom, BinaryOp, Expr, Path, UnaryOp};

/// An expression has no loop, so it looks at this many elements of a list in the graph.
const LONGEST_LIST: usize = 12;

impl<'a> Translator<'_, '_, 'a> {
    pub fn operator(&mut self, name: &str, operands: Vec<Operand<'a>>) -> Eval<'a, Operand<'a>> {
        use Operand::{Computed, Elements, Graph, Here, Known, Place};
        let sizes =
            operands.iter().map(|operand| if let Computed(_, size) = operand { *size } else { 1 });
        let (given, start) = (sizes.sum::<usize>(), self.grow(1)?);
        let expr = match (name, &operands[..]) {
            ("absolute-path", [Known(path), Here]) => return self.lowerer.path(*path).map(Place),
            ("gdp" | "top-gdp", [Graph, Place(path)]) | ("path-value", [Place(path)]) => {
                Expr::Read(path.clone())
            }
            ("gdp" | "top-gdp", [Graph, Known(path)]) | ("path-value", [Known(path)]) => {
                Expr::Read(self.lowerer.path(*path)?)
            }
            ("top-fd-to-list", [Computed(Expr::Read(path), _)]) => return Ok(self.elements(path)),
            ("format", [Known(stream), ..]) if stream.is_true() => return Ok(Known(Value::NIL)),
            ("identity" | "values" | "print" | "princ" | "prin1", [only]) => {
                return Ok(only.clone());
            }
            ("member" | "find", [item, list, options @ ..]) => {
                let test = self.test_option(name, options)?;
                let found = self.member(item, list, test)?;
                if name == "find" { choose(found, self.again(item)?, Expr::Nil) } else { found }
            }
            ("intersection", [Elements(path), list, options @ ..])
            | ("intersection", [list, Elements(path), options @ ..]) => {
                let test = self.test_option(name, options)?;
                self.any_element(path, |this, element| this.member(&element, list, test))?
            }
            _ => self.compute(name, &operands)?,
        };
        Ok(Computed(expr, given + self.grow(0)? - start + 1))
    }

    fn compute(&mut self, name: &str, operands: &[Operand<'a>]) -> Eval<'a, Expr> {
        use BinaryOp::{Add, Divide, Less, Mod, Multiply, NumberEqual, Subtract};
        Ok(match (name, operands) {
            ("not" | "null", [x]) => not(self.condition(x.clone())?),
            ("atom", [x]) => not(unary(UnaryOp::Consp, self.once(x)?)),
            ("listp", [x]) => {
                Expr::Or(vec![not(self.once(x)?), unary(UnaryOp::Consp, self.again(x)?)])
            }
            ("1+", [x]) => binary(Add, self.once(x)?, integer(1)),
            ("1-", [x]) => binary(Subtract, self.once(x)?, integer(1)),
            ("-", [x]) => binary(Subtract, integer(0), self.once(x)?),
            ("/", [x]) => binary(Divide, integer(1), self.once(x)?),
            ("zerop", [x]) => binary(NumberEqual, self.once(x)?, integer(0)),
            ("plusp", [x]) => binary(Less, integer(0), self.once(x)?),
            ("minusp", [x]) => binary(Less, self.once(x)?, integer(0)),
            ("evenp" | "oddp", [x]) => binary(
                NumberEqual,
                binary(Mod, self.once(x)?, integer(2)),
                integer((name == "oddp").into()),
            ),
            ("abs", [x]) => choose(
                binary(Less, self.once(x)?, integer(0)),
                binary(Subtract, integer(0), self.again(x)?),
                self.again(x)?,
            ),
            ("min" | "max" | "+" | "*", [x]) => self.once(x)?,
            ("min" | "max", [others @ .., y]) => {
                let x = self.operator(name, others.to_vec())?;
                let (smaller, larger) = if name == "min" { (y, &x) } else { (&x, y) };
                choose(
                    binary(Less, self.once(smaller)?, self.once(larger)?),
                    self.again(y)?,
                    self.again(&x)?,
                )
            }
            ("+" | "-" | "*" | "/", [first, more @ ..]) => {
                let operator = [Add, Subtract, Multiply, Divide]["+-*/".find(name).unwrap_or(0)];
                more.iter().try_fold(self.once(first)?, |total, x| {
                    self.once(x).map(|x| binary(operator, total, x))
                })?
            }
            ("=" | "/=" | "<" | ">" | "<=" | ">=", [_, _, ..]) => {
                self.comparisons(name, operands)?
            }
            ("string-equal", [x, y]) => binary(
                BinaryOp::Equalp,
                unary(UnaryOp::String, self.once(x)?),
                unary(UnaryOp::String, self.once(y)?),
            ),
            ("string/=", [x, y]) => {
                not(binary(BinaryOp::StringEqual, self.once(x)?, self.once(y)?))
            }
            _ => match (unary_operator(name), binary_operator(name), operands) {
                (Some(operator), _, [x]) => unary(operator, self.once(x)?),
                (_, Some(operator), [x, y]) => binary(operator, self.once(x)?, self.once(y)?),
                _ => return self.unsupported(name),
            },
        })
    }

    fn comparisons(&mut self, name: &str, operands: &[Operand<'a>]) -> Eval<'a, Expr> {
        let mut all = None;
        for (at, left) in operands.iter().enumerate().rev().skip(1) {
            // `/=` holds of every two operands, the others of neighbours.
            for right in operands[at + 1..].iter().take(if name == "/=" { usize::MAX } else { 1 }) {
                let (x, y) = (self.again(left)?, self.again(right)?);
                let holds = match name {
                    "=" => binary(BinaryOp::NumberEqual, x, y),
                    "/=" => not(binary(BinaryOp::NumberEqual, x, y)),
                    "<" => binary(BinaryOp::Less, x, y),
                    ">" => binary(BinaryOp::Less, y, x),
                    "<=" => not(binary(BinaryOp::Less, y, x)),
                    _ => not(binary(BinaryOp::Less, x, y)),
                };
                all = Some(match all {
                    Some(rest) => choose(holds, rest, Expr::Nil),
                    None => holds,
                });
            }
        }
        Ok(all.unwrap_or_else(truth))
    }

    fn test_option(&self, name: &str, options: &[Operand<'a>]) -> Eval<'a, &'a str> {
        match options {
            [] => Ok("eql"),
            [Operand::Known(keyword), Operand::Known(test)]
                if keyword.is(":test") && !matches!(test.kind, Kind::Lambda(_)) =>
            {
                test.function_name().map_or_else(|| self.unsupported(name), Ok)
            }
            _ => self.unsupported(name),
        }
    }

    fn member(&mut self, item: &Operand<'a>, list: &Operand<'a>, test: &str) -> Eval<'a, Expr> {
        let matches = |this: &mut Self, element| {
            this.copy(item).and_then(|item| this.compute(test, &[item, element]))
        };
        match list {
            Operand::Known(list) => {
                let elements = self.lowerer.lisp.items(*list)?.into_iter();
                let tests = elements
                    .map(|element| matches(self, Operand::Known(element)))
                    .collect::<Eval<Vec<_>>>()?;
                Ok(if tests.is_empty() { Expr::Nil } else { Expr::Or(tests) })
            }
            Operand::Elements(path) => self.any_element(path, matches),
            _ => self.unsupported("member"),
        }
    }

    fn elements(&mut self, path: &Path) -> Operand<'a> {
        let title =
            format!("a `control` or `test` sees only the first {LONGEST_LIST} elements of a list");
        self.lowerer.warn(
            Diagnostic::warning("bounded-list", title),
            self.lowerer.lisp.here,
            "any more are ignored here",
        );
        Operand::Elements(path.clone())
    }

    /// Whether `holds` is true of an element. The list ends at the first `car` without a value.
    fn any_element(
        &mut self,
        list: &Path,
        mut holds: impl FnMut(&mut Self, Operand<'a>) -> Eval<'a, Expr>,
    ) -> Eval<'a, Expr> {
        (0..LONGEST_LIST).rev().try_fold(Expr::Nil, |later, position| {
            let mut path = list.clone();
            path.attributes
                .extend(std::iter::repeat_n("cdr", position).chain(["car"]).map(Into::into));
            let read = Expr::Read(path);
            let is_none =
                binary(BinaryOp::Equal, read.clone(), Expr::Constant(Atom::Symbol("none".into())));
            let here = holds(self, Operand::Computed(read.clone(), 1))?;
            self.grow(6)?;
            Ok(choose(Expr::Or(vec![not(read), is_none]), Expr::Nil, Expr::Or(vec![here, later])))
        })
    }

    fn once(&mut self, operand: &Operand<'a>) -> Eval<'a, Expr> {
        self.expr(operand.clone())
    }

    /// A further copy of `operand`, which counts towards the size.
    fn again(&mut self, operand: &Operand<'a>) -> Eval<'a, Expr> {
        self.copy(operand).and_then(|copy| self.expr(copy))
    }
}

fn unary_operator(name: &str) -> Option<UnaryOp> {
    Some(match name {
        "numberp" | "realp" => UnaryOp::Numberp,
        "integerp" => UnaryOp::Integerp,
        "floatp" => UnaryOp::Floatp,
        "stringp" => UnaryOp::Stringp,
        "symbolp" => UnaryOp::Symbolp,
        "characterp" => UnaryOp::Characterp,
        "consp" => UnaryOp::Consp,
        "string" | "symbol-name" => UnaryOp::String,
        "length" => UnaryOp::Length,
        _ => return None,
    })
}

fn binary_operator(name: &str) -> Option<BinaryOp> {
    Some(match name {
        "eq" | "eql" | "equal" | "char=" => BinaryOp::Equal,
        "equalp" | "equality" => BinaryOp::Equalp,
        "string=" => BinaryOp::StringEqual,
        "subsume" => BinaryOp::Subsume,
        "mod" => BinaryOp::Mod,
        "rem" => BinaryOp::Rem,
        _ => return None,
    })
}

fn integer(value: i64) -> Expr {
    Expr::Constant(Atom::Number(value.to_string().into()))
}

fn not(operand: Expr) -> Expr {
    choose(operand, Expr::Nil, truth())
}

fn unary(operator: UnaryOp, operand: Expr) -> Expr {
    Expr::Unary(operator, Box::new(operand))
}

fn binary(operator: BinaryOp, left: Expr, right: Expr) -> Expr {
    Expr::Binary(operator, Box::new([left, right]))
}

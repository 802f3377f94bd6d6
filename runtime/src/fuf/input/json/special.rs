//! Paths, and the values of special attributes. They are rewritten in FUF's syntax for its reader,
//! so the two syntaxes cannot differ in what these mean.

use std::ops::Range;

use super::Reader;
use crate::fuf::input::lexer::{Token, is_blank};
use crate::fuf::input::{Op, Read, reader};
use crate::fuf::value::AttrId;

impl Reader<'_, '_> {
    /// The steps of the path in the next string.
    pub(super) fn path(&mut self) -> Read<Range<u32>> {
        self.buffers.rewritten.clear();
        self.rewrite_path()?;
        self.reread(self.lexer.start, |reader| reader.lexer.next().and_then(|_| reader.path()))
    }

    /// The value of a special attribute, or with `None` of `fset`.
    #[cold]
    pub(super) fn special(&mut self, attr: Option<AttrId>) -> Read<bool> {
        self.lexer.peek();
        let start = self.lexer.start;
        self.rewrite_value()?;
        self.reread(start, |reader| match attr {
            Some(attr) => reader.lexer.next().and_then(|token| reader.special(attr, token)),
            None => reader.fset(),
        })?;
        Ok(false)
    }

    /// `{"$ref": …}` as the value of a special attribute.
    pub(super) fn shared_special(&mut self, attr: AttrId) -> Read<bool> {
        let path = self.lone_reference(Self::path)?;
        self.emit(Op::Conflate(attr, path));
        Ok(false)
    }

    fn lone_reference<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        self.lexer.expect(b'{', "`{`")?;
        if self.lexer.string(&mut self.buffers.unescaped, "`\"$ref\"`")? != "$ref" {
            return self
                .lexer
                .error("an object here can only be a path, such as {\"$ref\": \"^ a\"}");
        }
        self.lexer.expect(b':', "`:`")?;
        let path = read(self)?;
        self.lexer.expect(b'}', "`}`").map(|()| path)
    }

    /// Reads all the rewritten text with `read`. Its errors are placed at `start`.
    fn reread<T>(
        &mut self,
        start: usize,
        read: impl FnOnce(&mut reader::Reader) -> Read<T>,
    ) -> Read<T> {
        let mut reader = reader::Reader::new(&self.buffers.rewritten, "", self.input, self.names);
        let outcome = read(&mut reader).and_then(|value| match reader.lexer.next()? {
            Token::End => Ok(value),
            token => reader.lexer.unexpected(token, "nothing more"),
        });
        outcome.map_err(|mut error| {
            (error.at, error.is_incomplete) = (start, false);
            error
        })
    }

    fn rewrite_path(&mut self) -> Read<()> {
        let expected = "a path in a string, such as \"^ subject\"";
        let path = self.lexer.string(&mut self.buffers.unescaped, expected)?.trim();
        let path = path.strip_prefix('{').and_then(|rest| rest.strip_suffix('}')).unwrap_or(path);
        if path.starts_with(['#', '/']) || path.contains(['{', '}', ';']) {
            return self
                .lexer
                .error("a path is attributes between spaces, as in \"^ subject number\"");
        }
        self.buffers.rewritten.extend(["{", path, "}"]);
        Ok(())
    }

    fn rewrite_value(&mut self) -> Read<()> {
        self.buffers.rewritten.clear();
        let mut depth = 0_usize;
        loop {
            let mut is_new = self.lexer.eat(b'[');
            match is_new {
                true => self.buffers.rewritten.push('('),
                false => self.rewrite_leaf()?,
            }
            depth += usize::from(is_new);
            while depth > 0 && !self.has_more(is_new, b']', "`,` or `]`")? {
                self.buffers.rewritten.push(')');
                (depth, is_new) = (depth - 1, false);
            }
            match depth {
                0 => return Ok(()),
                _ if is_new => {}
                _ => self.buffers.rewritten.push(' '),
            }
        }
    }

    fn rewrite_leaf(&mut self) -> Read<()> {
        let word = match self.lexer.peek() {
            b'{' => return self.lone_reference(Self::rewrite_path),
            b'"' => self.lexer.string(&mut self.buffers.unescaped, "a string")?,
            _ => match self.lexer.literal()? {
                "null" => "none",
                "true" => "yes",
                "false" => "no",
                number => number,
            },
        };
        let is_plain = |char: char| match char.is_ascii() {
            true => char.is_alphanumeric() || "+-*/<>=!?%&$_.@^~:".contains(char),
            false => !is_blank(char),
        };
        let out = &mut self.buffers.rewritten;
        match word {
            "..." => out.push_str("dots"),
            _ if !word.is_empty() && word.chars().all(is_plain) => out.push_str(word),
            _ => out.extend(["\"", &word.replace('\\', "\\\\").replace('"', "\\\""), "\""]),
        }
        Ok(())
    }
}

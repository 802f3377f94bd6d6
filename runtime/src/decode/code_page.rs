//! Encodings that a text cannot tell of itself, and that the user names.
//!
//! One name covers all the files of a run, and some of those may be Unicode. So a text with a
//! byte-order mark is left as it is, and so is one that is valid UTF-8, which text in a code page
//! almost never is.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};
use std::str::FromStr;

use encoding_rs::{DecoderResult, Encoding};

/// An encoding such as `windows-1251` or `shift_jis`, by any of its usual names.
///
/// ```
/// use fufcc_runtime::decode::{CodePage, decode};
///
/// let cyrillic: CodePage = "cp1251".parse()?;
/// assert_eq!(decode(&cyrillic.to_unicode(b"\xe4\xe0".to_vec())?), "да");
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodePage(&'static Encoding);

/// Names from Windows and Python that the Encoding Standard lacks.
const ALIASES: &[(&str, &str)] = &[
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("cp65001", "utf-8"),
    ("eucjp", "euc-jp"),
    ("euckr", "euc-kr"),
    ("macroman", "macintosh"),
    ("shiftjis", "shift_jis"),
    ("utf16", "utf-16"),
    ("utf16be", "utf-16be"),
    ("utf16le", "utf-16le"),
    ("utf8sig", "utf-8"),
];

const MARKS: [&[u8]; 4] = [b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff"];

impl FromStr for CodePage {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, UnknownCodePage> {
        let bare = name.to_ascii_lowercase().replace(['-', '_'], "").replace("windows", "cp");
        let alias = ALIASES.iter().find(|(alias, _)| *alias == bare).map(|(_, label)| *label);
        let find = |label: &str| Encoding::for_label_no_replacement(label.as_bytes());
        let found =
            [name, &name.replace('_', "-"), alias.unwrap_or(&bare)].into_iter().find_map(find);
        found.map(Self).ok_or_else(|| UnknownCodePage(name.to_owned()))
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(self.0.name())
    }
}

/// The error for a name that is no [`CodePage`]'s.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct UnknownCodePage(String);

impl fmt::Display for UnknownCodePage {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(
            out,
            "unknown encoding `{}`: expected one that web browsers know, such as windows-1251, \
             iso-8859-2, koi8-r, shift_jis, gbk or utf-16le",
            self.0
        )
    }
}

impl std::error::Error for UnknownCodePage {}

impl CodePage {
    /// A whole file, as bytes for [`decode`](super::decode). It is an error if they are neither
    /// Unicode nor in this encoding.
    pub fn to_unicode(self, bytes: Vec<u8>) -> io::Result<Vec<u8>> {
        // UTF-16 and ISO-2022-JP can pass for UTF-8, but for these two bytes.
        let has_controls = memchr::memchr2(0, 0x1b, &bytes).is_some();
        if has_mark(&bytes)
            || str::from_utf8(&bytes).is_ok() && (self.0.is_ascii_compatible() || !has_controls)
        {
            return Ok(bytes);
        }
        let mut recoder = Recoder::new(self, &bytes[..]);
        recoder.state = recoder.start_recoding();
        let mut recoded = Vec::new();
        recoder.read_to_end(&mut recoded).map(|_| recoded)
    }

    /// A stream, as bytes for a [`Decoder`](super::Decoder). It is recoded from its first line that
    /// is not UTF-8, and no complete line is held back.
    pub fn reader(self, bytes: impl Read) -> impl Read {
        Recoder::new(self, bytes)
    }
}

fn has_mark(bytes: &[u8]) -> bool {
    MARKS.iter().any(|mark| bytes.starts_with(mark))
}

/// The most of a line that is examined at once.
const SAMPLE: u64 = 1 << 16;

struct Recoder<R> {
    page: CodePage,
    source: BufReader<R>,
    state: State,
    /// What is ready to be read, from `given` on; and the error that follows it.
    ready: Vec<u8>,
    given: usize,
    error: Option<io::Error>,
    /// The line ends that have been read, and whether the last byte was a CR.
    line_ends: u64,
    after_cr: bool,
}

enum State {
    Start,
    /// Nothing but ASCII so far.
    Undecided,
    Unicode,
    /// UTF-8 beyond ASCII has been seen, so another encoding can no longer be right for all.
    Utf8,
    Recoding(encoding_rs::Decoder),
    Done,
}

impl<R: Read> Recoder<R> {
    fn new(page: CodePage, source: R) -> Self {
        let (source, state) = (BufReader::with_capacity(SAMPLE as usize, source), State::Start);
        let (ready, given, error, line_ends, after_cr) = Default::default();
        Self { page, source, state, ready, given, error, line_ends, after_cr }
    }

    fn start_recoding(&self) -> State {
        State::Recoding(self.page.0.new_decoder_without_bom_handling())
    }

    /// Takes what has come, if that is plain; or else up to the end of a line, or of a character.
    fn take(&mut self) -> io::Result<Vec<u8>> {
        let at_hand = self.source.fill_buf()?;
        let length = match self.state {
            State::Start => 0,
            State::Undecided | State::Utf8 => Encoding::ascii_valid_up_to(at_hand),
            _ => at_hand.len(),
        };
        let mut taken = at_hand[..length].to_vec();
        self.source.consume(length);
        if length == 0 {
            self.source.by_ref().take(SAMPLE).read_until(b'\n', &mut taken)?;
            while taken.len() as u64 >= SAMPLE
                && str::from_utf8(&taken).is_err_and(|error| error.error_len().is_none())
                && self.source.by_ref().take(1).read_to_end(&mut taken)? > 0
            {}
        }
        Ok(taken)
    }

    fn refill(&mut self) -> io::Result<()> {
        let bytes = self.take()?;
        (self.given, self.ready) = (0, Vec::new());
        if matches!(self.state, State::Start) {
            self.state = match has_mark(&bytes) {
                true => State::Unicode,
                false if self.page.0.is_ascii_compatible() => State::Undecided,
                false => self.start_recoding(),
            };
        }
        match (&self.state, str::from_utf8(&bytes).is_ok()) {
            (State::Undecided, true) if !bytes.is_ascii() => self.state = State::Utf8,
            (State::Undecided, false) => self.state = self.start_recoding(),
            (State::Utf8, false) => return Err(self.fault("UTF-8, as the lines before it are")),
            _ => {}
        }
        let (at_end, mut is_valid) = (bytes.is_empty(), true);
        if let State::Recoding(decoder) = &mut self.state {
            let room = decoder.max_utf8_buffer_length_without_replacement(bytes.len());
            self.ready.resize(room.ok_or(io::ErrorKind::OutOfMemory)?, 0);
            let (result, _, length) =
                decoder.decode_to_utf8_without_replacement(&bytes, &mut self.ready, at_end);
            self.ready.truncate(length);
            is_valid = result == DecoderResult::InputEmpty;
        } else {
            self.ready = bytes;
        }
        for &byte in &self.ready {
            self.line_ends += u64::from(byte == b'\r' || byte == b'\n' && !self.after_cr);
            self.after_cr = byte == b'\r';
        }
        if !is_valid {
            self.error = Some(self.fault(self.page.0.name()));
        }
        if at_end || !is_valid {
            self.state = State::Done;
        }
        Ok(())
    }

    fn fault(&self, encoding: &str) -> io::Error {
        let line = self.line_ends + 1;
        io::Error::new(io::ErrorKind::InvalidData, format!("line {line} is not valid {encoding}"))
    }
}

impl<R: Read> Read for Recoder<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.given == self.ready.len() {
            match self.state {
                State::Done => return self.error.take().map_or(Ok(0), Err),
                _ => self.refill()?,
            }
        }
        let count = (&self.ready[self.given..]).read(buffer)?;
        self.given += count;
        Ok(count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::decode::decode;

    /// The text, or the error, which must be the same for a file and for a stream cut anywhere.
    fn read(name: &str, bytes: &[u8]) -> Result<String, String> {
        let page: CodePage = name.parse().unwrap();
        let text =
            |read: io::Result<Vec<u8>>| read.map(|it| decode(&it)).map_err(|it| it.to_string());
        let whole = text(page.to_unicode(bytes.to_vec()));
        for cut in 0..bytes.len() {
            let (mut reader, mut read) =
                (page.reader(bytes[..cut].chain(&bytes[cut..])), Vec::new());
            assert_eq!(text(reader.read_to_end(&mut read).map(|_| read)), whole, "cut at {cut}");
        }
        whole
    }

    #[test]
    fn a_named_encoding_is_read() {
        assert_eq!(read("cp1251", b"a\r\n\xe4\xe0\nb").unwrap(), "a\nда\nb");
        assert_eq!(read("cp932", b"\"\x83\\\x83t\x83g\"\n").unwrap(), "\"ソフト\"\n");
        assert_eq!(read("UTF_16LE", b"\x2d\x4e\n\0").unwrap(), "中\n");
        assert_eq!(read("iso-2022-jp", b"\x1b$B$\"\x1b(B").unwrap(), "あ");
        assert_eq!(read("latin-1", b"caf\xe9").unwrap(), "café");
    }

    #[test]
    fn unicode_stays_unicode() {
        assert_eq!(read("cp1251", "a\nда\n".as_bytes()).unwrap(), "a\nда\n");
        assert_eq!(read("cp1251", b"\xff\xfe\x34\x04\n\0").unwrap(), "д\n");
        let long = "€".repeat(SAMPLE as usize);
        let (mut reader, mut text) =
            (CodePage(encoding_rs::GBK).reader(long.as_bytes()), String::new());
        reader.read_to_string(&mut text).unwrap();
        assert!(text == long);
    }

    #[test]
    fn bytes_outside_the_encoding_are_an_error_with_their_line() {
        assert_eq!(read("sjis", b"a\r\nb\r\x83").unwrap_err(), "line 3 is not valid Shift_JIS");
        assert_eq!(read("utf8", b"a\ncaf\xe9\n").unwrap_err(), "line 2 is not valid UTF-8");
        let mut mixed = CodePage(encoding_rs::WINDOWS_1251).reader(&b"\xd0\xb4\n\xe4\n"[..]);
        let error = mixed.read_to_end(&mut Vec::new()).unwrap_err().to_string();
        assert_eq!(error, "line 2 is not valid UTF-8, as the lines before it are");
    }
}

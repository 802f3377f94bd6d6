//! Joining by the role of each token. Only punctuation is merged or dropped; words stay as given.

use super::{Style, is_stop, push_with_ascii_capital};
use crate::fuf::linearizer::english::starts_with_vowel_sound;
use crate::fuf::linearizer::html::escape;
use crate::fuf::linearizer::tokens::{Kind, Token, Tokens};

const OPENING: [char; 8] = ['(', '[', '{', '“', '‘', '«', '¿', '¡'];
const CLOSING: [char; 6] = [')', ']', '}', '”', '’', '»'];
/// Marks that open or close according to where they stand.
const QUOTES: [char; 4] = ['"', '\'', '`', '*'];
const SENTENCE_ENDS: [char; 7] = ['.', '!', '?', '…', '。', '！', '？'];

pub fn join(tokens: &Tokens, style: Style, out: &mut String) {
    let mut writer = Writer {
        tokens,
        is_html: tokens.list.iter().any(|token| is_tag(token.kind)),
        out,
        tags: &[],
        previous: "",
        wants_space: false,
        stop: None,
        in_quotes: false,
        capital: style.capital,
    };
    let mut first_tag = 0;
    for (index, &token) in tokens.list.iter().enumerate() {
        writer.capital |= token.capital;
        if is_tag(token.kind) {
            writer.tags = &tokens.list[first_tag..=index];
            continue;
        }
        first_tag = index + 1;
        let text = tokens.text_of(token);
        match token.kind {
            Kind::Indefinite => writer.word(article(tokens, &tokens.list[index + 1..])),
            Kind::Before => writer.mark(text, true),
            Kind::After => writer.mark(text, false),
            Kind::Mark => writer.free_mark(text),
            Kind::Particle if is_single_mark(text) => writer.free_mark(text),
            Kind::Particle if matches!(text, "'s" | "’s" | "n't" | "n’t") => {
                writer.wants_space = false;
                writer.word(text);
            }
            _ => writer.word(text),
        }
    }
    match tokens.ends_plainly() {
        true => writer.out.push(if style.question { '?' } else { '.' }),
        false => writer.finish(style.question),
    }
}

fn is_tag(kind: Kind) -> bool {
    matches!(kind, Kind::StartTag | Kind::EndTag | Kind::LoneTag)
}

fn is_single_mark(text: &str) -> bool {
    let mut chars = text.chars();
    let (Some(only), None) = (chars.next(), chars.next()) else { return false };
    is_stop(text.as_bytes()[0])
        || OPENING.contains(&only)
        || CLOSING.contains(&only)
        || matches!(only, '"' | '\'')
}

fn article(tokens: &Tokens, following: &[Token]) -> &'static str {
    let is_spoken = |token: &&Token| {
        !is_tag(token.kind) && tokens.text_of(**token).contains(char::is_alphanumeric)
    };
    let is_an = following.iter().find(is_spoken).is_some_and(|&token| match token.kind {
        Kind::AfterAn => true,
        Kind::AfterA => false,
        _ => starts_with_vowel_sound(tokens.text_of(token)),
    });
    if is_an { "an" } else { "a" }
}

struct Writer<'a> {
    tokens: &'a Tokens,
    out: &'a mut String,
    is_html: bool,
    /// The tags since the last text. They wait until it is known whether a space goes among them.
    tags: &'a [Token],
    /// The last text written.
    previous: &'a str,
    wants_space: bool,
    /// The stop that ends `previous`, if that is punctuation and not a word.
    stop: Option<Stop<'a>>,
    in_quotes: bool,
    /// Whether the next word takes a capital.
    capital: bool,
}

struct Stop<'a> {
    /// Its index in the output.
    at: usize,
    /// The text before it.
    after: &'a str,
}

impl<'a> Writer<'a> {
    fn word(&mut self, text: &'a str) {
        let space = self.wants_space && !text.starts_with(' ');
        if !self.tags.is_empty() {
            self.separate(space);
        } else if space {
            self.out.push(' ');
        }
        match (std::mem::take(&mut self.capital), text.as_bytes()) {
            (true, [b'a'..=b'z'] | [b'a'..=b'z', b'a'..=b'z' | b' ', ..]) if !self.is_html => {
                push_with_ascii_capital(text, self.out)
            }
            (true, _) => self.write_capitalized(text),
            (false, _) => self.write(text),
        }
        (self.previous, self.stop, self.wants_space) = (text, None, !text.ends_with(' '));
    }

    /// "iPhone" and "mRNA" keep their spelling.
    #[inline(never)]
    fn write_capitalized(&mut self, text: &str) {
        let mut rest = text.chars();
        if let Some(first) = rest.next().filter(|first| first.is_lowercase())
            && !rest.as_str().starts_with(char::is_uppercase)
        {
            push_title_case(first, self.out);
            self.write(rest.as_str());
        } else {
            self.write(text);
        }
    }

    /// A mark that is a leaf of its own. Straight double quotes open and close in turn.
    fn free_mark(&mut self, text: &'a str) {
        let opens = if text.starts_with('"') { !self.in_quotes } else { self.previous.is_empty() };
        self.in_quotes ^= text.starts_with('"');
        self.mark(text, opens || text.starts_with('`'));
    }

    fn mark(&mut self, text: &'a str, opens: bool) {
        let text = self.merge(text);
        let Some(last) = text.bytes().next_back() else { return };
        let closes =
            text.starts_with(CLOSING) || !opens && (text.starts_with(QUOTES) || text == ">");
        if closes && !text.starts_with(QUOTES) && !text.starts_with(['”', '’', '»']) {
            self.drop_stop_if(|stop| stop == b',');
        }
        let hugs_left = closes || is_stop(text.as_bytes()[0]) || text.starts_with([' ', '…']);
        let hugs_right =
            text.ends_with(OPENING) || opens && (text.ends_with(QUOTES) || text == "<");
        self.separate(self.wants_space && !hugs_left);
        self.write(text);
        self.stop = is_stop(last).then(|| Stop {
            at: self.out.len() - 1,
            after: if text.len() > 1 { &text[..text.len() - 1] } else { self.previous },
        });
        (self.previous, self.wants_space) = (text, !hugs_right && last != b' ');
    }

    /// Settles a stop at the start of `mark` with what precedes it, and returns what is left.
    fn merge(&mut self, mark: &'a str) -> &'a str {
        let (next, rest) = match mark.as_bytes() {
            [b'.', b'.', ..] => return mark,
            [next, ..] if is_stop(*next) => (*next, &mark[1..]),
            _ => return mark,
        };
        let is_first =
            self.previous.is_empty() || !self.wants_space && !self.previous.ends_with(' ');
        if is_first {
            return rest.trim_start_matches([',', '.', ';', ':', '!', '?', ' ']);
        }
        // A dot may belong to an abbreviation, so only another dot merges with it.
        self.drop_stop_if(|stop| stop != b'.' && strength(stop) < strength(next));
        let last = self.previous.as_bytes()[self.previous.len() - 1];
        let is_redundant = match self.stop {
            Some(_) if last != b'.' => last == next || strength(last) > strength(next),
            _ => last == next || next == b'.' && self.previous.ends_with(SENTENCE_ENDS),
        };
        if is_redundant { rest } else { mark }
    }

    fn drop_stop_if(&mut self, is_dropped: impl Fn(u8) -> bool) {
        if let Some(stop) = self.stop.take_if(|stop| is_dropped(self.out.as_bytes()[stop.at])) {
            self.out.remove(stop.at);
            self.previous = stop.after;
        }
    }

    /// Writes the waiting tags, with the space outside the elements on both sides.
    fn separate(&mut self, mut space: bool) {
        for &tag in std::mem::take(&mut self.tags) {
            if tag.kind != Kind::EndTag && std::mem::take(&mut space) {
                self.out.push(' ');
                space = tag.kind == Kind::LoneTag;
            }
            self.out.push_str(self.tokens.text_of(tag));
        }
        if space {
            self.out.push(' ');
        }
    }

    fn write(&mut self, text: &str) {
        if self.is_html { escape(text, false, self.out) } else { self.out.push_str(text) }
    }

    #[inline(never)]
    fn finish(mut self, is_question: bool) {
        let unquoted = self.previous.trim_end_matches(['"', '\'', '”', '’', '»']);
        let is_ended = match self.stop {
            Some(_) => !self.previous.ends_with(','),
            None if is_question => unquoted.ends_with('?'),
            None => unquoted.ends_with(SENTENCE_ENDS),
        };
        if !is_ended {
            self.mark(if is_question { "?" } else { "." }, false);
        }
        self.separate(false);
    }
}

fn strength(stop: u8) -> u8 {
    match stop {
        b',' => 0,
        b';' => 1,
        b':' => 2,
        b'.' => 3,
        _ => 4,
    }
}

fn push_title_case(letter: char, out: &mut String) {
    match letter {
        'ǆ' => out.push('ǅ'),
        'ǉ' => out.push('ǈ'),
        'ǌ' => out.push('ǋ'),
        'ǳ' => out.push('ǲ'),
        // Georgian has capitals, but does not start sentences with them.
        'ა'..='ჿ' => out.push(letter),
        _ => {
            let mut upper = letter.to_uppercase();
            out.extend(upper.next());
            out.extend(upper.flat_map(char::to_lowercase));
        }
    }
}

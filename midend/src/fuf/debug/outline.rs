//! Where each feature of an input stands in its text.
//!
//! The runtime's readers keep no positions, for speed. This reads a text again once they have
//! accepted it, so it checks nothing.

use std::ops::Range;

use fufcc_frontend::letters::fold;

/// The first is the whole input, and a parent comes before its children.
pub struct Outline {
    pub features: Vec<Feature>,
    pub is_json: bool,
    /// The attributes that the input's own paths, patterns and csets name.
    pub mentions: Vec<String>,
}

pub struct Feature {
    pub parent: usize,
    /// In lower case.
    pub name: String,
    /// Empty if the text implies the attribute, as a list does `car`.
    pub key: Range<usize>,
    pub value: Range<usize>,
    /// The value in lower case, if it may be a symbol.
    pub symbol: Option<String>,
    pub is_path: bool,
    pub children: Vec<usize>,
}

impl Feature {
    pub fn whole(&self) -> Range<usize> {
        self.key.start..self.value.end
    }
}

/// A word, a string, or a list of any sort of brackets.
struct Form {
    range: Range<usize>,
    items: Vec<usize>,
}

impl Outline {
    pub fn new(text: &str) -> Self {
        let is_json = text.trim_start().starts_with('{');
        let forms = forms(text, is_json);
        let outline = Self { features: Vec::new(), is_json, mentions: Vec::new() };
        let mut reader = Reader { text, forms: &forms, outline, pending: Vec::new() };
        let top = forms[0].items.first().copied().unwrap_or(0);
        reader.add(0, String::new(), None, top);
        reader.pending.push((0, top));
        while let Some((feature, form)) = reader.pending.pop() {
            let first = reader.pending.len();
            reader.value(feature, form);
            reader.pending[first..].reverse();
        }
        reader.outline
    }

    /// `{subject number}`
    pub fn path(&self, feature: usize) -> String {
        format!("{{{}}}", self.names(feature).join(" "))
    }

    /// The attributes that lead to the feature.
    pub fn names(&self, feature: usize) -> Vec<String> {
        let mut names: Vec<_> =
            self.upwards(feature).map(|at| self.features[at].name.clone()).collect();
        names.reverse();
        names
    }

    /// The path, or "the input" for the whole.
    pub fn title(&self, feature: usize) -> String {
        if feature == 0 { "the input".to_owned() } else { self.path(feature) }
    }

    /// The feature and those around it, apart from the whole input.
    pub fn upwards(&self, feature: usize) -> impl Iterator<Item = usize> {
        let above = std::iter::successors(Some(feature), |&at| Some(self.features[at].parent));
        above.take_while(|&at| at != 0)
    }

    pub fn child(&self, fd: usize, name: &str) -> Option<usize> {
        self.features[fd].children.iter().copied().find(|&at| self.features[at].name == name)
    }

    /// The feature at the end of a path, or the last one on the way there.
    pub fn nearest(&self, path: &[String]) -> usize {
        let way = path.iter().scan(0, |at, name| self.child(*at, name).inspect(|&it| *at = it));
        way.last().unwrap_or(0)
    }

    /// False for a step of a list or of a path on the left, which shares the text of what is below.
    pub fn owns_value(&self, feature: usize) -> bool {
        let Feature { value, children, .. } = &self.features[feature];
        children.first().is_none_or(|&child| self.features[child].value != *value)
    }

    /// The value without its quotes, if it is one word, string or number of `text`.
    pub fn leaf<'t>(&self, feature: usize, text: &'t str) -> Option<&'t str> {
        let Feature { value, children, .. } = &self.features[feature];
        let value = &text[value.clone()];
        let is_leaf = children.is_empty() && !value.starts_with(['(', '{', '[', '~', '#']);
        let unquoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        is_leaf.then(|| unquoted.unwrap_or(value))
    }
}

struct Reader<'r> {
    text: &'r str,
    forms: &'r [Form],
    outline: Outline,
    /// Forms that give a value to a feature.
    pending: Vec<(usize, usize)>,
}

impl<'r> Reader<'r> {
    fn text(&self, form: usize) -> &'r str {
        &self.text[self.forms[form].range.clone()]
    }

    fn name(&self, form: usize) -> String {
        fold(self.text(form).trim_matches(['"', '|']))
    }

    fn add(&mut self, parent: usize, name: String, key: Option<usize>, value: usize) -> usize {
        let value = self.forms[value].range.clone();
        let key = key.map_or(value.start..value.start, |key| self.forms[key].range.clone());
        let (features, children) = (&mut self.outline.features, Vec::new());
        let at = features.len();
        features.push(Feature { parent, name, key, value, symbol: None, is_path: false, children });
        features[parent].children.extend((at > 0).then_some(at));
        at
    }

    fn value(&mut self, feature: usize, form: usize) {
        let (text, items) = (self.text(form), &self.forms[form].items);
        match (text.bytes().next().unwrap_or(b'#'), self.outline.is_json) {
            (b'{', true) => items.chunks_exact(2).for_each(|pair| self.pair(feature, pair)),
            (b'(', false) => {
                let mut is_opaque = false;
                for &pair in items {
                    if !is_opaque {
                        self.pair(feature, &self.forms[pair].items);
                    }
                    is_opaque = self.text(pair) == "%opaque%";
                }
            }
            (b'{', false) => self.path(feature, form),
            (b'[', true) => self.list(feature, items),
            (b'~', false) if text.starts_with("~(") => self.list(feature, items),
            (b'"', true) => self.outline.features[feature].symbol = Some(self.name(form)),
            (first, false) if first.is_ascii_alphabetic() => {
                self.outline.features[feature].symbol = Some(self.name(form))
            }
            _ => {}
        }
    }

    fn path(&mut self, feature: usize, form: usize) {
        self.outline.features[feature].is_path = true;
        self.mention(form);
    }

    fn mention(&mut self, form: usize) {
        let text = fold(self.text(form));
        let words = text.split(|char: char| char.is_whitespace() || "(){}[],\"/".contains(char));
        self.outline.mentions.extend(words.map(str::to_owned));
    }

    fn list(&mut self, mut feature: usize, items: &[usize]) {
        for (at, &item) in items.iter().enumerate() {
            if at > 0 {
                feature = self.add(feature, "cdr".to_owned(), None, item);
            }
            let car = self.add(feature, "car".to_owned(), None, item);
            self.pending.push((car, item));
        }
    }

    fn pair(&mut self, fd: usize, parts: &[usize]) {
        let &[key, .., value] = parts else { return };
        let (name, is_json) = (self.name(key), self.outline.is_json);
        let feature = match &*name {
            "alt" | "ralt" if !is_json || self.text(value).starts_with('[') => {
                return self.pending.extend(self.forms[value].items.iter().map(|&item| (fd, item)));
            }
            "opt" => return self.pending.push((fd, value)),
            "$ref" => return self.path(fd, value),
            _ if !is_json && name.starts_with('{') => self.left_path(fd, key, value),
            _ => self.add(fd, name, Some(key), value),
        };
        match (&*self.outline.features[feature].name, parts) {
            ("pattern" | "cset" | "fset" | "tpattern", _) => self.mention(value),
            (_, &[_, arrow, _]) => {
                self.outline.features[feature].value.start = self.forms[arrow].range.start;
                self.add(feature, "lex".to_owned(), None, value);
            }
            _ => self.pending.push((feature, value)),
        }
    }

    /// The feature at the end of a path on the left of a pair.
    fn left_path(&mut self, fd: usize, path: usize, value: usize) -> usize {
        let steps = &self.forms[path].items;
        let climbs = steps.first().is_some_and(|&step| self.text(step).starts_with('^'));
        let mut at = if climbs { fd } else { 0 };
        for &step in steps {
            let name = self.name(step);
            let count = |digits: &str| digits.trim_end_matches('~').parse().unwrap_or(1);
            if let Some(rest) = name.strip_prefix('^') {
                let features = &self.outline.features;
                let ups = if rest == "~" { 0 } else { count(rest) };
                at = (0..ups).fold(at, |at, _| features[at].parent);
                if rest.ends_with('~') {
                    while matches!(&*features[at].name, "car" | "cdr") {
                        at = features[at].parent;
                    }
                    at = features[at].parent;
                }
            } else if let Some(digits) = name.strip_prefix('~') {
                at = (1..count(digits))
                    .fold(at, |at, _| self.add(at, "cdr".to_owned(), None, value));
                at = self.add(at, "car".to_owned(), None, value);
            } else {
                at = self.add(at, name, Some(step), value);
            }
        }
        at
    }
}

/// The first form holds those at the top.
fn forms(text: &str, is_json: bool) -> Vec<Form> {
    let (mut forms, mut open) = (vec![Form { range: 0..text.len(), items: Vec::new() }], vec![0]);
    let (openers, closers, blanks) = if is_json { ("{[", "}]", ",:") } else { ("({", ")}", "'") };
    let (mut at, mut ignored) = (0, 0);
    while let Some(first) = text[at..].chars().next() {
        let (start, rest) = (at, &text[at..]);
        let prefix = usize::from(rest.starts_with("~(") || rest.starts_with("#("));
        let opens = prefix == 1 || openers.contains(first);
        if first.is_whitespace() || blanks.contains(first) {
            at += first.len_utf8();
        } else if first == ';' {
            at += rest.find('\n').unwrap_or(rest.len());
        } else if rest.starts_with("#|") {
            at += comment_length(rest);
        } else if closers.contains(first) {
            at += 1;
            if let Some(closed) = open.pop_if(|form| *form != 0) {
                forms[closed].range.end = at;
            }
        } else {
            let ends =
                |char| [openers, closers, blanks, ";\""].iter().any(|set| set.contains(char));
            let escapes = ["#\"", "#:\""].iter().find(|it| rest.starts_with(**it));
            let skip = escapes.map_or(0, |it| it.len() - 1);
            at += if opens { prefix + 1 } else { skip + word_length(&rest[skip..], ends) };
            if rest.starts_with("#+") || rest.starts_with("#-") {
                ignored += usize::from(rest.starts_with("#+"));
                continue;
            }
            let (form, parent) = (forms.len(), open[open.len() - 1]);
            forms.push(Form { range: start..at, items: Vec::new() });
            match ignored {
                0 => forms[parent].items.push(form),
                _ => ignored -= 1,
            }
            open.extend(opens.then_some(form));
        }
    }
    forms
}

fn comment_length(text: &str) -> usize {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 2, 1);
    while depth > 0 && at < bytes.len() {
        (at, depth) = match bytes[at..] {
            [b'|', b'#', ..] => (at + 2, depth - 1),
            [b'#', b'|', ..] => (at + 2, depth + 1),
            _ => (at + 1, depth),
        };
    }
    at
}

/// Of a word or a string, which is at least its first character.
fn word_length(text: &str, ends: impl Fn(char) -> bool) -> usize {
    let (mut chars, mut quote) = (text.char_indices(), None);
    while let Some((at, char)) = chars.next() {
        match (char, quote) {
            ('\\', _) => _ = chars.next(),
            ('"', Some('"')) => return at + 1,
            ('|', Some('|')) => quote = None,
            (_, Some(_)) => {}
            _ if at > 0 && (char.is_whitespace() || ends(char)) => return at,
            ('"' | '|', _) => quote = Some(char),
            _ => {}
        }
    }
    text.len()
}

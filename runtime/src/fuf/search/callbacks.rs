//! Calls to the host program: external functions, and the unifiers of procedural types.

use hashbrown::HashMap;

use super::machine::{Machine, Stop};
use crate::fuf::layout::WORD;
use crate::fuf::linearizer::graph::AtomKind;
use crate::fuf::value::{AtomId, AttrId, Label, SiteId, object};

/// Takes two texts, and gives a third, or `None` to fail, or an error that ends the search.
///
/// An external function takes the path of its node, and the whole FD so far. It gives the FD or
/// leaf to unify there. The unifier of a procedural type takes two values, and gives their
/// unification. Backtracking, or the store's growth, may repeat a call.
pub type Callback = Box<dyn FnMut(&str, &str) -> Result<Option<String>, String> + Send>;

pub(crate) type Callbacks = HashMap<String, Callback>;

/// The record of a procedural type's value, whose text is that of an atom.
pub fn opaque(attr: AttrId, text: AtomId) -> [u32; 3] {
    [object::OPAQUE, attr.0, text.0]
}

impl Machine<'_> {
    fn call(&mut self, function: &str, user: &str, arguments: [&str; 2]) -> Option<String> {
        let result = match self.callbacks.get_mut(function) {
            Some(callback) => callback(arguments[0], arguments[1]),
            None => Err("the host program has registered no callback of that name".to_owned()),
        };
        result.unwrap_or_else(|cause| {
            self.abort(format!("cannot call `{function}` for {user}: {cause}"));
            None
        })
    }

    /// `#(external f)`. The search goes on at `next`, once for each solution of what `f` gives.
    pub fn call_external(&mut self, site: SiteId, next: Label) -> Label {
        let site = &self.tables.callbacks[site.index()];
        let scope = self.site_scope(&site.route);
        let mut path: Vec<_> = self.ancestry(scope).map(|attr| self.attribute_text(attr)).collect();
        path.reverse();
        let mut graph = String::new();
        self.write_fd(&mut graph);
        let limit = self.settings.output_limits.bytes;
        if graph.len() > limit || !self.store.has_room() {
            self.stop = Some(Stop::Output(limit));
            return Label::FAIL;
        }
        let user = format!("the external at {}", site.place);
        let path = format!("{{{}}}", path.join(" "));
        let Some(text) = self.call(&site.function, &user, [&path, &graph]) else {
            return Label::FAIL;
        };
        match self.input.append_value(&text, &mut self.names) {
            Ok(start) => self.build(start, scope, next),
            Err(error) => {
                self.abort(format!("`{}` gave a malformed FD: {}", site.function, error.message));
                Label::FAIL
            }
        }
    }

    pub(crate) fn opaque_text(&self, record: u32) -> &str {
        self.names.text(AtomId(self.store.get(record + 2 * WORD)))
    }

    pub(crate) fn merge_opaque(&mut self, old: u32, new: u32) -> Option<u32> {
        let attr = AttrId(self.store.get(old + WORD));
        let types = &self.tables.procedural_types;
        let texts = [old, new].map(|record| self.opaque_text(record).to_owned());
        if texts[0] == texts[1] {
            return Some(old);
        }
        let function = types.iter().find(|known| known.attr == attr)?.function.as_ref()?;
        let user = format!("the procedural type `{}`", self.names.attribute_name(attr));
        let text = self.call(function, &user, [&texts[0], &texts[1]])?;
        Some(self.store.record(opaque(attr, self.names.respell(AtomKind::String, &text, None))))
    }
}

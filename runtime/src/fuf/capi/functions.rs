//! The exported functions. They turn pointers into values, and leave the rest to a `Session`.

use std::ffi::c_void;

use super::builder::Value;
use super::callback::{self, HostFunction, ReplyHandle};
use super::session::Session;
use crate::capi::{Outcome, Status, TERMINATED, Text, give, interface, text};
use crate::fuf::FufGrammar;
use crate::poll::{Poll, PollFunction};

interface! {
    RealizerHandle holds Session, of FufGrammar<'static>;
    fufcc_fuf_open, fuf_grammar_free, fuf_new, fuf_free, fuf_error;

    fn fuf_realize(realizer: RealizerHandle, input: Text, size: usize, out: *mut Text, length: *mut usize) {
        give(realizer, out, length, |session| {
            session.read(text(input, size, "input"))?;
            session.next()?;
            session.sentence()
        })
    }

    fn fuf_read(realizer: RealizerHandle, input: Text, length: usize) {
        (*realizer).enter(|session| session.read(text(input, length, "input")))
    }

    fn fuf_next(realizer: RealizerHandle) {
        (*realizer).enter(Session::next)
    }

    fn fuf_sentence(realizer: RealizerHandle, out: *mut Text, length: *mut usize) {
        give(realizer, out, length, Session::sentence)
    }

    fn fuf_unified_fd(realizer: RealizerHandle, out: *mut Text, length: *mut usize) {
        give(realizer, out, length, Session::unified_fd)
    }

    fn fuf_batch(realizer: RealizerHandle, inputs: Text, length: usize) {
        (*realizer).enter(|session| session.start_batch(text(inputs, length, "inputs")))
    }

    fn fuf_batch_read(realizer: RealizerHandle) {
        (*realizer).enter(Session::read_from_batch)
    }

    fn fuf_build_begin(realizer: RealizerHandle) {
        (*realizer).enter(Session::begin_building)
    }

    fn fuf_build_fd(realizer: RealizerHandle, attribute: Text) {
        build(realizer, attribute, Ok(Value::Fd))
    }

    fn fuf_build_list(realizer: RealizerHandle, attribute: Text) {
        build(realizer, attribute, Ok(Value::List))
    }

    fn fuf_build_close(realizer: RealizerHandle) {
        (*realizer).enter(|session| session.builder.close())
    }

    fn fuf_build_text(realizer: RealizerHandle, attribute: Text, value: Text, length: usize) {
        build(realizer, attribute, text(value, length, "text").map(Value::Text))
    }

    fn fuf_build_integer(realizer: RealizerHandle, attribute: Text, value: i64) {
        build(realizer, attribute, Ok(Value::Integer(value)))
    }

    fn fuf_build_real(realizer: RealizerHandle, attribute: Text, value: f64) {
        build(realizer, attribute, Ok(Value::Real(value)))
    }

    fn fuf_build_none(realizer: RealizerHandle, attribute: Text) {
        build(realizer, attribute, Ok(Value::None))
    }

    fn fuf_build_path(realizer: RealizerHandle, attribute: Text, path: Text) {
        build(realizer, attribute, text(path, TERMINATED, "path").map(Value::Path))
    }

    fn fuf_build_end(realizer: RealizerHandle) {
        (*realizer).enter(Session::read_built)
    }

    fn fuf_set(realizer: RealizerHandle, option: u32, value: u64) {
        (*realizer).enter(|session| session.set(option, value))
    }

    fn fuf_add_word(realizer: RealizerHandle, word: Text, property: Text, form: Text) {
        (*realizer).enter(|session| {
            let [word, property, form] = [(word, "word"), (property, "property"), (form, "form")]
                .map(|(pointer, name)| text(pointer, TERMINATED, name));
            let stored = session.realizer.lexicon.store(word?, property?, form?);
            stored.map_err(|unknown| Status::BAD_ARGUMENT.because(unknown))
        })
    }

    fn fuf_register(realizer: RealizerHandle, name: Text, function: Option<HostFunction>, data: *mut c_void) {
        (*realizer).enter(|session| {
            let function = function.ok_or_else(|| Status::NULL.because("`callback` is NULL"))?;
            session.realizer.register(text(name, TERMINATED, "name")?, callback::new(function, data));
            Ok(())
        })
    }

    fn fuf_reply(reply: ReplyHandle, answer: Text, length: usize) {
        (*reply).enter(|reply| {
            *reply = text(answer, length, "text").map(str::to_owned);
            reply.as_ref().map(drop).map_err(Clone::clone)
        })
    }

    fn fuf_select(realizer: RealizerHandle, path: Text, out: *mut Text, length: *mut usize) {
        give(realizer, out, length, |session| session.select(text(path, TERMINATED, "path")?))
    }

    fn fuf_warning(realizer: RealizerHandle, index: usize, out: *mut Text, length: *mut usize) {
        give(realizer, out, length, |session| session.warning(index))
    }

    fn fuf_poll(realizer: RealizerHandle, function: Option<PollFunction>, data: *mut c_void) {
        (*realizer).enter(|session| {
            *session.realizer.poll() = Poll::new(function, data);
            Ok(())
        })
    }
}

/// # Safety
///
/// `realizer` must be live, and `attribute` terminated or null.
unsafe fn build(realizer: *mut RealizerHandle, attribute: Text, value: Outcome<Value>) -> Status {
    // SAFETY: the caller's promise.
    let (realizer, attribute) = unsafe {
        (&*realizer, (!attribute.is_null()).then(|| text(attribute, TERMINATED, "attribute")))
    };
    let pair = attribute.transpose().and_then(|attribute| Ok((attribute, value?)));
    realizer.enter(|session| session.builder.add(pair))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::capi;

    #[test]
    fn the_header_declares_what_is_exported() {
        let declarations = capi::HEADER.lines().filter(|line| line.starts_with(['F', 'c']));
        let names =
            declarations.filter_map(|line| line.split('(').next()?.rsplit([' ', '*']).next());
        assert_eq!(
            names.collect::<BTreeSet<_>>(),
            exports()
                .chain(crate::patti::capi::exports())
                .chain(crate::ale::capi::exports())
                .collect()
        );
    }

    #[test]
    fn a_grammar_of_another_release_is_refused_unread() {
        let mut grammar = std::ptr::dangling_mut();
        // SAFETY: the image is not read.
        let status =
            unsafe { fufcc_fuf_open(std::ptr::null(), c"0.0.0".as_ptr(), 1, &mut grammar) };
        assert_eq!((status, grammar.is_null()), (Status::BAD_VERSION, true));
    }
}

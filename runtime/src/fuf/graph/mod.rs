//! Functional descriptions in the store, and how each kind of node unifies.
//!
//! `layout` and `value` say what the words mean, `arena` holds them, and `rows` finds the cell of
//! an attribute. `leaves` and `merge` unify. Each special attribute has a module of its own.

pub(super) mod arena;
pub mod cset;
mod direct;
mod emptiness;
pub(super) mod fingerprint;
pub mod fset;
pub mod layout;
mod leaves;
mod merge;
pub(super) mod names;
mod objects;
pub mod pattern;
pub(super) mod rows;
pub(super) mod short_route;
pub mod template;
pub mod tpattern;
pub mod value;

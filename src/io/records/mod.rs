//! The one tokenizer of text tables, under the readers of matrices, elements, loads and permutations.
//!
//! It alone knows separators, comments, brackets, titles and headings. It gives each cell with its place in the file,
//! so that a writer can copy all the rest. What the cells mean is a layout, which each reader chooses by the rule in
//! [`choice`].

pub(super) mod cells;
pub(super) mod choice;
pub(super) mod comment;
mod lists;
pub(super) mod separator;
pub(super) mod span;
pub(super) mod syntax;
pub(super) mod table;
mod write;

//! The tests that use only the command and the public API. They are one program, to link once.

mod any_system;
mod blocks;
mod border;
mod command;
mod elements;
mod exports;
mod formats;
#[path = "../support/graphs.rs"]
mod graphs;
mod guesses;
mod helpers;
mod layouts;
mod library;
mod meshes;
mod mutation;
#[cfg(unix)]
mod nothing_lost;
mod other_formats;
mod pipeline;
mod proofs;
mod reports;
mod round_trip;
mod search;
mod solutions;
mod solver;
mod tables;
mod weights;

#[cfg(not(unix))]
#[test]
#[ignore = "the tests of signals, links and pipes need Unix"]
fn nothing_lost() {}

//! The built command, run on whole files.

mod bad_input;
mod folder;
mod reproduce;
mod sharing;
mod solve;
mod stopping;
mod verify;

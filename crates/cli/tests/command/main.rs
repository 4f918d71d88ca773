//! The built command, run on whole files.

mod bad_input;
mod folder;
mod goals;
mod levels;
mod losing_nothing;
mod reproduce;
mod robots;
mod sharing;
mod solve;
mod stopping;
mod verify;

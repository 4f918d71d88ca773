//! The core through its public interface.

mod candidates;
mod drive;
mod goals;
mod listening;
mod maps;
mod terrain;
mod verifier;

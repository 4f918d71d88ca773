//! The core through its public interface.

mod anytime;
mod candidates;
mod crossings;
mod drive;
mod goals;
mod level_mutants;
mod levels;
mod listening;
mod maps;
mod mutants;
mod reasons;
mod safety;
mod terrain;
mod tradeoff;
mod verifier;

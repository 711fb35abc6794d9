//! Tests of the engine through its public API.

mod bounds;
mod equations;
mod first_match;
mod fixture;
mod fusion;
mod generator;
mod large_terms;
mod limits;
mod matching;
mod multisets;
mod naive;
mod rules;
mod search;
mod shortcuts;
mod signatures;
mod space;
mod symmetry;
#[cfg(feature = "maude")]
mod text;
mod threads;

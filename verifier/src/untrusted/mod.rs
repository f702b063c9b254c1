//! Code that cannot cause a false verdict: readers of evidence, the sharing of work, and messages.
//!
//! The theorems hold whatever this code returns. `verifier/proof/run` checks that it can do nothing
//! else: see `verifier/proof/translator/src/boundary.rs`.

pub mod answer;
pub mod batch;
pub mod certificate;
pub mod complaint;
pub mod conditional;
pub mod explain;
pub mod hints;
pub mod id_map;
pub mod id_window;
pub mod index_plan;
pub mod jobs;
pub mod lidrup;
pub mod lidrup_ids;
pub mod matcher;
pub mod model_file;
pub mod qrat_file;
pub mod recognise;
pub mod refusal;
pub mod run_certificate;
pub mod scanner;
pub mod slots;
pub mod statement;
pub mod symmetries;
pub mod symmetry_file;
pub mod text;

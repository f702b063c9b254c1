//! The files that a call is to write. They appear when its context's files are committed.

use crate::write::encode::Encoding;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Output {
    Certificate,
    Core,
    Lemmas,
    Trace,
    /// The certificate in the form that Lean takes.
    Lean,
    /// A folder with all that a referee needs.
    Bundle,
    /// Why a lemma fails.
    Explanation,
    /// The Skolem functions of a quantified formula.
    Skolem,
    /// The clauses that are live at the refutation, for drat-trim's command line.
    Active,
}

#[derive(Clone, Default)]
pub struct Outputs {
    files: BTreeMap<Output, PathBuf>,
    /// For the certificate and the lemmas.
    pub encoding: Encoding,
    pub lean_reader: LeanReader,
}

/// What is to read the certificate for Lean.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum LeanReader {
    /// `lean/Ratchet.lean`, which takes text, and makes room for more variables than the formula's.
    #[default]
    Library,
    /// The tactic `bv_decide`, which makes no such room.
    BvDecide(Encoding),
}

impl Outputs {
    /// No file yet.
    pub fn in_encoding(encoding: Encoding) -> Outputs {
        Outputs { encoding, ..Outputs::default() }
    }

    /// Asks for this output too, if a file is named for it.
    pub fn with(mut self, output: Output, path: Option<impl AsRef<Path>>) -> Outputs {
        self.files.extend(path.map(|path| (output, path.as_ref().into())));
        self
    }

    pub fn path(&self, output: Output) -> Option<&Path> {
        self.files.get(&output).map(PathBuf::as_path)
    }

    pub fn has(&self, output: Output) -> bool {
        self.files.contains_key(&output)
    }

    pub fn iter(&self) -> impl Iterator<Item = (Output, &Path)> {
        self.files.iter().map(|(output, path)| (*output, path.as_path()))
    }

    /// Of the outputs that are files.
    pub fn paths(&self) -> Vec<&Path> {
        self.iter().filter(|(output, _)| *output != Output::Bundle).map(|(_, path)| path).collect()
    }

    /// Whether some file is made from the trimmed proof.
    pub fn show_steps(&self) -> bool {
        self.files.keys().any(|output| *output != Output::Explanation)
    }
}

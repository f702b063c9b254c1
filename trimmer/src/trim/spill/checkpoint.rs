//! A checkpoint's folder: its two files, and the refusal of one that is stale or damaged.

#[cfg(fuzzing)]
pub mod fuzzing;

use super::index::Index;
use super::records::{self, LARGEST_INDEX, Records};
use super::version1;
use crate::base::digest::{Digest, Digesting};
use crate::base::error::{Error, Place};
use crate::read::Inputs;
use crate::read::source::Source;
use crate::trim::stored::Stored;
use crate::trim::{Calculus, DeletionMode, TrimOptions};
use crate::write::dimacs::write_formula;
use flate2::Crc;
use sha2::{Digest as _, Sha256};
use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

const MAGIC: &str = "ratchet checkpoint ";
/// A plain proof has the first version, and any other the second, whose stretches have notes.
const VERSIONS: [&str; 2] = ["1", "2"];
const ADVICE: &str = "remove the checkpoint, or name another folder, to start again";

/// All that the result depends on, by the words that a refusal uses for it.
type Binding = BTreeMap<String, String>;

pub struct Checkpoint {
    index: PathBuf,
    binding: Binding,
    version: &'static str,
}

impl Checkpoint {
    /// Starts one, or continues one. A refusal leaves the folder as it is.
    pub fn open<C: Calculus>(
        folder: &Path,
        calculus: &C,
        options: &TrimOptions,
    ) -> Result<(Checkpoint, Records, Index), Error> {
        let data = folder.join("checkpoint.data");
        let name = data.display().to_string();
        fs::create_dir_all(folder)
            .map_err(|error| Error::io(&folder.display().to_string(), &error))?;
        let access = File::options().read(true).write(true).create(true).clone();
        let file = access.open(&data).map_err(|error| Error::io(&name, &error))?;
        // Some shared file systems have no locks, which is no reason to stop.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(Error::bad_input("another run is using this checkpoint").in_file(&name));
        }
        let checkpoint = Checkpoint {
            index: folder.join("checkpoint.index"),
            binding: binding(calculus.inputs(), options),
            version: VERSIONS[usize::from(!C::IS_PLAIN)],
        };
        let is_new =
            !checkpoint.index.exists() && file.metadata().is_ok_and(|file| file.len() == 0);
        let index = if is_new { Index::default() } else { checkpoint.read()? };
        let mut records = Records::new(name.clone(), file);
        if let Some(start) = records.first_damaged(index.extents())? {
            let error = Error::bad_input("damaged checkpoint: a record is changed or cut short");
            return Err(error.in_file(&name).at(Place::Byte(start)).note(ADVICE));
        }
        records.keep(index.extents())?;
        Ok((checkpoint, records, index))
    }

    fn read(&self) -> Result<Index, Error> {
        let name = self.index.display().to_string();
        let refuse = |cause: &str| Error::bad_input(cause).in_file(&name).note(ADVICE);
        let damaged = |cause: &str| refuse(&format!("damaged checkpoint: {cause}"));
        let unreadable = |error: io::Error| damaged(&error.to_string());
        let (mut file, mut bytes) = (File::open(&self.index).map_err(unreadable)?, Vec::new());
        (&mut file).take(MAGIC.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
        if bytes != MAGIC.as_bytes() {
            return Err(damaged("this is no index"));
        }
        file.read_to_end(&mut bytes).map_err(unreadable)?;
        let (body, _) = bytes
            .split_last_chunk()
            .filter(|(body, sum)| checksum(body) == **sum)
            .ok_or_else(|| damaged("the index is changed or cut short"))?;
        // The binding names the proof's format, and so refuses the other version as stale.
        let after_line = |version| body.strip_prefix(format!("{MAGIC}{version}\n").as_bytes());
        let body = VERSIONS.into_iter().find_map(after_line).ok_or_else(|| {
            refuse("this release reads checkpoints of versions 1 and 2, and this is of another")
        })?;
        let (binding, index): (Binding, version1::Index) =
            records::decode::<_, LARGEST_INDEX>(body).map_err(unreadable)?;
        match self.binding.iter().find(|(what, value)| binding.get(*what) != Some(value)) {
            Some((what, _)) => {
                Err(refuse(&format!("stale checkpoint: it was made with another {what}")))
            }
            None => Ok(Index::load(index)),
        }
    }

    /// Replaces the index in one step.
    pub fn save(&self, index: &Index) -> Result<(), Error> {
        let save = || {
            let mut bytes = format!("{MAGIC}{}\n", self.version).into_bytes();
            records::encode(&(&self.binding, index.clone().store()), &mut bytes)?;
            bytes.extend(checksum(&bytes));
            let draft = self.index.with_extension("draft");
            let mut file = File::create(&draft)?;
            file.write_all(&bytes).and_then(|()| file.sync_data())?;
            fs::rename(draft, &self.index)
        };
        save().map_err(|error| Error::io(&self.index.display().to_string(), &error))
    }
}

fn checksum(bytes: &[u8]) -> [u8; 4] {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

fn binding(inputs: &Inputs, options: &TrimOptions) -> Binding {
    let (formula, proof) = rayon::join(|| hash_formula(inputs), || hash(&inputs.proof));
    let entries = [
        ("formula", formula),
        ("proof", proof),
        ("target", inputs.target.as_ref().map_or_else(String::new, hash)),
        ("value of --format", inputs.syntax.format.name().into()),
        ("value of --rules", options.settings.rules.name().into()),
        ("value of --forward", options.settings.every_lemma.to_string()),
        ("value of --strict-deletions", (options.deletions == DeletionMode::All).to_string()),
        ("value of --ignore-header", inputs.ignore_header.to_string()),
    ];
    entries.into_iter().map(|(what, value)| (what.into(), value)).collect()
}

/// A formula with assumptions counts as the DIMACS text of both, and one with XORs as that of its
/// encoding.
fn hash_formula(inputs: &Inputs) -> String {
    let is_encoding = inputs.formula.steps().is_some_and(|steps| steps.header().is_some());
    if inputs.assumptions.is_empty() && !is_encoding {
        return hash(&inputs.formula);
    }
    let mut text = Digesting::new(io::sink());
    // A formula that cannot be read is refused when the proof is.
    let digest = write_formula(inputs, &mut text).and_then(|()| text.finish());
    digest.map_or_else(|_| String::new(), |(digest, _)| digest.to_string())
}

fn hash(source: &Source) -> String {
    let mut state = Sha256::new();
    for prefix in &source.prefixes {
        state.update(hash(prefix));
    }
    if let Some(steps) = source.steps() {
        crate::read::steps::hash(steps, &mut state);
    }
    source.pieces(0..source.bytes().len()).for_each(|piece| state.update(&source.bytes()[piece]));
    Digest::spell(&state.finalize()).to_string()
}

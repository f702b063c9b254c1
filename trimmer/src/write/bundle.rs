//! A folder to publish, by `format-spec/bundle.md`. It appears when the run has succeeded, and then whole.

use super::Sink;
use super::dimacs::write_model;
use super::output::{Files, buffered, compressed};
use crate::base::digest::{Digest, Digesting};
use crate::base::error::Error;
use crate::base::types::Lit;
use crate::read::source::Source;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

const FIRST_LINE: &str = "ratchet-bundle 1";
const SUMS: &str = "SHA256SUMS";
const RECHECK: &str = include_str!("../../bundle/recheck");
const README: &str = include_str!("../../bundle/README.md");
/// Each file's path and text. The build script lists them.
const VERIFIER: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/verifier_source.rs"));

pub struct Bundle {
    files: Files,
    /// As the user named it.
    path: PathBuf,
    /// Where it is put together.
    folder: PathBuf,
    formula_sha256: Digest,
    /// The lines of `SHA256SUMS`.
    sums: String,
    /// What the page says of the evidence, in paragraphs.
    evidence: Vec<String>,
}

impl Bundle {
    pub fn begin(
        files: &Files,
        path: &Path,
        formula: &Source,
        ignore_header: bool,
    ) -> Result<Bundle, Error> {
        let mut bundle = Bundle {
            files: files.clone(),
            path: path.into(),
            folder: files.begin_folder(path)?,
            formula_sha256: Digest::of(formula.bytes()),
            sums: String::new(),
            evidence: Vec::new(),
        };
        let mut manifest = format!("{FIRST_LINE}\n");
        if ignore_header {
            manifest += "ignore-header\n";
            bundle.evidence.push("The counts in its header, if it has one, are ignored.".into());
        }
        bundle.add_text("manifest", &manifest)?;
        bundle.add("formula.cnf", |out| formula.write_to(out))?;
        for (name, text) in VERIFIER {
            bundle.add_text(&format!("verifier/{name}"), text)?;
        }
        bundle.add_text("recheck", RECHECK)?;
        make_executable(&bundle.folder.join("recheck")).map_err(|error| bundle.error(&error))?;
        Ok(bundle)
    }

    pub fn add_symmetries(&mut self, symmetries: &Source) -> Result<(), Error> {
        self.evidence.push(
            "`symmetries.sym` lists permutations that map the formula to itself. The verifier checks \
             that,\nand adds clauses which the least model would satisfy. The certificates refute the \
             formula with those clauses."
                .into(),
        );
        self.add("symmetries.sym", |out| symmetries.write_to(out))
    }

    pub fn add_cubes<'a>(&mut self, cubes: impl Iterator<Item = &'a [Lit]>) -> Result<(), Error> {
        let mut count = 0_usize;
        let mut text = String::new();
        for cube in cubes {
            text +=
                &format!("a {}0\n", String::from_iter(cube.iter().map(|lit| format!("{lit} "))));
            count += 1;
        }
        self.evidence.push(format!(
            "`cubes.icnf` splits the problem into {count} cases. `certificates/` has a refutation of \
             each,\nand one more which shows that they leave nothing out."
        ));
        self.add_text("cubes.icnf", &text)
    }

    /// For a formula that is not split.
    pub fn add_only_certificate(
        &mut self,
        write: impl FnOnce(Sink) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.evidence.push("`certificates/` has a refutation, step by step.".into());
        let name = certificate_name("whole");
        self.add(&name, |out| compressed(out, name.as_ref(), write))
    }

    /// Copies a part's certificate, which is compressed already.
    pub fn add_certificate(&mut self, part: &str, mut stored: File) -> Result<(), Error> {
        self.add(&certificate_name(part), |out| io::copy(&mut stored, out).map(drop))
    }

    pub fn finish_refutation(self) -> Result<(), Error> {
        let claim = "The formula in `formula.cnf` is unsatisfiable: no assignment of true and false \
                     to its variables makes all of it true.";
        self.finish(claim, "VERIFIED UNSAT")
    }

    pub fn finish_with_model(mut self, model: &[Lit]) -> Result<(), Error> {
        self.evidence.push("`model` lists the literals that such an assignment makes true.".into());
        self.add("model", |out| write_model(out, model))?;
        let claim = "The formula in `formula.cnf` is satisfiable: some assignment of true and false \
                     to its variables makes all of it true.";
        self.finish(claim, "VERIFIED SAT")
    }

    fn finish(mut self, claim: &str, verdict: &str) -> Result<(), Error> {
        let page = README
            .replace("{claim}", claim)
            .replace("{sha256}", &self.formula_sha256.to_string())
            .replace("{evidence}", &self.evidence.join("\n\n"))
            .replace("{verdict}", verdict)
            .replace("{version}", env!("CARGO_PKG_VERSION"));
        self.add_text("README.md", &page)?;
        self.files.record_folder_sums(&self.path.join(SUMS), self.sums.as_bytes());
        fs::write(self.folder.join(SUMS), &self.sums).map_err(|error| self.error(&error))
    }

    fn add_text(&mut self, name: &str, text: &str) -> Result<(), Error> {
        self.add(name, |out| out.write_all(text.as_bytes()))
    }

    fn add(&mut self, name: &str, write: impl FnOnce(Sink) -> io::Result<()>) -> Result<(), Error> {
        let store = || {
            // One folder at a time, so that none comes back once a run that ends has removed the top.
            for (end, _) in name.match_indices('/') {
                drop(fs::create_dir(self.folder.join(&name[..end])));
            }
            let mut file = Digesting::new(File::create(self.folder.join(name))?);
            buffered(&mut file, write).and_then(|()| file.finish())
        };
        let (digest, _) = store().map_err(|error| self.error(&error))?;
        self.sums += &format!("{digest}  {name}\n");
        Ok(())
    }

    fn error(&self, error: &io::Error) -> Error {
        Error::io(&self.path.to_string_lossy(), error)
    }
}

fn certificate_name(part: &str) -> String {
    format!("certificates/{part}.lrat.zst")
}

/// Whoever may read the file may then run it.
#[cfg(unix)]
fn make_executable(path: &Path) -> io::Result<()> {
    use std::os::unix::fs::PermissionsExt;
    let mode = path.metadata()?.permissions().mode();
    fs::set_permissions(path, fs::Permissions::from_mode(mode | (mode & 0o444) >> 2))
}

#[cfg(not(unix))]
fn make_executable(_: &Path) -> io::Result<()> {
    Ok(())
}

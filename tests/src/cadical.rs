//! CaDiCaL's library, behind a small program that makes the calls in a script.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::process::Command;

/// It lists the lines of a script.
const SOURCE: &str = include_str!("../cadical/driver.cpp");

pub const ABSENT: &str = "no cadical on PATH has the library of version 3 beside it";

pub struct Driver {
    program: PathBuf,
}

impl Driver {
    /// Compiles the program into `folder`. `None` if the library is absent.
    pub fn build(folder: &Path) -> io::Result<Option<Driver>> {
        let Some(prefix) = crate::peers::cadical_prefix() else { return Ok(None) };
        let [source, program] = ["driver.cpp", "driver"].map(|name| folder.join(name));
        std::fs::write(&source, SOURCE)?;
        let [include, lib] = ["include", "lib"].map(|name| prefix.join(name).display().to_string());
        let mut compiler = Command::new("c++");
        compiler.arg(source).arg("-o").arg(&program).args(["-I", &include, "-L", &lib]);
        succeed(compiler.arg("-lcadical").arg(format!("-Wl,-rpath,{lib}")))?;
        Ok(Some(Driver { program }))
    }

    /// `options` are CaDiCaL's, as in `lidrup=1 binary=0`.
    pub fn run(
        &self,
        script: &Path,
        options: &str,
        interaction: &Path,
        proof: &Path,
    ) -> io::Result<()> {
        let mut command = Command::new(&self.program);
        command.arg(proof).args(options.split_whitespace());
        succeed(command.stdin(File::open(script)?).stdout(File::create(interaction)?))
    }
}

fn succeed(command: &mut Command) -> io::Result<()> {
    match command.status()? {
        status if status.success() => Ok(()),
        status => Err(io::Error::other(format!("{command:?} ends with {status}"))),
    }
}

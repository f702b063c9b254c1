//! Runs the programs as a user would, in a folder of their own.

use std::ffi::OsStr;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::LazyLock;
use std::time::{Duration, Instant};

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("the tests are in a folder")
}

/// Cargo builds a package's programs only for that package's own tests, so this asks for them.
/// `RATCHET_TEST_PROGRAMS` names a folder with other builds to test, such as those for ARM.
static PROGRAMS: LazyLock<PathBuf> = LazyLock::new(|| {
    if let Some(folder) = std::env::var_os("RATCHET_TEST_PROGRAMS") {
        return folder.into();
    }
    let test = std::env::current_exe().expect("the test has a path");
    let folder = test.ancestors().nth(2).expect("a test is in PROFILE/deps");
    let mut cargo = Command::new(env!("CARGO"));
    // Naming the test gives all crates the features of its build, so that none is compiled again.
    cargo.args(["build", "--quiet", "--bins", "--test=e2e"]).current_dir(repository());
    let built = cargo.args(folder.ends_with("release").then_some("--release")).status();
    assert!(built.is_ok_and(|status| status.success()), "the programs do not build");
    folder.into()
});

pub fn program(name: &str) -> PathBuf {
    PROGRAMS.join(format!("{name}{}", std::env::consts::EXE_SUFFIX))
}

/// A peer's path, for a test that is ignored without it.
#[track_caller]
pub fn peer(name: &str) -> PathBuf {
    crate::peers::find_all(name).next().unwrap_or_else(|| panic!("{name} is not on PATH"))
}

/// The limit only keeps a broken test from hanging.
#[track_caller]
pub fn wait_until(holds: impl Fn() -> bool) {
    let start = Instant::now();
    while !holds() {
        assert!(start.elapsed() < Duration::from_secs(300), "it never came to hold");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// A temporary working folder, which is also where the programs put their temporary files.
pub struct Folder(tempfile::TempDir);

#[derive(Debug)]
pub struct Run {
    /// `None` after a signal.
    pub status: Option<i32>,
    pub raw_stdout: Vec<u8>,
    pub stdout: String,
    pub stderr: String,
}

fn copy(from: &Path, to: &Path) -> std::io::Result<()> {
    if !from.is_dir() {
        return std::fs::copy(from, to).map(drop);
    }
    std::fs::create_dir_all(to)?;
    for entry in from.read_dir()? {
        let name = entry?.file_name();
        copy(&from.join(&name), &to.join(&name))?;
    }
    Ok(())
}

impl Default for Folder {
    fn default() -> Folder {
        Folder(tempfile::tempdir().expect("a temporary folder"))
    }
}

impl Folder {
    /// With the formula `f` and the proof `p`.
    pub fn with(formula: impl AsRef<[u8]>, proof: impl AsRef<[u8]>) -> Folder {
        let folder = Folder::default();
        folder.write("f", formula).write("p", proof);
        folder
    }

    pub fn copy_of(original: &Path) -> Folder {
        let folder = Folder::default();
        copy(original, folder.0.path()).expect("the folder can be copied");
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Folder {
        std::fs::write(self.path(name), bytes).expect("the folder is writable");
        self
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).expect("the file is text")
    }

    pub fn files(&self) -> Vec<String> {
        let entries = self.0.path().read_dir().expect("the folder is readable").flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    pub fn command(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .env("TMPDIR", self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn run(&self, program: impl AsRef<OsStr>, arguments: &str, input: &[u8]) -> Run {
        let mut child = self.command(program, arguments).spawn().expect("the program starts");
        let mut stdin = child.stdin.take().expect("a pipe");
        std::thread::scope(|scope| {
            // A program may stop reading once it knows its answer.
            scope.spawn(move || drop(stdin.write_all(input)));
            Run::of(child)
        })
    }

    pub fn ratchet(&self, arguments: &str) -> Run {
        self.run(program("ratchet"), arguments, b"")
    }

    pub fn verify(&self, arguments: &str) -> Run {
        self.run(program("ratchet-verify"), arguments, b"")
    }

    /// Runs a shell script in which `$RATCHET` and `$VERIFY` are the programs.
    pub fn shell(&self, script: &str) -> Run {
        let mut command = self.command("sh", "-c");
        command
            .arg(script)
            .env("RATCHET", program("ratchet"))
            .env("VERIFY", program("ratchet-verify"));
        Run::of(command.spawn().expect("the shell starts"))
    }
}

impl Run {
    pub fn of(child: Child) -> Run {
        let output = child.wait_with_output().expect("the program ends");
        let [stdout, stderr] =
            [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes).into());
        Run { status: output.status.code(), raw_stdout: output.stdout, stdout, stderr }
    }

    /// The one `s` line, after checking that all other output is comments.
    #[track_caller]
    pub fn verdict(&self) -> &str {
        let lines: Vec<&str> = self.stdout.lines().filter(|line| !line.starts_with("c ")).collect();
        match lines[..] {
            [line] if line.starts_with("s ") => &line[2..],
            _ => panic!("not exactly one s line: {}\n{}", self.stdout, self.stderr),
        }
    }

    #[track_caller]
    pub fn says(&self, verdict: &str) -> &Run {
        assert_eq!((self.verdict(), self.status), (verdict, Some(0)), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn verified(&self) -> &Run {
        self.says("VERIFIED UNSAT")
    }

    /// Checks for a refusal with this exit status, whose message has all of these parts.
    #[track_caller]
    pub fn fails(&self, status: i32, parts: &[&str]) -> &Run {
        assert_eq!(
            (self.verdict(), self.status),
            ("NOT VERIFIED", Some(status)),
            "{}",
            self.stderr
        );
        for part in parts {
            assert!(self.stderr.contains(part), "no {part:?} in: {}", self.stderr);
        }
        self
    }

    /// Whether the run ends in a verdict, after checking that it ends in an orderly way.
    #[track_caller]
    pub fn accepts(&self) -> bool {
        let accepts = self.verdict().starts_with("VERIFIED");
        assert!(
            if accepts { self.status == Some(0) } else { matches!(self.status, Some(1 | 2)) },
            "{self:?}"
        );
        assert!(
            !self.stderr.contains("internal error") && !self.stderr.contains("panicked"),
            "{}",
            self.stderr
        );
        accepts
    }
}

//! The order of the trimmer's layers, and what only the topmost may do.

use ratchet_tests::program::repository;
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A layer may import only those after it. `docs/architecture.md` has the same list.
const LAYERS: [&str; 22] = [
    "program",
    "cli",
    "batch",
    "campaign",
    "api",
    "page",
    "stages",
    "plan",
    "process",
    "context",
    "calculus",
    "search",
    "trim",
    "generate",
    "model",
    "parity",
    "write",
    "engine",
    "propagate",
    "proof",
    "read",
    "base",
];

/// The layers that have the process to themselves.
const PROGRAM: [&str; 2] = ["program", "cli"];

struct Module {
    /// From the crate's root, such as `["read", "scan"]`.
    path: Vec<String>,
    /// Without comments and unit tests.
    code: String,
}

/// Every module of a crate but its root.
fn modules(folder: &Path, parent: &[String]) -> Vec<Module> {
    let mut found = Vec::new();
    for entry in folder.read_dir().unwrap() {
        let file = entry.unwrap().path();
        let name = file.file_stem().unwrap().to_str().unwrap();
        let mut path = parent.to_vec();
        path.extend((name != "mod").then(|| name.to_string()));
        if file.is_dir() {
            found.extend(modules(&file, &path));
        } else if file.extension().is_some_and(|it| it == "rs")
            && !["lib", "main", "tests"].contains(&name)
        {
            let text = std::fs::read_to_string(&file).unwrap();
            let lines = text.split("#[cfg(test)]\nmod tests {").next().unwrap().lines();
            let lines = Vec::from_iter(lines.filter(|line| !line.trim_start().starts_with("//")));
            found.push(Module { path, code: lines.join("\n") });
        }
    }
    found
}

fn trimmer() -> Vec<Module> {
    modules(&repository().join("trimmer/src"), &[])
}

impl Module {
    /// The paths that start with `crate` or `super`, each from the crate's root.
    fn imports(&self) -> Vec<Vec<String>> {
        let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
        let mut imports = Vec::new();
        for written in self.code.split(|letter| !is_in_path(letter)) {
            if !written.starts_with("crate::") && !written.starts_with("super::") {
                continue;
            }
            let mut path = self.path.clone();
            for name in written.split("::") {
                match name {
                    "crate" => path.clear(),
                    "super" => drop(path.pop()),
                    name => path.push(name.into()),
                }
            }
            imports.push(path);
        }
        imports
    }
}

#[test]
fn imports_point_down_the_layers() {
    let rank = |layer: &String| {
        LAYERS.iter().position(|known| known == layer).unwrap_or_else(|| panic!("{layer:?}"))
    };
    for module in trimmer() {
        for import in module.imports() {
            assert!(rank(&module.path[0]) <= rank(&import[0]), "{:?} uses {import:?}", module.path);
        }
    }
}

#[test]
fn the_architecture_lists_the_layers_in_their_order() {
    let page = std::fs::read_to_string(repository().join("docs/architecture.md")).unwrap();
    let table = page.split_once("| in `trimmer/src` |").unwrap().1.split("\n\n").next().unwrap();
    let cells = table.lines().skip(2).map(|row| row.split('|').nth(1).unwrap());
    let names = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2));
    let mut listed = Vec::from_iter(names.map(|name| name.split(['/', '.']).next().unwrap()));
    listed.dedup();
    assert_eq!(listed, LAYERS);
}

/// The modules of one folder that import each other in a circle, or import such a module.
fn in_circles(modules: &[Module], folder: &[&str]) -> Vec<String> {
    let member = |path: &[String]| {
        let is_inside = path.len() > folder.len() && path[..folder.len()] == *folder;
        is_inside.then(|| path[folder.len()].clone())
    };
    let mut imports: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for module in modules {
        if let Some(name) = member(&module.path) {
            let siblings = module.imports().into_iter().filter_map(|path| member(&path));
            imports.entry(name.clone()).or_default().extend(siblings.filter(|it| *it != name));
        }
    }
    assert!(!imports.is_empty(), "{folder:?}");
    loop {
        let left = BTreeSet::from_iter(imports.keys().cloned());
        imports.retain(|_, imported| !imported.is_disjoint(&left));
        if imports.len() == left.len() {
            return Vec::from_iter(left);
        }
    }
}

#[test]
fn imports_form_no_circle() {
    let trimmer = trimmer();
    let parents = trimmer.iter().map(|module| &module.path[..module.path.len() - 1]);
    for folder in BTreeSet::from_iter(parents) {
        let circles = in_circles(&trimmer, &Vec::from_iter(folder.iter().map(String::as_str)));
        assert!(circles.is_empty(), "{folder:?}: {circles:?}");
    }
    let translator = modules(&repository().join("verifier/proof/translator/src"), &[]);
    assert_eq!(in_circles(&translator, &[]), [""; 0]);
}

#[test]
fn a_circle_is_found() {
    let module = |name: &str, code: &str| Module { path: vec![name.into()], code: code.into() };
    let modules = [module("a", "use super::b::B;"), module("b", "crate::a::f()"), module("c", "")];
    assert_eq!(in_circles(&modules, &[]), ["a", "b"]);
}

#[test]
fn only_the_program_has_globals_exits_or_prints() {
    for module in trimmer().iter().filter(|module| !PROGRAM.contains(&&*module.path[0])) {
        let code = module.code.replace("'static", "");
        let forbidden = [
            "static ",
            "thread_local!",
            "process::exit",
            "Box::leak",
            "current_exe",
            "println!",
            "clap::",
        ];
        for word in forbidden {
            assert!(!code.contains(word), "{:?} has {word}", module.path);
        }
    }
}

#[test]
fn only_the_command_line_names_its_flags() {
    // These write the command lines of other processes, or the stored keys of a checkpoint.
    let exempt = [
        "api/keeper",
        "process/verifier",
        "campaign/worker",
        "campaign/run",
        "campaign/slurm/queue",
        "campaign/slurm/site",
        "trim/spill/checkpoint",
    ];
    for module in trimmer().iter().filter(|module| !PROGRAM.contains(&&*module.path[0])) {
        let name = module.path.join("/");
        let is_flag = |rest: &&str| rest.starts_with(|letter: char| letter.is_ascii_lowercase());
        // CaDiCaL's own flag is part of some advice.
        let code = module.code.replace("--no-binary", "");
        let flag = code.split("--").skip(1).find(is_flag).and_then(|rest| rest.lines().next());
        assert!(flag.is_none() || exempt.iter().any(|it| name.starts_with(it)), "{name}: {flag:?}");
    }
}

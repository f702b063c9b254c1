//! Runs the examples in `format-spec/` and `examples/`.
//!
//! A block fenced as `file NAME` is a file, and one fenced as `hex NAME` a binary file. In a block
//! fenced as `console`, each `$` line is run, and must print the lines after it.

use ratchet_tests::program::{Folder, program, repository};

pub fn run_console(folder: &Folder, block: &str) -> usize {
    let examples: Vec<&str> = block.split("$ ").skip(1).collect();
    for example in &examples {
        let (command, expected) = example.split_once('\n').unwrap();
        let (name, arguments) = command.split_once(' ').unwrap();
        let printed = match name {
            "cat" => folder.text(arguments),
            _ => {
                let run = folder.run(program(name), arguments, b"");
                run.stderr + &run.stdout
            }
        };
        assert_eq!(printed, expected, "{command}");
    }
    examples.len()
}

#[test]
fn the_examples_do_what_the_text_says() {
    let mut commands = 0;
    for page in repository().join("format-spec").read_dir().unwrap() {
        let (text, folder) =
            (std::fs::read_to_string(page.unwrap().path()).unwrap(), Folder::default());
        for block in text.split("```").skip(1).step_by(2) {
            let (fence, body) = block.split_once('\n').unwrap();
            let byte = |word: &str| u8::from_str_radix(word, 16).unwrap();
            match fence.split_once(' ').unwrap_or((fence, "")) {
                ("file", name) => _ = folder.write(name, body),
                ("hex", name) => {
                    folder.write(name, body.split_whitespace().map(byte).collect::<Vec<u8>>());
                }
                ("console", _) => commands += run_console(&folder, body),
                _ => {}
            }
        }
    }
    assert!(commands >= 15, "{commands}");
}

#[test]
fn the_bundled_examples_do_what_their_page_says() {
    let folder = Folder::copy_of(&repository().join("examples"));
    let page = folder.text("README.md");
    let blocks = page.split("```").filter_map(|block| block.strip_prefix("console\n"));
    assert_eq!(blocks.map(|block| run_console(&folder, block)).sum::<usize>(), 9);
}

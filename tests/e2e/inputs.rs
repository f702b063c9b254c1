//! Input as it comes: compressed, transcoded, piped, and with hints.

use crate::samples::{MEDIUM, SMALL, SMALL_CERTIFICATE, SMALL_PROOF, case, json, medium};
use ratchet_tests::program::{Folder, program};
use std::io::Write;

fn wrap(kind: &str, bytes: &[u8]) -> Vec<u8> {
    let mut out = Vec::new();
    let units = || "\u{FEFF}".encode_utf16().chain(bytes.iter().map(|byte| u16::from(*byte)));
    match kind {
        "gzip" => flate2::write::GzEncoder::new(&mut out, Default::default()).write_all(bytes),
        "xz" => lzma_rust2::XzWriter::new(&mut out, lzma_rust2::XzOptions::with_preset(0))
            .unwrap()
            .auto_finish()
            .write_all(bytes),
        "lzma" => {
            let options = lzma_rust2::LzmaOptions::with_preset(0);
            let mut writer =
                lzma_rust2::LzmaWriter::new_use_header(&mut out, &options, None).unwrap();
            writer.write_all(bytes).and_then(|()| writer.finish().map(drop))
        }
        "bzip2" => bzip2::write::BzEncoder::new(&mut out, Default::default()).write_all(bytes),
        "zstd" => zstd::stream::copy_encode(bytes, &mut out, 1),
        "lz4" => lz4_flex::frame::FrameEncoder::new(&mut out).auto_finish().write_all(bytes),
        "UTF-16" => units().try_for_each(|unit| out.write_all(&unit.to_le_bytes())),
        _ => units().try_for_each(|unit| out.write_all(&unit.to_be_bytes())),
    }
    .unwrap();
    out
}

const COMPRESSORS: [&str; 6] = ["gzip", "xz", "lzma", "bzip2", "zstd", "lz4"];

#[test]
fn every_input_may_be_compressed_or_utf16() {
    for kind in COMPRESSORS.into_iter().chain(["UTF-16", "UTF-16 big-endian"]) {
        let folder = Folder::with(
            wrap(kind, SMALL.as_bytes()),
            wrap(kind, SMALL_PROOF.replace('\n', "\r\n").as_bytes()),
        );
        let comment = format!("c f was decoded from {}", kind.split(' ').next().unwrap());
        assert!(folder.ratchet("check f p").verified().stdout.contains(&comment));
        folder
            .write("c", wrap(kind, SMALL_CERTIFICATE.as_bytes()))
            .ratchet("verify f c")
            .verified();
        folder.run(program("ratchet"), "check f", &folder.read("p")).verified();
        assert_eq!(folder.files(), ["c", "f", "p"]);
    }
}

#[test]
fn compressed_streams_may_be_joined_or_nested_but_not_cut() {
    let (first, second) = MEDIUM.1.as_bytes().split_at(1000);
    for kind in COMPRESSORS {
        let joined = [wrap(kind, first), wrap(kind, second)].concat();
        let folder = Folder::with(wrap(kind, &wrap("UTF-16", MEDIUM.0.as_bytes())), &joined);
        folder.ratchet("check f p").verified();
        folder
            .write("p", &joined[..joined.len() / 2])
            .ratchet("check f p")
            .fails(2, &["p: ", "cut short"]);
    }
}

#[test]
fn padding_and_skippable_frames_are_passed_over() {
    let (first, second) = SMALL_PROOF.as_bytes().split_at(7);
    let (zeros, skippable) = (&[0; 512][..], &b"\x53\x2A\x4D\x18\x03\0\0\0abc"[..]);
    for kind in COMPRESSORS {
        let [first, second] = [first, second].map(|part| wrap(kind, part));
        let folder = Folder::with(SMALL, [&first, zeros, &second, zeros].concat());
        folder.ratchet("check f p").verified();
        if matches!(kind, "zstd" | "lz4") {
            folder.write("p", [skippable, &first, skippable, &second, skippable].concat());
            folder.ratchet("check f p").verified();
        }
        folder.write("p", [&first, zeros, b"some other bytes follow here"].concat());
        let run = folder.ratchet("check f p");
        assert!(!run.fails(2, &[kind, "damaged"]).stderr.contains("cut short"));
    }
}

/// `start`, and then 64 GB of `filler`, in a few hundred bytes.
fn bomb(start: &str, filler: &[u8]) -> Vec<u8> {
    let block = wrap("zstd", &filler.repeat((1 << 20) / filler.len()));
    let blocks = wrap("zstd", &block.repeat(1 << 10));
    [wrap("zstd", &wrap("zstd", start.as_bytes())), blocks.repeat(64)].concat()
}

#[cfg(unix)]
#[test]
fn a_bomb_is_refused_at_its_first_bad_bytes() {
    let folder = Folder::with(SMALL, SMALL_PROOF);
    // The limit is in blocks of 512 bytes, and passing it would end the run with status 3.
    let run = |command: &str| folder.shell(&format!("ulimit -f 80000; $RATCHET {command}"));
    let good_start = "c a comment\n".repeat(500_000);
    for (start, filler) in [("", "\0"), ("", "?\n"), ("", "1"), (&good_start[..], "- ")] {
        folder.write("b", bomb(start, filler.as_bytes()));
        for command in ["check f b", "check b p", "convert b -o c", "verify f b", "prove b"] {
            run(command).fails(2, &["b: "]);
        }
    }
    folder.write("b", bomb("", b"\0"));
    for command in ["check f --model b", "check f p --symmetries b", "extend-model f b p"] {
        run(command).fails(2, &["b: "]);
    }
    run("check f /dev/zero").fails(2, &["/dev/zero: "]);
    folder.write("b", bomb("1 2 0\n", b"\0"));
    run("check f b --repair").verified();
}

#[cfg(unix)]
#[test]
fn decoding_stops_at_the_verdict() {
    let folder = Folder::with(SMALL, bomb(SMALL_PROOF, b"d 1 0\n"));
    folder.write("c", bomb(SMALL_CERTIFICATE, b"9 d 1 0\n"));
    for (command, role, file) in [("check", "proof", "p"), ("verify", "certificate", "c")] {
        let flags = "--json r --time-limit 20";
        folder.shell(&format!("ulimit -f 80000; $RATCHET {command} f {file} {flags}")).verified();
        assert_eq!(json(&folder, "r")["inputs"][role]["bytes"], folder.read(file).len());
    }
}

#[cfg(unix)]
#[test]
fn trouble_with_the_temporary_folder_names_it() {
    let proof = "c a comment\n".repeat(500_000) + SMALL_PROOF;
    let folder = Folder::with(SMALL, wrap("zstd", proof.as_bytes()));
    folder.ratchet("check f p").verified();
    // Only a search that derives some megabytes needs the folder.
    folder.shell("TMPDIR=absent $RATCHET prove f").verified();
    folder.ratchet("generate pigeonhole 12 -o hard").says("GENERATED");
    for command in ["check f p", "prove hard.cnf"] {
        let run = folder.shell(&format!("TMPDIR=absent $RATCHET {command}"));
        run.fails(2, &["temporary file in absent", "TMPDIR"]);
    }
}

#[cfg(unix)]
#[test]
fn pipes_serve_for_both_files() {
    let folder = medium();
    folder.shell("mkfifo a b; cat f > a & cat p > b & $RATCHET check a b").verified();
    folder.shell("$RATCHET check /dev/stdin p < f").verified();
    folder.shell("cat f | $RATCHET check - p").verified();
    folder.shell("$RATCHET trim f p -o - 2> log | $VERIFY f").verified();
    assert!(folder.text("log").ends_with("s TRIMMED\n"));
    folder.ratchet("check - -").fails(2, &["only one input"]);
}

#[test]
fn a_solver_may_chatter_around_a_binary_proof() {
    let stream = b"c reading 'f'\nc\na\x02\x04\0c 0.01 s, 12 MB\nd\x02\x04\x06\0a\x02\0a\0\ns UNSATISFIABLE\nc exit 20\n";
    Folder::with(SMALL, "").run(program("ratchet"), "check f", stream).verified();
}

#[test]
fn text_is_read_generously() {
    let formula = format!("\u{FEFF}{}%\n0\n", SMALL.replace('\n', " \r\n"));
    for proof in [
        "\u{FEFF}1 2 0\r\n1 0\r\n",
        "%RUPD32 4 6   \n1 2 0\n1 0\n0\n",
        "o proof DRUP\n1\n2 0 d 4 0 1 0 0",
        "1 2 1 2 0\n1 1 1 1 0\n",
    ] {
        Folder::with(&formula, proof).ratchet("check f p").verified();
    }
}

#[test]
fn steps_that_span_lines_survive_parallel_parsing() {
    let folder = medium();
    folder.ratchet("trim f p -o whole -j2").says("TRIMMED");
    assert!(MEDIUM.1.len() > 300_000);
    folder.write("p", MEDIUM.1.replace(' ', "\n")).ratchet("trim f p -o split -j2").says("TRIMMED");
    assert!(folder.read("whole") == folder.read("split"));
}

#[test]
fn a_wrong_header_needs_a_flag_in_both_programs() {
    for header in ["p cnf 4 5", "p cnf 3 6", "p cnf 0 0", "c none"] {
        let folder = Folder::with(SMALL.replace("p cnf 4 6", header), SMALL_PROOF);
        folder.ratchet("check f p").fails(2, &["f: line ", "header"]);
        folder.ratchet("check f p --ignore-header -o c").verified();
        folder.verify("f c").fails(2, &["f: line ", "header"]);
        folder.verify("f c --ignore-header").verified();
    }
}

#[test]
fn lrat_is_trimmed_and_rewritten() {
    let folder = Folder::with(
        SMALL,
        "20 1 2 0 1 2 0\n25 1 -2 3 0 3 4 0\n30 1 0 20 20 3 4 5 0\n40 0 30 5 6 0\n",
    );
    folder.ratchet("check f p -o c --text --json r").verified();
    assert_eq!(json(&folder, "r")["work"]["ticks"], 0);
    assert!(folder.text("c").starts_with("7 1 2 0 1 2 0\n7 d 1 2 0\n8 1 0 7 3 4 0\n"));
    for name in [
        "h_binary",
        "h_ids_above_2_32_binary",
        "h_rat_binary",
        "h_pr_pigeons",
        "h_sr",
        "h_cnf_duplicates_cleaned_first",
    ] {
        case(&format!("{name}.lrat")).ratchet("check f p").verified();
    }
}

#[test]
fn frat_hints_are_used_where_right_and_counted_where_wrong() {
    let originals: String = (11..)
        .zip(SMALL.lines().skip(1))
        .map(|(id, clause)| format!("o {id} {clause}\n"))
        .collect();
    for (steps, wrong, searched) in [
        ("a 21 1 2 0 l 11 12 0\nr 21 31 0\nd 11 3 2 1 0\na 22 1 0 l 14 13 31 0\n", 0, 0),
        ("a 21 1 2 0\nt 1 0\na 22 1 0 l 21 13 14 0\n", 0, 1),
        ("a 21 1 2 0 l 11 99 0\na 22 1 0 l 21 13 0\n", 2, 2),
    ] {
        let folder =
            Folder::with(SMALL, format!("{originals}{steps}a 23 0 l 22 15 16 0\nf 23 0\n"));
        folder.ratchet("convert p -o b").says("CONVERTED");
        for proof in ["p", "b"] {
            let run = folder.ratchet(&format!("check f {proof} --json r"));
            let report = json(&folder, "r");
            assert_eq!(run.verified().stdout.contains("c 2 lemmas have wrong hints"), wrong == 2);
            assert_eq!(report["counts"]["wrong_hints"], wrong);
            let lemmas = |name: &str| report["work"][name].as_u64().unwrap();
            assert_eq!(lemmas("watch_lemmas") + lemmas("nearby_lemmas"), searched);
        }
    }
}

#[test]
fn the_binary_dialect_of_dsr_trim_is_read() {
    Folder::with(SMALL, b"\x01\x02\x04\0\x02\x02\x04\x06\0\x01\x02\0\x01\0")
        .ratchet("check f p")
        .verified();
    let folder = Folder::with(SMALL, b"\x03\x0e\x02\x04\0\x02\x04\0\x04\x0e\x02\0\x03\x10\x02\0\x0e\x06\x08\0\x03\x12\0\x10\x0a\x0c\0");
    folder.verify("f p").verified();
    folder.ratchet("check f p").verified();
}

#[test]
fn the_binary_dialect_of_dsr_trim_is_written_on_request() {
    let folder = Folder::with(SMALL, "1 2 0\nd 1 2 3 0\n1 0\n0\n");
    folder.ratchet("convert p -o b --dsr-binary").says("CONVERTED");
    assert_eq!(folder.read("b"), b"\x01\x02\x04\0\x02\x02\x04\x06\0\x01\x02\0\x01\0");
    folder.ratchet("check f p -o c --lemmas l --dsr-binary").verified();
    assert!(folder.read("c").starts_with(b"\x03\x0e\x02\x04\0\x02\x04\0\x04\x0e\x02\x04\0"));
    assert!(folder.read("l").starts_with(b"\x01\x02\x04\0\x02"));
    folder.ratchet("trim f p -o text --text").says("TRIMMED");
    folder.ratchet("convert text -o converted --dsr-binary").says("CONVERTED");
    assert_eq!(folder.read("converted"), folder.read("c"));
    folder.write("q", "p cnf 1 1\na 1 0\n1 0\n");
    folder.ratchet("trim q p -o c --dsr-binary").fails(2, &["--dsr-binary does not apply"]);
    folder.write("frat", "o 1 1 0\n").ratchet("convert frat -o b --dsr-binary").fails(2, &["FRAT"]);
}

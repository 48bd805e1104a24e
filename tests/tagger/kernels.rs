//! Every set of vector instructions gives bit-identical results to the portable code.

use std::io::Write;

use super::{Desk, SAMPLE};

/// Compares a command's output under each instruction set that this processor supports, and prints
/// which sets were compared.
fn compare_with_portable(arguments: &str) {
    let desk = Desk::new(&[("corpus", SAMPLE)]);
    let run = |level, threads| {
        let mut command = desk.command(arguments);
        command
            .env("FLEXIA_SIMD", level)
            .env("RAYON_NUM_THREADS", threads)
            .assert()
            .success()
            .get_output()
            .clone()
    };
    let portable = run("portable", "1");
    assert!(!portable.stdout.is_empty());
    let mut compared = vec!["portable"];
    for (level, threads) in [
        ("avx2", "3"),
        ("avx512", "2"),
        ("neon", "3"),
        ("dotprod", "2"),
    ] {
        let output = run(level, threads);
        assert!(output.stdout == portable.stdout, "{level} differs");
        if !String::from_utf8_lossy(&output.stderr).contains("is not available here") {
            compared.push(level);
        }
    }
    // Unlike `eprintln!`, this is shown for a test that passes.
    let line = format!(
        "kernels compared in `flexia {arguments}`: {}\n",
        compared.join(", ")
    );
    std::io::stderr().write_all(line.as_bytes()).unwrap();
    let is_required = std::env::var_os("FLEXIA_REQUIRE_SIMD").is_some();
    assert!(
        compared.len() > 1 || !is_required,
        "only the portable kernel ran, and FLEXIA_REQUIRE_SIMD is set"
    );
}

#[test]
fn every_instruction_set_tags_alike() {
    compare_with_portable("tag -l ru --confidence corpus");
}

#[test]
fn the_same_inputs_give_the_same_bytes_on_any_processor() {
    compare_with_portable("train -o - --dict ru --epochs 3 --other corpus corpus");
}

#[test]
fn instructions_that_are_missing_are_reported() {
    let output = Desk::new(&[])
        .command("info -l ru")
        .env("FLEXIA_SIMD", "mmx")
        .output()
        .unwrap();
    assert!(
        String::from_utf8_lossy(&output.stderr).contains("FLEXIA_SIMD=mmx is not available here")
    );
}

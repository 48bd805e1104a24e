//! Folders as input, and `--output-dir`.

use super::*;

fn folder_with(files: &[(&str, &str)]) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    folder
}

fn read(folder: &tempfile::TempDir, name: &str) -> String {
    std::fs::read_to_string(folder.path().join(name)).unwrap()
}

const TEXTS: [(&str, &str); 3] = [
    ("in/b.txt", "Собаки лают."),
    ("in/a/z.txt", "Кошки спят."),
    ("in/.hidden", "Мыши едят."),
];

#[test]
fn a_folder_is_read_in_order_without_hidden_files_or_the_output() {
    let folder = folder_with(&TEXTS);
    for _ in 0..2 {
        flexia(
            &folder,
            "tag -l ru --output-format lemmas in -o in/all.txt",
            "",
        );
        assert_eq!(
            read(&folder, "in/all.txt"),
            "кошка спать .\nсобака лаять .\n"
        );
    }
    let vertical = flexia(&folder, "tag -l ru --output-format vertical in", "");
    assert_eq!(vertical.matches("</p>\n</doc>\n").count(), 3);
    std::fs::create_dir(folder.path().join("empty")).unwrap();
    assert!(
        messages(&folder, "tag -l ru empty")
            .unwrap_err()
            .contains("empty: the folder has no files")
    );
}

#[test]
fn each_input_gets_the_result_that_it_would_get_alone() {
    let folder = folder_with(&TEXTS);
    for threads in [1, 2] {
        flexia(
            &folder,
            &format!("tag -l ru in --output-dir in/out --threads {threads}"),
            "",
        );
        assert_eq!(read(&folder, "in/out/b.conllu"), tag("-l ru", TEXTS[0].1));
        assert_eq!(read(&folder, "in/out/a/z.conllu"), tag("-l ru", TEXTS[1].1));
        assert_eq!(folder.path().join("in/out").read_dir().unwrap().count(), 2);
    }
}

#[test]
fn a_result_replaces_neither_an_input_nor_another_result() {
    let folder = folder_with(&[("x/a.txt", "Да."), ("x/a.md", "Нет."), ("y/a.txt", "Вот.")]);
    flexia(&folder, "tag -l ru x y --output-dir out", "");
    for (name, word) in [("x/a.txt", "Да"), ("x/a.md", "Нет"), ("y/a", "Вот")] {
        assert!(read(&folder, &format!("out/{name}.conllu")).contains(word));
    }
    for (arguments, cause) in [
        ("x/a.txt y/a.txt --output-dir out", "would both be"),
        (
            "y --output-dir y --output-format lemmas",
            "would overwrite an input",
        ),
        ("--output-dir out", "needs the names of files"),
        ("x --output-dir y/a.txt", "needs a folder"),
    ] {
        let message = messages(&folder, &format!("tag -l ru {arguments}")).unwrap_err();
        assert!(message.contains(cause), "{message}");
    }
    assert_eq!(read(&folder, "y/a.txt"), "Вот.");
}

#[test]
fn a_bad_file_does_not_stop_the_others() {
    let folder = folder_with(&[
        ("in/a.conllu", "# sent_id = 1\n1\tbroken\n"),
        ("in/b.txt", "Да."),
    ]);
    let message = messages(&folder, "tag -l ru in --output-dir out").unwrap_err();
    assert!(
        message.contains("a.conllu:2: ") && message.contains("1 of the 2 inputs"),
        "{message}"
    );
    assert!(read(&folder, "out/b.conllu").contains("Да"));
    assert_eq!(folder.path().join("out").read_dir().unwrap().count(), 1);
}

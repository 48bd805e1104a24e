//! The rules of docs/architecture.md that Cargo cannot check, since they apply inside a crate.
//!
//! The source is searched as text, which is reliable because rustfmt has formatted it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

/// The modules of `crates/core`, lowest first. Modules of one layer may not use each other.
const LAYERS: [&[&str]; 8] = [
    &["base"],
    &["io", "store"],
    &["dictionary"],
    &["lexicon"],
    &["segment", "lemma", "network", "decode"],
    &["model"],
    &["tagger"],
    &["pipeline", "inflection"],
];

static VISIBILITY: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"pub\([\w: ]+\)").unwrap());
static EXPORT: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(?m)^pub use [^;]+;").unwrap());
static PATH: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"(\w+::)+(\{|\w*)|\w+|\}").unwrap());
static TYPE: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"(?m)^(?:pub )?(?:struct|enum|trait|type) (\w+)").unwrap());

/// What a file mentions outside its comments and unit tests.
struct SourceFile {
    uses: BTreeSet<String>,
    exports: BTreeSet<String>,
    types: Vec<String>,
}

/// Files by their module path, which starts with the crate's folder, as in `core::io::row`.
type Sources = BTreeMap<String, SourceFile>;

fn parse(module: &str, text: &str) -> SourceFile {
    let lines = text.lines().take_while(|&line| line != "mod tests {");
    let lines: Vec<_> = lines
        .filter(|line| !line.trim_start().starts_with("//"))
        .collect();
    // The paths in a macro's definition are used by its callers, and not by this file.
    let code = lines.join("\n").replace("$crate", "caller");
    let code = VISIBILITY.replace_all(&code, "pub");
    let exports: String = EXPORT
        .find_iter(&code)
        .map(|found| found.as_str())
        .collect();
    SourceFile {
        uses: paths(module, &EXPORT.replace_all(&code, "")),
        exports: paths(module, &exports),
        types: TYPE
            .captures_iter(&code)
            .map(|found| found[1].into())
            .collect(),
    }
}

/// The absolute paths in some code, with `a::{b, c}` expanded. A path into another crate comes out as
/// an item of `module` itself, so it adds no dependency.
fn paths(module: &str, code: &str) -> BTreeSet<String> {
    let (mut prefixes, mut paths) = (Vec::new(), BTreeSet::new());
    for token in PATH.find_iter(code).map(|token| token.as_str()) {
        if let Some(prefix) = token.strip_suffix('{') {
            prefixes.push(prefix);
        } else if token == "}" {
            prefixes.pop();
        } else if token.contains("::") || !prefixes.is_empty() {
            let mut parts: Vec<_> = module.split("::").collect();
            for part in prefixes
                .iter()
                .chain([&token])
                .flat_map(|path| path.split("::"))
            {
                match part {
                    "crate" => parts.truncate(1),
                    "super" => parts.truncate(parts.len() - 1),
                    "self" | "" => {}
                    _ => parts.push(part),
                }
            }
            paths.insert(parts.join("::"));
        }
    }
    paths
}

fn read(folder: &Path, module: &str, sources: &mut Sources) {
    for path in folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let module = match path.file_stem().unwrap().to_str().unwrap() {
            "tests" => continue,
            "lib" | "mod" => module.to_owned(),
            name => format!("{module}::{name}"),
        };
        if path.is_dir() {
            read(&path, &module, sources);
        } else if path.extension() == Some("rs".as_ref()) {
            let file = parse(&module, &std::fs::read_to_string(path).unwrap());
            sources.insert(module, file);
        }
    }
}

/// The code in `src` and `crates`.
static WORKSPACE: LazyLock<Sources> = LazyLock::new(|| {
    let (root, mut sources) = (Path::new(env!("CARGO_MANIFEST_DIR")), Sources::new());
    read(&root.join("src"), "flexia", &mut sources);
    for folder in root.join("crates").read_dir().unwrap().map(Result::unwrap) {
        let name = folder.file_name().into_string().unwrap();
        read(&folder.path().join("src"), &name, &mut sources);
    }
    assert!(sources["core::tagger"].exports.len() > 1);
    sources
});

/// The file that defines an item, following re-exports.
fn defining_file<'a>(sources: &'a Sources, path: &str) -> Option<&'a String> {
    if let Some((module, _)) = sources.get_key_value(path) {
        return Some(module);
    }
    let (parent, name) = path.rsplit_once("::")?;
    let mut exports = sources
        .get(parent)
        .into_iter()
        .flat_map(|file| &file.exports);
    let export = exports.find(|export| *export != path && export.rsplit("::").next() == Some(name));
    defining_file(sources, export.map_or(parent, String::as_str))
}

fn layer_violations(sources: &Sources) -> Vec<String> {
    let layer = |name| LAYERS.iter().position(|layer| layer.contains(&name));
    let mut violations = Vec::new();
    for (module, file) in sources
        .iter()
        .filter(|(module, _)| module.starts_with("core::"))
    {
        let own = module.split("::").nth(1).unwrap();
        assert!(layer(own).is_some(), "{own} is in no layer");
        for path in file.uses.union(&file.exports) {
            let used = path.split("::").nth(1).unwrap_or_default();
            if used != own && layer(used).is_none_or(|used| Some(used) >= layer(own)) {
                violations.push(format!("{module} uses {path}"));
            }
        }
    }
    violations
}

/// The dependencies between files that lie on a cycle.
fn cycles(sources: &Sources) -> Vec<(&String, &String)> {
    let mut edges = BTreeSet::new();
    for (module, file) in sources {
        let used = file
            .uses
            .iter()
            .filter_map(|path| defining_file(sources, path));
        edges.extend(
            used.filter(|used| *used != module)
                .map(|used| (module, used)),
        );
    }
    // Remove the edges that nothing leads to or that lead nowhere, until only cycles are left.
    loop {
        let (starts, ends): (BTreeSet<_>, BTreeSet<_>) = edges.iter().copied().unzip();
        if starts == ends {
            return edges.into_iter().collect();
        }
        edges.retain(|(start, end)| ends.contains(start) && starts.contains(end));
    }
}

#[test]
fn modules_of_the_core_use_only_lower_layers() {
    assert_eq!(layer_violations(&WORKSPACE), [""; 0]);
}

#[test]
fn files_do_not_depend_on_each_other_in_a_cycle() {
    assert_eq!(cycles(&WORKSPACE), []);
}

#[test]
fn one_name_means_one_type() {
    let mut files = BTreeMap::<_, Vec<_>>::new();
    for (module, file) in WORKSPACE.iter() {
        for name in &file.types {
            files.entry(name.as_str()).or_default().push(module);
        }
    }
    // Every command has its own `Args`.
    assert!(files.remove("Args").unwrap().len() > 1);
    files.retain(|_, files| files.len() > 1);
    assert!(files.is_empty(), "{files:#?}");
}

#[test]
fn violations_are_found_however_they_are_written() {
    let file = |module: &str, text| (module.to_owned(), parse(module, text));
    for text in [
        "use crate::{base::Error, model::Model};",
        "use crate::Error;",
        "use super::store::Key;",
        "fn f() { crate::tagger::tag(); }",
        "vectorized! { fn f() { crate::network::dot(); } }",
    ] {
        let violations = layer_violations(&[file("core::io", text)].into());
        assert_eq!(violations.len(), 1, "{text}");
    }
    let through_re_exports = Sources::from([
        file("core::io", "pub use a::A;\npub(crate) use b::{B, C};"),
        file("core::io::a", "use super::B;"),
        file("core::io::b", "use crate::io::A;"),
    ]);
    assert_eq!(cycles(&through_re_exports).len(), 2);
}

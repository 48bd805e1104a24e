//! The layers of docs/architecture.md, checked on the source: modules use only lower ones, no files
//! use each other in a circle, and one name means one type.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::Visit;

/// From the bottom up. Modules on one line may not use each other.
const LAYERS: [&[&str]; 10] = [
    &["base"],
    &["io", "store"],
    &["dictionary"],
    &["lexicon"],
    &["segment", "lemma", "network", "decode"],
    &["model"],
    &["tagger"],
    &["pipeline"],
    &["train", "eval"],
    &["cli"],
];

/// A path from the crate's root, such as `["base", "tag", "Tag"]`.
type ItemPath = Vec<String>;

/// What one source file names, its tests aside.
#[derive(Default)]
struct SourceFile {
    module: ItemPath,
    children: BTreeSet<String>,
    uses: BTreeSet<ItemPath>,
    re_exports: BTreeMap<String, ItemPath>,
    types: Vec<String>,
}

impl SourceFile {
    fn parse(module: ItemPath, text: &str) -> Self {
        let syntax = syn::parse_file(text).unwrap();
        let items: Vec<_> = syntax.items.iter().filter(|item| !is_test(item)).collect();
        let mut file = Self {
            module,
            ..Self::default()
        };
        for item in &items {
            match item {
                syn::Item::Mod(child) if child.content.is_none() => {
                    file.children.insert(child.ident.to_string());
                }
                syn::Item::Struct(syn::ItemStruct { ident, .. })
                | syn::Item::Enum(syn::ItemEnum { ident, .. })
                | syn::Item::Trait(syn::ItemTrait { ident, .. })
                | syn::Item::Type(syn::ItemType { ident, .. }) => {
                    file.types.push(ident.to_string())
                }
                _ => {}
            }
        }
        items.into_iter().for_each(|item| file.visit_item(item));
        file
    }

    /// `None` for a path that is local, or leads out of the crate.
    fn absolute(&self, path: &[String]) -> Option<ItemPath> {
        let supers = path.iter().take_while(|part| *part == "super").count();
        match path.first()?.as_str() {
            "crate" => Some(path[1..].to_vec()),
            "super" => Some([&self.module[..self.module.len() - supers], &path[supers..]].concat()),
            "self" => Some([&self.module, &path[1..]].concat()),
            first if self.children.contains(first) && path.len() > 1 => {
                Some([&self.module, path].concat())
            }
            _ => None,
        }
    }

    fn note(&mut self, path: &[String]) {
        self.uses.extend(self.absolute(path));
    }

    /// Macros are not parsed, so the paths in them are found among their tokens.
    fn scan(&mut self, tokens: TokenStream) {
        let (mut path, mut colons) = (Vec::new(), 0);
        for token in tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(name) if colons == 2 => path.push(name.to_string()),
                TokenTree::Ident(name) => {
                    self.note(&std::mem::replace(&mut path, vec![name.to_string()]))
                }
                TokenTree::Group(group) => self.scan(group.stream()),
                _ => {}
            }
            colons = 0;
        }
        self.note(&path);
    }
}

impl Visit<'_> for SourceFile {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        for path in flatten(&item.tree) {
            let Some(path) = self.absolute(&path) else {
                continue;
            };
            if matches!(item.vis, syn::Visibility::Inherited) {
                self.uses.insert(path);
            } else {
                self.re_exports.insert(path.last().unwrap().clone(), path);
            }
        }
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names: Vec<_> = path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string())
            .collect();
        self.note(&names);
        syn::visit::visit_path(self, path);
    }

    fn visit_item_macro(&mut self, item: &syn::ItemMacro) {
        // A macro's definition names what its callers will use.
        if item.ident.is_none() {
            self.visit_macro(&item.mac);
        }
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.scan(call.tokens.clone());
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    /// Within a module that is written in place, `super` is the file itself.
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        self.module.push(item.ident.to_string());
        syn::visit::visit_item_mod(self, item);
        self.module.pop();
    }
}

fn is_test(item: &syn::Item) -> bool {
    let syn::Item::Mod(module) = item else {
        return false;
    };
    module.ident == "tests"
}

fn flatten(tree: &syn::UseTree) -> Vec<ItemPath> {
    match tree {
        syn::UseTree::Path(path) => {
            let rests = flatten(&path.tree).into_iter();
            rests
                .map(|rest| [vec![path.ident.to_string()], rest].concat())
                .collect()
        }
        syn::UseTree::Name(syn::UseName { ident })
        | syn::UseTree::Rename(syn::UseRename { ident, .. }) => {
            vec![if ident == "self" {
                Vec::new()
            } else {
                vec![ident.to_string()]
            }]
        }
        syn::UseTree::Glob(_) => vec![Vec::new()],
        syn::UseTree::Group(group) => group.items.iter().flat_map(flatten).collect(),
    }
}

#[derive(Default)]
struct Sources(BTreeMap<ItemPath, SourceFile>);

impl Sources {
    fn of_this_crate() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
        let lib = SourceFile::parse(
            Vec::new(),
            &std::fs::read_to_string(root.join("lib.rs")).unwrap(),
        );
        let mut pending: Vec<ItemPath> = lib
            .children
            .into_iter()
            .map(|module| vec![module])
            .collect();
        let mut sources = Self::default();
        while let Some(module) = pending.pop() {
            let stem = root.join(module.join("/"));
            let text = std::fs::read_to_string(stem.with_extension("rs"));
            let text = text
                .or_else(|_| std::fs::read_to_string(stem.join("mod.rs")))
                .unwrap();
            let file = SourceFile::parse(module.clone(), &text);
            pending.extend(
                file.children
                    .iter()
                    .map(|child| [&module[..], std::slice::from_ref(child)].concat()),
            );
            sources.0.insert(module, file);
        }
        sources
    }

    /// The file that defines an item, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&SourceFile> {
        let file = (1..=path.len())
            .rev()
            .find_map(|length| self.0.get(&path[..length]))?;
        match path
            .get(file.module.len())
            .and_then(|name| file.re_exports.get(name))
        {
            Some(target) if target != path => self.home(target),
            _ => Some(file),
        }
    }

    fn layer_faults(&self) -> Vec<String> {
        let layer = |module: &String| {
            LAYERS
                .iter()
                .position(|layer| layer.contains(&module.as_str()))
        };
        let mut faults = Vec::new();
        for (module, file) in &self.0 {
            let own = layer(&module[0]).unwrap_or_else(|| panic!("{} is in no layer", module[0]));
            for path in file.uses.iter().chain(file.re_exports.values()) {
                // A re-export of the crate's root is in no layer.
                let is_allowed =
                    |top: &String| *top == module[0] || layer(top).is_some_and(|layer| layer < own);
                if !path.first().is_some_and(is_allowed) {
                    faults.push(format!(
                        "{} uses crate::{}",
                        module.join("::"),
                        path.join("::")
                    ));
                }
            }
        }
        faults
    }

    /// The uses that lie on a circle.
    fn circles(&self) -> Vec<String> {
        let used_by = |module: &ItemPath| -> BTreeSet<&ItemPath> {
            let homes = self.0[module]
                .uses
                .iter()
                .filter_map(|path| self.home(path));
            homes
                .map(|home| &home.module)
                .filter(|home| *home != module)
                .collect()
        };
        let edges: BTreeMap<_, _> = self
            .0
            .keys()
            .map(|module| (module, used_by(module)))
            .collect();
        let leads_to = |start, goal| {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![start]);
            while let Some(module) = pending.pop() {
                pending.extend(edges[module].iter().filter(|&&next| seen.insert(next)));
            }
            seen.contains(goal)
        };
        let mut circles = Vec::new();
        for (&from, used) in &edges {
            for to in used.iter().filter(|&&to| leads_to(to, from)) {
                circles.push(format!("{} -> {}", from.join("::"), to.join("::")));
            }
        }
        circles
    }
}

#[test]
fn modules_use_only_lower_layers() {
    let faults = Sources::of_this_crate().layer_faults();
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_use_each_other_in_a_circle() {
    let circles = Sources::of_this_crate().circles();
    assert!(circles.is_empty(), "{circles:#?}");
}

#[test]
fn one_name_means_one_type() {
    let mut homes = BTreeMap::<_, Vec<_>>::new();
    for (module, file) in Sources::of_this_crate().0 {
        for name in file.types {
            homes.entry(name).or_default().push(module.join("::"));
        }
    }
    // Every command has its `Args`.
    homes.retain(|name, homes| homes.len() > 1 && name != "Args");
    assert!(homes.is_empty(), "{homes:#?}");
}

#[test]
fn faults_are_found_however_they_are_written() {
    let sources = |files: &[(&str, &str)]| {
        let files = files.iter().map(|(module, text)| {
            let module: ItemPath = module.split("::").map(Into::into).collect();
            (module.clone(), SourceFile::parse(module, text))
        });
        Sources(files.collect())
    };
    for text in [
        "use crate::{base::Error, model::Model};",
        "use crate::Error;",
        "use super::store::Key;",
        "fn f() { crate::tagger::tag(); }",
        "vectorized! { fn f() { crate::network::dot(); } }",
    ] {
        assert_eq!(sources(&[("io", text)]).layer_faults().len(), 1, "{text}");
    }
    let through_re_exports = sources(&[
        ("io", "mod a; mod b; pub use a::A; pub use b::B;"),
        ("io::a", "use super::B;"),
        ("io::b", "use crate::io::A;"),
    ]);
    assert_eq!(through_re_exports.circles().len(), 2);
}

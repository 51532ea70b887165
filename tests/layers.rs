//! The order of the folders in `src/`, and the absence of import circles. Tests may use anything.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use itertools::Itertools;

/// Each uses only those before it.
const LAYERS: [&str; 15] = [
    "runtime",
    "game",
    "format",
    "certificate",
    "direct",
    "encode",
    "backend",
    "engine",
    "export",
    "gadget",
    "reduce",
    "verify",
    "render",
    "play",
    "cli",
];

/// A module's path below the crate, or an item's.
type Name = Vec<String>;

/// The code of each module, without comments and tests.
fn modules() -> BTreeMap<Name, String> {
    fn read(folder: &Path, name: Name, found: &mut BTreeMap<Name, String>) {
        let file = [folder.join("mod.rs"), folder.join("lib.rs"), folder.with_extension("rs")];
        let text = file.iter().find_map(|file| fs::read_to_string(file).ok());
        let text = text.unwrap_or_else(|| panic!("{} has no file of that name", name.join("::")));
        let inline_tests = ["#[cfg(test)]\nmod tests {", "#[cfg(all(test, unix))]\nmod tests {"];
        let end = inline_tests.iter().find_map(|start| text.find(start)).unwrap_or(text.len());
        let lines = text[..end].lines().map(str::trim).filter(|line| !line.starts_with("//"));
        let mut code = String::new();
        let mut for_tests = false;
        for line in lines {
            let child = line.split_once("mod ").and_then(|(_, rest)| rest.strip_suffix(';'));
            if !for_tests {
                code.extend([line, "\n"]);
                child.inspect(|child| {
                    read(&folder.join(child), [&name[..], &[child.to_string()]].concat(), found)
                });
            }
            for_tests = line.starts_with("#[cfg(test)]") || (for_tests && line.starts_with('#'));
        }
        found.insert(name, code);
    }
    let mut found = BTreeMap::new();
    read(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), Vec::new(), &mut found);
    found
}

/// The paths that a text starts with, such as `a::b` and `a::c::d` for `a::{b, c::d};`, and the rest of it.
fn paths(text: &str) -> (Vec<Name>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        loop {
            let (inner, after) = paths(rest);
            all.extend(inner);
            let end = after.find([',', '}']).unwrap();
            rest = &after[end + 1..];
            if after[end..].starts_with('}') {
                return (all, rest);
            }
        }
    }
    let (word, rest) =
        text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
    let (tails, rest) = rest.strip_prefix("::").map_or((vec![Vec::new()], rest), paths);
    let whole = |tail: Name| [word.to_owned()].into_iter().chain(tail).collect();
    (tails.into_iter().filter(|_| !word.is_empty()).map(whole).collect(), rest)
}

/// What a module names by `crate::` or `super::`.
fn imports(module: &Name, code: &str) -> Vec<Name> {
    let starts = ["crate::", "super::"].into_iter().flat_map(|word| code.match_indices(word));
    let outermost =
        starts.filter(|&(place, _)| !code[..place].ends_with("::") && !code[..place].ends_with("(in "));
    let absolute = |path: Name| {
        let ups = path.iter().take_while(|word| *word == "super").count();
        if ups == 0 { path[1..].to_vec() } else { [&module[..module.len() - ups], &path[ups..]].concat() }
    };
    outermost.flat_map(|(place, _)| paths(&code[place..]).0).map(absolute).collect()
}

/// The child of `folder` that defines an item, also where the folder passes it on.
fn child_with(item: &Name, folder: &[String], modules: &BTreeMap<Name, String>) -> Option<String> {
    let name = item.strip_prefix(folder)?.first()?;
    let is_child = |child: &String| modules.contains_key(&[folder, std::slice::from_ref(child)].concat());
    let code = &modules[folder];
    let used = code
        .match_indices("use ")
        .flat_map(|(place, _)| paths(code[place + 4..].trim_start_matches("self::")).0);
    let origins = used.filter(|path| path.last() == Some(name)).map(|path| path[0].clone());
    [name.clone()].into_iter().chain(origins).find(is_child)
}

#[test]
fn each_folder_uses_only_those_before_it() {
    let rank = |name: &String| LAYERS.iter().position(|layer| layer == name);
    let mut faults = BTreeSet::new();
    for (module, code) in modules().iter().filter(|(module, _)| !module.is_empty()) {
        let own = rank(&module[0]).unwrap_or_else(|| panic!("{} is no layer", module[0]));
        let later =
            imports(module, code).into_iter().filter(|item| rank(&item[0]).is_none_or(|used| used > own));
        faults.extend(later.map(|item| format!("{} uses {}", module.join("::"), item.join("::"))));
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let modules = modules();
    let mut faults = Vec::new();
    let mut edge_count = 0;
    for folder in modules.keys().filter(|folder| !folder.is_empty()) {
        let mut edges = BTreeSet::new();
        for (module, code) in &modules {
            let Some(from) = module.strip_prefix(&folder[..]).and_then(<[String]>::first) else { continue };
            let used =
                imports(module, code).into_iter().filter_map(|item| child_with(&item, folder, &modules));
            edges.extend(used.filter(|to| to != from).map(|to| (from.clone(), to)));
        }
        edge_count += edges.len();
        // An edge is on no circle if nothing leads to its start, or on from its end.
        let is_loose = |edges: &BTreeSet<(String, String)>, (from, to): &(String, String)| {
            !edges.iter().any(|edge| edge.1 == *from) || !edges.iter().any(|edge| edge.0 == *to)
        };
        while let Some(loose) = edges.iter().find(|edge| is_loose(&edges, edge)).cloned() {
            edges.remove(&loose);
        }
        if !edges.is_empty() {
            let listed = edges.iter().map(|(from, to)| format!("{from} uses {to}")).join(", ");
            faults.push(format!("in {}: {listed}", folder.join("::")));
        }
    }
    assert!(edge_count > 100, "only {edge_count} imports were found");
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn the_second_opinions_use_no_direct_method() {
    let solvers = [
        "encode",
        "backend",
        "engine::mate::sat",
        "engine::mate::ilp",
        "engine::solve::oracle",
        "engine::solve::tree",
    ];
    let modules = modules();
    for start in solvers.map(|name| name.split("::").map(String::from).collect_vec()) {
        assert!(modules.contains_key(&start), "{start:?} is gone");
        for (module, code) in modules.iter().filter(|(module, _)| module.starts_with(&start)) {
            assert!(imports(module, code).iter().all(|item| item[0] != "direct"), "{}", module.join("::"));
        }
    }
}

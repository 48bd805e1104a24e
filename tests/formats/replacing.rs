//! Replacing an existing file: its permissions are kept, and a signal leaves nothing behind.
#![cfg(unix)]

use std::fs;
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};

use super::{FLEXIA, flexia};

const WRITERS: [&str; 3] = [
    "tag -l ru -o out",
    "lemmatize -l ru -o out",
    "lemmatize -l ru -o out.xlsx",
];

fn names(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).unwrap();
    let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.collect()
}

/// Starts a command after some shell commands, and waits until it has a partial file. Its standard
/// input stays open.
fn start_writing(folder: &Path, setup: &str, arguments: &str) -> Child {
    let mut child = Command::new("sh")
        .args(["-c", &format!("{setup} exec \"$0\" {arguments}"), FLEXIA])
        .current_dir(folder)
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    let input = child.stdin.as_mut().unwrap();
    input.write_all("Кошки спят.\n".as_bytes()).unwrap();
    while !names(folder).iter().any(|name| name.ends_with(".tmp")) {
        assert!(child.try_wait().unwrap().is_none(), "{arguments} ended");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn send(signal: i32, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    let status = Command::new("sh").args(["-c", &kill]).status().unwrap();
    assert!(status.success());
}

/// Whether the test itself was started with a signal ignored, as in a background job. The commands
/// inherit that.
fn is_ignored(signal: i32) -> bool {
    let script = format!("kill -{signal} $$");
    let status = Command::new("sh").args(["-c", &script]).status().unwrap();
    status.success()
}

#[test]
fn a_signal_leaves_only_the_old_file() {
    let [hangup, interrupt, terminate] = [1, 2, 15];
    let inherited = [hangup, interrupt].into_iter();
    for signal in inherited.filter(|&own| !is_ignored(own)).chain([terminate]) {
        for arguments in WRITERS {
            let folder = tempfile::tempdir().unwrap();
            let out = folder.path().join("out");
            fs::write(&out, "old").unwrap();
            let mut child = start_writing(folder.path(), "", arguments);
            // `wait` would close the input, and so race with the signal.
            let _input = child.stdin.take();
            send(signal, &child);
            assert_eq!(child.wait().unwrap().signal(), Some(signal), "{arguments}");
            assert_eq!(names(folder.path()), ["out"], "{arguments}");
            assert_eq!(fs::read_to_string(out).unwrap(), "old");
        }
    }
}

#[test]
fn a_signal_that_nohup_ignores_stays_ignored() {
    let folder = tempfile::tempdir().unwrap();
    let mut child = start_writing(folder.path(), "trap '' HUP;", "lemmatize -l ru -o out");
    send(1, &child);
    assert!(child.wait().unwrap().success());
    let out = fs::read_to_string(folder.path().join("out")).unwrap();
    assert_eq!(out, "кошка спать\n");
}

#[test]
fn the_owner_group_and_mode_are_kept() {
    let folder = tempfile::tempdir().unwrap();
    let out = folder.path().join("out");
    fs::write(&out, "old").unwrap();
    // Only root can do this. For other users, the test checks the mode.
    chown(&out, Some(4321), Some(8765)).ok();
    fs::set_permissions(&out, fs::Permissions::from_mode(0o640)).unwrap();
    let access = || out.metadata().map(|own| (own.uid(), own.gid(), own.mode()));
    let before = access().unwrap();
    flexia(&folder, "lemmatize -l ru -o out", "Кошки");
    assert_eq!(fs::read_to_string(&out).unwrap(), "кошка\n");
    assert_eq!(access().unwrap(), before);
}

#[cfg(target_os = "linux")]
#[test]
fn the_access_control_list_is_kept_and_none_is_inherited() {
    use rustix::fs::{XattrFlags, getxattr, setxattr};

    // The kernel's format: a version, then entries of a type, permissions and an ID. This list
    // lets the owner read and write, and lets the user 4321 read.
    let mut list = 2_u32.to_le_bytes().to_vec();
    let none = u32::MAX;
    let entries = [
        (1, 6, none),
        (2, 4, 4321),
        (4, 0, none),
        (16, 4, none),
        (32, 0, none),
    ];
    for (kind, permissions, id) in entries {
        list.extend([kind, permissions].map(u16::to_le_bytes).concat());
        list.extend(id.to_le_bytes());
    }
    let folder = tempfile::tempdir().unwrap();
    let [shared, private] = ["shared", "private"].map(|name| folder.path().join(name));
    let set = |path: &Path, name: &str| setxattr(path, name, &list, XattrFlags::empty());
    let get = |path: &Path| {
        let mut value = [0_u8; 256];
        let length = getxattr(path, "system.posix_acl_access", &mut value[..]).ok()?;
        Some(value[..length].to_vec())
    };
    fs::write(&shared, "old").unwrap();
    fs::write(&private, "old").unwrap();
    if set(&shared, "system.posix_acl_access") == Err(rustix::io::Errno::NOTSUP) {
        return eprintln!("skipped: the temporary folder has no access control lists");
    }
    flexia(&folder, "tag -l ru -o shared", "Кошки");
    assert_eq!(get(&shared).as_ref(), Some(&list));

    set(folder.path(), "system.posix_acl_default").unwrap();
    flexia(&folder, "tag -l ru -o private", "Кошки");
    assert_eq!(get(&private), None);
}

#[test]
fn other_hard_links_get_a_warning() {
    for flags in ["tag -l ru", "lemmatize -l ru", "tag -l ru --force"] {
        let folder = tempfile::tempdir().unwrap();
        let [out, link] = ["out", "link"].map(|name| folder.path().join(name));
        fs::write(&out, "old").unwrap();
        fs::hard_link(&out, &link).unwrap();
        let warning = || super::messages(&folder, &format!("{flags} -o out")).unwrap();
        assert!(warning().contains("warning: out: the file has other hard links"));
        assert_eq!(fs::read_to_string(&link).unwrap(), "old");
        assert_eq!(warning(), "");
    }
}

//! Giving a new file the owner, group, mode and access control list of the file that it replaces.

use std::fs::{File, Metadata, OpenOptions};

/// Options to create a file for reading and writing. If it `is_private`, only its owner can open
/// it until [`copy_permissions`] is called.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn options_to_create(is_private: bool) -> OpenOptions {
    let mut options = OpenOptions::new();
    options.read(true).write(true);
    #[cfg(unix)]
    if is_private {
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    }
    options
}

/// Copies as much as the system allows, and ignores failures: file systems such as FAT have no
/// permissions, and only root may give a file to another user.
pub fn copy_permissions(old: &File, new: &File) {
    let Ok(metadata) = old.metadata() else {
        return;
    };
    // Changing the owner clears some bits of the mode, so the mode is set last.
    let permissions = copy_ownership(&metadata, new);
    copy_extended_attributes(old, new);
    new.set_permissions(permissions).ok();
}

/// Returns the permissions that the new file should get.
#[cfg(unix)]
fn copy_ownership(old: &Metadata, new: &File) -> std::fs::Permissions {
    use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
    fchown(new, None, Some(old.gid())).ok();
    fchown(new, Some(old.uid()), None).ok();
    let mut mode = old.mode();
    if new.metadata().is_ok_and(|new| new.gid() != old.gid()) {
        // A different group must not gain any right that other users lack.
        mode &= !0o070 | (mode & 0o007) << 3;
    }
    std::fs::Permissions::from_mode(mode)
}

#[cfg(not(unix))]
fn copy_ownership(old: &Metadata, _: &File) -> std::fs::Permissions {
    old.permissions()
}

/// Linux stores access control lists and SELinux labels as extended attributes.
#[cfg(target_os = "linux")]
fn copy_extended_attributes(old: &File, new: &File) {
    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fremovexattr, fsetxattr};
    /// The kernel's limit on a list of names, and on one value.
    const MAX_SIZE: usize = 64 << 10;
    /// The other attributes, such as capabilities and signatures, belong to the old content.
    const COPIED: [&[u8]; 3] = [b"user.", b"system.", b"security.selinux"];

    // The new file may have inherited a list from its folder that the old file did not have.
    fremovexattr(new, "system.posix_acl_access").ok();
    let (mut names, mut value) = (vec![0_u8; MAX_SIZE], vec![0_u8; MAX_SIZE]);
    let length = flistxattr(old, &mut names[..]).unwrap_or(0);
    for name in names[..length].split(|&byte| byte == 0) {
        if COPIED.iter().any(|prefix| name.starts_with(prefix))
            && let Ok(length) = fgetxattr(old, name, &mut value[..])
        {
            fsetxattr(new, name, &value[..length], XattrFlags::empty()).ok();
        }
    }
}

#[cfg(target_os = "macos")]
#[allow(unsafe_code)]
fn copy_extended_attributes(old: &File, new: &File) {
    use std::os::fd::AsRawFd;
    let (state, flags) = (
        std::ptr::null_mut(),
        libc::COPYFILE_ACL | libc::COPYFILE_XATTR,
    );
    // SAFETY: both descriptors are open, and the state may be null.
    unsafe { libc::fcopyfile(old.as_raw_fd(), new.as_raw_fd(), state, flags) };
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn copy_extended_attributes(_: &File, _: &File) {}

#[cfg(unix)]
#[allow(unsafe_code)]
pub(super) fn losses(old: &Metadata) -> Vec<&'static str> {
    use std::os::unix::fs::MetadataExt;
    // SAFETY: the call has no arguments and cannot fail.
    let user = unsafe { libc::geteuid() };
    let mut losses = Vec::new();
    if old.nlink() > 1 {
        losses.push("the file has other hard links, which will keep the old content");
    }
    if user != 0 && user != old.uid() {
        losses.push("the file belongs to another user, and the new version will belong to you");
    }
    losses
}

#[cfg(not(unix))]
pub(super) fn losses(_: &Metadata) -> Vec<&'static str> {
    Vec::new()
}

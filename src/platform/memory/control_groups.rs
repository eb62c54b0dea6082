//! The memory limit that Linux's control groups put on this process, as containers and batch systems do.

use std::fs::read_to_string;
use std::path::Path;

/// The limit in bytes, or `None` if there is none.
pub fn memory_limit() -> Option<usize> {
    limit_in(&read_to_string("/proc/self/cgroup").ok()?, &read_to_string("/proc/self/mountinfo").ok()?)
}

/// The least limit of the process's groups and of all above them, given the texts of `/proc/self/cgroup` and
/// `/proc/self/mountinfo`.
fn limit_in(memberships: &str, mounts: &str) -> Option<usize> {
    mounts.lines().filter_map(|mount| limit_under_mount(memberships, mount)).min()
}

/// The least limit in one mounted file system, if that is a hierarchy of control groups of either version.
fn limit_under_mount(memberships: &str, mount: &str) -> Option<usize> {
    let has_memory = |list: &str| list.split(',').any(|item| item == "memory");
    // A mount reads `id parent device root mount-point … - type source options`.
    let (location, file_system) = mount.split_once(" - ")?;
    let location = Vec::from_iter(location.split(' '));
    let (root, mount_point) = (location.get(3)?, location.get(4)?.replace("\\040", " "));
    let (file, is_first_version) = match Vec::from_iter(file_system.split(' '))[..] {
        ["cgroup2", ..] => ("memory.max", false),
        ["cgroup", _, options] if has_memory(options) => ("memory.limit_in_bytes", true),
        _ => return None,
    };
    // A membership reads `id:controllers:group`. In the second version it names no controllers.
    let mut groups = memberships.lines().filter_map(|line| line.split_once(':')?.1.split_once(':'));
    let (_, group) = groups
        .find(|(controllers, _)| if is_first_version { has_memory(controllers) } else { controllers.is_empty() })?;
    // A container may see only its own part of the hierarchy.
    let below = Path::new(group).strip_prefix(root).unwrap_or(Path::new(""));
    let limit = |group: &Path| read_to_string(Path::new(&mount_point).join(group).join(file)).ok()?.trim().parse().ok();
    below.ancestors().filter_map(limit).min()
}

#[cfg(test)]
mod tests {
    use super::limit_in;

    #[test]
    fn the_least_limit_on_the_way_to_the_root_counts() {
        let folder = tempfile::tempdir().unwrap();
        let files = [
            ("two/jobs/memory.max", "3000\n"),
            ("two/jobs/own/memory.max", "max\n"),
            ("two/other/memory.max", "10\n"),
            ("one/memory.limit_in_bytes", "9223372036854771712\n"),
            ("one/batch/memory.limit_in_bytes", "2000\n"),
            ("boxed/memory.limit_in_bytes", "1000\n"),
        ];
        for (name, limit) in files {
            let path = folder.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, limit).unwrap();
        }
        let mount = |root: &str, name: &str, system: &str| {
            format!(
                "20 1 8:1 / / rw - ext4 /dev/sda rw\n30 20 0:26 {root} {}/{name} rw shared:9 - {system}\n",
                folder.path().display()
            )
        };
        let (first, second) = ("cgroup cgroup rw,memory", "cgroup2 cgroup2 rw");
        assert_eq!(limit_in("0::/jobs/own\n", &mount("/", "two", second)), Some(3000));
        assert_eq!(limit_in("0::/\n", &mount("/", "two", second)), None);
        assert_eq!(limit_in("5:cpu:/x\n4:memory:/batch\n0::/\n", &mount("/", "one", first)), Some(2000));
        assert_eq!(limit_in("4:memory:/docker/abc\n", &mount("/docker/abc", "boxed", first)), Some(1000));
        assert_eq!(limit_in("4:memory:/batch\n", &mount("/", "one", "cgroup cgroup rw,cpu")), None);
    }
}

//! What the system lets this process have.

use std::path::Path;

/// A bound on memory that the system enforces.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ceiling {
    pub kind: Kind,
    /// The bytes that are still free under it.
    pub room: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// `ulimit -v` or `ulimit -d`, which count memory that is reserved, whether or not it is used.
    AddressSpace,
    /// A limit of a Linux control group, as a container has.
    ControlGroup,
    Physical,
}

/// The names that version 1 or version 2 of control groups has for its files and entries.
struct Version {
    file_system: &'static str,
    /// Its entry in the lists of controllers. Version 2 has one hierarchy, and lists none.
    controller: &'static str,
    limits: &'static [&'static str],
    usage: &'static str,
    /// The entries of `memory.stat` for the memory that the kernel cannot reclaim. `usage` also
    /// counts caches, and so is near the limit in any group that has run for a while.
    held: [&'static str; 2],
}

const VERSIONS: [Version; 2] = [
    Version {
        file_system: "cgroup",
        controller: "memory",
        limits: &["memory.limit_in_bytes"],
        usage: "memory.usage_in_bytes",
        held: ["total_rss", "total_shmem"],
    },
    Version {
        file_system: "cgroup2",
        controller: "",
        // Above `memory.high` a process is not killed, but is slowed almost to a halt.
        limits: &["memory.max", "memory.high"],
        usage: "memory.current",
        held: ["anon", "shmem"],
    },
];

impl Ceiling {
    /// Those that can be found. Only Linux tells of control groups and physical memory.
    pub fn all() -> Vec<Self> {
        let root = Path::new("/");
        let rooms = [
            (Kind::AddressSpace, address_space()),
            (Kind::ControlGroup, control_group(root)),
            (Kind::Physical, physical(root)),
        ];
        rooms.into_iter().filter_map(|(kind, room)| Some(Self { kind, room: room? })).collect()
    }

    /// Whether [`all`](Self::all) has one of [`Kind::AddressSpace`]. This allocates nothing.
    pub fn bounds_address_space() -> bool {
        resource_limits().iter().any(Option::is_some)
    }
}

/// The limits on all of the address space, and on the part of it that holds data.
fn resource_limits() -> [Option<u64>; 2] {
    #[cfg(unix)]
    {
        use rustix::process::{Resource, getrlimit};
        [Resource::As, Resource::Data].map(|resource| getrlimit(resource).current)
    }
    #[cfg(not(unix))]
    [None; 2]
}

fn address_space() -> Option<u64> {
    let status = read(Path::new("/proc/self/status"));
    let room = |(limit, used): (Option<u64>, &str)| {
        Some(limit?.saturating_sub(entry(&status, used).unwrap_or(0) << 10))
    };
    resource_limits().into_iter().zip(["VmSize:", "VmData:"]).filter_map(room).min()
}

fn physical(root: &Path) -> Option<u64> {
    let sizes = read(&root.join("proc/meminfo"));
    Some(entry(&sizes, "MemAvailable:").or(entry(&sizes, "MemTotal:"))? << 10)
}

/// The least room in the groups of this process and in all the groups above them.
fn control_group(root: &Path) -> Option<u64> {
    let [groups, mounts] = ["cgroup", "mountinfo"].map(|it| read(&root.join("proc/self").join(it)));
    let mut rooms = Vec::new();
    for version in &VERSIONS {
        let Some(group) = groups.lines().find_map(|line| version.group(line)) else { continue };
        for (top, place) in mounts.lines().filter_map(|line| version.mount(line)) {
            // A container may be shown only its own group, under the name that the host has for it.
            let below = Path::new(group).strip_prefix(top).unwrap_or(Path::new(""));
            let place = root.join(place.trim_start_matches('/'));
            rooms.extend(below.ancestors().filter_map(|group| version.room(&place.join(group))));
        }
    }
    rooms.into_iter().min()
}

impl Version {
    /// The path in a line such as `4:memory:/docker/a`.
    fn group<'a>(&self, line: &'a str) -> Option<&'a str> {
        let (controllers, path) = line.split_once(':')?.1.split_once(':')?;
        controllers.split(',').any(|name| name == self.controller).then_some(path)
    }

    /// The group that is mounted and its folder, from a line such as
    /// `30 24 0:26 /docker/a /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
    fn mount<'a>(&self, line: &'a str) -> Option<(&'a str, &'a str)> {
        let (mount, source) = line.split_once(" - ")?;
        let (mut mount, mut source) = (mount.split(' '), source.split(' '));
        let (file_system, mut options) = (source.next()?, source.nth(1)?.split(','));
        let has_memory = self.controller.is_empty() || options.any(|it| it == self.controller);
        (file_system == self.file_system && has_memory).then_some((mount.nth(3)?, mount.next()?))
    }

    fn room(&self, group: &Path) -> Option<u64> {
        let number = |file: &str| read(&group.join(file)).trim().parse::<u64>().ok();
        let limit = self.limits.iter().filter_map(|file| number(file)).min()?;
        let statistics = read(&group.join("memory.stat"));
        let held = self.held.iter().filter_map(|name| entry(&statistics, name));
        let used = held.reduce(u64::saturating_add).or_else(|| number(self.usage)).unwrap_or(0);
        // A group that looks full can still swap or reclaim, so leave some room for small work.
        Some(limit.saturating_sub(used).max((limit / 8).min(64 << 20)))
    }
}

/// A file that is missing sets no limit.
fn read(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into()
}

/// The number on the line that starts with the word `name`.
fn entry(text: &str, name: &str) -> Option<u64> {
    let mut lines = text.lines().map(str::split_whitespace);
    lines.find_map(|mut words| (words.next()? == name).then(|| words.next()?.parse().ok())?)
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::{control_group, physical};

    fn system(files: &[(&str, &str)]) -> TempDir {
        let root = TempDir::new().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        root
    }

    #[test]
    fn a_group_of_version_2_is_bound_by_those_above_it() {
        let root = system(&[
            ("proc/self/cgroup", "0::/jobs/a\n"),
            ("proc/self/mountinfo", "30 24 0:26 / /groups rw shared:4 - cgroup2 cgroup2 rw\n"),
            ("groups/jobs/a/memory.max", "max\n"),
            ("groups/jobs/a/memory.high", "900\n"),
            ("groups/jobs/memory.max", "1000\n"),
            ("groups/jobs/memory.current", "700\n"),
            ("groups/jobs/memory.stat", "anon 300\nfile 400\nshmem 100\n"),
        ]);
        assert_eq!(control_group(root.path()), Some(600));
        std::fs::write(root.path().join("groups/jobs/memory.max"), "max\n").unwrap();
        assert_eq!(control_group(root.path()), Some(900));
        std::fs::write(root.path().join("groups/jobs/a/memory.current"), "950\n").unwrap();
        assert_eq!(control_group(root.path()), Some(900 / 8));
    }

    #[test]
    fn a_group_of_version_1_is_found_inside_and_outside_a_container() {
        for (top, folder) in [("/", "groups/memory/docker/a"), ("/docker/a", "groups/memory")] {
            let mounts = format!(
                "29 24 0:25 / /groups/cpu rw - cgroup cgroup rw,cpu\n\
                 30 24 0:26 {top} /groups/memory rw - cgroup cgroup rw,memory\n"
            );
            let root = system(&[
                ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/a\n0::/\n"),
                ("proc/self/mountinfo", &mounts),
                (&format!("{folder}/memory.limit_in_bytes"), "1000\n"),
                (&format!("{folder}/memory.usage_in_bytes"), "300\n"),
                (&format!("{folder}/memory.stat"), "rss 1\ntotal_rss 250\n"),
            ]);
            assert_eq!(control_group(root.path()), Some(750));
        }
    }

    #[test]
    fn physical_memory_is_what_other_programs_leave() {
        let root = system(&[("proc/meminfo", "MemTotal:  900 kB\nMemAvailable:  500 kB\n")]);
        assert_eq!((physical(root.path()), control_group(root.path())), (Some(500 << 10), None));
    }
}

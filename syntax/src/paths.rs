//! File names as templates write them.

use std::path::{Component, Path, PathBuf};

/// The text of an absolute path that has nothing to resolve, as nearly all have. Taking a path apart is much slower.
fn plain_text(path: &Path) -> Option<&str> {
    let text = path.to_str().filter(|_| cfg!(unix))?;
    let mut parts = text.strip_prefix('/')?.as_bytes().split(|&byte| byte == b'/');
    parts.all(|part| !matches!(part, b"" | b"." | b"..")).then_some(text)
}

/// Resolves `.` and `..` without asking the file system. A relative path may still start with `..`.
pub fn normalize(path: &Path) -> PathBuf {
    if plain_text(path).is_some() {
        return path.to_owned();
    }
    let mut normal = PathBuf::with_capacity(path.as_os_str().len());
    for component in path.components() {
        match (component, normal.components().next_back()) {
            (Component::CurDir, _) | (Component::ParentDir, Some(Component::RootDir)) => {}
            (Component::ParentDir, Some(Component::Normal(_))) => drop(normal.pop()),
            (other, _) => normal.push(other),
        }
    }
    normal
}

/// The name in its normal form, unless it leads out of the folder that it starts from.
pub fn inside(name: &str) -> Option<PathBuf> {
    let normal = normalize(Path::new(name));
    matches!(normal.components().next(), Some(Component::Normal(_))).then_some(normal).filter(|_| !name.contains('\0'))
}

/// The way from the folder `base` to `path`, both absolute, with `/` between its parts on every system.
pub fn relative(path: &Path, base: &Path) -> String {
    if let Some(below) = plain_text(path).zip(base.to_str()).and_then(|(path, base)| path.strip_prefix(base))
        && let Some(below) = below.strip_prefix('/')
        && base.is_absolute()
    {
        return below.to_owned();
    }
    let shared = path.components().zip(base.components()).take_while(|(left, right)| left == right).count();
    if shared == 0 {
        return slashed(path);
    }
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

pub fn slashed(path: &Path) -> String {
    if let Some(text) = path.to_str().filter(|_| cfg!(unix)) {
        return text.to_owned();
    }
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_cannot_leave_its_folder() {
        assert_eq!(normalize(Path::new("/a/./b/../../../c")), Path::new("/c"));
        assert_eq!(normalize(Path::new("a/../../c")), Path::new("../c"));
        assert_eq!(inside("a/../b"), Some("b".into()));
        assert_eq!(["../a", "a/../../b", "/etc/passwd", "", "."].map(inside), [const { None }; 5]);
    }

    #[test]
    #[cfg(unix)]
    fn only_a_path_with_nothing_to_resolve_is_taken_as_it_is_written() {
        for written in ["/a/b", "/a//b", "/a/./b", "/a/c/../b", "/a/b/"] {
            assert_eq!(normalize(Path::new(written)).to_str(), Some("/a/b"));
        }
        for (base, way) in [("/a", "bc/d"), ("/a/", "bc/d"), ("/a/b", "../bc/d"), ("/", "a/bc/d"), ("", "/a/bc/d")] {
            assert_eq!(relative(Path::new("/a/bc/d"), Path::new(base)), way);
        }
    }
}

use std::path::{Path, PathBuf};

pub(crate) use neutral_syntax::paths::normalize;

/// The form in which the analysis knows files: absolute and normalised, with symbolic links left alone.
pub fn absolute(path: &Path) -> PathBuf {
    normalize(&std::path::absolute(path).unwrap_or_else(|_| path.to_owned()))
}

/// The way from the folder `base` to `path`, both absolute, with `/` between its parts on every system.
pub fn relative(path: &Path, base: &Path) -> String {
    let shared = path.components().zip(base.components()).take_while(|(left, right)| left == right).count();
    if shared == 0 {
        return slashed(path);
    }
    let up = base.components().skip(shared).map(|_| "..".into());
    let down = path.components().skip(shared).map(|part| part.as_os_str().to_string_lossy());
    up.chain(down).collect::<Vec<_>>().join("/")
}

pub(crate) fn slashed(path: &Path) -> String {
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_way_between_paths() {
        assert_eq!(relative(Path::new("/a/b/c.ntpl"), Path::new("/a")), "b/c.ntpl");
        assert_eq!(relative(Path::new("/a/c.ntpl"), Path::new("/a/b/d")), "../../c.ntpl");
    }
}

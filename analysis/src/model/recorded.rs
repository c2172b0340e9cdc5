//! What the recorded pages have for a variable.

use std::path::Path;
use std::sync::Arc;

use neutral_recording::Node;
use rustc_hash::FxHashSet;

use crate::base::context::{Context, fingerprint};
use crate::base::recordings::Recorded;
use crate::base::spelling;

/// Of one page, where a key has a hole in it.
const MOST_VALUES: usize = 200;

/// Which part of a page a variable's first key is looked up in.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Root {
    Data,
    /// Neutral's `local::`: `inherit.data`, and what scripts returned.
    Local,
    /// A table of Neutral's `inherit`, such as `snippets`.
    Inherited(&'static str),
}

/// A value in a page, with the keys that lead to it in the page's file.
#[derive(Clone)]
pub(crate) struct Found<'a> {
    pub(crate) node: Node<'a>,
    pub(crate) keys: Vec<String>,
}

/// What a search keeps of each value. Most need no keys, and there may be hundreds of pages to search.
trait Finding<'a>: Sized {
    fn start(node: Node<'a>, keys: &[&str]) -> Self;
    fn child(&self, key: impl ToString, node: Node<'a>) -> Self;
    fn node(&self) -> Node<'a>;
}

impl<'a> Finding<'a> for Found<'a> {
    fn start(node: Node<'a>, keys: &[&str]) -> Found<'a> {
        Found { node, keys: keys.iter().map(|&key| key.to_owned()).collect() }
    }

    fn child(&self, key: impl ToString, node: Node<'a>) -> Found<'a> {
        Found { node, keys: self.keys.iter().cloned().chain([key.to_string()]).collect() }
    }

    fn node(&self) -> Node<'a> {
        self.node
    }
}

impl<'a> Finding<'a> for Node<'a> {
    fn start(node: Node<'a>, _: &[&str]) -> Node<'a> {
        node
    }

    fn child(&self, _: impl ToString, node: Node<'a>) -> Node<'a> {
        node
    }

    fn node(&self) -> Node<'a> {
        *self
    }
}

fn roots<'a, F: Finding<'a>>(recorded: &'a Recorded, root: Root) -> Vec<F> {
    let keys: &[&str] = match root {
        Root::Data => &["data"],
        Root::Local => &["inherit", "data"],
        Root::Inherited(table) => &["inherit", table],
    };
    let mut roots = Vec::new();
    if root == Root::Local {
        for (index, script) in recorded.page.scripts.iter().enumerate() {
            let keys = ["scripts", &index.to_string(), "result", "data"];
            roots.extend(Node::from(&script.result).get("data").map(|node| F::start(node, &keys)));
        }
    }
    roots.extend(recorded.schema().at(keys.iter().copied()).map(|node| F::start(node, keys)));
    roots
}

fn search<'a, F: Finding<'a>>(recorded: &'a Recorded, root: Root, keys: &[&str]) -> Vec<F> {
    let mut values: Vec<F> = roots(recorded, root);
    for &key in keys {
        let mut next = Vec::new();
        for value in &values {
            let parent = value.node();
            if !spelling::is_computed(key) {
                next.extend(parent.get(key).map(|node| value.child(key, node)));
                continue;
            }
            for (name, node) in parent.entries().filter(|(name, _)| spelling::can_be(key, name)).take(MOST_VALUES) {
                next.push(value.child(name, node));
            }
            for (index, node) in parent.items().enumerate().take(MOST_VALUES) {
                next.push(value.child(index, node));
            }
        }
        next.truncate(MOST_VALUES);
        values = next;
    }
    values
}

/// The values that keys, which may have holes, lead to in one page.
pub(crate) fn find<'a>(recorded: &'a Recorded, root: Root, keys: &[&str]) -> Vec<Found<'a>> {
    search(recorded, root, keys)
}

/// The pages that reach a file. With no such page, all count.
fn pages_for<'a>(cx: &Context<'a>, file: &Path) -> &'a [Arc<Recorded>] {
    let reaching = cx.pages_reaching(file);
    if reaching.is_empty() { &cx.recordings().pages } else { reaching }
}

/// The values in the pages for a file, each with the first page that has it.
pub(crate) fn values<'a>(cx: &Context<'a>, file: &Path, root: Root, keys: &[&str]) -> Vec<(&'a Recorded, Found<'a>)> {
    let mut known = FxHashSet::default();
    let mut values = Vec::new();
    for recorded in pages_for(cx, file) {
        for found in find(recorded, root, keys) {
            if known.insert(found.node.identity()) {
                values.push((&**recorded, found));
            }
        }
    }
    values
}

/// Equal for values of one kind that have the same keys, and whose first items have too.
fn shape_of(node: Node) -> u64 {
    let outside = |node: Node| {
        let keys: Vec<&str> = node.entries().map(|(key, _)| key).collect();
        fingerprint((node.as_value().map(std::mem::discriminant), node.as_str().map(str::is_empty), keys))
    };
    fingerprint((outside(node), node.items().next().map(outside)))
}

/// The indexes of the pages that have a value there whose shape no page before them has.
fn pages_with_new_shapes(pages: &[Arc<Recorded>], root: Root, keys: &[&str]) -> Arc<[usize]> {
    let mut seen = FxHashSet::default();
    let mut shapes = FxHashSet::default();
    let mut indexes = Vec::new();
    for (index, recorded) in pages.iter().enumerate() {
        let known_shapes = shapes.len();
        for node in search::<Node>(recorded, root, keys) {
            if seen.insert(node.identity()) {
                shapes.insert(shape_of(node));
            }
        }
        if shapes.len() > known_shapes {
            indexes.push(index);
        }
    }
    indexes.into()
}

/// Enough of [`values`] to show every shape that they have.
pub(crate) fn shapes<'a>(cx: &Context<'a>, file: &Path, root: Root, keys: &[&str]) -> Vec<Node<'a>> {
    let pages = pages_for(cx, file);
    if pages.is_empty() {
        return Vec::new();
    }
    let addresses: Vec<usize> = pages.iter().map(|page| Arc::as_ptr(page).addr()).collect();
    let indexes = cx.recordings().pages_that((root, keys, addresses), || pages_with_new_shapes(pages, root, keys));
    indexes.iter().flat_map(|&index| search::<Node>(&pages[index], root, keys)).collect()
}

/// The keys below those values, each once and with its first value.
pub(crate) fn keys_below<'a>(cx: &Context<'a>, file: &Path, root: Root, keys: &[&str]) -> Vec<(&'a str, Node<'a>)> {
    let mut known = FxHashSet::default();
    let mut entries = Vec::new();
    for node in shapes(cx, file, root, keys) {
        entries.extend(node.entries().filter(|(key, _)| known.insert(*key)));
    }
    entries
}

/// Whether any page has a value there, whether or not it reaches a given file.
pub(crate) fn is_recorded(cx: &Context, root: Root, keys: &[&str]) -> bool {
    let recordings = cx.recordings();
    let has_value = |recorded: &Arc<Recorded>| !search::<Node>(recorded, root, keys).is_empty();
    let first_page = || recordings.pages.iter().position(has_value).into_iter().collect();
    !recordings.pages.is_empty() && !recordings.pages_that((root, keys), first_page).is_empty()
}

/// Where a variable leaves what the pages have.
pub(crate) struct Gap<'a> {
    /// Counts in the variable's keys.
    pub(crate) depth: usize,
    /// The keys that are there instead.
    pub(crate) known: Vec<&'a str>,
}

/// `None` unless pages reach the file, and no page at all has the variable. Other requests may still give it, so only a
/// near miss of a known key is worth reporting.
pub(crate) fn gap<'a>(cx: &Context<'a>, file: &Path, root: Root, keys: &[&str]) -> Option<Gap<'a>> {
    if cx.pages_reaching(file).is_empty() || is_recorded(cx, root, keys) {
        return None;
    }
    let depth = (0..keys.len()).find(|&depth| !is_recorded(cx, root, &keys[..=depth]))?;
    let known = keys_below(cx, file, root, &keys[..depth]).into_iter().map(|(key, _)| key).collect();
    Some(Gap { depth, known })
}

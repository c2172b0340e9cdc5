//! Why a variable cannot be renamed, or only with the user's consent.

use neutral_syntax::Span;

use super::group::{Extent, Region, Sharing, uses};
use super::{group_of, keys_at};
use crate::base::Place;
use crate::ide::rename::located;
use crate::model::answers::Doubt;
use crate::model::{Definition, Dialect, File, Scoping, Subject};

pub(in crate::ide::dialect) fn check_rename<D: Dialect>(
    file: File<D>,
    subject: &Subject,
    places: &[Place],
    new: &str,
) -> Result<(), String> {
    let [name] = keys_at(file, subject) else { return Ok(()) };
    let old = &*name.text;
    let group = group_of(file, name);
    let sharing_new = Sharing::of(file, new);
    for &region in &group {
        let at = |offset| located(file, &region.file.place(Span::at(offset, 0)));
        if let Some(offset) = clash(region, new, &sharing_new) {
            return Err(format!("there is already a variable `{new}`, at {}", at(offset)));
        }
        let is_key_of_data = matches!(region.extent, Extent::Bound(_)) || file.cx.settings.data.get(old).is_some();
        if is_key_of_data && let Some(offset) = from_the_application(region, old, &group) {
            return Err(format!("`{old}` at {} may also come from the application", at(offset)));
        }
        if let Some(offset) = assigned_under_a_binding(region, old) {
            return Err(format!("`{old}` at {} is set for the page inside a block that binds it too", at(offset)));
        }
        for &(span, reason) in &region.file.facts().fixed {
            let is_inside = |place: &&Place| place.path == *region.file.path() && span.covers(place.span);
            if let Some(place) = places.iter().find(is_inside) {
                return Err(format!("`{old}` at {} {reason}", at(place.span.start())));
            }
        }
        if let Some(argument) = region.bindings(old).find(|binding| binding.is_argument) {
            let at = at(argument.name.span.start());
            return Err(format!(
                "`{old}` at {at} is a key of a component's data, which other uses may give in other ways"
            ));
        }
    }
    Ok(())
}

/// Where the variable is read while no template may have set it. Only the user knows whether the application has.
pub(in crate::ide::dialect) fn doubts<D: Dialect>(file: File<D>, subject: &Subject) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let (Definition::Variable, [name]) = (&subject.definition, keys_at(file, subject)) else { return doubts };
    let group = group_of(file, name);
    for &region in &group {
        if let Some(offset) = from_the_application(region, &name.text, &group) {
            let place = region.file.place(Span::at(offset, 0));
            let reason = format!("`{}` at {} may also come from the application", name.text, located(file, &place));
            doubts.push(Doubt { place, reason, replacement: None });
        }
    }
    doubts
}

/// Where the region, or a file that it includes, has a variable of the new name.
fn clash<'a, D: Dialect>(region: Region<'a, D>, new: &'a str, sharing_new: &Sharing<'a, D>) -> Option<usize> {
    let file = region.file;
    let is_inside = |offset: &usize| match region.extent {
        Extent::Free => true,
        Extent::Bound(binding) => {
            binding.scope.is_some_and(|scope| scope.touches(*offset)) || binding.construct.touches(*offset)
        }
        Extent::Frame(_) => region.holds(new, *offset),
    };
    let set = file.facts().bindings.iter().filter(|binding| *binding.name.text == *new);
    let set = set.map(|binding| binding.name.span.start());
    let passes_it = |included| D::PROFILE.scoping == Scoping::Inherited && sharing_new.is_needed_by(included);
    let passed = file.included().filter(|&(_, included)| passes_it(included)).map(|(link, _)| link.start());
    uses(file, new).chain(set).chain(passed).find(is_inside)
}

/// Where an assignment for the whole page stands inside a construct that binds the same name.
fn assigned_under_a_binding<D: Dialect>(region: Region<D>, name: &str) -> Option<usize> {
    if D::PROFILE.scoping != Scoping::Inherited {
        return None;
    }
    for assignment in region.file.assignments(name) {
        let offset = assignment.name.span.start();
        let is_under_one = region.file.local(name, offset).is_some();
        if is_under_one && (matches!(region.extent, Extent::Free) || region.holds(name, offset)) {
            return Some(offset);
        }
    }
    None
}

/// Where the region reads the variable while no template may have set it yet.
fn from_the_application<D: Dialect>(region: Region<D>, name: &str, group: &[Region<D>]) -> Option<usize> {
    let file = region.file;
    let first_use = uses(file, name).filter(|&offset| region.holds(name, offset)).min();
    match region.extent {
        Extent::Bound(binding) => {
            // `this.name` is the data's key, whatever is bound under that name.
            let is_key = |offset: &usize| file.text()[..*offset].ends_with("this.") && !binding.is_argument;
            uses(file, name).filter(|&offset| region.holds(name, offset)).find(is_key)
        }
        Extent::Frame(Some(_)) => None,
        Extent::Frame(None) => {
            let first_setter = region.bindings(name).filter_map(|binding| binding.scope).map(Span::start).min()?;
            if file.cx.settings.data.get(name).is_some() {
                return Some(first_setter);
            }
            let is_own_name = |offset: usize| region.bindings(name).any(|binding| binding.name.span.touches(offset));
            first_use.filter(|&offset| offset < first_setter && !is_own_name(offset))
        }
        Extent::Free if file.includers().any(|includer| includer != file) => None,
        Extent::Free => {
            let first_setter = region.bindings(name).map(|binding| binding.construct.end()).min();
            let is_set_below = || {
                let below = file.all_descendants();
                let mut free = group.iter().filter(|other| matches!(other.extent, Extent::Free));
                free.any(|other| below.contains(&other.file) && other.bindings(name).next().is_some())
            };
            match first_setter {
                _ if file.cx.settings.data.get(name).is_some() => Some(first_use.unwrap_or_default()),
                Some(setter) => first_use.filter(|&offset| offset < setter),
                None if is_set_below() => None,
                None => Some(first_use.unwrap_or_default()),
            }
        }
    }
}

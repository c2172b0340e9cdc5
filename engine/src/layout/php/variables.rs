//! Reading and changing variables, items and properties.

use std::rc::Rc;

use neutral_syntax::code::{Code, Form};
use neutral_syntax::layout::SUPERGLOBALS;
use neutral_syntax::{ShortText, quoted, with_stack};

use super::{Slot, slot, unsupported};
use crate::causes::Shape;
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::{Key, Object, Value, operators};

/// PHP has no such limit, but a text that grows by assignment to one byte is never meant.
const MOST_PADDING: usize = 1 << 16;

fn is_computed(name: &str) -> bool {
    name.bytes().any(|byte| byte == b'$') || name == "GLOBALS"
}

enum Base {
    Slot(Slot),
    Property(Rc<Object>, Key),
}

/// A place that can be changed. A key is `None` for `[]`.
pub(super) struct Target {
    base: Base,
    keys: Vec<Option<Value>>,
}

impl Target {
    pub(super) fn change<T>(&self, change: impl FnOnce(&mut Value) -> Outcome<T>) -> Outcome<T> {
        let follow = |mut value: &mut Value| {
            for key in &self.keys {
                if !matches!(value, Value::Null | Value::Array(_)) {
                    return Err(format!("{} has no items to change", value.described()).into());
                }
                value = value.array_mut().entry(key.as_ref().map(Key::of).transpose()?);
            }
            change(value)
        };
        match &self.base {
            Base::Slot(slot) => {
                // It is taken out, so that `change` can look at other names for it.
                let mut value = slot.take();
                let result = follow(&mut value);
                slot.replace(value);
                result
            }
            Base::Property(object, name) => {
                let mut value = std::mem::take(object.properties.borrow_mut().entry(Some(name.clone())));
                let result = follow(&mut value);
                object.properties.borrow_mut().insert(name.clone(), value);
                result
            }
        }
    }

    pub(super) fn set(mut self, value: Value) -> Outcome<()> {
        let Some(key) = self.keys.pop() else {
            return self.change(|old| {
                *old = value;
                Ok(())
            });
        };
        self.change(|container| {
            match (&*container, &key) {
                (Value::Text(text), Some(key)) => {
                    let index = operators::byte_index(text, key)?
                        .filter(|&index| index < text.len() + MOST_PADDING)
                        .ok_or("this index is outside the text")?;
                    let mut bytes = text.to_vec();
                    bytes.resize(bytes.len().max(index + 1), b' ');
                    bytes[index] = *value.text()?.first().ok_or("a text's byte cannot be set to nothing")?;
                    *container = bytes.into();
                }
                (Value::Null | Value::Array(_), _) => {
                    *container.array_mut().entry(key.as_ref().map(Key::of).transpose()?) = value
                }
                _ => return Err(format!("{} has no items to change", container.described()).into()),
            }
            Ok(())
        })
    }
}

impl Page<'_> {
    pub(super) fn find_variable(&mut self, name: &str) -> Option<Slot> {
        match self.php.frame.own.get(name) {
            _ if name.starts_with('_') && SUPERGLOBALS.contains(&name) => self.php.globals.get(name).cloned(),
            Some(own) => own.clone(),
            None if name == "this" => self.php.frame.context.this.clone().map(|this| slot(Value::Object(this))),
            None if self.php.frame.is_function => None,
            None => self.scope().variables.get(name).cloned(),
        }
    }

    pub(super) fn bind(&mut self, name: &str, slot: Slot) {
        self.php.frame.own.insert(name.into(), Some(slot));
    }

    /// The slot of a variable or a static property, which is created if need be.
    pub(super) fn slot_of(&mut self, code: &Code) -> Outcome<Slot> {
        match &code.form {
            Form::Variable(name) if is_computed(name) => Err(unsupported("a computed name of a variable")),
            Form::Variable(name) => Ok(self.find_variable(name).unwrap_or_else(|| {
                let new = Slot::default();
                self.bind(name, new.clone());
                new
            })),
            Form::Member(names) if names[1].text.starts_with('$') => self.member(names),
            _ => Err(unsupported("a reference to anything but a variable")),
        }
    }

    pub(super) fn target(&mut self, code: &Code) -> Outcome<Target> {
        let base = match (&code.form, &code.operands[..]) {
            (Form::Index, [container, key]) => {
                let mut target = with_stack(|| self.target(container))?;
                target.keys.push(if key.is_nothing() { None } else { Some(self.evaluate(key)?) });
                return Ok(target);
            }
            (Form::Property { name, .. }, [owner]) => match self.evaluate(owner)? {
                Value::Object(object) => {
                    let key = self.property_key(&object, &name.text)?;
                    Base::Property(object, key)
                }
                other => return Err(format!("{} has no properties to change", other.described()).into()),
            },
            (Form::Variable(name), _) if &**name == "this" => return Err("`$this` cannot be changed".into()),
            (Form::Variable(_) | Form::Member(_), _) => Base::Slot(self.slot_of(code)?),
            _ => return Err("only a variable, an item or a property can be changed".into()),
        };
        Ok(Target { base, keys: Vec::new() })
    }

    #[cold]
    fn note_path(&mut self, code: &Code) {
        let Some(keys) = code.path() else { return };
        let root = self.find_variable(&keys[0].text).map(|slot| slot.borrow().clone()).unwrap_or_default();
        let mut names: Vec<ShortText> = self
            .php
            .frame
            .own
            .keys()
            .chain(self.scopes.last().into_iter().flat_map(|scope| scope.variables.keys()))
            .cloned()
            .collect();
        names.retain(|name| self.find_variable(name).is_some());
        names.sort();
        names.dedup();
        self.run.note_path(code.span, &keys, |length| match length {
            0 => Shape::object(names.clone()),
            _ => root.shape_at(keys[1..length].iter().map(|key| &*key.text)),
        });
    }

    /// With `may_lack`, what is missing is null, as for `isset` and `??`.
    pub(super) fn read(&mut self, code: &Code, may_lack: bool) -> Outcome<Value> {
        meter::step()?;
        if self.run.steps().is_some() {
            self.note_path(code);
        }
        let mut inner =
            |inner: &Code| if may_lack { with_stack(|| self.read(inner, true)) } else { self.evaluate(inner) };
        let lack = match (&code.form, &code.operands[..]) {
            (Form::Variable(name), _) if is_computed(name) => {
                return Err(unsupported("a computed name of a variable"));
            }
            (Form::Variable(name), _) => match self.find_variable(name) {
                Some(slot) => return Ok(slot.borrow().clone()),
                None => format!("there is no variable `${name}`"),
            },
            (Form::Index, [_, key]) if key.is_nothing() => return Err("`[]` can only be assigned to".into()),
            (Form::Index, [container, key]) => {
                let (container, key) = (inner(container)?, self.evaluate(key)?);
                match operators::item(&container, &key) {
                    Ok(Some(item)) => return Ok(item),
                    Err(fault) if !may_lack => return Err(fault),
                    _ if may_lack => String::new(),
                    _ => format!(
                        "{} has no key {}",
                        container.described().replace("an ", "this "),
                        quoted(&key.to_text().lossy())
                    ),
                }
            }
            (Form::Property { name, is_optional }, [owner]) => match inner(owner)? {
                Value::Null if *is_optional => return Ok(Value::Null),
                Value::Object(object) => match self
                    .property_key(&object, &name.text)
                    .map(|key| object.properties.borrow().get(&key).cloned())
                {
                    Ok(Some(value)) => return Ok(value),
                    Err(fault) if !may_lack => return Err(fault),
                    _ => format!("`{}` has no property `{}`", object.class, name.text),
                },
                other => format!("{} has no property `{}`", other.described(), name.text),
            },
            _ => return self.evaluate(code),
        };
        if may_lack { Ok(Value::Null) } else { self.warn(lack) }
    }

    pub(super) fn assign(&mut self, target: &Code, value: Value) -> Outcome<()> {
        if !matches!(target.form, Form::Array) {
            return self.target(target)?.set(value);
        }
        for (index, part) in target.operands.iter().enumerate().filter(|(_, part)| !part.is_nothing()) {
            let (key, part) = match (&part.form, &part.operands[..]) {
                (Form::Pair, [key, part]) => (self.evaluate(key)?, part),
                _ => (index.into(), part),
            };
            let item =
                match value.as_array().map(|items| Key::of(&key).map(|key| items.get(&key).cloned())).transpose()? {
                    Some(None) => self.warn(format!("this array has no key {}", quoted(&key.to_text().lossy())))?,
                    found => found.flatten().unwrap_or_default(),
                };
            with_stack(|| self.assign(part, item))?;
        }
        Ok(())
    }

    pub(super) fn unset(&mut self, code: &Code) -> Outcome<()> {
        if let Form::Variable(name) = &code.form {
            self.php.frame.own.insert(name.clone(), None);
            return Ok(());
        } else if code
            .operands
            .first()
            .map(|container| self.read(container, true))
            .transpose()?
            .is_none_or(|container| container.is_null())
        {
            return Ok(());
        }
        let mut target = self.target(code)?;
        match (target.keys.pop().flatten(), &target.base) {
            (Some(key), _) => target.change(|container| match container {
                Value::Array(_) => Key::of(&key).map(|key| drop(container.array_mut().remove(&key))),
                other => Err(format!("{} has no items to remove", other.described()).into()),
            }),
            (None, Base::Property(object, name)) => {
                object.properties.borrow_mut().remove(name);
                Ok(())
            }
            (None, Base::Slot(_)) => Err("this cannot be unset".into()),
        }
    }
}

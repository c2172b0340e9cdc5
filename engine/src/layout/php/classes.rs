//! Classes and objects.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use neutral_syntax::code::{self, Code, Variable};
use neutral_syntax::parts::Word;
use neutral_syntax::quoted;

use super::{Callable, Context, Frame, Slot, Variables, slot};
use crate::error::Outcome;
use crate::layout::render::Page;
use crate::meter;
use crate::php::{Array, Key, Object, Value};
use crate::run::{Interpreter, Unit};

/// More than any written hierarchy has.
const MOST_ANCESTORS: usize = 64;

pub(super) struct Class<'r> {
    pub(super) syntax: Arc<code::Class>,
    unit: Unit<'r>,
    parent: Option<Rc<Class<'r>>>,
    /// Constants, and static properties with their `$`, once they have been used.
    members: RefCell<Variables>,
}

fn lineage<'r>(class: Rc<Class<'r>>) -> impl Iterator<Item = Rc<Class<'r>>> {
    std::iter::successors(Some(class), |class| class.parent.clone())
}

pub(super) fn key_of(property: &Variable) -> Key {
    if property.modifiers.is_public == Some(false) {
        Object::hidden(&property.name.text)
    } else {
        (*property.name.text).into()
    }
}

impl<'r> Page<'r> {
    pub(super) fn declare_class(&mut self, syntax: &Arc<code::Class>) -> Outcome<()> {
        let parent = syntax.parent.as_ref().map(|parent| self.class(&parent.text)).transpose()?;
        if parent.iter().cloned().flat_map(lineage).count() >= MOST_ANCESTORS {
            return Err(super::unsupported(&format!("a class with more than {MOST_ANCESTORS} ancestors")));
        }
        let class = Class { syntax: syntax.clone(), unit: self.run.unit, parent, members: RefCell::default() };
        match self.php.classes.insert(syntax.name.text.to_ascii_lowercase().into(), class.into()) {
            Some(_) => Err(format!("there is a class `{}` already", syntax.name.text).into()),
            None => Ok(()),
        }
    }

    pub(super) fn class(&self, name: &str) -> Outcome<Rc<Class<'r>>> {
        let found = match (&*name.to_ascii_lowercase(), &self.php.frame.context.classes) {
            ("self", Some([own, _])) => Some(own.clone()),
            ("static", Some([_, called])) => Some(called.clone()),
            ("parent", Some([own, _])) => own.parent.clone(),
            (name, _) => self.php.classes.get(name).cloned(),
        };
        found.ok_or_else(|| format!("the class {} is not defined, or is not supported", quoted(name)).into())
    }

    pub(super) fn is_instance(&self, value: &Value, class: &str) -> bool {
        let Value::Object(object) = value else { return false };
        let wanted = self.class(class).ok();
        let is_wanted = |own: Rc<Class<'r>>| wanted.as_ref().is_some_and(|wanted| Rc::ptr_eq(wanted, &own));
        object.class.eq_ignore_ascii_case(class)
            || self.class(&object.class).into_iter().flat_map(lineage).any(is_wanted)
    }

    /// Evaluates what a class declares.
    fn in_class(&mut self, class: &Rc<Class<'r>>, code: &Code) -> Outcome<Value> {
        let context = Context { this: None, classes: Some([class.clone(), class.clone()]) };
        let outer = std::mem::replace(&mut self.php.frame, Frame { is_function: true, context, ..Frame::default() });
        let value = self.within(class.unit, |page| page.nested(|page| page.evaluate(code)));
        self.php.frame = outer;
        value
    }

    pub(super) fn member(&mut self, [class, name]: &[Word; 2]) -> Outcome<Slot> {
        for class in lineage(self.class(&class.text)?) {
            if let Some(known) = class.members.borrow().get(&name.text) {
                return Ok(known.clone());
            }
            let declared = match name.text.strip_prefix('$') {
                Some(name) => {
                    class.syntax.properties.iter().find(|known| known.modifiers.is_static && *known.name.text == *name)
                }
                None => class.syntax.constants.iter().find(|known| known.name.text == name.text),
            };
            if let Some(declared) = declared {
                let value = slot(self.in_class(&class, &declared.default)?);
                class.members.borrow_mut().insert(name.text.clone(), value.clone());
                return Ok(value);
            }
        }
        Err(format!("`{}` has no `{}`", class.text, name.text).into())
    }

    pub(super) fn object(&mut self, class: &str, properties: Array, closure: Option<usize>) -> Outcome<Value> {
        self.php.weight.add(size_of::<Object>() * 2 + class.len());
        let object =
            self.php.objects.push_mut(Rc::new(Object { class: class.into(), properties: properties.into(), closure }));
        meter::step().map(|()| Value::Object(object.clone()))
    }

    pub(super) fn instantiate(&mut self, name: &str, arguments: &[Code]) -> Outcome<Value> {
        if name.eq_ignore_ascii_case("stdClass") {
            return self.object("stdClass", Array::default(), None);
        }
        let (class, mut properties) = (self.class(name)?, Array::default());
        for class in Vec::from_iter(lineage(class.clone())).iter().rev() {
            for property in class.syntax.properties.iter().filter(|property| !property.modifiers.is_static) {
                properties.insert(key_of(property), self.in_class(class, &property.default)?);
            }
        }
        let value = self.object(&class.syntax.name.text, properties, None)?;
        if let Value::Object(object) = &value
            && let Some(constructor) = self.method_of(object, "__construct")?
        {
            self.call_with(&constructor, arguments)?;
        }
        Ok(value)
    }

    /// Whether the running code may use what is not public in a class. Private counts as protected.
    fn is_inside(&self, class: &str) -> bool {
        let Some([own, _]) = &self.php.frame.context.classes else { return false };
        let descends =
            |from: Rc<Class<'r>>, name: &str| lineage(from).any(|ancestor| *ancestor.syntax.name.text == *name);
        descends(own.clone(), class) || self.class(class).is_ok_and(|class| descends(class, &own.syntax.name.text))
    }

    pub(super) fn property_key(&self, object: &Object, name: &str) -> Outcome<Key> {
        let hidden = Object::hidden(name);
        match object.properties.borrow().get(&hidden) {
            None => Ok(name.into()),
            Some(_) if self.is_inside(&object.class) => Ok(hidden),
            Some(_) => Err(format!("the property `{name}` of `{}` is not public", object.class).into()),
        }
    }

    fn method(
        &self,
        from: Rc<Class<'r>>,
        called: Rc<Class<'r>>,
        this: Option<Rc<Object>>,
        name: &str,
    ) -> Outcome<Option<Callable<'r>>> {
        for class in lineage(from) {
            meter::work(class.syntax.methods.len() / 8);
            let Some(function) =
                class.syntax.methods.iter().find(|method| method.name.text.eq_ignore_ascii_case(name)).cloned()
            else {
                continue;
            };
            if function.modifiers.is_public == Some(false) && !self.is_inside(&class.syntax.name.text) {
                return Err(format!("the method `{name}` is not public").into());
            } else if this.is_none() && !function.modifiers.is_static {
                return Err(format!("the method `{name}` needs an object").into());
            }
            let (unit, this) = (class.unit, this.filter(|_| !function.modifiers.is_static));
            return Ok(Some(Callable {
                function,
                unit,
                captured: Variables::default(),
                context: Context { this, classes: Some([class, called]) },
            }));
        }
        Ok(None)
    }

    pub(super) fn method_of(&self, object: &Rc<Object>, name: &str) -> Outcome<Option<Callable<'r>>> {
        self.class(&object.class)
            .map_or(Ok(None), |class| self.method(class.clone(), class, Some(object.clone()), name))
    }

    pub(super) fn static_method(&self, class_name: &str, name: &str) -> Outcome<Option<Callable<'r>>> {
        let (class, context) = (self.class(class_name)?, &self.php.frame.context);
        let called = context
            .classes
            .as_ref()
            .filter(|_| matches!(class_name, "self" | "static" | "parent"))
            .map_or(&class, |[_, called]| called);
        self.method(class.clone(), called.clone(), context.this.clone(), name)
    }

    pub(super) fn has_method(&self, class: &str, name: &str) -> bool {
        let mut classes = self.class(class).into_iter().flat_map(lineage);
        classes.any(|class| class.syntax.methods.iter().any(|method| method.name.text.eq_ignore_ascii_case(name)))
    }
}

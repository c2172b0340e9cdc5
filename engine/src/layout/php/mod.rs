//! The part of PHP that scripts can use. Nothing here reaches a file, a process or the network.

mod calls;
mod classes;
mod collections;
mod dumps;
mod expressions;
mod functions;
mod patterns;
mod statements;
mod variables;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use neutral_syntax::ShortText;
use neutral_syntax::code::{Code, Function};
use rustc_hash::FxHashMap;

use self::classes::Class;
use self::statements::Jump;
use super::render::Page;
use crate::error::{Fault, Outcome};
use crate::meter::Weight;
use crate::php::{Object, Text, Value};
use crate::run::Unit;

/// A variable's value, which several names can share.
pub(super) type Slot = Rc<RefCell<Value>>;
pub(super) type Variables = FxHashMap<ShortText, Slot>;

pub(super) fn slot(value: Value) -> Slot {
    Rc::new(RefCell::new(value))
}

/// A function, with all that it runs in.
#[derive(Clone)]
struct Callable<'r> {
    function: Arc<Function>,
    unit: Unit<'r>,
    captured: Variables,
    context: Context<'r>,
}

#[derive(Clone, Default)]
struct Context<'r> {
    this: Option<Rc<Object>>,
    /// What `self` and `static` mean.
    classes: Option<[Rc<Class<'r>>; 2]>,
}

#[derive(Default)]
struct Frame<'r> {
    /// `None` hides a variable of the layout.
    own: FxHashMap<ShortText, Option<Slot>>,
    /// A function does not see the layout's variables.
    is_function: bool,
    context: Context<'r>,
}

#[derive(Default)]
pub(super) struct Php<'r> {
    pub(super) globals: Variables,
    frame: Frame<'r>,
    echoed: Text,
    /// Whether `@` is in force.
    is_silenced: bool,
    pub(super) constants: FxHashMap<ShortText, Value>,
    functions: FxHashMap<String, Callable<'r>>,
    classes: FxHashMap<String, Rc<Class<'r>>>,
    closures: Vec<Callable<'r>>,
    /// Objects live until the render ends, so that those which hold each other are freed too.
    objects: Vec<Rc<Object>>,
    weight: Weight,
}

impl Drop for Php<'_> {
    fn drop(&mut self) {
        self.objects.iter().for_each(|object| drop(object.properties.take()));
    }
}

fn unsupported(what: &str) -> Fault {
    format!("{what} is not supported").into()
}

impl Page<'_> {
    /// Runs PHP whose new variables are gone afterwards. Also gives what it echoed.
    fn evaluated<T>(&mut self, body: impl FnOnce(&mut Self) -> Outcome<T>) -> Outcome<(T, Text)> {
        let outer = (std::mem::take(&mut self.php.frame), std::mem::take(&mut self.php.echoed));
        let result = body(self);
        self.php.frame = outer.0;
        let echoed = std::mem::replace(&mut self.php.echoed, outer.1);
        result.map(|result| (result, echoed))
    }

    pub(super) fn value_of(&mut self, code: &Code) -> Outcome<Value> {
        Ok(self.evaluated(|page| page.evaluate(code))?.0)
    }

    /// What a block returns, or else what it echoes.
    pub(super) fn output_of(&mut self, code: &Code) -> Outcome<Text> {
        Ok(match self.evaluated(|page| page.execute(code))? {
            (Some(Jump::Return(value)), _) if !matches!(value, Value::Null | Value::Bool(true)) => value.to_text(),
            (Some(Jump::Break(_) | Jump::Continue(_)), _) => return Err("there is no loop in this PHP to leave".into()),
            (_, echoed) => echoed,
        })
    }

    /// What PHP only warns of. `@` makes it null.
    fn warn(&self, message: String) -> Outcome<Value> {
        if self.php.is_silenced { Ok(Value::Null) } else { Err(message.into()) }
    }
}

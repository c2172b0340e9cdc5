//! LayoutProcessor.

mod errors;
mod layouts;
mod parameters;
mod php;
mod render;

use std::path::PathBuf;

use neutral_syntax::layout::Grammar;
use rustc_hash::FxHashMap;
use serde_json::Value;

pub use errors::{ErrorOutput, OnError};

use crate::language::{Interpret, Positional};
use crate::run::Run;
use crate::{Answer, Error, Language, Rendered};

type Callback<T> = Box<dyn Fn(&str) -> T + Send + Sync>;
type Logger = Box<dyn Fn(&Error) -> Option<String> + Send + Sync>;

/// LayoutProcessor, with an application's additions. The keys of the data are the variables of the top scope, and
/// `_GET`, `_POST` and the like among them are PHP's superglobals.
///
/// ```
/// use neutral_engine::{Engine, LayoutProcessor};
/// use serde_json::json;
///
/// let layouts = LayoutProcessor::new()
///     .with_loader(|name| (name == "Shout").then(|| "!param string loud: $text\n\"$text".to_owned()))
///     .with_transformation("loud", |text| Ok(format!("{text}!")));
/// let page = Engine::new().render_source_as(&layouts, "a.layout", "Shout:Hi $who", &json!({"who": "Kai"}));
/// assert_eq!(page.output, "Hi Kai!");
/// ```
pub struct LayoutProcessor {
    folders: Vec<PathBuf>,
    grammar: Grammar,
    loader: Option<Callback<Option<String>>>,
    prefixes: FxHashMap<char, Callback<Answer<String>>>,
    commands: FxHashMap<String, Callback<Answer<String>>>,
    transformations: FxHashMap<String, Callback<Answer<String>>>,
    functions: FxHashMap<String, Positional<Value>>,
    constants: FxHashMap<String, Value>,
    logger: Option<Logger>,
    error_output: ErrorOutput,
    on_error: OnError,
    error_intro: String,
    max_depth: usize,
}

impl Default for LayoutProcessor {
    fn default() -> LayoutProcessor {
        let (folders, grammar, loader, prefixes, commands, transformations, functions, logger, error_output, on_error) =
            Default::default();
        let error_intro = "Layout processing error: ".to_owned();
        LayoutProcessor {
            folders,
            grammar,
            loader,
            prefixes,
            commands,
            transformations,
            functions,
            constants: FxHashMap::default(),
            logger,
            error_output,
            on_error,
            error_intro,
            max_depth: 255,
        }
    }
}

impl LayoutProcessor {
    /// The language with its built-ins alone. It prints each error as text, and goes on.
    pub fn new() -> LayoutProcessor {
        LayoutProcessor::default()
    }

    /// Adds a folder in which the layout `Name` is the file `Name.layout`. With none, it is beside the rendered file.
    pub fn with_folder(mut self, folder: impl Into<PathBuf>) -> LayoutProcessor {
        self.folders.push(folder.into());
        self
    }

    /// Gets the text of layouts that no script has defined. If it gives `None`, the folders are searched.
    pub fn with_loader(mut self, loader: impl Fn(&str) -> Option<String> + Send + Sync + 'static) -> LayoutProcessor {
        self.loader = Some(Box::new(loader));
        self
    }

    /// Adds a prefix, or replaces a built-in one. It gets the block without the prefix, and its result is printed.
    pub fn with_prefix(
        mut self,
        prefix: char,
        handler: impl Fn(&str) -> Answer<String> + Send + Sync + 'static,
    ) -> LayoutProcessor {
        self.grammar.prefixes.push(prefix);
        self.prefixes.insert(prefix, Box::new(handler));
        self
    }

    /// Adds a command. It gets the text after its name, and its result is printed.
    pub fn with_command(
        mut self,
        name: &str,
        command: impl Fn(&str) -> Answer<String> + Send + Sync + 'static,
    ) -> LayoutProcessor {
        self.commands.insert(name.to_ascii_lowercase(), Box::new(command));
        self
    }

    /// Makes `!alias` mean `!command`. This is also how to replace a built-in command.
    pub fn with_alias(mut self, alias: &str, command: &str) -> LayoutProcessor {
        self.grammar.aliases.push((alias.to_ascii_lowercase(), command.to_ascii_lowercase()));
        self
    }

    /// Adds a transformation for `!param`, or replaces a built-in one.
    pub fn with_transformation(
        mut self,
        name: &str,
        transformation: impl Fn(&str) -> Answer<String> + Send + Sync + 'static,
    ) -> LayoutProcessor {
        self.transformations.insert(name.to_ascii_lowercase(), Box::new(transformation));
        self
    }

    /// Adds a function that PHP in scripts can call.
    pub fn with_function(
        mut self,
        name: &str,
        function: impl Fn(&[Value]) -> Answer<Value> + Send + Sync + 'static,
    ) -> LayoutProcessor {
        self.functions.insert(name.to_ascii_lowercase(), Box::new(function));
        self
    }

    /// Defines a constant, as PHP's `define` does. A name such as `Shop::RATE` is the constant of a class that no script
    /// declares.
    pub fn with_constant(mut self, name: impl Into<String>, value: impl Into<Value>) -> LayoutProcessor {
        self.constants.insert(name.into(), value.into());
        self
    }

    /// Gets each error. What it returns is printed in place of the message.
    pub fn with_logger(mut self, logger: impl Fn(&Error) -> Option<String> + Send + Sync + 'static) -> LayoutProcessor {
        self.logger = Some(Box::new(logger));
        self
    }

    /// Sets how an error shows in the page, and what happens after it. It is in [`Rendered::errors`] in any case.
    pub fn with_error_mode(self, error_output: ErrorOutput, on_error: OnError) -> LayoutProcessor {
        LayoutProcessor { error_output, on_error, ..self }
    }

    /// Sets the words before each message in the page.
    pub fn with_error_intro(self, intro: impl Into<String>) -> LayoutProcessor {
        LayoutProcessor { error_intro: intro.into(), ..self }
    }

    /// Sets what stands for a layout's parameter in place of `$$`. An empty one is ignored.
    pub fn with_placeholder(mut self, placeholder: &str) -> LayoutProcessor {
        if !placeholder.is_empty() {
            placeholder.clone_into(&mut self.grammar.placeholder);
        }
        self
    }

    /// Sets how deep layouts may call each other. It is 255 at first.
    pub fn with_max_depth(self, max_depth: usize) -> LayoutProcessor {
        LayoutProcessor { max_depth, ..self }
    }
}

impl std::fmt::Debug for LayoutProcessor {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        out.debug_struct("LayoutProcessor").field("folders", &self.folders).finish_non_exhaustive()
    }
}

impl Language for LayoutProcessor {}

impl Interpret for LayoutProcessor {
    fn interpret<'r>(&'r self, run: Run<'r>, data: &Value) -> Rendered {
        render::page(self, run, data)
    }
}

//! Defining, loading and calling layouts, and their scopes.

use std::sync::Arc;

use neutral_syntax::excerpt::Excerpt;
use neutral_syntax::layout::{self, Definition, EXTENSION, PARAMETER};
use neutral_syntax::parts::{ProblemKind, Word};
use neutral_syntax::{ShortText, Span, quoted};

use super::php::{Variables, slot};
use super::render::{Next, Page};
use crate::error::Outcome;
use crate::files::SourceFile;
use crate::meter::{self, Weight};
use crate::php::Text;
use crate::run::{Interpreter, Unit};

/// About what the tree of one byte of a script takes.
const TREE_BYTES: usize = 64;

#[derive(Clone)]
pub(super) struct Layout<'r> {
    unit: Unit<'r>,
    /// `None` if it is all of the file.
    definition: Option<Arc<Definition>>,
    parent: Option<ShortText>,
    _weight: std::rc::Rc<Weight>,
}

pub(super) struct Scope {
    name: ShortText,
    /// The layout that defined this one.
    parent: Option<ShortText>,
    pub(super) variables: Variables,
}

impl Scope {
    pub(super) fn new(name: &str, parent: Option<ShortText>, parameter: &str) -> Scope {
        Scope {
            name: name.into(),
            parent,
            variables: Variables::from_iter([(PARAMETER.into(), slot(parameter.into()))]),
        }
    }
}

/// Counts the work and the memory of parsing a text while rendering.
pub(super) fn before_parsing(len: usize) -> Outcome<Weight> {
    meter::work(20 + len);
    meter::reserve(len.saturating_mul(TREE_BYTES)).map(|()| Weight::of(len * TREE_BYTES))
}

impl<'r> Page<'r> {
    pub(super) fn define(&mut self, definition: &Arc<Definition>) {
        // It may be all that is left of a text that was parsed for one call.
        let _weight = std::rc::Rc::new(Weight::of(definition.span.len().max(definition.name.text.len()) + 256));
        let layout = Layout {
            unit: self.run.unit,
            definition: Some(definition.clone()),
            parent: Some(self.scope().name.clone()),
            _weight,
        };
        self.layouts.insert(definition.name.text.clone(), layout);
    }

    fn layout(&mut self, name: &str) -> Outcome<Layout<'r>> {
        if let Some(known) = self.layouts.get(name) {
            return Ok(known.clone());
        }
        let file_name = format!("{name}.{EXTENSION}");
        let unit = match self.language.loader.as_ref().and_then(|loader| loader(name)) {
            Some(text) => Some(self.run.adopt(file_name.into(), Arc::new(SourceFile::new(text)))),
            None => self.run.search(&self.language.folders, &file_name, |_| true)?,
        };
        let unit = unit.ok_or_else(|| format!("there is no layout {}", quoted(name)))?;
        Ok(self
            .layouts
            .entry(name.into())
            .or_insert(Layout { unit, definition: None, parent: None, _weight: Default::default() })
            .clone())
    }

    pub(super) fn call_layout(&mut self, name: &str, span: Span, parameter: &Excerpt, fills_in: bool) -> Outcome<Next> {
        meter::work_on_bytes(parameter.text().len() * 16);
        let Layout { unit, definition, parent, .. } = self.layout(name)?;
        let (scope, filling) =
            (Scope::new(name, parent, layout::plain_parameter(parameter).text()), fills_in.then(|| parameter.text()));
        let body = |page: &mut Self| match &definition {
            None => page.run_file(filling),
            Some(definition) => match definition.text.as_ref().zip(filling) {
                Some((text, parameter)) => page.run_text(text, Some(parameter)),
                None => page.statements(&definition.body),
            },
        };
        self.calling("layout", name, span, |page| page.within(unit, |page| page.in_scope(scope, body)))
    }

    fn in_scope(&mut self, scope: Scope, body: impl FnOnce(&mut Self) -> Outcome<Next>) -> Outcome<Next> {
        if self.scopes.len() > self.language.max_depth {
            return Err(format!(
                "layouts call each other more than {} deep; does one call itself without end?",
                self.language.max_depth
            )
            .into());
        }
        self.scopes.push(scope);
        let next = body(self);
        self.scopes.pop();
        next.map(|next| if next == Next::Return { Next::Statement } else { next })
    }

    pub(super) fn run_file(&mut self, parameter: Option<&str>) -> Outcome<Next> {
        let (file, grammar) = (self.run.unit.file, &self.language.grammar);
        let is_as_usual = grammar.prefixes.is_empty()
            && grammar.aliases.is_empty()
            && grammar.placeholder == neutral_syntax::code::PLACEHOLDER;
        meter::work_on_bytes(file.text.len());
        if is_as_usual && (parameter.is_none() || !file.text.contains(&grammar.placeholder)) {
            self.run_template(file.layout())
        } else {
            self.run_text(&Excerpt::of(&file.text, Span::at(0, file.text.len())), parameter)
        }
    }

    /// The parameter takes the placeholder's place before the text is read, so it can be any part of a statement.
    fn run_text(&mut self, text: &Excerpt, parameter: Option<&str>) -> Outcome<Next> {
        let grammar = &self.language.grammar;
        let added = parameter
            .map_or(0, |parameter| parameter.len().saturating_mul(text.text().matches(&grammar.placeholder).count()));
        let _weight = before_parsing(text.text().len().saturating_add(added))?;
        let filled = parameter.map(|parameter| text.replaced(&grammar.placeholder, parameter));
        self.run_template(&layout::parse_script(filled.as_ref().unwrap_or(text), grammar))
    }

    /// Other mistakes count only when they are reached.
    fn run_template(&mut self, template: &layout::Template) -> Outcome<Next> {
        match template.parts.problems().iter().find(|problem| problem.kind == ProblemKind::TooDeep) {
            Some(problem) => Err(self.run.locate(problem.span, problem.into())),
            None => self.statements(&template.statements),
        }
    }

    /// What `body` prints.
    pub(super) fn captured(&mut self, body: impl FnOnce(&mut Self) -> Outcome<Next>) -> Outcome<Text> {
        let start = self.run.out.len();
        let next = body(self);
        let output = self.run.out.split_off(start).text;
        next.map(|_| output.into())
    }

    /// Runs a computed text in a scope of its own, and gives its output.
    pub(super) fn run_script(&mut self, script: &str, span: Span) -> Outcome<Text> {
        let scope = Scope::new("", None, "");
        self.captured(|page| page.in_scope(scope, |page| page.run_text(&Excerpt::pinned(script, span.start()), None)))
    }

    pub(super) fn share(&mut self, source: &layout::Scope, names: &[Word]) -> Outcome<()> {
        let (own, callers) = self.scopes.split_last_mut().ok_or("no layout is running")?;
        let wanted = match source {
            layout::Scope::From(name) => Some(&*name.text),
            layout::Scope::Parent => Some(own.parent.as_deref().ok_or("no other layout has defined this one")?),
            _ => None,
        };
        let variables = match (source, wanted) {
            (layout::Scope::Global, _) => &mut self.php.globals,
            (_, None) => {
                &mut callers.last_mut().ok_or("nothing has called this script, so it has no caller")?.variables
            }
            (_, Some(name)) => {
                let scope = callers.iter_mut().rfind(|scope| *scope.name == *name);
                &mut scope.ok_or_else(|| format!("the layout {} is not running", quoted(name)))?.variables
            }
        };
        meter::work(names.len());
        own.variables.extend(
            names.iter().map(|name| (name.text.clone(), variables.entry(name.text.clone()).or_default().clone())),
        );
        Ok(())
    }
}

//! The checks of calls and of where commands stand.

use neutral_syntax::code::PLACEHOLDER;
use neutral_syntax::layout::{Action, Definition, Parameter, Scope, Statement, Template, each_statement};
use neutral_syntax::parts::Word;
use neutral_syntax::{Span, quoted, with_stack};

use super::{MISPLACED_COMMAND, UNKNOWN_LAYOUT};
use crate::base::name_set::NameSet;
use crate::base::spelling::HOLE;
use crate::languages::layout::file_name;
use crate::lints::Lint;
use crate::lints::near_files::names_near_link;
use crate::lints::rules::{INCLUDE_CYCLE, MISREAD_SYNTAX};
use crate::model::{Dialect, Role};

#[derive(Clone, Copy, Default)]
struct Around<'a> {
    definition: Option<&'a Definition>,
    loops: usize,
    is_in_condition: bool,
}

struct Checker<'a, 'l> {
    lint: &'l mut Lint<'a, Template>,
    definitions: NameSet<Vec<&'a Definition>>,
    /// The names of definitions that have the placeholder in them.
    patterns: NameSet,
}

pub(super) fn check(lint: &mut Lint<Template>) {
    let statements = &lint.file.tree().statements;
    let mut definitions = NameSet::<Vec<_>>::default();
    each_statement(statements, &mut |statement| {
        if let Action::Definition(definition) = &statement.action {
            match definitions.get_mut(&definition.name.text) {
                Some(others) => others.push(&**definition),
                None => _ = definitions.insert(&definition.name.text, vec![definition]),
            }
        }
    });
    let mut patterns = NameSet::default();
    for name in definitions.iter().filter(|name| name.contains(PLACEHOLDER)) {
        patterns.insert(&name.replace(PLACEHOLDER, &HOLE.to_string()), ());
    }
    Checker { lint, definitions, patterns }.statements(statements, Around::default());
}

impl<'a> Checker<'a, '_> {
    fn statements(&mut self, statements: &'a [Statement], around: Around<'a>) {
        let mut is_certain = around.loops == 0 && !around.is_in_condition;
        for statement in statements {
            self.lint.file.cx.give_way();
            self.statement(statement, around, is_certain);
            is_certain &= matches!(
                statement.action,
                Action::Literal(_)
                    | Action::Output(_)
                    | Action::Assignment(..)
                    | Action::Parameter(_)
                    | Action::Scope(..)
                    | Action::Call(..)
            ) || around.definition.is_none();
            let inner = match &statement.action {
                Action::Definition(definition) => Around { definition: Some(definition), ..Around::default() },
                Action::If(_) => Around { is_in_condition: true, ..around },
                _ => Around { loops: around.loops + 1, ..around },
            };
            with_stack(|| statement.bodies().into_iter().for_each(|body| self.statements(body, inner)));
        }
    }

    fn statement(&mut self, Statement { span, action }: &'a Statement, around: Around<'a>, is_certain: bool) {
        let line = Span::at(span.start(), self.lint.file.text()[*span].lines().next().unwrap_or_default().len());
        let in_wrong_scope =
            "inside `!if`, LayoutProcessor looks at the wrong scope for this; move it before the condition";
        let (rule, message) = match action {
            Action::Call(name, _) => return self.call(name, around, is_certain),
            Action::Break(_) | Action::Continue if around.loops == 0 => (
                &MISPLACED_COMMAND,
                "there is no loop around this, so it can end the whole script; to leave a layout, use `!return`",
            ),
            Action::Break(levels) if *levels > around.loops => {
                (&MISPLACED_COMMAND, "there are not this many loops around, so this can end the whole script")
            }
            Action::Return if around.loops > 0 => (
                &MISREAD_SYNTAX,
                "LayoutProcessor lets the loop run on after `!return`; leave it with `!break`, and return after it",
            ),
            Action::Scope(Scope::Caller, _) if around.is_in_condition => (&MISREAD_SYNTAX, in_wrong_scope),
            Action::Scope(Scope::Caller | Scope::Parent, _)
                if around.definition.is_none() && self.lint.file.is_page() =>
            {
                (&MISPLACED_COMMAND, "no script calls this file, so it has no such scope")
            }
            Action::Scope(Scope::From(name), _) => {
                return self.check_known(name, around);
            }
            Action::Parameter(parameter)
                if around.is_in_condition && parameter.transformations.iter().any(|name| &*name.text == "string") =>
            {
                (&MISREAD_SYNTAX, in_wrong_scope)
            }
            Action::Parameter(parameter) => return parameter.each(&mut |part| self.order(part)),
            _ => return,
        };
        self.lint.report(rule, line, message);
    }

    fn order(&mut self, parameter: &Parameter) {
        let names = &parameter.transformations;
        let resolving = names.iter().rposition(|name| matches!(&*name.text, "string" | "expr")).unwrap_or(0);
        let escapes = |name: &&Word| matches!(&*name.text, "unhtml" | "urlify");
        if let Some(early) =
            names[..resolving].iter().find(escapes).filter(|_| !names[resolving..].iter().any(|name| escapes(&name)))
        {
            let message = format!(
                "`{}` runs before the variables are filled in, so their values are not escaped; put it last",
                early.text
            );
            self.lint.report(&MISREAD_SYNTAX, early.span, message);
        }
    }

    fn is_known_elsewhere(&self, name: &'a Word) -> bool {
        let (file, name) = (self.lint.file, &*name.text);
        let custom = &file.cx.settings.config.custom;
        name.contains(PLACEHOLDER)
            || self.patterns.may_give(name)
            || custom.layouts.iter().any(|own| own == name)
            || custom.prefixes.iter().any(|prefix| name.starts_with(prefix))
            || file.resolve(&file_name(name)).is_some()
            || file.definers(name).any(|(home, _)| home != file)
    }

    /// The layouts of other files that a misspelt one is compared with.
    fn layouts_elsewhere(&self, typed: &str) -> Vec<String> {
        let file = self.lint.file;
        let defined = file.index.fixed_names(file.cx, Template::PROFILE.space, Role::Defines);
        let files = names_near_link(file, &file_name(typed));
        let ending = file_name("");
        let in_files = files.iter().filter_map(|name| name.strip_suffix(&ending));
        let fixed = defined.neighbours(typed).filter(|name| !name.contains(PLACEHOLDER));
        fixed.chain(in_files).map(str::to_owned).collect()
    }

    fn check_known(&mut self, name: &'a Word, around: Around) {
        if self.definitions.get(&name.text).is_some() || self.is_known_elsewhere(name) {
            return;
        }
        let (text, shown) = (self.lint.file.text(), quoted(&name.text));
        let starts_inline = |definition: &&Definition| {
            let first =
                definition.body.first().filter(|first| matches!(first.action, Action::Literal(_) | Action::Output(_)));
            first.is_some_and(|first| !text[definition.span.start()..first.span.start()].contains('\n'))
                && definition.body.get(1).is_some_and(|second| second.span.start() == name.span.start())
        };
        if around.definition.filter(starts_inline).is_some() {
            let message = "this line is read as a call, not as the rest of the line above; start the definition's body on a line of its own";
            self.lint.report(&UNKNOWN_LAYOUT, name.span, message);
        } else {
            let elsewhere = if self.lint.may_guess() { self.layouts_elsewhere(&name.text) } else { Vec::new() };
            let names = self.definitions.neighbours(&name.text).chain(elsewhere.iter().map(String::as_str));
            self.lint.report_word(
                &UNKNOWN_LAYOUT,
                name,
                format!("there is no layout {shown}"),
                names,
                "to print text, start the line with `'` or `\"`",
            );
        }
    }

    /// `is_certain` says that the call is made whenever its layout or file runs.
    fn call(&mut self, name: &'a Word, around: Around<'a>, is_certain: bool) {
        let Some(&[definition]) = self.definitions.get(&name.text).map(Vec::as_slice) else {
            return self.check_known(name, around);
        };
        let is_only_one = || !self.is_known_elsewhere(name);
        if is_certain && around.definition.is_none() && name.span.start() < definition.span.start() && is_only_one() {
            self.lint.report(
                &UNKNOWN_LAYOUT,
                name.span,
                format!("{} is not defined yet; move its definition before this line", quoted(&name.text)),
            );
        } else if is_certain && around.definition.is_some_and(|own| std::ptr::eq(own, definition)) {
            self.lint.report(
                &INCLUDE_CYCLE,
                name.span,
                format!(
                    "{} always calls itself, so rendering fails; put the call under a condition",
                    quoted(&name.text)
                ),
            );
        }
    }
}

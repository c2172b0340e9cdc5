//! From a request to its reply.

use std::cell::RefCell;

use neutral_engine::{Engine, ErrorKind, RenderOptions, ScriptCall};

use crate::wire::{Header, Reply, Template};
use crate::{Options, Render, ScriptOutcome};

pub(crate) fn answer(
    engine: &Engine,
    options: &Options,
    header: Header,
    body: Vec<u8>,
    render_options: RenderOptions,
) -> Result<Reply, Reply> {
    let Some(watcher) = &options.watcher else { return render(engine, options, header, &body, render_options) };
    let scripts = RefCell::new(Vec::new());
    let run = |call: &ScriptCall| {
        let result = call.run();
        scripts.borrow_mut().push(ScriptOutcome::new(call, result.clone()));
        result
    };
    let reply = render(engine, options, header, &body, render_options.with_script_runner(&run))?;
    // A render that was cut short shows no page.
    if !reply.is_failure {
        watcher(Render { header, body, status: reply.status_code.clone(), scripts: scripts.take() });
    }
    Ok(reply)
}

fn render(
    engine: &Engine,
    options: &Options,
    header: Header,
    body: &[u8],
    render_options: RenderOptions,
) -> Result<Reply, Reply> {
    let (schema, template) = header.decode_to_render(body)?;
    let page = match template {
        Template::Path(path) => engine
            .render_file_with(path, &schema, render_options)
            .map_err(|error| Reply::internal_error(error.to_string()))?,
        Template::Text(text) => engine.render_source_with("", text, &schema, render_options),
    };
    if schema.shows_errors() {
        page.errors.iter().for_each(options.log_error);
    }
    Ok(Reply {
        is_failure: page.errors.iter().any(|error| matches!(error.kind(), ErrorKind::Limit | ErrorKind::System)),
        has_error: !page.errors.is_empty(),
        status_code: page.status_code,
        status_text: page.status_text,
        status_param: page.status_param,
        page: page.output,
    })
}

//! `time-renders LANGUAGE FOLDER SECONDS [WAY]` renders the page in a folder in each way, or in one, for about that
//! long. It prints each way's output and median time as JSON. The language may be `jinja`, for MiniJinja.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use neutral_engine::{Brindille, Broke, Ebi, Engine, Language, LayoutProcessor, Rendered, Schema};
use serde_json::{Map, Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;
type Way = (&'static str, Box<dyn Fn() -> Outcome<String>>);

fn time(render: &dyn Fn() -> Outcome<String>, duration: Duration) -> Outcome<Value> {
    let output = render()?;
    let mut times = Vec::new();
    let started = Instant::now();
    while times.is_empty() || started.elapsed() < duration {
        let start = Instant::now();
        black_box(render()?);
        times.push(start.elapsed());
    }
    times.sort();
    Ok(json!({"output": output, "seconds": times[times.len() / 2].as_secs_f64(), "renders": times.len()}))
}

fn output(page: Rendered) -> Outcome<String> {
    match page.errors.first() {
        Some(error) => Err(error.to_string().into()),
        None => Ok(page.output),
    }
}

fn read_data(folder: &Path) -> Outcome<Value> {
    Ok(serde_json::from_str(&std::fs::read_to_string(folder.join("context.json"))?)?)
}

fn neutral(folder: &Path) -> Outcome<Vec<Way>> {
    // These last as long as the program.
    let entry: &Path = Box::leak(folder.join("index.ntpl").into_boxed_path());
    let text: &str = std::fs::read_to_string(folder.join("schema.json"))?.leak();
    let parse = move || {
        let mut schema = Schema::new();
        schema.merge_str(text).map(|()| schema)
    };
    let render = move |engine: &Engine, schema: &Schema| output(engine.render_file(entry, schema)?);
    let (first_engine, second_engine, schema) = (Engine::new(), Engine::new(), parse()?);
    Ok(vec![
        ("kept", Box::new(move || render(&first_engine, &schema))),
        ("new schema", Box::new(move || render(&second_engine, &parse()?))),
        ("nothing kept", Box::new(move || render(&Engine::new(), &parse()?))),
    ])
}

fn dialect(language: impl Language + 'static, folder: &Path, entry: &str) -> Outcome<Vec<Way>> {
    let (engine, entry, data) = (Engine::new(), folder.join(entry), read_data(folder)?);
    Ok(vec![("kept", Box::new(move || output(engine.render_file_as(&language, &entry, &data)?)))])
}

/// It escapes in templates whose names end in `.html`, and no others.
fn minijinja(folder: &Path) -> Outcome<Vec<Way>> {
    let entry = if folder.join("index.j2").exists() { "index.j2" } else { "index.html" };
    let mut jinja = minijinja::Environment::new();
    jinja.set_loader(minijinja::path_loader(folder));
    let context = minijinja::Value::from(minijinja::value::Serde(&read_data(folder)?));
    Ok(vec![("kept", Box::new(move || Ok(jinja.get_template(entry)?.render(&context)?)))])
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [language, folder, seconds, only @ ..] = &arguments[..] else {
        return Err("usage: time-renders LANGUAGE FOLDER SECONDS [WAY]".into());
    };
    let folder = Path::new(folder);
    let duration = Duration::from_secs_f64(seconds.parse()?);
    let ways = match &language[..] {
        "neutral" => neutral(folder)?,
        "brindille" => dialect(Brindille::new(), folder, "index.html")?,
        "broke" => dialect(Broke::new(), folder, "index.html")?,
        "ebi" => dialect(Ebi::new(), folder, "index.html")?,
        "layout" => dialect(LayoutProcessor::new(), folder, "Index.layout")?,
        "jinja" => minijinja(folder)?,
        other => return Err(format!("there is no language `{other}`").into()),
    };
    let mut results = Map::new();
    for (name, way) in ways {
        if only.iter().all(|only| only == name) {
            results.insert(name.to_owned(), time(&way, duration)?);
        }
    }
    println!("{}", Value::Object(results));
    Ok(())
}

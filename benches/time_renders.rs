//! `time-renders FOLDER SECONDS [WAY]` renders the page in a folder in each way, or in one, for about that long. It
//! prints each way's output and median time as JSON.

use std::error::Error;
use std::hint::black_box;
use std::path::Path;
use std::time::{Duration, Instant};

use neutral_engine::{Engine, Schema};
use serde_json::{Map, Value, json};

type Outcome<T> = Result<T, Box<dyn Error>>;

fn time(render: &dyn Fn() -> Outcome<String>, duration: Duration) -> Outcome<Value> {
    let (output, started, mut times) = (render()?, Instant::now(), Vec::new());
    while times.is_empty() || started.elapsed() < duration {
        let start = Instant::now();
        black_box(render()?);
        times.push(start.elapsed());
    }
    times.sort();
    Ok(json!({"output": output, "seconds": times[times.len() / 2].as_secs_f64()}))
}

fn main() -> Outcome<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, seconds, only @ ..] = &arguments[..] else {
        return Err("usage: time-renders FOLDER SECONDS [WAY]".into());
    };
    let (folder, duration) = (Path::new(folder), Duration::from_secs_f64(seconds.parse()?));

    let (entry, schema_text) = (folder.join("index.ntpl"), std::fs::read_to_string(folder.join("schema.json"))?);
    let parse = || Outcome::Ok(Schema::from_value(serde_json::from_str(&schema_text)?)?);
    let render = |engine: &Engine, schema: &Schema| Ok(engine.render_file(&entry, schema)?.output);
    let (engine, schema) = (Engine::new(), parse()?);

    let mut jinja = minijinja::Environment::new();
    jinja.set_loader(minijinja::path_loader(folder));
    jinja.set_auto_escape_callback(|_| minijinja::AutoEscape::None);
    let context: Value = serde_json::from_str(&std::fs::read_to_string(folder.join("context.json"))?)?;
    let context = minijinja::Value::from(minijinja::value::Serde(&context));

    let ways: [(&str, &dyn Fn() -> Outcome<String>); 4] = [
        ("kept", &|| render(&engine, &schema)),
        ("new schema", &|| render(&engine, &parse()?)),
        ("nothing kept", &|| render(&Engine::new(), &parse()?)),
        ("minijinja", &|| Ok(jinja.get_template("index.j2")?.render(&context)?)),
    ];
    let mut results = Map::new();
    for (name, way) in ways.into_iter().filter(|(name, _)| only.iter().all(|only| only == name)) {
        results.insert(name.to_owned(), time(way, duration)?);
    }
    println!("{}", Value::Object(results));
    Ok(())
}

//! A request, as a browser sends it and as a language's host hands it to the templates.

use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::Dialect;
use super::fields::{self, FieldStyle};

/// What a browser escapes in a path, and the signs that would end one.
const PATH: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'<').add(b'>').add(b'`').add(b'{').add(b'}').add(b'#').add(b'?').add(b'%');

/// How the application around a language's templates deals with a browser.
pub(crate) struct Hosting {
    pub(crate) fields: FieldStyle,
    /// The variable in which each part of a request stands.
    pub(crate) variables: &'static [(&'static str, &'static str)],
    /// What stands between the keys of a variable's name.
    pub(crate) separator: &'static str,
    /// The path at which the host serves a file, if it has a rule for that.
    pub(crate) route_of: fn(&Path) -> Option<String>,
}

impl Hosting {
    /// For a host that leaves routes to the application.
    pub(crate) const fn of<D: Dialect>(fields: FieldStyle) -> Hosting {
        Hosting { fields, variables: D::PROFILE.request, separator: ".", route_of: |_| None }
    }
}

/// The parts of a request that the user can edit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "typescript", derive(ts_rs::TS))]
#[serde(default)]
pub struct RequestData {
    /// The path, with its escapes undone.
    pub route: String,
    #[cfg_attr(feature = "typescript", ts(type = "Record<string, unknown>"))]
    pub get: Map<String, Value>,
    #[cfg_attr(feature = "typescript", ts(type = "Record<string, unknown>"))]
    pub post: Map<String, Value>,
    #[cfg_attr(feature = "typescript", ts(type = "Record<string, unknown>"))]
    pub cookies: Map<String, Value>,
    /// Those that a script of the page has set.
    #[serde(skip)]
    pub headers: Vec<(String, String)>,
    /// The query as a link wrote it, which `get` cannot always tell.
    #[serde(skip)]
    pub(crate) written_query: Option<String>,
    /// A form can be posted with no fields.
    #[serde(skip)]
    pub(crate) is_posted: bool,
}

/// What a browser sends.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Submission {
    /// The path, with its escapes undone.
    pub route: String,
    /// Without the `?`.
    pub query: String,
    /// The fields of a form that is posted.
    pub form: Option<Vec<(String, String)>>,
}

/// The names and values that a command line gives, as a browser would send them.
#[derive(Debug, Default)]
pub struct Fields {
    pub get: Vec<(String, String)>,
    pub post: Vec<(String, String)>,
    pub cookies: Vec<(String, String)>,
}

impl Fields {
    /// A schema that adds them to a request. `None` if there are none.
    pub(crate) fn as_schema(&self, style: FieldStyle) -> Option<Value> {
        let mut context = Map::new();
        for (part, given) in RequestData::PARTS.into_iter().zip([&self.get, &self.post, &self.cookies]) {
            if given.is_empty() {
                continue;
            }
            let mut decoded = fields::decode(given.iter().cloned(), style);
            if part == "GET" && style != FieldStyle::Lists {
                context.insert("QUERY".to_owned(), fields::encode(&decoded, style).into());
            }
            if style.has_methods() {
                decoded = fields::query_dict(&decoded, &Map::new());
            }
            context.insert(part.to_owned(), decoded.into());
        }
        if !self.post.is_empty() {
            context.insert("METHOD".to_owned(), "POST".into());
        }
        (!context.is_empty()).then(|| json!({"data": {"CONTEXT": context}}))
    }
}

impl Submission {
    /// `address` is a path and perhaps a query, as they stand in a URL.
    pub fn new(address: &str, form: Option<Vec<(String, String)>>) -> Submission {
        let (path, query) = address.split_once('?').unwrap_or((address, ""));
        Submission { route: percent_decode_str(path).decode_utf8_lossy().into_owned(), query: query.to_owned(), form }
    }

    pub(crate) fn decoded(&self, style: FieldStyle) -> RequestData {
        RequestData {
            route: self.route.clone(),
            get: fields::decode(form_urlencoded::parse(self.query.as_bytes()).into_owned(), style),
            post: fields::decode(self.form.iter().flatten().cloned(), style),
            cookies: Map::new(),
            headers: Vec::new(),
            written_query: Some(self.query.clone()),
            is_posted: self.form.is_some(),
        }
    }
}

impl RequestData {
    /// The parts that have fields.
    pub(crate) const PARTS: [&str; 3] = ["GET", "POST", "COOKIES"];

    /// A link keeps the cookies that the page is given, and its route if it has none itself.
    pub(crate) fn over(&self, given: RequestData) -> RequestData {
        let mut request = self.clone();
        if self.written_query.is_some() {
            request.cookies = given.cookies.into_iter().chain(request.cookies).collect();
            if request.route.is_empty() {
                request.route = given.route;
            }
        }
        request
    }

    /// Lets `change` work on one of [`RequestData::PARTS`], as an object.
    pub(crate) fn change(&mut self, part: &str, change: impl FnOnce(&mut Value)) {
        let fields = match part {
            "GET" => {
                self.written_query = None;
                &mut self.get
            }
            "POST" => &mut self.post,
            _ => &mut self.cookies,
        };
        let mut changed = Value::Object(std::mem::take(fields));
        change(&mut changed);
        *fields = changed.as_object().cloned().unwrap_or_default();
        fields.retain(|_, value| !value.is_null());
    }

    pub fn is_post(&self) -> bool {
        self.is_posted || !self.post.is_empty()
    }

    pub(crate) fn query(&self, style: FieldStyle) -> String {
        self.written_query.clone().unwrap_or_else(|| fields::encode(&self.get, style))
    }

    /// The path and the query, as they stand in a URL.
    pub(crate) fn address(&self, route: &str, style: FieldStyle) -> String {
        let mut address = format!("/{}", utf8_percent_encode(route.trim_start_matches('/'), PATH));
        let query = self.query(style);
        if !query.is_empty() {
            address.extend(["?", &query]);
        }
        address
    }

    /// Takes over what a schema says, before the engine has escaped it.
    pub(crate) fn absorb(&mut self, schema: &Value) {
        let context = &schema["data"]["CONTEXT"];
        self.route = context["ROUTE"].as_str().unwrap_or(&self.route).to_owned();
        for (name, part) in [("GET", &mut self.get), ("POST", &mut self.post), ("COOKIES", &mut self.cookies)] {
            part.extend(context[name].as_object().cloned().unwrap_or_default());
        }
    }

    /// Merging never removes a key, so the first of these empties what the second fills. `read` has the keys that the
    /// templates read.
    pub(crate) fn as_schemas(&self, style: FieldStyle, read: &RequestData) -> [Value; 2] {
        let emptied = json!({"GET": null, "POST": null, "COOKIES": null});
        let mut filled = json!({"ROUTE": self.route, "GET": self.get, "POST": self.post, "COOKIES": self.cookies});
        if style.has_methods() {
            filled["GET"] = fields::query_dict(&self.get, &read.get).into();
            filled["POST"] = fields::query_dict(&self.post, &read.post).into();
        }
        filled["METHOD"] = if self.is_post() { "POST" } else { "GET" }.into();
        if !self.headers.is_empty() {
            filled["HEADERS"] = self.headers.iter().cloned().collect();
        }
        // Neutral has no names for these.
        if style != FieldStyle::Lists {
            filled["QUERY"] = self.query(style).into();
            if !self.route.is_empty() {
                filled["URI"] = self.address(&self.route, style).into();
            }
        }
        [emptied, filled].map(|context| json!({"data": {"CONTEXT": context}}))
    }
}

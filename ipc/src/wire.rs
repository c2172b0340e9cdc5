//! The protocol: a header of 12 bytes, then two parts.

use neutral_engine::Schema;
use serde::Deserialize;
use serde_json::{Value, json};

pub(crate) const HEADER_BYTES: usize = 12;

const RENDER: u8 = 10;
const JSON: u8 = 10;
const PATH: u8 = 20;
const TEXT: u8 = 30;
const MESSAGE_PACK: u8 = 50;
/// The same as for JSON.
const MAX_NESTING: usize = 128;

/// A request's header, once it is known to make sense.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    is_message_pack: bool,
    is_path: bool,
    schema_bytes: usize,
    pub(crate) body_bytes: usize,
}

pub enum Template<'a> {
    Path(&'a str),
    Text(&'a str),
}

impl Header {
    pub(crate) fn parse(bytes: [u8; HEADER_BYTES], max_body_bytes: usize) -> Result<Header, Reply> {
        let length = |at: usize| u64::from(u32::from_be_bytes(std::array::from_fn(|index| bytes[at + index])));
        let (reserved, control, schema_format, template_format) = (bytes[0], bytes[1], bytes[2], bytes[7]);
        let body_bytes = length(3) + length(8);
        Err(if (reserved, control) != (0, RENDER) {
            Reply::bad_request(format!("a request starts with the bytes 0 and {RENDER}, not {reserved} and {control}"))
        } else if !matches!(schema_format, JSON | MESSAGE_PACK) {
            Reply::bad_request(format!("the schema's format must be {JSON} or {MESSAGE_PACK}, not {schema_format}"))
        } else if !matches!(template_format, PATH | TEXT) {
            Reply::bad_request(format!("the template's format must be {PATH} or {TEXT}, not {template_format}"))
        } else if body_bytes > max_body_bytes as u64 {
            Reply::failure(
                "413",
                "Payload Too Large",
                format!("the request has {body_bytes} bytes, and the limit is {max_body_bytes}"),
            )
        } else {
            return Ok(Header {
                is_message_pack: schema_format == MESSAGE_PACK,
                is_path: template_format == PATH,
                schema_bytes: length(3) as usize,
                body_bytes: body_bytes as usize,
            });
        })
    }

    /// The schema's bytes, and the template. `body` has the length that the header gave.
    fn split(self, body: &[u8]) -> Result<(&[u8], Template<'_>), Reply> {
        let (schema, template) = body.split_at(self.schema_bytes);
        let template = str::from_utf8(template)
            .map_err(|cause| Reply::bad_request(format!("the template is not UTF-8: {cause}")))?;
        Ok((schema, if self.is_path { Template::Path(template) } else { Template::Text(template) }))
    }

    /// With the schema merged over the default one.
    pub(crate) fn decode_to_render(self, body: &[u8]) -> Result<(Schema, Template<'_>), Reply> {
        let (bytes, template) = self.split(body)?;
        let mut schema = Schema::new();
        let is_merged = if self.is_message_pack {
            schema.merge_msgpack(bytes).is_ok()
        } else {
            str::from_utf8(bytes).is_ok_and(|json| schema.merge_str(json).is_ok())
        };
        // The slower way knows what else clients write for no schema, and the protocol's words for each mistake.
        if !is_merged {
            schema = Schema::new();
            schema.merge_value(self.decode(body)?.0).map_err(|error| Reply::bad_request(error.to_string()))?;
        }
        Ok((schema, template))
    }

    /// With the schema as the client gave it.
    pub(crate) fn decode(self, body: &[u8]) -> Result<(Value, Template<'_>), Reply> {
        let (schema, template) = self.split(body)?;
        let schema = if schema.is_empty() {
            Ok(json!({}))
        } else if self.is_message_pack {
            let mut reader = rmp_serde::Deserializer::from_read_ref(schema);
            reader.set_max_depth(MAX_NESTING);
            Value::deserialize(&mut reader)
                .map_err(|cause| format!("the schema is not MessagePack that JSON could hold: {cause}"))
        } else {
            let text = schema.strip_prefix("\u{feff}".as_bytes()).unwrap_or(schema);
            serde_json::from_slice(text).map_err(|cause| format!("the schema is not valid JSON: {cause}"))
        };
        let mut schema = schema.map_err(Reply::bad_request)?;
        // A client that is given no schema writes `null`, and PHP writes an empty table as an empty list.
        if schema.is_null() || schema == json!([]) {
            schema = json!({});
        }
        Ok((schema, template))
    }
}

/// Decodes a request that is all there, as a fuzzer has it. An `Err` is the record that refuses it.
pub fn decode_request(bytes: &[u8]) -> Result<(), Vec<u8>> {
    let Some((header, rest)) = bytes.split_first_chunk() else { return Ok(()) };
    let decoded =
        Header::parse(*header, rest.len()).and_then(|header| header.decode_to_render(&rest[..header.body_bytes]));
    decoded.map(drop).map_err(|reply| [reply.head(), reply.page.into_bytes()].concat())
}

#[derive(Debug)]
pub(crate) struct Reply {
    pub(crate) is_failure: bool,
    pub(crate) has_error: bool,
    pub(crate) status_code: String,
    pub(crate) status_text: &'static str,
    pub(crate) status_param: String,
    pub(crate) page: String,
}

impl Reply {
    /// The page is what an application would send on, so the cause is kept out of it.
    pub(crate) fn failure(code: &str, status_text: &'static str, cause: String) -> Reply {
        let page = format!("{code} {status_text}");
        Reply {
            is_failure: true,
            has_error: true,
            status_code: code.to_owned(),
            status_text,
            status_param: cause,
            page,
        }
    }

    pub(crate) fn bad_request(cause: String) -> Reply {
        Reply::failure("400", "Bad Request", cause)
    }

    pub(crate) fn internal_error(cause: String) -> Reply {
        Reply::failure("500", "Internal Server Error", cause)
    }

    pub(crate) fn busy(cause: String) -> Reply {
        Reply::failure("503", "Service Unavailable", cause)
    }

    /// All that comes before the page.
    pub(crate) fn head(&self) -> Vec<u8> {
        let Reply { has_error, status_code, status_text, status_param, .. } = self;
        let status = json!({"has_error": has_error, "status_code": status_code, "status_text": status_text, "status_param": status_param});
        let status = status.to_string();
        let length = |part: &str| (part.len() as u32).to_be_bytes();
        let start = [0, u8::from(self.is_failure), JSON];
        [&start[..], &length(&status), &[TEXT], &length(&self.page), status.as_bytes()].concat()
    }
}

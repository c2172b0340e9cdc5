; The text that reaches the page is one HTML document, so that a tag can open in one BIF and close in another.
; Editors combine the captures of one pattern only, which is why this is a single one.
([
  (template (text) @injection.content)
  (bif (name) @_prints_code (code (text) @injection.content))
  (bif (name) @_prints_after_arrow ">>" (code (text) @injection.content))
]
  ; Not `#any-of?`, which fails in Helix for a capture that belongs to another of the alternatives.
  (#match? @_prints_code
    "^(array|bool|cache|coalesce|code|contains|defined|each|else|eval|fetch|filled|for|moveto|replace|same)$")
  (#match? @_prints_after_arrow "^(param|snip|snippet)$")
  (#set! injection.language "html")
  (#set! injection.combined))

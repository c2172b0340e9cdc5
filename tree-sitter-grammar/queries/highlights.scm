; Where two patterns capture a node, the later one wins.

(comment) @comment

["{:" ":}"] @punctuation.special

";" @punctuation.delimiter

[">>" (modifier)] @operator

(parameters (text) @string)

(bif !name (code (text) @variable))

(bif (name) @_bif (parameters (text) @variable)
  (#any-of? @_bif "array" "bool" "defined" "each" "filled" "for"))

(bif (name) @_bif (parameters (text) @function)
  (#any-of? @_bif "snip" "snippet"))

(bif (name) @_bif !parameters (code (text) @function.call)
  (#any-of? @_bif "snip" "snippet"))

(bif (name) @_bif (parameters (text) @variable.parameter)
  (#eq? @_bif "param"))

(bif (name) @_bif !parameters (code (text) @variable.parameter)
  (#eq? @_bif "param"))

(bif (name) @_bif (code (text) @attribute)
  (#eq? @_bif "flg"))

(bif (name) @_bif (code (text) @string)
  (#any-of? @_bif "allow" "data" "date" "declare" "include" "join" "locale" "obj" "redirect" "sum" "trans"))

; Last, because Helix lets `@_bif` win too, and that has no colour.
(name) @function.builtin

((name) @keyword.conditional
  (#any-of? @keyword.conditional "array" "bool" "coalesce" "contains" "defined" "else" "eval" "filled" "same"))

((name) @keyword.repeat
  (#any-of? @keyword.repeat "each" "for"))

((name) @keyword.import
  (#any-of? @keyword.import "data" "include" "locale" "obj"))

((name) @keyword.return
  (#any-of? @keyword.return "exit" "redirect"))

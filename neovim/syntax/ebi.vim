" Ebi over HTML.
if exists('b:current_syntax')
  finish
endif
runtime syntax/shared/neutral-markup.vim

syntax cluster ebiParts contains=ebiVariable,ebiFunction,ebiOperator,ebiConstant,ebiNumber,ebiString
syntax cluster ebiTags contains=htmlTag,htmlScriptTag
syntax cluster ebiText contains=html.*,css.*,javaScript.*
syntax cluster ebiText remove=htmlTag,htmlScriptTag,htmlString,htmlValue,htmlComment,htmlEvent,htmlCssDefinition

" A brace before a space is text, and an attribute is an expression only if braces enclose its whole value.
syntax region ebiExpression matchgroup=ebiDelimiter start=+{\ze[^ \t{}][^{}]*}+ end=+}+ oneline contains=@ebiParts containedin=@ebiText
syntax region ebiExpression contained matchgroup=ebiDelimiter start=+=\z(["']\){+ end=+}\z1+ oneline keepend contains=@ebiParts containedin=@ebiTags
syntax match ebiDirective contained +\<x-\%(as\|block\|children\|component\|else\|empty\|literal\|unescape\)\>+ containedin=@ebiTags
syntax region ebiExpression contained matchgroup=ebiDirective start=+\<x-\%(each\|if\|include\|tag\|with\)=\z(["']\)+ end=+\z1+ keepend contains=@ebiParts containedin=@ebiTags
syntax region ebiScript start=+<script\>[^>]*\s\%(type=["']\=ebi\|x-as\|x-unescape\)\>+ end=+\ze</script+ keepend contains=ebiScriptTag,@ebiParts containedin=@ebiText
syntax match ebiScriptTag contained +<script\>[^>]*>+ contains=htmlTag

syntax match ebiVariable contained +@\=\<\h\w*+
syntax match ebiFunction contained +\<\h\w*\ze\s*(+
syntax match ebiNumber contained +\<\d\+\%(\.\d\+\)\=\>+
syntax keyword ebiOperator contained and in matches not or
syntax keyword ebiConstant contained true false null
syntax region ebiString contained start=+\z(["']\)+ skip=+\\.+ end=+\z1+

highlight default link ebiDelimiter PreProc
highlight default link ebiDirective Statement
highlight default link ebiOperator Keyword
highlight default link ebiFunction Function
highlight default link ebiVariable Identifier
highlight default link ebiString String
highlight default link ebiNumber Number
highlight default link ebiConstant Constant

let b:current_syntax = 'ebi'

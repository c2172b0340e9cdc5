" Broke over HTML.
if exists('b:current_syntax')
  finish
endif
runtime syntax/shared/neutral-markup.vim

syntax cluster brokeParts contains=brokeKeyword,brokeOperator,brokeVariable,brokeFilter,brokeString,brokeNumber

" A tag that does not close on its line is text.
syntax region brokeTag matchgroup=brokeDelimiter start=+{{+ end=+}}+ oneline keepend contains=@brokeParts containedin=@neutralMarkup
syntax region brokeTag matchgroup=brokeDelimiter start=+{%+ end=+%}+ oneline keepend contains=@brokeParts containedin=@neutralMarkup
syntax region brokeVerbatim matchgroup=brokeKeyword start=+{%\s*verbatim\z(\%( \w\+\)\=\)\s*%}+ end=+{%\s*endverbatim\z1\s*%}+ containedin=@neutralMarkup
syntax region brokeComment start=+{%\s*comment\>+ end=+{%\s*endcomment\s*%}+ contains=@Spell containedin=@neutralMarkup
syntax match brokeComment +{#.\{-}#}+ contains=@Spell containedin=@neutralMarkup

syntax match brokeVariable contained +\<\k\%(\k\|\.\)*+
syntax match brokeNumber contained +\<\d\+\%(\.\d\+\)\=\>+
syntax match brokeOperator contained +\<\%(and\|as\|by\|in\|is\|not\|only\|or\|reversed\|with\)\>[.|]\@!+
syntax match brokeKeyword contained +\%({%\s*\)\@20<=\w\++
syntax match brokeFilter contained +|\s*\w\++
syntax region brokeString contained start=+\z(["']\)+ skip=+\\.+ end=+\z1+

highlight default link brokeDelimiter PreProc
highlight default link brokeComment Comment
highlight default link brokeKeyword Statement
highlight default link brokeOperator Keyword
highlight default link brokeFilter Function
highlight default link brokeVariable Identifier
highlight default link brokeString String
highlight default link brokeNumber Number

let b:current_syntax = 'broke'

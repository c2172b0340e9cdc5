" Brindille over HTML.
if exists('b:current_syntax')
  finish
endif
runtime syntax/shared/neutral-markup.vim

syntax cluster brindilleParts contains=brindilleKeyword,brindilleFunction,brindilleVariable,brindilleFilter,brindilleParameter,brindilleString,brindilleNumber,brindilleConstant

" Braces that start no known form are text.
syntax region brindilleTag matchgroup=brindilleDelimiter start=+{{\ze\s*\%([$:#/]\w\|["']\|\%(if\|elseif\|else\)\>\)+ end=+}}}\@!+ keepend extend contains=@brindilleParts containedin=@neutralMarkup
syntax region brindilleLiteral matchgroup=brindilleKeyword start=+{{\s*literal\s*}}+ end=+{{\s*/literal\s*}}+ contains=brindilleComment containedin=@neutralMarkup
syntax region brindilleComment start=+{{\*+ end=+\*}}+ contains=@Spell containedin=@neutralMarkup

syntax match brindilleNumber contained +\<\d\+\%(\.\d\+\)\=\>+
syntax keyword brindilleConstant contained true false null
syntax match brindilleParameter contained +[:!]\=\k\+\ze==\@!+
syntax match brindilleKeyword contained +\%({{\s*\)\@20<=\%([#/]\w\+\|\%(if\|elseif\|else\)\>\)+
syntax match brindilleFunction contained +\%({{\s*\)\@20<=:\w\++
syntax match brindilleVariable contained +\$\%(\k\|\.\)\++
syntax match brindilleFilter contained +|\@1<!|\w\++
syntax region brindilleString contained start=+\z(["']\)+ skip=+\\.+ end=+\z1+

highlight default link brindilleDelimiter PreProc
highlight default link brindilleComment Comment
highlight default link brindilleKeyword Statement
highlight default link brindilleFunction Function
highlight default link brindilleFilter Function
highlight default link brindilleVariable Identifier
highlight default link brindilleParameter Type
highlight default link brindilleString String
highlight default link brindilleNumber Number
highlight default link brindilleConstant Constant

let b:current_syntax = 'brindille'

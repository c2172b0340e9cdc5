" LayoutProcessor. The first character decides what a statement is.
if exists('b:current_syntax')
  finish
endif
syntax case ignore
syntax sync fromstart

" A statement goes on while lines are indented further. After `=name:` or `!else`, it ends with its line.
function! s:Statement(group, prefix, parts) abort
  execute printf('syntax region %s start=/^\z(\s*\)%s/ end=/^\%%(\z1\s\|\s*$\)\@!/ keepend contains=%s', a:group, a:prefix, a:parts)
  execute printf('syntax region %s contained start=/%s/ end=/$/ keepend contains=%s', a:group, a:prefix, a:parts)
  execute 'syntax cluster layoutStatements add=' . a:group
endfunction

syntax cluster layoutPhp contains=layoutVariable,layoutPlaceholder,layoutString,layoutNumber,layoutKeyword,layoutFunction,layoutRemark
call s:Statement('layoutCallee', '[^[:space:]=]', 'layoutCall,layoutParameter')
call s:Statement('layoutComment', '#', '@Spell')
call s:Statement('layoutOutput', '"', 'layoutVariable,layoutPlaceholder,layoutEscape')
call s:Statement('layoutLiteral', "'", 'layoutPlaceholder')
call s:Statement('layoutMarkup', '<', 'layoutTag,layoutPlaceholder')
call s:Statement('layoutCode', '[$!]', 'layoutCommand,@layoutPhp')
syntax region layoutCondition matchgroup=layoutCommand start=/^\z(\s*\)!\%(elif\|elseif\|foreach\|if\|loop\|while\)\>/ end=/:\s*$/ end=/^\%(\z1\s\|\s*$\)\@!/ keepend contains=@layoutPhp
syntax match layoutCommand /^\s*!else\>:\=/ nextgroup=@layoutStatements skipwhite
syntax match layoutName /^\s*=[^:]*:\=/ nextgroup=@layoutStatements skipwhite

syntax match layoutCall contained /[^:]\+/
syntax region layoutParameter contained start=/:/ end=/\%$/ contains=layoutVariable,layoutPlaceholder
syntax match layoutCommand contained /\%(^\s*\|:\s*\)\@80<=!\w\+/
syntax match layoutTag contained /<\/\=\a[^<>]*>/ contains=layoutPlaceholder
syntax match layoutVariable contained /\$\h\w*/
syntax match layoutPlaceholder contained /\$\$/
syntax match layoutEscape contained /\\[nrtvef$\\]/
syntax match layoutNumber contained /\<\d\+\%(\.\d\+\)\=\>/
syntax match layoutFunction contained /\<\h\w*\ze(/
syntax match layoutRemark contained /\%(#\|\/\/\).*/
syntax keyword layoutKeyword contained and as class echo else false for foreach function if new null or return true while
syntax region layoutString contained start=/\z(["']\)/ skip=/\\./ end=/\z1/ contains=layoutPlaceholder

highlight default link layoutComment Comment
highlight default link layoutRemark Comment
highlight default link layoutOutput String
highlight default link layoutLiteral String
highlight default link layoutParameter String
highlight default link layoutString String
highlight default link layoutCommand Statement
highlight default link layoutKeyword Keyword
highlight default link layoutName Title
highlight default link layoutCall Function
highlight default link layoutFunction Function
highlight default link layoutTag Tag
highlight default link layoutVariable Identifier
highlight default link layoutPlaceholder Special
highlight default link layoutEscape SpecialChar
highlight default link layoutNumber Number

let b:current_syntax = 'layout'

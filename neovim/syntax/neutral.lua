-- Colours the HTML where there is no tree-sitter parser for it.
vim.cmd.runtime({ 'syntax/html.vim', bang = true })
-- To HTML, the `>>` of a BIF is a mistake.
vim.cmd('silent! syntax clear htmlError htmlTagError')

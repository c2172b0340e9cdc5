if vim.b.did_ftplugin then
  return
end
vim.b.did_ftplugin = true

vim.bo.commentstring = '{:* %s *:}'
vim.bo.comments = ''
vim.b.match_words = '{\\:\\*:\\*\\:},{\\:\\*\\@!:\\*\\@<!\\:}'
vim.b.undo_ftplugin = 'setlocal commentstring< comments< | unlet! b:match_words | call v:lua.vim.treesitter.stop()'

local problem = require('neutral.server').problem()
if problem then
  vim.notify_once(problem, vim.log.levels.WARN)
end
if vim.fn.has('nvim-0.11') == 1 then
  require('neutral.colours').start(vim.api.nvim_get_current_buf())
end

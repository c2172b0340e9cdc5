local is_set_up = require('neutral.ftplugin').set_up('neutral', '{:* %s *:}', '{\\:\\*:\\*\\:},{\\:\\*\\@!:\\*\\@<!\\:}')

if is_set_up and vim.fn.has('nvim-0.11') == 1 then
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. ' | call v:lua.vim.treesitter.stop()'
  require('neutral.colours').start(vim.api.nvim_get_current_buf())
end

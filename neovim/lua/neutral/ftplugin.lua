-- What the file type plugins share.
local M = {}

---@param commentstring string
---@param match_words string? the pairs that `%` jumps between
---@return boolean is_set_up false if another plugin came first
function M.set_up(commentstring, match_words)
  if vim.b.did_ftplugin then
    return false
  end
  vim.b.did_ftplugin = true

  vim.bo.commentstring = commentstring
  vim.bo.comments = ''
  vim.b.match_words = match_words
  vim.b.undo_ftplugin = 'setlocal commentstring< comments< | unlet! b:match_words'

  local problem = require('neutral.server').problem()
  if problem then
    vim.notify_once(problem, vim.log.levels.WARN)
  end
  return true
end

return M

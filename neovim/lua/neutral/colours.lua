-- Starts tree-sitter highlighting in a template.
local parser = require('neutral.parser')

local M = {}

---@param buffer integer
function M.start(buffer)
  parser.prepare(vim.schedule_wrap(function(problem)
    if problem then
      vim.notify_once('Neutral BIFs get no tree-sitter colours: ' .. problem, vim.log.levels.WARN)
    elseif vim.api.nvim_buf_is_loaded(buffer) and vim.bo[buffer].filetype == 'neutral' then
      vim.treesitter.start(buffer, 'neutral')
      if not parser.has_html() then
        vim.bo[buffer].syntax = 'ON'
      end
    end
  end))
end

return M

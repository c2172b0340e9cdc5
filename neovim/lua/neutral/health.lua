-- `:checkhealth neutral`
local M = {}

---@param problem string?
---@param success string
local function report(problem, success)
  if problem then
    vim.health.error(problem)
  else
    vim.health.ok(success)
  end
end

function M.check()
  vim.health.start('Language server')
  report(require('neutral.server').problem(), 'The server was found.')
  if vim.fn.has('nvim-0.11') == 0 then
    return
  end

  local job = require('neutral.detection').ask('page.ntpl')
  if job and job:wait().code == 0 then
    vim.health.ok('The server tells templates from other HTML files.')
  else
    vim.health.warn('The server does not answer `--detect`, so templates in HTML files need `:set filetype`.')
  end

  vim.health.start('Colours of Neutral')
  local parser = require('neutral.parser')
  local is_done, problem = false, 'the parser is still being built'
  parser.prepare(function(outcome) is_done, problem = true, outcome end)
  vim.wait(30000, function() return is_done end)
  report(problem and 'No tree-sitter colours: ' .. problem, 'The parser is loaded.')
  if parser.has_html() then
    vim.health.ok('HTML is coloured by its tree-sitter parser.')
  else
    vim.health.info("There is no tree-sitter parser for HTML, so Neovim's syntax file colours it.")
  end
end

return M

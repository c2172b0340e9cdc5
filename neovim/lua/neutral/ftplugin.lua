-- What the file type plugins share.
local M = {}

--- An element's tags, but for one that closes itself. Attributes are left out, since constructs may stand among them.
local HTML_PAIRS = [[<!--:-->,<\@1<=\(\a[-._A-Za-z0-9]*\)[-._A-Za-z0-9]\@!\%([^<>]*/>\)\@!:<\@1<=/\1>]]

---@param command string
local function undo_with(command)
  vim.b.undo_ftplugin = vim.b.undo_ftplugin .. ' | ' .. command
end

---@param language string
local function help_typing(language)
  vim.b.neutral_language = language
  require('neutral.typing.helper').start()
  require('neutral.typing.keys').enable()
  undo_with("unlet! b:neutral_language | call v:lua.require'neutral.typing.keys'.disable()")
end

local function help_moving()
  vim.bo.includeexpr = "v:lua.require'neutral.files'.resolve()"
  undo_with('setlocal includeexpr<')
  if not vim.g.no_plugin_maps and not vim.g.no_neutral_maps then
    for _, keys in ipairs(require('neutral.names').map()) do
      undo_with(("silent! execute 'nunmap <buffer> %s'"):format(keys))
    end
  end
end

---@param language string
---@param commentstring string
---@param match_words string? the pairs that `%` jumps between, besides HTML's
---@return boolean is_set_up false if another plugin came first
function M.set_up(language, commentstring, match_words)
  if vim.b.did_ftplugin then
    return false
  end
  vim.b.did_ftplugin = true

  vim.bo.commentstring = commentstring
  vim.bo.comments = ''
  vim.b.match_words = match_words and match_words .. ',' .. HTML_PAIRS or HTML_PAIRS
  vim.b.undo_ftplugin = 'setlocal commentstring< comments< | unlet! b:match_words'

  local problem = require('neutral.server').problem()
  if problem then
    vim.notify_once(problem, vim.log.levels.WARN)
  end
  if vim.fn.has('nvim-0.11') == 1 then
    help_typing(language)
    help_moving()
  end
  return true
end

--- What the indent files share.
function M.set_up_indentation()
  if vim.b.did_indent or not vim.b.neutral_language then
    return
  end
  vim.b.did_indent = true
  require('neutral.typing.indent').choose_step()
  vim.bo.autoindent = true
  vim.bo.indentexpr = "v:lua.require'neutral.typing.indent'.width()"
  -- Closers are lined up by `typing/keys.lua`.
  vim.bo.indentkeys = 'o,O,!^F'
  vim.b.undo_indent = 'setlocal autoindent< expandtab< indentexpr< indentkeys< shiftwidth<'
end

return M

-- `*` and `#` on a name with hyphens, such as `product-card`.
--
-- A hyphen in 'iskeyword' would make a word of the `user-` in `user->name`.
local M = {}

local NAME = [[\k\+\%(-\+\k\+\)*]]
local KEYS = { '*', '#', 'g*', 'g#' }

--- The name under the cursor, or else the next one on its line.
---@return string? name
---@return integer? column
local function name_at_cursor()
  local line, column = vim.api.nvim_get_current_line(), vim.fn.col('.') - 1
  local from = 0
  while true do
    local name, first, after = unpack(vim.fn.matchstrpos(line, NAME, from, 1))
    if first < 0 then
      return nil
    elseif after > column then
      return name, first
    end
    from = after
  end
end

---@param keys string
local function search(keys)
  local count = vim.v.count > 0 and tostring(vim.v.count) or ''
  local name, column = name_at_cursor()
  if not name then
    return vim.api.nvim_feedkeys(count .. keys, 'in', false)
  end
  local pattern = vim.startswith(keys, 'g') and name or ([[\%%(\k-\)\@<!\<%s\>\%%(-\k\)\@!]]):format(name)
  -- `*` does not heed 'smartcase'.
  if vim.o.ignorecase and vim.o.smartcase then
    pattern = pattern .. [[\c]]
  end
  vim.api.nvim_win_set_cursor(0, { vim.fn.line('.'), column })
  vim.fn.histadd('search', pattern)
  vim.fn.setreg('/', pattern)
  vim.api.nvim_feedkeys(count .. (vim.endswith(keys, '*') and '/' or '?') .. '\rzv', 'in', false)
end

--- Maps those of the keys that the user has not.
---@return string[] mapped
function M.map()
  local free = vim.tbl_filter(function(keys) return vim.fn.maparg(keys, 'n') == '' end, KEYS)
  for _, keys in ipairs(free) do
    vim.keymap.set('n', keys, function() search(keys) end, { buffer = true, desc = 'Search for the name, hyphens and all' })
  end
  return free
end

return M
